package trace

import (
	"errors"
	"math"

	"github.com/eegbench/eegbench/trace/internal/cycle"
	"github.com/eegbench/eegbench/trace/internal/robust"
)

// Square is the reading of a square wave.
type Square struct {
	// Amplitude lies between the middles of the upper and the lower plateau.
	Amplitude Estimate
	// Edge is the height of the step itself: both plateaus are continued to
	// the edge between them, so their sag does not count. Overshoot is excluded.
	Edge Estimate
	// Period is the mean period.
	Period Estimate
	// Overshoot is 100 (peak to peak - Amplitude)/(2 Amplitude), in per cent.
	Overshoot Estimate
	// NoPlateau, unless empty, says why only Period could be read.
	NoPlateau string
	// NoOvershoot, unless empty, says why Overshoot could not be read.
	NoOvershoot string
	// Cycles holds each whole, readable cycle.
	Cycles []Cycle
}

// Cycle is one cycle of a square wave, from a rising edge to the next.
type Cycle struct {
	Start                        Millimetres
	Amplitude, Period, Overshoot Estimate
}

// MeasureSquare reads a square wave of one and a half cycles or more.
func MeasureSquare(t Trace) (Square, error) {
	s, err := prepare(t)
	if err != nil {
		return Square{}, err
	}
	tone := cycle.Analyse(s.mid).Strongest(math.Inf(1))
	lock, ok := cycle.Follow(s.mid, tone.Period)
	if !ok || !tone.Clear || tone.Height < s.grain || tone.Period < 1.15*s.pen {
		return Square{}, errors.New("no square wave: no regular cycles can be told apart")
	}
	q := Square{Period: s.length(lock.Period, lock.U)}
	shape := s.foldSquare(lock)
	halves := s.halves(lock, shape)
	var middles, wides, peaks []float64
	for _, h := range halves {
		middles, wides, peaks = append(middles, h.middle), append(wides, h.wide), append(peaks, h.peak)
	}
	noise := s.roughness(math.Min(lock.Period/16, 8))
	height, u, n := s.swing(middles, 1, noise)
	switch {
	case !shape.plateau:
		q.NoPlateau = "the plateaus are too short to read: the pen does not settle between the edges"
	case n < 2 || 4*n < len(halves)-2 || !(height > 0):
		q.NoPlateau = "the plateaus are missing: they leave the page or run into other ink"
	}
	if q.NoOvershoot = q.NoPlateau; q.NoPlateau != "" {
		q.Cycles = s.squareCycles(halves, q, 0)
		return q, nil
	}
	// On a plateau that sags as exp(-sag x), x running from 0 to 1, a window's
	// mean lies a little above the value at its middle.
	above := func(width float64) float64 { return 1 + math.Pow(shape.sag*width, 2)/24 }
	u = math.Hypot(u, height*shape.sag*0.6/lock.Period) // the middle is known to 0.3 samples
	q.Amplitude = s.height(height/above(2*shape.reach), u)
	wide, uWide, _ := s.swing(wides, 1, noise)
	toEdge := math.Exp(shape.sag*((wideFrom+wideTo)/2-0.5)) * math.Cosh(shape.sag/2) / above(wideTo-wideFrom)
	if q.Edge = s.height(wide*toEdge, uWide*toEdge*(1+shape.sag/2)); !shape.long || wide == 0 {
		q.Edge = s.height(q.Amplitude.Value*math.Cosh(shape.sag/2), u*(1+shape.sag))
	}
	if span, uSpan, n := s.swing(peaks, 1, noise); n < 2 || 3*n < len(halves)-2 {
		q.NoOvershoot = "the tips of the overshoot are missing: they leave the page or run into other ink"
	} else {
		q.Overshoot = s.overshoot(span, q.Amplitude.Value, math.Hypot(uSpan, u))
	}
	// One cycle is as uncertain as the cycles scatter.
	q.Cycles = s.squareCycles(halves, q, u*math.Sqrt(float64(n)/2))
	return q, nil
}

