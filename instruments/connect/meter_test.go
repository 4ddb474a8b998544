package connect_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/instruments/internal/rig"
	"github.com/eegbench/eegbench/instruments/link"
	"github.com/eegbench/eegbench/internal/needs"
)

// input is a probe on a signal that a test sets, with mains hum.
type input struct {
	signal atomic.Pointer[emulate.Output]
	hum    float64
	ohms   instruments.Ohms
}

func (in *input) Volts(at time.Time) instruments.Volts {
	return in.signal.Load().At(at) + instruments.Volts(in.hum*math.Sin(100*math.Pi*float64(at.Nanosecond())/1e9))
}
func (in *input) RMS() instruments.Volts { return in.signal.Load().RMS() }
func (in *input) Ohms() instruments.Ohms { return in.ohms }

func (in *input) set(s instruments.Signal, age time.Duration) {
	in.signal.Store(&emulate.Output{Signal: s, On: true, Since: new(rig.Clock).Now().Add(-age)})
}

func openMeter(t *testing.T, model string, seed uint64, in *input) connect.Meter {
	clock := new(rig.Clock)
	e := rig.Must(emulate.NewMeter(model, emulate.Config{Clock: clock, Seed: seed, Probe: in}))
	return rig.Open(t, connect.OpenMeter, rig.Serve(t, "tcp", e).Description(), connect.Options{Clock: clock})
}

// harmonics is a waveform of seven sines, up to the given order.
func harmonics(random *rand.Rand, highest int) []float64 {
	samples := make([]float64, 2048)
	for range 7 {
		order, phase := float64(1+random.IntN(highest)), 2*math.Pi*random.Float64()
		for i := range samples {
			samples[i] += math.Sin(2*math.Pi*order*float64(i)/2048+phase) / math.Sqrt(order)
		}
	}
	low, high := slices.Min(samples), slices.Max(samples)
	for i, x := range samples {
		samples[i] = 2*(x-low)/(high-low) - 1
	}
	return samples
}

// Seeded signals from 20 mV to 20 V, which are up to 3 % off what the meter is
// told and carry 20 µV of hum, on every model. Run with -v for the figures.
func TestAmplitudeIsWithinItsUncertainty(t *testing.T) {
	between := func(r *rand.Rand, low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }
	steady := func(shape instruments.Shape) func(*rand.Rand) instruments.Signal {
		return func(r *rand.Rand) instruments.Signal {
			f := between(r, 0.016, 165)
			if r.IntN(2) == 0 { // Round frequencies are the likeliest to fall in step.
				f = []float64{0.016, 0.5, 1, 5, 10, 25, 50, 60, 75, 100, 165}[r.IntN(11)]
			}
			return instruments.Signal{Shape: shape, Frequency: instruments.Hertz(f)}
		}
	}
	draws := 4
	if needs.Full() {
		draws = 34
	}
	for kind, draw := range map[string]func(*rand.Rand) instruments.Signal{
		"sine": steady(instruments.Sine), "square": steady(instruments.Square),
		"sweep": func(r *rand.Rand) instruments.Signal {
			s := instruments.Signal{
				Shape: []instruments.Shape{instruments.Sine, instruments.Square}[r.IntN(2)], SweepTime: time.Duration(between(r, 2, 100)) * time.Second,
				Frequency: instruments.Hertz(between(r, 0.1, 20)), SweepTo: instruments.Hertz(between(r, 20, 165)),
			}
			if r.IntN(4) == 0 {
				s.Frequency, s.SweepTo = s.SweepTo, s.Frequency
			}
			return s
		},
		"arbitrary": func(r *rand.Rand) instruments.Signal {
			return instruments.Signal{Shape: instruments.Arbitrary, Frequency: 0.25, Samples: harmonics(r, 10+r.IntN(110))}
		},
	} {
		t.Run(kind, func(t *testing.T) {
			var errs, uncertainties []float64
			covered, random := 0, rand.New(rand.NewPCG(7, 0))
			for seed := range uint64(9) {
				in := &input{hum: 20e-6}
				m := openMeter(t, emulate.Models(connect.ClassMeter)[seed%3], seed+1, in)
				for range draws {
					s := draw(random)
					s.Amplitude = instruments.Volts(between(random, 0.02, 20))
					s.Offset = instruments.Volts(0.1*(random.Float64()-0.5)) * s.Amplitude
					actual := s
					actual.Amplitude *= instruments.Volts(0.97 + 0.06*random.Float64())
					in.set(actual, time.Duration(random.Int64N(1e12)))
					got, err := m.Amplitude(t.Context(), s)
					miss := math.Abs(float64(got.Value - actual.Amplitude))
					if actual.Samples = nil; err != nil || miss > 3*float64(got.Uncertainty) || got.Uncertainty > 0.01*s.Amplitude {
						t.Errorf("%+v reads %+v, %v", actual, got, err)
					}
					if miss <= 2*float64(got.Uncertainty) {
						covered++
					}
					errs, uncertainties = append(errs, 100*miss/float64(s.Amplitude)), append(uncertainties, float64(100*got.Uncertainty/s.Amplitude))
				}
			}
			slices.Sort(errs)
			slices.Sort(uncertainties)
			n := len(errs)
			t.Logf("%d of %d within 2u; error: median %.3f %%, worst %.3f %%; u: median %.3f %%, worst %.3f %%",
				covered, n, errs[n/2], errs[n-1], uncertainties[n/2], uncertainties[n-1])
			if covered < n*93/100 {
				t.Error("the uncertainty does not hold")
			}
		})
	}
}

