package meters

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/eegbench/eegbench/instruments/internal/waveform"
)

// template is one period of the expected signal, from -1 to +1.
type template struct {
	at  func(phase float64) float64
	rms float64
	// harmonic is the rms harmonic number: how fast the shape is for its period.
	harmonic float64
	// samples is how many are needed to fit it.
	samples int
}

func sineTemplate() template {
	at := func(phase float64) float64 { return math.Sin(2 * math.Pi * phase) }
	return template{at: at, rms: math.Sqrt2 / 2, harmonic: 1, samples: 128}
}

func newTemplate(samples []float64) template {
	t := template{at: func(phase float64) float64 { return waveform.At(samples, phase) }, rms: waveform.RMS(samples), samples: 500}
	var steps float64
	for i, x := range samples {
		d := samples[(i+1)%len(samples)] - x
		steps += d * d
	}
	t.harmonic = max(math.Sqrt(steps*float64(len(samples)))/(2*math.Pi*t.rms), 1)
	return t
}

// fit is samples[k] = level + gain × template(phase + rate × (k - middle)).
type fit struct {
	// phase is in cycles, and rate in cycles a sample.
	phase, rate     float64
	gain, gainError float64
	// residual is the rms of what is left.
	residual float64
}

// fit finds the least squares over every phase and the rates within bounds. The
// meter's pace is not known, so the signal itself has to tell it.
func (t template) fit(samples []float64, slowest, fastest float64) fit {
	// If nothing fits better than a flat line, that is the answer.
	_, deviation := meanAndDeviation(samples)
	best := fit{residual: 1.1 * deviation, gainError: deviation}
	phaseStep := 1 / (16 * min(t.harmonic, 128))
	for _, f := range t.candidates(samples, slowest, fastest, phaseStep) {
		if f = t.refine(samples, f, phaseStep); f.residual < best.residual && f.rate > 0.9*slowest && f.rate < 1.1*fastest {
			best = f
		}
	}
	return best
}

// candidates tries a grid of rates. For each, it folds the samples onto one
// period and correlates them with the template at every phase at once.
func (t template) candidates(samples []float64, slowest, fastest, phaseStep float64) []fit {
	bins := 64
	for float64(bins) < 1/phaseStep {
		bins *= 2
	}
	fft := fourier.NewFFT(bins)
	folded := make([]float64, bins)
	for i := range folded {
		folded[i] = t.at(float64(i) / float64(bins))
	}
	shape := fft.Coefficients(nil, folded)
	spectrum := make([]complex128, len(shape))
	mean, _ := meanAndDeviation(samples)
	middle := float64(len(samples)-1) / 2

	var grid []fit
	for rate := slowest; rate < fastest+phaseStep/middle; rate += phaseStep / middle {
		clear(folded)
		for k, x := range samples {
			folded[int(math.Round(rate*(float64(k)-middle)*float64(bins)))&(bins-1)] += x - mean
		}
		fft.Coefficients(spectrum, folded)
		for i := range spectrum {
			spectrum[i] = shape[i] * cmplx.Conj(spectrum[i])
		}
		fft.Sequence(folded, spectrum)
		shift := slices.Index(folded, slices.Max(folded))
		grid = append(grid, t.solve(samples, float64(shift)/float64(bins), rate))
	}
	slices.SortFunc(grid, func(a, b fit) int { return cmp.Compare(a.residual, b.residual) })
	return grid[:min(len(grid), 4)]
}

// refine walks phase and rate downhill, in ever smaller steps.
func (t template) refine(samples []float64, f fit, step float64) fit {
	middle := float64(len(samples)-1) / 2
	for least, walks := step/4096, 0; step > least && walks < 200; walks++ {
		from := f
		for _, d := range [][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			if next := t.solve(samples, f.phase+d[0]*step, f.rate+d[1]*step/middle); next.residual < f.residual {
				f = next
			}
		}
		if f == from {
			step /= 2
		}
	}
	return f
}

// solve finds the gain and the level for one phase and rate.
func (t template) solve(samples []float64, phase, rate float64) fit {
	n := float64(len(samples))
	var sx, sy, sxx, sxy, syy float64
	for k, y := range samples {
		x := t.at(phase + rate*(float64(k)-(n-1)/2))
		y -= samples[0]
		sx, sy, sxx, sxy, syy = sx+x, sy+y, sxx+x*x, sxy+x*y, syy+y*y
	}
	sxx, sxy, syy = max(sxx-sx*sx/n, 1e-12), sxy-sx*sy/n, syy-sy*sy/n
	// A negative gain would be another waveform: the template upside down.
	gain := max(sxy/sxx, 0)
	residual := math.Sqrt(max(syy-gain*sxy, 0) / (n - 4))
	return fit{phase: phase, rate: rate, gain: gain, gainError: residual / math.Sqrt(sxx), residual: residual}
}
