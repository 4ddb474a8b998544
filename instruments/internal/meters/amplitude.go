package meters

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/waveform"
	"github.com/eegbench/eegbench/instruments/scpi"
)

const (
	// acFrom is where the AC function reaches its best accuracy, in hertz. Below,
	// it is up to 1 % out, and under 3 Hz it does not work.
	acFrom = 10
	// samplingTo is how fast a signal may be for the shortest aperture, in hertz.
	samplingTo = 200
	// overhead bounds what a meter adds to the delay and the aperture of each
	// sample. These meters have no sample timer: the pace is even, but unknown.
	overhead = 15 * time.Millisecond
)

// errShape says that the samples are not those of the expected signal.
var errShape = errors.New("the input is not the expected signal; check the wiring and the generator")

// Amplitude implements instruments.Meter.
func (m *Meter) Amplitude(ctx context.Context, expected instruments.Signal) (amplitude volts, err error) {
	err = m.with(ctx, func() error {
		if err := waveform.Check(expected); err != nil {
			return err
		}
		r, measure, err := m.method(expected)
		if err != nil {
			return err
		}
		// The signal may be far from what is expected: that is why it is measured.
		for _, a := range r {
			if amplitude, err = measure(ctx, a); !errors.Is(err, errOverload) {
				break
			}
		}
		return err
	})
	return amplitude, err
}

// method chooses how to measure s, and the ranges to try.
func (m *Meter) method(s instruments.Signal) (ranges, func(context.Context, accuracy) (volts, error), error) {
	low, high := float64(s.Frequency), float64(s.Frequency)
	if s.SweepTo != 0 {
		low, high = min(low, float64(s.SweepTo)), max(high, float64(s.SweepTo))
	}
	// Every range reads up to 120 % of its name.
	const reach = 1.15
	dc := m.family.dcVolts.holding((math.Abs(float64(s.Offset)) + float64(s.Amplitude)/2) / reach)
	byRMS := func(rms, shapeError float64) (ranges, func(context.Context, accuracy) (volts, error), error) {
		return m.family.acVolts.holding(float64(s.Amplitude) * rms / reach), func(ctx context.Context, a accuracy) (volts, error) {
			return m.rms(ctx, a, low, rms, shapeError)
		}, nil
	}
	var t template
	switch {
	case s.Shape == instruments.DC:
		return nil, nil, errors.New("a DC level has no amplitude")
	case high > 20e3:
		return nil, nil, fmt.Errorf("%g Hz is beyond the 20 kHz up to which the meter's accuracy is known", high)
	case s.Shape == instruments.Sine && low >= acFrom:
		return byRMS(1/math.Sqrt(8), 0)
	case s.Shape == instruments.Square && high > samplingTo && low >= acFrom:
		// The harmonics beyond the meter's 300 kHz are lost.
		return byRMS(0.5, 5e-4+high/300e3)
	case s.SweepTo != 0 && (high > 2*samplingTo || (low+high)/2*s.SweepTime.Seconds() < 1):
		return nil, nil, fmt.Errorf("a sweep from below %d Hz must hold a whole cycle and stay below %d Hz to be measured", acFrom, 2*samplingTo)
	case s.Shape == instruments.Square:
		return dc, func(ctx context.Context, a accuracy) (volts, error) {
			return m.levels(ctx, a, plan(128, cycleTime(s), high), high, plateaus)
		}, nil
	case s.SweepTo != 0:
		return dc, func(ctx context.Context, a accuracy) (volts, error) {
			return m.levels(ctx, a, plan(500, 2*cycleTime(s), high), high, crests)
		}, nil
	case s.Shape == instruments.Sine:
		t = sineTemplate()
	default:
		if t = newTemplate(s.Samples); t.rms < 1e-3 {
			return nil, nil, errors.New("a flat waveform has no amplitude")
		}
		if low >= acFrom && low*t.harmonic < 5e3 {
			// The limit for crest factors up to 5.
			if peak := max(slices.Max(s.Samples), -slices.Min(s.Samples)); peak < 5*t.rms {
				return byRMS(t.rms/2, 4e-3)
			}
		}
		if low >= acFrom || low*t.harmonic > samplingTo {
			return nil, nil, errors.New("the waveform is too fast to be sampled, and does not suit the AC function")
		}
	}
	return dc, func(ctx context.Context, a accuracy) (volts, error) { return m.fitted(ctx, a, t, low) }, nil
}

// cycleTime is the longest that one cycle of s can take, in seconds.
func cycleTime(s instruments.Signal) float64 {
	if s.SweepTo == 0 || s.SweepTo == s.Frequency {
		return 1 / float64(s.Frequency)
	}
	low, rate := float64(min(s.Frequency, s.SweepTo)), math.Abs(float64(s.SweepTo-s.Frequency))/s.SweepTime.Seconds()
	// Twice over, since the sweep may start again in the middle of a cycle.
	return 2 * (math.Sqrt(low*low+2*rate) - low) / rate
}

