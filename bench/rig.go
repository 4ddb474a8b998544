package bench

import (
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
)

// Rig is a bench's open instruments. One that could not be opened is nil.
type Rig struct {
	G1, G2           instruments.Generator
	Meter            instruments.Meter
	Switches         map[string]instruments.Switch
	Recorder, Sensor connect.Line
	Clock            instruments.Clock

	closers []io.Closer
}

var errNoRecorderLink = errors.New("the device profile has serial commands, but the bench file has no `recorder` link")

// Connect opens a bench's instruments, and writes every exchange to transcript
// unless that is nil. Even with an error it returns the instruments that did
// answer, so that they can be made safe. The caller closes the rig.
func Connect(ctx context.Context, c *Config, clock instruments.Clock, transcript io.Writer) (*Rig, error) {
	r := &Rig{Switches: map[string]instruments.Switch{}, Clock: clock}
	var errs []error
	options := func(name string) connect.Options {
		return connect.Options{Name: name, Clock: clock, Transcript: transcript}
	}
	opened := func(closer io.Closer, err error) bool {
		if err != nil {
			errs = append(errs, err)
			return false
		}
		r.closers = append(r.closers, closer)
		return true
	}

	if g, err := connect.OpenGenerator(ctx, c.G1.Description, options("G1")); opened(g, err) {
		r.G1 = g
	}
	if strings.EqualFold(c.G1.Resource, c.G2.Resource) {
		r.G2 = r.G1
	} else if g, err := connect.OpenGenerator(ctx, c.G2.Description, options("G2")); opened(g, err) {
		r.G2 = g
	}
	for _, name := range slices.Sorted(maps.Keys(c.Switches)) {
		if s, err := connect.OpenSwitch(ctx, c.Switches[name].Description, options(name)); opened(s, err) {
			r.Switches[name] = s
		}
	}
	if m, err := connect.OpenMeter(ctx, c.Meter.Description, options("meter")); opened(m, err) {
		r.Meter = m
	}
	if c.Recorder != nil {
		if l, err := connect.OpenLine(ctx, *c.Recorder, options("recorder")); opened(l, err) {
			r.Recorder = l
		}
	}
	if c.Sensor != nil {
		if l, err := connect.OpenLine(ctx, c.Sensor.Description, options("sensor")); opened(l, err) {
			r.Sensor = l
		}
	}
	return r, errors.Join(errs...)
}

// Close closes the links and leaves the instruments as they are.
func (r *Rig) Close() error {
	var errs []error
	for _, c := range r.closers {
		errs = append(errs, c.Close())
	}
	r.closers = nil
	return errors.Join(errs...)
}

// References lists the instruments of a connected rig, and the divider.
func (r *Rig) References(c *Config) []Reference {
	var list []Reference
	add := func(name string, i instruments.Instrument, cal Calibration, traceable bool) {
		if i != nil {
			id := i.Identity()
			list = append(list, Reference{name, strings.TrimSpace(id.Vendor + " " + id.Model), id.Serial, cal, traceable})
		}
	}
	add("g1", r.G1, c.G1.Calibration, true)
	add("g2", r.G2, c.G2.Calibration, true)
	add("meter", r.Meter, c.Meter.Calibration, true)
	for _, name := range slices.Sorted(maps.Keys(r.Switches)) {
		add(name, r.Switches[name], c.Switches[name].Calibration, false)
	}
	return append(list, Reference{Name: "divider", Calibration: c.Divider.Calibration, Traceable: true})
}
