package ink

import (
	"math"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
)

// outline is the upper and the lower edge of one pen's ink in each column, to a
// fraction of a pixel, or NaN.
type outline struct{ top, bottom []float64 }

// edge returns where the ink ends in a column, coming from outside in the
// direction inward to the row given. That is where it is half as dark as it
// gets just inside. It also returns the steepness there, as a share of that.
//
// Blur wears down a narrow tip. sharpen, half the blur's variance, undoes that.
func (p *page) edge(x, row, inward, depth int, sharpen float64) (at, steepness float64) {
	const outside = 3
	var v [outside + 24]float64
	n := outside + min(depth, len(v)-outside)
	level := 0.0
	for k := range n {
		y := row + (k-outside)*inward
		d := p.dark(x, y)
		if k >= outside && d > level {
			level = d
		}
		v[k] = d
		if sharpen > 0 {
			v[k] += sharpen * (2*d - p.dark(x-1, y) - p.dark(x+1, y))
		}
	}
	sharp := 0.0
	for _, d := range v[outside:n] {
		if d > sharp {
			sharp = d
		}
	}
	// Sharpening overshoots in the middle of a stroke.
	half := math.Max(math.Min(sharp, math.Max(level, p.level)), 0.5*level) / 2
	k := outside
	for k > 1 && v[k-1] >= half {
		k--
	}
	for k < n-1 && v[k] < half {
		k++
	}
	share := 0.5
	if v[k] >= half && v[k-1] < half {
		share = (half - v[k-1]) / (v[k] - v[k-1])
	}
	return float64(row) + 0.5 + (float64(k-outside-1)+share)*float64(inward), (v[k] - v[k-1]) / (2 * half)
}

// depth is how far into a run its darkness is sought.
func (p *page) depth(r run) int { return min(int(r.end-r.top), int(0.25*p.perMM)+2) }

// findBlur returns the standard deviation of the page's blur, from the
// steepness of the ink's level edges.
func (p *page) findBlur(pens [][]run) float64 {
	var steep []float64
	for _, runs := range pens {
		for x, found := 1, 0; x+1 < len(runs) && found < 100; x++ {
			r, a, b := runs[x], runs[x-1], runs[x+1]
			if r.end > 0 && r.dark > 0.7 && a.top >= r.top && b.top >= r.top && a.top+b.top <= 2*r.top+2 {
				_, s := p.edge(x, int(r.top), 1, p.depth(r), 0)
				// A thin line stays pale, and so seems steeper than the blur allows.
				steep, found, x = append(steep, s*math.Min(float64(r.dark)+0.05, 1)), found+1, x+len(runs)/300
			}
		}
	}
	if len(steep) < 5 {
		return 0.65
	}
	s := numeric.Midmean(steep)
	// The difference of two pixels adds a variance of 1/6.
	return math.Sqrt(numeric.Clamp(1/(2*math.Pi*s*s)-1.0/6, 0.05, 4))
}

// trace finds the outline of a pen's runs.
func (p *page) trace(runs []run, blur float64) outline {
	o := outline{make([]float64, len(runs)), make([]float64, len(runs))}
	thin := newThinLines(blur)
	border := int32(0.5*p.perMM) + 2
	for x, r := range runs {
		if r.top <= border || r.end >= int32(p.H)-border {
			o.top[x], o.bottom[x] = math.NaN(), math.NaN()
			continue
		}
		sharpen := math.Min(blur*blur/2, 0.5)
		top, _ := p.edge(x, int(r.top), 1, p.depth(r), sharpen)
		bottom, _ := p.edge(x, int(r.end)-1, -1, p.depth(r), sharpen)
		excess := thin.excess(bottom-top) / 2
		o.top[x], o.bottom[x] = top+excess, bottom-excess
	}
	return o
}

// thinLines tells how much wider than it is a blurred line looks at half its
// darkness.
type thinLines struct{ seen, extra []float64 }

func newThinLines(blur float64) thinLines {
	var t thinLines
	for width := 2 * blur; width < 7*blur; width += blur / 2 {
		pale := func(x float64) float64 {
			return math.Erf((x-width/2)/(blur*math.Sqrt2)) - math.Erf((x+width/2)/(blur*math.Sqrt2))
		}
		seen := 2 * numeric.Solve(pale, pale(0)/2, 0, 2*width)
		t.seen, t.extra = append(t.seen, seen), append(t.extra, seen-width)
	}
	return t
}

func (t thinLines) excess(seen float64) float64 {
	if seen > t.seen[len(t.seen)-1] {
		return 0
	}
	return numeric.Interpolate(t.seen, t.extra, seen)
}

// tip returns the path of a pen of radius r within its outline. On a slope the
// tip lies midway between the edges. At a sharp turn the inner edge is lost in
// the ink, and the tip lies one radius inside the outer one.
func (o outline) tip(r float64) []float64 {
	n := len(o.top)
	y := make([]float64, n)
	reach, look := max(int(r-0.4), 1), int(r+1.5)
	inset := make([]float64, reach+1)
	for d := range inset {
		inset[d] = math.Sqrt(math.Max(r*r-float64(d*d), 0))
	}
	middle := func(x int) float64 { return (o.top[x] + o.bottom[x]) / 2 }
	for x := range y {
		y[x] = middle(x)
		if x < look || x+look >= n {
			continue
		}
		before, after := middle(x-look)-y[x], middle(x+look)-y[x]
		if !(before*after > 0) {
			continue
		}
		edge, inward := o.top, 1.0
		if before < 0 {
			edge, inward = o.bottom, -1
		}
		// How far from the middle the pen still fits under the outer edge.
		room := math.Inf(1)
		for d := -reach; d <= reach; d++ {
			room = math.Min(room, (y[x]-edge[x+d])*inward-inset[max(d, -d)])
		}
		if room > 0 {
			y[x] -= inward * math.Min(room, 2*math.Min(math.Abs(before), math.Abs(after)))
		}
	}
	return y
}
