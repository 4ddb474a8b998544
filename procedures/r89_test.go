package procedures

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/trace"
)

// Each test here draws lengths that a ruler would read, and expects a value worked
// out on paper from the standard's formula.

func TestChecklists(t *testing.T) {
	for number, items := range map[string]int{"5.1": 3, "5.2": 6} {
		p := clauseOf(t, "r89", number)
		if len(p.Checklist) != items || len(p.Points) != items {
			t.Fatalf("%s has %d items and %d points, want %d", number, len(p.Checklist), len(p.Points), items)
		}
		d := drawn{Procedure: p, answers: map[string]bool{p.Checklist[0].Key: true, p.Checklist[1].Key: false}}
		d.expect(t, p.Points[0], 1, 0, Pass)
		d.expect(t, p.Points[1], 0, 0, Fail)
		if _, err := p.Points[2].Read(d, 0); err == nil {
			t.Error("an unanswered item gave a reading")
		}
	}
}

func TestVoltage(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.1")
	if want := (18*3 + 1) * 8; len(p.Points) != want {
		t.Errorf("%d points, want %d", len(p.Points), want)
	}
	wantLimits(t, p, map[string]string{
		"1 µV/mm, 5 µV": "±20 %", "1 µV/mm, 20 µV, -300 mV": "±12.5 %", "5 µV/mm, 100 µV": "±10.5 %",
		"50 µV/mm, 250 µV, +300 mV": "±10.2 %", "100 µV/mm, 2000 µV": "±10.025 %",
	})
	point := pointOf(t, p, "10 µV/mm, 100 µV, +300 mV", 3)
	wantSetUp(t, p, point, "square 100 µV 10 Hz, divider/z1/signal, S 10, V 30, 1 s 150 Hz")
	if segmentOf(p, point.Segments[0]).Route.Offset != Plus {
		t.Error("the +300 mV point is recorded without its offset")
	}
	d := drawn{Procedure: p, applied: 0.98}
	d.first(point, flatSquare(10.78, 3)).expect(t, point, 10, 0.01, Pass)    // (107.8 - 98)/98
	d.first(point, flatSquare(8.7, 3)).expect(t, point, -11.224, 0.01, Fail) // (87 - 98)/98
	d.first(point, level(0)).expect(t, point, -100, 0.1, Fail)
	if _, j := d.first(point, flatSquare(5, 3)).judged(t, point); !strings.Contains(j.Reason, "sensitivity") {
		t.Errorf("half the height suggests %q", j.Reason)
	}
}

func TestPolarity(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.1")
	point := pointOf(t, p, "polarity", 1)
	wantSetUp(t, p, point, "pulse -80 µV 0 Hz, divider/z1/signal, S 10, V 15, 1 s 150 Hz")
	d := drawn{Procedure: p}
	d.first(point, pulse(8)).expect(t, point, 8, 0.02, Pass)
	d.first(point, pulse(-8)).expect(t, point, -8, 0.02, Fail)
	d.first(point, level(2)).expect(t, point, 0, 0.02, Fail)
}

func TestSensitivity(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.2")
	if want := []string{"1 µV/mm", "5 µV/mm", "10 µV/mm", "20 µV/mm", "50 µV/mm", "100 µV/mm"}; !slices.Equal(labels(p), want) {
		t.Errorf("labels %q", labels(p))
	}
	point := pointOf(t, p, "50 µV/mm", 8)
	wantLimits(t, p, map[string]string{"50 µV/mm": "±5 %"})
	wantSetUp(t, p, point, "sine 1000 µV 10 Hz, divider//signal, S 50, V 30, 1 s 150 Hz")
	d := drawn{Procedure: p}
	d.first(point, sine(21, 3)).expect(t, point, 4.762, 0.01, Pass)  // (50 - 47.619)/50
	d.first(point, sine(19, 3)).expect(t, point, -5.263, 0.01, Fail) // (50 - 52.632)/50
	if _, j := d.first(point, level(0)).judged(t, point); j.Verdict != Fail {
		t.Errorf("a flat line is %s", j.Verdict)
	}
}

