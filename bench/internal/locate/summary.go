package locate

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

const (
	// blockLength is the step of a pen's outline, in mm.
	blockLength = 10.0
	// edgeLength is how much paper next to a cut describes that edge, in mm.
	edgeLength = 16.0
	// cutError is the standard uncertainty of where a cut lies, in mm.
	cutError = 0.15
	// quietSpan is the greatest excursion of a pen that has no signal, in mm.
	quietSpan = 2.0
)

// pen is the summary of one trace on one page, in mm.
type pen struct {
	left, right edge
	// outline holds the lowest and highest position in each block, or NaN.
	outline [][2]float32
	// rest is the middle of the trace, or NaN.
	rest float64
	// quiet is set if the pen barely moves anywhere on the page.
	quiet bool
	// datum is the uncertainty of y = 0.
	datum float64
}

// edge is how a trace arrives at a cut.
type edge struct {
	known bool
	// level is at the cut itself, and slope is along the paper.
	level, uLevel, slope, uSlope float64
	// swing is the height of a fast signal, or of noise.
	swing float64
}

func summarise(t trace.Trace, length float64) pen {
	p := pen{left: edgeOf(t, 0, 1), right: edgeOf(t, length, -1), datum: float64(t.Accuracy.Datum)}
	var middles []float64
	lowest, highest := math.Inf(1), math.Inf(-1)
	for x := 0.0; x+blockLength/2 < length; x += blockLength {
		lo, hi := extremes(between(t, x, x+blockLength))
		p.outline = append(p.outline, [2]float32{float32(lo), float32(hi)})
		if lo <= hi {
			middles, lowest, highest = append(middles, (lo+hi)/2), min(lowest, lo), max(highest, hi)
		}
	}
	p.rest, p.quiet = median(middles), highest-lowest < quietSpan
	return p
}

func between(t trace.Trace, a, b float64) trace.Trace {
	return t.Slice(trace.Millimetres(min(a, b)), trace.Millimetres(max(a, b)))
}

// extremes returns the lowest and highest position of the tip, or NaN.
func extremes(t trace.Trace) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, samples := range [][]float32{t.Y, t.Low, t.High} {
		for _, y := range samples {
			if y := float64(y); !math.IsNaN(y) {
				lo, hi = min(lo, y), max(hi, y)
			}
		}
	}
	if lo > hi {
		return math.NaN(), math.NaN()
	}
	return lo, hi
}

// edgeOf describes a trace at the cut, where inward is +1 or -1. The level
// comes from whichever of three straight lines reaches the cut most surely.
func edgeOf(t trace.Trace, cut, inward float64) edge {
	e := edge{uLevel: math.Inf(1), swing: math.Inf(1)}
	for _, window := range []float64{edgeLength, 4, 1.5} {
		part := between(t, cut, cut+inward*window)
		var n, sx, sy, sxx, sxy, syy, nearest float64
		nearest = window
		for i, y := range part.Y {
			if x, y := float64(part.X(i))-cut, float64(y); !math.IsNaN(y) {
				n, sx, sy, sxx, sxy, syy = n+1, sx+x, sy+y, sxx+x*x, sxy+x*y, syy+y*y
				nearest = min(nearest, math.Abs(x))
			}
		}
		if n < 5 || n*float64(t.Step) < window/2 {
			continue
		}
		slope := (sxy - sx*sy/n) / (sxx - sx*sx/n)
		scatter := math.Sqrt(max(syy-sy*sy/n-slope*(sxy-sx*sy/n), 0) / n)
		if window < edgeLength {
			// A short line leaves a bend out, and misses by most at its end.
			scatter *= 2.5 + 6*nearest/window
		}
		if u := math.Hypot(scatter, slope*cutError); u < e.uLevel {
			e.known, e.level, e.uLevel, e.slope, e.uSlope = true, (sy-slope*sx)/n, u, slope, 6*scatter/window
		}
	}
	for x := 0.0; x < edgeLength; x += edgeLength / 4 {
		if lo, hi := extremes(between(t, cut+inward*x, cut+inward*(x+edgeLength/4))); hi-lo < e.swing {
			e.swing = hi - lo
		}
	}
	return e
}

// tick is the marker's tick that is nearest to a cut.
type tick struct {
	// distance is from the cut, and period is 0 if the ticks are not regular.
	distance, period float64
}

// edgeTicks finds the ticks next to both edges of a page.
func edgeTicks(marker trace.Trace, length float64) (first, last tick) {
	var ys []float64
	for _, y := range marker.Y {
		if !math.IsNaN(float64(y)) {
			ys = append(ys, float64(y))
		}
	}
	if len(ys) < 100 {
		return tick{}, tick{}
	}
	slices.Sort(ys)
	lo, hi := ys[len(ys)/50], ys[len(ys)-1-len(ys)/50]
	if hi-lo < 0.5 {
		return tick{}, tick{}
	}
	var rises []float64
	low, below := false, 0
	for i, y := range marker.Y {
		switch share := (float64(y) - lo) / (hi - lo); {
		case share < 0.5:
			low, below = low || share < 0.25, i
		case share > 0.75 && low:
			low = false
			if x := float64(marker.X(below)); float64(marker.X(i))-x < 1 {
				rises = append(rises, x+float64(marker.Step)/2)
			}
		}
	}
	first = regularTick(rises)
	slices.Reverse(rises)
	for i := range rises {
		rises[i] = length - rises[i]
	}
	return first, regularTick(rises)
}

// regularTick describes the first of the ticks at rising distances from a cut,
// if those nearest to it are evenly spaced.
func regularTick(distances []float64) tick {
	if len(distances) < 3 {
		return tick{}
	}
	period := (distances[2] - distances[0]) / 2
	if math.Abs(distances[1]-distances[0]-period) > 0.15+0.005*period || distances[0] > 1.05*period+1 {
		return tick{}
	}
	return tick{distance: (distances[0]+distances[1]+distances[2])/3 - period, period: period}
}

// median returns the middle one of the values, or NaN. It reorders them.
func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}
