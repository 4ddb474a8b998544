package trace

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"
)

var (
	eeg7Orders     = []int{1, 4, 8, 20}
	eeg7Amplitudes = []float64{12.5, 10, 12.5, 5}
	// eeg7Modes holds each mode's fundamental and scale, and its row of the
	// Encephalan method's table Б.5.
	eeg7Modes = []struct {
		hertz, scale float64
		powers       [4]float64
	}{
		{0.25, 1, [4]float64{78.13, 50, 78.13, 12.5}},
		{0.5, 1.5, [4]float64{175.8, 112.5, 175.8, 28.13}},
		{1, 3, [4]float64{703.1, 450, 703.1, 112.5}},
		{3, 0.5, [4]float64{19.53, 12.5, 19.53, 3.125}},
	}
	// eeg7Heights is worked out apart from this package, for scale 1.
	eeg7Heights = map[[2]int]float64{{0, 1}: 36.65, {1, 4}: 29.57, {4, 7}: 14.99, {1, 20}: 61.44}
)

// eeg7Through returns the signal behind a first-order low-pass at an order.
func eeg7Through(phase, corner float64) (u float64) {
	for i, k := range eeg7Orders {
		u += eeg7Amplitudes[i] * imag(cmplx.Rect(1, 2*math.Pi*float64(k)*phase)/complex(1, float64(k)/corner))
	}
	return u
}

func eeg7At(phase float64) float64 { return eeg7Through(phase, math.Inf(1)) }

func eeg7Shape() []float64 {
	shape := make([]float64, 2048)
	for i := range shape {
		shape[i] = eeg7At(float64(i) / 2048)
	}
	return shape
}

// eeg7Trace draws a voltage negative up, with white noise.
func eeg7Trace(rng *rand.Rand, length, step, noise float64, voltage func(x float64) float64) Trace {
	t := Trace{Step: Millimetres(step), Y: make([]float32, int(length/step))}
	for i := range t.Y {
		t.Y[i] = float32(noise*rng.NormFloat64() - voltage(float64(i)*step))
	}
	return t
}

// eeg7Tally checks values, and counts those within their stated uncertainty.
type eeg7Tally struct {
	*testing.T
	covered, all int
}

func (c *eeg7Tally) check(what string, got Estimate, err error, want, tolerance float64) {
	c.Helper()
	if err != nil || !(math.Abs(got.Value-want) <= tolerance) || !(got.Expanded() <= 2*tolerance) {
		c.Errorf("%s is %.5f ± %.5f (%v), want %.5f ± %.5f", what, got.Value, got.Expanded(), err, want, tolerance)
	}
	if c.all++; math.Abs(got.Value-want) <= got.Expanded() {
		c.covered++
	}
}

func (c *eeg7Tally) wantCoverage() {
	c.Helper()
	if c.Logf("%d of %d within their uncertainty", c.covered, c.all); c.covered*100 < c.all*88 {
		c.Error("that is too few")
	}
}

func TestTurningPointsOfEEG7(t *testing.T) {
	turns := TurningPoints(eeg7Shape())
	if turns.Count != 40 || turns.Waves != 8 {
		t.Errorf("%d turning points and %d waves", turns.Count, turns.Waves)
	}
	c := eeg7Tally{T: t}
	for pair, want := range eeg7Heights {
		h, err := turns.Height(pair[0], pair[1])
		c.check("a height", h, err, want, 0.01)
	}
	for pair, want := range map[[2]int]float64{{0, 4}: 0.1121, {1, 41}: 1, {0, 40}: 1} {
		interval, err := turns.Interval(pair[0], pair[1])
		c.check("an interval", interval, err, want, 1e-4)
	}
	if _, err := turns.Height(1, 81); err == nil {
		t.Error("point 81 exists")
	}
	if flat := TurningPoints([]float64{2, 0, 0, 0, 2, 2}); flat.Count != 2 {
		t.Errorf("a square wave has %d turning points", flat.Count)
	}
}

func TestEEG7InAFile(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 1))
	c, shape := eeg7Tally{T: t}, eeg7Shape()
	nominal := TurningPoints(shape)
	for n := range 24 {
		mode, mains := eeg7Modes[n%4], []float64{50, 60}[n/4%2]+0.04*rng.Float64()
		// The clock error keeps harmonic 20 of mode 4 from merging with 60 Hz.
		f := mode.hertz * (1 + (0.003+0.02*rng.Float64())*float64(1-2*rng.IntN(2)))
		start, offset := rng.Float64(), 3000*rng.NormFloat64()
		tr := eeg7Trace(rng, 40+20*rng.Float64(), 1/[]float64{200, 250, 256}[n%3], 0.3, func(x float64) float64 {
			return mode.scale*eeg7At(start+f*x) + offset + 30*math.Exp(-x/10) + 20*math.Sin(2*math.Pi*mains*x) + 3*math.Sin(6*math.Pi*mains*x)
		})
		h, err := MeasureHarmonics(tr, 0, eeg7Orders, 0)
		if err != nil {
			t.Fatal(n, err)
		}
		for i, band := range h.Bands {
			amplitude := mode.scale * eeg7Amplitudes[i]
			exact := amplitude * amplitude / 2
			c.check("a power", band.Power, nil, exact, 0.01*mode.powers[i])
			c.check("a frequency", band.Frequency, nil, f*float64(band.Order), 0.001)
			if math.Abs(exact/mode.powers[i]-1) > 5e-4 {
				t.Errorf("the table has %g for %g", mode.powers[i], exact)
			}
		}
		turns, err := MeasureTurns(tr, shape, Millimetres(1/mode.hertz), Millimetres(1/math.Round(mains)))
		if err != nil || turns.Count != 40 || turns.Waves != 8 || turns.Inverted || turns.Match < 0.999 {
			t.Fatalf("%d: %+v, %v", n, turns, err)
		}
		for pair := range eeg7Heights {
			got, err := turns.Height(pair[0], pair[1])
			want, _ := nominal.Height(pair[0], pair[1])
			c.check("a height", got, err, mode.scale*want.Value, 0.08)
		}
		for _, pair := range [][2]int{{0, 4}, {1, 41}} {
			got, err := turns.Interval(pair[0], pair[1])
			want, _ := nominal.Interval(pair[0], pair[1])
			c.check("an interval", got, err, want.Value/f, 0.0005)
		}
	}
	c.wantCoverage()
}

