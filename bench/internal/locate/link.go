package locate

import "math"

// link is how badly one page's right edge fits another's left edge. Each cost
// is a negative log-likelihood, limited so that one accident cannot outweigh
// all else: a square wave may jump on the very cut, and a blot may lie on it.
type link struct {
	// step is the cost of a jump that all pens share, bend that of a change of
	// slope, and swing that of a change in the height of a fast signal.
	step, bend, swing float64
	// spread is the cost of the pens' separate jumps, summed over pens.
	spread float64
	pens   int
	// marker is the cost of the marker's phase, and period is 0 if that is not
	// known. slip is the error of phase, in mm.
	marker, period, slip float64
}

const (
	// The limits of a cost where a pen carries a signal, and where it has none
	// and so cannot jump.
	busyLimit, quietLimit = 3.5, 8.0
	// looseLimit is the limit of a whole link near a stop of the paper, where
	// anything may happen.
	looseLimit = 2.0
)

func costOf(miss, sigma, limit float64) float64 {
	return min(miss*miss/(2*sigma*sigma), limit)
}

// compare weighs b as the page after a.
func compare(a, b *view) link {
	var k link
	var jumps, sigmas, bends []float64
	var quiet []bool
	var datum, quietPens float64
	for i := range min(len(a.pens), len(b.pens)) {
		p, q := a.pens[i].right, b.pens[i].left
		if !p.known || !q.known {
			continue
		}
		limit := busyLimit
		still := a.pens[i].quiet || b.pens[i].quiet
		if still {
			limit, quietPens = quietLimit, quietPens+1
		}
		quiet = append(quiet, still)
		jumps, sigmas = append(jumps, q.level-p.level), append(sigmas, math.Hypot(p.uLevel, q.uLevel))
		bends = append(bends, costOf(q.slope-p.slope, 0.02+math.Hypot(p.uSlope, q.uSlope), busyLimit))
		// A slow signal's slope alone gives some height.
		floor := 0.15 + 2*min(math.Abs(p.slope)+math.Abs(q.slope), 1)
		k.swing += costOf(math.Log((q.swing+floor)/(p.swing+floor)), 0.4, limit)
		datum = math.Hypot(a.pens[i].datum, b.pens[i].datum)
	}
	if k.pens = len(jumps); k.pens > 0 {
		k.swing /= float64(k.pens)
		k.bend = median(bends)
		shared := median(append([]float64(nil), jumps...))
		for i, jump := range jumps {
			limit := busyLimit
			if quiet[i] {
				limit = quietLimit
			}
			k.spread += costOf(jump-shared, math.Hypot(sigmas[i], 0.025+0.1*math.Abs(shared)), limit)
		}
		limit := busyLimit
		if 2*quietPens > float64(k.pens) {
			limit = quietLimit
		}
		k.step = costOf(shared, math.Hypot(median(sigmas), math.Hypot(datum, 0.08)), limit)
	}
	if p, q := a.last, b.first; p.period > 0 && q.period > 0 {
		k.period = (p.period + q.period) / 2
		k.slip = math.Abs(math.Remainder(p.distance+q.distance, k.period))
		if math.Abs(p.period/q.period-1) > 0.1 {
			k.slip = k.period / 2
		}
		// Student's t with four degrees of freedom: feeders slip now and then.
		sigma := 0.08 + 0.003*k.period
		k.marker = min(2.5*math.Log1p(k.slip*k.slip/(4*sigma*sigma)), quietLimit)
	}
	return k
}

// steady reports whether the pens must be continuous at a cut that has so many
// millimetres of unbroken record on both sides.
func steady(room float64) bool { return room > edgeLength }

// cost is the link's whole cost at a cut with that much room.
func (k link) cost(room float64) float64 {
	// What cannot be compared costs as much as an ordinary match.
	pens, marker := k.step+k.bend+k.swing+k.spread, k.marker
	if k.pens == 0 {
		pens = quietLimit
	}
	if k.period == 0 {
		marker = 1
	}
	if !steady(room) {
		pens = looseLimit * pens / (pens + float64(k.pens) + 4)
	}
	if room < max(k.period, edgeLength) {
		marker = min(marker, looseLimit)
	}
	return pens + marker
}

