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
	// wander is how far the middle of a block typically lies from rest, where
	// that is little enough to be noise.
	wander float64
	// span is the distance from its lowest point to its highest.
	span float64
	// jump is the greatest change within a millimetre of paper.
	jump float64
	// datum is the uncertainty of y = 0.
	datum float64
}

// quiet reports whether the pen barely moves anywhere on the page.
func (p *pen) quiet() bool { return p.span < quietSpan }

// edge is how a trace arrives at a cut.
type edge struct {
	known bool
	// level is at the cut itself, and slope is along the paper.
	level, uLevel, slope, uSlope float64
	// swing is the height of a fast signal, or of noise, and near is the same
	// for the last few millimetres alone.
	swing, near float64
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
	reach := int(1 / float64(t.Step))
	for i := reach; i >= 0 && i < len(t.Y); i++ {
		if jump := math.Abs(float64(t.Y[i] - t.Y[i-reach])); jump > p.jump {
			p.jump = jump
		}
	}
	p.rest, p.span = median(middles), highest-lowest
	for i, middle := range middles {
		middles[i] = math.Abs(middle - p.rest)
	}
	if wander := median(middles); wander < 0.5 {
		p.wander = wander / 2
	}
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
			// Both comparisons are false for NaN.
			if float64(y) < lo {
				lo = float64(y)
			}
			if float64(y) > hi {
				hi = float64(y)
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
		lo, hi := extremes(between(t, cut+inward*x, cut+inward*(x+edgeLength/4)))
		if hi-lo < e.swing {
			e.swing = hi - lo
		}
		if x == 0 && hi >= lo {
			e.near = hi - lo
		}
	}
	return e
}

// median returns the middle one of the values, or NaN. It reorders them.
func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}
