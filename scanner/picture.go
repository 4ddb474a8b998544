package scanner

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

// Overlay returns the upright scan with the followed traces drawn on it. s must
// come from Digitize, for the same page.
func Overlay(p pagefile.Page, s *Sheet) image.Image {
	v := s.view(p, 0, float64(s.Length), 0, float64(s.Height), 0)
	for _, t := range s.pens() {
		v.draw(t)
	}
	return v.img
}

// Excerpt returns an upright piece of the scan with one followed trace drawn on
// it. Channel 0 is the marker pen. s must come from Digitize, for the same page.
func Excerpt(p pagefile.Page, s *Sheet, channel int, from, to trace.Millimetres) image.Image {
	const margin, leastHeight, leastPerMM = 2.5, 12, 12
	from = min(max(from, 0), s.Length-1)
	to = min(max(to, from+1), s.Length)
	pens := s.pens()
	var t trace.Trace
	if i := slices.IndexFunc(pens, func(t trace.Trace) bool { return t.Channel == channel }); i >= 0 {
		t = pens[i].Slice(from, to)
	}
	low, high := math.Inf(1), math.Inf(-1)
	for i, y := range t.Y {
		if !math.IsNaN(float64(y)) {
			low, high = math.Min(low, float64(t.Low[i])), math.Max(high, float64(t.High[i]))
		}
	}
	if low > high {
		low, high = s.rests[channel]-leastHeight/2, s.rests[channel]+leastHeight/2
	}
	pad := math.Max(margin, (leastHeight-high+low)/2)
	v := s.view(p, float64(from), float64(to), math.Max(low-pad, 0), math.Min(high+pad, float64(s.Height)), leastPerMM)
	v.draw(t)
	return v.img
}

func (s *Sheet) pens() []trace.Trace {
	if s.Marker == nil {
		return s.Traces
	}
	return append(slices.Clone(s.Traces), *s.Marker)
}

// view is an upright picture of a rectangle of the paper.
type view struct {
	sheet           *Sheet
	img             *image.RGBA
	left, top, step float64
}

func (s *Sheet) view(p pagefile.Page, left, right, bottom, top, leastPerMM float64) view {
	v := view{sheet: s, left: left, top: top, step: 1 / math.Max(1/s.frame.Step, leastPerMM)}
	w, h := max(int((right-left)/v.step), 1), max(int((top-bottom)/v.step), 1)
	v.img = image.NewRGBA(image.Rect(0, 0, w, h))
	at, box := colours(p.Image), p.Image.Bounds()
	toImage := func(x, y int) (float64, float64) {
		px, py := s.frame.ToScan(left+(float64(x)+0.5)*v.step, float64(s.Height)-top+(float64(y)+0.5)*v.step)
		switch s.options.quarters() {
		case 1:
			px, py = py, float64(box.Dy())-px
		case 2:
			px, py = float64(box.Dx())-px, float64(box.Dy())-py
		case 3:
			px, py = float64(box.Dx())-py, px
		}
		return px - 0.5, py - 0.5
	}
	const straight = 32 // pixels over which the frame counts as linear
	for y := range h {
		x0, y0 := toImage(0, y)
		for from := 0; from < w; from += straight {
			x1, y1 := toImage(from+straight, y)
			for x := from; x < min(from+straight, w); x++ {
				f := float64(x-from) / straight
				v.img.SetRGBA(x, y, blend(at, box, numeric.Lerp(x0, x1, f), numeric.Lerp(y0, y1, f)))
			}
			x0, y0 = x1, y1
		}
	}
	return v
}

// colours returns a quick way to read an image's pixels.
func colours(img image.Image) func(x, y int) color.RGBA {
	switch m := img.(type) {
	case *image.RGBA:
		return m.RGBAAt
	case *image.YCbCr:
		return func(x, y int) color.RGBA {
			c := m.YCbCrAt(x, y)
			r, g, b := color.YCbCrToRGB(c.Y, c.Cb, c.Cr)
			return color.RGBA{r, g, b, 255}
		}
	}
	return func(x, y int) color.RGBA {
		r, g, b, a := img.At(x, y).RGBA()
		return color.RGBA{uint8(r >> 8), uint8(g >> 8), uint8(b >> 8), uint8(a >> 8)}
	}
}

// blend interpolates between four pixels, on white.
func blend(at func(x, y int) color.RGBA, box image.Rectangle, x, y float64) color.RGBA {
	x, y = numeric.Clamp(x, 0, float64(box.Dx())-1.001), numeric.Clamp(y, 0, float64(box.Dy())-1.001)
	i, j := int(x), int(y)
	fx, fy := x-float64(i), y-float64(j)
	var r, g, b float64
	for k, w := range [4]float64{(1 - fx) * (1 - fy), fx * (1 - fy), (1 - fx) * fy, fx * fy} {
		c := at(box.Min.X+i+k&1, box.Min.Y+j+k>>1)
		clear := 255 - c.A
		r, g, b = r+w*float64(c.R+clear), g+w*float64(c.G+clear), b+w*float64(c.B+clear)
	}
	return color.RGBA{uint8(r + 0.5), uint8(g + 0.5), uint8(b + 0.5), 255}
}

// Neighbouring channels alternate between two colours that stand out on ink.
var traceColours = [2]color.RGBA{{255, 40, 200, 255}, {0, 200, 255, 255}}

// draw shows the tip's path, or its extremes where it painted a band.
func (v view) draw(t trace.Trace) {
	c := traceColours[t.Channel%2]
	arm, rest := float64(v.sheet.options.Arm), v.sheet.rests[t.Channel]
	dot := func(x, y float64) {
		if arm != 0 {
			x += arm * (1 - math.Sqrt(math.Max(1-(y-rest)*(y-rest)/(arm*arm), 0)))
		}
		v.img.SetRGBA(int((x-v.left)/v.step), int((v.top-y)/v.step), c)
	}
	for i := range t.Y {
		x, y := float64(t.X(i)), float64(t.Y[i])
		if math.IsNaN(y) {
			continue
		}
		if painted(t, i) {
			for _, dx := range []float64{0, float64(t.Step) / 2} {
				dot(x+dx, float64(t.High[i]))
				dot(x+dx, float64(t.Low[i]))
			}
			continue
		}
		dot(x, y)
		if i+1 < len(t.Y) && !math.IsNaN(float64(t.Y[i+1])) && !painted(t, i+1) {
			rise := float64(t.Y[i+1]) - y
			for k, n := 1.0, math.Ceil(math.Hypot(rise, float64(t.Step))/v.step); k < n; k++ {
				dot(x+float64(t.Step)*k/n, y+rise*k/n)
			}
		}
		// An overshoot is narrower than the pen, and shows only in the extremes.
		for _, extreme := range [][]float32{t.High, t.Low} {
			if i > 0 && i+1 < len(t.Y) && (extreme[i]-extreme[i-1])*(extreme[i]-extreme[i+1]) > 0 {
				dot(x, float64(extreme[i]))
			}
		}
	}
}

// painted reports whether the strokes around sample i run together.
func painted(t trace.Trace, i int) bool {
	reach := int(t.Pen/t.Step) + 2
	low, high := t.Low[i], t.High[i]
	for j := max(i-reach, 0); j < min(i+reach+1, len(t.Y)); j++ {
		low, high = max(low, t.Low[j]), min(high, t.High[j])
	}
	return high-low > float32(t.Pen)
}
