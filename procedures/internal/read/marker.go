package read

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/eegbench/eegbench/trace"
)

// leastTick is the height below which a marker pen is taken to be still, in mm.
const leastTick = 0.3

// Ticks returns the mean distance between a time marker's ticks. They may point
// either way and have any width, and some may be missing.
func Ticks(t trace.Trace) (trace.Estimate, error) {
	if err := present(t, 0.5); err != nil {
		return trace.Estimate{}, err
	}
	starts := tickStarts(t)
	if len(starts) < 3 {
		return trace.Estimate{}, errors.New("the time marker drew fewer than three ticks")
	}
	gaps := make([]float64, len(starts)-1)
	for i := range gaps {
		gaps[i] = starts[i+1] - starts[i]
	}
	usual := quantile(slices.Clone(gaps), 0.4)
	numbers := make([]float64, len(starts))
	for i, gap := range gaps {
		n := math.Round(gap / usual)
		if n < 1 || math.Abs(gap/usual-n) > 0.15 {
			return trace.Estimate{}, errors.New("the time marker's ticks are not evenly spaced")
		}
		numbers[i+1] = numbers[i] + n
	}
	first, interval := stat.LinearRegression(numbers, starts, nil, false)
	squares := 0.0
	for i, n := range numbers {
		off := starts[i] - first - interval*n
		squares += off * off
	}
	step, n := float64(t.Step), float64(len(starts))
	variance := max(squares/(n-2), step*step/12)
	u := math.Sqrt(variance / (stat.Variance(numbers, nil) * (n - 1)))
	return trace.Estimate{Value: interval, U: u, Scale: interval * t.Accuracy.ScaleX}, nil
}

// tickStarts returns each x at which the pen gets halfway from rest to a tick's
// top.
func tickStarts(t trace.Trace) []float64 {
	low, high := envelope(t)
	rest := median(valid(t.Y))
	above, below := quantile(valid(high), 0.998)-rest, rest-quantile(valid(low), 0.002)
	reach, full := high, above
	if below > above {
		reach, full = low, -below
	}
	if math.Abs(full) < leastTick {
		return nil
	}
	var starts []float64
	resting, last, lastAt := false, 0.0, 0
	for i, y := range reach {
		share := (float64(y) - rest) / full
		switch {
		case share != share:
			continue
		case share < 0.25:
			resting = true
		case share >= 0.5 && resting:
			resting = false
			// The ink of a fast stroke may be missing, but not for long.
			if i-lastAt <= 2+count(t, t.Pen) {
				starts = append(starts, float64(t.X(lastAt))+float64(t.X(i)-t.X(lastAt))*(0.5-last)/(share-last))
			}
		}
		last, lastAt = share, i
	}
	return starts
}
