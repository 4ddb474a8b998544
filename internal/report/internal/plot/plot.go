// Package plot draws measured values against their limits.
package plot

import (
	"math"
	"slices"
	"strconv"

	"github.com/eegbench/eegbench/internal/report/internal/doc"
)

// Sample is one value. A limit that is absent is an infinity.
type Sample struct {
	X, Y, Uncertainty float64
	Lower, Upper      float64
	Failed            bool
}

// Plot is a chart of samples.
type Plot struct {
	// Series each have their samples in the order of X.
	Series [][]Sample
	// Joined draws each series as a line. Otherwise X counts channels, and each
	// sample has its uncertainty as a bar.
	Joined         bool
	XLabel, YLabel string
	// Number writes a numeral in the reader's language.
	Number func(string) string
}

// The frame, in millimetres.
const (
	width, height = 88.0, 42.0
	left, right   = 11.0, width - 2
	top, bottom   = 4.5, height - 7
)

// Aspect is a plot's height over its width.
const Aspect = height / width

// axis maps values to millimetres.
type axis struct {
	low, high, from, to float64
	log                 bool
	ticks               []float64
}

func (a axis) at(v float64) float64 {
	share := (v - a.low) / (a.high - a.low)
	if a.log {
		share = math.Log(v/a.low) / math.Log(a.high/a.low)
	}
	return a.from + (a.to-a.from)*share
}

// fit returns an axis that holds the values, logarithmic if they span more
// than the given ratio.
func fit(values []float64, ratio, from, to float64) axis {
	low, high := slices.Min(values), slices.Max(values)
	if low > 0 && high/low > ratio {
		a := axis{low: low / 1.3, high: high * 1.3, from: from, to: to, log: true}
		steps := []float64{1, 2, 5}
		if high/low > 2000 {
			steps = steps[:1]
		}
		for power := math.Floor(math.Log10(a.low)); power <= math.Log10(a.high); power++ {
			for _, step := range steps {
				if v := step * math.Pow(10, power); v >= a.low && v <= a.high {
					a.ticks = append(a.ticks, v)
				}
			}
		}
		return a
	}
	pad := (high - low) * 0.08
	if pad <= math.Abs(high)*1e-6 {
		pad = max(math.Abs(high)*0.1, 0.5)
	}
	a := axis{low: low - pad, high: high + pad, from: from, to: to}
	step := math.Pow(10, math.Floor(math.Log10((a.high-a.low)/2.5)))
	for _, factor := range []float64{2, 2.5} {
		if (a.high-a.low)/step > 7 {
			step *= factor
		}
	}
	for n := math.Ceil(a.low / step); n*step <= a.high && len(a.ticks) < 12; n++ {
		a.ticks = append(a.ticks, n*step)
	}
	return a
}

// channels returns an axis for the channels 1 to n.
func channels(n float64) axis {
	a := axis{low: 0.5, high: n + 0.5, from: left, to: right}
	for c := 1.0; c <= n; c += math.Ceil(n / 20) {
		a.ticks = append(a.ticks, c)
	}
	return a
}

// Draw returns the plot, or nil if it has no samples.
func (p Plot) Draw() *doc.Drawing {
	all := slices.Concat(p.Series...)
	if len(all) == 0 {
		return nil
	}
	var xs, ys []float64
	for _, s := range all {
		xs, ys = append(xs, s.X), append(ys, s.Y)
		ys = append(ys, limits(s)...)
		if !p.Joined {
			ys = append(ys, s.Y+s.Uncertainty, s.Y-s.Uncertainty)
		}
	}
	x, y := channels(slices.Max(xs)), fit(ys, math.Inf(1), bottom, top)
	if p.Joined {
		x = fit(xs, 20, left, right)
	} else if s := all[0]; s.Lower > 0 && math.IsInf(s.Upper, 1) {
		y = fit(ys, 8, bottom, top) // A device may be orders better than a lower limit.
	}
	d := &doc.Drawing{Width: width}
	p.frame(d, x, y)
	p.limits(d, x, y, all)
	for _, series := range p.Series {
		line := doc.Path{Colour: doc.Blue, Width: 0.18}
		for _, s := range series {
			dot := doc.Dot{Point: doc.Point{X: x.at(s.X), Y: y.at(s.Y)}, Radius: 0.55, Colour: doc.Blue}
			if s.Failed {
				dot.Colour, dot.Radius, line.Colour = doc.Red, 0.75, doc.Red
			} else if p.Joined {
				dot.Radius = 0.3
			}
			d.Dots, line.Points = append(d.Dots, dot), append(line.Points, dot.Point)
			if !p.Joined {
				d.Paths = append(d.Paths, segment(dot.X, y.at(s.Y-s.Uncertainty), dot.X, y.at(s.Y+s.Uncertainty), dot.Colour, 0.25))
			}
		}
		if p.Joined {
			d.Paths = append(d.Paths, line)
		}
	}
	return d
}

func limits(s Sample) []float64 {
	return slices.DeleteFunc([]float64{s.Lower, s.Upper}, func(v float64) bool { return math.IsInf(v, 0) })
}

func segment(x1, y1, x2, y2 float64, colour doc.Colour, width float64) doc.Path {
	return doc.Path{Points: []doc.Point{{X: x1, Y: y1}, {X: x2, Y: y2}}, Colour: colour, Width: width}
}

func (p Plot) frame(d *doc.Drawing, x, y axis) {
	label := func(x, y float64, text string, align doc.Align) {
		d.Labels = append(d.Labels, doc.Label{Point: doc.Point{X: x, Y: y}, Text: text, Align: align})
	}
	numeral := func(v float64) string {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 7, 64), 64)
		if rounded == 0 {
			return "0"
		}
		return p.Number(strconv.FormatFloat(rounded, 'f', -1, 64))
	}
	for _, v := range y.ticks {
		d.Paths = append(d.Paths, segment(left, y.at(v), right, y.at(v), doc.Line, 0.1))
		label(left-1, y.at(v)+0.7, numeral(v), doc.End)
	}
	for _, v := range x.ticks {
		d.Paths = append(d.Paths, segment(x.at(v), bottom, x.at(v), bottom+0.8, doc.Grey, 0.15))
		label(x.at(v), bottom+3.2, numeral(v), doc.Centre)
	}
	d.Paths = append(d.Paths, doc.Path{Colour: doc.Grey, Width: 0.15, Points: []doc.Point{
		{X: left, Y: top}, {X: right, Y: top}, {X: right, Y: bottom}, {X: left, Y: bottom}, {X: left, Y: top}}})
	label((left+right)/2, height-0.8, p.XLabel, doc.Centre)
	label(left, top-1.4, p.YLabel, doc.Start)
}

// limits draws each limit over the range of X in which it applies.
func (p Plot) limits(d *doc.Drawing, x, y axis, all []Sample) {
	type span struct{ limit, from, to float64 }
	var spans []span
	for _, s := range all {
		for _, limit := range limits(s) {
			i := slices.IndexFunc(spans, func(o span) bool { return o.limit == limit })
			if i < 0 {
				i, spans = len(spans), append(spans, span{limit, s.X, s.X})
			}
			spans[i].from, spans[i].to = min(spans[i].from, s.X), max(spans[i].to, s.X)
		}
	}
	for _, s := range spans {
		from, to := max(left, x.at(s.from)-1.5), min(right, x.at(s.to)+1.5)
		if !p.Joined {
			from, to = left, right
		}
		line := segment(from, y.at(s.limit), to, y.at(s.limit), doc.Red, 0.3)
		line.Dashed = true
		d.Paths = append(d.Paths, line)
	}
}
