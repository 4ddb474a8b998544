package trace

import (
	"errors"
	"math"

	"github.com/eegbench/eegbench/trace/internal/robust"
)

// Flat is the reading of a baseline.
type Flat struct {
	// LineWidth is the width of the ink across the line, and zero for a file.
	LineWidth Estimate
	// Slope is the rise in 100 mm of paper.
	Slope Estimate
	// Level is y at the middle of the trace. Its uncertainty leaves out
	// Accuracy.Datum, which counts only between pages.
	Level Estimate
	// NoSlope, unless empty, says why Slope could not be read.
	NoSlope string
}

// MeasureFlat reads a baseline. Blots and gaps are set aside.
func MeasureFlat(t Trace) (Flat, error) {
	s, err := prepare(t)
	if err != nil {
		return Flat{}, err
	}
	n := float64(len(s.mid))
	blocks := math.Min(math.Floor(n/2), 48)
	blockMeans := func(v []float64) (at, means []float64) {
		for b := 0.0; b < blocks; b++ {
			if mean, x := robust.Window(v, b*n/blocks-0.5, (b+1)*n/blocks-0.5); !math.IsNaN(mean) {
				at, means = append(at, x), append(means, mean)
			}
		}
		return at, means
	}
	at, means := blockMeans(s.mid)
	if len(means) < 3 {
		return Flat{}, errors.New("the line is too broken to read")
	}
	line := robust.FitLine(at, means, s.grain)
	off := make([]float64, len(s.mid))
	for i, y := range s.mid {
		off[i] = math.Max(math.Abs(y-line.Y(float64(i))), (s.high[i]-s.low[i])/2)
	}
	if s.onPaper() && robust.Rank(off, 0.75) > mostRagged {
		return Flat{}, errors.New("the trace is not a flat line")
	}
	middle, step := (n-1)/2, float64(s.Step)
	span := (at[len(at)-1] - at[0]) * step
	edge := float64(s.Accuracy.Edge)
	f := Flat{Level: Estimate{Value: line.Y(middle), U: math.Hypot(math.Hypot(line.ULevel, line.USlope*(middle-line.At)), edge)}}
	slope := line.Slope / step
	if s.Accuracy.Tilt > mostTilt {
		f.NoSlope = "the paper's axis is unknown: the scan shows neither its edges nor rulings"
	} else {
		u := math.Hypot(math.Hypot(line.USlope/step, s.Accuracy.Tilt), edge/span)
		f.Slope = Estimate{100 * slope, 100 * u, 100 * math.Abs(slope) * math.Hypot(s.Accuracy.ScaleX, s.Accuracy.ScaleY)}
	}
	if len(s.Ink) == len(s.Y) {
		ink := make([]float64, len(s.Ink))
		for i, v := range s.Ink {
			ink[i] = float64(v)
		}
		_, means := blockMeans(ink)
		sum := robust.Summarize(means, s.grain/2)
		f.LineWidth = s.height(sum.Mean/math.Hypot(1, slope), math.Hypot(sum.Sigma/math.Sqrt(float64(sum.N)), float64(s.Accuracy.Pen)))
	}
	return f, nil
}

const (
	// mostRagged is how far from straight, in mm, most of a flat line stays.
	mostRagged = 2.0
	// mostTilt is the uncertainty of the paper's axis, in radians, beyond which
	// a slope means nothing.
	mostTilt = 0.002
)
