package trace

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// sampled returns a file's trace of y, with white noise.
func sampled(r *rand.Rand, length, step, noise float64, y func(x float64) float64) Trace {
	t := Trace{Step: Millimetres(step), Y: make([]float32, int(length/step))}
	for i := range t.Y {
		t.Y[i] = float32(y(float64(i)*step) + noise*r.NormFloat64())
	}
	return t
}

// inked returns the trace that an ideal digitizer gives for a round pen of
// 0.3 mm at 300 dpi, with noise that is alike over about half a millimetre.
func inked(r *rand.Rand, length, noise float64, y func(x float64) float64) Trace {
	const step, radius, fine = 25.4 / 300, 0.15, 16
	t := Trace{Step: step, Pen: 2 * radius, Accuracy: Accuracy{Edge: 0.003, Pen: 0.005}}
	reach := int(math.Floor(radius / step * fine))
	path := make([]float64, int(length/step)*fine+2*reach)
	var slow, slower float64
	for i := range path {
		slow += (r.NormFloat64()*12*noise - slow) / 36
		slower += (slow - slower) / 36
		path[i] = y(float64(i-reach)*step/fine) + slower
	}
	for at := reach; at+reach < len(path); at += fine {
		top, bottom := math.Inf(-1), math.Inf(1)
		for d := -reach; d <= reach; d++ {
			h := math.Sqrt(radius*radius - math.Pow(float64(d)*step/fine, 2))
			top, bottom = max(top, path[at+d]+h), min(bottom, path[at+d]-h)
		}
		t.Y, t.Ink = append(t.Y, float32(top+bottom)/2), append(t.Ink, float32(top-bottom))
		t.High, t.Low = append(t.High, float32(top-radius)), append(t.Low, float32(bottom+radius))
	}
	return t
}

// sagging is a square wave behind a high-pass, with steps of the given height.
func sagging(height, period, decay, phase float64) func(float64) float64 {
	return func(x float64) float64 {
		n := math.Floor(2 * (x/period + phase))
		since := x + (phase-n/2)*period
		return crestSign(n) * height / (1 + math.Exp(-period/2/decay)) * math.Exp(-since/decay)
	}
}

func sineOf(height, period, phase float64) func(float64) float64 {
	return func(x float64) float64 { return height / 2 * math.Sin(2*math.Pi*(x/period+phase)) }
}

