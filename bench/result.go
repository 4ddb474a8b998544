package bench

import (
	"time"

	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// ResultFormat is the version of result.json.
const ResultFormat = 1

// Result is all that a report needs. It depends on the run's evidence alone.
type Result struct {
	Format    int                `json:"format"`
	Verdict   procedures.Verdict `json:"verdict"`
	Simulated bool               `json:"simulated"`
	Run       string             `json:"run"`
	Started   time.Time          `json:"started"`
	Finished  time.Time          `json:"finished"`
	Operator  string             `json:"operator,omitempty"`
	Software  string             `json:"software"`
	procedures.Selection
	Title       string            `json:"title"`
	ValidMonths int               `json:"valid_months"`
	Rule        procedures.Rule   `json:"rule"`
	Device      Nameplate         `json:"device"`
	Channels    int               `json:"channels"`
	Leads       []string          `json:"leads,omitempty"`
	Laboratory  Laboratory        `json:"laboratory"`
	References  []Reference       `json:"references"`
	Conditions  []ConditionResult `json:"conditions"`
	// WarmUp is how long the recorder had been on when recording began.
	WarmUp     trace.Seconds     `json:"warm_up_s"`
	Procedures []ProcedureResult `json:"procedures"`
	Deviations []string          `json:"deviations,omitempty"`
	Notes      []string          `json:"notes,omitempty"`
	Retakes    []Retake          `json:"retakes,omitempty"`
	// Problems names lost, foreign and unreadable pages, and bench faults.
	Problems []string `json:"problems,omitempty"`
}

// Laboratory is the body responsible for the verification.
type Laboratory struct {
	Name          string `json:"name"`
	Address       string `json:"address,omitempty"`
	Country       string `json:"country,omitempty"`
	Accreditation string `json:"accreditation,omitempty"`
}

// Reference is an instrument that a run relied on.
type Reference struct {
	// Name is its name in the bench file: "g1", "meter", "divider", "scanner".
	Name   string `json:"name"`
	Model  string `json:"model,omitempty"`
	Serial string `json:"serial,omitempty"`
	Calibration
	// Traceable is set if results depend on its calibration.
	Traceable bool `json:"traceable"`
}

// Calibration cites a calibration certificate.
type Calibration struct {
	Certificate string `json:"certificate,omitempty"`
	// Due is the last day on which it holds, at 00:00 UTC.
	Due time.Time `json:"due,omitzero"`
}

// Holds reports whether the calibration is known and unexpired at t.
func (c Calibration) Holds(t time.Time) bool {
	return c.Certificate != "" && t.Before(c.Due.AddDate(0, 0, 1))
}

// ConditionResult is the span of an ambient condition during a run.
type ConditionResult struct {
	procedures.Condition
	Min float64 `json:"min"`
	Max float64 `json:"max"`
}

// ProcedureResult is the outcome of one clause.
type ProcedureResult struct {
	ID              string             `json:"id"`
	Clause          string             `json:"clause"`
	Title           string             `json:"title"`
	Verdict         procedures.Verdict `json:"verdict"`
	Reason          string             `json:"reason,omitempty"`
	Points          []PointResult      `json:"points"`
	Adaptations     []string           `json:"adaptations,omitempty"`
	Interpretations []string           `json:"interpretations,omitempty"`
}

// PointResult is the outcome of one quantity on one channel. A checklist item
// has the unit "yes/no" and the reading 1 or 0.
type PointResult struct {
	Label    string    `json:"label"`
	Channel  int       `json:"channel"`
	Unit     string    `json:"unit"`
	Readings []float64 `json:"readings"`
	// Bounds, if present, has ">", "<" or "" for each reading.
	Bounds []string `json:"bounds,omitempty"`
	Lower  *float64 `json:"lower,omitempty"`
	Upper  *float64 `json:"upper,omitempty"`
	// Uncertainty is that of one reading, expanded with k = 2.
	Uncertainty float64           `json:"uncertainty"`
	Budget      procedures.Budget `json:"budget"`
	// Coarse is set if the uncertainty exceeds a third of the limit.
	Coarse  bool               `json:"coarse,omitempty"`
	Verdict procedures.Verdict `json:"verdict"`
	// Reason says why readings are missing, or what a failure suggests.
	Reason string  `json:"reason,omitempty"`
	Curve  string  `json:"curve,omitempty"`
	At     float64 `json:"at,omitempty"`
	// Ruler is set if a supervisor entered the readings.
	Ruler *RulerEntry `json:"ruler,omitempty"`
	// Place is where the reading nearest to its limit was taken.
	Place *Place `json:"place,omitempty"`
}

// Place is a piece of one channel's record.
type Place struct {
	// File is relative to the run's folder, and Page counts from 0 within it.
	File string `json:"file"`
	Page int    `json:"page,omitempty"`
	// Turn is the clockwise rotation, in degrees, that puts the page upright.
	Turn    int `json:"turn,omitempty"`
	Channel int `json:"channel"`
	// From and To are in mm along the page, or in seconds in a recorder's file.
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

// RulerEntry holds a supervisor's readings of a point that could not be read
// from the scan, in the point's unit.
type RulerEntry struct {
	Clause   string    `json:"clause"`
	Label    string    `json:"label"`
	Channel  int       `json:"channel"`
	Readings []float64 `json:"readings"`
	// Uncertainty is expanded with k = 2.
	Uncertainty float64   `json:"uncertainty"`
	By          string    `json:"by"`
	Reason      string    `json:"reason"`
	At          time.Time `json:"at"`
}

// Retake tells of an attempt at a segment that was made again.
type Retake struct {
	Segment string `json:"segment"`
	Attempt int    `json:"attempt"`
	Reason  string `json:"reason"`
}
