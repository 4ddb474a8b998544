package trace

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace/internal/robust"
)

// samples is a trace made ready for measuring. Places count samples.
type samples struct {
	Trace
	// mid lies half way between high and low, so the pen's width is not in it.
	mid, high, low []float64
	// pen is the pen's width in samples.
	pen float64
	// grain is a difference of height too small to mark a reading as a stray.
	grain float64
}

// prepare refuses a trace that cannot be read, or that has met its known limits.
func prepare(t Trace) (samples, error) {
	s, err := newSamples(t)
	if err == nil {
		err = s.atLimits()
	}
	return s, err
}

func newSamples(t Trace) (samples, error) {
	if t.Unreadable != "" {
		return samples{}, errors.New(t.Unreadable)
	}
	n := len(t.Y)
	if n < 8 || !(t.Step > 0) {
		return samples{}, errors.New("the trace is too short")
	}
	s := samples{Trace: t, mid: make([]float64, n), pen: float64(t.Pen / t.Step)}
	s.high, s.low = s.mid, s.mid
	if s.onPaper() {
		s.high, s.low, s.grain = make([]float64, n), make([]float64, n), 0.5*float64(t.Step)
	}
	known := 0
	for i, y := range t.Y {
		if s.mid[i] = float64(y); s.onPaper() {
			s.high[i], s.low[i] = float64(t.High[i]), float64(t.Low[i])
			s.mid[i] = (s.high[i] + s.low[i]) / 2
		}
		if math.IsNaN(s.mid[i]) || math.IsInf(s.mid[i], 0) {
			s.mid[i], s.high[i], s.low[i] = math.NaN(), math.NaN(), math.NaN()
		} else {
			known++
		}
	}
	if known < 8 || 5*known < 2*n {
		return samples{}, fmt.Errorf("only %d %% of the trace can be followed: the ink fails, leaves the page or runs into other ink", 100*known/n)
	}
	return s, nil
}

func (s samples) onPaper() bool { return len(s.High) == len(s.Y) && len(s.Low) == len(s.Y) }

// height states a difference of two levels, read with the uncertainty u.
func (s samples) height(value, u float64) Estimate {
	return Estimate{value, math.Hypot(u, math.Sqrt2*float64(s.Accuracy.Edge)), math.Abs(value) * s.Accuracy.ScaleY}
}

// length states a distance along the paper that was read in samples.
func (s samples) length(value, u float64) Estimate {
	step := float64(s.Step)
	return Estimate{value * step, u * step, value * step * s.Accuracy.ScaleX}
}

// extreme returns the highest (sign 1) or the lowest (sign -1) that the tip
// reached between two places, or NaN if ink is missing next to there.
func (s samples) extreme(sign, from, to float64) float64 {
	v := s.high
	if sign < 0 {
		v = s.low
	}
	first, last := int(math.Round(from)), int(math.Round(to))
	if first < 1 || last > len(v)-2 {
		return math.NaN()
	}
	best := first
	for i := first; i <= last; i++ {
		if math.IsNaN(v[best]) || sign*v[i] > sign*v[best] {
			best = i
		}
	}
	if math.IsNaN(v[best-1] + v[best+1]) {
		return math.NaN()
	}
	return v[best]
}

// betweenSamples returns how far an overshoot beyond the given level rose above its
// highest sample. It is 0 unless the samples show a round top.
func (s samples) betweenSamples(sign, from, to, level float64) float64 {
	top := s.extreme(sign, from, to)
	at := max(int(math.Round(from)), 1)
	i := slices.Index(s.mid[at:], top)
	if i < 0 {
		return 0
	}
	before, after := sign*(top-s.mid[at+i-1]), sign*(top-s.mid[at+i+1])
	// The sample before a sharp corner lies far down the edge.
	if !(before > 0 && after >= 0 && before < 2*sign*(top-level)) {
		return 0
	}
	return (before - after) * (before - after) / (8 * (before + after))
}

// wornTips returns how much two opposite tips, each as narrow as the pen, lose
// between the pixels of a scan.
func (s samples) wornTips() float64 {
	if s.pen == 0 {
		return 0
	}
	return 1.3 * float64(s.Step) / math.Max(s.pen*s.pen, 3)
}

// swing returns the mean distance between alternate high and low levels, of
// which the first has the given sign. A steady drift cancels. n counts the
// levels that were used, and noise stands in for their scatter if they are few.
func (s samples) swing(levels []float64, sign, noise float64) (mean, u float64, n int) {
	levels = s.withoutStrays(levels)
	var threes, twos []float64
	for i := 1; i < len(levels); i++ {
		sign = -sign
		twos = append(twos, sign*(levels[i]-levels[i-1]))
		if i+1 < len(levels) {
			threes = append(threes, sign*(levels[i]-(levels[i-1]+levels[i+1])/2))
		}
	}
	swings := robust.Known(threes)
	if len(swings) == 0 || 2*len(swings) < len(robust.Known(twos))-1 {
		swings = robust.Known(twos)
	}
	if len(swings) == 0 {
		return 0, 0, 0
	}
	sum := robust.Summarize(swings, s.grain)
	// Each swing has 1.5 times a level's variance, and shares it with its neighbours.
	count := float64(sum.N + 1)
	if noise *= 2 / math.Sqrt(count); sum.N < 3 {
		return sum.Mean, math.Max(noise, sum.Sigma), sum.N + 1
	}
	return sum.Mean, sum.Sigma * math.Sqrt(4/1.5/count) * robust.Student(float64(sum.N-1)), sum.N + 1
}

// withoutStrays blanks each of the alternate levels that lies far from its fellows.
func (s samples) withoutStrays(levels []float64) []float64 {
	var sides [2][]float64
	for i, v := range levels {
		sides[i%2] = append(sides[i%2], v)
	}
	off := make([]float64, len(levels))
	for side, v := range sides {
		for k := range v {
			if near := robust.Known(v[max(k-3, 0):min(k+4, len(v))]); len(near) >= 3 {
				off[2*k+side] = math.Abs(v[k] - robust.Rank(near, 0.5))
			}
		}
	}
	limit := math.Max(6*robust.Rank(off, 0.7), 3*s.grain)
	out := slices.Clone(levels)
	for i := range out {
		if off[i] > limit && limit > 0 {
			out[i] = math.NaN()
		}
	}
	return out
}

// roughness returns the standard deviation of the trace about its course over
// the given number of samples.
func (s samples) roughness(over float64) float64 {
	k := max(int(over), 1)
	var bends []float64
	for i := k; i+k < len(s.mid); i += 1 + len(s.mid)/200 {
		bends = append(bends, s.mid[i]-(s.mid[i-k]+s.mid[i+k])/2)
	}
	if _, sigma := robust.Spread(bends); sigma > 0 {
		return sigma / math.Sqrt(1.5)
	}
	return 0
}