// TestUncertaintiesHold draws each case many times. Every reading must be near
// its true value, and nine in ten within their expanded uncertainty.
func TestUncertaintiesHold(t *testing.T) {
	amplitude := func(t Trace) (Estimate, error) { m, err := MeasureSine(t); return m.Amplitude, err }
	period := func(t Trace) (Estimate, error) { m, err := MeasureSine(t); return m.Period, err }
	plateau := func(t Trace) (Estimate, error) { m, err := MeasureSquare(t); return m.Amplitude, err }
	edge := func(t Trace) (Estimate, error) { m, err := MeasureSquare(t); return m.Edge, err }
	decay := func(t Trace) (Estimate, error) { m, err := MeasureDecay(t); return m.Length, err }
	slope := func(t Trace) (Estimate, error) { m, err := MeasureFlat(t); return m.Slope, err }
	play := func(t Trace) (Estimate, error) { m, err := MeasurePulses(t); return m.Hysteresis, err }
	type maker func(r *rand.Rand) Trace
	sine := func(length, height, period, noise float64) maker {
		return func(r *rand.Rand) Trace { return inked(r, length, noise, sineOf(height, period, r.Float64())) }
	}
	square := func(length, height, period, decay, noise float64) maker {
		return func(r *rand.Rand) Trace { return inked(r, length, noise, sagging(height, period, decay, r.Float64())) }
	}
	// A page break loses a few samples, and slips both ways.
	broken := func(r *rand.Rand) Trace {
		wave := sineOf(18, 3, r.Float64())
		t := inked(r, 60, 0.01, func(x float64) float64 {
			if x > 25 {
				return wave(x+0.2) + 0.04
			}
			return wave(x)
		})
		for i := 292; i < 299; i++ {
			t.Y[i], t.High[i], t.Low[i] = float32(math.NaN()), float32(math.NaN()), float32(math.NaN())
		}
		return t
	}
	for _, c := range []struct {
		name            string
		draw            maker
		read            func(Trace) (Estimate, error)
		want, tolerance float64
	}{
		{"sharp sine", sine(30, 20, 3, 0.01), amplitude, 20, 0.03},
		{"its period", sine(30, 20, 3, 0.01), period, 3, 0.003},
		{"two slow cycles", sine(190, 18, 94, 0.02), amplitude, 18, 0.05},
		{"their period", sine(190, 18, 94, 0.02), period, 94, 0.1},
		{"noisy sine", sine(90, 2, 6, 0.15), amplitude, 2, 0.2},
		{"solid band", sine(30, 1.2, 0.3, 0.005), amplitude, 1.2, 0.03},
		{"band thinner than the pen", sine(30, 0.1, 0.3, 0.002), amplitude, 0.1, 0.03},
		{"null", sine(30, 0, 3, 0.005), amplitude, 0, 0.02},
		{"sine over a page break", broken, amplitude, 18, 0.03},
		{"its period", broken, period, 3, 0.02},
		{"square", square(30, 18, 3, 30, 0.01), plateau, 18 / math.Cosh(0.025), 0.04},
		{"noisy square", square(45, 5, 3, 30, 0.17), plateau, 5, 0.2},
		{"edge of a sagging square", square(75, 10, 15, 15, 0.01), edge, 10, 0.04},
		{"edge in noise", square(300, 2, 15, 15, 0.25), edge, 2, 0.1},
		{"short decay", square(200, 9, 150, 1.2, 0.005), decay, 1.2, 0.024},
		{"decay", square(200, 9, 150, 9, 0.02), decay, 9, 0.18},
		{"incomplete decay", square(700, 9, 300, 300, 0.02), decay, 300, 6},
		{"slope", func(r *rand.Rand) Trace {
			return inked(r, 100, 0.03, func(x float64) float64 { return x / 200 })
		}, slope, 0.5, 0.04},
		{"hysteresis", func(r *rand.Rand) Trace {
			phase := r.Float64()
			pulses, levels := sagging(10, 30, 1.5, phase), sagging(0.3, 30, 1e9, phase)
			return inked(r, 90, 0.02, func(x float64) float64 { return pulses(x) + levels(x) })
		}, play, 0.3, 0.04},
		{"a file's sine at four samples a cycle", func(r *rand.Rand) Trace {
			return sampled(r, 3, 1.0/256, 0.3, sineOf(180, 1.0/60, r.Float64()))
		}, amplitude, 180, 0.2},
		{"a file's square", func(r *rand.Rand) Trace {
			return sampled(r, 2, 1.0/500, 0.3, sagging(100, 0.1, 1, r.Float64()))
		}, plateau, 100 / math.Cosh(0.025), 0.5},
		{"a file's decay", func(r *rand.Rand) Trace {
			return sampled(r, 12, 1.0/250, 0.3, sagging(180, 10, 0.3, r.Float64()))
		}, decay, 0.3, 0.004},
	} {
		const tries = 30
		r, covered := rand.New(rand.NewPCG(89, 1)), 0
		for range tries {
			got, err := c.read(c.draw(r))
			miss := math.Abs(got.Value - c.want)
			if err != nil || !(miss <= c.tolerance) || !(got.Expanded() <= 2*c.tolerance) {
				t.Errorf("%s: got %.4f ± %.4f (%v), want %.4f", c.name, got.Value, got.Expanded(), err, c.want)
				covered = tries
				break
			}
			if miss <= got.Expanded() {
				covered++
			}
		}
		if covered < tries*9/10 {
			t.Errorf("%s: only %d of %d readings lie within their uncertainty", c.name, covered, tries)
		}
	}
}

func TestSquareCycles(t *testing.T) {
	// Each edge of an 18 mm square overshoots by 0.9 mm, but the third rising one by 2.7.
	wave := func(x float64) float64 {
		n := math.Floor((x - 1) / 1.5)
		tip := 0.9
		if n == 4 {
			tip = 2.7
		}
		past := (x - 1 - 1.5*n - 0.05) / 0.08
		return crestSign(n) * (9 + tip*math.Exp(-past*past))
	}
	got, err := MeasureSquare(inked(rand.New(rand.NewPCG(1, 1)), 18, 0, wave))
	if err != nil || len(got.Cycles) != 5 {
		t.Fatalf("got %+v, %v; want 5 cycles", got, err)
	}
	for i, c := range got.Cycles {
		want := 5.0
		if i == 2 {
			want = 10
		}
		if math.Abs(c.Overshoot.Value-want) > 0.1 || math.Abs(float64(c.Start)-float64(1+3*i)) > 0.1 || math.Abs(c.Period.Value-3) > 0.09 || math.Abs(c.Amplitude.Value-18) > 0.02 {
			t.Errorf("cycle %d: got %+v, want an overshoot of %g %%", i, c, want)
		}
	}
}

