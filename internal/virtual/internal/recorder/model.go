// Package recorder models the electroencephalograph under test: its panel, its
// amplifiers, and its pens or its converter and printer.
package recorder

import (
	"fmt"
	"slices"
)

// Step is the interval of the simulation, in seconds.
const Step = 1.0 / 4000

// Control names a control of the panel, as a device profile does.
type Control string

// The controls.
const (
	Sensitivity  Control = "sensitivity"
	Speed        Control = "speed"
	TimeConstant Control = "time-constant"
	LowPass      Control = "low-pass"
	Calibrator   Control = "calibrator"
	Ohmmeter     Control = "ohmmeter"
	Paper        Control = "paper"
)

// Controls lists every control.
var Controls = []Control{Sensitivity, Speed, TimeConstant, LowPass, Calibrator, Ohmmeter, Paper}

// Model is what the maker states about a kind of recorder.
type Model struct {
	Digital bool
	// Positions holds those of each control, in rising order.
	Positions map[Control][]float64
	// CalibratorHz is the frequency of the built-in calibrator: a square wave
	// in a pen recorder, and a sine in a digital one.
	CalibratorHz float64
	// Page is the length from fold to fold, and Pitch the distance between
	// traces, in mm.
	Page, Pitch float64
}

// The working band of both models. Its low-pass is the widest position, in
// which the filter is out and the pen, or the converter, sets the limit.
const (
	WorkingTimeConstant = 1.0
	WorkingLowPass      = 150.0
)

// MarkerInterval is the nominal time between the marker's ticks, in seconds.
const MarkerInterval = 1.0

// Leads names the channels of the digital recorder.
var Leads = []string{"Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2", "F7", "F8", "T3", "T4", "T5", "T6", "Fz", "Cz", "Pz"}

// NewModel returns the pen recorder, or the digital one.
func NewModel(digital bool) Model {
	m := Model{Digital: digital, CalibratorHz: 1, Page: 300, Pitch: 27, Positions: map[Control][]float64{
		Sensitivity:  {1, 2, 5, 10, 20, 50, 100, 200},
		Speed:        {15, 30, 60},
		TimeConstant: {0.1, 0.3, WorkingTimeConstant},
		LowPass:      {15, 35, 70, WorkingLowPass},
		Calibrator:   {0, 2, 5, 10, 20, 50, 100, 200, 500, 1000},
		Ohmmeter:     {0, 1},
		Paper:        {0, 1},
	}}
	if digital {
		m.CalibratorHz, m.Page, m.Pitch = 5, 280, 20
		m.Positions[Speed] = []float64{15, 30, 60, 120, 240}
		m.Positions[TimeConstant] = []float64{0.3, WorkingTimeConstant, 3, 10}
		m.Positions[LowPass] = []float64{15, 30, 70, WorkingLowPass}
		m.Positions[Calibrator] = []float64{0, 50}
	}
	return m
}

// check reports why a control cannot be set to a value.
func (m Model) check(c Control, value float64) error {
	positions, ok := m.Positions[c]
	switch {
	case !ok:
		return fmt.Errorf("the recorder has no control %q", c)
	case !slices.Contains(positions, value):
		return fmt.Errorf("%s has no position %g, only %v", c, value, positions)
	}
	return nil
}