func TestEEG7OnAWobblingPrintout(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 2))
	c, shape := eeg7Tally{T: t}, eeg7Shape()
	for n := range 20 {
		period, start, wobble := []float64{120, 80}[n%2]*(1+0.01*rng.NormFloat64()), rng.Float64(), 60+200*rng.Float64()
		tr := eeg7Trace(rng, 2.3*period, 0.1, 0.03, func(x float64) float64 {
			return 0.2*eeg7At(start+(x+0.1*math.Sin(2*math.Pi*x/wobble))/period) + 0.002*x
		})
		tr.Pen, tr.Accuracy.Edge = 0.3, 0.005
		for i, gap := 0, rng.IntN(len(tr.Y)-30); i < 30; i++ {
			tr.Y[gap+i] = float32(math.NaN())
		}
		turns, err := MeasureTurns(tr, shape, []Millimetres{120, 80}[n%2], 0)
		if err != nil || turns.Count != 40 || turns.Waves != 8 {
			t.Fatalf("%d: %+v, %v", n, turns, err)
		}
		for pair, want := range eeg7Heights {
			got, err := turns.Height(pair[0], pair[1])
			c.check("a height", got, err, 0.2*want, 0.05)
		}
		got, err := turns.Interval(0, 4)
		c.check("interval 0-4", got, err, 0.1121*period, 0.15)
		c.check("the period", turns.Period, nil, period, 0.25)
	}
	c.wantCoverage()
}

func TestEEG7Faults(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 3))
	record := func(voltage func(x float64) float64) Trace { return eeg7Trace(rng, 30, 0.004, 0.3, voltage) }
	for name, c := range map[string]struct {
		voltage func(x float64) float64
		ok      func(Turns) bool
	}{
		"inverted":          {func(x float64) float64 { return -eeg7At(x) }, func(s Turns) bool { return s.Inverted && s.Count == 40 }},
		"the working band":  {func(x float64) float64 { return eeg7Through(x, 70.0/3) / 2 }, func(s Turns) bool { return !s.Inverted && s.Count == 40 && s.Waves == 8 }},
		"a narrow low-pass": {func(x float64) float64 { return eeg7Through(x, 8) }, func(s Turns) bool { return s.Count < 40 }},
		"ringing":           {func(x float64) float64 { return eeg7At(x) + 2*math.Sin(2*math.Pi*41*x) }, func(s Turns) bool { return s.Count > 40 }},
		"a sine":            {func(x float64) float64 { return 30 * math.Sin(2*math.Pi*x) }, func(s Turns) bool { return s.Count < 40 && s.Match < 0.7 }},
		"a dead channel":    {func(float64) float64 { return 0 }, func(s Turns) bool { return s.Count < 40 }},
	} {
		if turns, err := MeasureTurns(record(c.voltage), eeg7Shape(), 1, 0); err != nil || !c.ok(turns) {
			t.Errorf("%s: count %d, waves %d, match %.3f, inverted %t, %v", name, turns.Count, turns.Waves, turns.Match, turns.Inverted, err)
		}
	}

	h, err := MeasureHarmonics(record(func(x float64) float64 { return eeg7At(x) + 8*math.Sin(2*math.Pi*17.3*x) }), 1, eeg7Orders, 0)
	if err != nil {
		t.Fatal(err)
	}
	c := eeg7Tally{T: t}
	c.check("the power with a spurious tone", h.Bands[3].Power, nil, 12.5+32, 0.4)
	c.check("its frequency", h.Bands[3].Frequency, nil, 17.3, 0.02)

	h, err = MeasureHarmonics(record(func(x float64) float64 {
		return eeg7At(3*x)/2 + 500*math.Sin(2*math.Pi*50*x) + 50*math.Sin(2*math.Pi*100*x)
	}), 0, eeg7Orders, 0)
	c.check("the period under great hum", h.Period, err, 1.0/3, 1e-5)

	h, err = MeasureHarmonics(eeg7Trace(rng, 30, 0.004, 0, func(float64) float64 { return 5 }), 1, eeg7Orders, 0)
	if err != nil {
		t.Fatal(err)
	}
	c.check("the power of a constant", h.Bands[0].Power, nil, 0, 1e-9)
}

func TestHarmonicsRefusals(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 4))
	for reason, c := range map[string]struct {
		trace  Trace
		period Millimetres
	}{
		"no ink":             {Trace{Unreadable: "no ink"}, 1},
		"too short":          {eeg7Trace(rng, 0.1, 0.004, 0, eeg7At), 0},
		"two are needed":     {eeg7Trace(rng, 1.2, 0.004, 0, eeg7At), 1},
		"too coarsely":       {eeg7Trace(rng, 30, 0.03, 0, eeg7At), 1},
		"no periodic signal": {eeg7Trace(rng, 30, 0.004, 1, math.Sin), 0},
	} {
		if _, err := MeasureHarmonics(c.trace, c.period, eeg7Orders, 0); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
}
