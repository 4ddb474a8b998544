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
	// Clipped is set if that is because the wave was cut off.
	Clipped bool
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
	s, err := newSamples(t)
	if err != nil {
		return Square{}, err
	}
	tone := cycle.Analyse(s.mid).Strongest(math.Inf(1))
	lock, ok := s.follow(tone.Period)
	if !ok || !tone.Clear || tone.Height < s.grain || tone.Period < 1.15*s.pen {
		return Square{}, errors.New("no square wave: no regular cycles can be told apart")
	}
	q := Square{Period: s.length(lock.Period, lock.U)}
	shape := s.foldSquare(lock)
	halves := s.halves(lock, shape)
	var middles, wides, peaks []float64
	var between float64
	for _, h := range halves {
		between += 2 * h.between / float64(len(halves))
		middles, wides, peaks = append(middles, h.middle), append(wides, h.wide), append(peaks, h.peak)
	}
	noise := s.roughness(math.Min(lock.Period/16, 8))
	height, u, n := s.swing(middles, 1, noise)
	plateausCut, tipsCut := s.squareClipped(shape, lock.Period, height, middles, math.Max(noise/math.Sqrt(float64(n)/2), u))
	switch limit := s.atLimits(); {
	case limit != nil:
		q.NoPlateau, q.Clipped = limit.Error(), true
	case !shape.plateau:
		q.NoPlateau = "the plateaus are too short to read: the pen does not settle between the edges"
	case shape.thickened > 0.3+height/20 || math.Abs(shape.at+shape.lag-0.5) > 0.25:
		q.NoPlateau = "the plateaus are not bare at their middles: the pen still swings, or other ink runs into them"
	case n < 2 || 4*n < len(halves)-2 || !(height > 0):
		q.NoPlateau = "the plateaus are missing: they leave the page or run into other ink"
	case shape.crowded && !(height > leastClipped):
		q.NoPlateau = "the plateaus cannot be told from a neighbour's"
	case plateausCut:
		q.NoPlateau, q.Clipped = plateausClipped, true
	}
	if q.NoOvershoot = q.NoPlateau; q.NoPlateau != "" {
		q.Cycles = s.squareCycles(halves, q, 0)
		return q, nil
	}
	// On a plateau that sags as exp(-sag x), x running from 0 to 1, a window's
	// mean lies a little above the value at its middle.
	above := func(width float64) float64 { return 1 + shape.sag*shape.sag*width*width/24 }
	late := shape.at - (0.5 - shape.lag)
	toMiddle := math.Exp(shape.sag*late) / above(2*shape.reach)
	u = math.Hypot(u, height*math.Hypot(shape.sag*shape.doubt, late*(0.02+0.1*shape.sag)))
	u = math.Hypot(u, shape.ringing/math.Sqrt2)
	q.Amplitude = s.height(height*toMiddle, u)
	wide, uWide, _ := s.swing(wides, 1, noise)
	toEdge := math.Exp(shape.sag*((wideFrom+wideTo)/2-0.5)) * math.Cosh(shape.sag/2) / above(wideTo-wideFrom)
	if q.Edge = s.height(wide*toEdge, math.Hypot(uWide*toEdge*(1+shape.sag/2), wide*shape.sag/lock.Period)); !shape.long || wide == 0 {
		q.Edge = s.height(q.Amplitude.Value*math.Cosh(shape.sag/2), u*(1+shape.sag))
	}
	if span, uSpan, n := s.swing(peaks, 1, noise); n < 2 || 3*n < len(halves)-2 || shape.crowded {
		q.NoOvershoot = "the tips of the overshoot are missing: they leave the page or run into other ink"
	} else if tipsCut {
		q.NoOvershoot, q.Clipped = tipsClipped, true
	} else {
		q.Overshoot = s.overshoot(span, q.Amplitude.Value, math.Hypot(math.Hypot(uSpan, u), between))
	}
	// One cycle is as uncertain as the cycles scatter.
	q.Cycles = s.squareCycles(halves, q, u*math.Sqrt(float64(n)/2))
	return q, nil
}

func (s samples) overshoot(span, height, u float64) Estimate {
	u = math.Sqrt(u*u + math.Pow(float64(s.Accuracy.Pen), 2) + 10*math.Pow(float64(s.Accuracy.Edge), 2) + math.Pow(s.wornTips()/2, 2))
	return Estimate{Value: 50 * (span - height) / height, U: 50 * u / height}
}

// halfCycle is one edge and the plateau after it. What cannot be read is NaN.
type halfCycle struct {
	// edge is the place of the edge, and seen where this very stroke crosses.
	edge, seen float64
	// The plateau's level at its middle and over most of it, and its extreme.
	middle, wide, peak float64
	// between is what the extreme gained from the curve between a file's samples.
	// That is a guess, and as uncertain as it is large.
	between float64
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
		h := halfCycle{start, math.NaN(), level(shape.at-shape.reach, shape.at+shape.reach), level(wideFrom, wideTo), math.NaN(), 0}
		reach := math.Min(s.pen/2+2*shape.rise+2, length/2)
		if reach > 0 && start-reach >= from && start+reach <= to {
			h.seen = s.stroke(start, reach)
			// A gap just after the edge may be where the overshoot was.
			after := s.mid[int(start):min(int(start+s.pen/2+3*shape.rise)+2, len(s.mid))]
			if len(robust.Known(after)) == len(after) {
				h.peak = s.extreme(sign, start-s.pen/2, start+0.45*length)
				if !s.onPaper() {
					h.between = s.betweenSamples(sign, start, start+0.45*length, h.middle)
					h.peak += sign * h.between
				}
			}
		}
		halves = append(halves, h)
	}
	return halves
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
			c.Overshoot = s.overshoot(span, height, math.Hypot(math.Sqrt2*u, s.grain/3+up.between+down.between))
		}
		cycles = append(cycles, c)
	}
	return cycles
}
