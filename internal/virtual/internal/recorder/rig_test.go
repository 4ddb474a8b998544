package recorder

import (
	"math"
	"slices"
	"testing"
)

// rig drives a recorder, and keeps what its pens drew or its converter stored.
type rig struct {
	*Recorder
	t      *testing.T
	x      float64
	xs, ys [][]float64
	stored [][]float64
}

func newRig(t *testing.T, digital bool, seed uint64, faults ...string) *rig {
	t.Helper()
	var parsed []Fault
	for _, text := range faults {
		f, err := ParseFault(text)
		if err != nil {
			t.Fatal(err)
		}
		parsed = append(parsed, f)
	}
	m := NewModel(digital)
	truth, err := NewTruth(m, 2, seed, parsed)
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{t: t, xs: make([][]float64, 3), ys: make([][]float64, 3), stored: make([][]float64, 2)}
	if r.Recorder = NewPenRecorder(m, truth, seed, r); digital {
		r.Recorder = NewDigitalRecorder(m, truth, seed, r, r)
	}
	return r.set(TimeConstant, WorkingTimeConstant).set(LowPass, WorkingLowPass)
}

func (r *rig) Feed(length float64) { r.x += length }
func (r *rig) Tear()               {}
func (r *rig) Break()              {}
func (r *rig) Close()              {}

func (r *rig) Move(pen int, ahead, y, _ float64) {
	r.xs[pen], r.ys[pen] = append(r.xs[pen], r.x+ahead), append(r.ys[pen], y)
}

func (r *rig) Append(second [][]float64, _ float64) {
	for i := range second {
		r.stored[i] = append(r.stored[i], second[i]...)
	}
}

func (r *rig) set(c Control, value float64) *rig {
	r.t.Helper()
	if err := r.Set(c, value, 0); err != nil {
		r.t.Fatal(err)
	}
	return r
}

// signal gives µV at a time. A stimulus has one for each channel, and a third
// for the common mode.
type signal func(t float64) float64

func sine(size, hz float64) signal {
	return func(t float64) float64 { return size / 2 * math.Sin(2*math.Pi*hz*t) }
}

func square(size, hz float64) signal {
	return func(t float64) float64 { return math.Copysign(size/2, 0.5-math.Mod((t+Step/2)*hz, 1)) }
}

func steady(level float64) signal { return func(float64) float64 { return level } }

// draw settles with the paper stopped, and returns channel 1's next seconds.
func (r *rig) draw(settle, seconds float64, signals ...signal) []float64 {
	const block = 200
	buffers := [][]float64{make([]float64, block), make([]float64, block), make([]float64, block)}
	start := int(math.Round(settle / Step))
	for at := 0; at < start+int(seconds/Step); at += block {
		if at == start {
			r.set(Paper, 1)
			for i := range r.ys {
				r.xs[i], r.ys[i] = nil, nil
			}
		}
		for i, b := range buffers {
			clear(b)
			for k := 0; k < block && i < len(signals); k++ {
				b[k] = signals[i](float64(at+k)*Step) * 1e-6
			}
		}
		r.Run(buffers[:2], buffers[2])
	}
	r.set(Paper, 0)
	return r.ys[0]
}

// height returns the peak-to-peak height of a signal on both channels.
func (r *rig) height(settle, seconds float64, s signal) float64 {
	return span(r.draw(settle, seconds, s, s))
}

func span(y []float64) float64 { return slices.Max(y) - slices.Min(y) }

func mean(y []float64) (m float64) {
	for _, v := range y {
		m += v / float64(len(y))
	}
	return m
}

func at(seconds float64) int { return int(math.Round(seconds / Step)) }

// plateaus returns the height of a 10 Hz square between mid-plateaus.
func plateaus(y []float64) float64 { return math.Abs(y[at(0.125)] - y[at(0.175)]) }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.4f, want %.4f ± %g", what, got, want, tolerance)
	}
}
