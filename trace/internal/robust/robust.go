// Package robust holds estimators that stray readings do not move. They all
// ignore NaN, and leave their arguments as they are.
package robust

import (
	"math"
	"slices"
)

// Known returns the values that are not NaN.
func Known(v []float64) []float64 { return slices.DeleteFunc(slices.Clone(v), math.IsNaN) }

// Rank returns the value at the share q of the sorted values, or NaN.
func Rank(v []float64, q float64) float64 {
	if v = Known(v); len(v) == 0 {
		return math.NaN()
	}
	slices.Sort(v)
	at := q * float64(len(v)-1)
	return (v[int(math.Floor(at))] + v[int(math.Ceil(at))]) / 2
}

// Spread returns the median, and the standard deviation that the median
// distance from it implies.
func Spread(v []float64) (median, sigma float64) {
	median = Rank(v, 0.5)
	off := make([]float64, len(v))
	for i, x := range v {
		off[i] = math.Abs(x - median)
	}
	return median, 1.4826 * Rank(off, 0.5)
}

// Summary describes the values that are left when strays are set aside.
type Summary struct {
	Mean, Sigma float64
	N           int
}

// Summarize sets aside the values that lie far out, and further than least
// from the median.
func Summarize(v []float64, least float64) Summary {
	median, sigma := Spread(v)
	limit := math.Max(least, sigma*(3.5+12/float64(len(v))))
	var s Summary
	var sum, squares float64
	for _, x := range v {
		if off := x - median; math.Abs(off) <= limit {
			sum, squares, s.N = sum+off, squares+off*off, s.N+1
		}
	}
	n := float64(s.N)
	s.Mean = median + sum/n
	if s.N > 1 {
		s.Sigma = math.Sqrt(math.Max(squares-sum*sum/n, 0) / (n - 1))
	}
	return s
}

// Student returns the factor by which a standard uncertainty from few degrees
// of freedom must grow for twice it to cover 95 %.
func Student(freedom float64) float64 {
	freedom = math.Max(freedom, 1.5)
	return 1 + 1.2/freedom + 2/(freedom*freedom)
}

// Line is y = Level + Slope (x - At), with standard uncertainties.
type Line struct {
	At, Level, Slope float64
	ULevel, USlope   float64
	// Sigma is the scatter of the N points that were used.
	Sigma float64
	N     int
}

// Y returns the line's value at x.
func (l Line) Y(x float64) float64 { return l.Level + l.Slope*(x-l.At) }

// FitLine fits a line by least squares, setting strays aside as Summarize does.
// Its uncertainties allow for neighbouring points that err together.
func FitLine(x, y []float64, least float64) Line {
	off := make([]float64, len(y))
	var l Line
	var sxx float64
	centre, limit := 0.0, math.Inf(1)
	used := func(i int) bool { return math.Abs(off[i]-centre) <= limit }
	for pass := range 4 {
		for i := range y {
			off[i] = y[i] - l.Y(x[i])
		}
		if pass > 0 && l.N > 4 {
			var sigma float64
			centre, sigma = Spread(off)
			limit = math.Max(least, sigma*(3.5+12/float64(l.N)))
		}
		var sx, sy, sxy float64
		l, sxx = Line{}, 0
		for i := range y {
			if used(i) {
				sx, sy, l.N = sx+x[i], sy+y[i], l.N+1
			}
		}
		l.At, l.Level = sx/float64(l.N), sy/float64(l.N)
		for i := range y {
			if used(i) {
				sxx, sxy = sxx+(x[i]-l.At)*(x[i]-l.At), sxy+(x[i]-l.At)*(y[i]-l.Level)
			}
		}
		if sxx == 0 {
			return l
		}
		l.Slope = sxy / sxx
	}
	var squares, lagged, before float64
	for i := range y {
		if used(i) {
			r := y[i] - l.Y(x[i])
			squares, lagged, before = squares+r*r, lagged+r*before, r
		}
	}
	if l.N < 3 || squares == 0 {
		return l
	}
	n := float64(l.N)
	l.Sigma = math.Sqrt(squares / (n - 2))
	alike := math.Max(lagged/squares, 0)
	independent := math.Max(n*(1-alike)/(1+alike), math.Min(n, 3))
	grow := math.Sqrt(n/independent) * Student(math.Max(independent-2, math.Min(n-2, 4)))
	l.ULevel, l.USlope = grow*l.Sigma/math.Sqrt(n), grow*l.Sigma/math.Sqrt(sxx)
	return l
}

// Bridge returns v with each gap of up to longest values filled by a straight line.
func Bridge(v []float64, longest int) []float64 {
	out := slices.Clone(v)
	last := -1
	for i, x := range v {
		if math.IsNaN(x) {
			continue
		}
		if last >= 0 && i-last-1 <= longest {
			for j := last + 1; j < i; j++ {
				out[j] = v[last] + (x-v[last])*float64(j-last)/float64(i-last)
			}
		}
		last = i
	}
	return out
}

// Window returns the mean of v from one fractional index to another, and the
// place that the mean stands for. Both are NaN if half the window is missing.
func Window(v []float64, from, to float64) (mean, at float64) {
	var weight float64
	for i := max(int(math.Ceil(from-0.5)), 0); i < len(v) && float64(i)-0.5 < to; i++ {
		if !math.IsNaN(v[i]) {
			w := min(to, float64(i)+0.5) - max(from, float64(i)-0.5)
			mean, at, weight = mean+w*v[i], at+w*float64(i), weight+w
		}
	}
	if !(weight > (to-from)/2) {
		return math.NaN(), math.NaN()
	}
	return mean / weight, at / weight
}
