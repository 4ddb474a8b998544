package code

import (
	"math"
	"math/rand/v2"

	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

var (
	wide   = procedures.Band{TimeConstant: 1, LowPass: 70}
	narrow = procedures.Band{TimeConstant: 0.03, LowPass: 15}
)

// pens is a recorder that draws a code between two seconds of baseline, and
// then a 10 Hz sine.
type pens struct {
	// pace is the true length of a second, and step that of a sample.
	pace, step float64
	// gains holds each pen's gain; 0 stands for a pen without ink.
	gains []float64
	// noise is peak to peak, taken as six standard deviations.
	noise, hysteresis, wobble float64
	// hum is the height of a noise that wanders among the code's own frequencies.
	hum float64
	// late gives the delay of each change, as a share of Jitter.
	late func(change int) float64
	// jumps makes the phase start anew with each tone.
	jumps bool
}

const leadIn = 1.0

func (p pens) draw(c Code, rng *rand.Rand) []trace.Trace {
	const dt = 0.001
	var changes []float64
	for i := range Length + 1 {
		changes = append(changes, leadIn+float64(i)*float64(c.slot)+p.late(i)*float64(Jitter))
	}
	input := make([]float64, int((leadIn+float64(c.Duration())+3)/dt))
	phase, tone := 0.0, -1
	for i := range input {
		t := float64(i) * dt
		if tone < Length && t >= changes[tone+1] {
			if tone++; p.jumps {
				phase = 0
			}
		}
		switch {
		case tone >= 0 && tone < Length:
			phase += 2 * math.Pi * float64(c.frequency(tone)) * dt
			input[i] = float64(Height) / 2 * math.Sin(phase)
		case t > changes[Length]+1:
			input[i] = 9 * math.Sin(2*math.Pi*10*t)
		}
	}
	wobblePhase := rng.Float64() * 2 * math.Pi
	var traces []trace.Trace
	for ch, gain := range p.gains {
		t := trace.Trace{Channel: ch + 1, Step: trace.Millimetres(p.step)}
		if gain == 0 {
			t.Unreadable = "no ink"
			traces = append(traces, t)
			continue
		}
		lowPass := 1 - math.Exp(-2*math.Pi*float64(c.band.LowPass)*dt)
		tip := make([]float64, len(input))
		var slow, fast, noise, stuck, humRate float64
		humPhase := 2 * math.Pi * rng.Float64()
		for i, v := range input {
			slow += (v - slow) * dt / float64(c.band.TimeConstant)
			fast += (gain*(v-slow) - fast) * lowPass
			noise += (rng.NormFloat64()*p.noise/6*math.Sqrt((2-lowPass)/lowPass) - noise) * lowPass
			if i%150 == 0 {
				humRate = float64(c.pilot) * (0.6 + 0.8*rng.Float64())
			}
			humPhase += 2 * math.Pi * humRate * dt
			y := fast + noise + p.hum/2*math.Sin(humPhase)
			stuck = min(max(stuck, y-p.hysteresis/2), y+p.hysteresis/2)
			tip[i] = stuck
		}
		for x := 0.0; ; x += p.step {
			at := (x + p.wobble*80/(2*math.Pi)*math.Sin(2*math.Pi*x/80+wobblePhase) + 0.2) / p.pace / dt
			i := int(max(at, 0))
			if i+1 >= len(tip) {
				break
			}
			t.Y = append(t.Y, float32(200-20*float64(ch)+tip[i]+(tip[i+1]-tip[i])*(max(at, 0)-float64(i))))
		}
		traces = append(traces, t)
	}
	return traces
}
