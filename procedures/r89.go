package procedures

import "fmt"

var r89 = standard{
	Standard:      Standard{ID: "r89", Title: "OIML R 89:1990", Scope: "analogue recorders of 8 channels or more"},
	validMonths:   12,
	repeats:       3,
	partTolerance: 0.05,
	conditions:    r89Conditions,
	notes:         r89Notes("OIML R 89"),
	// Table 1.
	clauses: []clause{
		{"5.1", examination, always},
		{"5.2", functionalTest, always},
		{"5.3.1", voltageError, always},
		{"5.3.2", sensitivityError, initialOnly},
		{"5.3.3", intervalError, always},
		{"5.3.4", speedError, initialOnly},
		{"5.3.5", hysteresis, initialOnly},
		{"5.3.6", calibratorError, always},
		{"5.3.7", overshoot, initialOnly},
		{"5.3.8", timeConstant, initialOnly},
		{"5.3.9", frequencyResponse, always},
		{"5.3.10", inputImpedance, initialOnly},
		{"5.3.11", commonModeRejection, always},
		{"5.3.12", baselineWidth, initialOnly},
		{"5.3.13", baselineDrift, always},
		{"5.3.14", intrinsicNoise, always},
		{"5.3.15", crosstalk, initialOnly},
		{"5.3.16", resistanceError, initialOnly},
		{"5.4", patientCurrent, initialOnly},
	},
}

// r89Conditions returns those of R 89, 4.1.
func r89Conditions(site Site) []Condition {
	return []Condition{
		{"temperature", "°C", 15, 25},
		{"pressure", "kPa", 96, 104},
		{"humidity", "%", 50, 80},
		{"mains-voltage", "V", site.MainsVolts * 98 / 100, site.MainsVolts * 102 / 100},
		{"mains-frequency", "Hz", float64(site.Mains) * 98 / 100, float64(site.Mains) * 102 / 100},
	}
}

// r89Notes returns the notes of R 89, or of a standard that adopts it whole.
func r89Notes(name string) func(Device, string) []string {
	return func(d Device, kind string) []string {
		notes := append(penRecorderNotes(d), name+" sets no period of validity: national law does, and 12 months is the default.")
		if d.Channels < 8 {
			notes = append(notes, fmt.Sprintf("%s covers recorders of 8 channels or more, and this one has %d.", name, d.Channels))
		}
		if kind == "repair" {
			notes = append(notes, name+" has no verification after repair: the initial one is applied.")
		}
		return notes
	}
}

// penRecorderNotes returns the notes of every standard built on R 89's methods.
func penRecorderNotes(d Device) []string {
	notes := []string{
		"Each reading comes from a stretch of record of its own, of the full prescribed length.",
		"The test circuits are reconstructed from the prose of OIML R 89, without its figures.",
	}
	if d.Digital {
		notes = append(notes, "OIML R 89's own scope is analogue recorders. Its methods are applied here to a digital recorder's exported file, drawn at the nominal sensitivity and speed, and the clauses on pens and paper do not apply.")
	}
	return notes
}
