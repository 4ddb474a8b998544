package recorder

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/needs"
)

// clauses reads each property from channel 1's path as R 89 prescribes.
var clauses = map[string]func(r *rig) float64{
	"gain": func(r *rig) float64 {
		return 100 * (r.set(Sensitivity, 100).height(5, 0.3, sine(2000, 10))/20 - 1)
	},
	"offset-gain": func(r *rig) float64 {
		plain := r.set(Sensitivity, 100).height(5, 0.3, sine(2000, 10))
		return 100 * (r.height(16, 0.3, func(t float64) float64 { return sine(2000, 10)(t) - 300e3 })/plain - 1)
	},
	"polarity": func(r *rig) float64 { return math.Copysign(1, r.draw(0, 0.1, steady(-50))[at(0.05)]) },
	"speed": func(r *rig) float64 {
		r.draw(0, 1)
		return 100 * (r.x/30 - 1)
	},
	"marker": func(r *rig) float64 {
		r.draw(0.5, 3)
		var rises []float64
		for k, y := range r.ys[2][1:] {
			if y == markerHeight && r.ys[2][k] < y {
				rises = append(rises, r.xs[2][k])
			}
		}
		return 100 * ((rises[1]-rises[0])/(r.x/3) - 1)
	},
	"calibrator": func(r *rig) float64 {
		external := r.set(Sensitivity, 100).height(6, 1, square(1000, 1))
		return 100 * (r.set(Calibrator, 1000).height(6, 1, steady(0))/external - 1)
	},
	"overshoot": func(r *rig) float64 {
		y := r.draw(5, 0.3, square(180, 10), square(180, 10))
		return 100 * (span(y) - plateaus(y)) / (2 * plateaus(y))
	},
	"hysteresis": func(r *rig) float64 {
		pulses := func(t float64) float64 { return square(1000, 1)(t) * math.Exp(-math.Mod(t+Step/2, 0.5)/0.05) }
		y := r.set(Sensitivity, 50).draw(8, 1, pulses, pulses)
		return math.Abs(mean(y[at(0.375):at(0.499)]) - mean(y[at(0.875):at(0.999)]))
	},
	"time-constant": func(r *rig) float64 {
		y := r.set(Sensitivity, 20).set(TimeConstant, 0.3).draw(0, 1, steady(-180), steady(-180))[at(0.02):]
		k := slices.IndexFunc(y, func(v float64) bool { return v < y[0]/math.E })
		return 100 * (float64(k)*Step/0.3 - 1)
	},
	"cmrr": func(r *rig) float64 {
		return 400e3 / 5 / span(r.set(Sensitivity, 5).draw(1, 0.1, steady(0), steady(0), sine(400e3, 50)))
	},
	"crosstalk": func(r *rig) float64 {
		return span(r.set(Sensitivity, 1).draw(3, 0.1, steady(0), sine(1000, 25))) / 10
	},
	"drift": func(r *rig) float64 { return 10 * span(r.set(Sensitivity, 100).draw(0, 61)[at(1):]) },
	"noise": func(r *rig) float64 {
		// The second largest deflection of a second, at worst.
		y, worst := r.set(Sensitivity, 1).draw(0.1, 5), 0.0
		for second := range slices.Chunk(y, at(1)) {
			var deflections []float64
			turn, last, way := second[0], second[0], 0.0
			for _, v := range second {
				if (v-last)*way < 0 {
					deflections, turn = append(deflections, math.Abs(last-turn)), last
				}
				if v != last {
					last, way = v, v-last
				}
			}
			slices.Sort(deflections)
			worst = max(worst, deflections[len(deflections)-2])
		}
		return worst
	},
}

