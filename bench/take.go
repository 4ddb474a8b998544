package bench

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// guard is recorded before and after the stretches. It takes up the paper
// drive's start and the uncertainty of when each command took effect.
const guard = 700 * time.Millisecond

// begin reserves the next take's number.
func (r *runner) begin(s Step) (*Take, error) {
	t := Take{Number: len(r.history.order), Key: s.Key}
	if t.Number > code.MaxTake {
		return nil, fmt.Errorf("a run holds at most %d takes; start a new one", code.MaxTake+1)
	}
	begun := t
	return &t, r.commit(Entry{Begin: &begun})
}

// draw records one segment: its code, then its stretches.
func (r *runner) draw(ctx context.Context, s Step) error {
	if err := r.outputsOff(ctx); err != nil {
		return err
	}
	if err := r.panel.set(ctx, r.plan.Device.settings(s)...); err != nil {
		return err
	}
	// The code keeps the segment's offset, which is slow to settle.
	codeRoute := procedures.Route{Path: procedures.Divider, Offset: s.Route.Offset, Inputs: procedures.Signal}
	if s.Route.Series == procedures.Z1 && s.Route.Path == procedures.Divider {
		codeRoute.Series = procedures.Z1
	}
	if err := r.switchTo(ctx, codeRoute, sourceG1); err != nil {
		return err
	}
	if err := r.settle(ctx, s); err != nil {
		return err
	}
	t, err := r.begin(s)
	if err != nil {
		return err
	}
	if err := r.drawCode(ctx, s, t); err != nil {
		return err
	}
	if err := r.drawBody(ctx, s, t); err != nil {
		return err
	}
	if t.Feeds, err = r.takeFeeds(ctx); err != nil {
		return err
	}
	return r.commit(Entry{End: t})
}

// switchTo sets the fixture, and notes the step that the inputs then see.
func (r *runner) switchTo(ctx context.Context, route procedures.Route, source string) error {
	if route != r.last {
		r.disturb(max(standing(route), standing(r.last)))
	}
	r.last = route
	return r.route(ctx, r.config.Wiring.routesFor(route, source, r.plan.Device.Channels))
}

func (r *runner) disturb(step trace.Microvolts) { r.pending = max(r.pending, step) }

func (r *runner) settle(ctx context.Context, s Step) error {
	wait := settling(r.pending, s.Panel)
	r.pending = 0
	return r.sleep(ctx, wait)
}

func (r *runner) drawCode(ctx context.Context, s Step, t *Take) error {
	tones, err := code.Encode(code.TagOf(r.plan.Run), t.Number, s.Panel.Speed, s.Panel.Band)
	if err != nil {
		return err
	}
	ratio := r.config.Divider.Ratio
	limits := r.g1.Limits()
	volts := instruments.Volts(float64(code.HeightAt(finest(s.Panel))) * float64(finest(s.Panel)) * ratio / 1e6)
	volts = min(max(volts, limits.MinAmplitude), limits.MaxAmplitude)
	t.CodeAmplitude = trace.Microvolts(float64(volts) / ratio * 1e6)
	first := instruments.Signal{Shape: instruments.Sine, Frequency: instruments.Hertz(tones[0].Frequency), Amplitude: volts}
	if err := r.g1.Apply(ctx, r.g1.number, first); err != nil {
		return err
	}
	if err := r.feed(ctx, s, true); err != nil {
		return err
	}
	if err := r.sleep(ctx, duration(code.Rest)); err != nil {
		return err
	}
	if t.Code.From, err = r.timed(func() error { return r.g1.enable(ctx, true) }); err != nil {
		return err
	}
	// Each change is timed from the first tone, so that delays do not add up.
	t.Code.To = t.Code.From
	for i, tone := range tones {
		if i > 0 {
			if err := r.g1.SetFrequency(ctx, r.g1.number, instruments.Hertz(tone.Frequency)); err != nil {
				return err
			}
		}
		t.Code.To = t.Code.To.Add(duration(tone.Duration))
		if err := r.until(ctx, t.Code.To); err != nil {
			return err
		}
		r.disturb(onset(t.CodeAmplitude, tone.Frequency, s.Panel))
	}
	if err := r.g1.enable(ctx, false); err != nil {
		return err
	}
	if err := r.sleep(ctx, duration(code.Rest)); err != nil {
		return err
	}
	return r.feed(ctx, s, false)
}

