// Package generators drives function generators. One driver serves them all, and
// each family is a table of its commands.
package generators

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/turn"
	"github.com/eegbench/eegbench/instruments/internal/waveform"
	"github.com/eegbench/eegbench/instruments/scpi"
)

// loadTime is what a generator may need to take in a waveform.
const loadTime = 10 * time.Second

// Generator is an open function generator.
type Generator struct {
	conn     *scpi.Conn
	family   *Family
	identity instruments.Identity
	limits   instruments.Limits
	// socket says that a line feed ends a message wherever it stands.
	socket bool

	lock turn.Lock
	// applied holds each output's signal, while that is known.
	applied map[int]instruments.Signal
}

// New returns the driver of an identified generator. It sends nothing.
func New(conn *scpi.Conn, f *Family, id instruments.Identity, socket bool) *Generator {
	g := &Generator{conn: conn, family: f, identity: id, limits: f.limits, socket: socket, applied: map[int]instruments.Signal{}}
	if f.oneOutput != nil && f.oneOutput.MatchString(id.Model) {
		g.limits.Outputs = 1
	}
	if f.noArbitrary != nil && f.noArbitrary.MatchString(id.Model) {
		g.limits.MaxSamples = 0
	}
	return g
}

// Identity implements instruments.Instrument.
func (g *Generator) Identity() instruments.Identity { return g.identity }

// Limits implements instruments.Generator.
func (g *Generator) Limits() instruments.Limits { return g.limits }

// Close closes the link.
func (g *Generator) Close() error { return g.conn.Close() }

// on runs f with the generator to itself, if it has the output.
func (g *Generator) on(ctx context.Context, output int, f func() error) error {
	if output < 1 || output > g.limits.Outputs {
		return g.conn.Errorf("there is no output %d: the %s has %d", output, g.identity.Model, g.limits.Outputs)
	}
	if err := g.lock.Do(ctx, f); err != nil {
		return g.conn.Errorf("%w", err)
	}
	return nil
}

// check reports why the generator cannot give s.
func (g *Generator) check(s instruments.Signal) error {
	if err := waveform.Check(s); err != nil {
		return err
	}
	l, peak := g.limits, math.Abs(float64(s.Offset))
	if s.Shape != instruments.DC {
		peak += float64(s.Amplitude) / 2
		if s.Amplitude < l.MinAmplitude || s.Amplitude > l.MaxAmplitude {
			return fmt.Errorf("amplitude %g Vpp is outside %g to %g Vpp", s.Amplitude, l.MinAmplitude, l.MaxAmplitude)
		}
		for _, f := range []instruments.Hertz{s.Frequency, s.SweepTo} {
			if f != 0 && (f < l.MinFrequency || f > l.MaxFrequency) {
				return fmt.Errorf("frequency %g Hz is outside %g to %g Hz", f, l.MinFrequency, l.MaxFrequency)
			}
		}
	}
	if most := float64(l.MaxAmplitude) / 2; peak > most+1e-9 {
		return fmt.Errorf("the signal reaches %g V, beyond ±%g V; lower the offset or the amplitude", peak, most)
	}
	if s.Shape == instruments.Arbitrary && len(s.Samples) > l.MaxSamples {
		return fmt.Errorf("an arbitrary signal of %d samples: the %s takes %d", len(s.Samples), g.identity.Model, l.MaxSamples)
	}
	return nil
}

// Apply implements instruments.Generator.
func (g *Generator) Apply(ctx context.Context, output int, s instruments.Signal) error {
	return g.on(ctx, output, func() error {
		if err := g.check(s); err != nil {
			return err
		}
		if other := g.applied[3-output]; g.family.oneMemory && s.Shape == instruments.Arbitrary && other.Shape == s.Shape {
			return fmt.Errorf("output %d is using the one waveform memory; give it another shape first", 3-output)
		}
		before, known := g.applied[output]
		delete(g.applied, output)
		// A frequency that high might not suit the next shape.
		if !known || before.Frequency > 1e6 {
			if err := g.prepare(ctx, output); err != nil {
				return err
			}
			before = instruments.Signal{Shape: instruments.DC}
		}
		if err := g.program(ctx, output, before, s); err != nil {
			return err
		}
		g.applied[output] = s
		return nil
	})
}

// prepare undoes whatever the last user may have switched on. A model that
// lacks one of these features complains, and is not listened to.
func (g *Generator) prepare(ctx context.Context, output int) error {
	for _, command := range g.family.prepare {
		if err := g.conn.Write(ctx, expand(command, output, "")); err != nil {
			return err
		}
	}
	return nil
}

// program takes an output from one signal to another, through no state that
// the instrument would clamp, and reads it all back.
func (g *Generator) program(ctx context.Context, output int, before, s instruments.Signal) error {
	f := g.family
	first := []step{word(f.load, "load", f.highZ), word(f.unit, "unit", "VPP"), unread(f.sweep, f.sweepOff)}
	if f.errorQueue {
		first = append([]step{unread(setting{set: "*CLS"}, "")}, first...)
	}
	if before.Shape == instruments.DC && s.Shape != instruments.DC {
		first = append(first, unread(f.offset, "0"))
	}
	if err := g.send(ctx, output, first); err != nil {
		return err
	}
	var uploaded []step
	if s.Shape == instruments.Arbitrary {
		var err error
		if uploaded, err = f.upload(ctx, g, output, refine(s.Samples)); err != nil {
			return err
		}
		if err := g.conn.Wait(ctx, loadTime); err != nil {
			return err
		}
	}
	steps := append(uploaded, f.steps(before, s)...)
	if err := g.send(ctx, output, steps); err != nil {
		return err
	}
	if f.errorQueue {
		if err := g.conn.Errors(ctx); err != nil {
			return err
		}
	}
	if s.SweepTo == 0 {
		steps = append(steps, word(f.sweep, "sweep", f.sweepOff))
	}
	return g.verify(ctx, output, append(first, steps...))
}