func TestEachFaultGivesItsValueByTheClausesFormula(t *testing.T) {
	for _, c := range []struct {
		name      string
		values    []float64
		tolerance float64
	}{
		{"gain", []float64{-12, 6}, 0.2},
		{"offset-gain", []float64{-12, 8}, 0.1},
		{"polarity", []float64{-1, 1}, 0},
		{"speed", []float64{-6, 4}, 0.001},
		{"marker", []float64{-2.5, 1.5}, 0.03},
		{"calibrator", []float64{-2.5, 1.5}, 0.1},
		{"overshoot", []float64{2, 9, 11, 20}, 0.15},
		{"hysteresis", []float64{0.1, 0.45, 0.6, 1.5}, 0.015},
		{"time-constant", []float64{-12, 8}, 0.7},
		{"cmrr", []float64{9000, 11000}, 60},
		{"crosstalk", []float64{1.8, 2.2}, 0.025},
		{"drift", []float64{5}, 0.3},
		{"noise", []float64{1.3, 1.7}, 0.01},
	} {
		for seed, value := range c.values {
			fault := fmt.Sprintf("%s=%g", c.name, value)
			near(t, fault, clauses[c.name](newRig(t, false, uint64(seed), fault)), value, c.tolerance)
		}
	}
}

func TestAFaultStaysOnItsChannel(t *testing.T) {
	m := NewModel(false)
	healthy, _ := NewTruth(m, 3, 7, nil)
	for _, p := range properties {
		if p.ofChannel == nil {
			continue
		}
		got, err := NewTruth(m, 3, 7, []Fault{{p.name, min(p.most, 2), 2}})
		if err != nil || got.Channels[0] != healthy.Channels[0] || got.Channels[2] != healthy.Channels[2] {
			t.Errorf("%s@2 changed other channels (%v)", p.name, err)
		}
		near(t, p.name, *p.ofChannel(&got.Channels[1]), min(p.most, 2), 0.001)
	}
}

func TestLowPassFaultMovesEveryCutOff(t *testing.T) {
	for _, digital := range []bool{false, true} {
		for _, e := range []float64{-15, 12} {
			r := newRig(t, digital, 1, fmt.Sprint("low-pass=", e))
			a10 := r.height(1, 0.3, sine(180, 10))
			for _, fc := range r.model.Positions[LowPass] {
				h := r.set(LowPass, fc).height(3, 0.5, sine(180, fc*factor(e)))
				near(t, fmt.Sprintf("digital %v, %g Hz %+g %%", digital, fc, e), h/a10, 0.7, 0.008)
			}
		}
	}
}

func TestHealthyRecorderPassesWithMargin(t *testing.T) {
	seeds := uint64(4)
	if needs.Full() {
		seeds = 40
	}
	for seed := range seeds {
		for _, c := range []struct {
			name   string
			lo, hi float64
		}{
			{"gain", -2, 2}, {"calibrator", -0.5, 0.5}, {"marker", -0.5, 0.5}, {"overshoot", 3, 6}, {"hysteresis", 0, 0.445},
			{"time-constant", -2.5, 2.5}, {"cmrr", 25e3, 1e5}, {"crosstalk", 0, 0.5}, {"noise", 0.1, 0.5},
		} {
			near(t, fmt.Sprint(c.name, " of seed ", seed), clauses[c.name](newRig(t, false, seed)), (c.lo+c.hi)/2, (c.hi-c.lo)/2)
		}
		r := newRig(t, false, seed)
		near(t, "a 5 mm square", plateaus(r.set(Sensitivity, 1).draw(5, 0.3, square(5, 10), square(5, 10))), 5, 0.4)
		a10 := r.set(Sensitivity, 10).height(3, 0.2, sine(180, 10))
		near(t, "1.5 Hz", r.height(6, 1, sine(180, 1.5))/a10, 1, 0.02)
		near(t, "60 Hz", r.height(5, 0.2, sine(180, 60))/a10, 1, 0.04)
		near(t, "the stated response", r.height(2, 0.2, sine(180, 75))/18, r.truth.Channels[0].Response(75, 1, 150), 0.004)
		for _, fc := range r.model.Positions[LowPass] {
			r.set(LowPass, fc)
			if a, b := r.height(2, 0.2, sine(180, 0.9*fc))/a10, r.height(2, 0.2, sine(180, 1.1*fc))/a10; a < 0.74 || b > 0.66 {
				t.Errorf("seed %d, low-pass %g Hz: %.3f and %.3f", seed, fc, a, b)
			}
		}
		for _, tc := range r.model.Positions[TimeConstant] {
			r.set(TimeConstant, tc)
			fc := 1 / (2 * math.Pi * tc)
			if a, b := r.height(7*tc, 8*tc, sine(180, 0.9*fc))/a10, r.height(7*tc, 8*tc, sine(180, 1.1*fc))/a10; a > 0.68 || b < 0.73 {
				t.Errorf("seed %d, time constant %g s: %.3f and %.3f", seed, tc, a, b)
			}
		}
	}
}

