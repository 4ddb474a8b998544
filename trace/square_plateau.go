package trace

import (
	"math"

	"github.com/eegbench/eegbench/trace/internal/cycle"
	"github.com/eegbench/eegbench/trace/internal/robust"
)

// plateau is the part of a half cycle in which the ink is the pen's bare line:
// clear of the edges, of the overshoot and of a neighbour's ink.
type plateau struct {
	// from and to are phases.
	from, to float64
	// thickness is how far the tip usually ranges there, in mm.
	thickness float64
	// fall is how far it sags in half a cycle, and overshoot how far the tip
	// before it stands out, in mm.
	fall, overshoot float64
	// earlyFall is how far it has sagged by its middle.
	earlyFall float64
	// The phase of that tip, and its width in cycles.
	tipAt, tipWidth float64
}

// tipDepth is how far below its top, in mm, a tip's width is taken.
const tipDepth = 0.1

// extents returns how far the tip ranged at each sample, up to most. Missing ink
// counts as most.
func (s samples) extents(most float64) []float64 {
	extent := make([]float64, len(s.mid))
	for i := range extent {
		if extent[i] = s.high[i] - s.low[i]; !(extent[i] < most) {
			extent[i] = most
		}
	}
	return extent
}

// findPlateau returns the longest bare stretch between two phases. extent and
// mid are the usual cycle's, in n bins.
func findPlateau(extent, mid []float64, n int, from, to, height, grain float64) plateau {
	first, last := int(from*float64(n)), int(to*float64(n))+1
	p := plateau{from: from, to: from, thickness: robust.Rank(extent[first:last], 0.2)}
	limit := 1.5*p.thickness + math.Max(height/300, grain)
	start, end := first, first
	for i := first; i < last; i++ {
		if !(extent[i] < limit) {
			continue
		}
		// Noise thickens bins here and there. Where a stroke left no ink, one
		// plateau follows the other at once.
		nearEdge := min(end-first, last-i) < max(n/10, 12)
		if nearEdge && i-end > n/40 || math.Abs(mid[i]-mid[max(end-1, first)]) > height/4 {
			start = i
		}
		if end = i + 1; float64(end-start)/float64(n) > p.to-p.from {
			p.from, p.to = (float64(start)-0.5)/float64(n), (float64(end)-0.5)/float64(n)
		}
	}
	return p
}

// describe reads the plateau's slope and its overshoot from the usual cycle.
// outer is the side of the ink that faces away from the baseline, and sign is
// that of the plateau.
func (p *plateau) describe(mid, outer []float64, edge, sign float64) {
	n := float64(len(mid) / 4)
	early, _ := robust.Window(mid, p.from*n, (p.from+p.to)/2*n)
	late, _ := robust.Window(mid, (p.from+p.to)/2*n, p.to*n)
	p.fall = sign * (early - late) / (p.to - p.from)
	first, _ := robust.Window(mid, p.from*n, p.from*n+2)
	middle, _ := robust.Window(mid, (edge+0.25)*n-1, (edge+0.25)*n+1)
	p.earlyFall = sign * (first - middle)
	best, last := int(edge*n), int(p.from*n)+2
	for i := best; i <= last; i++ {
		if sign*outer[i] > sign*outer[best] {
			best = i
		}
	}
	side := func(direction int) float64 {
		for i := best; i != best+direction*int(n)/2; i += direction {
			if a, b := sign*(outer[best]-outer[i]), sign*(outer[best]-outer[i+direction]); b > tipDepth {
				return (float64(i) + float64(direction)*(tipDepth-a)/(b-a)) / n
			}
		}
		return float64(best)/n + float64(direction)/2
	}
	a, b := side(-1), side(1)
	p.tipAt, p.tipWidth = (a+b)/2, b-a
	start := sign*early + 2*p.fall*((3*p.from+p.to)/4-float64(best)/n)
	p.overshoot = sign*outer[best] - start - p.thickness/2
}

// ringing returns how far the pen may still swing at the middle of the plateau,
// in mm. Each swing is to the one before as the overshoot is to the step.
func (p plateau) ringing(foot, step float64) float64 {
	if !(p.overshoot > 0.02*step && p.overshoot < step && p.tipAt > foot) {
		return 0
	}
	return step * math.Pow(p.overshoot/step, math.Max(0.25/(p.tipAt-foot), 1))
}

// hiddenEdges reports whether ink is missing at most of the edges of one kind,
// as where a neighbour's strokes run into them.
func (s samples) hiddenEdges(lock cycle.Lock, edges [2]float64) bool {
	from, to := lock.Steady()
	reach := math.Min(s.pen+1, lock.Period/8)
	for _, edge := range edges {
		all, hidden := 0, 0
		for n := math.Floor(lock.Cycles(from) - edge); n+edge < lock.Cycles(to); n++ {
			if at := lock.Place(n + edge); at > reach && int(at+reach)+1 < len(s.mid) {
				near := s.mid[int(at-reach) : int(at+reach)+1]
				if all++; len(robust.Known(near)) < len(near) {
					hidden++
				}
			}
		}
		if 2*hidden > all {
			return true
		}
	}
	return false
}
