package locate

import (
	"math"
	"slices"
)

// link is how badly one page's right edge fits another's left edge. Each cost
// is a negative log-likelihood, limited so that one accident cannot outweigh
// all else: a square wave may jump on the very cut, and a blot may lie on it.
type link struct {
	// pens counts those that have ink on both sides.
	pens int
	// step is the cost of a jump that all pens share, bend that of a change of
	// slope, and swing that of a change in the height of a fast signal.
	step, bend, swing float64
	// spread is the cost of the pens' separate jumps, summed over pens.
	spread float64
	// blur is the uncertainty of a pen's jump, and shift the typical change of a
	// pen's rest position from the one page to the other, in mm.
	blur, shift float64
	// marker and signal tell how each keeps its phase.
	marker, signal phase
	// ticking is set if the marker beats up to the cut on the left page.
	ticking bool
}

// A cut with less blur than sharpCut shows each pen's level well. Pens that
// shift by less than sameRest are taken for the same. Both are in mm.
const sharpCut, sameRest = 0.1, 0.1

// The limits of a cost: for what happens now and then, and for what should not.
const rare, impossible = 3.5, 8.0

func costOf(miss, sigma, limit float64) float64 {
	return min(miss*miss/(2*sigma*sigma), limit)
}

// compare weighs b as the page after a.
func compare(a, b *view) link {
	var k link
	var store [6][32]float64
	jumps, sigmas, bends, reaches, shifts, sorted := store[0][:0], store[1][:0], store[2][:0], store[3][:0], store[4][:0], store[5][:0]
	var datum, wander float64
	for i := range min(len(a.pens), len(b.pens)) {
		left, right := &a.pens[i], &b.pens[i]
		p, q := left.right, right.left
		if !p.known || !q.known {
			continue
		}
		jumps, sigmas = append(jumps, q.level-p.level), append(sigmas, math.Hypot(p.uLevel, q.uLevel))
		// A pen can jump on the cut only as far as it does elsewhere on both pages.
		reaches = append(reaches, 1.2*min(left.jump, right.jump))
		shifts = append(shifts, right.rest-left.rest)
		bends = append(bends, costOf(q.slope-p.slope, 0.02+math.Hypot(p.uSlope, q.uSlope), rare))
		limit := rare
		if left.quiet() || right.quiet() {
			limit = impossible
		}
		// A slow signal's slope alone gives some height.
		floor := 0.15 + 2*min(math.Abs(p.slope)+math.Abs(q.slope), 1)
		ratio := func(a, b float64) float64 { return max(a+floor, b+floor) / min(a+floor, b+floor) }
		k.swing += costOf(math.Log(min(ratio(p.swing, q.swing), ratio(p.near, q.near))), 0.4, limit)
		wander += max(left.wander, right.wander)
		datum = math.Hypot(left.datum, right.datum)
	}
	if k.pens = len(jumps); k.pens > 0 {
		limit := func(jump, reach float64) float64 {
			if math.Abs(jump) < reach {
				return rare
			}
			return impossible
		}
		shared := median(append(sorted, jumps...))
		for i, jump := range jumps {
			k.spread += costOf(jump-shared, math.Hypot(sigmas[i], 0.025+0.05*math.Abs(shared)), limit(jump, reaches[i]))
		}
		k.swing, k.bend, k.blur = k.swing/float64(k.pens), median(bends), median(sigmas)
		k.step = costOf(shared, math.Hypot(k.blur, math.Hypot(datum, 0.08)), limit(shared, median(reaches)))
		shared = median(shifts)
		for i, shift := range shifts {
			shifts[i] = math.Abs(shift - shared)
		}
		// Pens differ in gain, so a signal that is off centre shifts them unequally.
		slices.Sort(shifts)
		k.shift = shifts[(k.pens-1)*3/4] - 0.05*math.Abs(shared) - wander/float64(k.pens)
	}
	k.marker, k.signal = phaseOf(a.marker.last, b.marker.first), phaseOf(a.signal.last, b.signal.first)
	k.ticking = a.marker.last.period > 0
	if k.step == rare && k.signal.period > 0 && k.signal.slip < 0.3 {
		// The rhythm runs on, so it is a square wave's edge that lies on the cut.
		k.step = 1
	}
	return k
}

// steady reports whether the pens must be continuous at a cut that has so many
// millimetres of unbroken record on both sides.
func steady(room float64) bool { return room > edgeLength }

// timed reports whether the marker must keep its phase at such a cut.
func (k link) timed(room float64) bool { return k.marker.binds(room) }

// cost is the link's whole cost at a cut with that much room.
func (k link) cost(room float64) float64 {
	phases := k.marker.cost(room) + k.signal.cost(room)
	switch {
	case k.pens == 0:
		return impossible + phases
	case steady(room):
		return k.step + k.bend + k.swing + k.spread + phases
	}
	// Near a stop of the paper the signal changes, and may do so on the cut.
	return min(k.step+k.bend+max(k.spread-float64(k.pens), 0), 5) + min(k.swing, 1.5) + phases
}

// broken reports whether the two pages cannot be neighbours at such a cut.
func (k link) broken(room float64) bool {
	return steady(room) && (k.step >= impossible || k.swing > 5 || k.spread > 2.5*float64(k.pens)+impossible/2) ||
		k.marker.lost(room) || k.signal.lost(room)
}

// level reports whether no pen jumps at the cut.
func (k link) level() bool { return k.pens > 0 && k.step < 3 && k.spread < 1.2*float64(k.pens)+2 }

// smooth reports whether the record runs on across such a cut. Where the cut
// says little about each pen's level, their rest positions must agree instead.
func (k link) smooth(room float64) bool {
	return k.level() && (k.blur < sharpCut || k.kindred()) &&
		(!steady(room) || k.bend < 3 && k.swing < 2.5) && k.marker.cost(room) < 5 && k.signal.cost(room) < 5
}

// kindred reports whether the same pens seem to have drawn both pages.
func (k link) kindred() bool { return k.pens > 0 && k.shift < sameRest }
