package sheet

import (
	"cmp"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
)

// crossing is a ridge, moved along a slope to the middle of the scan.
type crossing struct {
	ridge
	probe int
}

// crossings holds the ridges of many probes, by pixel.
type crossings struct {
	all []crossing
	// Those in pixel i are all[first[i]:first[i+1]].
	first  []int
	probes int
	slope  float64
	// reach is how far a line strays from straight, in pixels.
	reach int
}

func newCrossings(probes []probe, slope, dpi float64) crossings {
	n := len(probes[0].light)
	c := crossings{first: make([]int, n+2), probes: len(probes), slope: slope, reach: max(int(dpi/200+0.5), 1)}
	each := func(do func(x crossing)) {
		for i, p := range probes {
			for _, r := range p.ridges {
				if r.at -= slope * p.t; r.at >= 0 && r.at < float64(n) {
					do(crossing{r, i})
				}
			}
		}
	}
	each(func(x crossing) { c.first[int(x.at)+2]++ })
	for i := range n {
		c.first[i+2] += c.first[i+1]
	}
	c.all = make([]crossing, c.first[n+1])
	each(func(x crossing) {
		c.all[c.first[int(x.at)+1]] = x
		c.first[int(x.at)+1]++
	})
	c.first = c.first[:n+1]
	return c
}

func (c crossings) near(at, reach int) []crossing {
	n := len(c.first) - 1
	return c.all[c.first[numeric.Clamp(at-reach, 0, n)]:c.first[numeric.Clamp(at+reach+1, 0, n)]]
}

// cleanest returns the six brightest probes, leaving out some at both ends, and
// their mean light.
func cleanest(probes []probe, leave int) (order []int, light float64) {
	for i := leave; i < len(probes)-leave; i++ {
		order = append(order, i)
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(probes[b].mean, probes[a].mean) })
	order = order[:min(6, len(order))]
	for _, i := range order {
		light += probes[i].mean / float64(len(order))
	}
	return order, light
}

// lines returns the straight lines. The pens' strokes line up too, but they are
// missing from the clean probes, in the margins and between the lanes. Without
// clean probes, a line must be seen along most of its way.
func (c crossings) lines(clean []int) []rule {
	witnesses, least := c, c.probes*6/10
	if clean != nil {
		witnesses.all, witnesses.first, least = nil, make([]int, len(c.first)), min(4, len(clean))
		for at := range len(c.first) - 1 {
			for _, x := range c.near(at, 0) {
				if slices.Contains(clean, x.probe) {
					witnesses.all = append(witnesses.all, x)
				}
			}
			witnesses.first[at+1] = len(witnesses.all)
		}
	}
	var rules []rule
	var places, masses []float64
next:
	for at := range len(c.first) - 1 {
		seen := witnesses.near(at, c.reach)
		if len(seen) < least {
			continue
		}
		for d := 1; d <= 2*c.reach+1; d++ {
			if len(witnesses.near(at+d, c.reach)) > len(seen) || len(witnesses.near(at-d, c.reach)) >= len(seen) && at >= d {
				continue next
			}
		}
		places, masses = places[:0], masses[:0]
		for _, x := range seen {
			places, masses = append(places, x.at), append(masses, x.mass)
		}
		r := rule{curve: curve{a: numeric.Median(places), b: c.slope}, mass: numeric.Median(masses)}
		// All the crossings that are free of ink tell its place best.
		places = places[:0]
		for _, x := range c.near(int(r.a), c.reach) {
			if r.like(x.ridge) {
				places = append(places, x.at)
			}
		}
		if len(places) >= 4 {
			r.a = numeric.Midmean(places)
			rules = append(rules, r)
		}
	}
	return rules
}
