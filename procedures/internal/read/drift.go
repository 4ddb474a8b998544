package read

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/eegbench/eegbench/trace"
)

const (
	// baselineBlocks is the number of levels taken along a record: one for each
	// 3 s of 10 min.
	baselineBlocks = 200
	// trendBlocks is the half-width of the smoothing, which spans several pages.
	trendBlocks = 25
	// halfPage is the usual reach, in mm, of an error in a page's tilt.
	halfPage = 150
)

// Baseline is the course of a long, quiet trace.
type Baseline struct {
	t trace.Trace
	// at is the share of the record before each level.
	at, level, u []float64
}

// Follow reads a baseline that spans many pages. Each page lies a little
// differently, so the extremes of the levels would overstate the drift. A level
// is therefore replaced by the trend around it, unless it departs from that trend
// by more than the pages' errors can explain.
func Follow(t trace.Trace) (Baseline, error) {
	if err := Whole(t); err != nil {
		return Baseline{}, err
	}
	b := Baseline{t: t}
	var levels []float64
	blocks := min(baselineBlocks, len(t.Y)/4)
	for k := range blocks {
		block := t.Y[k*len(t.Y)/blocks : (k+1)*len(t.Y)/blocks]
		if y := valid(block); 2*len(y) >= len(block) {
			b.at, levels = append(b.at, (float64(k)+0.5)/float64(blocks)), append(levels, median(y))
		}
	}
	if len(levels) < 10 || b.at[0] > 0.02 || b.at[len(b.at)-1] < 0.98 {
		return Baseline{}, errors.New("the start or the end of the baseline is missing")
	}
	tilt := t.Accuracy.Tilt * halfPage / math.Sqrt(3)
	page := math.Hypot(math.Hypot(float64(t.Accuracy.Datum), tilt), roughness(levels))
	weights := make([]float64, len(levels))
	for k, level := range levels {
		for i, x := range b.at {
			d := (x - b.at[k]) * baselineBlocks / trendBlocks
			weights[i] = max(0, 1-d*d)
		}
		intercept, slope := stat.LinearRegression(b.at, levels, weights, false)
		u := page
		if trend := intercept + slope*b.at[k]; math.Abs(level-trend) <= 3*page {
			// At the record's ends, where drift has its extremes, the trend is
			// about as good as the mean of one and a half pages.
			level, u = trend, page/math.Sqrt(1.5)
		}
		b.level, b.u = append(b.level, level), append(b.u, u)
	}
	return b, nil
}

// Range returns the distance between the baseline's highest and lowest levels.
func (b Baseline) Range() trace.Estimate {
	return b.between(slices.Index(b.level, slices.Min(b.level)), slices.Index(b.level, slices.Max(b.level)))
}

// Rise returns how far the baseline has risen from its start, after a share of
// the record.
func (b Baseline) Rise(share float64) trace.Estimate {
	k, _ := slices.BinarySearch(b.at, share)
	return b.between(0, min(k, len(b.at)-1))
}

func (b Baseline) between(i, j int) trace.Estimate {
	h := b.level[j] - b.level[i]
	// The first and last levels lie half a block inside the record.
	return height(b.t, h, math.Hypot(math.Hypot(b.u[i], b.u[j]), h/baselineBlocks))
}
