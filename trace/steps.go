package trace

import (
	"errors"
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace/internal/robust"
)

// Pulses is the reading of alternating upward and downward pulses.
type Pulses struct {
	// Hysteresis lies between the settled baselines after the two kinds.
	Hysteresis Estimate
}

// step is a sudden move of the pen.
type step struct {
	// at is its place, and height is positive upward.
	at, height float64
	// guard is the distance on either side within which the pen is on its way.
	guard float64
}

// steps returns the largest sudden moves, in order.
func (s samples) steps() []step {
	k := max(3, len(s.mid)/3000)
	if s.onPaper() {
		k = int(s.pen/2+0.3/float64(s.Step)) + 1
	}
	v := robust.Bridge(s.mid, 8*k)
	moves := make([]float64, len(v))
	var largest float64
	for i := 2 * k; i+2*k < len(v); i++ {
		// A step lasts, unlike a speck or a fold that touches the line.
		move, lasting := v[i+k]-v[i-k], v[i+2*k]-v[i-2*k]
		if lasting/move > 0.25 {
			moves[i], largest = move, math.Max(largest, math.Abs(move))
		}
	}
	if largest < math.Max(12*s.roughness(float64(k)), 10*s.grain) || largest == 0 {
		return nil
	}
	var steps []step
	for i := 0; i < len(moves); i++ {
		if math.Abs(moves[i]) < 0.55*largest {
			continue
		}
		first, height := i, moves[i]
		for ; moves[i]*height > 0 && math.Abs(moves[i]) >= 0.4*largest; i++ {
			if math.Abs(moves[i]) > math.Abs(height) {
				height = moves[i]
			}
		}
		next := step{float64(first+i-1) / 2, height, math.Max(float64(i-first)/2, float64(k))}
		// The start of a quick decay is steep too.
		if n := len(steps); n == 0 || next.at-steps[n-1].at > 4*steps[n-1].guard {
			steps = append(steps, next)
		}
	}
	return steps
}

// alternate returns the steps that keep time and alternate in sign, one for each
// half cycle, and the length of that. A step that was not seen is zero. It
// returns nil unless most steps take part.
func alternate(steps []step) (slots []step, half float64) {
	var gaps []float64
	for i, st := range steps[1:] {
		gaps = append(gaps, st.at-steps[i].at)
	}
	half = robust.Rank(gaps, 0.6)
	most := max(1, len(steps)*6/10)
	for first := range min(len(steps), 3) {
		row, n := []step{steps[first]}, 1
		for _, st := range steps[first+1:] {
			last := row[len(row)-1]
			halves := math.Round((st.at - last.at) / half)
			if halves > 0 && math.Abs((st.at-last.at)/half-halves) < 0.12 && st.height*last.height*crestSign(halves) > 0 {
				row, n = append(append(row, make([]step, int(halves)-1)...), st), n+1
			}
		}
		if n > most {
			slots, most = row, n
		}
	}
	return slots, half
}

// MeasurePulses reads alternating upward and downward pulses. Each baseline is
// the mean over the last quarter of the way from its pulse to the next.
func MeasurePulses(t Trace) (Pulses, error) {
	s, err := prepare(t)
	if err != nil {
		return Pulses{}, err
	}
	steps := s.steps()
	if len(steps) < 2 {
		return Pulses{}, errors.New("fewer than two pulses")
	}
	slots, half := alternate(steps)
	if slots == nil {
		return Pulses{}, errors.New("the pulses do not alternate regularly between up and down")
	}
	if s.decayClipped(steps, s.roughDecay(steps)-s.longestHold(steps)/2) {
		return Pulses{}, errDecayClipped
	}
	end := half - slots[0].guard - 1
	if last := float64(len(s.mid)-1) - slots[len(slots)-1].at; len(slots) == 2 && last > 0.6*end {
		end = math.Min(end, last)
	}
	var levels, creep []float64
	for i, st := range slots {
		from, to := st.at+0.75*end, st.at+end
		if i+1 < len(slots) && slots[i+1].height != 0 {
			to = math.Min(to, slots[i+1].at-slots[i+1].guard-1)
		}
		if st.height == 0 || to > float64(len(s.mid)) || to-from < 2 {
			levels = append(levels, math.NaN())
			continue
		}
		tail := s.mid[int(from):int(to)]
		if 2*len(robust.Known(tail)) < len(tail) {
			levels = append(levels, math.NaN())
			continue
		}
		levels = append(levels, robust.Summarize(tail, s.grain).Mean)
		creep = append(creep, math.Abs((robust.Rank(tail[:len(tail)/2], 0.5)-robust.Rank(tail[len(tail)/2:], 0.5))/st.height))
	}
	distance, u, n := s.swing(levels, 1, s.roughness(end/16)/2)
	if n < 2 {
		return Pulses{}, errors.New("no baseline can be read after a pulse of each sign")
	}
	if slices.Min(append(robust.Known(creep), 1)) > 0.012 {
		return Pulses{}, errors.New("the pen does not settle between the pulses")
	}
	return Pulses{s.height(math.Abs(distance), u)}, nil
}
