package locate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/trace"
)

// reading is a code on a row of pages, measured from the first one's left edge.
type reading struct {
	pages []*view
	match code.Match
}

// offer gives a strip the page on which its whole code was found. Of two scans
// of one sheet, the first is kept unless the second shows clearly more.
func (l *layout) offer(s *strip, v *view, m code.Match) {
	if s.pages != nil {
		kept := s.pages[0]
		if math.Abs(float64(m.Start-s.match.Start)) > 0.3*m.Pace || !resemble(kept, v, 0.35, 0.5) {
			s.doubt = fmt.Sprintf("its code is on two different sheets, %s and %s; take away the one that is not of this run", kept.scan.name, v.scan.name)
		}
		if !clearer(v, kept) {
			return
		}
	}
	s.settle(reading{[]*view{v}, m})
}

// clearer reports whether a shows clearly more ink than b.
func clearer(a, b *view) bool { return a.missing < b.missing-0.01 }

func (s *strip) settle(r reading) {
	s.pages, s.coded, s.match, s.pace = slices.Clip(r.pages), len(r.pages), r.match, r.match.Pace
}

// findCodes finds the codes that are cut by a fold. A few tones could belong to
// several takes, so pages are given out first to the takes that have most on them.
func (l *layout) findCodes() {
	readings := make([][]reading, len(l.strips))
	for i, s := range l.strips {
		if s.pages == nil {
			readings[i] = l.readAcross(s.code)
		}
	}
	for tones := code.Length - 3; tones >= 2; tones-- {
		for i, s := range l.strips {
			readings[i] = slices.DeleteFunc(readings[i], func(r reading) bool { return !l.possible(s, r) })
			if len(readings[i]) > 0 {
				l.claim(s, readings[i], tones)
			}
		}
	}
	for v := range l.anchors {
		l.coded[v.scan] = true
	}
}

// possible reports whether a reading agrees with the other codes on its pages.
func (l *layout) possible(s *strip, r reading) bool {
	start := float64(r.match.Start)
	for _, v := range r.pages {
		for _, a := range l.anchors[v] {
			apart := a.start - start
			if a.strip == s.index {
				if math.Abs(apart) > r.match.Pace {
					return false
				}
				continue
			}
			if a.strip < s.index {
				apart = -apart
			}
			// The paper may have been fed on between takes, but never back.
			if length, _, _ := l.distance(min(a.strip, s.index), max(a.strip, s.index)); apart < 0.45*length {
				return false
			}
		}
		start -= v.length
	}
	return true
}

// claim settles a strip on those pages on which its best readings agree, and
// which show at least so many of its tones.
func (l *layout) claim(s *strip, readings []reading, tones int) {
	const margin = 2.5
	best := readings[0]
	var sure reading
	var twins []*view
	left := 0.0
	for _, v := range best.pages {
		m := shifted(best.match, -left)
		left += v.length
		m.Tones[0] = code.Heard{} // every code has the pilot
		agreed := m.Count(0, trace.Millimetres(v.length)) >= tones
		var others []*view
		for _, r := range readings[1:] {
			if w := r.pageAt(float64(m.Start)-v.length/2, m.Pace); w != nil && w != v && resemble(v, w, 0.35, 0.2) {
				others = append(others, w)
			} else if w != v && r.match.Evidence > best.match.Evidence-margin {
				agreed = false
			}
		}
		if !agreed {
			continue
		}
		for _, w := range others {
			if clearer(w, v) || !clearer(v, w) && l.order[w.scan] < l.order[v.scan] {
				v, w = w, v
			}
			twins = append(twins, w)
		}
		if math.Abs(float64(sure.match.Start-m.Start)-lengthOf(sure.pages)) > v.length/2 || sure.pages == nil {
			sure = reading{match: shifted(best.match, float64(m.Start-best.match.Start))}
		}
		sure.pages = append(sure.pages, v)
		for _, w := range append(twins, v) {
			if !slices.ContainsFunc(l.anchors[w], func(a anchor) bool { return a.strip == s.index }) {
				l.anchors[w] = append(l.anchors[w], anchor{s.index, float64(m.Start)})
			}
		}
		twins = twins[:0]
	}
	if sure.pages != nil {
		s.settle(sure)
	}
}

// pageAt returns the page whose middle lies at minus start from the code's
// start, to within a second, or nil.
func (r reading) pageAt(start, pace float64) *view {
	at := float64(r.match.Start)
	for _, v := range r.pages {
		if math.Abs(at-v.length/2-start) < min(pace, v.length/2) {
			return v
		}
		at -= v.length
	}
	return nil
}

func shifted(m code.Match, by float64) code.Match {
	d := trace.Millimetres(by)
	m.Start += d
	for i := range m.Tones {
		m.Tones[i].From, m.Tones[i].To = m.Tones[i].From+d, m.Tones[i].To+d
	}
	return m
}

