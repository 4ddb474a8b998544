package procedures

import (
	"github.com/eegbench/eegbench/procedures/internal/read"
	"github.com/eegbench/eegbench/trace"
)

// R 89, 5.3.11.
var commonModeRejection = method{
	id: "common-mode", title: "Common-mode rejection ratio",
	build: func(b *builder) {
		b.interpret("The imbalance is Z1 in the lead to input 1.")
		witness := b.witness()
		for _, row := range []struct {
			label       string
			imbalance   Series
			sensitivity Sensitivity
			least       float64
		}{
			{"balanced", "", 5, 10_000},
			{"unbalanced", Z1, 100, 200},
		} {
			panel := b.panel(row.sensitivity, 15)
			hum := b.record(row.label, Segment{
				Panel: panel, Route: Route{Path: CommonMode, Series: row.imbalance, Inputs: Signal},
				Stimulus: Stimulus{Shape: Sine, Amplitude: b.scaled(400_000, row.sensitivity, panel), Frequency: b.site.Mains},
				Stretch:  1.5,
			})
			b.eachChannel(atLeast(row.label, "", row.least), func(r *record) float64 {
				h := r.resolved(r.length(hum, r.humHeight))
				U, S := r.applied(hum)/1000, float64(panel.Sensitivity)
				r.alive(hum, witness)
				return U / (h * S) * 1000 // formula 12, with U in mV
			}, hum, witness)
		}
	},
}

// humHeight measures a sine. If the pen swings widely but draws none, as between
// its stops, the hum is at least that high, and the ratio is an upper bound.
func (r *record) humHeight(t trace.Trace) (trace.Estimate, error) {
	if err := read.Whole(t); err != nil {
		r.doubt = err.Error()
	}
	h, err := sineHeight(t)
	if err != nil {
		if swing, unread := read.Swing(t, (t.End()-t.Start)/10); unread == nil && swing.Value > penTravel {
			r.bound = "<"
			return swing, nil
		}
	}
	return h, err
}
