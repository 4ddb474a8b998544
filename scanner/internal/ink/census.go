package ink

import (
	"cmp"
	"slices"
)

// tally sums the columns that cross the same number of lines.
type tally struct {
	votes   float64
	centres []float64
}

// palest is the least darkness of a line, as a share of the page's ink. Creases
// may be darker than that, but not darker than darkestCrease.
const palest, darkestCrease = 0.45, 0.7

// lines returns the separate lines, darker than least, that the columns from x to
// x+width-1 cross.
func (p *page) lines(x, width int, least float32, out []run) []run {
	out = out[:0]
	reach := int32(0.7 * p.perMM)
	for _, r := range p.runs[p.first[x]:p.first[min(x+width, p.W)]] {
		if !p.speck(r) && r.dark > least {
			if b, ok := p.bandOf(x, r); ok && r.top >= b.top-reach && r.end <= b.end+reach {
				r.top, r.end = b.top, b.end
			} else {
				r.banded = false
			}
			out = append(out, r)
		}
	}
	if width > 1 {
		slices.SortFunc(out, func(a, b run) int { return int(a.top - b.top) })
	}
	n := 0
	for _, r := range out {
		// Two bands are two lines, however close they come.
		if n > 0 && r.top-out[n-1].end <= reach && (r.top < out[n-1].end || !r.banded || !out[n-1].banded) {
			out[n-1].end = max(out[n-1].end, r.end)
		} else {
			out[n] = r
			n++
		}
	}
	return out[:n]
}

// census counts the lines across the page at many places. Every pen crosses
// each column once, and in order, however far the traces overlap. Wider columns
// serve for dense or curved strokes.
func (p *page) census(least float32) []tally {
	var all []tally
	var lines []run
	for _, mm := range []float64{0, 0.5, 1.1} {
		byCount := map[int]*tally{}
		// Wide columns cost more, and fewer of them cover the page.
		every := (1 + p.W/400 + int(1.5*mm*p.perMM)) | 1
		for x := 0; x < p.W; x += every {
			lines = p.lines(x, 1+int(mm*p.perMM), least, lines)
			t := byCount[len(lines)]
			if t == nil {
				t = &tally{centres: make([]float64, len(lines))}
				byCount[len(lines)] = t
			}
			t.votes++
			for i, r := range lines {
				t.centres[i] += (r.middle() - t.centres[i]) / t.votes
			}
		}
		for n, t := range byCount {
			if n > 0 && t.votes >= 4 {
				all = append(all, tally{t.votes * float64(every) / (1 + mm/2), t.centres})
			}
		}
	}
	slices.SortFunc(all, func(a, b tally) int {
		return cmp.Or(cmp.Compare(b.votes, a.votes), len(a.centres)-len(b.centres), slices.Compare(a.centres, b.centres))
	})
	return all
}
