package procedures

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

// R 89, 5.3.7.
var overshoot = method{
	id: "overshoot", title: "Overshoot",
	build: func(b *builder) {
		b.interpret("The least height of a cycle lies between the middles of its plateaus. A reading is the worst cycle of its stretch.")
		panel := b.panel(10, 30)
		square := b.record("10 Hz", Segment{
			Panel: panel, Route: toAll,
			Stimulus: Stimulus{Shape: Square, Amplitude: b.scaled(180, 10, panel), Frequency: 10}, Stretch: cycles(4, 10),
		})
		b.eachChannel(atMost("overshoot", "%", 10), func(r *record) float64 {
			return r.length(square, worstOvershoot) // formula 9: 100 (h_max - h_min)/(2 h_min)
		}, square)
	},
}

func worstOvershoot(t trace.Trace) (trace.Estimate, error) {
	square, err := plateaus(t)
	if err != nil {
		return trace.Estimate{}, err
	}
	if square.NoOvershoot != "" {
		return trace.Estimate{}, errors.New(square.NoOvershoot)
	}
	if len(square.Cycles) < 3 {
		return trace.Estimate{}, fmt.Errorf("only %d whole cycles are readable, and 3 are needed", len(square.Cycles))
	}
	worst := slices.MaxFunc(square.Cycles, func(a, b trace.Cycle) int { return cmp.Compare(a.Overshoot.Value, b.Overshoot.Value) })
	return worst.Overshoot, nil
}
