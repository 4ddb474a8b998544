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
	// reach is the share of a plateau that is read on either side of its middle.
	reach float64
	// sag is the logarithm of a plateau's start over its end.
	sag float64
	// plateau is set if there is one to read, and long if most of it is level.
	plateau, long bool
}

// fold returns four copies of the mean cycle of v, in n bins each. The copies
// spare their users from wrapping round.
func fold(v []float64, lock cycle.Lock, n int) []float64 {
	sums, counts := make([]float64, n), make([]float64, n)
	from, to := lock.Steady()
	for i, y := range v {
		if at := float64(i); at >= from && at <= to && !math.IsNaN(y) {
			phase := lock.Cycles(at)
			bin := int(math.Round((phase-math.Floor(phase))*float64(n))) % n
			sums[bin], counts[bin] = sums[bin]+y, counts[bin]+1
		}
	}
	mean := make([]float64, 4*n)
	for i := range mean {
		mean[i] = sums[i%n] / counts[i%n]
	}
	return robust.Bridge(mean, n)
}

// settling returns how long after an edge the ink is still thickened by the
// stroke and its overshoot, in samples.
func (s samples) settling(lock cycle.Lock, edges [2]float64, n int, height float64) float64 {
	if !s.onPaper() {
		return 0
	}
	extent := make([]float64, len(s.mid))
	for i := range extent {
		extent[i] = math.Min(s.high[i]-s.low[i], height/20)
	}
	mean := fold(extent, lock, n)
	after := func(bins float64) (sum float64) {
		for _, edge := range edges {
			v, _ := robust.Window(mean, edge*float64(n)+bins-0.5, edge*float64(n)+bins+0.5)
			sum += v / 2
		}
		return sum
	}
	bins := float64(n) / 4
	for limit := 1.5*after(bins) + height/200; bins > 0 && after(bins) < limit; {
		bins -= 0.5
	}
	return (bins + 0.5) * lock.Period / float64(n)
}

func (s samples) foldSquare(lock cycle.Lock) squareShape {
	n := min(max(int(lock.Period), 8), 512)
	mean := fold(robust.Bridge(s.mid, int(lock.Period/3)), lock, n)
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
	half := lock.Period / 2
	level := func(from, to float64) float64 {
		up, _ := robust.Window(mean, (shape.edges[0]+from/2)*float64(n), (shape.edges[0]+to/2)*float64(n))
		down, _ := robust.Window(mean, (shape.edges[1]+from/2)*float64(n), (shape.edges[1]+to/2)*float64(n))
		return up - down
	}
	free := (half-s.pen)/2 - 1.5*shape.rise
	shape.lag = s.meanLag(lock, shape) / half
	settled := math.Max(s.settling(lock, shape.edges, n, level(0.4, 0.6)), s.pen/2+1.5*shape.rise)
	shape.reach = math.Min(0.2, math.Max(0.5-shape.lag-(settled+0.5)/half, 0.75/half))
	shape.plateau = free >= 1.5 && shape.rise < 0.2*half && level(0.4, 0.6) > 0 &&
		level(0.25, 0.35)+level(0.65, 0.75) > 1.85*level(0.45, 0.55) // unlike a sine's crest
	shape.long = (1-wideTo)*half > s.pen/2+1.5*shape.rise+1 && wideFrom*half > settled
	first, last := math.Min(math.Max(settled/half, wideFrom), 0.4), math.Max(math.Min(1-(s.pen/2+2*shape.rise+1.5)/half, wideTo), 0.6)
	if sag := math.Log(level(first, (first+last)/2)/level((first+last)/2, last)) * 2 / (last - first); sag > 0 {
		shape.sag = math.Min(sag, 6)
	}
	return shape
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