func TestTimeIntervals(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.3")
	want := map[string]string{ // 5 (1 + 0.05/T) for Table 4's T
		"15 mm/s, 0.6 Hz": "±5.05 %", "15 mm/s, 3 Hz": "±5.25 %", "15 mm/s, 6 Hz": "±5.5 %",
		"30 mm/s, 6 Hz": "±5.5 %", "30 mm/s, 10 Hz": "±5.83333 %", "30 mm/s, 15 Hz": "±6.25 %",
		"60 mm/s, 15 Hz": "±6.25 %", "60 mm/s, 30 Hz": "±7.5 %", "60 mm/s, 60 Hz": "±10 %",
	}
	if wantLimits(t, p, want); len(p.Points) != len(want)*8 {
		t.Errorf("%d points", len(p.Points))
	}
	point := pointOf(t, p, "15 mm/s, 3 Hz", 4)
	wantSetUp(t, p, point, "square 200 µV 3 Hz, divider/z1/signal, S 10, V 15, 1 s 150 Hz")
	d := drawn{Procedure: p}
	d.first(point, flatSquare(20, 15.75/3)).expect(t, point, 5, 0.1, Pass) // 15.75 mm is 1.05 s
	d.first(point, flatSquare(20, 14.1/3)).expect(t, point, -6, 0.1, Fail) // 14.1 mm is 0.94 s
}

func TestSpeed(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.4")
	wantLimits(t, p, map[string]string{"15 mm/s": "±5 %", "30 mm/s": "±5 %", "60 mm/s": "±5 %"})
	for _, s := range p.Segments {
		if cycles := float64(s.Stretch) * float64(s.Stimulus.Frequency); periodOf(s) < 2 || cycles < 11 {
			t.Errorf("%s has %g cycles of %g mm", s.Key, cycles, periodOf(s))
		}
	}
	point := pointOf(t, p, "60 mm/s", 1)
	wantSetUp(t, p, point, "sine 180 µV 20 Hz, divider//signal, S 10, V 60, 1 s 150 Hz")
	d := drawn{Procedure: p}
	d.first(point, sine(18, 31.2/10)).expect(t, point, 4, 0.01, Pass)  // 31.2 mm in 0.5 s
	d.first(point, sine(18, 28.2/10)).expect(t, point, -6, 0.01, Fail) // 56.4 mm/s
}

func TestHysteresis(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.5")
	point := pointOf(t, p, "hysteresis", 1)
	wantLimits(t, p, map[string]string{"hysteresis": "≤ 0.5 mm"})
	wantSetUp(t, p, point, "square 500 µV 1 Hz, differentiator//signal, S 50, V 30, 1 s 150 Hz")
	for gap, verdict := range map[float64]Verdict{0.45: Pass, 0.55: Fail} {
		spikes, rests := square(10, 30, 1.5), flatSquare(gap, 30)
		drawn{Procedure: p}.first(point, func(x float64) float64 { return spikes(x) + rests(x) }).expect(t, point, gap, 0.02, verdict)
	}
}

func TestCalibrator(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.6")
	want := []string{
		"1000 µV, 100 µV/mm", "500 µV, 50 µV/mm", "200 µV, 50 µV/mm", "100 µV, 10 µV/mm", "50 µV, 5 µV/mm",
		"20 µV, 5 µV/mm", "10 µV, 1 µV/mm", "5 µV, 1 µV/mm", "2 µV, 1 µV/mm", "time marker",
	}
	if !slices.Equal(labels(p), want) {
		t.Errorf("labels %q", labels(p))
	}
	point := pointOf(t, p, "50 µV, 5 µV/mm", 1)
	wantLimits(t, p, map[string]string{point.Label: "±2 %"})
	// The channel draws the 50.5 µV applied as 9 mm; its own gain must not count.
	for own, c := range map[float64]struct {
		value   float64
		verdict Verdict
	}{9.045: {1.505, Pass}, 8.7: {-2.367, Fail}, 0: {-100, Fail}} { // 50.7525 µV and 48.8167 µV
		drawn{Procedure: p, applied: 1.01, draw: func(s Segment, _ int) curve {
			if s.Panel.Calibrator != 0 {
				return square(own, 15, 14)
			}
			return square(9, 15, 14)
		}}.expect(t, point, c.value, 0.01, c.verdict)
	}
}

