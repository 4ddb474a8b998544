package scanner_test

import (
	"bytes"
	"image"
	_ "image/jpeg"
	_ "image/png"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/eegbench/eegbench/internal/virtual/paper"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

const speed = 30 // mm/s

func between(r *rand.Rand, lo, hi float64) float64 { return lo + (hi-lo)*r.Float64() }

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// tremor returns an amplifier's noise, of about 0.005 mm rms.
func tremor(r *rand.Rand) func(t float64) float64 {
	a, b, c := between(r, 20, 60), between(r, 70, 150), between(r, 160, 400)
	return func(t float64) float64 { return 0.004 * (math.Sin(a*t) + math.Sin(b*t) + math.Sin(c*t)) }
}

// scan renders a sheet and passes it through its file format.
func scan(t testing.TB, s paper.Sheet, l paper.Look, seed uint64) pagefile.Page {
	t.Helper()
	var file bytes.Buffer
	if err := paper.Render(s, l, seed).Encode(&file); err != nil {
		t.Fatal(err)
	}
	img, _, err := image.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	return pagefile.Page{Image: img, DPIX: l.DPI, DPIY: l.DPI}
}

// truth holds the right values of a signal, by the names of the quantities.
type truth map[string]float64

// A signal is a seeded pen path with known values, and the way to read them.
type signal struct {
	name string
	// solid is set if its ink leaves no room for a neighbour's.
	solid bool
	draw  func(r *rand.Rand) (y func(t float64) float64, want truth)
	read  func(trace.Trace) (map[string]trace.Estimate, error)
}

// target returns the error that a reading is to stay within.
func target(quantity string, value float64) float64 {
	return map[string]float64{
		"amplitude": 0.05, "period": 0.001 * value, "overshoot": 0.5, "width": 0.04,
		"slope": 0.05, "decay": 0.02 * value, "hysteresis": 0.04,
	}[quantity]
}

func sine(hertz, least, most, silence float64) func(*rand.Rand) (func(float64) float64, truth) {
	return func(r *rand.Rand) (func(float64) float64, truth) {
		height, phase := between(r, least, most), between(r, 0, 0.05)
		want := truth{"amplitude": height}
		if hertz <= 30 {
			want["period"] = speed / hertz
		}
		return func(t float64) float64 {
			if silence > 0 && t < silence {
				return 0
			}
			return height / 2 * math.Sin(2*math.Pi*hertz*t+phase)
		}, want
	}
}

// penStep returns a second-order pen's response to a unit step at time 0.
func penStep(r *rand.Rand) func(t float64) float64 {
	omega, damping := 2*math.Pi*between(r, 65, 95), between(r, 0.5, 0.75)
	ring := omega * math.Sqrt(1-damping*damping)
	return func(t float64) float64 {
		return 1 - math.Exp(-damping*omega*t)*(math.Cos(ring*t)+damping*omega/ring*math.Sin(ring*t))
	}
}

// halfCycle splits time into the sign of a square wave and the time since its edge.
func halfCycle(t, hertz float64) (sign, since float64) {
	n := math.Floor(2 * hertz * t)
	return 1 - 2*math.Abs(math.Mod(n, 2)), t - n/(2*hertz)
}

func square(hertz, least, most float64) func(*rand.Rand) (func(float64) float64, truth) {
	return func(r *rand.Rand) (func(float64) float64, truth) {
		height, step, half := between(r, least, most), penStep(r), 0.5/hertz
		// The plateaus sag as behind a high-pass.
		tau := math.Max(pick(r, 0.3, 1), 2*half)
		level := func(since float64) float64 { return height / 2 * math.Exp((half/2-since)/tau) }
		y := func(t float64) float64 {
			sign, since := halfCycle(t, hertz)
			return sign * (level(since) - (level(0)+level(half))*(1-step(since)))
		}
		want := truth{"period": speed / hertz}
		if hertz <= 10 {
			peak := 0.0
			for t := 0.0; t < half; t += 1e-5 {
				peak = math.Max(peak, y(t))
			}
			middle := y(half / 2)
			if want["amplitude"] = 2 * middle; height > 10 {
				want["overshoot"] = 50 * (peak - middle) / middle
			}
		}
		return y, want
	}
}

func readSine(t trace.Trace) (map[string]trace.Estimate, error) {
	m, err := trace.MeasureSine(t)
	got := map[string]trace.Estimate{"amplitude": m.Amplitude}
	if m.Period.Value > 0 {
		got["period"] = m.Period
	}
	return got, err
}

func readSquare(t trace.Trace) (map[string]trace.Estimate, error) {
	m, err := trace.MeasureSquare(t)
	got := map[string]trace.Estimate{"period": m.Period}
	if m.NoPlateau == "" {
		got["amplitude"] = m.Amplitude
	}
	if m.NoOvershoot == "" {
		got["overshoot"] = m.Overshoot
	}
	return got, err
}

var signals = []signal{
	{"sine", false, sine(10, 17, 22, 0), readSine},
	{"square", false, square(10, 16, 19.5), readSquare},
	{"slow", false, sine(1, 15, 19, 0), readSine},
	{"band", true, sine(60, 14, 21, 0), readSine},
	{"hum", false, sine(100, 0.8, 1.5, 0.6), readSine},
	{"fast", true, square(30, 16, 19.5), readSquare},
	{"tiny", false, square(10, 4, 6), readSquare},
	{"brisk", true, sine(30, 8, 20, 0), readSine},
	{"long", false, square(2, 10, 18), readSquare},
	{"mains", false, sine(50, 1, 4, 0), readSine},
	{"flat", false, func(r *rand.Rand) (func(float64) float64, truth) {
		slope := between(r, -1.2, 1.2)
		return func(t float64) float64 { return slope * speed * t / 100 }, truth{"slope": slope, "width": math.NaN()}
	}, func(t trace.Trace) (map[string]trace.Estimate, error) {
		m, err := trace.MeasureFlat(t)
		got := map[string]trace.Estimate{"width": m.LineWidth}
		if m.NoSlope == "" {
			got["slope"] = m.Slope
		}
		return got, err
	}},
	{"decay", false, func(r *rand.Rand) (func(float64) float64, truth) {
		length, step := []float64{3, 9}[r.IntN(2)]*between(r, 0.85, 1.1), penStep(r)
		response := func(t float64) float64 {
			if t < 0 {
				return 0
			}
			return 9 * (math.Exp(-t*speed/length) - 1 + step(t))
		}
		return func(t float64) float64 { return response(t-0.3) - response(t-1.8) }, truth{"decay": length}
	}, func(t trace.Trace) (map[string]trace.Estimate, error) {
		m, err := trace.MeasureDecay(t)
		return map[string]trace.Estimate{"decay": m.Length}, err
	}},
	{"pulses", false, func(r *rand.Rand) (func(float64) float64, truth) {
		play, step := between(r, 0.05, 0.6), penStep(r)
		return func(t float64) float64 {
			sign, since := halfCycle(t-0.2, 1)
			return sign * (play/2 + 10*math.Exp(-since/0.05) - (10+play)*(1-step(since)))
		}, truth{"hysteresis": play}
	}, func(t trace.Trace) (map[string]trace.Estimate, error) {
		m, err := trace.MeasurePulses(t)
		return map[string]trace.Estimate{"hysteresis": m.Hysteresis}, err
	}},
}