func (s samples) overshoot(span, height, u float64) Estimate {
	u = math.Sqrt(u*u + math.Pow(float64(s.Accuracy.Pen), 2) + 10*math.Pow(float64(s.Accuracy.Edge), 2))
	return Estimate{Value: 50 * (span - height) / height, U: 50 * u / height}
}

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
	shape.plateau = free >= 1.5 && shape.rise < 0.2*half && level(0.4, 0.6) > 0
	shape.long = (1-wideTo)*half > s.pen/2+1.5*shape.rise+1 && wideFrom*half > settled
	first, last := math.Min(math.Max(settled/half, wideFrom), 0.4), math.Max(math.Min(1-(s.pen/2+2*shape.rise+1.5)/half, wideTo), 0.6)
	if sag := math.Log(level(first, (first+last)/2)/level((first+last)/2, last)) * 2 / (last - first); sag > 0 {
		shape.sag = math.Min(sag, 6)
	}
	return shape
}

// halfCycle is one edge and the plateau after it. What cannot be read is NaN.
type halfCycle struct {
	// edge is the place of the edge, and seen where this very stroke crosses.
	edge, seen float64
	// The plateau's level at its middle and over most of it, and its extreme.
	middle, wide, peak float64
}

// halves reads each half cycle, starting with an upper one.
func (s samples) halves(lock cycle.Lock, shape squareShape) []halfCycle {
	from, to := lock.Steady()
	from, to = math.Max(from, -0.5), math.Min(to, float64(len(s.mid))-0.5)
	phase := func(i int) float64 {
		return math.Floor(lock.Cycles(from)-shape.edges[0]) + float64(i/2) + shape.edges[i%2]
	}
	var halves []halfCycle
	for i := 0; phase(i) < lock.Cycles(to); i++ {
		start, end := lock.Place(phase(i)), lock.Place(phase(i+1))
		sign, length := float64(1-2*(i%2)), end-start
		level := func(a, b float64) float64 {
			mean, at := robust.Window(s.mid, start+a*length, start+b*length)
			if start+a*length < from || start+b*length > to || math.Abs(at-start-(a+b)/2*length) > 0.5+0.02*length {
				return math.NaN()
			}
			return mean
		}
		h := halfCycle{start, math.NaN(), level(0.5-shape.lag-shape.reach, 0.5-shape.lag+shape.reach), level(wideFrom, wideTo), math.NaN()}
		reach := math.Min(s.pen/2+2*shape.rise+2, length/2)
		if start-reach >= from && start+reach <= to {
			h.seen = s.stroke(start, reach)
			// A gap just after the edge may be where the overshoot was.
			after := s.mid[int(start):min(int(start+s.pen/2+3*shape.rise)+2, len(s.mid))]
			if len(robust.Known(after)) == len(after) {
				h.peak = s.extreme(sign, start-s.pen/2, start+0.45*length)
			}
		}
		halves = append(halves, h)
	}
	return halves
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

// stroke returns the place of the edge that lies within reach of near, from the
// area under the trace, or NaN.
func (s samples) stroke(near, reach float64) float64 {
	first, last := max(int(math.Round(near-reach)), 0), min(int(math.Round(near+reach)), len(s.mid)-1)
	v := robust.Bridge(s.mid[first:last+1], last-first)
	before, after := v[0], v[len(v)-1]
	at := float64(last) + 0.5
	for _, y := range v {
		at -= math.Min(math.Max((y-before)/(after-before), 0), 1)
	}
	return at
}

// squareCycles pairs the halves. u is the uncertainty of one cycle's height.
func (s samples) squareCycles(halves []halfCycle, q Square, u float64) []Cycle {
	var misses []float64
	for i := 0; i < len(halves); i += 2 {
		misses = append(misses, halves[i].seen-halves[i].edge)
	}
	_, jitter := robust.Spread(misses)
	var cycles []Cycle
	for i := 0; i+2 < len(halves); i += 2 {
		up, down := halves[i], halves[i+1]
		period, height, span := halves[i+2].seen-up.seen, up.middle-down.middle, up.peak-down.peak
		if !(period > 0) || q.NoPlateau == "" && !(height > 0) || q.NoOvershoot == "" && math.IsNaN(span) {
			continue
		}
		c := Cycle{Start: s.Start + Millimetres(up.seen)*s.Step, Period: s.length(period, math.Sqrt2*math.Max(jitter, 0.2))}
		if q.NoPlateau == "" {
			c.Amplitude = s.height(height, u)
		}
		if q.NoOvershoot == "" {
			c.Overshoot = s.overshoot(span, height, math.Sqrt(2*u*u+math.Pow(s.grain/3, 2)))
		}
		cycles = append(cycles, c)
	}
	return cycles
}
