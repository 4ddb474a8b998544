// Package connect opens an instrument from a plain description: it opens the
// link, checks who answers, and chooses the driver. Opening changes no setting.
//
// When a link is lost, the call under way fails. The next call connects again
// and checks that the same instrument is there, so a caller only has to retry.
package connect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/generators"
	"github.com/eegbench/eegbench/instruments/internal/meters"
	"github.com/eegbench/eegbench/instruments/internal/switches"
	"github.com/eegbench/eegbench/instruments/internal/wire"
	"github.com/eegbench/eegbench/instruments/link"
	"github.com/eegbench/eegbench/instruments/scpi"
)

// Options holds what a description cannot. Its zero value is ready for use.
type Options struct {
	// Name, such as "G1", stands in errors and in the transcript.
	Name string
	// Clock times settling and pacing. It is the system's unless given.
	Clock instruments.Clock
	// Transcript receives every exchange, one Write for each line.
	Transcript io.Writer
	// Dial, if given, stands in for link.Open: to record or play back, or to
	// bring a link of one's own.
	Dial func(ctx context.Context, resource string, o link.Options) (link.Link, error)
}

// Generator is an open generator. Close leaves its outputs as they are.
type Generator interface {
	instruments.Generator
	io.Closer
}

// Switch is an open switch. Close leaves its relays as they are.
type Switch interface {
	instruments.Switch
	io.Closer
}

// Meter is an open multimeter.
type Meter interface {
	instruments.Meter
	io.Closer
}

// Line is an open device that takes lines of text and need not know SCPI.
// It cannot prove that it is in step: after a question has gone unanswered, the
// next one waits until the device has been silent for a whole timeout.
type Line interface {
	// Send writes a command that has no reply.
	Send(ctx context.Context, command string) error
	// Ask writes a command and returns the line that answers it.
	Ask(ctx context.Context, command string) (string, error)
	io.Closer
}

// OpenGenerator opens and identifies a generator.
func OpenGenerator(ctx context.Context, d Description, o Options) (Generator, error) {
	conn, id, i, err := identify(ctx, ClassGenerator, d, o)
	if err != nil {
		return nil, err
	}
	return generators.New(conn, generators.Families[i], id, d.isStream()), nil
}

// OpenMeter opens and identifies a multimeter.
func OpenMeter(ctx context.Context, d Description, o Options) (Meter, error) {
	conn, id, i, err := identify(ctx, ClassMeter, d, o)
	if err != nil {
		return nil, err
	}
	baud := 0
	if d.isStream() {
		// A socket may lead to an RS-232 port, through a serial device server.
		baud = cmp.Or(d.Baud, 9600)
	}
	return meters.New(conn, meters.Families[i], id, baud), nil
}

// OpenSwitch opens and identifies a switch.
func OpenSwitch(ctx context.Context, d Description, o Options) (Switch, error) {
	if err := Validate(ClassSwitch, d); err != nil {
		return nil, err
	}
	var s *switches.Switch
	var err error
	config := d.wire(o)
	switch name, _ := findDriver(ClassSwitch, d.Driver); {
	case name == numato:
		s, err = switches.OpenNumato(ctx, config, cmp.Or(d.Relays, 8))
	case name == modbus:
		s, err = switches.OpenModbus(ctx, config, byte(cmp.Or(d.Unit, 1)), cmp.Or(d.Relays, 8))
	case d.Commands != nil && !switches.Commands(*d.Commands).SCPI():
		s, err = switches.OpenDescribed(ctx, config, switches.Commands(*d.Commands))
	default:
		return openMainframe(ctx, d, o)
	}
	if err != nil {
		return nil, err
	}
	if err := d.expect(s.Identity(), ""); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", config.Label(), err), s.Close())
	}
	return s, nil
}

func openMainframe(ctx context.Context, d Description, o Options) (Switch, error) {
	conn, id, i, err := identify(ctx, ClassSwitch, d, o)
	if err != nil {
		return nil, err
	}
	clock := d.wire(o).Link.Clock
	if d.Commands != nil {
		return switches.NewDescribedSCPI(conn, switches.Commands(*d.Commands), id, clock), nil
	}
	return switches.NewMainframe(conn, switches.Families[i], id, clock), nil
}

// OpenLine opens a device that takes lines of text. It sends nothing.
func OpenLine(ctx context.Context, d Description, o Options) (Line, error) {
	if err := Validate(ClassLine, d); err != nil {
		return nil, err
	}
	w, err := wire.Open(ctx, d.wire(o))
	if err != nil {
		return nil, err
	}
	return wire.Line{Wire: w}, nil
}

// identify opens an SCPI instrument, and returns the place of its family among
// those of the class.
func identify(ctx context.Context, class Class, d Description, o Options) (conn *scpi.Conn, id instruments.Identity, family int, err error) {
	if err := Validate(class, d); err != nil {
		return nil, id, 0, err
	}
	conn, err = scpi.Open(ctx, d.Resource, scpi.Options{
		Name: o.Name, Link: d.wire(o).Link, Timeout: d.Timeout, Terminator: d.Terminator, Transcript: o.Transcript, Dial: o.Dial,
	})
	if err != nil {
		return nil, id, 0, err
	}
	if id, err = conn.Identify(ctx); err == nil {
		family, err = d.choose(class, id)
	}
	if err != nil {
		return nil, id, 0, errors.Join(conn.Errorf("%w", err), conn.Close())
	}
	return conn, id, family, nil
}

// isStream reports whether the link is bare bytes, with no end-of-message mark.
func (d Description) isStream() bool {
	r := strings.ToUpper(strings.TrimSpace(d.Resource))
	return strings.HasPrefix(r, "ASRL") || strings.HasSuffix(r, "::SOCKET")
}

func (d Description) wire(o Options) wire.Config {
	if o.Clock == nil {
		o.Clock = instruments.SystemClock{}
	}
	return wire.Config{
		Resource: d.Resource, Name: o.Name, Timeout: d.Timeout, Terminator: d.Terminator, Transcript: o.Transcript, Dial: o.Dial,
		Link: link.Options{Baud: d.Baud, Framing: d.Framing, Flow: d.Flow, Backend: d.Backend, Pacing: d.Pacing, Clock: o.Clock},
	}
}
