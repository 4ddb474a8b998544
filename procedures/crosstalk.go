package procedures

import (
	"fmt"

	"github.com/eegbench/eegbench/procedures/internal/read"
	"github.com/eegbench/eegbench/trace"
)

// R 89, 5.3.15.
var crosstalk = crosstalkOf(Sine)

// noiseAllowed is the most noise that 5.3.14 lets recur, in µV.
const noiseAllowed = 1.5

func crosstalkOf(shape Shape) method {
	return method{id: "crosstalk", title: "Crosstalk between channels", build: func(b *builder) {
		if b.device.Channels == 1 {
			b.NotApplicable = "The device has one channel."
			return
		}
		b.interpret("The frequency is swept from 10 to 40 Hz in 5 s at 15 mm/s, and the greatest height is read, with the channel's own noise in it.")
		witness := b.witness()
		panel := b.panel(200, 15)
		panel.SoloSensitivity = b.sensitivity(1)
		sweep := Stimulus{Shape: shape, Amplitude: b.scaled(1000, 200, panel), Frequency: 10, SweepTo: 40}
		peak := func(t trace.Trace) (trace.Estimate, error) { return read.SweptPeak(t, panel.length(0.11)) }
		for channel := 1; channel <= b.device.Channels; channel++ {
			victim := b.record(fmt.Sprintf("channel %d", channel), Segment{
				Panel: panel, Route: Route{Path: Divider, Inputs: Signal, Solo: channel, SoloInput: Skin},
				Stimulus: sweep, Stretch: 5,
			})
			b.onChannel(channel, atMost("10-40 Hz", "%", 2), func(r *record) float64 {
				h, U, S := r.length(victim, peak), r.applied(victim), float64(panel.SoloSensitivity)
				if h*S < 3*noiseAllowed {
					r.bound = "<" // much of so low a trace may be noise
				}
				r.alive(victim, witness)
				return 100 * h * S / U // formula 14
			}, victim, witness)
		}
	}}
}
