package procedures

import "fmt"

// isiri13125 adopts R 89's clauses, numbers and limits, on 50 Hz mains.
var isiri13125 = standard{
	Standard:      Standard{ID: "isiri13125", Title: "ISIRI 13125", Scope: "Iran's adoption of OIML R 89"},
	validMonths:   r89.validMonths,
	repeats:       r89.repeats,
	partTolerance: r89.partTolerance,
	conditions:    r89Conditions,
	clauses:       r89.clauses,
	admit:         on50Hz,
	notes: func(d Device, kind string) []string {
		return append(r89Notes("ISIRI 13125")(d, kind),
			"Where the available text of ISIRI 13125 differs from OIML R 89, its declared source, the figures of OIML R 89 are applied. The differences are unconfirmed.")
	},
}

func on50Hz(_ Device, site Site) error {
	if site.Mains != 50 {
		return fmt.Errorf("it is for 50 Hz mains, and the bench has %g Hz: choose r89", site.Mains)
	}
	return nil
}
