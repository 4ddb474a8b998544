package locate

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

// rhythm holds the phase of a repeating trace at both edges of a page.
type rhythm struct {
	first, last beat
}

// beat is the rising edge that is nearest to a cut, in mm.
type beat struct {
	// distance is from the cut, and period is 0 if the edges are not regular.
	distance, period float64
}

// rhythmOf looks at so much paper next to each edge, for swings of at least
// that height. It goes by the first trace that is regular there.
func rhythmOf(traces []trace.Trace, length, window, height float64) rhythm {
	var r rhythm
	for _, t := range traces {
		if r.first.period == 0 {
			r.first = beatOf(rises(between(t, 0, window), height))
		}
		if r.last.period == 0 {
			distances := rises(between(t, length-window, length), height)
			slices.Reverse(distances)
			for i, x := range distances {
				distances[i] = length - x
			}
			r.last = beatOf(distances)
		}
		if r.first.period > 0 && r.last.period > 0 {
			break
		}
	}
	return r
}

func (r rhythm) regular() bool { return r.first.period > 0 && r.last.period > 0 }

// inPhase reports whether nothing tells two pages' rhythms apart.
func (r rhythm) inPhase(o rhythm) bool {
	p, q := r.first, o.first
	return p.period == 0 || q.period == 0 || math.Abs(math.Remainder(p.distance-q.distance, p.period)) < 1
}

// rises returns where a trace rises through the middle of its span. It returns
// none if the trace lingers there, as pulses do, since the place is then vague.
func rises(t trace.Trace, height float64) []float64 {
	ys := slices.DeleteFunc(slices.Clone(t.Y), func(y float32) bool { return math.IsNaN(float64(y)) })
	if lo, hi := extremes(t); len(ys) < 100 || hi-lo < height {
		return nil
	}
	slices.Sort(ys)
	lo, hi := float64(ys[len(ys)/50]), float64(ys[len(ys)-1-len(ys)/50])
	if hi-lo < height {
		return nil
	}
	var found []float64
	low, bottom, below, slowest := false, 0, 0, 0
	for i, y := range t.Y {
		switch share := (float64(y) - lo) / (hi - lo); {
		case share < 0.25:
			low, bottom, below = true, i, i
		case share < 0.5:
			below = i
		case share > 0.75 && low:
			low, slowest = false, max(slowest, i-bottom-1)
			if part := ((lo+hi)/2 - float64(t.Y[below])) / float64(t.Y[below+1]-t.Y[below]); !math.IsNaN(part) {
				found = append(found, float64(t.X(below))+part*float64(t.Step))
			} else if t.X(i)-t.X(below) < 1 {
				found = append(found, float64(t.X(i)+t.X(below))/2)
			}
		}
	}
	if n := len(found); n > 1 && float64(slowest)*float64(t.Step) > 0.3*(found[n-1]-found[0])/float64(n-1) {
		return nil
	}
	return found
}

// beatOf describes the first of the edges at rising distances from a cut, if
// those nearest to it are evenly spaced.
func beatOf(distances []float64) beat {
	if len(distances) < 3 {
		return beat{}
	}
	period := (distances[2] - distances[0]) / 2
	if period < 2 || distances[0] > 1.3*period+1 {
		return beat{}
	}
	for i := 1; i < min(len(distances), 4); i++ {
		if math.Abs(distances[i]-distances[i-1]-period) > 0.12+0.01*period {
			return beat{}
		}
	}
	return beat{distance: (distances[0]+distances[1]+distances[2])/3 - period, period: period}
}

// phase tells how a rhythm runs on across a cut.
type phase struct {
	// period is 0 if either side has no beat. slip is the error of phase, in mm.
	period, slip float64
}

func phaseOf(left, right beat) phase {
	if left.period == 0 || right.period == 0 {
		return phase{}
	}
	p := phase{period: (left.period + right.period) / 2}
	p.slip = math.Abs(math.Remainder(left.distance+right.distance, p.period))
	if math.Abs(left.period/right.period-1) > 0.15 {
		p.slip = p.period / 2
	}
	return p
}

// binds reports whether the phase must hold at a cut that has so much unbroken
// record on both sides.
func (p phase) binds(room float64) bool { return p.period > 0 && steady(room) && room > p.period }

func (p phase) cost(room float64) float64 {
	if p.period == 0 {
		return 1 // as much as an ordinary match
	}
	limit := 2.0
	if p.binds(room) {
		limit = impossible
	}
	// Student's t with four degrees of freedom: feeders slip now and then.
	sigma := 0.08 + 0.003*p.period
	return min(2.5*math.Log1p(p.slip*p.slip/(4*sigma*sigma)), limit)
}

func (p phase) kept(room float64) bool { return p.binds(room) && p.cost(room) < 2.5 }

func (p phase) lost(room float64) bool { return p.binds(room) && p.slip > 1+0.02*p.period }
