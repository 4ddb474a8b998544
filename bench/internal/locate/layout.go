package locate

import (
	"cmp"
	"math"
	"slices"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/trace"
)

// layout is one attempt to put the pages in order. Lengths are in millimetres.
type layout struct {
	spool spool
	// strips holds the takes that were drawn on paper, in order.
	strips []*strip
	// scans holds the pages in the order of scanning, without exact copies.
	scans []*scan
	// order gives each page's place in the stack. Foreign pages have none.
	order map[*scan]int
	// foreign holds the pages that bear another run's code.
	foreign map[*scan]bool
	// views is sorted by content, so that nothing depends on it by accident.
	views []*view
	// anchors tells which codes begin where, from a page's left edge.
	anchors map[*view][]anchor
	// coded holds the pages that their codes have placed, and any other scans of them.
	coded map[*scan]bool
	// owner tells which strip's gap each of the other placed pages fills.
	owner map[*scan]*strip
	// upright tells whether such a page has proved to lie the right way up.
	upright map[*scan]bool
	// likely holds the pages that seem to show a part of a code, but too little.
	likely map[*scan]bool

	pens fingerprint
	// fold is the usual length of a page.
	fold float64
	// turns holds the turns that the coded pages needed.
	turns map[int]bool
	// direction is +1 or -1 if the stack was scanned in order, and else 0.
	direction int
}

type anchor struct {
	strip int
	start float64
}

// strip is the paper of one take.
type strip struct {
	Take
	index int
	code  code.Code
	// pages holds the take's pages, as far as they are known. The first coded
	// of them were placed by the code. It is nil if the code was not found.
	pages []*view
	coded int
	// match is measured from the left edge of the first page.
	match code.Match
	// pace is the length of paper in one second.
	pace float64
	// byScanOrder is set if the pages after the coded ones lie as they were scanned.
	byScanOrder bool
	// doubt says why the take's pages could not be established.
	doubt string
}

// at returns the position of a moment of the take, from its first page's left edge.
func (s *strip) at(t trace.Seconds) float64 {
	return float64(s.match.Start) + s.pace*float64(t-s.Paper.CodeStart)
}

// complete reports whether the whole body lies on the known pages.
func (s *strip) complete() bool {
	return s.pages != nil && s.at(s.Paper.BodyEnd) <= lengthOf(s.pages)
}

func layOut(run code.Tag, takes []Take, codes map[int]code.Code, scans []*scan, sp spool) *layout {
	l := &layout{
		spool: sp, order: map[*scan]int{}, foreign: map[*scan]bool{}, anchors: map[*view][]anchor{},
		coded: map[*scan]bool{}, owner: map[*scan]*strip{}, turns: map[int]bool{}, upright: map[*scan]bool{}, likely: map[*scan]bool{},
	}
	for _, t := range takes {
		if t.Paper != (Timing{}) {
			l.strips = append(l.strips, &strip{Take: t, index: len(l.strips), code: codes[t.Number]})
		}
	}
	l.sortOut(run, scans)
	l.findCodes()
	var coded []*view
	var lengths []float64
	for _, s := range l.strips {
		for _, v := range s.pages {
			coded, lengths = append(coded, v), append(lengths, v.length)
			l.turns[v.turn] = true
		}
	}
	l.pens, l.fold = fingerprintOf(coded), median(lengths)
	l.judgeScanOrder()
	l.fillGaps()
	return l
}

// sortOut sets aside exact copies and the pages of other runs.
func (l *layout) sortOut(run code.Tag, scans []*scan) {
	var codes []code.Code
	for _, s := range l.strips {
		codes = append(codes, s.code)
	}
	seen := map[string]bool{}
	for _, s := range scans {
		repeated, own, other := false, false, false
		for _, v := range s.views {
			repeated, seen[v.sheet] = repeated || seen[v.sheet], true
		}
		if repeated {
			continue
		}
		l.scans = append(l.scans, s)
		for _, v := range s.views {
			for _, m := range code.Find(v.heard, codes) {
				own = true
				l.anchors[v] = append(l.anchors[v], anchor{slices.Index(codes, m.Code), float64(m.Start)})
				l.offer(l.strips[slices.Index(codes, m.Code)], v, m)
			}
			other = other || slices.ContainsFunc(code.Decode(v.heard), func(c code.Label) bool { return c.Run != run })
		}
		if other && !own {
			l.foreign[s] = true
			continue
		}
		l.order[s] = len(l.order)
		l.views = append(l.views, s.views...)
	}
	slices.SortFunc(l.views, func(a, b *view) int { return cmp.Compare(a.sheet, b.sheet) })
}

// after returns the first strip after s whose code was found, or nil.
func (l *layout) after(s *strip) *strip {
	for _, next := range l.strips[s.index+1:] {
		if next.pages != nil {
			return next
		}
	}
	return nil
}

// distance returns the length of paper from one take's code to a later one's,
// and how far the truth may lie from it. If a take between them was interrupted,
// or the feed is manual, exact is false and the length is only the least possible.
func (l *layout) distance(from, to int) (length, tolerance float64, exact bool) {
	// The paper starts and stops twice in a take, each time late by up to 250 ms.
	const timing, measured, guessed = 0.7, 0.02, 0.04
	ratio := 1.0
	for _, s := range []*strip{l.strips[to], l.strips[from]} {
		if s.match.Pace > 0 {
			ratio = s.match.Pace / float64(s.Speed)
		}
	}
	exact = true
	var jitter float64
	for _, s := range l.strips[from : to+1] {
		pace, share := s.match.Pace, measured
		if pace == 0 {
			pace, share = ratio*float64(s.Speed), guessed
		}
		begin, end := trace.Seconds(0), s.Paper.End
		if s.index == from {
			begin = s.Paper.CodeStart
		}
		if s.index == to {
			end = s.Paper.CodeStart
		} else if s.Interrupted {
			end, exact = s.Paper.CodeStart, false
		}
		if s.Manual && s.index > from {
			slowest := min(pace, ratio*float64(l.strips[s.index-1].Speed))
			length, begin, exact = length+slowest*float64(s.Paper.CodeStart), s.Paper.CodeStart, false
		}
		length += pace * float64(end-begin)
		tolerance += share * pace * float64(end-begin)
		if s.index == to {
			pace /= 2
		}
		jitter = math.Hypot(jitter, timing*pace)
	}
	return length, tolerance + jitter, exact
}

// pagesBetween returns how many pages should lie between the coded pages of
// two takes. It is -1 if they share a page.
func (l *layout) pagesBetween(s, next *strip) (n int, exact bool) {
	length, _, exact := l.distance(s.index, next.index)
	gap := float64(s.match.Start) + length - lengthOf(s.pages[:s.coded]) - float64(next.match.Start)
	return int(math.Round(gap / l.fold)), exact
}

// doubtful returns the pages that should be digitized the other way up too.
func (l *layout) doubtful() []*scan {
	var scans []*scan
	for _, s := range l.scans {
		if s.tried < 2 && !l.foreign[s] && !l.coded[s] && !l.upright[s] {
			scans = append(scans, s)
		}
	}
	return scans
}
