package locate

import (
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
	twin := func(a, b *view) bool { return b != nil && resemble(a, b, 0.35, 0.2) }
	best := readings[0]
	for _, r := range readings[1:] {
		if slices.EqualFunc(best.pages, r.pages, twin) && l.preferred(r.pages, best.pages) {
			best = r
		}
	}
	var sure reading
	left := 0.0
	for _, v := range best.pages {
		l.likely[v.scan] = true
		m := shifted(best.match, -left)
		left += v.length
		data := m
		data.Tones[0] = code.Heard{} // every code has the pilot
		agreed := data.Count(0, trace.Millimetres(v.length)) >= tones
		var twins []*view
		for _, r := range readings {
			if w := r.pageAt(float64(m.Start)-v.length/2, m.Pace); twin(v, w) {
				twins = append(twins, w)
			} else if r.match.Evidence > readings[0].match.Evidence-margin {
				agreed = false
			}
		}
		if !agreed {
			continue
		}
		if sure.pages == nil || float64(sure.match.Start-m.Start)-lengthOf(sure.pages) > v.length/2 {
			sure = reading{match: m}
		}
		sure.pages = append(sure.pages, v)
		for _, w := range twins {
			if !slices.ContainsFunc(l.anchors[w], func(a anchor) bool { return a.strip == s.index }) {
				l.anchors[w] = append(l.anchors[w], anchor{s.index, float64(m.Start)})
			}
		}
	}
	if sure.pages != nil {
		s.settle(sure)
	}
}

// preferred reports whether the scans a serve better than other scans b of the
// same sheets: they are clearer, or else they were made first.
func (l *layout) preferred(a, b []*view) bool {
	for i := range a {
		if clearer(a[i], b[i]) || clearer(b[i], a[i]) {
			return clearer(a[i], b[i])
		}
		if a[i] != b[i] {
			return l.order[a[i].scan] < l.order[b[i].scan]
		}
	}
	return false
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