func (r *runner) drawBody(ctx context.Context, s Step, t *Take) error {
	o, signal, err := r.signal(s)
	if err != nil {
		return err
	}
	if err := r.stimulate(ctx, s, o, signal); err != nil {
		return err
	}
	if err := r.settle(ctx, s); err != nil {
		return err
	}
	if err := r.feed(ctx, s, true); err != nil {
		return err
	}
	t.Body.From = r.now().Add(guard)
	t.Body.To = t.Body.From.Add(time.Duration(s.Stretches) * duration(s.Stretch))
	if err := r.pulses(ctx, s, t, o, signal); err != nil {
		return err
	}
	// Paper that cannot be stopped is spared by reading the meter meanwhile.
	meanwhile := s.Paper && r.plan.Device.manualPaper() && signal.Shape != instruments.DC
	if o != nil && meanwhile {
		if t.Applied, err = r.measure(ctx, s, o, signal); err != nil {
			return err
		}
	}
	if err := r.until(ctx, t.Body.To.Add(guard)); err != nil {
		return err
	}
	if err := r.feed(ctx, s, false); err != nil {
		return err
	}
	if o != nil && !meanwhile {
		if t.Applied, err = r.measure(ctx, s, o, signal); err != nil {
			return err
		}
	}
	r.disturb(r.transient(s))
	if err := r.relays.confirm(ctx, r.config.Wiring.all()); err != nil {
		return err
	}
	return r.outputsOff(ctx)
}

// stimulate sets a segment's own route, and starts its signal or the calibrator.
func (r *runner) stimulate(ctx context.Context, s Step, o *output, signal instruments.Signal) error {
	source := ""
	if o != nil {
		source = o.route
	}
	if err := r.switchTo(ctx, s.Route, source); err != nil {
		return err
	}
	r.disturb(r.transient(s))
	if s.Panel.Calibrator != 0 {
		return r.panel.set(ctx, Setting{Control: ControlCalibrator, Value: float64(s.Panel.Calibrator)})
	}
	if o == nil {
		return nil
	}
	signal.Offset = 0
	return o.start(ctx, signal)
}

// transient returns the step that starting or stopping a segment amounts to.
func (r *runner) transient(s Step) trace.Microvolts {
	const leastRejection = 200 // R 89, 5.3.11
	switch {
	case s.Panel.Calibrator != 0:
		return s.Panel.Calibrator
	case s.Stimulus.Shape == procedures.Opening:
		return 10 * trace.Microvolts(s.Panel.Sensitivity)
	case s.Route.Path == procedures.CommonMode:
		return onset(s.Stimulus.Amplitude/leastRejection, s.Stimulus.Frequency, s.Panel)
	}
	return onset(s.Stimulus.Amplitude, s.Stimulus.Frequency, s.Panel)
}

// pulses makes the step in the middle third of each stretch, where one is due.
func (r *runner) pulses(ctx context.Context, s Step, t *Take, o *output, signal instruments.Signal) error {
	var set func(on bool) error
	switch s.Stimulus.Shape {
	case procedures.Pulse:
		set = func(on bool) error {
			if on {
				return o.SetOffset(ctx, o.number, signal.Offset)
			}
			return o.SetOffset(ctx, o.number, 0)
		}
	case procedures.Opening:
		set = func(on bool) error {
			routes := r.config.Wiring.routesFor(s.Route, "", r.plan.Device.Channels)
			return r.close(ctx, slices.DeleteFunc(routes, func(name string) bool { return on && name == loadShort }))
		}
	default:
		return nil
	}
	third := duration(s.Stretch) / 3
	for i := range s.Stretches {
		for j, on := range []bool{true, false} {
			due := t.Body.From.Add(time.Duration(3*i+j+1) * third)
			if err := r.until(ctx, due); err != nil {
				return err
			}
			if err := set(on); err != nil {
				return err
			}
			if late := r.now().Sub(due); late > third {
				return fmt.Errorf("a step came %v late, and would miss its place in the record", late.Round(time.Millisecond))
			}
		}
	}
	return nil
}

// timed runs a command and returns the likeliest moment of its effect.
func (r *runner) timed(command func() error) (time.Time, error) {
	before := r.now()
	err := command()
	return before.Add(r.now().Sub(before) / 2), err
}
