// Package instruments defines small interfaces for function generators, relay
// switches and multimeters. Its subpackages hold the links, the SCPI
// connection, the drivers, emulated instruments and a test kit.
//
// Every call takes a context and returns promptly when it is cancelled.
package instruments

import (
	"context"
	"time"
)

// Volts is a voltage.
type Volts float64

// Hertz is a frequency.
type Hertz float64

// Ohms is a resistance.
type Ohms float64

// Clock supplies the time that instruments need to settle and to sample, so
// that a simulation can run faster than life. Timeouts use real time.
type Clock interface {
	Now() time.Time
	Sleep(ctx context.Context, d time.Duration) error
}

// Identity is an instrument's answer to *IDN?.
type Identity struct {
	Vendor, Model, Serial, Firmware string
}

// Instrument is what every driver offers.
type Instrument interface {
	Identity() Identity
	// Halt makes the instrument harmless (outputs off, relays released, a
	// measurement abandoned) and leaves the link open.
	Halt(ctx context.Context) error
}

// Shape is the form of a signal.
type Shape string

// The shapes that every generator driver offers.
const (
	Sine      Shape = "sine"
	Square    Shape = "square"
	DC        Shape = "dc"
	Arbitrary Shape = "arbitrary"
)

// Signal describes a generator's output into an open circuit.
type Signal struct {
	Shape     Shape
	Frequency Hertz
	// Amplitude is peak to peak. DC has none.
	Amplitude Volts
	// Offset is the middle of the swing, or the level of DC.
	Offset Volts
	// SweepTo, unless 0, makes a sine or a square sweep linearly from
	// Frequency to SweepTo in SweepTime, again and again.
	SweepTo   Hertz
	SweepTime time.Duration
	// Samples is one period of an arbitrary signal. -1 and +1 stand for
	// Offset - Amplitude/2 and Offset + Amplitude/2.
	Samples []float64
}

// Limits is what a generator can put into an open circuit.
type Limits struct {
	Outputs                    int
	MinAmplitude, MaxAmplitude Volts
	MinFrequency, MaxFrequency Hertz
	// MaxSamples is the longest arbitrary waveform, and 0 if there is none.
	MaxSamples int
	// TimeBase is the largest relative error of a frequency.
	TimeBase float64
}

// Generator is a function generator. Outputs count from 1. Each setting is
// read back, and one that the instrument changed or ignored is an error.
type Generator interface {
	Instrument
	Limits() Limits
	// Apply sets a high-impedance load and then the signal. It does not
	// switch the output on or off.
	Apply(ctx context.Context, output int, s Signal) error
	// SetFrequency and SetOffset change one setting of the applied signal, in
	// the fewest exchanges.
	SetFrequency(ctx context.Context, output int, f Hertz) error
	SetOffset(ctx context.Context, output int, v Volts) error
	Enable(ctx context.Context, output int, on bool) error
}

// Relay names a contact as the switch's manual does: "101", "1!2!9", "7".
type Relay string

// Switch is a set of relays. Make and Break return once the contacts have
// moved and their state has been read back.
type Switch interface {
	Instrument
	Make(ctx context.Context, relays ...Relay) error
	Break(ctx context.Context, relays ...Relay) error
	// Made reports, for each relay, whether it is closed.
	Made(ctx context.Context, relays ...Relay) ([]bool, error)
}

// Measurement is a meter's reading and its standard uncertainty (k = 1).
type Measurement[Q Volts | Ohms] struct {
	Value, Uncertainty Q
}

// Meter is a multimeter.
type Meter interface {
	Instrument
	// Amplitude measures the peak-to-peak voltage of a signal of known shape
	// and frequency, however slow. The expected amplitude only picks a range.
	Amplitude(ctx context.Context, expected Signal) (Measurement[Volts], error)
	// Level measures a DC voltage.
	Level(ctx context.Context) (Measurement[Volts], error)
	// Resistance measures with two wires. An open circuit gives +Inf.
	Resistance(ctx context.Context) (Measurement[Ohms], error)
}
