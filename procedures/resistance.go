package procedures

import (
	"fmt"
	"math"
)

// R 89, 5.3.16.
var resistanceError = method{
	id: "electrode-resistance", title: "Relative error of inter-electrode resistance measurement",
	build: func(b *builder) {
		if !b.device.Ohmmeter {
			b.NotApplicable = "The device profile lists no meter of electrode resistance."
			return
		}
		// The display is read, so sensitivity and speed are of no account.
		panel := Panel{
			Sensitivity: nearest(100, b.device.Sensitivities), Speed: nearest(15, b.device.Speeds),
			Band: b.device.WorkingBand, Ohmmeter: true,
		}
		for _, row := range []struct {
			load    Load
			kilohms float64
		}{{R9, 1}, {R10, 5}, {R11, 20}, {R12, 50}} {
			label, resistor := number(row.kilohms)+" kΩ", b.part(string(row.load), 1000*row.kilohms)
			for channel := 1; channel <= b.device.Channels; channel++ {
				display := b.record(fmt.Sprintf("%s, channel %d", label, channel), Segment{
					Panel: panel, Route: Route{Load: row.load, Inputs: Grounded, Solo: channel, SoloInput: Signal},
				})
				b.onChannel(channel, within(label, "%", 10), func(r *record) float64 {
					Rm, Ro := r.shown(display), r.kilohms(resistor)
					return 100 * (Rm - Ro) / Ro // formula 15
				}, display)
			}
		}
	},
}

// shown returns what the device's ohmmeter showed, in kΩ. Its resolution is taken
// to be the last digit given, and no coarser than the third significant one.
func (r *record) shown(s Segment) float64 {
	return r.input(func() (input, error) {
		v, err := r.evidence.Shown(s.Key, r.repeat)
		digit := math.Pow(10, math.Floor(math.Log10(max(math.Abs(v), 0.01)))-2)
		for digit > 1e-6 && math.Abs(math.Remainder(v, digit)) > digit/1000 {
			digit /= 10
		}
		return input{v, Budget{Reading: digit / math.Sqrt(12)}}, err
	})
}
