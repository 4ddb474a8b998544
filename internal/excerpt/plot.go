package excerpt

import (
	"fmt"
	"math"
	"path/filepath"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/edf"
	"github.com/eegbench/eegbench/trace"
)

const (
	plotHeight = 170
	// detailLength is the time, in seconds, that is enlarged out of a long span.
	detailLength = 2.0
)

// plot draws a piece of a recorder's file, negative up as on paper. The place's
// Page counts the file's unbroken stretches.
func (s *Source) plot(at bench.Place) (view, error) {
	f, err := edf.Open(filepath.Join(s.dir, at.File))
	if err != nil {
		return view{}, err
	}
	defer f.Close()
	signals, err := f.Match(s.options.Leads)
	if err != nil {
		return view{}, err
	}
	if at.Page < 0 || at.Page >= len(f.Stretches) || at.Channel < 1 || at.Channel > len(signals) {
		return view{}, fmt.Errorf("%s has no channel %d in a stretch %d", at.File, at.Channel, at.Page+1)
	}
	stretch := f.Stretches[at.Page]
	from, to, err := window(at, 0, float64(stretch.Duration))
	if err != nil {
		return view{}, err
	}
	traces, err := f.Read(stretch, signals[at.Channel-1:at.Channel], trace.Seconds(from), trace.Seconds(to))
	if err != nil {
		return view{}, err
	}
	t := traces[0]
	whole, err := drawTrace(t, at, from, to)
	v := view{image: whole.RGBA, from: from, to: to, unit: "s"}
	if err != nil || at.To-at.From <= 3*detailLength {
		return v, err
	}
	first := max(at.From, from)
	at.From = max(min(peak(t.Slice(trace.Millimetres(first), trace.Millimetres(at.To)))-detailLength/2, at.To-detailLength), first)
	at.To = at.From + detailLength
	detail, err := drawTrace(t.Slice(trace.Millimetres(at.From), trace.Millimetres(at.To)), at, at.From, at.To)
	if err != nil {
		return v, err
	}
	detail.text(0, plotHeight-4, 0, fmt.Sprintf("%.1f s", at.From), grey)
	detail.text(width, plotHeight-4, 1, fmt.Sprintf("%.1f s", at.To), grey)
	v.detail = detail.RGBA
	return v, nil
}

// peak returns the time at which a trace is furthest from its mean.
func peak(t trace.Trace) float64 {
	var sum, count, furthest float64
	for _, y := range t.Y {
		if v := float64(y); !math.IsNaN(v) {
			sum, count = sum+v, count+1
		}
	}
	at := t.Start
	for i, y := range t.Y {
		if away := math.Abs(float64(y) - sum/count); away >= furthest {
			furthest, at = away, t.X(i)
		}
	}
	return float64(at)
}

// drawTrace scales the trace to what lies within the place's span.
func drawTrace(t trace.Trace, at bench.Place, from, to float64) (canvas, error) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, y := range t.Slice(trace.Millimetres(at.From), trace.Millimetres(at.To)).Y {
		if v := float64(y); !math.IsNaN(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	if low > high {
		return canvas{}, fmt.Errorf("%s has no usable samples there: %s", at.File, t.Unreadable)
	}
	c, err := newCanvas(width, plotHeight)
	if err != nil {
		return canvas{}, err
	}
	middle, reach := (low+high)/2, max((high-low)*0.7, 0.5)
	row := func(v float64) float64 { return plotHeight / 2 * (1 - (v-middle)/reach) }
	for _, v := range []float64{low, high} {
		c.box(0, row(v), width, row(v)+1, pale)
	}
	var lastX, lastY float64
	for i, v := range t.Y {
		x, y := (float64(t.X(i))-from)/(to-from)*width, min(max(row(float64(v)), -5), plotHeight+5)
		if i > 0 && !math.IsNaN(y+lastY) {
			c.line(lastX, lastY, x, y, blue)
		}
		lastX, lastY = x, y
	}
	c.text(width/2, int(row(high))-6, 0.5, fmt.Sprintf("%.4g µV", -high), grey)
	c.text(width/2, int(row(low))+19, 0.5, fmt.Sprintf("%.4g µV", -low), grey)
	return c, nil
}