// readAcross returns the rows of pages on which a code is certain, best first.
// It starts from the pages that show most of the code, and tries every page as
// their neighbour.
func (l *layout) readAcross(c code.Code) []reading {
	const mostSeeds, mostReadings, mostJoined = 24, 400, 4
	var seeds []reading
	for _, v := range l.views {
		if r, ok := fragment(c, v); ok {
			seeds = append(seeds, r)
		}
	}
	byEvidence := func(a, b reading) int { return cmp.Compare(b.match.Evidence, a.match.Evidence) }
	slices.SortStableFunc(seeds, byEvidence)
	seeds = slices.DeleteFunc(seeds, func(r reading) bool { return r.match.Evidence < seeds[0].match.Evidence-6.5 })
	all := slices.Clone(seeds[:min(len(seeds), mostSeeds)])
	for i := 0; i < len(all) && len(all) < mostReadings; i++ {
		for _, r := range l.extend(all[i]) {
			if !slices.ContainsFunc(all, func(o reading) bool { return slices.Equal(o.pages, r.pages) }) {
				all = append(all, r)
			}
		}
	}
	slices.SortStableFunc(all, byEvidence)
	if len(all) > 0 && !all[0].match.Certain() {
		// A tone that is too short on both sides of a cut shows once they are joined.
		for i, r := range all[:min(len(all), mostJoined)] {
			if len(r.pages) > 1 && r.match.Evidence > 10 {
				all[i].match = l.listenAcross(r)
			}
		}
		slices.SortStableFunc(all, byEvidence)
	}
	return slices.DeleteFunc(all, func(r reading) bool { return !r.match.Certain() })
}

// fragment returns the best reading of a part of the code on one page.
func fragment(c code.Code, v *view) (best reading, ok bool) {
	n := len(v.heard)
	for i := range n {
		for tone := range code.Length {
			// A fragment has the code's beginning or its end, or else fills the page.
			if first, last := tone < 2 && i >= n-code.Length-2, tone >= code.Length-2 && i < code.Length+2; !first && !last && n > code.Length {
				continue
			}
			m := c.Lay(v.heard, i, tone)
			if m.Wrong == 0 && m.Evidence > max(best.match.Evidence, 1) && whole(m, v.length) {
				best, ok = reading{[]*view{v}, m}, true
			}
		}
	}
	return best, ok
}

// whole reports whether a match has nearly all the tones that so much paper
// should show.
func whole(m code.Match, length float64) bool {
	shown := min(float64(m.End()), length) - max(float64(m.Start), 0)
	due := shown / float64(m.End()-m.Start) * code.Length
	return float64(m.Count(0, trace.Millimetres(length))) >= 0.8*due-1
}

// extend returns the readings that have one more page, at either end.
func (l *layout) extend(r reading) []reading {
	m, length := r.match, lengthOf(r.pages)
	var known []code.Heard
	tone := -1
	for t, h := range m.Tones {
		if h.Period > 0 {
			known = append(known, h)
			if tone < 0 || h.To-h.From > m.Tones[tone].To-m.Tones[tone].From {
				tone = t
			}
		}
	}
	var longer []reading
	try := func(v *view, pages []*view, heard []code.Heard, shift, from float64) {
		at := (m.Tones[tone].From+m.Tones[tone].To)/2 + trace.Millimetres(shift)
		i := slices.IndexFunc(heard, func(h code.Heard) bool { return h.From <= at && at <= h.To })
		if i < 0 {
			return
		}
		more := m.Code.Lay(heard, i, tone)
		if more.Wrong == 0 && more.Evidence > m.Evidence && whole(shifted(more, -from), v.length) &&
			more.Count(trace.Millimetres(from), trace.Millimetres(from+v.length)) > 0 {
			longer = append(longer, reading{slices.Clone(pages), more})
		}
	}
	before, behind := append([]*view{nil}, r.pages...), append(slices.Clone(r.pages), nil)
	for _, v := range l.views {
		if len(v.heard) == 0 || slices.ContainsFunc(r.pages, func(p *view) bool { return p.scan == v.scan }) {
			continue
		}
		if float64(m.End()) > length && m.Tones[code.Length-1].Period == 0 {
			behind[len(r.pages)] = v
			try(v, behind, code.Join(known, v.heard[:min(len(v.heard), code.Length+2)], trace.Millimetres(length)), 0, length)
		}
		if m.Start < 0 && m.Tones[0].Period == 0 {
			before[0] = v
			try(v, before, code.Join(v.heard[max(len(v.heard)-code.Length-2, 0):], known, trace.Millimetres(v.length)), v.length, 0)
		}
	}
	return longer
}

// listenAcross looks for a reading's code in the joined traces of its pages.
func (l *layout) listenAcross(r reading) code.Match {
	from, to := max(float64(r.match.Start)-r.match.Pace, 0), min(float64(r.match.End())+r.match.Pace, lengthOf(r.pages))
	body, err := join(l.spool, r.pages, from, to)
	if err != nil {
		return r.match
	}
	if found := code.Find(code.Listen(body.Traces, code.OnPaper), []code.Code{r.match.Code}); len(found) == 1 {
		return shifted(found[0], from)
	}
	return r.match
}