// steps lists the settings that make s.
func (f *Family) steps(before, s instruments.Signal) []step {
	steps := []step{word(f.shape, "shape", f.shapes[s.Shape])}
	if s.Shape == instruments.DC {
		return append(steps, f.offsetStep(s))
	}
	if s.SweepTo == 0 {
		steps = append(steps, f.frequencyStep(s))
	}
	if s.Shape == instruments.Square {
		steps = append(steps, number(f.duty, "duty cycle", 50, 0, 0.01))
	}
	// Levels have four digits.
	amplitude := number(f.amplitude, "amplitude", float64(s.Amplitude), 6e-4, 6e-5)
	if before.Shape == instruments.DC || s.Amplitude <= before.Amplitude {
		steps = append(steps, amplitude, f.offsetStep(s))
	} else {
		steps = append(steps, f.offsetStep(s), amplitude)
	}
	if s.SweepTo == 0 {
		return steps
	}
	from, to, direction := s.Frequency, s.SweepTo, "UP"
	if f.direction.set != "" && to < from {
		from, to, direction = to, from, "DOWN"
	}
	sweep := []step{
		hertz(f.start, "start frequency", from), hertz(f.stop, "stop frequency", to),
		number(f.sweepTime, "sweep time", s.SweepTime.Seconds(), 1e-4, time.Millisecond.Seconds()/2),
		word(f.spacing, "sweep spacing", f.linear), word(f.direction, "sweep direction", direction),
	}
	on := word(f.sweep, "sweep", f.sweepOn)
	if f.sweepFirst {
		// Start and stop push each other along, so the start is given again.
		return append(append(append(steps, on), sweep...), sweep[0])
	}
	return append(append(steps, sweep...), on)
}

func (f *Family) frequencyStep(s instruments.Signal) step {
	if s.Shape == instruments.Arbitrary && f.arbitraryFrequency.set != "" {
		return hertz(f.arbitraryFrequency, "frequency", s.Frequency)
	}
	return hertz(f.frequency, "frequency", s.Frequency)
}

func (f *Family) offsetStep(s instruments.Signal) step {
	return number(f.offset, "offset", float64(s.Offset), 6e-4, 6e-5+1e-4*float64(s.Amplitude))
}

// SetFrequency implements instruments.Generator.
func (g *Generator) SetFrequency(ctx context.Context, output int, f instruments.Hertz) error {
	return g.adjust(ctx, output, func(s *instruments.Signal) (step, error) {
		if s.Shape == instruments.DC || s.SweepTo != 0 {
			return step{}, errors.New("a sweep or a DC level has no one frequency to set")
		}
		s.Frequency = f
		return g.family.frequencyStep(*s), nil
	})
}

// SetOffset implements instruments.Generator.
func (g *Generator) SetOffset(ctx context.Context, output int, v instruments.Volts) error {
	return g.adjust(ctx, output, func(s *instruments.Signal) (step, error) {
		s.Offset = v
		return g.family.offsetStep(*s), nil
	})
}

func (g *Generator) adjust(ctx context.Context, output int, change func(*instruments.Signal) (step, error)) error {
	return g.on(ctx, output, func() error {
		s, known := g.applied[output]
		if !known {
			return fmt.Errorf("output %d has no known signal: apply one first", output)
		}
		one, err := change(&s)
		if err != nil {
			return err
		}
		if err := g.check(s); err != nil {
			return err
		}
		delete(g.applied, output)
		if err := g.setAndVerify(ctx, output, one); err != nil {
			return err
		}
		g.applied[output] = s
		return nil
	})
}

// Enable implements instruments.Generator.
func (g *Generator) Enable(ctx context.Context, output int, on bool) error {
	return g.on(ctx, output, func() error {
		if !on {
			return g.setAndVerify(ctx, output, word(g.family.output, "output", "OFF"))
		}
		// An instrument that was restarted since Apply has lost its settings.
		if s, known := g.applied[output]; known {
			f := g.family
			if err := g.verify(ctx, output, append(f.steps(s, s), word(f.load, "load", f.highZ))); err != nil {
				delete(g.applied, output)
				return err
			}
		}
		return g.setAndVerify(ctx, output, word(g.family.output, "output", "ON"))
	})
}

// Halt switches every output off, trying each whatever became of the others. It
// returns the first failure.
func (g *Generator) Halt(ctx context.Context) (err error) {
	for output := 1; output <= g.limits.Outputs; output++ {
		err = cmp.Or(err, g.Enable(ctx, output, false))
	}
	return err
}

// refine gives a short waveform more samples, on the straight lines between its
// own, so that it matters little how an instrument joins them.
func refine(samples []float64) []float64 {
	const enough = 1024
	if len(samples) >= enough {
		return samples
	}
	fine := make([]float64, (enough+len(samples)-1)/len(samples)*len(samples))
	for i := range fine {
		fine[i] = waveform.At(samples, float64(i)/float64(len(fine)))
	}
	return fine
}
