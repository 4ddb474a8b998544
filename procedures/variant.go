package procedures

import "github.com/eegbench/eegbench/trace"

// Variant is a laboratory's own version of a standard. Whatever it leaves out
// stays as in the standard, and each departure is listed in Suite.Deviations.
type Variant struct {
	// Name identifies the laboratory's method in reports.
	Name string `json:"name,omitempty"`
	// Standard, unless empty, is the only standard that the variant fits.
	Standard string `json:"standard,omitempty"`
	// Repeats is the number of readings of each measured point.
	Repeats *int `json:"repeats,omitempty"`
	// ValidMonths is how long a certificate holds.
	ValidMonths *int `json:"valid-months,omitempty"`
	// Conditions replaces ambient ranges, keyed by Condition.Name.
	Conditions map[string]Range `json:"conditions,omitempty"`
	Clauses    []ClauseVariant  `json:"clauses,omitempty"`
	// Waveform replaces the reconstructed EEG-7 signal of "encephalan".
	Waveform *Waveform `json:"waveform,omitempty"`
}

// Range replaces either end of a range, or both.
type Range struct {
	Lower *float64 `json:"lower,omitempty"`
	Upper *float64 `json:"upper,omitempty"`
}

// ClauseVariant changes one clause.
type ClauseVariant struct {
	Clause  string `json:"clause"`
	Repeats *int   `json:"repeats,omitempty"`
	// Points replaces the clause's table of test points.
	Points []Row `json:"points,omitempty"`
	// Limits are applied in order.
	Limits []Limit `json:"limits,omitempty"`
}

// Row is a row of a clause's table. A clause uses only some of the columns.
type Row struct {
	Sensitivity Sensitivity      `json:"sensitivity,omitempty"`
	Amplitude   trace.Microvolts `json:"amplitude,omitempty"`
	Frequency   trace.Hertz      `json:"frequency,omitempty"`
	Speed       Speed            `json:"speed,omitempty"`
}

// Limit replaces the limits of some of a clause's points, in their unit.
type Limit struct {
	// Label picks the points with this label, or with these among its
	// comma-separated parts. Empty picks all that have such a limit already.
	Label string   `json:"label,omitempty"`
	Lower *float64 `json:"lower,omitempty"`
	Upper *float64 `json:"upper,omitempty"`
}

// Waveform is a laboratory's own test signal and its table of nominal values.
type Waveform struct {
	// Samples is one period at scale 1, evenly spaced, in µV.
	Samples []float64 `json:"samples"`
	// Voltages and Intervals name the pairs of turning points to be measured.
	// The highest turning point is number 1. Empty means the method's pairs.
	Voltages  []Span `json:"voltages,omitempty"`
	Intervals []Span `json:"intervals,omitempty"`
	// Harmonics lists those whose power and frequency are checked. Empty means
	// 1, 4, 8 and 20.
	Harmonics []int `json:"harmonics,omitempty"`
}

// Span is a pair of turning points of a waveform.
type Span struct {
	From int `json:"from"`
	To   int `json:"to"`
	// Nominal, unless 0, is the tabled value: µV at scale 1 for a voltage, a
	// fraction of the period for an interval. Otherwise the samples give it.
	Nominal float64 `json:"nominal,omitempty"`
}
