package procedures

import "github.com/eegbench/eegbench/trace"

// Segment is one piece of record made with one set-up: Stretches stretches,
// back to back, each of which gives one reading.
type Segment struct {
	// Key is unique in a suite, and reads well: "5.3.2 10 µV/mm".
	Key       string        `json:"key"`
	Panel     Panel         `json:"panel"`
	Route     Route         `json:"route"`
	Stimulus  Stimulus      `json:"stimulus"`
	Stretches int           `json:"stretches"`
	Stretch   trace.Seconds `json:"stretch_s"`
}

// Panel is the state of the recorder's controls.
type Panel struct {
	Sensitivity Sensitivity `json:"sensitivity"`
	// SoloSensitivity, unless 0, applies to the channel Route.Solo.
	SoloSensitivity Sensitivity `json:"solo_sensitivity,omitempty"`
	Speed           Speed       `json:"speed"`
	Band            Band        `json:"band"`
	// Calibrator, unless 0, records the built-in calibrator at this voltage.
	Calibrator trace.Microvolts `json:"calibrator_uv,omitempty"`
	// Ohmmeter selects the resistance mode. Nothing is recorded: the display
	// is read Stretches times for the channel Route.Solo.
	Ohmmeter bool `json:"ohmmeter,omitempty"`
}

// Route is the state of the fixture, in logical terms.
type Route struct {
	Path   Path   `json:"path,omitempty"`
	Series Series `json:"series,omitempty"`
	Offset Offset `json:"offset,omitempty"`
	Load   Load   `json:"load,omitempty"`
	// Inputs applies to every channel but Solo, which gets SoloInput.
	Inputs    Input `json:"inputs"`
	Solo      int   `json:"solo,omitempty"`
	SoloInput Input `json:"solo_input,omitempty"`
}

// Path is the way from the generator to the inputs. Empty means none.
type Path string

// The paths.
const (
	Divider        Path = "divider"
	Differentiator Path = "differentiator"
	CommonMode     Path = "common-mode"
)

// Series is the element in the lead to input 1. Empty means a plain wire. In
// common mode, Z1 is the imbalance.
type Series string

// The series elements.
const (
	Z1 Series = "z1"
	Z2 Series = "z2"
)

// Offset is the 300 mV source in the lead to input 1. Empty means none.
type Offset string

// The offsets.
const (
	Plus  Offset = "plus"
	Minus Offset = "minus"
)

// Load is a resistor from the signal bus to ground. Empty means none.
type Load string

// The loads. R8 is shorted except during the pulse of an Opening.
const (
	R8  Load = "r8"
	R9  Load = "r9"
	R10 Load = "r10"
	R11 Load = "r11"
	R12 Load = "r12"
)

// Input is what a channel's input 1 is joined to.
type Input string

// The inputs.
const (
	Signal   Input = "signal"
	Grounded Input = "ground"
	Skin     Input = "z1" // Z1 to ground
)

// Shape is the form of a stimulus. Empty means that the generators are off.
type Shape string

// The shapes. A Pulse or an Opening fills the middle third of each stretch,
// give or take 0.3 s, since commands time it.
const (
	Sine      Shape = "sine"
	Square    Shape = "square"
	Arbitrary Shape = "arbitrary"
	// Pulse holds the DC level Amplitude, which may be negative.
	Pulse Shape = "pulse"
	// Opening opens the switch across R8, with the generators off.
	Opening Shape = "opening"
)

// Stimulus is the signal at the recorder's input.
type Stimulus struct {
	Shape Shape `json:"shape,omitempty"`
	// Amplitude is peak to peak.
	Amplitude trace.Microvolts `json:"amplitude_uv,omitempty"`
	Frequency trace.Hertz      `json:"frequency_hz,omitempty"`
	// SweepTo, unless 0, sweeps linearly from Frequency, once in the time of
	// a stretch but not in step with the stretches.
	SweepTo trace.Hertz `json:"sweep_to_hz,omitempty"`
	// Samples is one period of an arbitrary signal, spanning -1 to +1.
	Samples []float64 `json:"-"`
}
