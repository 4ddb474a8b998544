package procedures

// R 89, 5.3.2.
var sensitivityError = method{
	id: "sensitivity", title: "Relative error of sensitivity setting",
	table: []Row{
		{Sensitivity: 1, Amplitude: 20},
		{Sensitivity: 5, Amplitude: 100},
		{Sensitivity: 10, Amplitude: 200},
		{Sensitivity: 20, Amplitude: 400},
		{Sensitivity: 50, Amplitude: 1000},
		{Sensitivity: 100, Amplitude: 2000},
	},
	build: func(b *builder) {
		for _, row := range b.table {
			panel := b.panel(row.Sensitivity, 30)
			label := number(panel.Sensitivity) + " µV/mm"
			sine := b.record(label, tone(panel, b.scaled(row.Amplitude, row.Sensitivity, panel), 10, 8))
			b.eachChannel(within(label, "%", 5), func(r *record) float64 {
				h, U, S := r.length(sine, sineHeight), r.applied(sine), float64(panel.Sensitivity)
				r.expectHeight(h, sine)
				if h < stillPen {
					h, r.bound = stillPen, "<"
				}
				return 100 * (S - U/h) / S // formula 3
			}, sine)
		}
	},
}
