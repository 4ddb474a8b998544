package procedures

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// tabledSignal draws the signal that has the powers of Table Б.5, negative up, with
// errors of gain and of the clock.
func tabledSignal(gain, clock float64) func(Segment, int) curve {
	return func(s Segment, _ int) curve {
		scale := map[float64]float64{0.25: 1, 0.5: 1.5, 1: 3, 3: 0.5}[float64(s.Stimulus.Frequency)]
		return func(x float64) float64 {
			θ := 2*math.Pi*x/periodOf(s)/clock + 2
			u := 12.5*math.Sin(θ) + 10*math.Sin(4*θ) + 12.5*math.Sin(8*θ) + 5*math.Sin(20*θ)
			return -gain * scale * u / float64(s.Panel.Sensitivity)
		}
	}
}

func TestEncephalanChecklistsHalt(t *testing.T) {
	for _, p := range mustBuild(t, "encephalan", digitalRecorder(), nil).Procedures {
		if checklist := p.Clause == "B4.1" || p.Clause == "B4.2"; p.Halts != checklist || (len(p.Checklist) > 0) != checklist {
			t.Errorf("%s: halts %v, %d items", p.Clause, p.Halts, len(p.Checklist))
		}
	}
}

func TestEncephalanCalibrationSignal(t *testing.T) {
	p := clauseOf(t, "encephalan", "B4.3.1")
	point := pointOf(t, p, "50 µV, 10 µV/mm", 1)
	wantLimits(t, p, map[string]string{point.Label: "±5 %"})
	for _, s := range p.Segments {
		near(t, s.Key, float64(s.Stretch), 30, 0)
	}
	d := drawn{Procedure: p}
	d.first(point, sine(5.2, 3)).expect(t, point, 4, 0.01, Pass)
	d.first(point, sine(4.7, 3)).expect(t, point, -6, 0.01, Fail)
}

func TestEncephalanShape(t *testing.T) {
	p := clauseOf(t, "encephalan", "B4.3.2")
	for i, want := range []string{
		"61.44 µV, 0.25 Hz, S 5, V 30, {10 15}", "92.17 µV, 0.5 Hz, S 10, V 60, {3 30}",
		"184.3 µV, 1 Hz, S 20, V 120, {1 30}", "30.72 µV, 3 Hz, S 2, V 240, {0.3 70}",
	} {
		s := segmentOf(p, pointOf(t, p, fmt.Sprintf("mode %d, waves", i+1), 1).Segments[0])
		got := fmt.Sprintf("%.4g µV, %g Hz, S %g, V %g, %v", s.Stimulus.Amplitude, s.Stimulus.Frequency, s.Panel.Sensitivity, s.Panel.Speed, s.Panel.Band)
		if got != want || s.Stretch != 60 || slices.Min(s.Stimulus.Samples) != -1 || slices.Max(s.Stimulus.Samples) != 1 {
			t.Errorf("mode %d: %s for %g s, want %s", i+1, got, s.Stretch, want)
		}
	}
	d := drawn{Procedure: p, draw: tabledSignal(1, 1)}
	d.expect(t, pointOf(t, p, "mode 1, turning points", 1), 40, 0, Pass)
	d.expect(t, pointOf(t, p, "mode 1, waves", 1), 8, 0, Pass)
	d.expect(t, pointOf(t, p, "mode 4, correlation, printout", 1), 1, 0.001, Pass)
	// Channel 3 is lead A1-A2.
	d.expect(t, pointOf(t, p, "mode 4, correlation, printout", 3), -1, 0.001, Fail)
	d.draw = tabledSignal(-1, 1)
	d.expect(t, pointOf(t, p, "mode 4, correlation, printout", 3), 1, 0.001, Pass)
	d.expect(t, pointOf(t, p, "mode 4, correlation, printout", 1), -1, 0.001, Fail)

	// A recorder that loses the 20th harmonic draws 16 turning points.
	point := pointOf(t, p, "mode 1, turning points, printout", 1)
	d.first(point, func(x float64) float64 {
		θ := 2 * math.Pi * x / 120
		return -(12.5*math.Sin(θ) + 10*math.Sin(4*θ) + 12.5*math.Sin(8*θ)) / 5
	}).expect(t, point, 16, 0, Fail)
}

// Table Б4.1: nominal, least and most, for points 0-1, 1-4, 4-7 and 1-20. Mode 3's
// 1-4 is printed as 89.23, 83.77 and 94.69, from a misprint of 3 × 29.41 = 88.23.
var tableB41 = [4][4][3]float64{
	{{36.47, 33.65, 39.29}, {29.41, 26.94, 31.88}, {14.90, 13.15, 16.65}, {61.18, 57.12, 65.24}},
	{{54.70, 50.96, 58.43}, {44.10, 40.89, 47.31}, {22.35, 20.23, 24.47}, {91.76, 86.17, 97.35}},
	{{109.4, 102.9, 115.9}, {88.23, 82.82, 93.64}, {44.70, 41.46, 47.93}, {183.5, 173.3, 193.7}},
	{{18.24, 16.33, 20.15}, {14.70, 12.96, 16.43}, {7.450, 6.077, 8.822}, {30.59, 28.06, 33.12}},
}

