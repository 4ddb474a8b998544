package trace

import (
	"math"

	"github.com/eegbench/eegbench/trace/internal/cycle"
	"github.com/eegbench/eegbench/trace/internal/robust"
)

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
