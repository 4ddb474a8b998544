package virtual

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/internal/virtual/internal/circuit"
	"github.com/eegbench/eegbench/internal/virtual/internal/recorder"
)

const (
	step = time.Duration(recorder.Step * float64(time.Second))
	// block is how many steps are worked out at once.
	block = 256
)

// world is the physics of the bench, on a clock that moves only when asked. It
// is the instruments' Clock and the meter's Probe.
type world struct {
	epoch  time.Time
	jitter time.Duration

	mu      sync.Mutex
	elapsed time.Duration
	// steps have been simulated; they cover all of elapsed but a part of one.
	steps int64
	rand  *rand.Rand
	// waited is set from a client's sleep to its next command.
	waited bool

	outputs  [2]emulate.Output
	closed   map[circuit.Contact]bool
	fixture  circuit.Fixture
	solved   *circuit.Network
	charge   circuit.Charge
	recorder *recorder.Recorder

	sources [2][block]float64
	common  [block]float64
	inputs  [][]float64
}

func newWorld(epoch time.Time, r *recorder.Recorder, truth Truth, o *Options) *world {
	w := &world{epoch: epoch, jitter: o.Jitter, recorder: r, rand: rand.New(rand.NewPCG(o.Seed, 0xc10c))}
	// The divider is as good as the certificate in the bench file says.
	w.fixture.Ratio = o.ratio() * (1 + dividerUncertainty/100*(w.rand.Float64()-0.5))
	for _, c := range truth.Channels {
		ohms := c.Impedance * 1e6
		common := max(400e6, 2*ohms)
		w.fixture.Inputs = append(w.fixture.Inputs, circuit.Input{
			Differential: 1 / (1/ohms - 1/common), Common: common, Current: c.PatientCurrent * 1e-6,
		})
		w.inputs = append(w.inputs, make([]float64, block))
	}
	return w
}

// do runs f while time stands still.
func (w *world) do(f func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	f()
}

// Now returns the virtual time.
func (w *world) Now() (t time.Time) {
	w.do(func() { t = w.epoch.Add(w.elapsed) })
	return t
}

// Sleep lets virtual time pass.
func (w *world) Sleep(ctx context.Context, d time.Duration) error {
	return w.wait(ctx, d, func(context.Context) error { return nil })
}

// wait lets virtual time pass a second at a time, calling pause in between. It
// stops short when ctx is done, so a client that died moves the clock no more.
func (w *world) wait(ctx context.Context, d time.Duration, pause func(context.Context) error) error {
	w.do(func() {
		skipped := w.recorder.Skip(int64(d / step))
		w.steps += skipped
		w.elapsed += time.Duration(skipped) * step
		d -= time.Duration(skipped) * step
	})
	for ; d > 0 && ctx.Err() == nil; d -= time.Second {
		w.do(func() { w.advance(min(d, time.Second)) })
		if err := pause(ctx); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// command lets the time pass that a message takes to reach an instrument.
func (w *world) command(string) {
	const least, spread = time.Millisecond, 4 * time.Millisecond
	w.do(func() {
		most := spread
		if w.waited {
			// A setting may take a few messages, which share the jitter.
			most, w.waited = max(most, w.jitter-3*(least+spread)), false
		}
		w.advance(least + time.Duration(w.rand.Int64N(int64(most))))
	})
}

func (w *world) advance(d time.Duration) {
	w.elapsed += d
	for target := int64(w.elapsed / step); w.steps < target; {
		n := int(min(target-w.steps, block))
		for i := range w.inputs {
			w.inputs[i] = w.inputs[i][:n]
		}
		for i, out := range w.outputs {
			w.sample(out, w.sources[i][:n])
		}
		w.network().Run(&w.charge, w.sources[0][:n], w.sources[1][:n], w.inputs, w.common[:n])
		w.recorder.Run(w.inputs, w.common[:n])
		w.steps += int64(n)
	}
}

// sample writes a generator's voltage in each of the coming steps. A step that
// holds the edge of a square gets its mean, so that edges keep their times.
func (w *world) sample(out emulate.Output, volts []float64) {
	if !out.On {
		clear(volts)
		return
	}
	t := w.epoch.Add(time.Duration(w.steps) * step)
	from := out.At(t)
	for k := range volts {
		t = t.Add(step)
		to := out.At(t)
		volts[k] = float64(to)
		if out.Shape == instruments.Square && to != from {
			const parts = 16
			volts[k] = 0
			for j := range time.Duration(parts) {
				volts[k] += float64(out.At(t.Add(-(2*j+1)*step/(2*parts)))) / parts
			}
		}
		from = to
	}
}

// network returns the fixture as it is now switched.
func (w *world) network() *circuit.Network {
	if w.solved == nil {
		w.solved = w.fixture.Solve(circuit.State{Closed: w.closed, On: [2]bool{w.outputs[0].On, w.outputs[1].On}}, recorder.Step)
	}
	return w.solved
}

func (w *world) setOutput(i int, out emulate.Output) {
	w.do(func() {
		if out.On != w.outputs[i].On {
			w.solved = nil
		}
		w.outputs[i] = out
	})
}

func (w *world) source(seconds float64) (v1, v2 float64) {
	t := w.epoch.Add(time.Duration(math.Round(seconds * float64(time.Second))))
	return float64(w.outputs[0].At(t)), float64(w.outputs[1].At(t))
}

// Volts returns the voltage at the meter.
func (w *world) Volts(at time.Time) (v instruments.Volts) {
	w.do(func() { v = instruments.Volts(w.network().MeterVolts(w.source, at.Sub(w.epoch).Seconds())) })
	return v
}

// RMS returns the AC voltage at the meter.
func (w *world) RMS() (v instruments.Volts) {
	w.do(func() {
		n := w.network()
		if gains, direct := n.MeterGains(); direct {
			v = instruments.Volts(math.Hypot(gains[0]*float64(w.outputs[0].RMS()), gains[1]*float64(w.outputs[1].RMS())))
			return
		}
		v = instruments.Volts(n.MeterRMS(w.source, w.elapsed.Seconds(), 10))
	})
	return v
}

// Ohms returns the resistance at the meter.
func (w *world) Ohms() (r instruments.Ohms) {
	w.do(func() { r = instruments.Ohms(w.network().MeterOhms()) })
	return r
}

// set moves one of the recorder's controls.
func (w *world) set(c recorder.Control, value float64, channel int) (err error) {
	w.do(func() { err = w.recorder.Set(c, value, channel) })
	return err
}

// shown reads the recorder's ohmmeter, whose last digit flickers, in kΩ.
func (w *world) shown(channel int) (kilohms float64, err error) {
	w.do(func() {
		kilohms, err = w.recorder.Shown(channel, func(input int) float64 {
			return w.network().InputOhms(input) * (1 + 0.001*w.rand.NormFloat64())
		})
	})
	return kilohms, err
}

func (w *world) safe() (safe bool) {
	w.do(func() {
		safe = !w.outputs[0].On && !w.outputs[1].On && !w.closed["offset.plus"] && !w.closed["offset.minus"] &&
			w.recorder.Position(recorder.Paper) == 0
		for i := range w.inputs {
			safe = safe && w.closed[circuit.InputContact(i+1, "ground")]
		}
	})
	return safe
}
