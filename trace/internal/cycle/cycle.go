// Package cycle finds the period of a wave and follows its phase. Places and
// lengths are in samples, and NaN marks a missing one.
package cycle

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/eegbench/eegbench/trace/internal/robust"
)

// Least is the smallest number of cycles in which a period is sought.
const Least = 1.3

// Spectrum is the amplitude of a wave at each frequency.
type Spectrum struct {
	// Sigma is the wave's rms distance from a straight line.
	Sigma float64
	// height is peak to peak, and bin k has the period size/k.
	height       []float64
	size, length int
}

// Tone is a peak of a spectrum.
type Tone struct {
	// Height is peak to peak.
	Period, Height float64
	// Clear is set if it stands out of the noise.
	Clear bool
}

// Analyse returns the spectrum of v.
func Analyse(v []float64) Spectrum {
	var n, sx, sy, sxx, sxy float64
	for i, y := range v {
		if x := float64(i); !math.IsNaN(y) {
			n, sx, sy, sxx, sxy = n+1, sx+x, sy+y, sxx+x*x, sxy+x*y
		}
	}
	slope := (n*sxy - sx*sy) / (n*sxx - sx*sx)
	s := Spectrum{size: 1 << bits.Len(uint(len(v)*3/2)), length: len(v)}
	padded := make([]complex128, s.size)
	for i, y := range v {
		if !math.IsNaN(y) {
			y -= sy/n + slope*(float64(i)-sx/n)
			padded[i], s.Sigma = complex(y, 0), s.Sigma+y*y
		}
	}
	s.Sigma = math.Sqrt(s.Sigma / n)
	s.height = make([]float64, s.size/2+1)
	for k, c := range fourier.CoefficientsRadix2(padded)[:len(s.height)] {
		s.height[k] = 4 * math.Sqrt(real(c)*real(c)+imag(c)*imag(c)) / n
	}
	return s
}

// Strongest returns the highest peak whose period is at most longest.
func (s Spectrum) Strongest(longest float64) Tone {
	h, best := s.height, 0
	longest = math.Min(longest, float64(s.length)/Least)
	for k := max(int(float64(s.size)/longest), 1); k+1 < len(h); k++ {
		if h[k] > h[k-1] && h[k] >= h[k+1] && (best == 0 || h[k] > h[best]) {
			best = k
		}
	}
	if best == 0 {
		return Tone{}
	}
	shift := (h[best+1] - h[best-1]) / (2 * (2*h[best] - h[best-1] - h[best+1]))
	t := Tone{Period: float64(s.size) / (float64(best) + shift), Height: h[best] + shift*(h[best+1]-h[best-1])/4}
	reach := 20 * s.size / s.length
	noise := robust.Rank(h[max(best-reach, 1):min(best+reach, len(h))], 0.5)
	t.Clear = t.Height > 2*s.Sigma || t.Height > 5*noise && float64(s.length) > 3*t.Period
	return t
}

// Lock is the phase of a wave's fundamental along a trace.
type Lock struct {
	// Period is the mean period, and U its standard uncertainty.
	Period, U float64
	// At the middle of each steady window: the cycles counted so far, which are
	// whole at a crest, and the height from peak to peak.
	at, cycles, height []float64
}

// Follow locks on to a wave of about the given period, window by window, so
// that a slip at a page break or a feeder's wobble does not blur it.
func Follow(v []float64, period float64) (Lock, bool) {
	v = robust.Bridge(v, max(int(period/3), 2))
	from := slices.IndexFunc(v, func(y float64) bool { return !math.IsNaN(y) })
	to := len(v)
	for to > 0 && math.IsNaN(v[to-1]) {
		to--
	}
	passes := 2
	if float64(to-from) < 6*period {
		passes = 8
	}
	l := Lock{Period: period}
	for range passes {
		if from < 0 || !(l.Period > 2) || float64(to-from) < 1.15*l.Period {
			return Lock{}, false
		}
		if l = demodulate(v, from, to, l.Period); len(l.at) < 2 {
			return Lock{}, false
		}
	}
	return l, math.Abs(l.Period/period-1) < 0.35 && slices.IsSorted(l.cycles)
}

