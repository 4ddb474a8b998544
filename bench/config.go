package bench

import (
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/source"
)

// Config describes a bench.
type Config struct {
	Name       string          `json:"name"`
	Laboratory Laboratory      `json:"laboratory"`
	Site       procedures.Site `json:"site"`
	// G1 draws sines and codes, and G2 squares. They may share a resource.
	G1       Instrument            `json:"g1"`
	G2       Instrument            `json:"g2"`
	Meter    Instrument            `json:"meter"`
	Switches map[string]Instrument `json:"switches"`
	// Recorder, unless nil, is the link that works the recorder's controls.
	Recorder *connect.Description `json:"recorder,omitempty"`
	Sensor   *Sensor              `json:"sensor,omitempty"`
	Divider  Divider              `json:"divider"`
	Wiring   Wiring               `json:"wiring"`
	// Scans, unless nil, is where pages and recorder files arrive.
	Scans *source.Config `json:"scans,omitempty"`
	// Scanner, unless nil, is the scanner's calibrated scale.
	Scanner *scanner.Calibration `json:"scanner,omitempty"`
	Rule    procedures.Rule      `json:"rule"`
	// Retakes is how often an unreadable segment is recorded again.
	Retakes int `json:"retakes"`
	// Language is that of reports, and empty for the standard's own.
	Language string `json:"language,omitempty"`
	// SigningKey, unless empty, is the path of the laboratory's private key.
	SigningKey string `json:"signing_key,omitempty"`
	// Simulator, unless empty, is the resource that serves a virtual bench's
	// clock and operator. It marks the run as simulated.
	Simulator string `json:"simulator,omitempty"`
}

// Instrument is one of a bench's instruments.
type Instrument struct {
	connect.Description
	// Output is a generator's output, from 1.
	Output      int         `json:"output,omitempty"`
	Calibration Calibration `json:"calibration,omitzero"`
}

// Sensor reads ambient conditions, so that nobody has to enter them.
type Sensor struct {
	connect.Description
	// Queries is keyed by a condition's name. Each is answered with a number
	// in the condition's unit.
	Queries map[string]string `json:"queries"`
}

// Divider is the voltage divider D1.
type Divider struct {
	Ratio float64 `json:"ratio"`
	// Uncertainty is relative and standard (k = 1).
	Uncertainty float64     `json:"uncertainty"`
	Calibration Calibration `json:"calibration,omitzero"`
}
