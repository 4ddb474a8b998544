// Package harmonic fits Fourier series to evenly sampled signals of roughly
// known period. Positions are in samples and frequencies in cycles a sample.
//
// Every fit is least squares under a Hann window, so it needs no whole number
// of periods, and tones that it does not model hardly leak into it.
package harmonic

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Term is one harmonic: the real part of Coefficient × exp(2πi × Order × phase).
type Term struct {
	Order       int
	Coefficient complex128
	// U is the standard uncertainty of each of the coefficient's two parts.
	U float64
}

// Amplitude returns the term's peak value.
func (t Term) Amplitude() float64 { return cmplx.Abs(t.Coefficient) }

// Series is a periodic function of a phase in periods. Its orders rise.
type Series []Term

func turn(phase float64) complex128 {
	sin, cos := math.Sincos(2 * math.Pi * phase)
	return complex(cos, sin)
}

// At returns the value at a phase, and the slope for each period of phase.
func (s Series) At(phase float64) (value, slope float64) {
	z, power, order := turn(phase), complex(1, 0), 0
	for _, t := range s {
		for ; order < t.Order; order++ {
			power *= z
		}
		v := t.Coefficient * power
		value += real(v)
		slope -= float64(order) * imag(v)
	}
	return value, 2 * math.Pi * slope
}

// Sample returns n values of one period.
func (s Series) Sample(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i], _ = s.At(float64(i) / float64(n))
	}
	return values
}

// Power returns the mean square.
func (s Series) Power() (power float64) {
	for _, t := range s {
		power += t.Amplitude() * t.Amplitude() / 2
	}
	return power
}

// Noise returns the standard uncertainties of a value and of a slope.
func (s Series) Noise() (value, slope float64) {
	for _, t := range s {
		value = math.Hypot(value, t.U)
		slope = math.Hypot(slope, 2*math.Pi*float64(t.Order)*t.U)
	}
	return value, slope
}

// Analyse returns the harmonics of one period of samples, up to an order.
func Analyse(period []float64, highest int) Series {
	n := float64(len(period))
	s := make(Series, min(highest, (len(period)-1)/2))
	for i, v := range period {
		z, power := turn(-float64(i)/n), complex(2*v/n, 0)
		for k := range s {
			power *= z
			s[k].Order, s[k].Coefficient = k+1, s[k].Coefficient+power
		}
	}
	return s
}

var errSingular = errors.New("too much of the signal is missing to tell its harmonics apart")

// solution is the outcome of one linear fit.
type solution struct {
	series Series
	// extra holds the coefficients of the further columns.
	extra []float64
	// inflation is, for each term, how much gaps and neighbours raise its noise.
	inflation []float64
}

// solve fits harmonics of the given rising orders, and further columns, to y.
// The products of harmonics are sums of harmonics, so the normal equations cost
// a time linear, not quadratic, in the number of orders.
func solve(y, weight, phase []float64, orders []int, columns [][]float64) (solution, error) {
	top, terms := slices.Max(orders), 2*len(orders)
	size := terms + len(columns)
	moments := make([]complex128, 2*top+1)
	powers := make([]complex128, 2*top+1)
	// The last row of cross and the last column of plain are y's.
	all := append(slices.Clone(columns), y)
	cross := make([]complex128, len(all)*len(orders))
	plain := make([]float64, len(all)*len(all))
	for i, w := range weight {
		if w == 0 {
			continue
		}
		z, power := turn(phase[i]), complex(w, 0)
		for m := range moments {
			powers[m] = power
			moments[m] += power
			power *= z
		}
		for a, column := range all {
			v, row := column[i], cross[a*len(orders):]
			for k, order := range orders {
				row[k] += complex(v*real(powers[order]), v*imag(powers[order]))
			}
			for b := a; b < len(all); b++ {
				plain[a*len(all)+b] += w * v * all[b][i]
			}
		}
	}
	moment := func(m int) complex128 {
		if m < 0 {
			return cmplx.Conj(moments[-m])
		}
		return moments[m]
	}
	normal, right := mat.NewSymDense(size, nil), mat.NewVecDense(size, nil)
	for j, p := range orders {
		for k, q := range orders[:j+1] {
			sum, difference := moment(p+q)/2, moment(p-q)/2
			normal.SetSym(2*j, 2*k, real(difference+sum))
			normal.SetSym(2*j+1, 2*k+1, real(difference-sum))
			normal.SetSym(2*j+1, 2*k, imag(sum+difference))
			normal.SetSym(2*j, 2*k+1, imag(sum-difference))
		}
		for a := range columns {
			normal.SetSym(2*j, terms+a, real(cross[a*len(orders)+j]))
			normal.SetSym(2*j+1, terms+a, imag(cross[a*len(orders)+j]))
		}
		right.SetVec(2*j, real(cross[len(columns)*len(orders)+j]))
		right.SetVec(2*j+1, imag(cross[len(columns)*len(orders)+j]))
	}
	for a := range columns {
		for b := a; b < len(columns); b++ {
			normal.SetSym(terms+a, terms+b, plain[a*len(all)+b])
		}
		right.SetVec(terms+a, plain[a*len(all)+len(columns)])
	}

	var factor mat.Cholesky
	var inverse mat.SymDense
	if !factor.Factorize(normal) || factor.InverseTo(&inverse) != nil {
		return solution{}, errSingular
	}
	var x mat.VecDense
	x.MulVec(&inverse, right)
	s := solution{extra: x.RawVector().Data[terms:]}
	for j, order := range orders {
		s.series = append(s.series, Term{Order: order, Coefficient: complex(x.AtVec(2*j), -x.AtVec(2*j+1))})
		s.inflation = append(s.inflation, math.Sqrt((inverse.At(2*j, 2*j)+inverse.At(2*j+1, 2*j+1))*real(moments[0])/4))
	}
	return s, nil
}