func TestEncephalanTableB41(t *testing.T) {
	// The table is of an 8-bit memory, which the reconstruction meets within 0.7 %.
	// Given the table's own first row, the other rows and all limits follow.
	tabled := &Variant{Waveform: &Waveform{Samples: eeg7.Samples, Voltages: []Span{{0, 1, 36.47}, {1, 4, 29.41}, {4, 7, 14.90}, {1, 20, 61.18}}}}
	for variant, tolerance := range map[*Variant]float64{nil: 0.008, tabled: 0.001} {
		p := mustBuild(t, "encephalan", digitalRecorder(), variant, "B4.3.3").Procedures[0]
		for mode, row := range tableB41 {
			for i, pair := range []string{"0-1", "1-4", "4-7", "1-20"} {
				point := pointOf(t, p, fmt.Sprintf("mode %d, %s, printout", mode+1, pair), 1)
				// A stimulus that is a tenth weaker adds a tenth of the nominal value to the error.
				exact, _ := drawn{Procedure: p, draw: tabledSignal(1, 1)}.judged(t, point)
				weak, _ := drawn{Procedure: p, draw: tabledSignal(1, 1), applied: 0.9}.judged(t, point)
				nominal := 10 * (weak.Value - exact.Value)
				for k, got := range []float64{nominal, nominal + *point.Lower, nominal + *point.Upper} {
					near(t, point.Label, got, row[i][k], tolerance*row[i][0])
				}
			}
		}
	}
}

func TestEncephalanVoltages(t *testing.T) {
	p := clauseOf(t, "encephalan", "B4.3.3")
	point := pointOf(t, p, "mode 1, 1-20", 1) // 61.44 µV ± 4.07 µV
	drawn{Procedure: p, draw: tabledSignal(1.06, 1)}.expect(t, point, 3.687, 0.01, Pass)
	drawn{Procedure: p, draw: tabledSignal(0.93, 1)}.expect(t, point, -4.301, 0.01, Fail)
	drawn{Procedure: p, draw: tabledSignal(0.93, 1), applied: 0.98}.expect(t, point, -3.072, 0.01, Pass)
}

func TestEncephalanIntervals(t *testing.T) {
	p := clauseOf(t, "encephalan", "B4.3.4")
	wantLimits(t, p, map[string]string{"mode 1, 1-1'": "±44 ms", "mode 2, 1-1'": "±24 ms", "mode 3, 1-1', printout": "±14 ms"})
	near(t, "the limit of 0-4", *pointOf(t, p, "mode 1, 0-4", 1).Upper, 8.484, 0.005) // 0.1121 × 4 s
	d := drawn{Procedure: p, draw: tabledSignal(1, 1.012)}
	d.expect(t, pointOf(t, p, "mode 1, 1-1'", 1), 48, 0.05, Fail)
	d.expect(t, pointOf(t, p, "mode 3, 1-1', printout", 1), 12, 0.05, Pass)
	d.expect(t, pointOf(t, p, "mode 1, 0-4", 1), 5.38, 0.1, Pass)
}