func TestTimeMarker(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.6")
	point := pointOf(t, p, "time marker", 0)
	// The paper runs 4 % fast, so that 1 s is 15.6 mm.
	for interval, c := range map[float64]struct {
		value   float64
		verdict Verdict
	}{15.834: {1.5, Pass}, 15.21: {-2.5, Fail}} {
		drawn{Procedure: p, draw: func(_ Segment, channel int) curve {
			if channel != 0 {
				return flatSquare(10, 15.6)
			}
			return func(x float64) float64 { return 2 * math.Floor(math.Mod(x+3, interval)/(interval-0.8)) }
		}}.expect(t, point, c.value, 0.03, c.verdict)
	}
	d := penRecorder()
	d.Marker = 0
	p = mustBuild(t, "r89", d, nil, "5.3.6").Procedures[0]
	if slices.Contains(labels(p), "time marker") || len(p.Adaptations) != 1 {
		t.Errorf("with no marker: points %q, adaptations %q", labels(p), p.Adaptations)
	}
}

func TestOvershoot(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.7")
	point := pointOf(t, p, "overshoot", 1)
	wantLimits(t, p, map[string]string{"overshoot": "≤ 10 %"})
	wantSetUp(t, p, point, "square 180 µV 10 Hz, divider//signal, S 10, V 30, 1 s 150 Hz")
	// The pen passes each plateau of an 18 mm square by so many mm.
	ringing := func(by float64) curve {
		return func(x float64) float64 {
			half, since := math.Modf((x + 0.9) / 1.5)
			bump := 0.0
			if since < 0.2 {
				bump = by * math.Sin(math.Pi*since/0.2)
			}
			return (9 + bump) * (1 - 2*math.Mod(half, 2))
		}
	}
	d := drawn{Procedure: p}
	d.first(point, ringing(1.62)).expect(t, point, 9, 0.1, Pass)  // (21.24 - 18)/36
	d.first(point, ringing(1.98)).expect(t, point, 11, 0.1, Fail) // (21.96 - 18)/36
}

func TestTimeConstant(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.8")
	wantLimits(t, p, map[string]string{"0.1 s": "0.09 to 0.11 s", "0.3 s": "0.27 to 0.33 s", "1 s": "0.9 to 1.1 s"})
	point := pointOf(t, p, "0.3 s", 1)
	wantSetUp(t, p, point, "square 180 µV 0.1 Hz, divider//signal, S 20, V 30, 0.3 s 150 Hz")
	d := drawn{Procedure: p}
	d.first(point, square(9, 300, 9.6)).expect(t, point, 0.32, 0.002, Pass)
	d.first(point, square(9, 300, 7.8)).expect(t, point, 0.26, 0.002, Fail)

	p = mustBuild(t, "r89", digitalRecorder(), nil, "5.3.8").Procedures[0]
	point = pointOf(t, p, "10 s", 1)
	wantSetUp(t, p, point, "square 180 µV 0.02 Hz, divider//signal, S 20, V 30, 10 s 150 Hz")
	drawn{Procedure: p}.first(point, square(9, 1500, 315)).expect(t, point, 10.5, 0.05, Pass)
}