func demodulate(v []float64, from, to int, period float64) Lock {
	length := float64(to - from)
	width := period * math.Max(math.Min(math.Ceil(16/period), math.Floor(length/period/3)), 1)
	count := max(int(math.Round(length/width)), 4)
	stride := (length - width) / float64(count-1)
	starts, means := make([]float64, count), make([]float64, count)
	for j := range starts {
		starts[j] = float64(from) - 0.5 + float64(j)*stride
		means[j], _ = robust.Window(v, starts[j], starts[j]+width)
	}
	var l Lock
	turn := cmplx.Rect(1, -2*math.Pi/period)
	var phases []float64
next:
	for j, start := range starts {
		// The means of whole periods give the drift, which would pass for phase.
		a, b := max(j-2, 0), min(j+2, count-1)
		drift := (means[b] - means[a]) / (starts[b] - starts[a])
		if math.IsNaN(drift) {
			drift = 0
		}
		first, middle := int(start+0.5), start+width/2
		phasor := cmplx.Rect(1, -2*math.Pi*float64(first)/period)
		var sum, image complex128
		for i := first; i < to && float64(i)-0.5 < start+width; i++ {
			if math.IsNaN(v[i]) {
				continue next
			}
			w := min(start+width, float64(i)+0.5) - max(start, float64(i)-0.5)
			sum += phasor * complex(w*(v[i]-means[j]-drift*(float64(i)-middle)), 0)
			image += phasor * phasor * complex(w/width, 0)
			phasor *= turn
		}
		// With few samples a period, the negative frequency does not cancel by itself.
		sum = (sum - image*cmplx.Conj(sum)) / complex(1-real(image*cmplx.Conj(image)), 0)
		l.at, l.height = append(l.at, middle), append(l.height, 4*cmplx.Abs(sum)/width)
		phases = append(phases, cmplx.Phase(sum)/(2*math.Pi))
	}
	steady, n := robust.Rank(l.height, 0.85)/2, 0
	for j, phase := range phases {
		if l.height[j] > steady {
			if n > 0 {
				phase -= math.Round(phase - robust.Rank(phases[max(n-3, 0):n], 0.5))
			}
			l.at[n], l.height[n], phases[n] = l.at[j], l.height[j], phase
			n++
		}
	}
	if l.at, l.height, phases = l.at[:n], l.height[:n], phases[:n]; n < 2 {
		return Lock{}
	}
	line := robust.FitLine(l.at, phases, 0.03)
	l.Period = 1 / (1/period + line.Slope)
	l.U = l.Period * math.Hypot(line.USlope*l.Period, 0.15/(l.at[n-1]-l.at[0])/math.Sqrt(float64(n)/2))
	for j := range phases {
		phases[j] -= line.Y(l.at[j])
	}
	// A slip, as at a page break, bends the fitted line more than its scatter shows.
	var moves []float64
	for j := 2; j < n; j++ {
		moves = append(moves, robust.Rank(phases[j:min(j+3, n)], 0.5)-robust.Rank(phases[max(j-4, 0):j-1], 0.5))
	}
	usual, sigma := robust.Spread(moves)
	if slip := math.Max(robust.Rank(moves, 1)-usual, usual-robust.Rank(moves, 0)); slip > 0.01+4*sigma {
		l.U = math.Hypot(l.U, slip*l.Period*l.Period/(l.at[n-1]-l.at[0]))
	}
	for j, at := range l.at {
		l.cycles = append(l.cycles, at/period+line.Y(at)+robust.Rank(phases[max(j-1, 0):min(j+2, n)], 0.5))
	}
	return l
}

// along interpolates between points, and goes on beyond them at the given slope.
func along(xs, ys []float64, x, slope float64) float64 {
	i, _ := slices.BinarySearch(xs, x)
	if i > 0 && i < len(xs) {
		slope = (ys[i] - ys[i-1]) / (xs[i] - xs[i-1])
	}
	i = max(i-1, 0)
	return ys[i] + slope*(x-xs[i])
}

// Cycles returns the phase at a place, in cycles. It is whole at each crest.
func (l Lock) Cycles(at float64) float64 { return along(l.at, l.cycles, at, 1/l.Period) }

// Place is the inverse of Cycles.
func (l Lock) Place(cycles float64) float64 { return along(l.cycles, l.at, cycles, l.Period) }

// Height returns the fundamental's height around a place, from peak to peak.
func (l Lock) Height(at float64) float64 { return along(l.at, l.height, at, 0) }

// Heights returns the fundamental's height in each steady window.
func (l Lock) Heights() []float64 { return l.height }

// Steady returns the stretch in which the wave was followed.
func (l Lock) Steady() (from, to float64) {
	reach := math.Max(l.Period, 16) / 2
	return l.at[0] - reach, l.at[len(l.at)-1] + reach
}
