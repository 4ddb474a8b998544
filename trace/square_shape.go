package trace

import (
	"math"

	"github.com/eegbench/eegbench/trace/internal/cycle"
	"github.com/eegbench/eegbench/trace/internal/robust"
)

// The share of a long plateau that is clear of both edges.
const wideFrom, wideTo = 0.2, 0.9

// squareShape describes the mean cycle of a square wave.
type squareShape struct {
	// edges holds the phases of the rising and of the falling edge after it.
	edges [2]float64
	// rise is the length of an edge from a quarter to three quarters, in samples.
	rise float64
	// lag is the share of a half cycle from the foot of an edge to its middle.
	// A half cycle runs from foot to foot.
	lag float64
	// A plateau is read from the share at - reach of its half cycle to at + reach.
	// at is its middle, unless the pen has not settled there.
	at, reach float64
	// doubt is the standard uncertainty of the middle's place, as such a share.
	doubt float64
	// At the middles of both plateaus together, in mm: how far the pen may
	// still swing, and how much thicker the ink is than the bare line.
	ringing, thickened float64
	// sag is the logarithm of a plateau's start over its end.
	sag float64
	// plateau is set if there is one to read, and long if most of it is level.
	plateau, long bool
	// crowded is set if other ink hides the edges.
	crowded bool
	// bare holds the upper and the lower plateau of a trace on paper.
	bare [2]plateau
}

func (s samples) foldSquare(lock cycle.Lock) squareShape {
	n := min(max(int(lock.Period), 8), 512)
	mean := meanCycle(robust.Bridge(s.mid, int(lock.Period/3)), lock, n)
	perSample := float64(n) / lock.Period
	k := min(int(math.Max((s.pen/2+2)*perSample, float64(n)/16)+0.5), n/4)
	var shape squareShape
	for e, sign := range []float64{1, -1} {
		// The fundamental of a sagging wave leads its edges.
		near := n + n*(3+2*e)/4
		best := near
		for i := near - n/8; i <= near+n/4; i++ {
			if sign*(mean[i+k]-mean[i-k]) > sign*(mean[best+k]-mean[best-k]) {
				best = i
			}
		}
		// The steepest span may end in the overshoot, so the levels are taken beyond it.
		before, after := mean[best-k], mean[best+min(2*k, n*3/8)]
		if shortOf := mean[best+k]; sign*(shortOf-after) > 0.25*sign*(after-before) {
			after = shortOf
		}
		crossing := func(share float64) float64 {
			level := before + share*(after-before)
			for i := best - k; i < best+2*k; i++ {
				if sign*mean[i+1] >= sign*level {
					return float64(i) + (level-mean[i])/(mean[i+1]-mean[i])
				}
			}
			return float64(best)
		}
		a, b := crossing(0.25), crossing(0.75)
		shape.edges[e] = (a + b) / 2 / float64(n)
		shape.rise += math.Max((b-a)/perSample-s.pen, 0) / 2
	}
	if rising, falling := shape.edges[0], shape.edges[1]; !(rising > 1 && rising < falling && falling < rising+1 && rising < 2.5) {
		// The mean cycle has no edges to speak of.
		return squareShape{edges: [2]float64{1.75, 2.25}, at: 0.5}
	}
	half := lock.Period / 2
	// level returns the distance between the plateaus, over a share of their length.
	level := func(mean []float64, from, to float64) float64 {
		up, _ := robust.Window(mean, (shape.edges[0]+from/2)*float64(n), (shape.edges[0]+to/2)*float64(n))
		down, _ := robust.Window(mean, (shape.edges[1]+from/2)*float64(n), (shape.edges[1]+to/2)*float64(n))
		return up - down
	}
	shape.lag, shape.doubt = s.meanLag(lock, shape)/half, 0.3/half
	// Between these shares of a half cycle, both plateaus are bare.
	first, last := (s.pen/2+1.5*shape.rise)/half, 1-(s.pen/2+2*shape.rise+1.5)/half
	usual := mean
	if height := level(mean, 0.4, 0.6); s.onPaper() && height > 0 {
		usual = usualCycle(s.mid, lock, n)
		settled, ended := s.findPlateaus(&shape, lock, usual, height)
		if first, last = math.Max(first, settled), math.Min(last, ended); shape.crowded {
			first, last, mean = settled, ended, usual
		} else {
			// A few cycles that stray into handwriting would tilt the plateaus.
			mean = fold(s.mid, lock, n, func(bin []float64) float64 { return robust.Summarize(bin, s.grain).Mean })
		}
	}
	shape.at = 0.5 - shape.lag
	shape.reach = math.Min(0.2, math.Min(shape.at-first, last-shape.at)-0.5/half)
	if least := 0.75 / half; shape.reach < least {
		shape.reach = least
		if last-first > 2*least {
			shape.at = math.Min(math.Max(shape.at, first+least), last-least)
		}
	}
	free := (half-s.pen)/2 - 1.5*shape.rise
	shape.plateau = free >= 1.5 && shape.rise < 0.2*half && level(usual, 0.4, 0.6) > 0 &&
		level(usual, 0.25, 0.35)+level(usual, 0.65, 0.75) > 1.85*level(usual, 0.45, 0.55) // unlike a sine's crest
	shape.long = (1-wideTo)*half > s.pen/2+1.5*shape.rise+1 && first < wideFrom && !shape.crowded
	if first, last = math.Max(first, wideFrom), math.Min(last, wideTo); (last-first)*half < 2 {
		first, last = math.Min(first, 0.4), math.Max(last, 0.6)
	}
	if sag := math.Log(level(mean, first, (first+last)/2)/level(mean, (first+last)/2, last)) * 2 / (last - first); sag > 0 {
		shape.sag = math.Min(sag, 6)
	}
	return shape
}