func TestFrequencyResponse(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.9")
	const band = "90 to 110 %"
	wantLimits(t, p, map[string]string{
		"0.16 Hz": "none", "0.5 Hz": "none", "1.5 Hz": band, "5 Hz": band, "10 Hz": band, "15 Hz": band, "30 Hz": band, "60 Hz": band, "75 Hz": "none",
		"high-pass 0.3 s, 0.9 Fc": "≤ 70 %", "high-pass 0.3 s, Fc": "none", "high-pass 0.3 s, 1.1 Fc": "≥ 70 %",
		"low-pass 15 Hz, 0.9 Fc": "≥ 70 %", "low-pass 15 Hz, Fc": "none", "low-pass 15 Hz, 1.1 Fc": "≤ 70 %",
	})
	if want := 9 + 3*6; len(labels(p)) != want {
		t.Errorf("%d points a channel, want %d", len(labels(p)), want)
	}
	for _, s := range p.Segments {
		if cycles := float64(s.Stretch) * float64(s.Stimulus.Frequency); cycles < 5-1e-9 {
			t.Errorf("%s has only %g cycles", s.Key, cycles)
		}
	}
	for _, c := range []struct {
		label, setUp  string
		height, value float64 // A₁₀ is 18 mm
		verdict       Verdict
	}{
		{"5 Hz", "sine 180 µV 5 Hz, divider//signal, S 10, V 15, 1 s 150 Hz", 19.62, 109, Pass},
		{"60 Hz", "sine 180 µV 60 Hz, divider//signal, S 10, V 30, 1 s 150 Hz", 16.02, 89, Fail},
		{"75 Hz", "sine 180 µV 75 Hz, divider//signal, S 10, V 30, 1 s 150 Hz", 9, 50, Pass},
		{"high-pass 0.1 s, 0.9 Fc", "sine 180 µV 1.432 Hz, divider//signal, S 10, V 15, 0.1 s 150 Hz", 12.78, 71, Fail},
		{"high-pass 0.1 s, 1.1 Fc", "sine 180 µV 1.751 Hz, divider//signal, S 10, V 15, 0.1 s 150 Hz", 12.78, 71, Pass},
		{"low-pass 70 Hz, 0.9 Fc", "sine 180 µV 63 Hz, divider//signal, S 10, V 30, 1 s 70 Hz", 12.42, 69, Fail},
		{"low-pass 70 Hz, 1.1 Fc", "sine 180 µV 77 Hz, divider//signal, S 10, V 30, 1 s 70 Hz", 12.42, 69, Pass},
	} {
		point := pointOf(t, p, c.label, 1)
		wantSetUp(t, p, point, c.setUp)
		if segmentOf(p, point.Segments[1]).Panel.Band != (Band{1, 150}) {
			t.Errorf("%s takes A₁₀ outside the working band", c.label)
		}
		drawn{Procedure: p}.first(point, sine(c.height, periodOf(segmentOf(p, point.Segments[0])))).expect(t, point, c.value, 0.1, c.verdict)
	}
}

func TestInputImpedance(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.10")
	wantLimits(t, p, map[string]string{"10 Hz": "≥ 1 MΩ", "10 Hz, +300 mV": "≥ 1 MΩ", "10 Hz, -300 mV": "≥ 1 MΩ"})
	point := pointOf(t, p, "10 Hz, -300 mV", 5)
	wantSetUp(t, p, point, "sine 180 µV 10 Hz, divider/z2/ground, S 10, V 30, 1 s 150 Hz")
	for _, key := range point.Segments {
		if s := segmentOf(p, key); s.Route.Offset != Minus || s.Panel.length(s.Stretch) < 25 {
			t.Errorf("%s: %+v", key, s)
		}
	}
	d := drawn{Procedure: p}
	d.first(point, sine(12, 3)).expect(t, point, 1.2197, 0.001, Pass) // 0.60986 × 12/6
	d.first(point, sine(11, 3)).expect(t, point, 0.9584, 0.001, Fail) // 0.60986 × 11/7
	for _, h := range []float64{18, 18.01} {
		if r, j := d.first(point, sine(h, 3)).judged(t, point); r.Bound != ">" || r.Value < 10 || j.Verdict != Pass {
			t.Errorf("H₂ = %g gives %+v, %s; want a lower bound that passes", h, r, j.Verdict)
		}
	}
}

