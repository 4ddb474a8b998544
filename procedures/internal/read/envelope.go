package read

import (
	"errors"
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

// span returns the peak-to-peak height of the samples from i up to j, and NaN
// if all are missing.
func span(t trace.Trace, i, j int) float64 {
	low, high := envelope(t)
	bottom, top := math.Inf(1), math.Inf(-1)
	for ; i < j; i++ {
		if low[i] == low[i] && high[i] == high[i] {
			bottom, top = min(bottom, float64(low[i])), max(top, float64(high[i]))
		}
	}
	if top < bottom {
		return math.NaN()
	}
	return top - bottom
}

// spans returns the height of each successive window that has samples.
func spans(t trace.Trace, window trace.Millimetres) []float64 {
	var heights []float64
	for i, n := 0, count(t, window); i+n <= len(t.Y); i += n {
		if h := span(t, i, i+n); h == h {
			heights = append(heights, h)
		}
	}
	return heights
}

// PeakToPeak returns the distance between a trace's extremes.
func PeakToPeak(t trace.Trace) (trace.Estimate, error) {
	if err := present(t, 0.5); err != nil {
		return trace.Estimate{}, err
	}
	return extent(t, span(t, 0, len(t.Y)), 0), nil
}

// Swing returns the usual peak-to-peak height of a trace, whatever its shape,
// within windows that each hold a cycle or more.
func Swing(t trace.Trace, window trace.Millimetres) (trace.Estimate, error) {
	if err := present(t, 0.5); err != nil {
		return trace.Estimate{}, err
	}
	heights := spans(t, window)
	if len(heights) == 0 {
		return trace.Estimate{}, errors.New("the record is too short")
	}
	scatter := roughness(heights)
	return extent(t, median(heights), scatter), nil
}

// SweptPeak returns the greatest peak-to-peak height of a swept tone, within
// windows that each hold a cycle or more. A height counts only if a neighbouring
// window reaches it too, which a speck of dust does not.
func SweptPeak(t trace.Trace, window trace.Millimetres) (trace.Estimate, error) {
	if err := Whole(t); err != nil {
		return trace.Estimate{}, err
	}
	heights := spans(t, window)
	if len(heights) < 3 {
		return trace.Estimate{}, errors.New("the record is too short")
	}
	held := make([]float64, len(heights)-1)
	for i := range held {
		held[i] = min(heights[i], heights[i+1])
	}
	// Noise on the crests raises the greatest height by about its own scatter.
	return extent(t, slices.Max(held), math.Sqrt2*roughness(heights)), nil
}
