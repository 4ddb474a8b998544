package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
	"github.com/eegbench/eegbench/internal/report/internal/plot"
)

// plots draws each clause's curves, and its worst reading on each channel.
func (p page) plots() []doc.Block {
	gallery := doc.Gallery{Columns: 2}
	for _, c := range p.r.Procedures {
		add := func(chart plot.Plot, detail string) {
			chart.Number = p.Number
			gallery.Figures = append(gallery.Figures, doc.Figure{
				Caption: join(" · ", c.Clause+" "+p.Title(c.ID, c.Title), detail), Drawing: chart.Draw(), Aspect: plot.Aspect})
		}
		points := where(c.Points, func(q bench.PointResult) bool {
			return measured(q) && !math.IsNaN(pointUsage(q)+q.Uncertainty) && !math.IsInf(pointUsage(q)+q.Uncertainty, 0)
		})
		curves := where(points, func(q bench.PointResult) bool { return q.Curve != "" })
		for _, curve := range groupBy(curves, func(q bench.PointResult) string { return q.Curve }) {
			add(p.curve(curve), p.T("all channels"))
		}
		judged := where(points, func(q bench.PointResult) bool { return limited(q) && q.Channel > 0 })
		var scales [][]bench.PointResult
		for _, unit := range groupBy(judged, unitOf) {
			if own := groupBy(unit, scaleOf); len(own) <= 3 {
				scales = append(scales, own...)
			} else {
				add(p.byChannel(shares(unit), p.T("% of the limit")), "")
			}
		}
		alone := len(groupBy(judged, scaleOf)) == 1
		for _, scale := range scales {
			detail := ""
			if !alone && len(groupBy(scale, quantityOf)) == 1 {
				detail = p.Phrase(scale[0].Label)
			} else if !alone {
				detail = p.limit(scale[0])
			}
			add(p.byChannel(scale, p.Phrase(scale[0].Unit)), detail)
		}
	}
	if len(gallery.Figures) == 0 {
		return nil
	}
	return []doc.Block{heading(p.T("Plots")),
		note(p.T("Each dot is the reading nearest to its limit, and its bar is ±U. Dashed lines are limits; large red dots fail.")), gallery}
}

func sample(q bench.PointResult, x float64) plot.Sample {
	lower, upper := limits(q)
	return plot.Sample{X: x, Y: q.Readings[worstReading(q)], Uncertainty: q.Uncertainty, Lower: lower, Upper: upper, Failed: failed(q)}
}

// curve plots points against their At, with a line for each channel.
func (p page) curve(points []bench.PointResult) plot.Plot {
	chart := plot.Plot{Joined: true, YLabel: p.Phrase(points[0].Unit), XLabel: p.T("Frequency, Hz")}
	if points[0].Curve == "drift" {
		chart.XLabel = p.T("Time, min")
	}
	for _, channel := range groupBy(points, channelOf) {
		var series []plot.Sample
		for _, q := range channel {
			series = append(series, sample(q, q.At))
		}
		slices.SortStableFunc(series, func(a, b plot.Sample) int { return cmp.Compare(a.X, b.X) })
		chart.Series = append(chart.Series, series)
	}
	return chart
}

func (p page) byChannel(points []bench.PointResult, unit string) plot.Plot {
	var series []plot.Sample
	for _, channel := range groupBy(points, channelOf) {
		worst, _, _ := Worst(channel)
		series = append(series, sample(worst, float64(worst.Channel)))
	}
	return plot.Plot{Series: [][]plot.Sample{series}, XLabel: p.T("Channel"), YLabel: unit}
}

// shares restates points of different limits as percentages of those limits,
// with their signs where the limits are two.
func shares(points []bench.PointResult) []bench.PointResult {
	var restated []bench.PointResult
	for _, q := range points {
		v, u := q.Readings[worstReading(q)], q.Uncertainty
		share := bench.PointResult{Channel: q.Channel, Verdict: q.Verdict, Upper: new(100.0)}
		if lower, upper := limits(q); q.Lower != nil && q.Upper != nil && upper > lower {
			share.Lower = new(-100.0)
			share.Readings, share.Uncertainty = []float64{100 * (2*v - lower - upper) / (upper - lower)}, 200*u/(upper-lower)
		} else {
			share.Readings, share.Uncertainty = []float64{100 * usage(q, v)}, 100*math.Abs(usage(q, v+u)-usage(q, v))
		}
		restated = append(restated, share)
	}
	return restated
}
