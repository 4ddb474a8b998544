// Package procedures states the standards: stimuli, formulas and limits. It
// does no I/O and reads no clock.
package procedures

import (
	"time"

	"github.com/eegbench/eegbench/trace"
)

// Selection says what to verify.
type Selection struct {
	Standard string `json:"standard"`
	// Kind is "initial", "subsequent" or "repair".
	Kind string `json:"kind"`
	// Only, unless empty, picks clauses from the whole standard.
	Only []string `json:"only,omitempty"`
}

// Site is what the procedures need to know about the bench.
type Site struct {
	Mains trace.Hertz `json:"mains_hz"`
	// MainsVolts is the supply's nominal voltage.
	MainsVolts float64 `json:"mains_v"`
	// Parts holds the fixture's calibrated resistances, keyed "r7" to "r12".
	// A part not listed has its nominal value and the standard's tolerance.
	Parts map[string]Part `json:"parts,omitempty"`
}

// Part is a calibrated resistance and its standard uncertainty.
type Part struct {
	Ohms        float64 `json:"ohms"`
	Uncertainty float64 `json:"uncertainty"`
}

// Suite is a standard applied to one device: all that is to be recorded and
// judged. Building it again from the same inputs gives the same suite.
type Suite struct {
	Selection Selection
	// Title cites the standard: "OIML R 89:1990".
	Title       string
	ValidMonths int
	// WarmUp is the least that the standard demands; the maker may ask more.
	WarmUp     time.Duration
	Conditions []Condition
	Procedures []Procedure
	// Deviations lists how a laboratory's variant departs from its standard.
	Deviations []string
	// Notes are statements that the report must carry.
	Notes []string
}

// Condition is the range allowed for an ambient quantity.
type Condition struct {
	// Name is "temperature", "pressure", "humidity", "mains-voltage" or
	// "mains-frequency".
	Name  string  `json:"name"`
	Unit  string  `json:"unit"`
	Lower float64 `json:"lower"`
	Upper float64 `json:"upper"`
}

// Procedure is one clause, adapted to a device.
type Procedure struct {
	// ID names the procedure whatever the standard: "voltage", "drift".
	ID     string
	Clause string
	Title  string
	// NotApplicable, unless empty, says why the clause does not apply.
	NotApplicable string
	// Checklist holds what a person confirms; each item is also a Point.
	Checklist []Item
	// Halts is set if a failed checklist ends the verification.
	Halts bool
	// Segments may repeat a segment of another procedure, under the same key.
	Segments []Segment
	Points   []Point
	// Adaptations says where points were changed to suit the device.
	Adaptations []string
	// Interpretations says where the text was open and how it was read.
	Interpretations []string
}

// Item is a statement that a person confirms or denies.
type Item struct {
	Key, Text string
}

// Point declares one quantity on one channel, with its limits. The engine
// takes its readings and judges them.
type Point struct {
	// Label and Channel are unique within a procedure. Channel 0 stands for
	// the whole device.
	Label   string
	Channel int
	Unit    string
	// Lower and Upper are inclusive. With neither, the point is only reported.
	Lower, Upper *float64
	// Curve and At place the point on a plot: "response" at 30 (Hz).
	Curve string
	At    float64
	// Segments lists the keys that Read uses, the telling one first.
	Segments []string
	// Printout is set if the point is read from a digital recorder's printout.
	Printout bool
	Repeats  int
	// Read takes reading number repeat, from 0, or says why it cannot.
	Read func(e Evidence, repeat int) (Reading, error)
}

// Evidence gives a point what was recorded. Each error is a reason in words.
type Evidence interface {
	// Stretch returns one stretch of a channel, in mm at the segment's
	// nominal sensitivity and speed. Channel 0 is the marker pen.
	Stretch(key string, channel, repeat int) (trace.Trace, error)
	// Applied returns the stimulus as the reference meter found it.
	Applied(key string) (Applied, error)
	// Shown returns what the device's ohmmeter showed, in kΩ.
	Shown(key string, repeat int) (float64, error)
	// Confirmed returns a person's answer to a checklist item.
	Confirmed(key string) (bool, error)
}

// Applied is a measured stimulus, with relative standard uncertainties.
type Applied struct {
	Amplitude trace.Microvolts `json:"amplitude_uv"`
	Meter     float64          `json:"u_meter"`
	Divider   float64          `json:"u_divider"`
	TimeBase  float64          `json:"u_time_base"`
}

// Reading is one value of a point, in the point's unit.
type Reading struct {
	Value float64
	// Bound is ">" or "<" if Value only bounds a quantity beyond resolution.
	Bound  string
	Budget Budget
	// Hint, unless empty, names a likely cause should the reading fail.
	Hint string
	// Doubt, unless empty, says why the reading may fail but cannot pass, such
	// as a flat line from a channel that responds to nothing.
	Doubt string
}

// Budget holds the standard uncertainties that each source adds to a reading,
// in the reading's unit (JCGM 100, 5.1).
type Budget struct {
	Meter         float64 `json:"meter,omitempty"`
	Divider       float64 `json:"divider,omitempty"`
	Fixture       float64 `json:"fixture,omitempty"`
	TimeBase      float64 `json:"time_base,omitempty"`
	ScannerScale  float64 `json:"scanner_scale,omitempty"`
	Reading       float64 `json:"reading,omitempty"`
	Repeatability float64 `json:"repeatability,omitempty"`
}

// Verdict is the outcome of a point, a procedure or a run.
type Verdict string

// The verdicts. A run is only ever Pass, Fail or Incomplete.
const (
	Pass          Verdict = "pass"
	Fail          Verdict = "fail"
	Incomplete    Verdict = "incomplete"
	NotApplicable Verdict = "not-applicable"
)

// Rule is a decision rule (ILAC G8).
type Rule string

// The decision rules.
const (
	SimpleAcceptance Rule = "simple"
	// GuardBand passes a reading only if it clears the limit by its expanded
	// uncertainty.
	GuardBand Rule = "guard-band"
)
