package sheet

import (
	"errors"
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/internal/plane"
	"github.com/eegbench/eegbench/trace"
)

// Frame maps the paper onto its scan. On the paper, x runs from the left edge
// and y down from the top edge, in mm.
type Frame struct {
	Length, Height float64
	// Step is the size of a pixel of the upright page, in mm.
	Step float64
	// Skew is in degrees, anticlockwise.
	Skew float64
	// Source says where the scale came from.
	Source string
	// Accuracy has the uncertainties of the scale, the datum and the axis.
	Accuracy trace.Accuracy

	x, y axis
	// assumedPitch, unless 0, is that of the rulings by the stated resolution.
	assumedPitch float64
	// gridPitch, unless 0, is the distance after which the lengthwise lines repeat.
	gridPitch float64
	// unruled holds the stretches of y that the cross lines do not reach.
	unruled [][2]float64
	// sides holds the x of the left and right edges, at the top and the bottom.
	sides [2][2]float64
}

// axis is a family of curves in the scan, each at a known distance on the paper.
type axis struct {
	mm     []float64
	curves []curve
	// perMM is the mean number of pixels in a millimetre along a probe.
	perMM float64
	// middle is where t is 0.
	middle    float64
	t, wander []float64
}

// at returns the place of the line mm on the row or column given.
func (a *axis) at(mm, other float64) float64 {
	t := other - a.middle
	var place float64
	switch i, _ := slices.BinarySearch(a.mm, mm); i {
	case 0, len(a.mm):
		i = max(i-1, 0)
		place = a.curves[i].at(t) + (mm-a.mm[i])*a.perMM
	default:
		place = numeric.Lerp(a.curves[i-1].at(t), a.curves[i].at(t), (mm-a.mm[i-1])/(a.mm[i]-a.mm[i-1]))
	}
	if a.wander != nil {
		place += numeric.Interpolate(a.t, a.wander, t)
	}
	return place
}

// distance is the inverse of at.
func (a *axis) distance(place, other float64) float64 {
	var mm float64
	for range 6 {
		mm += (place - a.at(mm, other)) / a.perMM
	}
	return mm
}

// ToScan returns where a place on the paper lies in the scan.
func (f *Frame) ToScan(x, y float64) (px, py float64) {
	px = f.x.at(x, f.x.middle)
	for range 4 {
		py = f.y.at(y, px)
		px = f.x.at(x, py)
	}
	return px, py
}

// Find locates the paper in a scan.
func Find(p plane.Plane, known Scale) (*Frame, error) {
	if p.W < 64 || p.H < 64 {
		return nil, errors.New("the image is too small to hold a chart")
	}
	rough := math.Min(known.DPIX, known.DPIY)
	if rough < leastDPI {
		rough = 400
	}
	s := look(p, rough, known.Ruling > 0)
	x, y, source, err := s.scales(known)
	if err != nil {
		return nil, err
	}
	f := &Frame{Source: source, Step: 1 / math.Max(x.perMM, y.perMM), assumedPitch: x.pitch}
	f.Accuracy.ScaleX, f.Accuracy.ScaleY = x.u, y.u
	aspect := x.perMM / y.perMM

	// slope is that of the paper's axis in the scan, in true proportions.
	slope := s.axisSlope(aspect, &f.Accuracy)
	f.Skew = -math.Atan(slope) * 180 / math.Pi
	f.x = newAxis(&s.x, x.perMM, -slope*aspect, aspect, p.H)
	f.y = newAxis(&s.y, y.perMM, slope/aspect, 1/aspect, p.W)
	if l := s.y.ladder; l != nil {
		f.gridPitch = l.pitch * float64(l.heavy) / f.y.perMM
	} else {
		f.y.followEdges(s.y.edges())
	}
	f.Length, f.Height = f.x.bound(&s.x, true), f.y.bound(&s.y, false)
	if f.Length < 5 || f.Height < 5 || f.Length*f.Height/(f.Step*f.Step) > 4*float64(p.W)*float64(p.H) {
		return nil, errors.New("no sheet of paper was found in the scan")
	}
	if l := s.x.ladder; l != nil {
		for _, span := range l.unruled {
			for i, t := range span {
				span[i] = f.y.distance(numeric.Clamp(t+f.x.middle, -float64(p.H), 2*float64(p.H)), f.y.middle)
			}
			f.unruled = append(f.unruled, span)
		}
	}
	f.Accuracy.Datum = trace.Millimetres(0.1 * f.Step)
	if s.y.far == nil {
		f.Accuracy.Datum = 5 // the scan's own border, wherever the sheet lay
	}
	for end, y := range []float64{0, f.Height} {
		f.sides[end] = [2]float64{0, f.Length}
		for side, e := range []*edge{s.x.near, s.x.far} {
			_, py := f.ToScan(f.sides[end][side], y)
			px := float64(side * p.W)
			if e != nil {
				px = e.at(py - f.x.middle)
			}
			f.sides[end][side] = f.x.distance(px, py)
		}
	}
	return f, nil
}