func TestWhatCannotBeReadGivesAReason(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	sine := func(t Trace) error { _, err := MeasureSine(t); return err }
	square := func(t Trace) error { _, err := MeasureSquare(t); return err }
	flat := func(t Trace) error { _, err := MeasureFlat(t); return err }
	decay := func(t Trace) error { _, err := MeasureDecay(t); return err }
	pulses := func(t Trace) error { _, err := MeasurePulses(t); return err }
	line, wave := inked(r, 60, 0.01, func(float64) float64 { return 0 }), sineOf(20, 3, 0)
	railed := sampled(r, 2, 0.004, 0, func(x float64) float64 { return min(sagging(100, 0.1, 1, 0)(x), 50) })
	railed.Floor, railed.Ceiling = -100, 50
	for _, c := range []struct {
		read  func(Trace) error
		trace Trace
		want  string
	}{
		{sine, Trace{Unreadable: "no ink"}, "no ink"},
		{flat, Trace{}, "too short"},
		{sine, sampled(r, 1, 0.01, 0, func(float64) float64 { return math.NaN() }), "only 0 %"},
		{sine, inked(r, 30, 0, func(x float64) float64 { return max(wave(x), -8.8) }), "clipped"},
		{sine, sampled(r, 30, 0.1, 0, func(x float64) float64 { return min(max(wave(x), -8), 8) }), "clipped"},
		{sine, inked(r, 60, 0.01, sineOf(18, 94, 0)), "no steady sine"},
		{square, line, "no square wave"},
		{flat, inked(r, 30, 0, wave), "not a flat line"},
		{decay, line, "no step"},
		{decay, inked(r, 100, 0.01, sagging(9, 60, 1e9, 0.1)), "too little"},
		{decay, inked(r, 100, 0.01, func(x float64) float64 { return min(sagging(12, 80, 6, 0.9)(x), 8.5) }), "clipped"},
		{sine, inked(r, 90, 0.01, func(x float64) float64 { return min(sineOf(20, 30, 0)(x), 9.4) }), "clipped"},
		{sine, railed, "end of the file's range"},
		{pulses, inked(r, 90, 0.01, func(x float64) float64 { return min(max(sagging(20, 30, 1.5, 0.1)(x), -8), 8) }), "clipped"},
		{pulses, line, "fewer than two"},
		{pulses, inked(r, 90, 0.01, sagging(10, 30, 15, 0.1)), "does not settle"},
	} {
		if err := c.read(c.trace); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	// A range that is fitted to a slow sine holds its crests for a few samples.
	fitted := sampled(r, 4, 0.0005, 0, func(x float64) float64 { return math.Round(3000*math.Sin(2*math.Pi*x)) / 30 })
	fitted.Floor, fitted.Ceiling, fitted.Accuracy.Edge = -100, 100, 0.01
	if err := sine(fitted); err != nil {
		t.Errorf("a sine that fills its range: %v", err)
	}
	if got, err := MeasureSquare(railed); err != nil || !got.Clipped || got.NoPlateau == "" || math.Abs(got.Period.Value-0.1) > 0.001 {
		t.Errorf("a clipped square should keep its period alone: got %+v, %v", got, err)
	}
	if got, err := MeasureSquare(inked(r, 30, 0, wave)); err == nil && got.NoPlateau == "" {
		t.Errorf("a sine was read as a square of %.2f mm", got.Amplitude.Value)
	}
}

// TestArbitraryTraces wants a reason or finite numbers, and never a panic.
func TestArbitraryTraces(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for try := range 2500 {
		length, period := 0.5+20*r.Float64(), math.Exp(5*r.Float64()-2)
		duty := r.Float64()
		uneven := func(x float64) float64 { return 10 * math.Floor(math.Mod(x/period+9, 1)+duty) }
		shape := []func(float64) float64{sineOf(20*r.Float64(), period, r.Float64()), sagging(10, period, period*r.Float64(), r.Float64()), math.Abs, uneven, uneven}[try%5]
		tr := sampled(r, length, 0.08, float64(try%4/3), shape)
		if try%2 == 0 {
			tr = inked(r, length, 0.1*r.Float64(), shape)
		}
		for range r.IntN(6) {
			for i, n := r.IntN(len(tr.Y)), r.IntN(20); i < len(tr.Y) && n > 0; i, n = i+1, n-1 {
				if tr.Y[i] = float32(math.NaN()); tr.High != nil {
					tr.High[i] = tr.Y[i]
				}
			}
		}
		sine, _ := MeasureSine(tr)
		square, _ := MeasureSquare(tr)
		flat, _ := MeasureFlat(tr)
		decay, _ := MeasureDecay(tr)
		pulses, _ := MeasurePulses(tr)
		all := []Estimate{sine.Amplitude, sine.Period, square.Amplitude, square.Edge, square.Period, square.Overshoot, flat.Level, flat.Slope, flat.LineWidth, decay.Length, pulses.Hysteresis}
		for _, c := range square.Cycles {
			all = append(all, c.Amplitude, c.Period, c.Overshoot)
		}
		for i, e := range all {
			if sum := e.Value + e.Expanded(); math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Fatalf("try %d: estimate %d is %+v", try, i, e)
			}
		}
	}
}

func BenchmarkMeasureSine(b *testing.B) {
	t := inked(rand.New(rand.NewPCG(4, 4)), 100, 0.01, sineOf(20, 3, 0))
	for b.Loop() {
		if _, err := MeasureSine(t); err != nil {
			b.Fatal(err)
		}
	}
}
