package excerpt

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/report"
	"github.com/eegbench/eegbench/procedures"
	"golang.org/x/image/draw"
)

// The layout, in pixels: the reading above the record, and the span below it.
const (
	width        = 800
	above, below = 34, 36
	tallest      = 420
)

// annotate sets a view between the point's reading and the span's dimension.
func annotate(v view, p bench.PointResult) (image.Image, error) {
	size := v.image.Bounds().Size()
	if size.X == 0 || size.Y == 0 {
		return nil, fmt.Errorf("%s shows nothing there", p.Place.File)
	}
	scale := min(width/float64(size.X), tallest/float64(size.Y))
	w, h := int(scale*float64(size.X)), max(int(scale*float64(size.Y)), 1)
	height := above + h + below
	var inset image.Rectangle
	if v.detail != nil {
		inset = v.detail.Rect.Add(image.Pt(0, height))
	}
	c, err := newCanvas(width, height+inset.Dy())
	if err != nil {
		return nil, err
	}
	if v.detail != nil {
		draw.Draw(c.RGBA, inset, v.detail, image.Point{}, draw.Src)
	}
	frame := image.Rect(0, 0, w, h).Add(image.Pt((width-w)/2, above))
	draw.BiLinear.Scale(c.RGBA, frame, v.image, v.image.Bounds(), draw.Src, nil)

	left, right, base := float64(frame.Min.X), float64(frame.Max.X), float64(frame.Max.Y)
	from, to := max(p.Place.From, v.from), min(p.Place.To, v.to)
	column := func(x float64) float64 { return left + (x-v.from)/(v.to-v.from)*float64(w) }
	start, end := column(from), column(to)
	c.box(left, above, start, base, veil)
	c.box(end, above, right, base, veil)
	c.box(left, above-1, right, above, pale)
	c.box(left, base, right, base+1, pale)

	colour := verdictColour(p.Verdict)
	c.box(start, above, start+2, base+14, colour)
	c.box(end-2, above, end, base+14, colour)
	c.box(start, base+7, end, base+9, colour)
	span := fmt.Sprintf("%.1f – %.1f %s", from, to, v.unit)
	if to-from < 10 && v.unit == "s" {
		span = fmt.Sprintf("%.2f – %.2f s", from, to)
	}
	c.text((start+end)/2, frame.Max.Y+30, 0.5, span, grey)

	if p.Unit != "yes/no" {
		c.text(0, 23, 0, fmt.Sprintf("%s    [%s]", report.Value(p), report.Limit(p)), colour)
		c.gauge(p, colour)
	}
	return c.RGBA, nil
}

func verdictColour(v procedures.Verdict) color.NRGBA {
	switch v {
	case procedures.Pass:
		return green
	case procedures.Fail:
		return red
	}
	return amber
}

// gauge draws the range allowed, and on it the worst reading with its
// uncertainty.
func (c canvas) gauge(p bench.PointResult, colour color.NRGBA) {
	const left, right, middle = width - 260.0, width - 6.0, above / 2
	_, v, _ := report.Worst([]bench.PointResult{p})
	lower, upper := math.Inf(-1), math.Inf(1)
	low, high := min(v-p.Uncertainty, 0), v+p.Uncertainty
	if p.Lower != nil && p.Upper != nil {
		low = v - p.Uncertainty
	}
	if p.Lower != nil {
		lower, low, high = *p.Lower, min(low, *p.Lower), max(high, *p.Lower)
	}
	if p.Upper != nil {
		upper, low, high = *p.Upper, min(low, *p.Upper), max(high, *p.Upper)
	}
	if p.Lower == nil && p.Upper == nil || !(high > low) {
		return
	}
	x := func(v float64) float64 { return left + (right-left)*min(max(0.1+0.8*(v-low)/(high-low), 0), 1) }
	c.box(left, middle-1, right, middle+1, pale)
	c.box(x(lower), middle-6, x(upper), middle+6, mint)
	for _, limit := range []float64{lower, upper} {
		if !math.IsInf(limit, 0) {
			c.box(x(limit)-1, middle-10, x(limit)+1, middle+10, grey)
		}
	}
	c.box(x(v-p.Uncertainty), middle-1, x(v+p.Uncertainty), middle+1, colour)
	c.box(x(v)-3, middle-5, x(v)+3, middle+5, colour)
}
