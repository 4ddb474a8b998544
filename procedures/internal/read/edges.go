package read

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/eegbench/eegbench/trace"
)

// Recorder is how a channel draws a step, in lengths along the paper.
type Recorder struct {
	// Decay is the nominal time constant.
	Decay trace.Millimetres
	// Settle is the length that the rise and any overshoot take.
	Settle trace.Millimetres
}

// jumps returns, at each sample, the mean of the n samples from it on less the
// mean of the n before it, and 0 where that is unknown.
func jumps(t trace.Trace, n int) []float64 {
	m := newMeans(t.Y)
	jump := make([]float64, len(t.Y))
	for i := n; i+n <= len(t.Y); i++ {
		if d := m.over(i, i+n) - m.over(i-n, i); d == d {
			jump[i] = d
		}
	}
	return jump
}

// strongest returns the index of the largest magnitude from i up to j.
func strongest(jump []float64, i, j int) int {
	best := max(i, 0)
	for i = best; i < min(j, len(jump)); i++ {
		if math.Abs(jump[i]) > math.Abs(jump[best]) {
			best = i
		}
	}
	return best
}

// Step returns the signed height of the step that starts a pulse in the middle
// third of the trace. Both sides are continued to the edge, so neither the decay
// nor an overshoot counts. With no step, the height is near 0.
func Step(t trace.Trace, r Recorder) (trace.Estimate, error) {
	if err := Whole(t); err != nil {
		return trace.Estimate{}, err
	}
	n := len(t.Y)
	reach := min(n/8, count(t, 1.5*r.Decay))
	skip := count(t, r.Settle+t.Pen)
	edge := strongest(jumps(t, max(skip, reach/4)), n/6, n/2)
	rest := median(valid(t.Y[max(edge-skip-reach, 0):max(edge-skip, 0)]))

	// side continues the samples from i up to j to the edge. Undoing the nominal
	// decay leaves a nearly straight line.
	side := func(i, j int) (level, u float64) {
		var xs, ys []float64
		for i = max(i, 0); i < min(j, n); i++ {
			if y := float64(t.Y[i]); y == y {
				x := (float64(i-edge) + 0.5) * float64(t.Step/r.Decay)
				xs, ys = append(xs, x), append(ys, (y-rest)*math.Exp(x))
			}
		}
		if len(xs) < max(4, reach/2) {
			return math.NaN(), 0
		}
		xs, ys = withoutStrays(xs, ys)
		level, slope := stat.LinearRegression(xs, ys, nil, false)
		for k, x := range xs {
			ys[k] -= level + slope*x
		}
		// Samples within a pen's width share their errors.
		independent := float64(len(xs)) / float64(count(t, t.Pen))
		mean, variance := stat.MeanVariance(xs, nil)
		return level, stat.StdDev(ys, nil) * math.Sqrt((1+mean*mean/variance)/independent)
	}
	before, u1 := side(edge-skip-reach, edge-skip)
	after, u2 := side(edge+skip, edge+skip+reach)
	if math.IsNaN(after - before) {
		return trace.Estimate{}, errors.New("the trace is missing beside the step")
	}
	// The decay began somewhere in the pen's stroke.
	unplaced := (after - before) * math.Hypot(float64(t.Step)/2, float64(r.Settle)/6) / float64(r.Decay)
	return height(t, after-before, math.Hypot(math.Hypot(u1, u2), unplaced)), nil
}

// Edges reads a slow square wave of roughly the given period, even one that is
// little higher than its noise. Each plateau is fitted whole by the nominal
// decay, and an error of that decay is the same for two waves of one frequency.
func Edges(t trace.Trace, period trace.Millimetres, r Recorder) (trace.Estimate, error) {
	if err := present(t, 0.5); err != nil {
		return trace.Estimate{}, err
	}
	jump := jumps(t, count(t, period/8))
	at := edgesOf(jump, count(t, period))
	if len(at) < 5 {
		return trace.Estimate{}, errNoSquare
	}
	// The high-pass leaves no mean, so that of whole cycles is the baseline.
	baseline := newMeans(t.Y).over(at[0], at[(len(at)-1)&^1])
	decay := func(samples float64) float64 { return math.Exp(-samples * float64(t.Step/r.Decay)) }
	lead, lag := count(t, r.Settle+t.Pen), count(t, r.Settle/2+t.Pen)

	// plateau returns the level at which the plateau after edge k starts.
	plateau := func(k int) float64 {
		var ws, levels []float64
		for i := at[k] + lead; i < at[k+1]-lag; i++ {
			if y := float64(t.Y[i]); y == y {
				w := decay(float64(i-at[k]) + 0.5)
				ws, levels = append(ws, w*w), append(levels, (y-baseline)/w)
			}
		}
		if jump[at[k]]*jump[at[k+1]] > 0 || at[k+1]-at[k] > count(t, period) || 2*len(ws) < max(at[k+1]-at[k]-lead-lag, 4) {
			return math.NaN()
		}
		ws, levels = withoutStrays(ws, levels)
		return stat.Mean(levels, ws)
	}
	var rises, falls []float64
	for k, before := 1, plateau(0); k+1 < len(at); k++ {
		after := plateau(k)
		switch h := after - before*decay(float64(at[k]-at[k-1])); {
		case h != h:
		case jump[at[k]] > 0:
			rises = append(rises, h)
		default:
			falls = append(falls, -h)
		}
		before = after
	}
	expected := float64((t.End()-t.Start)/period) - 1.5
	if n := min(len(rises), len(falls)); n < 2 || float64(n) < expected/2 {
		return trace.Estimate{}, errNoSquare
	}
	up, v1 := stat.MeanVariance(rises, nil)
	down, v2 := stat.MeanVariance(falls, nil)
	h, scatter := (up+down)/2, math.Sqrt((v1+v2)/2)
	if scatter > h/4 {
		return trace.Estimate{}, fmt.Errorf("the edges' heights scatter by %.2g mm about %.2g mm", scatter, h)
	}
	// A rise and the next fall share a plateau, so a cycle counts once.
	scatter /= math.Sqrt(float64(len(rises)+len(falls)) / 2)
	// Sagging plateaus sweep across pixels and rulings, so the error of a fixed
	// position counts once here, not once for each plateau.
	return trace.Estimate{Value: h, U: math.Hypot(scatter, float64(t.Accuracy.Edge)), Scale: h * t.Accuracy.ScaleY}, nil
}

var errNoSquare = errors.New("no square wave of the expected period")

// edgesOf returns the places of the jumps that are at least half as large as the
// usual largest of a period.
func edgesOf(jump []float64, period int) []int {
	var largest []float64
	for i := 0; i+period <= len(jump); i += period {
		largest = append(largest, math.Abs(jump[strongest(jump, i, i+period)]))
	}
	least := median(largest) / 2
	var at []int
	for i, d := range jump {
		if math.Abs(d) > least && strongest(jump, i-period/6, i+period/6) == i && jump[max(i-1, 0)]*jump[min(i+1, len(jump)-1)] != 0 {
			at = append(at, i)
		}
	}
	return at
}