func TestAmplitudeOfWhatWasNotExpected(t *testing.T) {
	in := new(input)
	m := openMeter(t, "34401A", 1, in)
	wave := harmonics(rand.New(rand.NewPCG(1, 0)), 30)
	for _, s := range []instruments.Signal{
		{Shape: instruments.Sine, Frequency: 50}, {Shape: instruments.Sine, Frequency: 0.5},
		{Shape: instruments.Square, Frequency: 1}, {Shape: instruments.Square, Frequency: 60},
		{Shape: instruments.Sine, Frequency: 1, SweepTo: 50, SweepTime: 5 * time.Second},
		{Shape: instruments.Arbitrary, Frequency: 0.25, Samples: wave},
	} {
		s.Amplitude = 2
		// A 50 ohm load setting doubles the signal, which overloads the expected range.
		for _, factor := range []instruments.Volts{0, 0.5, 2} {
			actual := s
			actual.Amplitude *= factor
			in.set(actual, 0)
			if got, err := m.Amplitude(t.Context(), s); err != nil || !near(got.Value, actual.Amplitude, 0.01) || !(got.Uncertainty > 0) {
				t.Errorf("%s at %g Hz, times %g, reads %+v, %v", s.Shape, s.Frequency, factor, got, err)
			}
		}
	}
	signal := func(shape instruments.Shape, f instruments.Hertz, samples ...float64) instruments.Signal {
		return instruments.Signal{Shape: shape, Frequency: f, Amplitude: 1, Samples: samples}
	}
	backwards := slices.Clone(wave)
	slices.Reverse(backwards)
	for what, pair := range map[string][2]instruments.Signal{
		"a square for a sine": {signal(instruments.Sine, 1), signal(instruments.Square, 1)},
		"a sine for a square": {signal(instruments.Square, 1), signal(instruments.Sine, 1)},
		"another frequency":   {signal(instruments.Sine, 0.1), signal(instruments.Sine, 0.2)},
		"another waveform":    {signal(instruments.Arbitrary, 0.25, wave...), signal(instruments.Arbitrary, 0.25, backwards...)},
	} {
		in.set(pair[1], 0)
		if got, err := m.Amplitude(t.Context(), pair[0]); err == nil || !strings.Contains(err.Error(), "not the expected signal") {
			t.Errorf("%s reads %+v, %v", what, got, err)
		}
	}
}

