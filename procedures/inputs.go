package procedures

import (
	"fmt"
	"math"

	"github.com/eegbench/eegbench/procedures/internal/read"
	"github.com/eegbench/eegbench/trace"
)

// measurement finds one quantity in a stretch of record.
type measurement func(trace.Trace) (trace.Estimate, error)

// penTravel is how far, in mm, a pen is known to move from its rest: the tables
// go up to 20 mm peak to peak.
const penTravel = 10

// stillPen is the height, in mm, below which a channel shows no signal.
const stillPen = 0.5

// length returns what measure finds in the segment's stretch, as a rule in mm.
func (r *record) length(s Segment, measure measurement) float64 {
	return r.input(func() (input, error) { return r.measure(s, r.channel, measure) })
}

func (r *record) measure(s Segment, channel int, measure measurement) (input, error) {
	t, err := r.evidence.Stretch(s.Key, channel, r.repeat)
	if err != nil {
		return input{}, err
	}
	e, err := measure(t)
	return input{e.Value, Budget{Reading: e.U, ScannerScale: e.Scale}}, err
}

// stimulus returns what the reference meter found, which must be a signal.
func (r *record) stimulus(s Segment) (Applied, error) {
	a, err := r.evidence.Applied(s.Key)
	if err == nil && !(a.Amplitude > 0) {
		err = fmt.Errorf("the reference meter found no stimulus (%g µV)", a.Amplitude)
	}
	return a, err
}

// applied returns the stimulus as the reference meter found it, in µV.
func (r *record) applied(s Segment) float64 {
	return r.input(func() (input, error) {
		a, err := r.stimulus(s)
		u := float64(a.Amplitude)
		return input{u, Budget{Meter: u * a.Meter, Divider: u * a.Divider}}, err
	})
}

// appliedRatio returns the ratio of two stimuli of one setting, in which the
// errors of the meter and the divider cancel.
func (r *record) appliedRatio(s, to Segment) float64 {
	return r.input(func() (input, error) {
		a, err := r.stimulus(s)
		if err != nil {
			return input{}, err
		}
		b, err := r.stimulus(to)
		return input{value: float64(a.Amplitude / b.Amplitude)}, err
	})
}

// frequency returns the stimulus's frequency, in Hz.
func (r *record) frequency(s Segment) float64 {
	return r.input(func() (input, error) {
		a, err := r.evidence.Applied(s.Key)
		f := float64(s.Stimulus.Frequency)
		return input{f, Budget{TimeBase: f * a.TimeBase}}, err
	})
}

// kilohms returns a part of the fixture, in kΩ.
func (r *record) kilohms(p Part) float64 {
	return r.input(func() (input, error) {
		return input{p.Ohms / 1000, Budget{Fixture: p.Uncertainty / 1000}}, nil
	})
}

// resolved returns h, a length or a difference of the lengths read so far, that
// the formula divides by. If h is too small to tell from 0, it returns the most
// that h can be, and the reading becomes a lower bound.
func (r *record) resolved(h float64) float64 {
	if !r.replay && r.bound == "" {
		u := 0.0
		for _, in := range r.inputs {
			u = math.Hypot(u, in.budget.Reading)
		}
		// A nanometre keeps the bound finite on a record with no noise at all.
		if u = max(u, 1e-6); h < 5*u {
			r.bound, r.ceiling = ">", max(h, 0)+coverageFactor*u
		}
	}
	if r.ceiling > 0 {
		return r.ceiling
	}
	return h
}

// expectHeight notes a height that suggests a wrong knob.
func (r *record) expectHeight(h float64, s Segment) {
	r.expect(h*float64(s.Panel.Sensitivity)/float64(s.Stimulus.Amplitude), "height", "sensitivity")
}

// expectPeriod notes a period, in mm, that suggests a wrong knob.
func (r *record) expectPeriod(l float64, s Segment) {
	r.expect(l*float64(s.Stimulus.Frequency)/float64(s.Panel.Speed), "length", "paper speed")
}

func (r *record) expect(ratio float64, size, knob string) {
	switch {
	case r.replay:
	case ratio < 0.05:
		r.hint = "the channel does not respond to the signal"
	case ratio < 0.6 || ratio > 1.7:
		r.hint = fmt.Sprintf("the record has %.2g times the expected %s: check that the %s was set as asked", ratio, size, knob)
	}
}

// alive keeps a quiet trace from passing unless it is that of a working channel:
// one that drew the witness's sine, and whose pen is not lying at a stop.
func (r *record) alive(quiet, witness Segment) {
	if r.replay || r.err != nil {
		return
	}
	var sine trace.Trace
	var swing trace.Estimate
	var err error
	for repeat := range witness.Stretches {
		if sine, err = r.evidence.Stretch(witness.Key, r.channel, repeat); err == nil {
			if swing, err = read.Swing(sine, witness.Panel.length(0.2)); err == nil {
				break
			}
		}
	}
	if err != nil {
		r.doubt = fmt.Sprintf("nothing shows that the channel responds to a signal: %s: %v", witness.Key, err)
		return
	}
	if swing.Value*float64(witness.Panel.Sensitivity) < float64(witness.Stimulus.Amplitude)/4 {
		r.doubt = "the channel does not respond to a signal, so its quiet trace proves nothing"
		return
	}
	t, err := r.evidence.Stretch(quiet.Key, r.channel, r.repeat)
	if err != nil || t.Pen == 0 {
		return
	}
	rest, err1 := read.Level(sine)
	level, err2 := read.Level(t)
	if off := math.Abs(level - rest); err1 == nil && err2 == nil && off > 0.9*penTravel {
		r.doubt = fmt.Sprintf("the pen lies %.0f mm from its rest, and may be at its stop", off)
	}
}

// recorder returns how the panel's filters and a pen draw a step.
func (p Panel) recorder() read.Recorder {
	settle := max(0.03, trace.Seconds(1/p.Band.LowPass))
	return read.Recorder{Decay: p.length(p.Band.TimeConstant), Settle: p.length(settle)}
}

func sineHeight(t trace.Trace) (trace.Estimate, error) {
	sine, err := trace.MeasureSine(t)
	return sine.Amplitude, err
}

// step measures the step that a Pulse or an Opening starts with.
func step(p Panel) measurement {
	return func(t trace.Trace) (trace.Estimate, error) { return read.Step(t, p.recorder()) }
}