// axisSlope takes the paper's axis from the best witness that there is.
func (s *survey) axisSlope(aspect float64, accuracy *trace.Accuracy) float64 {
	length := float64(s.x.size)
	if l := s.y.ladder; l != nil {
		accuracy.Tilt = 0.1 / length
		return l.slope * aspect
	}
	if slope, ok := s.y.edgeSlope(); ok {
		accuracy.Tilt = 0.15 / length
		if s.y.near != nil && s.y.far != nil {
			accuracy.Tilt = math.Hypot(accuracy.Tilt, (s.y.near.b-s.y.far.b)/2)
		}
		return slope * aspect
	}
	// Lines across the paper are square to it only as far as the scanner is.
	if l := s.x.ladder; l != nil {
		accuracy.Tilt = 0.0005
		return -l.slope / aspect
	}
	if slope, ok := s.x.edgeSlope(); ok {
		accuracy.Tilt = 0.0009
		return -slope / aspect
	}
	accuracy.Tilt = 0.01
	return s.y.inkSlope() * aspect
}

// inkSlope returns the direction of the traces themselves. On a long strip that
// is the course of the ink's middle, since the waves average out.
func (d *direction) inkSlope() float64 {
	const stretches = 8
	n := len(d.probes) / stretches
	if n < 40 {
		return d.slope
	}
	var ts, middles []float64
	for probes := range slices.Chunk(d.probes[:n*stretches], n) {
		var mass, moment float64
		for _, p := range probes {
			for i, v := range p.light {
				if float64(v) < p.mean/2 {
					mass, moment = mass+1, moment+float64(i)
				}
			}
		}
		if mass > 0 {
			ts, middles = append(ts, probes[n/2].t), append(middles, moment/mass)
		}
	}
	if len(ts) < 2 {
		return d.slope
	}
	_, slope := numeric.MedianLine(ts, middles)
	return slope
}

// newAxis builds an axis on a direction's rulings, or else on a straight line.
func newAxis(d *direction, perMM, slope, aspect float64, otherSize int) axis {
	a := axis{middle: float64(otherSize) / 2}
	l := d.ladder
	if l == nil {
		a.mm, a.curves, a.perMM = []float64{0}, []curve{{b: slope}}, perMM*math.Hypot(1, slope/aspect)
		return a
	}
	pitch := l.truePitch(aspect) / perMM
	a.perMM, a.t, a.wander = l.pitch/pitch, l.t, l.wander
	for _, r := range l.rules {
		a.mm, a.curves = append(a.mm, float64(r.index)*pitch), append(a.curves, r.curve)
	}
	return a
}

// followEdges bends the axis as the paper's edges bend.
func (a *axis) followEdges(edges []*edge) {
	if len(edges) == 0 {
		return
	}
	a.t = edges[0].t
	a.wander = make([]float64, len(a.t))
	for i, t := range a.t {
		for _, e := range edges {
			a.wander[i] += numeric.Interpolate(e.t, e.off, t) / float64(len(edges))
		}
	}
}

// bound moves the origin to the near edge, and returns the distance to the far one.
// If folded, an edge on a printed line is taken to run down its middle: the half
// line that is left looks like the lid, and would shorten the page.
func (a *axis) bound(d *direction, folded bool) float64 {
	ends := [2]float64{a.distance(0, a.middle), a.distance(float64(d.size), a.middle)}
	for i, e := range []*edge{d.near, d.far} {
		if e == nil {
			continue
		}
		var seen []float64
		for j := 0; j < len(e.t); j += 1 + len(e.t)/64 {
			seen = append(seen, a.distance(e.at(e.t[j]), e.t[j]+a.middle))
		}
		ends[i] = numeric.Midmean(seen)
		if l := d.ladder; folded && l != nil {
			pitch := l.pitch / a.perMM
			line := pitch * math.Round(ends[i]/pitch)
			if inset := (ends[i] - line) * float64(1-2*i); inset > -0.03 && inset < 0.18 {
				ends[i] = line
			}
		}
	}
	for i := range a.mm {
		a.mm[i] -= ends[0]
	}
	return ends[1] - ends[0]
}

// Inside returns the columns of a row of the upright page that are clear of the
// paper's ends.
func (f *Frame) Inside(row int) (from, to int) {
	share := float64(row) * f.Step / f.Height
	w, _ := f.size()
	clearance := 0.8 + 0.03/f.Step
	from = int(math.Ceil(numeric.Lerp(f.sides[0][0], f.sides[1][0], share)/f.Step + clearance - 0.5))
	to = int(math.Floor(numeric.Lerp(f.sides[0][1], f.sides[1][1], share)/f.Step - clearance + 0.5))
	from = numeric.Clamp(from, 0, w)
	return from, numeric.Clamp(to, from, w)
}

// ruled reports whether the rulings reach a row of the upright page.
func (f *Frame) ruled(row int) bool {
	y := float64(row) * f.Step
	return !slices.ContainsFunc(f.unruled, func(span [2]float64) bool { return y > span[0] && y < span[1] })
}

func (f *Frame) size() (w, h int) {
	return int(math.Round(f.Length / f.Step)), int(math.Round(f.Height / f.Step))
}
