package procedures

import (
	"errors"
	"fmt"
	"slices"

	"github.com/eegbench/eegbench/procedures/internal/read"
	"github.com/eegbench/eegbench/trace"
)

// R 89, 5.3.12.
var baselineWidth = method{
	id: "baseline-width", title: "Baseline width",
	build: func(b *builder) {
		if b.penOnly("ink line") {
			return
		}
		panel := b.panel(100, 15)
		panel.Band = Band{TimeConstant: slices.Min(b.device.TimeConstants), LowPass: slices.Min(b.device.LowPasses)}
		line := b.record("baseline", Segment{Panel: panel, Route: Route{Inputs: Grounded}, Stretch: 2})
		b.eachChannel(atMost("width", "mm", 0.5), func(r *record) float64 {
			return r.length(line, lineWidth)
		}, line)
	},
}

func lineWidth(t trace.Trace) (trace.Estimate, error) {
	flat, err := trace.MeasureFlat(t)
	if err == nil && !(flat.LineWidth.Value > 0) {
		err = errors.New("the line has no measurable width")
	}
	return flat.LineWidth, err
}

// R 89, 5.3.13.
var baselineDrift = method{
	id: "drift", title: "Baseline drift",
	build: func(b *builder) {
		b.interpret("The deviation is the distance between the baseline's highest and lowest levels in the 10 min, each taken over 3 s against the paper itself.")
		witness := b.witness()
		line := b.record("baseline", Segment{Panel: b.panel(100, 15), Route: Route{Inputs: Grounded}, Stretch: 600})
		b.eachChannel(atMost("drift", "mm", 1), func(r *record) float64 {
			h := r.length(line, baseline(read.Baseline.Range))
			r.alive(line, witness)
			return h
		}, line, witness)
		// The baseline's course is reported for the plot.
		for minutes := 2.0; minutes <= 10; minutes += 2 {
			rise := baseline(func(course read.Baseline) trace.Estimate { return course.Rise(minutes / 10) })
			p := Point{Label: fmt.Sprintf("%g min", minutes), Unit: "mm", Curve: "drift", At: minutes}
			b.eachChannel(p, func(r *record) float64 { return r.length(line, rise) }, line)
		}
	},
}

func baseline(quantity func(read.Baseline) trace.Estimate) measurement {
	return func(t trace.Trace) (trace.Estimate, error) {
		course, err := read.Follow(t)
		if err != nil {
			return trace.Estimate{}, err
		}
		return quantity(course), nil
	}
}