// findPlateaus notes the bare plateaus, and returns the shares of a half cycle
// between which both are bare. mid is the usual cycle.
func (s samples) findPlateaus(shape *squareShape, lock cycle.Lock, mid []float64, height float64) (first, last float64) {
	n, half := len(mid)/4, lock.Period/2
	extent := usualCycle(s.extents(math.Max(height/10, 1)), lock, n)
	ends := [3]float64{shape.edges[0], shape.edges[1], shape.edges[0] + 1}
	for e := range shape.bare {
		shape.bare[e] = findPlateau(extent, mid, n, ends[e], ends[e+1], height, s.grain)
	}
	if shape.crowded = s.hiddenEdges(lock, shape.edges); shape.crowded {
		// A plateau is bare up to the next stroke's ink. A neighbour's may come sooner.
		foot := (shape.bare[0].to+shape.bare[1].to-1.5)/2 + s.pen/3/lock.Period
		shape.doubt = math.Hypot((s.pen/5+0.3)/half, shape.bare[0].to-shape.bare[1].to+0.5)
		shape.edges, shape.rise, shape.lag = [2]float64{foot, foot + 0.5}, 0, 0
	}
	first, last = 0, 1
	for e, outer := range [][]float64{s.high, s.low} {
		p, foot := &shape.bare[e], shape.edges[e]-shape.lag/2
		p.describe(mid, usualCycle(outer, lock, n), foot, float64(1-2*e))
		first, last = math.Max(first, 2*(p.from-shape.edges[e])), math.Min(last, 2*(p.to-shape.edges[e]))
		middle, _ := robust.Window(extent, (foot+0.25)*float64(n)-0.5, (foot+0.25)*float64(n)+0.5)
		shape.thickened += math.Max(middle-p.thickness, 0)
		if !shape.crowded {
			shape.ringing += p.ringing(foot, height)
		}
	}
	return first, last
}

// meanLag returns the mean distance from the foot of an edge to its middle.
func (s samples) meanLag(lock cycle.Lock, shape squareShape) float64 {
	from, to := lock.Steady()
	reach := math.Min(s.pen+2*shape.rise+2, lock.Period/4)
	var lags []float64
	for n := math.Floor(lock.Cycles(from) - shape.edges[1]); n+shape.edges[0] < lock.Cycles(to); n++ {
		lags = append(lags, s.lag(lock.Place(n+shape.edges[0]), 1, reach), s.lag(lock.Place(n+shape.edges[1]), -1, reach))
	}
	if lag := robust.Summarize(lags, 1.5).Mean; lag > 0 {
		// A pen that starts from rest has used a fifth of that time before it shows.
		if s.onPaper() {
			lag /= 0.8
		}
		return math.Min(lag, lock.Period/20)
	}
	return 0
}

// lag returns how long before an edge's middle the pen left its plateau, or NaN.
// The plateau's ink ends one radius after that, even if the stroke left none.
func (s samples) lag(edge, sign, reach float64) float64 {
	first, last := int(edge-reach), int(edge+reach)+1
	if first < 0 || last >= len(s.mid) {
		return math.NaN()
	}
	trailing := s.low
	if sign < 0 {
		trailing = s.high
	}
	for i := first; i < last; i++ {
		if share := (trailing[i+1] - trailing[first]) / (s.mid[last] - trailing[first]); !(share < 0.05) {
			// The last sliver of the round tip is too pale to count as ink.
			return edge - (float64(i) + 0.5 - math.Max(s.pen/2-0.35, 0))
		}
	}
	return math.NaN()
}
