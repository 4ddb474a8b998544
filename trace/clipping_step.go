package trace

import (
	"math"

	"github.com/eegbench/eegbench/trace/internal/robust"
)

// heldLevel returns the stretch in which the trace stays within a thirtieth of a
// step's height of the level at which it settled after that step.
func (s samples) heldLevel(st step, until float64) (from, to float64) {
	settled := st.at + 1.5*st.guard
	below := func(at float64) float64 {
		top, _ := robust.Window(s.mid, settled, settled+3)
		y, _ := robust.Window(s.mid, at, at+3)
		return (top - y) / st.height
	}
	// What never falls away was no step, but a crease or a blot.
	if !(below(until-3) > 0.1) {
		return settled, settled
	}
	from, to = settled, settled
	for from > st.at && math.Abs(below(from-1)) < 1.0/30 {
		from--
	}
	for to < until && below(to) < 1.0/30 {
		to++
	}
	return from, to
}

// longestHold returns for how long the steps of one sign or the other are usually held.
func (s samples) longestHold(steps []step) float64 {
	var held [2][]float64
	for i, st := range steps {
		side := int(1-math.Copysign(1, st.height)) / 2
		from, to := s.heldLevel(st, s.until(steps, i+1))
		held[side] = append(held[side], to-from)
	}
	return robust.Rank([]float64{robust.Rank(held[0], 0.5), robust.Rank(held[1], 0.5)}, 1)
}

// decayClipped reports whether steps that decay in the length tau are held for
// longer than friction would hold them.
func (s samples) decayClipped(steps []step, tau float64) bool {
	most := 0.1
	if s.onPaper() {
		const mostFriction = 1.1 // mm
		most -= math.Log(math.Max(1-mostFriction/math.Abs(steps[0].height), 0))
	}
	return s.longestHold(steps) > most*tau+3
}