func TestCommonMode(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.11")
	wantLimits(t, p, map[string]string{"balanced": "≥ 10000", "unbalanced": "≥ 200"})
	balanced, unbalanced := pointOf(t, p, "balanced", 1), pointOf(t, p, "unbalanced", 1)
	wantSetUp(t, p, balanced, "sine 400000 µV 50 Hz, common-mode//signal, S 5, V 15, 1 s 150 Hz")
	wantSetUp(t, p, unbalanced, "sine 400000 µV 50 Hz, common-mode/z1/signal, S 100, V 15, 1 s 150 Hz")
	d := drawn{Procedure: p}
	d.first(balanced, sine(6.4, 0.3)).expect(t, balanced, 12_500, 50, Pass) // 400 mV / 32 µV
	d.first(balanced, sine(10, 0.3)).expect(t, balanced, 8000, 30, Fail)
	d.first(unbalanced, sine(16, 0.3)).expect(t, unbalanced, 250, 1, Pass)
	d.first(unbalanced, sine(25, 0.3)).expect(t, unbalanced, 160, 0.5, Fail)
	if r, j := d.first(balanced, level(0)).judged(t, balanced); r.Bound != ">" || j.Verdict != Pass {
		t.Errorf("no hum gives %+v, %s; want a lower bound that passes", r, j.Verdict)
	}
	wide := sine(80, 0.3)
	if _, j := d.first(balanced, func(x float64) float64 { return min(max(wide(x), -12), 12) }).judged(t, balanced); j.Verdict != Fail {
		t.Errorf("hum that drives the pen to its stops is %s", j.Verdict)
	}
}

func TestBaselineWidth(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.12")
	point := pointOf(t, p, "width", 1)
	wantLimits(t, p, map[string]string{"width": "≤ 0.5 mm"})
	wantSetUp(t, p, point, " 0 µV 0 Hz, //ground, S 100, V 15, 0.1 s 15 Hz")
	for pen, verdict := range map[trace.Millimetres]Verdict{0.45: Pass, 0.55: Fail} {
		drawn{Procedure: p, pen: pen}.first(point, level(3)).expect(t, point, float64(pen), 0.005, verdict)
	}
}

func TestDrift(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.13")
	point := pointOf(t, p, "drift", 1)
	wantLimits(t, p, map[string]string{"drift": "≤ 1 mm"})
	wantSetUp(t, p, point, " 0 µV 0 Hz, //ground, S 100, V 15, 1 s 150 Hz")
	if s := segmentOf(p, point.Segments[0]); s.Stretch != 600 || s.Stretches != 3 {
		t.Errorf("%d stretches of %g s", s.Stretches, s.Stretch)
	}
	d := drawn{Procedure: p}
	falling := func(x float64) float64 { return -0.9 * x / 9000 }
	d.first(point, falling).expect(t, point, 0.9, 0.01, Pass)
	d.first(point, falling).expect(t, pointOf(t, p, "4 min", 1), -0.36, 0.01, Pass)
	// A baseline that leaves and comes back has drifted too.
	d.first(point, func(x float64) float64 { return 1.1 * math.Sin(math.Pi*x/9000) }).expect(t, point, 1.1, 0.02, Fail)
}

// spiky is noise of 1 mm at 7 Hz, with narrow spikes that reach the given distances
// from its valleys, keyed by their time in seconds.
func spiky(spikes map[float64]float64) curve {
	hum := sine(1, 15.0/7)
	return func(x float64) float64 {
		for at, size := range spikes {
			if math.Abs(x-15*at) < 0.1 {
				return size - 0.5
			}
		}
		return hum(x)
	}
}