// rms measures with the AC function a signal whose rms is that part of its
// amplitude. shapeError is the relative limit of error that its shape adds.
func (m *Meter) rms(ctx context.Context, a accuracy, lowest, part, shapeError float64) (volts, error) {
	filter, takes := " 3", 8*time.Second
	if lowest >= 100 {
		filter, takes = " 20", 2*time.Second
	}
	if err := m.configure(ctx, "VOLT:AC", a.fullScale, m.family.filter+filter); err != nil {
		return volts{}, err
	}
	readings, err := m.read(ctx, "READ?", 1, takes)
	if err != nil {
		return volts{}, err
	}
	rms := readings[0]
	limit := a.limit(rms) + shapeError*rms
	// The specification is wider under 5 % of the range, and ends at 1 %.
	if rms < 0.01*a.fullScale {
		limit += 0.01 * a.fullScale
	} else if rms < 0.05*a.fullScale {
		limit += 0.001 * a.fullScale
	}
	return measured(rms/part, standard(limit)/part), nil
}

// burst is a run of evenly spaced DC samples.
type burst struct {
	count int
	// cycles is the aperture in cycles of the mains.
	cycles float64
	delay  float64 // seconds
}

// plan spreads samples over somewhat more than a cycle. A slow signal is
// integrated over a whole cycle of the mains, which rejects hum.
func plan(count int, cycle, highest float64) burst {
	b := burst{count: count, cycles: 0.02}
	if highest <= 1 {
		b.cycles = 1
	}
	interval := max(1.3*cycle/float64(count), 0.0043)
	b.delay = math.Round(max(interval-b.cycles/60, 0)*1e5) / 1e5
	return b
}

// aperture is right within 10 % for mains of 50 and of 60 Hz.
func (b burst) aperture() float64 { return b.cycles / 55 }

// interval bounds the time from one sample to the next, in seconds.
func (b burst) interval() (least, most float64) {
	return 0.99 * (b.delay + b.cycles/60), 1.01*(b.delay+b.cycles/50) + overhead.Seconds()
}

// noise bounds the noise of one sample.
func (b burst) noise(a accuracy) float64 {
	if b.cycles < 1 {
		return 1.2e-4*a.fullScale + 40e-6
	}
	return 1e-5*a.fullScale + 2e-6
}

// loss is the part of a sine's amplitude that the aperture averages away.
func (b burst) loss(frequency float64) float64 {
	x := math.Pi * frequency * b.aperture()
	return 1 - math.Sin(x)/x
}

func (m *Meter) sample(ctx context.Context, a accuracy, b burst) ([]float64, error) {
	f := m.family
	err := m.configure(ctx, "VOLT:DC", a.fullScale, slices.Concat(f.dc, f.burst, []string{
		"VOLT:DC:NPLC " + scpi.FormatNumber(b.cycles), "TRIG:DEL " + scpi.FormatNumber(b.delay), fmt.Sprint("SAMP:COUN ", b.count),
	})...)
	if err == nil && f.start != "" {
		m.bursting = true
		err = m.conn.Write(ctx, f.start)
	}
	if err != nil {
		return nil, err
	}
	_, most := b.interval()
	return m.read(ctx, f.fetch, b.count, time.Duration(most*float64(b.count)*float64(time.Second)))
}

// difference is the meter's own standard uncertainty in the difference of two
// levels, taking the range's error at each as if they could be opposite.
func difference(a accuracy, swing float64) float64 { return standard(2 * a.limit(swing/2)) }

// fitted measures by fitting a template to a burst.
func (m *Meter) fitted(ctx context.Context, a accuracy, t template, frequency float64) (volts, error) {
	b := plan(t.samples, 1/frequency, frequency*t.harmonic)
	samples, err := m.sample(ctx, a, b)
	if err != nil {
		return volts{}, err
	}
	least, most := b.interval()
	fit := t.fit(samples, least*frequency, most*frequency)
	if fit.residual > 0.1*fit.gain*t.rms+2*b.noise(a) {
		return volts{}, errShape
	}
	loss := b.loss(frequency * t.harmonic)
	amplitude := 2 * fit.gain / (1 - loss)
	// What does not fit may be no noise but a difference in shape, which biases
	// the gain in the second order; and pure noise always fits a little.
	misfit := fit.residual * fit.residual / (t.rms*math.Hypot(fit.gain*t.rms, fit.residual) + 1e-300)
	u := math.Hypot(math.Hypot(difference(a, amplitude), 0.2*loss*amplitude), 2*math.Hypot(fit.gainError, misfit))
	return measured(amplitude, u), nil
}

// levels measures from the distribution of the samples, whatever their timing.
// Samples that fall in step with a fast signal would mislead, so bursts at
// different paces are then pooled.
func (m *Meter) levels(ctx context.Context, a accuracy, b burst, highest float64, estimate estimator) (volts, error) {
	least, most := 1, 1
	if _, interval := b.interval(); highest*interval > 0.2 {
		least, most = 2, 5
	}
	var pool []float64
	for n := 1; n <= most; n++ {
		samples, err := m.sample(ctx, a, b)
		if err != nil {
			return volts{}, err
		}
		pool = append(pool, samples...)
		slices.Sort(pool)
		if swing, u, ok := estimate(pool, b.noise(a), b.loss(highest)); ok && n >= least {
			return measured(swing, math.Hypot(u, difference(a, swing))), nil
		}
		b.delay += 0.00037 * float64(n)
	}
	return volts{}, errShape
}