// broken reports whether the two pages cannot be neighbours at such a cut.
func (k link) broken(room float64) bool {
	if !steady(room) {
		return false
	}
	return k.step >= quietLimit || k.swing > 5 || k.spread > 2.5*float64(k.pens)+quietLimit/2 ||
		room > k.period && k.slip > 1+0.02*k.period
}

// smooth reports whether everything runs on across the cut.
func (k link) smooth() bool {
	return k.pens > 0 && k.step < 3 && k.bend < 3 && k.swing < 2 && k.spread < 1.2*float64(k.pens)+2 && k.marker < 4
}

// alike reports whether two pages show the same record, to within what a ruler
// can read: two scans of one sheet, or two sheets of the same flat lines.
func alike(a, b *view) bool { return resemble(a, b, 0.1, 0.1) }

// resemble reports whether each pen's outline is the same on both pages, to
// within tolerance millimetres in all but a share of the blocks.
func resemble(a, b *view, tolerance, share float64) bool {
	if a == b {
		return true
	}
	if len(a.pens) != len(b.pens) || math.Abs(a.length/b.length-1) > 0.03 {
		return false
	}
	quiet := true
	for i, p := range a.pens {
		q := b.pens[i]
		quiet = quiet && p.quiet && q.quiet
		blocks, differ := min(len(p.outline), len(q.outline)), 0
		for j := range blocks {
			for side, y := range p.outline[j] {
				// A block's extreme moves with the cut where the trace slopes.
				before, after := p.outline[max(j-1, 0)][side], p.outline[min(j+1, blocks-1)][side]
				slope := max(math.Abs(float64(y-before)), math.Abs(float64(y-after))) / blockLength
				if math.Abs(float64(y-q.outline[j][side])) > tolerance+2*cutError*slope {
					differ++
					break
				}
			}
		}
		if float64(differ) > share*float64(blocks) {
			return false
		}
	}
	return quiet || a.first.period == 0 || b.first.period == 0 ||
		math.Abs(math.Remainder(a.first.distance-b.first.distance, a.first.period)) < 1
}

// fingerprint holds the rest position of each pen. No two recorders share it,
// and it tells which way up a page lies.
type fingerprint []float64

func fingerprintOf(pages []*view) fingerprint {
	var rests [][]float64
	for _, v := range pages {
		for i, p := range v.pens {
			if i == len(rests) {
				rests = append(rests, nil)
			}
			if !math.IsNaN(p.rest) {
				rests[i] = append(rests[i], p.rest)
			}
		}
	}
	f := make(fingerprint, len(rests))
	for i := range f {
		f[i] = median(rests[i])
	}
	return f
}

// way returns +1 if v is plainly upright, -1 if it is plainly upside down, and
// 0 if the pens do not tell.
func (f fingerprint) way(v *view) int {
	if len(f) != len(v.pens) {
		return 0
	}
	upright := f.distance(func(i int) float64 { return v.pens[i].rest })
	turned := f.distance(func(i int) float64 { return v.height - v.pens[len(f)-1-i].rest })
	switch {
	case turned > 0.1 && upright < min(turned/3, 0.5):
		return 1
	case upright > 0.1 && turned < min(upright/3, 0.5):
		return -1
	}
	return 0
}

// distance returns the mean difference of the rest positions, apart from what
// all pens share. It is NaN for fewer than three pens.
func (f fingerprint) distance(rest func(pen int) float64) float64 {
	var differences []float64
	for i := range f {
		if d := rest(i) - f[i]; !math.IsNaN(d) {
			differences = append(differences, d)
		}
	}
	if len(differences) < 3 {
		return math.NaN()
	}
	shared, sum := median(differences), 0.0
	for _, d := range differences {
		sum += min(math.Abs(d-shared), 2)
	}
	return sum / float64(len(differences))
}
