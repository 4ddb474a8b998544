// Package read holds the measurements on a trace that only the procedures need.
// Like those of package trace, each returns values with standard uncertainties,
// or an error that says in words why the trace cannot be read.
package read

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

// mostMissing is the share of a record that may be lost, at folds and blots,
// when a measurement claims that nothing happened in it.
const mostMissing = 0.1

// Whole refuses a trace with gaps enough to hide what a quiet record denies.
func Whole(t trace.Trace) error { return present(t, mostMissing) }

// present refuses a trace of which more than the share lost is missing.
func present(t trace.Trace, lost float64) error {
	if t.Unreadable != "" {
		return errors.New(t.Unreadable)
	}
	if len(t.Y) < 8 || !(t.Step > 0) {
		return errors.New("the record is too short")
	}
	missing := 0
	for _, y := range t.Y {
		if y != y {
			missing++
		}
	}
	if share := float64(missing) / float64(len(t.Y)); share > lost {
		return fmt.Errorf("%.0f %% of the trace is missing", 100*share)
	}
	return nil
}

// count returns the number of samples in a length, and at least 1.
func count(t trace.Trace, length trace.Millimetres) int {
	return max(1, int(math.Round(float64(length/t.Step))))
}

// envelope returns the extremes that the tip reached around each sample.
func envelope(t trace.Trace) (low, high []float32) {
	if t.Low == nil || t.High == nil {
		return t.Y, t.Y
	}
	return t.Low, t.High
}

// height returns the estimate of a distance between two positions across the
// paper, given the part of its uncertainty that the trace's scatter shows.
func height(t trace.Trace, h, scatter float64) trace.Estimate {
	return trace.Estimate{
		Value: h,
		U:     math.Hypot(scatter, math.Sqrt2*float64(t.Accuracy.Edge)),
		Scale: math.Abs(h) * t.Accuracy.ScaleY,
	}
}

// extent is like height for a distance between two crests, which are known only
// as well as the pen's width that was taken off them.
func extent(t trace.Trace, h, scatter float64) trace.Estimate {
	if t.Pen > 0 {
		// No averaging takes a single crest below the scan's resolution.
		scatter = max(scatter, float64(t.Step)/math.Sqrt(12))
	} else {
		// A crest and its opposite may be rounded alike, and then their errors add.
		scatter = max(scatter, math.Sqrt2*float64(t.Accuracy.Edge))
	}
	return height(t, h, math.Hypot(scatter, float64(t.Accuracy.Pen)))
}

// valid returns the samples that are not missing.
func valid(y []float32) []float64 {
	values := make([]float64, 0, len(y))
	for _, v := range y {
		if v == v {
			values = append(values, float64(v))
		}
	}
	return values
}

// quantile returns the value below which the share q lies, or NaN if there is
// none. It sorts values.
func quantile(values []float64, q float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	at := q * float64(len(values)-1)
	i := int(at)
	return values[i] + (at-float64(i))*(values[min(i+1, len(values)-1)]-values[i])
}

func median(values []float64) float64 { return quantile(values, 0.5) }

// withoutStrays drops the values that lie far from the others, as a blot or the
// edge of a page makes them, each with its companion in with.
func withoutStrays(with, values []float64) (keptWith, kept []float64) {
	const leastStray = 0.1 // mm
	middle := median(slices.Clone(values))
	off := make([]float64, len(values))
	for i, v := range values {
		off[i] = math.Abs(v - middle)
	}
	reach := max(6*median(slices.Clone(off)), leastStray)
	for i, v := range values {
		if !(off[i] > reach) {
			keptWith, kept = append(keptWith, with[i]), append(kept, v)
		}
	}
	return keptWith, kept
}

// roughness returns the standard deviation of the noise on a smooth series,
// from the median of its second differences.
func roughness(values []float64) float64 {
	var bends []float64
	for i := 2; i < len(values); i++ {
		bends = append(bends, math.Abs(values[i]-2*values[i-1]+values[i-2]))
	}
	if len(bends) == 0 {
		return 0
	}
	return 1.4826 * median(bends) / math.Sqrt(6)
}

// means gives the mean of any run of samples in constant time.
type means struct {
	sum []float64
	n   []int32
}

func newMeans(y []float32) means {
	m := means{make([]float64, len(y)+1), make([]int32, len(y)+1)}
	for i, v := range y {
		m.sum[i+1], m.n[i+1] = m.sum[i], m.n[i]
		if v == v {
			m.sum[i+1] += float64(v)
			m.n[i+1]++
		}
	}
	return m
}

// over returns the mean of the samples from i up to j, and NaN if there is none.
func (m means) over(i, j int) float64 {
	last := len(m.sum) - 1
	i, j = min(max(i, 0), last), min(max(j, 0), last)
	return (m.sum[j] - m.sum[i]) / float64(m.n[j]-m.n[i])
}

// Level returns the middle of a trace, across the paper.
func Level(t trace.Trace) (float64, error) {
	if err := present(t, 0.9); err != nil {
		return 0, err
	}
	y := valid(t.Y)
	return (quantile(y, 0.1) + quantile(y, 0.9)) / 2, nil
}
