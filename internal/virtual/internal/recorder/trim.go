package recorder

import "math"

// A recorder is trimmed as its maker would trim it: each part is adjusted until
// the whole channel shows the true property in the standard's own test.

// cutOff is the share of the height at 10 Hz that marks a cut-off (R 89, 5.3.9).
const cutOff = 0.7

// solve returns where a rising function crosses zero, or the nearer bound.
func solve(lo, hi float64, f func(float64) float64) float64 {
	for range 24 {
		if mid := (lo + hi) / 2; f(mid) < 0 {
			lo = mid
		} else {
			hi = mid
		}
	}
	return (lo + hi) / 2
}

// penTuning returns the pen with a damping that has the widest position's cut-off.
func (c *Channel) penTuning(damping float64) tuning {
	fc := WorkingLowPass * factor(c.LowPass)
	return newTuning(solve(fc/2, 3*fc, func(hz float64) float64 {
		t := newTuning(hz, damping)
		return t.response(fc) - cutOff*t.response(10)
	}), damping)
}

// trimLowPass returns the frequency to which a filter is tuned so that, with
// the pen behind it, it has the cut-off of a position.
func (c *Channel) trimLowPass(pen tuning, position float64, response func(tuned, hz float64) float64) float64 {
	fc := position * factor(c.LowPass)
	return solve(fc/4, 2*fc, func(tuned float64) float64 {
		return response(tuned, fc)*pen.response(fc) - cutOff*pen.response(10)
	})
}

// damping returns the pen's damping that gives the channel's overshoot.
func (c *Channel) damping() float64 {
	return solve(0.08, 1, func(damping float64) float64 { return c.Overshoot - c.overshoot(damping) })
}

// overshoot returns what R 89, 5.3.7 finds on a square of 18 mm at 10 Hz. The
// sag of the plateaus counts, so it is never quite 0.
func (c *Channel) overshoot(damping float64) float64 {
	const half, usualFriction = int(0.05 / Step), 0.05
	var coupling highPass
	coupling.tune(WorkingTimeConstant * factor(c.TimeConstant))
	pen := resonator{tuning: c.penTuning(damping)}
	var y, top, bottom, upper, lower float64
	for k := half / 2; k < 6*half; k++ {
		up := k/half%2 == 0
		x := -9.0
		if up {
			x = 9
		}
		y = slip(y, pen.next(coupling.next(x)), min(c.Friction, usualFriction))
		if k >= 4*half {
			top, bottom = max(top, y), min(bottom, y)
		}
		if k%half == half/2 && up {
			upper = y
		} else if k%half == half/2 {
			lower = y
		}
	}
	return 100 * (top - bottom - (upper - lower)) / (2 * (upper - lower))
}

// baselines returns how far the baseline after an upward pulse lies above that
// after a downward one in R 89, 5.3.5, in the last quarter before the next
// pulse. The high-pass undershoots, so without friction this is negative.
func (c *Channel) baselines(friction float64) float64 {
	const height, pulse, half, steps = 10.0, 0.05, 0.5, 200
	tc := WorkingTimeConstant * factor(c.TimeConstant)
	// The steady response to alternating steps, through both time constants.
	tail := func(tau, t float64) float64 { return math.Exp(-t/tau) / tau / (1 + math.Exp(-half/tau)) }
	size := height * factor(c.Gain) * pulse * tc / (tc - pulse)
	y, sum := 0.0, 0.0
	for k := range steps {
		t := half * (float64(k) + 0.5) / steps
		y = slip(y, size*(tail(pulse, t)-tail(tc, t)), friction)
		if k >= steps*3/4 {
			sum += y
		}
	}
	return 2 * sum / (steps / 4)
}

// Response returns the height of a sine against its nominal height, without
// friction, at given positions of the filters of a pen recorder.
func (c Channel) Response(hz, timeConstant, lowPass float64) float64 {
	a := newAmplifier(c, nil)
	a.setLowPass(lowPass)
	gain := factor(c.Gain) * a.pen.response(hz) / math.Hypot(1, 1/(2*math.Pi*hz*timeConstant*factor(c.TimeConstant)))
	if a.filtered {
		gain *= a.filter.response(hz)
	}
	return gain
}
