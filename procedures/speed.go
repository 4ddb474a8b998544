package procedures

import "github.com/eegbench/eegbench/trace"

// R 89, 5.3.4.
var speedError = method{
	id: "speed", title: "Relative error of recording speed",
	table: []Row{{Speed: 15}, {Speed: 30}, {Speed: 60}},
	build: func(b *builder) {
		if b.penOnly("paper feed") {
			return
		}
		b.interpret("The sine's frequency is chosen for a period of 3 mm.")
		for _, row := range b.table {
			panel := b.panel(10, row.Speed)
			label := number(panel.Speed) + " mm/s"
			sine := b.record(label, tone(panel, b.scaled(180, 10, panel), trace.Hertz(panel.Speed/3), 12))
			b.eachChannel(within(label, "%", 5), func(r *record) float64 {
				period, f, V := r.length(sine, sinePeriod), r.frequency(sine), float64(panel.Speed)
				r.expectPeriod(period, sine)
				return 100 * (period*f - V) / V // formula 6, where the period is L/n
			}, sine)
		}
	},
}

func sinePeriod(t trace.Trace) (trace.Estimate, error) {
	sine, err := trace.MeasureSine(t)
	if err == nil && !(sine.Period.Value > 0) {
		err = errNoCycles
	}
	return sine.Period, err
}
