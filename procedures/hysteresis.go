package procedures

import (
	"math"

	"github.com/eegbench/eegbench/trace"
)

// R 89, 5.3.5.
var hysteresis = method{
	id: "hysteresis", title: "Recording hysteresis",
	build: func(b *builder) {
		if b.penOnly("pens") {
			return
		}
		b.interpret("The 500 µV are those of the square wave before the differentiator.")
		b.interpret("The distance is read as drawn. It includes the high-pass's undershoot after each pulse, which acts against the pen's friction.")
		panel := b.panel(50, 30)
		pulses := b.record("pulses", Segment{
			Panel: panel, Route: Route{Path: Differentiator, Inputs: Signal},
			Stimulus: Stimulus{Shape: Square, Amplitude: b.scaled(500, 50, panel), Frequency: 1}, Stretch: cycles(2, 1),
		})
		b.eachChannel(atMost("hysteresis", "mm", 0.5), func(r *record) float64 {
			return r.length(pulses, baselineGap)
		}, pulses)
	},
}

func baselineGap(t trace.Trace) (trace.Estimate, error) {
	pulses, err := trace.MeasurePulses(t)
	return magnitude(pulses.Hysteresis), err
}

func magnitude(e trace.Estimate) trace.Estimate {
	e.Value = math.Abs(e.Value)
	return e
}
