package trace

import (
	"errors"
	"math"

	"github.com/eegbench/eegbench/trace/internal/cycle"
	"github.com/eegbench/eegbench/trace/internal/robust"
)

// Friction flattens a crest too, and such a pen must still be read. A stop is told
// from it by three signs: it may cut one side only, it flattens the way up to a
// crest as well as the way down, and it halts a pen without slowing it first.

const atItsLimit = ", as when a pen or an amplifier meets its limit"

var (
	errClipped      = errors.New("the wave is clipped: its crests are flat" + atItsLimit)
	errDecayClipped = errors.New("the step is clipped: it stays level before it decays" + atItsLimit)
)

const (
	plateausClipped = "the wave is clipped: a plateau is dead level" + atItsLimit
	tipsClipped     = "the overshoot is clipped" + atItsLimit
)

// leastClipped is the height, in mm, under which no wave reaches a pen's stops.
const leastClipped = 4

// saturated reports whether a file's signal stays at an end of its range. A range
// may be fitted to the signal, so touching it is no sign.
func (t Trace) saturated() bool {
	held, inside := 0, 0
	for i := 1; i < len(t.Y) && t.Floor < t.Ceiling; i++ {
		if y := t.Y[i]; y > t.Floor && y < t.Ceiling {
			inside++
		} else if y == t.Y[i-1] && i > 1 && y == t.Y[i-2] {
			held++
		}
	}
	// An ideal square wave may fill its range, and then never lies inside it.
	return held > 0 && 50*inside > len(t.Y)
}

// atLimits returns an error if the trace has met limits that its source states.
func (s samples) atLimits() error {
	if s.fillsTravel() {
		return errors.New("the trace is clipped: it reaches both of the pen's stops")
	}
	if s.saturated() {
		return errors.New("the signal is clipped: it stays at the end of the file's range")
	}
	return nil
}

// fillsTravel reports whether the pen went from stop to stop. A blot or a note may
// reach as far, but not again and again, and it may reach further.
func (s samples) fillsTravel() bool {
	if s.Travel == 0 {
		return false
	}
	top, bottom := robust.Rank(s.high, 0.99), robust.Rank(s.low, 0.01)
	visits, side := 0, 0
	for i := range s.mid {
		if side != 1 && math.Abs(s.high[i]-top) < 0.2 {
			visits, side = visits+1, 1
		} else if side != -1 && math.Abs(s.low[i]-bottom) < 0.2 {
			visits, side = visits+1, -1
		}
	}
	room := float64(s.Travel) - (top - bottom)
	return room < 0.3 && room > -0.5 && visits >= 3
}

// gentleClipped reports whether the crests or the troughs of a slow sine fall away
// less than a sine's. The first of them is at half cycle first.
func (s samples) gentleClipped(lock cycle.Lock, first float64, count int, height float64) bool {
	if height < leastClipped {
		return false
	}
	// Look where a sine has fallen by a tenth, or by half a millimetre.
	drop := math.Max(height/20, 0.5)
	aside := math.Acos(1-2*drop/height) / (2 * math.Pi) * lock.Period
	var lacking [2][2][]float64
	for j := range count {
		half := first + float64(j)
		level := func(offset float64) float64 {
			at := lock.Place(half/2) + offset
			mean, _ := robust.Window(s.mid, at-aside/8-0.5, at+aside/8+0.5)
			return crestSign(half) * mean
		}
		for way, offset := range []float64{-aside, aside} {
			lacking[j%2][way] = append(lacking[j%2][way], 1-(level(0)-level(offset))/drop)
		}
	}
	for _, side := range lacking {
		before, after := robust.Summarize(side[0], 0.3), robust.Summarize(side[1], 0.3)
		noise := math.Max(before.Sigma, s.roughness(math.Min(lock.Period/50, 8))/drop) / math.Sqrt(float64(before.N))
		if least := before.Mean - 3*noise; least > 0.3 && before.Mean > 0.7*after.Mean || least > 0.6 {
			return true
		}
	}
	return false
}

// duty returns the share of the way for which the crests, and the troughs, are
// within depth of their extremes. Each window holds a period or more.
func (s samples) duty(window int, depth, height float64) (shares [2]float64) {
	var counts [2][]float64
	for at := 1; at+window < len(s.mid); at += window {
		from, to := float64(at), float64(at+window-1)
		tips := [2]float64{s.extreme(1, from, to), s.extreme(-1, from, to)}
		if !(math.Abs(tips[0]-tips[1]-height) < 0.3+height/50) {
			continue
		}
		var n [2]float64
		for i := at; i < at+window; i++ {
			for side, below := range [2]float64{tips[0] - s.high[i], s.low[i] - tips[1]} {
				if below < depth {
					n[side]++
				}
			}
		}
		counts[0], counts[1] = append(counts[0], n[0]), append(counts[1], n[1])
	}
	if len(counts[0]) < 3 {
		return [2]float64{math.NaN(), math.NaN()}
	}
	for side, c := range counts {
		shares[side] = robust.Summarize(c, 2+float64(window)/10).Mean / float64(window)
	}
	return shares
}