// The limits are worked out from the one-year specification, and divided by √3.
func TestUncertaintyFollowsTheSpecification(t *testing.T) {
	in := &input{ohms: 4700}
	m := openMeter(t, "34401A", 0, in)
	in.set(instruments.Signal{Shape: instruments.DC, Offset: -0.3}, 0)
	// 0.0040 % of 0.3 V and 0.0007 % of 1 V are 19 µV.
	if got, err := m.Level(t.Context()); !near(got.Value, -0.3, 1e-9) || !near(got.Uncertainty, 10.97e-6, 1e-8) {
		t.Errorf("the level is %+v, %v", got, err)
	}
	// 0.010 % of 4700 Ω, 0.001 % of 10 kΩ and 0.2 Ω are 0.77 Ω.
	if got, err := m.Resistance(t.Context()); !near(got.Value, 4700, 1e-6) || !near(got.Uncertainty, 0.4446, 1e-4) {
		t.Errorf("the resistance is %+v, %v", got, err)
	}
	// 0.06 % of 2 V and 0.03 % of 2√2 × 1 V are 2.0485 mV.
	s := instruments.Signal{Shape: instruments.Sine, Frequency: 10, Amplitude: 2}
	in.set(s, 0)
	if got, err := m.Amplitude(t.Context(), s); !near(got.Value, 2, 1e-5) || !near(got.Uncertainty, 1.1827e-3, 1e-7) {
		t.Errorf("the amplitude is %+v, %v", got, err)
	}
	open := openMeter(t, "2000", 1, &input{ohms: instruments.Ohms(math.Inf(1))})
	if got, err := open.Resistance(t.Context()); !math.IsInf(float64(got.Value), 1) || err != nil {
		t.Errorf("an open circuit is %+v, %v", got, err)
	}
}

// stall is a clock on which a long wait lasts until it is interrupted.
type stall struct {
	instruments.SystemClock
	begun func()
}

func (s stall) Sleep(ctx context.Context, d time.Duration) error {
	if d > time.Minute {
		s.begun()
		<-ctx.Done()
	}
	return ctx.Err()
}

func TestALongMeasurementCanBeAbandoned(t *testing.T) {
	for _, link := range rig.Links {
		t.Run(link, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			e := rig.Must(emulate.NewMeter("34401A", emulate.Config{Clock: stall{begun: sync.OnceFunc(cancel)}}))
			m := rig.Open(t, connect.OpenMeter, rig.Serve(t, link, e).Description(), connect.Options{})
			if _, err := m.Amplitude(ctx, instruments.Signal{Shape: instruments.Sine, Frequency: 0.016, Amplitude: 1}); !errors.Is(err, context.Canceled) {
				t.Fatal(err)
			}
			if err := m.Halt(t.Context()); err != nil {
				t.Fatal(err)
			}
			if got, err := m.Level(t.Context()); got.Value != 0 || err != nil {
				t.Fatal(got, err)
			}
		})
	}
}

// cancelAfter ends a context just as a message has been sent.
type cancelAfter struct {
	link.Link
	message string
	cancel  func()
}

func (l cancelAfter) Write(ctx context.Context, message []byte) error {
	if string(message) == l.message {
		defer l.cancel()
	}
	return l.Link.Write(ctx, message)
}

// No exchange fails when the call ends between INIT and FETC?, yet the meter is busy.
func TestABurstThatWasOnlyStartedIsAbandonedToo(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	e := rig.Must(emulate.NewMeter("34401A", emulate.Config{Clock: stall{begun: func() {}}}))
	dial := func(ctx context.Context, resource string, o link.Options) (link.Link, error) {
		l, err := link.Open(ctx, resource, o)
		return cancelAfter{l, "INIT\n", cancel}, err
	}
	m := rig.Open(t, connect.OpenMeter, rig.Serve(t, "pty", e).Description(), connect.Options{Dial: dial})
	if _, err := m.Amplitude(ctx, instruments.Signal{Shape: instruments.Sine, Frequency: 0.016, Amplitude: 1}); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	check(t, m.Halt(t.Context()))
}
