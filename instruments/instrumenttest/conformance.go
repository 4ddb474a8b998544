package instrumenttest

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/eegbench/eegbench/instruments"
)

func must(t *testing.T, what string, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%s: %v", what, err)
	}
}

// common checks what every instrument must do, and halts it when the test ends.
// call is any call that has to reach the instrument.
func common(t *testing.T, i instruments.Instrument, call func(context.Context) error) {
	t.Helper()
	if i.Identity().Model == "" {
		t.Error("the identity names no model")
	}
	must(t, "Halt", i.Halt(t.Context()))
	t.Cleanup(func() { must(t, "the last Halt", i.Halt(context.Background())) })
	t.Run("cancelled", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if err := call(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled call gave %v", err)
		}
		must(t, "the call after a cancelled one", call(t.Context()))
	})
}

// waveform is lopsided and has fine detail, so that a wrong byte order, sign or
// direction shows.
func waveform() []float64 {
	samples := make([]float64, 2000)
	for i := range samples {
		x := float64(i) / float64(len(samples))
		samples[i] = math.Sin(2*math.Pi*x) + 0.5*math.Cos(4*math.Pi*x) + x*(1-x)*math.Sin(40*math.Pi*x)
	}
	low, high := slices.Min(samples), slices.Max(samples)
	for i, y := range samples {
		samples[i] = 2*(y-low)/(high-low) - 1
	}
	return samples
}

// signals goes through every shape, and from one extreme of the levels to another.
func signals() []instruments.Signal {
	return []instruments.Signal{
		{Shape: instruments.Sine, Frequency: 10, Amplitude: 1},
		{Shape: instruments.Sine, Frequency: 165, Amplitude: 20},
		{Shape: instruments.Square, Frequency: 5, Amplitude: 0.5, Offset: 9},
		{Shape: instruments.Sine, Frequency: 0.5, Amplitude: 18, Offset: -0.3},
		{Shape: instruments.DC, Offset: -9.5},
		{Shape: instruments.Square, Frequency: 75, Amplitude: 4},
		{Shape: instruments.Sine, Frequency: 2, SweepTo: 60, SweepTime: 4 * time.Second, Amplitude: 2},
		{Shape: instruments.Sine, Frequency: 3000, SweepTo: 2000, SweepTime: time.Second, Amplitude: 0.2},
		{Shape: instruments.DC, Offset: 0.3},
		{Shape: instruments.Arbitrary, Frequency: 0.25, Amplitude: 3, Offset: 0.1, Samples: waveform()},
		{Shape: instruments.Arbitrary, Frequency: 1, Amplitude: 1, Samples: []float64{-1, 1, 0, -0.5}},
		{Shape: instruments.Sine, Frequency: 3, Amplitude: 0.05},
	}
}

// TestGenerator checks a generator against the contract of its interface. It
// switches each output on with up to 20 V peak to peak: disconnect whatever that
// could harm.
//
// observe, unless nil, is called each time that an output should be giving a
// signal, or nothing if on is false. It checks that by means of its own.
func TestGenerator(t *testing.T, g instruments.Generator, observe func(t *testing.T, output int, s instruments.Signal, on bool)) {
	if observe == nil {
		observe = func(*testing.T, int, instruments.Signal, bool) {}
	}
	limits, sine := g.Limits(), signals()[0]
	if limits.Outputs < 1 || limits.MinAmplitude <= 0 || limits.MinFrequency <= 0 || limits.TimeBase <= 0 {
		t.Fatalf("the limits are incomplete: %+v", limits)
	}
	common(t, g, func(ctx context.Context) error { return g.Apply(ctx, 1, sine) })
	for output := 1; output <= limits.Outputs; output++ {
		t.Run("signals", func(t *testing.T) {
			ctx := t.Context()
			must(t, "Apply", g.Apply(ctx, output, sine))
			observe(t, output, sine, false)
			must(t, "Enable", g.Enable(ctx, output, true))
			for _, s := range signals() {
				if len(s.Samples) <= limits.MaxSamples && s.Amplitude <= limits.MaxAmplitude {
					must(t, "Apply "+string(s.Shape), g.Apply(ctx, output, s))
					observe(t, output, s, true)
				}
			}
			s := sine
			s.Frequency, s.Offset = 12.5, -0.25
			must(t, "Apply", g.Apply(ctx, output, sine))
			must(t, "SetFrequency", g.SetFrequency(ctx, output, s.Frequency))
			must(t, "SetOffset", g.SetOffset(ctx, output, s.Offset))
			observe(t, output, s, true)
			refusals(t, g, output)
			observe(t, output, s, true)
			must(t, "Enable", g.Enable(ctx, output, false))
			observe(t, output, s, false)
			must(t, "Enable", g.Enable(ctx, output, true))
			must(t, "Halt", g.Halt(ctx))
			observe(t, output, s, false)
		})
	}
}

