package recorder

import (
	"math"
	"math/rand/v2"
)

// amplifier is one channel from its input to the pen's coil or the converter.
// Its signals are in µV, referred to the input.
type amplifier struct {
	Channel
	sensitivity float64
	coupling    highPass
	// filter is out of circuit in the widest position, and in a digital recorder.
	filter   resonator
	filtered bool
	pen      resonator
	noise    noise
	// The shares of the common-mode voltage and of the other channels that leak in.
	fromCommon, fromOthers float64
}

func newAmplifier(c Channel, r *rand.Rand) *amplifier {
	a := &amplifier{Channel: c, pen: resonator{tuning: c.penTuning(c.damping())}}
	// The standards find these by the nominal sensitivity, so the channel's
	// own gain, and the friction at 1 µV/mm, are part of each true value.
	gain := max(factor(c.Gain), 0.1)
	a.fromCommon = 1 / (c.CMRR * gain * a.pen.response(50))
	a.fromOthers = c.Crosstalk / 100 / gain
	if c.Noise > 0 {
		a.noise = noise{rand: r, peak: (c.Noise + min(c.Friction, 0.05)) / 2}
	}
	return a
}

func (a *amplifier) setLowPass(position float64) {
	const butterworth = math.Sqrt2 / 2
	if a.filtered = position < WorkingLowPass; a.filtered {
		a.filter.tuning = newTuning(a.trimLowPass(a.pen.tuning, position, func(tuned, hz float64) float64 {
			return newTuning(tuned, butterworth).response(hz)
		}), butterworth)
	}
}

// run amplifies a block in place.
func (a *amplifier) run(signal []float64) {
	const offset = 300e3 // µV
	gain, loss := factor(a.Gain)*a.Polarity, a.OffsetGain/100
	coupling, filter, pen := a.coupling, a.filter, a.pen
	for k, u := range signal {
		x := coupling.next(u) * gain
		if load := u * u * (1 / (offset * offset)); load < 1 {
			x *= 1 + loss*load
		} else {
			x *= 1 + loss
		}
		// The small constant keeps a silent channel clear of subnormal numbers.
		x += a.noise.next() + 1e-20
		if a.filtered {
			x = filter.next(x)
		}
		signal[k] = pen.next(x)
	}
	if !a.filtered {
		filter.velocity, filter.position = 0, pen.position
	}
	for _, state := range []*float64{&coupling.charge, &filter.velocity, &pen.velocity} {
		if math.Abs(*state) < 1e-30 {
			*state = 0
		}
	}
	a.coupling, a.filter, a.pen = coupling, filter, pen
}

// noise is a random swing between peaks and valleys. Unlike Gaussian noise it
// has a largest deflection, which it reaches several times a second.
type noise struct {
	rand       *rand.Rand
	peak       float64
	from, to   float64
	left, rate float64
}

func (n *noise) next() float64 {
	if n.left -= n.rate; n.left <= 0 {
		n.turn()
	}
	return n.to + (n.from-n.to)*n.left*n.left*(3-2*n.left)
}

func (n *noise) turn() {
	n.left = 1
	if n.rand != nil {
		n.from, n.to = n.to, math.Copysign(n.peak*min(1, 0.3+1.3*n.rand.Float64()), -n.to)
		n.rate = Step / (0.03 + 0.05*n.rand.Float64())
	}
}