// sharpClipped reports whether the tips of a fast sine are blunt. period is in samples.
func (s samples) sharpClipped(period, height float64) bool {
	if height < leastClipped || period < 5 {
		return false
	}
	step := float64(s.Step)
	window := int(math.Ceil(1.5/step/period)*period + 0.5)
	// excess is the share of a period by which the tips are wider than a sine's.
	excess := func(depth float64) (shares [2]float64) {
		for side, share := range s.duty(window, depth, height) {
			shares[side] = share - math.Acos(1-2*depth/height)/math.Pi
		}
		return shares
	}
	mm := period * step
	near := excess(math.Min(0.06+mm/10, 0.2))
	// Widths are counted in whole samples, which evens out only over many cycles.
	chance := math.Sqrt(period / float64(len(s.mid)))
	lopsided := 0.05 + (0.4+2.2*chance)/period
	if mm < 0.8 {
		lopsided = 0.2 // the gaps in a band's rim are a pixel or two wide
	}
	// across is the width of the ink beyond a sine's at a depth, in mm.
	across := func(shares [2]float64) float64 { return (shares[0] + shares[1]) / 2 * mm }
	tip := across(near)
	if math.Abs(near[0]-near[1]) > lopsided || tip-float64(s.Pen) > 0.16+0.05*mm+0.3*step {
		return true
	}
	// The pen's width may have been taken from these very tips. Further down, its
	// line is about as wide, unless the strokes are so fast that they fade.
	if mm > 2.4 {
		return tip-across(excess(1.2)) > 0.01+0.018*mm+chance*step
	}
	// Half way to its crest, a sine's strokes are a third of a period apart, whatever
	// their width. That can be seen if they show there, and have parted.
	outer, inner := s.duty(window, height/4, height), s.duty(window, 3*height/4, height)
	without, within := (outer[0]+outer[1])/2, 1-(inner[0]+inner[1])/2
	return mm > 1.45 && within > 0.06 && (without-within)*period > 2.5 && (without+within)/2 > 1.0/3+0.055+chance/period
}

// squareClipped says whether a square wave's plateaus are clipped, and whether its
// tips are. middles holds the plateaus' levels, whose mean has the uncertainty noise.
func (s samples) squareClipped(shape squareShape, period, height float64, middles []float64, noise float64) (plateaus, tips bool) {
	if !s.onPaper() || height < leastClipped || shape.crowded {
		return false, false
	}
	// A drifting baseline adds to the sag of one side, and takes from the other's.
	var drifts [2][]float64
	for i := 2; i < len(middles); i++ {
		drifts[i%2] = append(drifts[i%2], (middles[i]-middles[i-2])/2)
	}
	up, down := shape.bare[0], shape.bare[1]
	up.fall, down.fall = up.fall+robust.Rank(drifts[0], 0.5), down.fall-robust.Rank(drifts[1], 0.5)
	mm := period * float64(s.Step)
	// bald is an overshoot too small to see.
	bald := 0.06 + 2*noise
	for _, pair := range [][2]plateau{{up, down}, {down, up}} {
		one, other := pair[0], pair[1]
		cut := other.overshoot-one.overshoot > 0.2+0.12*other.overshoot+0.06*other.fall+6*noise
		level := math.Abs(one.fall) < 0.25*other.fall || cut && one.overshoot < bald && one.fall < 0.7*other.fall
		plain := other.fall-one.fall > 0.04+20*noise && other.earlyFall-one.earlyFall > 0.015
		plateaus, tips = plateaus || level && plain, tips || cut
	}
	// A pen has mass: it leaves a plateau faster than it settles on the next.
	settling := (up.from + down.from - shape.edges[0] - shape.edges[1]) / 2 * mm
	if leaving := (shape.edges[0] + shape.edges[1] + 1 - up.to - down.to) / 2 * mm; leaving < float64(s.Pen+s.Step) {
		settling -= leaving
	} else {
		settling -= float64(s.Pen+s.Step) / 2 // the plateau bends before it ends
	}
	overshoot, long := math.Max(up.overshoot, down.overshoot), mm > 8
	if s.Thinning > 0.15 && height > 2*leastClipped && overshoot < bald && (noise < 0.02 || long && noise < 0.04) {
		// It takes many edges to place them well enough for the weaker signs.
		many := len(middles) >= 16
		level := math.Max(math.Abs(up.fall), math.Abs(down.fall)) < 0.04 || (many || long && up.fall > 0.6) && math.Max(math.Abs(up.earlyFall), math.Abs(down.earlyFall)) < 0.02
		// Friction does not hold a pen against half the sag of a long plateau.
		plateaus = plateaus || level && (settling < 0.025+0.35*float64(s.Step) || long && settling < 0.15)
		tips = tips || many && settling < 0.05
	}
	// A free tip is as round as the pen and its own path make it.
	peak := (up.tipAt + down.tipAt - shape.edges[0] - shape.edges[1] + shape.lag) / 2 * mm
	round := 1.65 * math.Sqrt((float64(s.Pen)+2*peak*peak/(math.Pi*math.Pi*overshoot))*tipDepth)
	blunt := overshoot > 0.3+6*noise && up.fall < height/6 && (up.tipWidth+down.tipWidth)/2*mm-round > 0.06+0.3*float64(s.Step)
	return plateaus, plateaus || tips || blunt
}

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
