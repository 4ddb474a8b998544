package harmonic

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
)

const (
	// leastPeriods is the shortest record, in periods.
	leastPeriods = 1.7
	// latitude is how far, as a ratio, a period may be from the nominal one.
	latitude = 1.3
	// usable is the highest frequency that is fitted, just under half the rate.
	usable = 0.49
	// humSpread is how far, relatively, hum may be from its nominal frequency.
	humSpread = 0.025
)

// Record is a signal whose fundamental has been found.
type Record struct {
	// Frequency is the fundamental, and U its standard uncertainty.
	Frequency, U float64

	y, weight, phase []float64
	// time runs from -1 to 1.
	time []float64
	// nuisance holds the columns of the baseline and of the hum.
	nuisance [][]float64
	hum      []float64

	transform *fourier.FFT
}

// Fit is a series fitted to a record.
type Fit struct {
	Series Series
	// Rest is the spectrum of what neither the series, the baseline nor a steady
	// hum explains.
	Rest Spectrum
}

// Lock finds the fundamental of samples that hold harmonics of the given rising
// orders. NaN marks a missing sample. The nominal fundamental is 0 if unknown,
// and hum lists the frequencies that the mains may have.
func Lock(samples []float32, nominal float64, orders []int, hum []float64) (*Record, error) {
	r, err := newRecord(samples)
	if err != nil {
		return nil, err
	}
	r.hum = hum
	n := float64(len(samples))
	from, to := leastPeriods/n, usable/float64(orders[0])
	if nominal > 0 {
		if nominal*n < leastPeriods {
			return nil, fmt.Errorf("the record holds %.1f periods, and two are needed", nominal*n)
		}
		from, to = nominal/latitude, min(to, nominal*latitude)
	}
	r.setFrequency(r.spectrum(r.y).comb(from, to, orders, r.NearHum))
	if top := slices.Max(orders); top > r.Highest() || nominal*float64(top) > usable {
		return nil, fmt.Errorf("it is sampled too coarsely for harmonic %d of the signal", top)
	}
	r.nuisance = [][]float64{r.column(func(int) float64 { return 1 }), r.time}
	if r.Frequency*n >= 6 { // fewer periods could be taken for a bent baseline
		r.nuisance = append(r.nuisance,
			r.column(func(i int) float64 { return r.time[i] * r.time[i] }),
			r.column(func(i int) float64 { return r.time[i] * r.time[i] * r.time[i] }))
	}
	fit, err := r.refine(orders)
	if err == nil && r.modelHum(orders, fit.Rest) {
		fit, err = r.refine(orders)
	}
	if err != nil {
		return nil, err
	}
	// Under a Hann window a term gives its frequency to 0.58 U/A of a bin.
	var information float64
	for _, t := range fit.Series {
		information += math.Pow(float64(t.Order)*t.Amplitude()/max(t.U, 1e-9*t.Amplitude(), 1e-30), 2)
	}
	r.U = min(0.58/(n*math.Sqrt(information)), r.Frequency)
	return r, nil
}

func newRecord(samples []float32) (*Record, error) {
	n := len(samples)
	r := &Record{y: make([]float64, n), weight: make([]float64, n), phase: make([]float64, n), time: make([]float64, n)}
	var present int
	var sw, st, stt, sy, sty float64
	for i, v := range samples {
		t := float64(2*i+1)/float64(n) - 1
		r.time[i] = t
		if y := float64(v); !math.IsNaN(y) && !math.IsInf(y, 0) {
			w := (1 + math.Cos(math.Pi*t)) / 2
			r.y[i], r.weight[i] = y, w
			present++
			sw, st, stt, sy, sty = sw+w, st+w*t, stt+w*t*t, sy+w*y, sty+w*t*y
		}
	}
	if present < 32 {
		return nil, errors.New("the record is too short")
	}
	if missing := 1 - float64(present)/float64(n); missing > 0.4 {
		return nil, fmt.Errorf("%.0f %% of the trace is missing", 100*missing)
	}
	slope := (sw*sty - st*sy) / (sw*stt - st*st)
	for i, t := range r.time {
		r.y[i] -= (sy-slope*st)/sw + slope*t
	}
	return r, nil
}

func (r *Record) column(value func(i int) float64) []float64 {
	c := make([]float64, len(r.y))
	for i := range c {
		c[i] = value(i)
	}
	return c
}

func (r *Record) setFrequency(f float64) {
	r.Frequency = f
	for i, t := range r.time {
		r.phase[i] = f * t * float64(len(r.y)) / 2
	}
}

// Highest returns the highest order that the sampling can show.
func (r *Record) Highest() int { return int(usable / r.Frequency) }

// Resolution returns the frequency of one cycle in the whole record.
func (r *Record) Resolution() float64 { return 1 / float64(len(r.y)) }

// NearHum reports whether a frequency may be that of the mains or of its second
// or third harmonic, as sampled.
func (r *Record) NearHum(frequency float64) bool {
	for _, mains := range r.hum {
		for m := 1.0; m <= 3; m++ {
			if alias := math.Abs(m*mains - math.Round(m*mains)); math.Abs(frequency-alias) < humSpread*m*mains+3*r.Resolution() {
				return true
			}
		}
	}
	return false
}

