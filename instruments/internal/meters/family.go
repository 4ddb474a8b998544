package meters

import (
	"math"
	"regexp"
)

// accuracy is a range's one-year limit of error at 23 ± 5 °C, in parts per
// million of the reading and of the range.
type accuracy struct{ fullScale, ofReading, ofRange float64 }

func (a accuracy) limit(reading float64) float64 {
	return (a.ofReading*math.Abs(reading) + a.ofRange*a.fullScale) * 1e-6
}

// standard is the standard uncertainty of a rectangular distribution.
func standard(limit float64) float64 { return limit / math.Sqrt(3) }

// ranges lists a function's ranges, smallest first.
type ranges []accuracy

// holding drops the ranges that are too small for x, but never the last.
func (r ranges) holding(x float64) ranges {
	for len(r) > 1 && math.Abs(x) >= r[0].fullScale {
		r = r[1:]
	}
	return r
}

// Family is the multimeters that share a command set and a specification.
type Family struct {
	// Name is the driver's name.
	Name string
	// Models matches the model field of *IDN?.
	Models *regexp.Regexp

	// remote and local take and give back the front panel on RS-232.
	remote, local string
	// idle stops the measuring, and abort abandons a measurement.
	idle  []string
	abort string
	// dc follows CONF:VOLT:DC, and burst follows that for timed samples.
	dc, burst []string
	// filter takes the lowest frequency that the AC function is to pass.
	filter string
	// start begins a burst, and fetch returns it once it is over.
	start, fetch string

	dcVolts, acVolts, ohms ranges
	// leads is the error of two-wire resistance without a null, in ohms.
	leads float64
}

// Families lists every family that has a driver.
var Families = []*Family{keysight34401(), keysight34461(), keithley2000()}

func keysight34401() *Family {
	return &Family{
		Name: "keysight-34401a", Models: regexp.MustCompile(`(?i)^34401A$`),
		remote: "SYST:REM", local: "SYST:LOC",
		dc: []string{"INP:IMP:AUTO ON"}, burst: []string{"ZERO:AUTO OFF"}, filter: "DET:BAND",
		// READ? would send each sample as it is taken, at the pace of the link.
		start: "INIT", fetch: "FETC?",
		dcVolts: ranges{{0.1, 50, 35}, {1, 40, 7}, {10, 35, 5}, {100, 45, 6}, {1000, 45, 10}},
		acVolts: ranges{{0.1, 600, 400}, {1, 600, 300}, {10, 600, 300}, {100, 600, 300}},
		ohms:    ranges{{100, 100, 40}, {1e3, 100, 10}, {1e4, 100, 10}, {1e5, 100, 10}, {1e6, 100, 10}, {1e7, 400, 10}, {1e8, 8000, 100}},
		leads:   0.2,
	}
}

func keysight34461() *Family {
	f := keysight34401()
	f.Name, f.Models = "keysight-34461a", regexp.MustCompile(`(?i)^344(61|65|70)A$`)
	f.remote, f.local, f.abort = "", "", "ABOR"
	f.dc, f.burst, f.filter = []string{"VOLT:DC:IMP:AUTO ON"}, []string{"VOLT:DC:ZERO:AUTO OFF"}, "VOLT:AC:BAND"
	f.acVolts[0].ofRange = 300
	return f
}

func keithley2000() *Family {
	return &Family{
		Name: "keithley-2000", Models: regexp.MustCompile(`(?i)^(MODEL )?2000$`),
		// READ? is refused while the meter runs on, or while its buffer holds data.
		idle: []string{"INIT:CONT OFF", "ABOR", "TRAC:CLE", "FORM:DATA ASC", "FORM:ELEM READ"}, abort: "ABOR",
		dc: []string{"VOLT:DC:AVER:STAT OFF", "SYST:AZER:STAT ON"}, burst: []string{"SYST:AZER:STAT OFF"},
		filter: "VOLT:AC:DET:BAND", fetch: "READ?",
		dcVolts: ranges{{0.1, 50, 35}, {1, 30, 7}, {10, 30, 5}, {100, 45, 6}, {1000, 45, 6}},
		acVolts: ranges{{0.1, 600, 300}, {1, 600, 300}, {10, 600, 300}, {100, 600, 300}},
		ohms:    ranges{{100, 100, 40}, {1e3, 100, 10}, {1e4, 100, 10}, {1e5, 100, 10}, {1e6, 100, 10}, {1e7, 400, 10}, {1e8, 1500, 30}},
		leads:   1,
	}
}
