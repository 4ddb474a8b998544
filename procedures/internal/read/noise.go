package read

import (
	"cmp"
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

// Noise is the reading of a record of noise.
type Noise struct {
	t      trace.Trace
	second int
	// deflections are in falling order of size.
	deflections []deflection
}

// deflection is one excursion from a peak to a valley.
type deflection struct {
	at   int
	size float64
}

// Deflections finds the excursions in a record of noise, of which second is the
// length of 1 s. The crest that lies furthest from the baseline is paired with the
// furthest opposite crest within half a second, both are struck out, and so on.
// So a spike counts once, although the pen goes out and comes back.
func Deflections(t trace.Trace, second trace.Millimetres) (Noise, error) {
	if err := Whole(t); err != nil {
		return Noise{}, err
	}
	n := Noise{t: t, second: count(t, second)}
	low, high := envelope(t)
	m := newMeans(t.Y)
	baseline := make([]float64, len(t.Y))
	for i := range baseline {
		baseline[i] = m.over(i-n.second, i+n.second)
	}
	// Crests closer than this cannot be told apart.
	blur := count(t, max(t.Pen, second/50))
	sides := [2]*crests{newCrests(high, low, baseline, 1, blur), newCrests(low, high, baseline, -1, blur)}

	type candidate struct{ side, at int }
	var order []candidate
	for side, c := range sides {
		for i := range c.out {
			if c.out[i] > 0 && !(c.out[max(i-1, 0)] > c.out[i]) && !(c.out[min(i+1, len(c.out)-1)] > c.out[i]) {
				order = append(order, candidate{side, i})
			}
		}
	}
	slices.SortStableFunc(order, func(a, b candidate) int { return cmp.Compare(sides[b.side].out[b.at], sides[a.side].out[a.at]) })
	for _, c := range order {
		own, opposite := sides[c.side], sides[1-c.side]
		if own.struck[c.at] {
			continue
		}
		size := own.out[c.at]
		if j := opposite.furthest(c.at-n.second/2, c.at+n.second/2); j >= 0 {
			size = math.Abs(float64(own.reach[c.at] - opposite.reach[j]))
			opposite.strike(j)
		}
		own.strike(c.at)
		n.deflections = append(n.deflections, deflection{c.at, size})
	}
	slices.SortStableFunc(n.deflections, func(a, b deflection) int { return cmp.Compare(b.size, a.size) })
	return n, nil
}

// crests is one side of a record of noise.
type crests struct {
	reach []float32
	// out is how far the tip reached from the baseline on this side, and back how
	// near to the baseline it came at the same sample.
	out, back []float64
	struck    []bool
	blur      int
}

func newCrests(outer, inner []float32, baseline []float64, sign float64, blur int) *crests {
	n := len(baseline)
	c := &crests{reach: outer, out: make([]float64, n), back: make([]float64, n), struck: make([]bool, n), blur: blur}
	for i, level := range baseline {
		c.out[i], c.back[i] = sign*(float64(outer[i])-level), sign*(float64(inner[i])-level)
		c.struck[i] = math.IsNaN(c.out[i])
	}
	return c
}

// furthest returns the crest that reaches furthest from i up to j, or -1.
func (c *crests) furthest(i, j int) int {
	best := -1
	for i = max(i, 0); i < min(j, len(c.out)); i++ {
		if !c.struck[i] && (best < 0 || c.out[i] > c.out[best]) {
			best = i
		}
	}
	return best
}

// strike removes the crest at i, for as long as the pen stays out on its side.
func (c *crests) strike(i int) {
	from, to, foot := i, i, max(c.out[i], 0)/4
	for from > 0 && c.back[from-1] > foot {
		from--
	}
	for to+1 < len(c.back) && c.back[to+1] > foot {
		to++
	}
	for k := max(from-c.blur, 0); k <= min(to+c.blur, len(c.struck)-1); k++ {
		c.struck[k] = true
	}
}

// Largest returns the size of the largest deflection, once the aside largest of
// the whole record are set aside.
func (n Noise) Largest(aside int) trace.Estimate {
	if aside >= len(n.deflections) {
		return extent(n.t, 0, 0)
	}
	return extent(n.t, n.deflections[aside].size, 0)
}

// Repeated returns the largest size that two deflections reach within any one
// second, once the aside largest of the whole record are set aside.
func (n Noise) Repeated(aside int) trace.Estimate {
	rest := n.deflections[min(aside, len(n.deflections)):]
	for i, d := range rest {
		if slices.ContainsFunc(rest[:i], func(e deflection) bool { return max(d.at-e.at, e.at-d.at) < n.second }) {
			return extent(n.t, d.size, 0)
		}
	}
	return extent(n.t, 0, 0)
}

// Wander returns the greatest peak-to-peak movement, within any 6 s, of the part
// of the trace that lies below 0.5 Hz.
func Wander(t trace.Trace, second trace.Millimetres) (trace.Estimate, error) {
	if err := Whole(t); err != nil {
		return trace.Estimate{}, err
	}
	// Means of 0.1 s go through a Hann-windowed sinc of ±4 s with its corner at
	// 0.6 Hz, which is flat up to 0.45 Hz and passes nothing from 0.8 Hz.
	const perSecond, half, corner = 10, 40, 0.6
	m, step := newMeans(t.Y), float64(second/t.Step)/perSecond
	coarse := make([]float64, int(float64(len(t.Y))/step))
	last := median(valid(t.Y))
	for k := range coarse {
		if v := m.over(int(float64(k)*step), int(float64(k+1)*step)); v == v {
			last = v
		}
		coarse[k] = last
	}
	slow := make([]float64, len(coarse))
	for k := range slow {
		total := 0.0
		for d := -half; d <= half; d++ {
			w := 1 + math.Cos(math.Pi*float64(d)/(half+1))
			if x := 2 * math.Pi * corner * float64(d) / perSecond; d != 0 {
				w *= math.Sin(x) / x
			}
			// The record is mirrored at its ends.
			i := max(k+d, -1-k-d)
			i = max(min(i, 2*len(coarse)-1-i), 0)
			slow[k], total = slow[k]+w*coarse[i], total+w
		}
		slow[k] /= total
	}
	// The mirror bends the first and the last second.
	if len(slow) > 8*perSecond {
		slow = slow[perSecond : len(slow)-perSecond]
	}
	most := 0.0
	for k := range slow {
		window := slow[k:min(k+6*perSecond, len(slow))]
		most = max(most, slices.Max(window)-slices.Min(window))
	}
	return height(t, most, 0.01*most), nil
}
