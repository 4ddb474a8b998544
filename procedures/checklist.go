package procedures

// R 89, 5.1.
var examination = checklist("examination", "External examination",
	Item{"manual", "The maker's manual is at hand, with the characteristics and their tolerances, the diagrams, and the instructions for use, maintenance and special applications"},
	Item{"no-damage", "There is no corrosion and no mechanical damage"},
	Item{"cables", "The connecting cables show no wear"},
)

// R 89, 5.2.
var functionalTest = method{
	id: "functional-test", title: "Functional test",
	build: func(b *builder) {
		b.confirm(Item{"trace", "Every channel gives a trace, and the trace deflects"})
		if b.device.Digital {
			b.adapt("The device has no pens or paper feed: the items on them are left out.")
		} else {
			b.confirm(
				Item{"pen-pressure", "The pens' pressure is right"},
				Item{"ink", "The ink flows, or the pens' heat is rightly set"},
				Item{"paper-feed", "The paper feeds at each speed"},
			)
		}
		b.confirm(
			Item{"calibration-signal", "The calibration signal is available"},
			Item{"sensitivity-control", "The sensitivity can be set, in steps and continuously"},
		)
	},
}

// checklist returns a method that a person carries out.
func checklist(id, title string, items ...Item) method {
	return method{id: id, title: title, build: func(b *builder) { b.confirm(items...) }}
}

// confirm adds items to the checklist, each as a point that reads 1 for yes.
func (b *builder) confirm(items ...Item) {
	for _, item := range items {
		p := atLeast(item.Text, "yes/no", 1)
		p.Repeats = 1
		p.Read = func(e Evidence, _ int) (Reading, error) {
			yes, err := e.Confirmed(item.Key)
			if err != nil || !yes {
				return Reading{}, err
			}
			return Reading{Value: 1}, nil
		}
		b.Checklist = append(b.Checklist, item)
		b.Points = append(b.Points, p)
	}
}
