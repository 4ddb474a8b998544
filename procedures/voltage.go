package procedures

import (
	"errors"
	"fmt"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

// lowestVoltage is U₁ of formula 2, in µV.
const lowestVoltage = 5

// R 89, 5.3.1 and Table 3.
var voltageError = method{
	id: "voltage", title: "Relative error of voltage measurement",
	table: slices.Concat(
		atSensitivity(1, 5, 10, 20),
		atSensitivity(5, 25, 50, 100),
		atSensitivity(10, 50, 100, 200),
		atSensitivity(20, 100, 200, 400),
		atSensitivity(50, 250, 500, 1000),
		atSensitivity(100, 500, 1000, 2000),
	),
	build: func(b *builder) {
		b.interpret(
			"The square's height is read between the middles of its plateaus.",
			"U₁ is 5 µV, the text's example.",
			"Polarity is the signed height of a negative step that should draw 8 mm; it must rise by 1 mm or more.",
		)
		for _, offset := range offsets {
			for _, row := range b.table {
				panel := b.panel(row.Sensitivity, 30)
				u := b.scaled(row.Amplitude, row.Sensitivity, panel)
				label := fmt.Sprintf("%s µV/mm, %s µV%s", number(panel.Sensitivity), number(u), offset.suffix())
				square := b.record(label, Segment{
					Panel: panel, Route: Route{Path: Divider, Series: Z1, Offset: offset, Inputs: Signal},
					Stimulus: Stimulus{Shape: Square, Amplitude: u, Frequency: 10}, Stretch: cycles(5, 10),
				})
				limit := 10 * (1 + lowestVoltage/float64(u)) // formula 2
				b.eachChannel(within(label, "%", limit), func(r *record) float64 {
					h, U, S := r.length(square, squareHeight), r.applied(square), float64(panel.Sensitivity)
					r.expectHeight(h, square)
					return 100 * (h*S - U) / U // formula 1
				}, square)
			}
		}
		polarity(b)
	},
}

// polarity checks that a negative signal on input 1 moves the pen up.
func polarity(b *builder) {
	panel := b.panel(10, 15)
	pulse := b.record("polarity", Segment{
		Panel: panel, Route: Route{Path: Divider, Series: Z1, Inputs: Signal},
		Stimulus: Stimulus{Shape: Pulse, Amplitude: b.scaled(-80, 10, panel)}, Stretch: pulseStretch,
	})
	b.eachChannel(atLeast("polarity", "mm", 1), func(r *record) float64 {
		h := r.length(pulse, step(panel))
		if h <= -1 {
			r.hint = "the pen went down for a negative signal: the channel's inputs are reversed"
		}
		return h
	}, pulse)
}

// pulseStretch leaves a pulse's first edge in the stretch's first half, and its
// second edge outside, although commands time both.
const pulseStretch = 4.2

func atSensitivity(s Sensitivity, voltages ...trace.Microvolts) []Row {
	var rows []Row
	for _, u := range voltages {
		rows = append(rows, Row{Sensitivity: s, Amplitude: u})
	}
	return rows
}

// plateaus reads a square wave whose plateaus are needed.
func plateaus(t trace.Trace) (trace.Square, error) {
	square, err := trace.MeasureSquare(t)
	if err == nil && square.NoPlateau != "" {
		err = errors.New(square.NoPlateau)
	}
	return square, err
}

// squareHeight measures between the middles of the plateaus. A channel that
// draws a flat line has a height too, and fails.
func squareHeight(t trace.Trace) (trace.Estimate, error) {
	square, err := plateaus(t)
	if err != nil {
		if sine, flat := trace.MeasureSine(t); flat == nil && sine.Amplitude.Value < stillPen {
			return sine.Amplitude, nil
		}
	}
	return square.Amplitude, err
}
