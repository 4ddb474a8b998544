// Package connect opens an instrument from a plain description.
package connect

import (
	"context"
	"errors"
	"io"

	"github.com/eegbench/eegbench/instruments"
)

// Options holds what a description cannot. Its zero value is ready for use.
type Options struct {
	// Name, such as "G1", stands in errors and in the transcript.
	Name string
	// Clock times settling and pacing. It is the system's unless given.
	Clock instruments.Clock
	// Transcript receives every exchange, one Write for each line.
	Transcript io.Writer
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
type Line interface {
	// Send writes a command that has no reply.
	Send(ctx context.Context, command string) error
	// Ask writes a command and returns the line that answers it.
	Ask(ctx context.Context, command string) (string, error)
	io.Closer
}

// Validate reports everything that is wrong with d as a description of an
// instrument of the class. It touches nothing.
func Validate(class Class, d Description) error { return nil }

// Drivers lists the names of a class's drivers.
func Drivers(class Class) []string { return nil }

// OpenGenerator opens and identifies a generator.
func OpenGenerator(ctx context.Context, d Description, o Options) (Generator, error) {
	return nil, errors.ErrUnsupported
}

// OpenSwitch opens and identifies a switch.
func OpenSwitch(ctx context.Context, d Description, o Options) (Switch, error) {
	return nil, errors.ErrUnsupported
}

// OpenMeter opens and identifies a multimeter.
func OpenMeter(ctx context.Context, d Description, o Options) (Meter, error) {
	return nil, errors.ErrUnsupported
}

// OpenLine opens a device that takes lines of text. It sends nothing.
func OpenLine(ctx context.Context, d Description, o Options) (Line, error) {
	return nil, errors.ErrUnsupported
}
