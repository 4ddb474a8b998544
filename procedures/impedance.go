package procedures

import (
	"fmt"
	"math"
)

// R 89, 5.3.10.
var inputImpedance = method{
	id: "input-impedance", title: "Input impedance",
	build: func(b *builder) {
		b.interpret(
			"Z₂ is the magnitude of R7 ∥ C2 at 10 Hz, nominally 610 kΩ.",
			"Z₂ feeds one channel at a time, so that the others do not load it.",
		)
		z2 := z2At10Hz(b.part("r7", 620e3))
		panel := b.panel(10, 30)
		sine := tone(panel, b.scaled(180, 10, panel), 10, 5)
		sine.Stretch = max(sine.Stretch, panel.time(25))
		for _, offset := range offsets {
			for channel := 1; channel <= b.device.Channels; channel++ {
				// H₁ has the other channels grounded too, or their crosstalk would
				// pass for a drop across Z₂.
				sine.Route = Route{Path: Divider, Offset: offset, Inputs: Grounded, Solo: channel, SoloInput: Signal}
				direct := b.record(fmt.Sprintf("direct, channel %d%s", channel, offset.suffix()), sine)
				sine.Route.Series = Z2
				through := b.record(fmt.Sprintf("Z2, channel %d%s", channel, offset.suffix()), sine)
				b.onChannel(channel, atLeast("10 Hz"+offset.suffix(), "MΩ", 1), func(r *record) float64 {
					H1, H2 := r.length(direct, sineHeight), r.length(through, sineHeight)*r.appliedRatio(direct, through)
					if H1 < stillPen {
						r.doubt = "the channel does not respond to the direct signal"
					} else if H2 > 1.1*H1 {
						r.doubt = "the record is higher through Z2 than without it"
					}
					drop, Z2 := r.resolved(H1-H2), r.kilohms(z2)/1000
					return Z2 * H2 / drop // formula 11
				}, through, direct)
			}
		}
	},
}

// z2At10Hz returns the magnitude of R7 in parallel with 4.7 nF. Formula 11 adds
// impedances as if they were in phase. For a resistive input only Z₂'s real part
// counts, and the difference goes into the uncertainty.
func z2At10Hz(r7 Part) Part {
	cos := 1 / math.Hypot(1, 2*math.Pi*10*r7.Ohms*4.7e-9)
	z := r7.Ohms * cos
	return Part{z, math.Hypot(r7.Uncertainty*cos*cos*cos, z*(1-cos)/math.Sqrt(3))}
}
