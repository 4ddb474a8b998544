package procedures

import (
	"time"

	"github.com/eegbench/eegbench/trace"
)

var dlvn44 = standard{
	Standard:      Standard{ID: "dlvn44", Title: "ĐLVN 44:2017", Scope: "Vietnam's verification procedure"},
	validMonths:   24,
	warmUp:        15 * time.Minute,
	repeats:       3,
	partTolerance: 0.01,
	admit:         on50Hz,
	// Clause 5.
	conditions: func(Site) []Condition {
		return []Condition{
			{"temperature", "°C", 18, 28},
			{"pressure", "kPa", 96, 104},
			{"humidity", "%", 50, 80},
			{"mains-voltage", "V", 215.6, 224.4},
			{"mains-frequency", "Hz", 49.5, 50.5},
		}
	},
	notes: func(d Device, _ string) []string {
		return append(penRecorderNotes(d),
			"A device that passes is sealed and stamped. One that fails gets no certificate and loses its old verification mark (clause 8).")
	},
	// Table 1.
	clauses: []clause{
		{"7.1", dlvnExamination, always},
		{"7.2", functionalTest, always},
		{"7.3.1", voltageError, always},
		{"7.3.2", sensitivityError, initialOnly},
		{"7.3.3", intervalError, always},
		{"7.3.4", speedError, initialOnly},
		{"7.3.5", hysteresis, initialOnly},
		{"7.3.6", calibratorError, always},
		{"7.3.7", overshoot, initialOnly},
		{"7.3.8", timeConstant, initialOnly},
		{"7.3.9", responseAt([]trace.Hertz{0.16, 0.5, 1.5, 5, 10, 30, 60, 75}, 0.9, 1.1), always},
		{"7.3.10", inputImpedance.readAs("The steps and formula 11 are missing from the available text: those of OIML R 89 are used."), initialOnly},
		{"7.3.11", commonModeRejection, always},
		{"7.3.12", baselineWidth, initialOnly},
		{"7.3.13", baselineDrift, always},
		{"7.3.14", dlvnNoise, always},
		{"7.3.15", crosstalkOf(Square), initialOnly},
		{"7.3.16", resistanceError, initialOnly},
		{"7.3.17", patientCurrent.readAs("Formula 16 is printed with 10³: 10⁻³ is used, as in OIML R 89."), initialOnly},
	},
}

// Clauses 6 and 7.1.
var dlvnExamination = checklist("examination", "External examination",
	Item{"cleaned", "The device has been cleaned"},
	Item{"manual", "The documents are complete: instructions for use, upkeep and special applications, and the diagrams"},
	Item{"no-damage", "There is no corrosion and no mechanical damage"},
	Item{"mark", "The old verification mark, if there is one, is undamaged"},
)

// Clause 7.3.14.5 caps the deflections that it allows, where R 89 only counts them.
var dlvnNoise = noiseBy(
	"One deflection of the minute may reach 4 µV and one of any second 2 µV; the others are held to 1.5 µV.",
	largest("largest in 60 s", 4, 0),
	largest("second largest in 60 s", 2, 1),
	repeated("other deflections", 1.5, 1),
)
