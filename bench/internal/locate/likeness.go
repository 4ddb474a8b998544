package locate

import (
	"math"
	"slices"
)

// alike reports whether two pages show the same record, to within what a ruler
// can read: two scans of one sheet, or two sheets of the same flat lines.
func alike(a, b *view) bool { return resemble(a, b, 0.1, 0.1) }

// resemble reports whether each pen's outline is the same on both pages, to
// within tolerance millimetres in all but a share of the blocks.
func resemble(a, b *view, tolerance, share float64) bool {
	if a == b {
		return true
	}
	if len(a.pens) != len(b.pens) || math.Abs(a.length/b.length-1) > 0.03 {
		return false
	}
	quiet := true
	for i, p := range a.pens {
		q := b.pens[i]
		quiet = quiet && p.quiet() && q.quiet()
		blocks, differ := min(len(p.outline), len(q.outline)), 0
		for j := range blocks {
			for side, y := range p.outline[j] {
				// A block's extreme moves with the cut where the trace slopes.
				before, after := p.outline[max(j-1, 0)][side], p.outline[min(j+1, blocks-1)][side]
				slope := max(math.Abs(float64(y-before)), math.Abs(float64(y-after))) / blockLength
				if math.Abs(float64(y-q.outline[j][side])) > tolerance+2*cutError*slope {
					differ++
					break
				}
			}
		}
		if float64(differ) > share*float64(blocks) {
			return false
		}
	}
	return quiet || a.marker.inPhase(b.marker) && a.signal.inPhase(b.signal)
}

// fingerprint holds the rest position of each pen. It tells which way up a page lies.
type fingerprint struct {
	pens []float64
	// marker is NaN if there is no marker pen.
	marker float64
}

func fingerprintOf(pages []*view) fingerprint {
	typical := func(rest func(*view) float64) float64 {
		var rests []float64
		for _, v := range pages {
			if y := rest(v); !math.IsNaN(y) {
				rests = append(rests, y)
			}
		}
		return median(rests)
	}
	f := fingerprint{marker: typical(func(v *view) float64 { return v.markerRest })}
	for i := 0; len(pages) > 0 && i < len(pages[0].pens); i++ {
		f.pens = append(f.pens, typical(func(v *view) float64 {
			if i >= len(v.pens) {
				return math.NaN()
			}
			return v.pens[i].rest
		}))
	}
	return f
}

// way returns +1 if v is plainly upright, -1 if it is plainly upside down, and
// 0 if the pens do not tell.
func (f fingerprint) way(v *view) int {
	n := len(f.pens)
	if n != len(v.pens) {
		return 0
	}
	// The marker pen writes in one margin only.
	marked := func(w *view) bool { return math.Abs(w.markerRest-f.marker) < 1.5 }
	if lopsided := !slices.ContainsFunc(f.pens, func(y float64) bool { return math.Abs(v.height-y-f.marker) < 5 }); lopsided {
		other := slices.ContainsFunc(v.scan.views, func(w *view) bool { return w != v && marked(w) })
		if marked(v) && !other {
			return 1
		} else if other && !marked(v) {
			return -1
		}
	}
	upright := f.distance(func(i int) float64 { return v.pens[i].rest })
	turned := f.distance(func(i int) float64 { return v.height - v.pens[n-1-i].rest })
	switch {
	case turned > 0.1 && upright < min(turned/3, 0.5):
		return 1
	case upright > 0.1 && turned < min(upright/3, 0.5):
		return -1
	}
	return 0
}

// distance returns the mean difference of the rest positions, apart from what
// all pens share. It is NaN for fewer than three pens.
func (f fingerprint) distance(rest func(pen int) float64) float64 {
	var differences []float64
	for i, y := range f.pens {
		if d := rest(i) - y; !math.IsNaN(d) {
			differences = append(differences, d)
		}
	}
	if len(differences) < 3 {
		return math.NaN()
	}
	shared, sum := median(differences), 0.0
	for _, d := range differences {
		sum += min(math.Abs(d-shared), 2)
	}
	return sum / float64(len(differences))
}
