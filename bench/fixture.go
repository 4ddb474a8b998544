package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/eegbench/eegbench/instruments"
)

// ErrWiring reports that the meter contradicts the bench file or a generator.
// Trying again will not help.
var ErrWiring = errors.New("bench fault")

// safeTime bounds each step on the way to the safe state.
const safeTime = 30 * time.Second

// output is one output of a generator, and the route that selects it.
type output struct {
	instruments.Generator
	name, route string
	number      int
	// off is set while the output is known to be off.
	off bool
}

func (o *output) enable(ctx context.Context, on bool) error {
	if o.Generator == nil {
		return fmt.Errorf("%s is not connected", o.name)
	}
	if o.off && !on {
		return nil
	}
	o.off = false
	if err := o.Enable(ctx, o.number, on); err != nil {
		return err
	}
	o.off = !on
	return nil
}

// start sets a signal and switches the output on.
func (o *output) start(ctx context.Context, s instruments.Signal) error {
	if err := o.Apply(ctx, o.number, s); err != nil {
		return err
	}
	return o.enable(ctx, true)
}

// fixture is the generators, the relays and the meter, worked together.
type fixture struct {
	config *Config
	rig    *Rig
	g1, g2 *output
	relays *relayBoard
	// rehearsal is set when nothing is connected and readings mean nothing.
	rehearsal bool
}

func newFixture(c *Config, rig *Rig) *fixture {
	return &fixture{
		config: c, rig: rig,
		g1:     &output{Generator: rig.G1, name: "G1", route: sourceG1, number: c.G1.Output},
		g2:     &output{Generator: rig.G2, name: "G2", route: sourceG2, number: c.G2.Output},
		relays: newRelayBoard(rig.Switches, c.Wiring.Interlocks),
	}
}

func (f *fixture) outputsOff(ctx context.Context) error {
	return errors.Join(f.g1.enable(ctx, false), f.g2.enable(ctx, false))
}

// route switches the outputs off, then closes the given routes and no others.
func (f *fixture) route(ctx context.Context, routes []string) error {
	if err := f.outputsOff(ctx); err != nil {
		return err
	}
	if err := f.close(ctx, routes); err != nil {
		return err
	}
	return f.relays.confirm(ctx, f.config.Wiring.all())
}

func (f *fixture) close(ctx context.Context, routes []string) error {
	closed, err := f.config.Wiring.contacts(routes)
	if err != nil {
		return err
	}
	return f.relays.set(ctx, f.config.Wiring.all(), closed)
}

// makeSafe switches the outputs and the offset off, grounds the inputs and, as
// far as that can be done from afar, stops the paper and the calibrator. It
// trusts nothing that it remembers, and tries every step whatever fails and
// even if ctx is done.
func (f *fixture) makeSafe(ctx context.Context, d *Device) error {
	f.g1.off, f.g2.off = false, false
	clear(f.relays.made)
	steps := []func(context.Context) error{
		func(ctx context.Context) error { return f.g1.enable(ctx, false) },
		func(ctx context.Context) error { return f.g2.enable(ctx, false) },
		func(ctx context.Context) error { return f.close(ctx, f.config.Wiring.grounds(0)) },
	}
	for _, control := range []ControlName{ControlPaper, ControlCalibrator, ControlOhmmeter} {
		if d == nil {
			break
		}
		off := Setting{Control: control}
		if position, remote := d.remote(off); remote {
			p := panel{device: d, link: f.rig.Recorder, relays: f.relays, rehearsal: f.rehearsal}
			steps = append(steps, func(ctx context.Context) error { return p.work(ctx, off, position) })
		}
	}
	var errs []error
	for _, step := range steps {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), safeTime)
		// A link that an interrupted call left dirty mends itself on the next.
		if step(ctx) != nil {
			errs = append(errs, step(ctx))
		}
		cancel()
	}
	if err := errors.Join(errs...); err != nil {
		return fmt.Errorf("the bench may not be in its safe state; check it by hand: %w", err)
	}
	return nil
}

// MakeSafe puts a bench in its safe state: outputs off, offset off, inputs
// grounded and, if d is not nil, paper stopped.
func MakeSafe(ctx context.Context, c *Config, d *Device, rig *Rig) error {
	return newFixture(c, rig).makeSafe(ctx, d)
}

// agree checks a generator against the meter, which shows a wrong source relay
// or a 50 Ω load setting. The allowance is well past any listed generator's
// specification (1 % + 2 mV into an open circuit).
func (f *fixture) agree(o *output, set instruments.Volts, read instruments.Measurement[instruments.Volts]) error {
	allowed := 0.03*math.Abs(float64(set)) + 0.004 + 3*float64(read.Uncertainty)
	if f.rehearsal || math.Abs(float64(read.Value-set)) <= allowed {
		return nil
	}
	advice := fmt.Sprintf("check its cable and the relays of routes.%s and routes.%s", o.route, meterSource)
	if ratio := float64(read.Value / set); math.Abs(ratio-2) < 0.2 {
		advice = "its load setting seems to be 50 Ω, not high impedance"
	}
	return fmt.Errorf("%w: %s is set to %.4g V and the meter reads %.4g V; %s", ErrWiring, o.name, set, read.Value, advice)
}
