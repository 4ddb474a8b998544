package locate

import (
	"cmp"
	"slices"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/trace"
)

// readAcross returns the rows of pages on which a code is certain, best first.
// It starts from the pages that show most of the code, and tries every page as
// their neighbour.
func (l *layout) readAcross(c code.Code) []reading {
	const mostSeeds, mostReadings, mostJoined = 24, 48, 4
	var seeds []reading
	for _, v := range l.views {
		if r, ok := fragment(c, v); ok {
			seeds = append(seeds, r)
		}
	}
	byEvidence := func(a, b reading) int { return cmp.Compare(b.match.Evidence, a.match.Evidence) }
	slices.SortStableFunc(seeds, byEvidence)
	seeds = slices.DeleteFunc(seeds, func(r reading) bool { return r.match.Evidence < seeds[0].match.Evidence-6.5 })
	// The best reading that has not been extended yet is extended next.
	var all []reading
	open := seeds[:min(len(seeds), mostSeeds)]
	for len(open) > 0 && len(all) < mostReadings {
		all, open = append(all, open[0]), open[1:]
		for _, r := range l.extend(all[len(all)-1]) {
			known := func(o reading) bool { return slices.Equal(o.pages, r.pages) && o.match.Evidence > r.match.Evidence-1 }
			if !slices.ContainsFunc(all, known) && !slices.ContainsFunc(open, known) {
				open = append(open, r)
			}
		}
		slices.SortStableFunc(open, byEvidence)
	}
	all = append(all, open...)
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