// refusals asks for what no generator can give.
func refusals(t *testing.T, g instruments.Generator, output int) {
	ctx, l := t.Context(), g.Limits()
	sine := func(f instruments.Hertz, amplitude, offset instruments.Volts) instruments.Signal {
		return instruments.Signal{Shape: instruments.Sine, Frequency: f, Amplitude: amplitude, Offset: offset}
	}
	for what, err := range map[string]error{
		"too large an amplitude":    g.Apply(ctx, output, sine(10, 2*l.MaxAmplitude, 0)),
		"too small an amplitude":    g.Apply(ctx, output, sine(10, l.MinAmplitude/4, 0)),
		"a peak beyond the rails":   g.Apply(ctx, output, sine(10, l.MaxAmplitude, 1)),
		"no frequency":              g.Apply(ctx, output, sine(0, 1, 0)),
		"an offset that is NaN":     g.Apply(ctx, output, sine(10, 1, instruments.Volts(math.NaN()))),
		"an unknown shape":          g.Apply(ctx, output, instruments.Signal{Shape: "wiggle", Frequency: 1, Amplitude: 1}),
		"a sample beyond 1":         g.Apply(ctx, output, instruments.Signal{Shape: instruments.Arbitrary, Frequency: 1, Amplitude: 1, Samples: []float64{0, 2}}),
		"too high a frequency":      g.SetFrequency(ctx, output, 1000*l.MaxFrequency),
		"too large an offset":       g.SetOffset(ctx, output, l.MaxAmplitude),
		"output 0":                  g.Enable(ctx, 0, true),
		"an output beyond the last": g.Apply(ctx, l.Outputs+1, sine(10, 1, 0)),
	} {
		if err == nil {
			t.Errorf("%s was accepted", what)
		}
	}
}

// TestSwitch checks a switch against the contract of its interface. It opens every
// relay, and closes the given ones, at least two, alone and all together: they
// must be safe to close in any combination.
//
// observe, unless nil, is told which relays should be closed after each step,
// and checks that by means of its own.
func TestSwitch(t *testing.T, s instruments.Switch, relays []instruments.Relay, observe func(t *testing.T, closed []instruments.Relay)) {
	if len(relays) < 2 {
		t.Fatal("name at least two relays")
	}
	common(t, s, func(ctx context.Context) error { return s.Break(ctx, relays[0]) })
	ctx := t.Context()
	expect := func(step string, err error, closed ...instruments.Relay) {
		t.Helper()
		must(t, step, err)
		states, err := s.Made(ctx, relays...)
		must(t, "Made", err)
		for i, r := range relays {
			if len(states) != len(relays) || states[i] != slices.Contains(closed, r) {
				t.Fatalf("after %s, relays %v read %v, but only %v should be closed", step, relays, states, closed)
			}
		}
		if observe != nil {
			observe(t, closed)
		}
	}
	for _, r := range relays {
		expect("Make", s.Make(ctx, r), r)
		expect("Break", s.Break(ctx, r))
	}
	expect("Make of none", s.Make(ctx))
	expect("Make", s.Make(ctx, relays[0]), relays[0])
	expect("Make of another", s.Make(ctx, relays[1]), relays[:2]...)
	expect("Make of all", s.Make(ctx, relays...), relays...)
	expect("Break of one", s.Break(ctx, relays[0]), relays[1:]...)
	expect("Break of an open one", s.Break(ctx, relays[0]), relays[1:]...)
	for _, bad := range []instruments.Relay{"", "no such relay", relays[0] + "," + relays[1]} {
		if s.Make(ctx, relays[0], bad) == nil {
			t.Errorf("relay %q was accepted", bad)
		}
		expect("a refused Make", nil, relays[1:]...)
	}
	expect("Halt", s.Halt(ctx))
}

// TestMeter checks a meter against the contract of its interface. source, unless
// nil, is a generator whose output 1 is wired to the meter and to nothing else;
// the two must then agree within 2 % and 3 mV. Without one, only the form of the
// readings can be checked.
func TestMeter(t *testing.T, m instruments.Meter, source instruments.Generator) {
	common(t, m, func(ctx context.Context) error { _, err := m.Level(ctx); return err })
	ctx := t.Context()
	if source != nil {
		must(t, "Halt", source.Halt(ctx))
		t.Cleanup(func() { must(t, "the last Halt", source.Halt(context.Background())) })
	}
	r, err := m.Resistance(ctx)
	must(t, "Resistance", err)
	if !math.IsInf(float64(r.Value), 1) && !(r.Uncertainty > 0 && r.Value > -1) {
		t.Errorf("the resistance is %+v", r)
	}
	for _, s := range []instruments.Signal{{}, {Shape: instruments.DC}, {Shape: instruments.Sine, Amplitude: 1}} {
		if _, err := m.Amplitude(ctx, s); err == nil {
			t.Errorf("%+v was given an amplitude", s)
		}
	}
	if source == nil {
		return
	}
	must(t, "Apply", source.Apply(ctx, 1, signals()[0]))
	must(t, "Enable", source.Enable(ctx, 1, true))
	for _, s := range signals() {
		if len(s.Samples) > source.Limits().MaxSamples {
			continue
		}
		must(t, "Apply", source.Apply(ctx, 1, s))
		var got instruments.Measurement[instruments.Volts]
		want := s.Amplitude
		if s.Shape == instruments.DC {
			want = s.Offset
			got, err = m.Level(ctx)
		} else {
			got, err = m.Amplitude(ctx, s)
		}
		must(t, "measuring a "+string(s.Shape), err)
		if limit := 0.02*math.Abs(float64(want)) + 0.003; !(math.Abs(float64(got.Value-want)) < limit && got.Uncertainty > 0 && float64(got.Uncertainty) < limit) {
			t.Errorf("%s of %g V at %g Hz reads %+v", s.Shape, want, s.Frequency, got)
		}
	}
}
