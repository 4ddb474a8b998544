package sheet

import (
	"cmp"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
)

// The edges of square waves line up across the page as evenly as rulings do, and
// a scale taken from them would hide the very error that is to be measured.
// Only rulings go on beyond the outermost ink.

// margins returns those of the rows that lie beyond the ink that the columns
// cross, nearest first, or nil if they cross none. slope is that of the lines that
// the rows cross.
func margins(rows, columns []probe, slope float64) []int {
	var firsts, lasts []float64
	for _, p := range columns {
		dark := func(v float32) bool { return float64(v) < 0.6*p.mean }
		first, last := p.from+slices.IndexFunc(p.light[p.from:p.to], dark), p.to-1
		if first < p.from {
			continue
		}
		for !dark(p.light[last]) {
			last--
		}
		middle := float64(len(p.light))/2 - slope*p.t
		firsts, lasts = append(firsts, float64(first)-middle), append(lasts, float64(last)-middle)
	}
	if len(firsts) == 0 || 2*len(firsts) < len(columns) {
		return nil
	}
	// Only some columns meet a crest, and a few a note in the margin.
	top, bottom := numeric.Quantile(firsts, 0.12), numeric.Quantile(lasts, 0.88)
	beyond := func(i int) float64 { return max(top-rows[i].t, rows[i].t-bottom) - 4 }
	order := []int{}
	for i := range rows {
		if beyond(i) > 0 {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(beyond(a), beyond(b)) })
	return order
}

// mayBeStrokes reports whether nothing shows the ladder to be printed: it is
// missing from the margins, or there are none and its lines are much alike.
func (d *direction) mayBeStrokes(dpi float64) bool {
	l, reach := d.ladder, dpi/100
	if l == nil || d.margins == nil {
		return false
	}
	if len(d.margins) == 0 {
		return l.heavy <= 2
	}
	return !slices.ContainsFunc(d.margins, func(i int) bool {
		p, seen := d.probes[i], 0
		for _, r := range l.rules {
			j, _ := slices.BinarySearchFunc(p.ridges, r.at(p.t)-reach, func(x ridge, at float64) int { return cmp.Compare(x.at, at) })
			if j < len(p.ridges) && p.ridges[j].at < r.at(p.t)+reach {
				seen++
			}
		}
		return 10*seen >= 7*len(l.rules)
	})
}
