package procedures

import "github.com/eegbench/eegbench/trace"

// R 89, 5.3.8.
var timeConstant = method{
	id: "time-constant", title: "Time constant",
	build: func(b *builder) {
		b.interpret("The decay is measured towards the true baseline, which matters when the one before it was incomplete.")
		for _, nominal := range b.device.TimeConstants {
			panel := b.panel(20, 30)
			panel.Band.TimeConstant = nominal
			label := number(nominal) + " s"
			half := max(5, 2.5*nominal)
			f := trace.Hertz(1 / (2 * half))
			if half > 5 {
				b.adapt("For %s the square wave is slowed to %s Hz, so that the decay passes 37 %%.", label, number(f))
			}
			square := b.record(label, Segment{
				Panel: panel, Route: toAll, Stimulus: Stimulus{Shape: Square, Amplitude: b.scaled(180, 20, panel), Frequency: f},
				// An edge comes within half a period, and its decay follows.
				Stretch: half + min(half, 4*nominal) + 0.5,
			})
			b.eachChannel(between(label, "s", float64(nominal)*9/10, float64(nominal)*11/10), func(r *record) float64 {
				L, V := r.length(square, decayLength), float64(panel.Speed)
				return L / V // formula 10
			}, square)
		}
	},
}

func decayLength(t trace.Trace) (trace.Estimate, error) {
	decay, err := trace.MeasureDecay(t)
	return decay.Length, err
}
