package circuit

import (
	"math"
	"slices"
	"testing"
)

const step = 1.0 / 4000

var ideal = Input{Differential: 1e12, Common: 1e12}

// solve closes the contacts, with G1 on and all of n like inputs on the bus.
func solve(n int, in Input, contacts ...Contact) *Network {
	s := State{Closed: map[Contact]bool{}, On: [2]bool{true}}
	for i := range n {
		s.Closed[InputContact(i+1, "signal")] = true
	}
	for _, c := range contacts {
		s.Closed[c] = true
	}
	return Fixture{Ratio: 10001, Inputs: slices.Repeat([]Input{in}, n)}.Solve(s, step)
}

// response returns input 1 in the second half of two seconds of G1.
func response(n *Network, g1 func(t float64) float64) []float64 {
	v1, out := make([]float64, 8000), make([]float64, 8000)
	for k := range v1 {
		v1[k] = g1(float64(k) * step)
	}
	n.Run(&Charge{}, v1, make([]float64, 8000), [][]float64{out}, make([]float64, 8000))
	return out[4000:]
}

func one(float64) float64 { return 1 }

func sine(t float64) float64 { return math.Sin(20 * math.Pi * t) }

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.6g, want %.6g", what, got, want)
	}
}

func TestPathsToTheInputs(t *testing.T) {
	const divided = 10.0 / 100060 // the generator's 50 Ω counts
	for _, c := range []struct {
		name     string
		inputs   int
		in       Input
		contacts []Contact
		g1       func(float64) float64
		want     float64
	}{
		{"divider", 8, ideal, []Contact{"path.divider", "series.none", "offset.none"}, one, divided},
		{"offset", 8, ideal, []Contact{"path.divider", "series.z1", "offset.plus"}, one, 0.3 + divided},
		{"32 inputs behind Z1", 32, Input{Differential: 1e6, Common: 1e12}, []Contact{"path.divider", "series.z1", "offset.none"}, one, divided * 31250 / 35960},
		// Z2 is 599.9 - 109.8j kΩ at 10 Hz.
		{"Z2 into 1 MΩ", 1, Input{Differential: 1e6, Common: 1e12}, []Contact{"path.divider", "series.z2", "offset.none"}, sine, divided / 1.6037},
		{"differentiator", 8, ideal, []Contact{"path.differentiator", "series.none", "offset.none"}, sine, divided * math.Pi / math.Hypot(1, math.Pi)},
		{"imbalance", 8, Input{Differential: 1e12, Common: 80e6}, []Contact{"path.common-mode", Reference, "series.z1", "offset.none"}, sine, 4.7e3 / 10.01e6},
		{"common mode with the changeover dead", 8, ideal, []Contact{"path.common-mode", "series.none", "offset.none"}, one, 100010.0 / 100060},
		{"patient current", 1, Input{1e12, 1e12, 0.1e-6}, []Contact{"load.r8"}, one, 500e-6},
	} {
		near(t, c.name, slices.Max(response(solve(c.inputs, c.in, append(c.contacts, "source.g1")...), c.g1)), c.want, 0.003)
	}
	if v := response(solve(8, Input{50e6, 400e6, 1e-7}, "source.g1", "path.divider", "series.none"), one)[0]; math.Abs(v) > 1e-8 {
		t.Errorf("open inputs are at %g V", v)
	}
}

func TestMeter(t *testing.T) {
	ohms := func(contacts ...Contact) float64 {
		return solve(1, ideal, append(contacts, "meter.bus")...).MeterOhms()
	}
	near(t, "R11", ohms("load.r11"), 20e3, 1e-4)
	near(t, "R9 and R10", ohms("load.r9", "load.r10"), 833.5, 1e-3)
	near(t, "Z2", ohms("path.divider", "series.z2", "offset.none"), 620e3, 1e-4)
	near(t, "a card's Z1", ohms(InputContact(1, "z1")), 4700, 1e-4)
	near(t, "Z1 with the offset in", ohms("path.divider", "series.z1", "offset.plus"), 4750+3000, 1e-3)
	if !math.IsInf(ohms(), 1) {
		t.Errorf("an open circuit reads %g Ω", ohms())
	}
	near(t, "the recorder's ohmmeter", solve(1, ideal, "load.r12").InputOhms(0), 50e3, 1e-4)

	source := func(t float64) (float64, float64) { return sine(t), 5 }
	near(t, "SRC", solve(1, ideal, "source.g1", "source.g2", "meter.source").MeterVolts(source, 0.025), 0.9995, 1e-4)
	n := solve(1, ideal, "source.g1", "path.differentiator", "series.none", "offset.none", "meter.bus")
	near(t, "behind C1", n.MeterRMS(source, 3, 1), 1e-4*0.9529/math.Sqrt2, 0.005)
}