// refine improves the fundamental by Gauss-Newton steps.
func (r *Record) refine(orders []int) (Fit, error) {
	s, err := solve(r.y, r.weight, r.phase, orders, r.nuisance)
	top := float64(slices.Max(orders))
	for range 6 {
		scale := math.Sqrt(s.series.Power()) * top
		if err != nil || scale < 1e-12 {
			break
		}
		stretch := r.column(func(i int) float64 {
			_, slope := s.series.At(r.phase[i])
			return slope * r.time[i] / scale
		})
		if s, err = solve(r.y, r.weight, r.phase, orders, append(slices.Clone(r.nuisance), stretch)); err != nil {
			break
		}
		// The step is in cycles of the highest harmonic, at the record's ends.
		step := min(max(s.extra[len(r.nuisance)]/scale*top, -0.2), 0.2)
		r.setFrequency(r.Frequency + 2*step/top*r.Resolution())
		if math.Abs(step) < 2e-3 {
			break
		}
	}
	if err != nil {
		return Fit{}, err
	}
	return r.Fit(orders)
}

// modelHum adds columns for hum that lies so near a harmonic that the window
// would let it through, yet far enough to be told from it.
func (r *Record) modelHum(orders []int, rest Spectrum) (added bool) {
	for _, mains := range r.hum {
		tone, power := rest.Survey(mains*(1-humSpread), mains*(1+humSpread), nil)
		bins := math.Inf(1)
		for _, order := range orders {
			bins = min(bins, math.Abs(tone.Frequency-float64(order)*r.Frequency)/r.Resolution())
		}
		if power == 0 || bins < 2 || bins > 30 {
			continue
		}
		// The two sloped columns take up the error of the tone's frequency.
		at := func(i int) complex128 { return turn(tone.Frequency * float64(i)) }
		r.nuisance = append(r.nuisance,
			r.column(func(i int) float64 { return real(at(i)) }),
			r.column(func(i int) float64 { return imag(at(i)) }),
			r.column(func(i int) float64 { return real(at(i)) * r.time[i] }),
			r.column(func(i int) float64 { return imag(at(i)) * r.time[i] }))
		added = true
	}
	return added
}

// residuals returns what a solution leaves of each sample, and its slope there.
func (r *Record) residuals(s solution) (rest, slopes []float64) {
	rest, slopes = slices.Clone(r.y), make([]float64, len(r.y))
	for i := range rest {
		var value float64
		value, slopes[i] = s.series.At(r.phase[i])
		rest[i] -= value
		for a, column := range r.nuisance {
			rest[i] -= s.extra[a] * column[i]
		}
	}
	return rest, slopes
}

// Fit fits harmonics of the given rising orders. Each one's uncertainty comes
// from the noise around its own frequency, so the noise need not be white.
func (r *Record) Fit(orders []int) (Fit, error) {
	s, err := solve(r.y, r.weight, r.phase, orders, r.nuisance)
	if err != nil {
		return Fit{}, err
	}
	rest, _ := r.residuals(s)
	fit := Fit{Series: s.series, Rest: r.spectrum(rest)}
	// Each fitted harmonic swallows the noise of some two bins around it.
	left := max(0.15, 1-2*float64(len(orders))/float64(slices.Max(orders))*r.Resolution()/r.Frequency)
	for j := range fit.Series {
		f := float64(orders[j]) * r.Frequency
		fit.Series[j].U = s.inflation[j] * math.Sqrt(fit.Rest.floor(f, f)/(2*left))
	}
	return fit, nil
}

// Follow lets the phase wander as a sheet feeder's speed does, so that periods
// are averaged in step. What repeats in every period stays in the series. The
// wander adds to the fundamental's uncertainty.
func (r *Record) Follow(orders []int) error {
	n := float64(len(r.y))
	knots := int(4*r.Frequency*n) + 2
	place := func(i int) (knot int, share float64) {
		at := float64(i) / n * float64(knots-1)
		return int(at), at - math.Floor(at)
	}
	total := make([]float64, knots)
	for range 4 {
		s, err := solve(r.y, r.weight, r.phase, orders, r.nuisance)
		if err != nil {
			return err
		}
		rest, slopes := r.residuals(s)
		pull, stiffness := make([]float64, knots), make([]float64, knots)
		for i, slope := range slopes {
			if k, share := place(i); r.weight[i] > 0 {
				pull[k], pull[k+1] = pull[k]+(1-share)*slope*rest[i], pull[k+1]+share*slope*rest[i]
				stiffness[k], stiffness[k+1] = stiffness[k]+(1-share)*slope*slope, stiffness[k+1]+share*slope*slope
			}
		}
		damping := 0.02*slices.Max(stiffness) + 1e-30
		for k := range pull {
			pull[k] = min(max(pull[k]/(stiffness[k]+damping), -0.005), 0.005)
			total[k] += pull[k]
		}
		for i := range r.phase {
			k, share := place(i)
			r.phase[i] += (1-share)*pull[k] + share*pull[k+1]
		}
	}
	var squares float64
	for _, shift := range total {
		squares += shift * shift
	}
	r.U = math.Hypot(r.U, 2*math.Sqrt(2*squares/float64(knots))*r.Resolution())
	return nil
}
