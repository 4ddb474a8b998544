package harmonic

import (
	"math"
	"math/cmplx"
	"slices"
)

// Extreme is a turning point of a periodic function.
type Extreme struct {
	// Phase is in periods.
	Phase, Value float64
	Peak         bool
}

// Extremes returns the turning points in one period of samples that part from
// their neighbours by more than swing. The highest is first, and the phases rise
// from it.
func Extremes(period []float64, swing float64) []Extreme {
	n := len(period)
	if n == 0 {
		return nil
	}
	at := func(i int) float64 { return period[(i+n)%n] }
	start := slices.Index(period, slices.Max(period))
	for range n {
		if start < 0 || at(start-1) != at(start) {
			break
		}
		start = (start + n - 1) % n // to the start of a flat top
	}
	if start < 0 {
		return nil
	}
	var found []Extreme
	sign, first, last := 1.0, start, start
	for i := start + 1; i <= start+n; i++ {
		switch rise := sign * (at(i) - at(first)); {
		case rise > 0:
			first, last = i, i
		case rise == 0:
			last = i
		case -rise > swing:
			shift, value := vertex(at(first-1), at(first), at(first+1))
			if last > first+1 {
				shift, value = float64(last-first)/2, at(first)
			}
			found = append(found, Extreme{(float64(first) + shift) / float64(n), value, sign > 0})
			sign, first, last = -sign, i, i
		}
	}
	return found
}

// Shoulders counts the places in one period of samples where the slope, for
// each period of phase, comes within limit of zero without changing sign. Each
// may hide a pair of turning points.
func Shoulders(period []float64, limit float64) (count int) {
	n := len(period)
	slope := func(i int) float64 { return (period[(i+1)%n] - period[i%n]) * float64(n) }
	for i := range n {
		a, b, c := slope(i), slope(i+1), slope(i+2)
		if a*b > 0 && b*c > 0 && math.Abs(b) < min(math.Abs(a), math.Abs(c), limit) {
			count++
		}
	}
	return count
}

// Correlate returns the correlation of s with a shape as a function of the
// phase by which s lags. The shape has every order from 1 up.
func (s Series) Correlate(shape Series) Series {
	norm := 2 * math.Sqrt(s.Power()*shape.Power())
	var product Series
	for _, t := range s {
		if t.Order <= len(shape) && norm > 0 {
			product = append(product, Term{Order: t.Order, Coefficient: t.Coefficient * cmplx.Conj(shape[t.Order-1].Coefficient) / complex(norm, 0)})
		}
	}
	return product
}
