package procedures

import (
	"errors"
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

var encephalan = standard{
	Standard:    Standard{ID: "encephalan", Title: "Encephalan-EEGR-19/26 verification method", Scope: "a digital recorder of 19 leads"},
	validMonths: 12,
	repeats:     1,
	ownWaveform: true,
	admit: func(d Device, _ Site) error {
		if !d.Digital {
			return errors.New("it reads a digital recorder's file, and the device is a pen recorder: choose r89, dlvn44 or isiri13125")
		}
		return nil
	},
	// Б3.1.
	conditions: func(site Site) []Condition {
		return []Condition{
			{"temperature", "°C", 15, 25},
			{"pressure", "kPa", 97.3, 105.3},
			{"humidity", "%", 45, 75},
			{"mains-voltage", "V", site.MainsVolts * 98 / 100, site.MainsVolts * 102 / 100},
		}
	},
	notes: func(_ Device, kind string) []string {
		notes := []string{
			"Voltages, intervals and spectra are computed from the recorder's exported file, not by its own software.",
			"The bench's divider and its Z1 stand in for the method's calibrator (divider 20 000, skin equivalent 22 kΩ with 3.3 nF).",
		}
		if kind == "repair" {
			notes = append(notes, "The method has no verification after repair: the initial one is applied.")
		}
		return notes
	},
	// Table Б.1.
	clauses: []clause{
		{"B4.1", encephalanInspection.halting(), always},
		{"B4.2", encephalanTrial.halting(), always},
		{"B4.3.1", calibrationSignal, always},
		{"B4.3.2", signalShape, always},
		{"B4.3.3", signalVoltages, always},
		{"B4.3.4", signalIntervals, always},
		{"B4.3.5", signalSpectrum, always},
		{"B4.3.6", encephalanNoise, always},
	},
}

// Б4.1.
var encephalanInspection = checklist("examination", "External examination",
	Item{"no-damage", "There is no mechanical damage that lowers safety"},
	Item{"cables", "The connectors, cables and electrodes are sound"},
	Item{"marking", "The marking is legible"},
	Item{"complete", "The set is complete, as far as the verification needs"},
)

// Б4.2.1 to Б4.2.5.
var encephalanTrial = checklist("functional-test", "Functional test",
	Item{"start-up", "The software starts and finds the patient unit"},
	Item{"calibration-signal", "The calibration signal shows in the EEG, EOG and EMG channels (5 mm), and in the ECG and breathing channels (10 mm)"},
	Item{"electrode-resistance", "With the maker's calibrator, every channel but breathing shows 22 ± 2 kΩ"},
	Item{"body-position", "Each of the 7 body positions is shown rightly"},
	Item{"memory-card", "The memory card's record is read, and shows the same 7 positions"},
	Item{"stimulator", "The stimulator, if there is one, passes its own test"},
)

// halting returns a checklist whose failure ends the verification.
func (m method) halting() method {
	return m.and(func(b *builder) { b.Halts = true })
}

// Б4.3.1.
var calibrationSignal = method{
	id: "calibration-signal", title: "Relative error of the calibration signal's amplitude",
	build: func(b *builder) {
		if len(b.device.Calibrator) == 0 {
			b.err = errNoCalibrator
			return
		}
		u := nearest(50, b.device.Calibrator)
		if u != 50 {
			b.adapt("The calibrator has no 50 µV: its %s µV is checked.", number(u))
		}
		b.interpret("Every lead is read, where the text takes any one.")
		b.compareCalibrator(b.panel(10, 15), Stimulus{Shape: Sine, Amplitude: u, Frequency: 5}, 30, 5)
	},
}

// Б4.3.6.
var encephalanNoise = method{
	id: "noise", title: "Intrinsic noise referred to the input",
	build: func(b *builder) {
		b.interpret(whatADeflectionIs,
			"One deflection of the minute may exceed 4.0 µV, and one of any second 2.5 µV.",
			"The display's 0.1 µV/mm and 5 mm/s do not affect the file, and are not set.")
		panel := Panel{Sensitivity: nearest(1, b.device.Sensitivities), Speed: nearest(15, b.device.Speeds), Band: b.band(0.16, 70)}
		b.noise(panel, []noiseRule{
			largest("second largest in 60 s", 4, 1),
			repeated("second largest in 1 s", 2.5, 0),
			{"wander in 6 s", 1.5, wander},
			{"peak to peak in 60 s", 0, wholeSpan},
			{"peak to peak in 1 s", 0, threeSeconds},
		})
	},
}

// band returns the device's filters nearest to a band. Makers round time
// constants, so that 0.3 s goes by the name of 0.5 Hz.
func (b *builder) band(from, to trace.Hertz) Band {
	want := trace.Seconds(1 / (2 * math.Pi * from))
	band := Band{TimeConstant: nearest(want, b.device.TimeConstants), LowPass: nearest(to, b.device.LowPasses)}
	if math.Abs(float64(band.TimeConstant/want)-1) > 0.1 {
		b.adapt("The device has no high-pass of %s Hz: %s s is used.", number(from), number(band.TimeConstant))
	}
	if !slices.Contains(b.device.LowPasses, to) {
		b.adapt("The device has no low-pass of %s Hz: %s Hz is used.", number(to), number(band.LowPass))
	}
	return band
}
