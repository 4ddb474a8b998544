package harmonic

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
)

// standsOut is the multiple of the noise floor from which a bin holds a tone.
// Noise reaches it in one bin of three million.
const standsOut = 15

// Spectrum is a windowed periodogram, padded to half a bin or finer.
type Spectrum struct {
	// squares holds the squared peak amplitude of a tone at each point.
	squares []float64
	// size is the length of the transform, and width the points that one tone fills.
	size, width float64
}

// spectrum returns the spectrum of a column under the record's window.
func (r *Record) spectrum(y []float64) Spectrum {
	padded := make([]float64, 2<<bits.Len(uint(len(y)-1)))
	if r.transform == nil {
		r.transform = fourier.NewFFT(len(padded))
	}
	var sum, sumSquares float64
	for i, w := range r.weight {
		padded[i] = w * y[i]
		sum, sumSquares = sum+w, sumSquares+w*w
	}
	size := float64(len(padded))
	coefficients := r.transform.Coefficients(nil, padded)
	s := Spectrum{squares: padded[:len(coefficients)], size: size, width: size * sumSquares / (sum * sum)}
	for i, c := range coefficients {
		s.squares[i] = 4 * (real(c)*real(c) + imag(c)*imag(c)) / (sum * sum)
	}
	return s
}

func (s Spectrum) index(frequency float64) int {
	return int(min(max(frequency*s.size+0.5, 0), float64(len(s.squares)-1)))
}

// floor returns the mean squared amplitude of the noise between two
// frequencies, or a little beyond where they are close. Tones do not count.
func (s Spectrum) floor(from, to float64) float64 {
	margin := max(0, 12*s.width/s.size-(to-from)/2)
	squares := slices.Clone(s.squares[s.index(from-margin) : s.index(to+margin)+1])
	slices.Sort(squares)
	return squares[len(squares)/2] / math.Ln2
}

// Tone is a peak of a spectrum.
type Tone struct{ Frequency, Amplitude float64 }

// Survey returns the strongest tone between two frequencies, and the power of
// all that stands out of the noise there. It passes over what skip picks.
func (s Spectrum) Survey(from, to float64, skip func(frequency float64) bool) (strongest Tone, power float64) {
	floor, best := s.floor(from, to), -1
	for i := s.index(from); i < s.index(to); i++ {
		if skip != nil && skip(float64(i)/s.size) {
			continue
		}
		if s.squares[i] > standsOut*floor {
			power += (s.squares[i] - floor) / (2 * s.width)
		}
		if best < 0 || s.squares[i] > s.squares[best] {
			best = i
		}
	}
	if best < 1 {
		return Tone{}, power
	}
	level := func(i int) float64 { return math.Log(s.squares[i] + math.SmallestNonzeroFloat64) }
	shift, top := vertex(level(best-1), level(best), level(best+1))
	return Tone{(float64(best) + shift) / s.size, math.Exp(top / 2)}, power
}

// vertex returns the offset and the value of the extreme of a parabola through
// three evenly spaced values, or the middle one if it is not their extreme.
func vertex(before, at, after float64) (shift, value float64) {
	shift = (before - after) / (2 * (before - 2*at + after))
	if !(math.Abs(shift) <= 0.5) {
		return 0, at
	}
	return shift, at - (before-after)*shift/4
}

// comb returns the fundamental in a range whose harmonics are all strongest. It
// sums logarithms, so that one great tone cannot outvote the rest, and lets what
// may be hum count for no more than the strongest other tone.
func (s Spectrum) comb(from, to float64, orders []int, nearHum func(frequency float64) bool) float64 {
	floor := s.floor(0, 0.5) + 1e-7*slices.Max(s.squares) + 1e-30
	levels := make([]float64, len(s.squares))
	var suspect []int
	var highest, highestOther float64
	for i, square := range s.squares {
		levels[i] = math.Log1p(square / floor)
		if highest = max(highest, levels[i]); nearHum(float64(i) / s.size) {
			suspect = append(suspect, i)
		} else {
			highestOther = max(highestOther, levels[i])
		}
	}
	for _, i := range suspect {
		levels[i] *= (highestOther + 1) / (highest + 1)
	}
	best, bestScore := (from+to)/2, 0.0
	step := 1 / (s.size * float64(slices.Max(orders)))
	for f := from; f <= to; {
		score, top := 0.0, 1
		for _, order := range orders {
			if at := f * float64(order); at < 0.5 {
				score, top = score+levels[s.index(at)], order
			}
		}
		if score > bestScore {
			best, bestScore = f, score
		}
		f += step * float64(slices.Max(orders)) / float64(top)
	}
	return best
}
