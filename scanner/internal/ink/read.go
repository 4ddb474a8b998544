package ink

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/internal/plane"
)

// Recorder describes the pens.
type Recorder struct {
	// Channels is 0 if the pens are to be counted.
	Channels int
	// Marker is -1 for a marker pen at the top, +1 for one at the bottom, else 0.
	Marker int
	// Arm is the length of a curvilinear pen in pixels, or 0.
	Arm float64
}

// Pen is what one pen drew, column by column. NaN marks a column without usable
// ink, and the slices are nil if there is none at all.
type Pen struct {
	// Top and Bottom are the ink's edges, and Tip the path of the pen's middle.
	Top, Bottom, Tip []float64
	// Width is that of its line, with the standard uncertainty WidthU.
	Width, WidthU float64
	// Thinning is the share of its ink that the line loses on the fastest strokes.
	Thinning float64
	// Still is set if it drew nothing but a level line.
	Still bool
	// Rest is the middle of its lane.
	Rest float64
}

// Read follows the pens on an upright page, which it may change. It returns the
// channels from the top down, then any marker pen, and the page's blur.
func Read(upright plane.Plane, perMM float64, rec Recorder) (pens []Pen, blur float64, err error) {
	p := newPage(upright, perMM, inkLevel(upright))
	l, err := p.findLayout(rec.Channels, rec.Marker)
	if err != nil {
		return nil, 0, err
	}
	var lost int
	if rec.Arm != 0 {
		lost = straighten(upright, l, rec.Arm)
		p = newPage(upright, perMM, p.level)
	}
	owner, fold := p.owners(l)
	paths := make([][]int32, len(l.lanes))
	numeric.Each(len(paths), func(i int) {
		paths[i] = p.follow(i, l.lanes[i], owner)
		p.prune(paths[i], l.lanes[i])
	})
	taken := p.settle(paths)
	runs := make([][]run, len(paths))
	claimants := p.claimants(paths)
	for i, path := range paths {
		p.prune(path, l.lanes[i])
		runs[i] = p.gather(path, i, l.lanes[i], taken, claimants)
		p.dropCreases(runs[i])
		for x, r := range runs[i] {
			// Near one end, the far parts of an arc lie on the next page.
			cut := (rec.Arm > 0 && x >= p.W-lost || rec.Arm < 0 && x < lost) && float64(r.end-r.top) > perMM
			if fold[x] || cut {
				runs[i][x] = run{}
			}
		}
	}
	dropMeetings(runs[:l.channels])
	blur = p.findBlur(runs)
	outlines, widths := make([]outline, len(runs)), make([]width, len(runs))
	numeric.Each(len(runs), func(i int) {
		outlines[i] = p.trace(runs[i], blur)
		widths[i] = p.penWidth(outlines[i], blur)
	})
	usual := usualWidth(widths, perMM)
	pens = make([]Pen, len(runs))
	for i, o := range outlines {
		pens[i].Rest = l.lanes[i].centre
		if !slices.ContainsFunc(o.top, func(y float64) bool { return !math.IsNaN(y) }) {
			continue
		}
		w := widths[i]
		if w.value == 0 {
			w = usual
		}
		pen := &pens[i]
		pen.Top, pen.Bottom, pen.Tip = o.top, o.bottom, o.tip(w.value/2)
		pen.Width, pen.WidthU, pen.Thinning = w.value, w.u, p.thinning(o, w.value)
		pen.Still = p.still(o, w.value)
	}
	return pens, blur, nil
}

// usualWidth stands in for a pen that drew nothing but solid ink: the width of
// its neighbours, or else the range in which pens are made.
func usualWidth(widths []width, perMM float64) width {
	var known []float64
	for _, w := range widths {
		if w.value > 0 {
			known = append(known, w.value)
		}
	}
	if len(known) == 0 {
		return width{0.38 * perMM, 0.09 * perMM}
	}
	return width{numeric.Quantile(known, 0.75), 0.07 * perMM}
}

// straighten shifts each row so that the arcs of curvilinear pens stand upright.
// It returns the largest shift.
func straighten(p plane.Plane, l layout, arm float64) int {
	shift := func(aside float64) float64 {
		return arm * (1 - math.Sqrt(math.Max(1-aside*aside/(arm*arm), 0)))
	}
	furthest := math.Min(0.6*l.lanes[0].pitch, 0.25*math.Abs(arm))
	const pad = 3
	most := int(math.Abs(shift(furthest))) + 1
	numeric.Spans(p.H, 128, func(from, to int) {
		padded := slices.Repeat([]uint8{plane.Bare}, p.W+2*(most+pad))
		for y := from; y < to; y++ {
			aside := furthest
			for _, lane := range l.lanes {
				aside = math.Min(aside, math.Abs(float64(y)+0.5-lane.centre))
			}
			whole := math.Floor(shift(aside))
			// Catmull-Rom weights, which add no blur.
			f := shift(aside) - whole
			w0, w2, w3 := int32(128*f*(f*(2-f)-1)), int32(128*f*(1+f*(4-3*f))), int32(128*f*f*(f-1))
			w1 := 256 - w0 - w2 - w3
			row := p.Row(y)
			copy(padded[most+pad:], row)
			source := padded[most+pad+int(whole)-1:]
			for x := range row {
				s := source[x : x+4 : x+4]
				row[x] = uint8(min(max((w0*int32(s[0])+w1*int32(s[1])+w2*int32(s[2])+w3*int32(s[3])+128)>>8, 0), 255))
			}
		}
	})
	return most + pad
}
