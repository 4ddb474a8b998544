// Package numeric holds the small robust estimators that the digitizer shares.
package numeric

import (
	"math"
	"slices"
)

// Quantile returns the value below which the share q of v lies, or NaN if v is
// empty. It sorts v.
func Quantile(v []float64, q float64) float64 {
	if len(v) == 0 {
		return math.NaN()
	}
	slices.Sort(v)
	at := q * float64(len(v)-1)
	i := int(at)
	return Lerp(v[i], v[min(i+1, len(v)-1)], at-float64(i))
}

// Median returns the middle of v, which it sorts.
func Median(v []float64) float64 { return Quantile(v, 0.5) }

// Midmean returns the mean of the middle three fifths of v, which it sorts.
func Midmean(v []float64) float64 {
	slices.Sort(v)
	return Mean(v[len(v)/5 : len(v)-len(v)/5])
}

// Mean returns the mean of v.
func Mean(v []float64) float64 {
	var sum float64
	for _, x := range v {
		sum += x
	}
	return sum / float64(len(v))
}

// Lerp returns the value that lies the share f of the way from a to b.
func Lerp(a, b, f float64) float64 { return a + (b-a)*f }

// Clamp limits v to the range from lo to hi.
func Clamp[T int | float64](v, lo, hi T) T {
	if v < lo {
		return lo
	}
	if v > hi {
		return hi
	}
	return v
}

// Interpolate returns y at x along the points (xs, ys), and the end values
// beyond them. xs must ascend.
func Interpolate(xs, ys []float64, x float64) float64 {
	i, _ := slices.BinarySearch(xs, x)
	switch i {
	case 0:
		return ys[0]
	case len(xs):
		return ys[i-1]
	}
	return Lerp(ys[i-1], ys[i], (x-xs[i-1])/(xs[i]-xs[i-1]))
}

// Solve returns the x between lo and hi at which the rising function f is want.
func Solve(f func(float64) float64, want, lo, hi float64) float64 {
	for range 24 {
		if mid := (lo + hi) / 2; f(mid) < want {
			lo = mid
		} else {
			hi = mid
		}
	}
	return (lo + hi) / 2
}

// Line returns the least-squares line y = a + b x.
func Line(x, y []float64) (a, b float64) {
	mx, my := Mean(x), Mean(y)
	var sxx, sxy float64
	for i := range x {
		sxx += (x[i] - mx) * (x[i] - mx)
		sxy += (x[i] - mx) * (y[i] - my)
	}
	if sxx > 0 {
		b = sxy / sxx
	}
	return my - b*mx, b
}

// MedianLine returns a line y = a + b x that up to a third of stray points do
// not move. x must ascend strictly, and hold two values or more.
func MedianLine(x, y []float64) (a, b float64) {
	var v []float64
	for _, apart := range []int{max(len(x)/4, 1), max(len(x)/3, 1), len(x) / 2} {
		for i := apart; i < len(x); i++ {
			v = append(v, (y[i]-y[i-apart])/(x[i]-x[i-apart]))
		}
	}
	b = Median(v)
	v = v[:0]
	for i := range x {
		v = append(v, y[i]-b*x[i])
	}
	return Median(v), b
}

// RunningMedian returns the median of each value with up to reach neighbours
// on either side, as many on one as on the other.
func RunningMedian(v []float64, reach int) []float64 {
	out := make([]float64, len(v))
	var window []float64
	for i := range v {
		k := min(reach, i, len(v)-1-i)
		window = append(window[:0], v[i-k:i+k+1]...)
		out[i] = Median(window)
	}
	return out
}
