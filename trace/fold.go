package trace

import (
	"math"

	"github.com/eegbench/eegbench/trace/internal/cycle"
	"github.com/eegbench/eegbench/trace/internal/robust"
)

// fold sorts the steady values of v into the n bins of a cycle, and returns four
// copies of the bins' levels. The copies spare their users from wrapping round.
func fold(v []float64, lock cycle.Lock, n int, level func(bin []float64) float64) []float64 {
	bins := make([][]float64, n)
	from, to := lock.Steady()
	for i, y := range v {
		if at := float64(i); at >= from && at <= to && !math.IsNaN(y) {
			phase := lock.Cycles(at)
			bin := int(math.Round((phase-math.Floor(phase))*float64(n))) % n
			bins[bin] = append(bins[bin], y)
		}
	}
	levels := make([]float64, 4*n)
	for i, bin := range bins {
		y := level(bin)
		levels[i], levels[i+n], levels[i+2*n], levels[i+3*n] = y, y, y, y
	}
	return robust.Bridge(levels, n)
}

// meanCycle folds v by the mean of each bin.
func meanCycle(v []float64, lock cycle.Lock, n int) []float64 {
	return fold(v, lock, n, func(bin []float64) float64 {
		var sum float64
		for _, y := range bin {
			sum += y
		}
		return sum / float64(len(bin))
	})
}

// usualCycle folds v by the median of each bin.
func usualCycle(v []float64, lock cycle.Lock, n int) []float64 {
	return fold(v, lock, n, func(bin []float64) float64 { return robust.Rank(bin, 0.5) })
}