func TestNoise(t *testing.T) {
	rules := map[string][]string{
		"r89":    {"second largest in 60 s", "second largest in 1 s", "other deflections"},
		"dlvn44": {"largest in 60 s", "second largest in 60 s", "other deflections"},
	}
	for _, c := range []struct {
		name      string
		spikes    map[float64]float64
		r89, dlvn [3]float64
	}{
		{"quiet", nil, [3]float64{1, 1, 1}, [3]float64{1, 1, 1}},
		{"one large", map[float64]float64{20: 6}, [3]float64{1, 1, 1}, [3]float64{6, 1, 1}},
		{"two large", map[float64]float64{20: 6, 40: 4.5}, [3]float64{4.5, 1, 1}, [3]float64{6, 4.5, 1}},
		{"one a second", map[float64]float64{20: 3, 22: 2.5, 24: 2.4}, [3]float64{2.5, 1, 1}, [3]float64{3, 2.5, 1}},
		{"two across a whole second", map[float64]float64{20.8: 3, 21.2: 2.2}, [3]float64{2.2, 2.2, 1}, [3]float64{3, 2.2, 1}},
		{"two small in a second", map[float64]float64{5: 3, 30: 1.8, 30.5: 1.7}, [3]float64{1.8, 1.7, 1.7}, [3]float64{3, 1.8, 1.7}},
	} {
		for standard, want := range map[string][3]float64{"r89": c.r89, "dlvn44": c.dlvn} {
			t.Run(standard+" "+c.name, func(t *testing.T) {
				p := clauseOf(t, standard, "noise")
				for i, limit := range []float64{4, 2, 1.5} {
					point, verdict := pointOf(t, p, rules[standard][i], 1), Pass
					if want[i] > limit {
						verdict = Fail
					}
					near(t, "the limit", *point.Upper, limit, 0)
					drawn{Procedure: p}.first(point, spiky(c.spikes)).expect(t, point, want[i], 0.01, verdict)
				}
			})
		}
	}
	p := clauseOf(t, "r89", "5.3.14")
	whole := pointOf(t, p, "peak to peak in 60 s", 1)
	wantSetUp(t, p, whole, " 0 µV 0 Hz, //z1, S 1, V 15, 1 s 150 Hz")
	d := drawn{Procedure: p}.first(whole, spiky(map[float64]float64{20: 3, 30.5: 2}))
	d.expect(t, whole, 3, 0.01, Pass)
	d.expect(t, pointOf(t, p, "peak to peak in 1 s", 1), 2, 0.01, Pass)
}

func TestABroadLineMayHideNoise(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.14")
	point := pointOf(t, p, "other deflections", 1)
	for hidden, readable := range map[trace.Millimetres]bool{0.3: true, 0.6: false} {
		d := drawn{Procedure: p, accuracy: trace.Accuracy{Hidden: hidden}}.first(point, spiky(nil))
		if _, err := point.Read(d, 1); (err == nil) != readable {
			t.Errorf("1 µV of noise on a line that may hide %g mm: got %v", hidden, err)
		}
	}
}

func TestCrosstalk(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.15")
	point := pointOf(t, p, "10-40 Hz", 6)
	wantLimits(t, p, map[string]string{"10-40 Hz": "≤ 2 %"})
	wantSetUp(t, p, point, "sine 1000 µV 10 Hz, divider//signal, S 200, V 15, 1 s 150 Hz")
	if s := segmentOf(p, point.Segments[0]); s.Route.Solo != 6 || s.Route.SoloInput != Skin || s.Panel.SoloSensitivity != 1 || s.Stimulus.SweepTo != 40 {
		t.Errorf("%+v", s)
	}
	// The coupling grows with the frequency, and the sweep starts again at 30 mm.
	swept := func(most float64) curve {
		return func(x float64) float64 {
			time := math.Mod(x+45, 75) / 15
			return most / 2 * (10 + 6*time) / 40 * math.Sin(2*math.Pi*(10*time+3*time*time))
		}
	}
	d := drawn{Procedure: p}
	d.first(point, swept(19)).expect(t, point, 1.9, 0.05, Pass)
	d.first(point, swept(21)).expect(t, point, 2.1, 0.05, Fail)
}

