package procedures

var r89 = standard{
	Standard:    Standard{ID: "r89", Title: "OIML R 89:1990", Scope: "analogue recorders of 8 channels or more"},
	validMonths: 12,
	repeats:     3,
	conditions:  r89Conditions,
	notes:       func(Device, string) []string { return nil },
	clauses: []clause{
		{"5.1", examination, always},
		{"5.2", functionalTest, always},
		{"5.3.2", sensitivityError, initialOnly},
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
