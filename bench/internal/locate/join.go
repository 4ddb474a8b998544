package locate

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

// read returns a strip's body.
func (s *strip) read(sp spool) (*Body, error) {
	b, err := join(sp, s.pages, s.at(s.Paper.BodyStart), s.at(s.Paper.BodyEnd))
	if err != nil {
		return nil, err
	}
	mark, err := join(sp, s.pages, 0, min(float64(s.match.End()), lengthOf(s.pages)))
	if err != nil {
		return nil, err
	}
	b.Speed = s.pace / float64(s.Speed)
	for _, t := range mark.Traces {
		b.Heights = append(b.Heights, s.match.Height(t))
	}
	return b, nil
}

// join returns what a row of pages shows between two positions, which are
// measured from the first page's left edge. The traces' x is 0 at from.
func join(sp spool, pages []*view, from, to float64) (*Body, error) {
	b := &Body{}
	left := -from
	for _, v := range pages {
		lo, hi := max(left, 0), min(left+v.length, to-from)
		if lo < hi {
			sheet, err := sp.get(v.sheet)
			if err != nil {
				return nil, err
			}
			if len(b.pieces) > 0 {
				b.Joins = append(b.Joins, trace.Millimetres(lo))
			}
			b.pieces = append(b.pieces, piece{
				from: trace.Millimetres(lo), to: trace.Millimetres(hi), scale: 1,
				place: Place{File: v.scan.file.name, Page: v.scan.page, Turn: v.turn, From: lo - left},
			})
			for i, t := range sheet.Traces {
				if i == len(b.Traces) {
					b.Traces = append(b.Traces, trace.Trace{})
				}
				extend(&b.Traces[i], t, left, hi)
			}
			if sheet.Marker != nil {
				if b.Marker == nil {
					b.Marker = &trace.Trace{}
				}
				extend(b.Marker, *sheet.Marker, left, hi)
			}
		}
		left += v.length
	}
	return b, nil
}

// extend continues a trace up to x = until with one from a page whose left edge
// is at x = left. The first page with ink sets the step and the pen's width.
func extend(joined *trace.Trace, t trace.Trace, left, until float64) {
	joined.Channel = t.Channel
	if t.Unreadable != "" || len(t.Y) == 0 {
		// A stretch without ink is left to the measurement to refuse.
		if joined.Step == 0 {
			joined.Unreadable = t.Unreadable
			return
		}
		t = trace.Trace{Step: joined.Step}
	}
	t.Start += trace.Millimetres(left)
	if joined.Step == 0 {
		start := math.Mod(float64(t.Start), float64(t.Step))
		if start < 0 {
			start += float64(t.Step)
		}
		*joined = trace.Trace{Channel: t.Channel, Start: trace.Millimetres(start), Step: t.Step, Pen: t.Pen, Travel: t.Travel}
		if t.Low != nil {
			joined.Low, joined.High = []float32{}, []float32{}
		}
		if t.Ink != nil {
			joined.Ink = []float32{}
		}
	}
	joined.Thinning = max(joined.Thinning, t.Thinning)
	a, b := &joined.Accuracy, t.Accuracy
	a.ScaleX, a.ScaleY, a.Tilt = max(a.ScaleX, b.ScaleX), max(a.ScaleY, b.ScaleY), max(a.Tilt, b.Tilt)
	a.Edge, a.Datum, a.Pen, a.Hidden = max(a.Edge, b.Edge), max(a.Datum, b.Datum), max(a.Pen, b.Pen), max(a.Hidden, b.Hidden)

	first, count := len(joined.Y), int(math.Ceil((until-float64(joined.Start))/float64(joined.Step)))
	origin, ratio := float64((joined.X(first)-t.Start)/t.Step), float64(joined.Step/t.Step)
	if drift := (ratio - 1) * float64(count-first); math.Abs(drift) < 1 {
		// Samples are kept as they are, at the price of up to a step at the cut.
		origin, ratio = math.Round(origin+drift/2), 1
	}
	resampled := func(joined, samples []float32, pick func(samples []float32, at, width float64) float32) []float32 {
		joined = slices.Grow(joined, max(count-first, 0))
		for i := range count - first {
			if j := int(origin) + i; ratio == 1 && j >= 0 && j < len(samples) {
				joined = append(joined, samples[j])
			} else {
				joined = append(joined, pick(samples, origin+float64(i)*ratio, ratio))
			}
		}
		return joined
	}
	joined.Y = resampled(joined.Y, t.Y, sampleAt)
	if joined.Low != nil {
		joined.Low, joined.High = resampled(joined.Low, t.Low, extreme(-1)), resampled(joined.High, t.High, extreme(+1))
	}
	if joined.Ink != nil {
		joined.Ink = resampled(joined.Ink, t.Ink, sampleAt)
	}
}

// extreme picks the highest (+1) or lowest (-1) of the samples that a new one
// covers, so that no peak is lost.
func extreme(sign float32) func(samples []float32, at, width float64) float32 {
	return func(samples []float32, at, width float64) float32 {
		first, end := int(math.Ceil(at-max(width, 1)/2)), int(math.Ceil(at+max(width, 1)/2))
		if first < 0 || end > len(samples) || first == end {
			return float32(math.NaN())
		}
		most := sign * samples[first]
		for _, y := range samples[first:end] {
			most = max(most, sign*y)
		}
		return sign * most
	}
}

// sampleAt interpolates by a cubic that never leaves the span of its two
// nearest samples, so that an edge gains no overshoot. It is NaN outside them.
func sampleAt(samples []float32, at, _ float64) float32 {
	i := int(math.Floor(at))
	f := float32(at - float64(i))
	get := func(i int) float32 {
		if i < 0 || i >= len(samples) {
			return float32(math.NaN())
		}
		return samples[i]
	}
	p0, p1, p2, p3 := get(i-1), get(i), get(i+1), get(i+2)
	if f == 0 || math.IsNaN(float64(p0+p1+p2+p3)) {
		return get(int(math.Round(at)))
	}
	y := p1 + f/2*(p2-p0+f*(2*p0-5*p1+4*p2-p3+f*(3*(p1-p2)+p3-p0)))
	return min(max(y, min(p1, p2)), max(p1, p2))
}