func TestPensStopAtTheirLimitsAndStrikeOnTheSpot(t *testing.T) {
	r := newRig(t, false, 1)
	near(t, "the travel", r.height(0, 0.2, sine(1000, 10)), 2*Travel, 1e-9)
	r.ys[0], r.xs[0] = nil, nil
	r.draw(1, 0, sine(1000, 10))
	r.Deliver()
	if span(r.ys[0]) != 2*Travel || span(r.xs[0]) != 0 {
		t.Errorf("with the paper stopped the pen drew %v at %v", r.ys[0], r.xs[0])
	}
}

func TestDigitalRecorderKeepsTheHarmonicsOfEEG7(t *testing.T) {
	// Mode 4 is the hardest: 60 Hz under a 70 Hz low-pass.
	r := newRig(t, true, 3).set(TimeConstant, 0.3).set(LowPass, 70)
	sizes := map[float64]float64{3: 12.5, 12: 10, 24: 12.5, 60: 5}
	wave := func(t float64) (u float64) {
		for hz, size := range sizes {
			u += sine(size, hz)(t)
		}
		return u
	}
	r.draw(5, 0, wave, wave)
	for hz, size := range sizes {
		var sum complex128
		for k, u := range r.stored[0][2*SampleRate : 4*SampleRate] {
			sum += cmplx.Rect(u, 2*math.Pi*hz*float64(k)/SampleRate)
		}
		near(t, fmt.Sprint("the power at ", hz), math.Pow(2*cmplx.Abs(sum)/SampleRate/size, 2), 1, 0.08)
	}
}

func TestDigitalRecorderStoresPositiveAndPrintsNegativeUp(t *testing.T) {
	r := newRig(t, true, 1, "speed=2")
	y := r.draw(0, 10, steady(100), steady(100))
	near(t, "the stored step", r.stored[0][20], 98, 2)
	near(t, "the printed step", y[20], -9.8, 0.2)
	near(t, "the printed length", r.x, 306, 0.1)
}

func TestBadFaultsAndSettingsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"gain": "NAME=VALUE", "gain=x": "not a number", "gain=NaN": "from -100", "gain=1@0": "from 1", "gian=1": "one of gain",
		"polarity=0": "-1", "speed=3@2": "whole recorder", "gain=1@3": "channels 1 to 2", "hysteresis=1": "digital",
	} {
		f, err := ParseFault(text)
		if err == nil {
			_, err = NewTruth(NewModel(true), 2, 1, []Fault{f})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", text, err, want)
		}
	}
	r := newRig(t, false, 1, "ohmmeter=10")
	if r.Set(Speed, 31, 0) == nil || r.Set(Speed, 30, 1) == nil || r.Set(Sensitivity, 1, 3) == nil || r.Set("volume", 1, 0) == nil {
		t.Error("a setting that does not exist was taken")
	}
	ohms := func(int) float64 { return 5000 }
	if _, err := r.Shown(1, ohms); err == nil {
		t.Error("the ohmmeter reads while it is off")
	}
	if got, err := r.set(Ohmmeter, 1).Shown(1, ohms); got != 5.5 {
		t.Errorf("the ohmmeter shows %g (%v), want 5.5", got, err)
	}
}

func FuzzParseFault(f *testing.F) {
	for _, seed := range []string{"gain=6@3", "polarity=-1", "cmrr=1e4", " Noise = 2 @ 8", "=@"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		fault, err := ParseFault(text)
		if err != nil {
			return
		}
		if again, err := ParseFault(fault.String()); err != nil || again != fault {
			t.Errorf("%q reads as %v, and that as %v (%v)", text, fault, again, err)
		}
	})
}