func TestElectrodeResistance(t *testing.T) {
	p := clauseOf(t, "r89", "5.3.16")
	wantLimits(t, p, map[string]string{"1 kΩ": "±10 %", "5 kΩ": "±10 %", "20 kΩ": "±10 %", "50 kΩ": "±10 %"})
	point := pointOf(t, p, "20 kΩ", 2)
	if s := segmentOf(p, point.Segments[0]); s.Route.Load != R11 || s.Route.Solo != 2 || !s.Panel.Ohmmeter {
		t.Errorf("%+v", s)
	}
	r := drawn{Procedure: p, shown: 21.8}.expect(t, point, 9, 1e-9, Pass)
	near(t, "the share of a 5 % resistor", r.Budget.Fixture, 3.147, 0.001) // 109 × 0.05/√3

	site := Site{Mains: 50, MainsVolts: 230, Parts: map[string]Part{"r11": {19_500, 10}}}
	suite, err := Build(Selection{"r89", "initial", []string{"5.3.16"}}, penRecorder(), site, nil)
	if err != nil {
		t.Fatal(err)
	}
	p = suite.Procedures[0]
	drawn{Procedure: p, shown: 21.8}.expect(t, pointOf(t, p, "20 kΩ", 2), 11.795, 0.001, Fail) // 2.3/19.5
}

func TestPatientCurrent(t *testing.T) {
	p := clauseOf(t, "r89", "5.4")
	point := pointOf(t, p, "current", 2)
	wantLimits(t, p, map[string]string{"current": "≤ 0.1 µA"})
	wantSetUp(t, p, point, "opening 0 µV 0 Hz, //ground, S 100, V 15, 1 s 150 Hz")
	d := drawn{Procedure: p}
	d.first(point, pulse(4.5)).expect(t, point, 0.09, 0.0005, Pass) // 450 µV over 5 kΩ
	d.first(point, pulse(-5.5)).expect(t, point, 0.11, 0.0005, Fail)
	d.first(point, level(0)).expect(t, point, 0, 0.0005, Pass)

	crossed := d.first(Point{Channel: 3, Segments: point.Segments}, pulse(8))
	if _, j := crossed.judged(t, point); j.Verdict != Incomplete || !strings.Contains(j.Reason, "channel 3") {
		t.Errorf("a step on a grounded channel is %s: %q", j.Verdict, j.Reason)
	}
}

func TestQuietTracesThatProveNothing(t *testing.T) {
	for number, label := range map[string]string{
		"5.3.11": "balanced", "5.3.13": "drift", "5.3.14": "other deflections", "5.3.15": "10-40 Hz", "5.4": "current",
	} {
		p := clauseOf(t, "r89", number)
		point := pointOf(t, p, label, 1)
		gappy := func(x float64) float64 { return 0 * math.Sqrt(math.Sin(x)) } // half is NaN
		for name, c := range map[string]struct {
			evidence drawn
			verdict  Verdict
		}{
			"working":     {drawn{Procedure: p, pen: 0.3}.first(point, level(0.5)), Pass},
			"dead":        {drawn{Procedure: p, pen: 0.3, draw: func(Segment, int) curve { return level(0) }}, Incomplete},
			"at its stop": {drawn{Procedure: p, pen: 0.3}.first(point, level(12)), Incomplete},
			"gappy":       {drawn{Procedure: p, pen: 0.3}.first(point, gappy), Incomplete},
		} {
			var readings []Reading
			if r, err := point.Read(c.evidence, 0); err == nil {
				readings = slices.Repeat([]Reading{r}, 3)
			}
			if j := Judge(point, readings, SimpleAcceptance); j.Verdict != c.verdict {
				t.Errorf("%s, a channel that is %s: %s (%s), want %s", number, name, j.Verdict, j.Reason, c.verdict)
			}
		}
	}
}