func TestEncephalanTablesB5AndB6(t *testing.T) {
	powers := [4][4][3]float64{
		{{78.13, 66.41, 89.85}, {50, 42.5, 57.5}, {78.13, 66.41, 89.85}, {12.5, 10.63, 14.38}},
		{{175.8, 149.4, 202.2}, {112.5, 95.63, 129.4}, {175.8, 149.4, 202.2}, {28.13, 23.91, 32.35}},
		{{703.1, 597.6, 808.6}, {450, 382.5, 517.5}, {703.1, 597.6, 808.6}, {112.5, 95.63, 129.4}},
		{{19.53, 16.60, 22.46}, {12.5, 10.62, 14.37}, {19.53, 16.6, 22.46}, {3.13, 2.66, 3.60}},
	}
	frequencies := [4][4][3]float64{
		{{0.25}, {1, 0.73, 1.26}, {2, 1.72, 2.28}, {5, 4.68, 5.32}},
		{{0.5, 0.24, 0.75}, {2, 1.72, 2.28}, {4, 3.69, 4.31}, {10, 9.60, 10.4}},
		{{1, 0.73, 1.26}, {4, 3.69, 4.31}, {8, 7.63, 8.37}, {20, 19.4, 20.5}},
		{{3, 2.70, 3.29}, {12, 11.6, 12.4}, {24, 23.4, 24.6}, {60, 58.8, 61.1}},
	}
	p := clauseOf(t, "encephalan", "B4.3.5")
	orders := []float64{1, 4, 8, 20}
	for mode := range 4 {
		// The record holds the tabled powers at the tabled frequencies.
		d := drawn{Procedure: p, draw: func(s Segment, _ int) curve {
			return func(x float64) (y float64) {
				for i := range orders {
					y += math.Sqrt(2*powers[mode][i][0]) * math.Sin(2*math.Pi*frequencies[mode][i][0]*x/float64(s.Panel.Speed))
				}
				return y / float64(s.Panel.Sensitivity)
			}
		}}
		for i, order := range orders {
			power, row := pointOf(t, p, fmt.Sprintf("mode %d, harmonic %g, power", mode+1, order), 1), powers[mode][i]
			d.expect(t, power, 0, 0.2, Pass)
			near(t, power.Label, row[0]*(1+*power.Lower/100), row[1], row[0]/1000)
			near(t, power.Label, row[0]*(1+*power.Upper/100), row[2], row[0]/1000)

			dominant, row := pointOf(t, p, fmt.Sprintf("mode %d, harmonic %g, frequency", mode+1, order), 1), frequencies[mode][i]
			d.expect(t, dominant, 0, 0.001, Pass)
			if row[2] == 0 {
				if dominant.Limits() != "none" {
					t.Errorf("%s has the limit %s", dominant.Label, dominant.Limits())
				}
				continue
			}
			for k, limit := range []float64{*dominant.Lower, *dominant.Upper} {
				lastDigit := 0.01
				if row[k+1] > 10 {
					lastDigit = 0.1
				}
				near(t, dominant.Label, row[0]+limit, row[k+1], lastDigit)
			}
		}
	}
	point := pointOf(t, p, "mode 1, harmonic 8, power", 1)
	drawn{Procedure: p, draw: tabledSignal(1.08, 1)}.expect(t, point, 16.64, 0.05, Fail)
	drawn{Procedure: p, draw: tabledSignal(1, 1.08)}.expect(t, pointOf(t, p, "mode 1, harmonic 20, frequency", 1), -0.370, 0.001, Fail) // 5/1.08 - 5
}

func TestEncephalanNoise(t *testing.T) {
	p := clauseOf(t, "encephalan", "B4.3.6")
	wantLimits(t, p, map[string]string{"second largest in 60 s": "≤ 4 µV", "second largest in 1 s": "≤ 2.5 µV", "wander in 6 s": "≤ 1.5 µV"})
	wander := pointOf(t, p, "wander in 6 s", 1)
	wantSetUp(t, p, wander, " 0 µV 0 Hz, //z1, S 1, V 15, 1 s 70 Hz")
	for size, verdict := range map[float64]Verdict{1.4: Pass, 1.6: Fail} {
		slow, fast := sine(size, 15/0.3), sine(2, 15.0/7)
		drawn{Procedure: p}.first(wander, func(x float64) float64 { return slow(x) + fast(x) }).expect(t, wander, size, 0.05, verdict)
	}
}

func TestHarmonicIsMovedOff60HzMains(t *testing.T) {
	suite, err := Build(Selection{"encephalan", "initial", []string{"B4.3.5"}}, digitalRecorder(), Site{Mains: 60, MainsVolts: 120}, nil)
	if err != nil {
		t.Fatal(err)
	}
	p := suite.Procedures[0]
	if f := p.Segments[3].Stimulus.Frequency; f != 2.97 || len(p.Adaptations) != 1 {
		t.Errorf("mode 4 runs at %g Hz, with the adaptations %q", f, p.Adaptations)
	}
}

func TestOwnWaveform(t *testing.T) {
	own := &Waveform{
		Samples:  sampled(256, func(θ float64) float64 { return 30*math.Sin(θ) + 10*math.Sin(3*θ) }),
		Voltages: []Span{{From: 1, To: 2}}, Intervals: []Span{{From: 1, To: 2}}, Harmonics: []int{3, 1},
	}
	suite := mustBuild(t, "encephalan", digitalRecorder(), &Variant{Waveform: own}, "B4.3.2", "B4.3.5")
	if len(suite.Deviations) != 1 || strings.Contains(strings.Join(suite.Procedures[0].Interpretations, ""), "reconstruction") {
		t.Errorf("deviations %q, interpretations %q", suite.Deviations, suite.Procedures[0].Interpretations)
	}
	wantLimits(t, suite.Procedures[0], map[string]string{"mode 1, turning points": "6"})
	p := suite.Procedures[1]
	point := pointOf(t, p, "mode 1, harmonic 3, power", 1)
	drawn{Procedure: p}.first(point, func(x float64) float64 {
		return (30*math.Sin(2*math.Pi*x/120) + 11*math.Sin(6*math.Pi*x/120)) / 5
	}).expect(t, point, 21, 0.05, Fail)
}
