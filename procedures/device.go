package procedures

import "github.com/eegbench/eegbench/trace"

// Sensitivity is in µV/mm.
type Sensitivity float64

// Speed is the paper's speed in mm/s.
type Speed float64

// Band is a position of both filter switches.
type Band struct {
	TimeConstant trace.Seconds `json:"time_constant_s"`
	LowPass      trace.Hertz   `json:"low_pass_hz"`
}

// Device is what the procedures need to know about the recorder under test.
type Device struct {
	Channels int `json:"channels"`
	// Digital is set for a recorder whose record is an exported file.
	Digital bool `json:"digital,omitempty"`
	// Prints is set for a digital recorder whose printout is scanned too.
	Prints bool `json:"prints,omitempty"`
	// Leads names each channel of a digital recorder.
	Leads []string `json:"leads,omitempty"`
	// The positions of each control, in rising order.
	Sensitivities []Sensitivity   `json:"sensitivities"`
	Speeds        []Speed         `json:"speeds"`
	TimeConstants []trace.Seconds `json:"time_constants_s"`
	LowPasses     []trace.Hertz   `json:"low_passes_hz"`
	WorkingBand   Band            `json:"working_band"`
	// Calibrator lists the built-in calibrator's voltages, peak to peak.
	Calibrator          []trace.Microvolts `json:"calibrator_uv,omitempty"`
	CalibratorShape     Shape              `json:"calibrator_shape,omitempty"`
	CalibratorFrequency trace.Hertz        `json:"calibrator_hz,omitempty"`
	// Marker is the time marker's interval, and 0 if there is none.
	Marker trace.Seconds `json:"marker_s,omitempty"`
	// Ohmmeter is set if the device measures electrode resistance.
	Ohmmeter bool `json:"ohmmeter,omitempty"`
}
