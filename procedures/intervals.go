package procedures

import (
	"errors"
	"fmt"

	"github.com/eegbench/eegbench/trace"
)

// shortestInterval is T₁ of formula 5, in s.
const shortestInterval = 0.05

// R 89, 5.3.3 and Table 4.
var intervalError = method{
	id: "time-intervals", title: "Relative error of time interval measurement",
	table: []Row{
		{Speed: 15, Frequency: 0.6}, {Speed: 15, Frequency: 3}, {Speed: 15, Frequency: 6},
		{Speed: 30, Frequency: 6}, {Speed: 30, Frequency: 10}, {Speed: 30, Frequency: 15},
		{Speed: 60, Frequency: 15}, {Speed: 60, Frequency: 30}, {Speed: 60, Frequency: 60},
	},
	build: func(b *builder) {
		b.interpret(
			"T₁ is 0.05 s, the text's example.",
			"Every channel is read. The length of 3 cycles is three times the mean period of the stretch.",
		)
		for _, row := range b.table {
			panel := b.panel(10, row.Speed)
			// At a lower speed, a lower frequency keeps the cycles apart.
			f := row.Frequency * trace.Hertz(min(1, panel.Speed/row.Speed))
			if f != row.Frequency {
				b.adapt("The frequencies for %s mm/s are scaled by %s/%s.", number(row.Speed), number(panel.Speed), number(row.Speed))
			}
			label := fmt.Sprintf("%s mm/s, %s Hz", number(panel.Speed), number(f))
			square := b.record(label, Segment{
				Panel: panel, Route: Route{Path: Divider, Series: Z1, Inputs: Signal},
				Stimulus: Stimulus{Shape: Square, Amplitude: b.scaled(200, 10, panel), Frequency: f},
				Stretch:  max(cycles(3.5, f), panel.time(10)),
			})
			limit := 5 * (1 + shortestInterval/(3/float64(f))) // formula 5
			b.eachChannel(within(label, "%", limit), func(r *record) float64 {
				L, T, V := 3*r.length(square, squarePeriod), 3/r.frequency(square), float64(panel.Speed)
				r.expectPeriod(L/3, square)
				return 100 * (L/V - T) / T // formula 4
			}, square)
		}
	},
}

var errNoCycles = errors.New("no cycles can be told apart")

func squarePeriod(t trace.Trace) (trace.Estimate, error) {
	square, err := trace.MeasureSquare(t)
	if err == nil && !(square.Period.Value > 0) {
		err = errNoCycles
	}
	return square.Period, err
}
