package procedures

import (
	"fmt"
	"math"

	"github.com/eegbench/eegbench/trace"
)

// R 89, 5.4.
var patientCurrent = method{
	id: "patient-current", title: "Current in the patient circuit",
	build: func(b *builder) {
		b.interpret("R8 is joined to one channel at a time, the others being grounded. The step is read at its edge, before it decays.")
		witness, panel, r8, channels := b.witness(), b.panel(100, 15), b.part("r8", 5000), b.device.Channels
		height := func(t trace.Trace) (trace.Estimate, error) {
			h, err := step(panel)(t)
			return magnitude(h), err
		}
		for channel := 1; channel <= channels; channel++ {
			opening := b.record(fmt.Sprintf("channel %d", channel), Segment{
				Panel: panel, Route: Route{Load: R8, Inputs: Grounded, Solo: channel, SoloInput: Signal},
				Stimulus: Stimulus{Shape: Opening}, Stretch: pulseStretch,
			})
			b.onChannel(channel, atMost("current", "µA", 0.1), func(r *record) float64 {
				h, R8, S := r.length(opening, height), r.kilohms(r8), float64(panel.Sensitivity)
				r.alive(opening, witness)
				r.stepsAlone(opening, h, height, channels)
				return h / R8 * S * 1e-3 // formula 16
			}, opening, witness)
		}
	},
}

// stepsAlone doubts a step of height h if the pen may have met its stop, or if a
// grounded channel shows a higher one: then R8 is not where it should be.
func (r *record) stepsAlone(s Segment, h float64, height measurement, channels int) {
	if r.replay || r.err != nil {
		return
	}
	if t, err := r.evidence.Stretch(s.Key, r.channel, r.repeat); err == nil && t.Pen > 0 && h > penTravel {
		r.doubt = fmt.Sprintf("the step of %.0f mm may have been cut by the pen's stop", h)
	}
	for other := 1; other <= channels; other++ {
		if other == r.channel {
			continue
		}
		if in, err := r.measure(s, other, height); err == nil && in.value > math.Max(h+0.2, 6*in.budget.Reading) {
			r.doubt = fmt.Sprintf("a step of %.1f mm shows on channel %d, which should be grounded: check for crossed leads", in.value, other)
		}
	}
}
