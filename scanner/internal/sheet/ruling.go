package sheet

import (
	"cmp"
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
)

// curve is a nearly straight line: its place on the probe at t.
type curve struct{ a, b, c float64 }

func (c curve) at(t float64) float64 { return c.a + (c.b+c.c*t)*t }

// rule is one printed line.
type rule struct {
	curve
	// index counts pitches from the first line.
	index       int
	depth, mass float64
}

// ladder is a family of evenly spaced printed lines.
type ladder struct {
	rules []rule
	// pitch is in pixels along the probes.
	pitch, slope float64
	// Every heavy-th line is darker, starting from phase. heavy is 1 if none is.
	heavy, phase int
	// uneven is the largest relative error of the pitch over a few lines.
	uneven float64
	// The lines share a sideways wander, known at the places t.
	t, wander []float64
}

// findLadder returns the rulings that the probes cross, or nil. Their slope is
// sought within spread of about. Lines that run along the paper may wander.
func findLadder(probes []probe, about, spread float64, lengthwise bool, dpi float64) *ladder {
	// A long strip is straight only in part, so start from its middle.
	reach := min(len(probes)/2, 70)
	middle := probes[len(probes)/2-reach : min(len(probes)/2+reach+1, len(probes))]
	l := &ladder{slope: alignment(middle, about, spread)}
	l.rules = candidates(middle, l.slope, dpi)
	if !l.number() {
		return nil
	}
	l.findHeavy()
	l.trace(probes, lengthwise, dpi)
	if len(l.rules) < 4 {
		return nil
	}
	return l
}

// candidates returns the straight lines of the given slope. Strokes of the pens
// line up too, but not on the cleanest probes, in the margins and between lanes.
func candidates(probes []probe, slope, dpi float64) []rule {
	type hit struct {
		ridge
		probe int
	}
	n := len(probes[0].light)
	byPlace := make([][]hit, n)
	counts := make([]int, n)
	for _, p := range probes {
		for _, r := range p.ridges {
			if at := int(r.at - slope*p.t); at >= 0 && at < n {
				counts[at]++
			}
		}
	}
	store := make([]hit, 0, sum(counts))
	for at, c := range counts {
		byPlace[at], store = store[:0:c], store[c:c]
	}
	order, bright := make([]int, len(probes)), make([]float64, len(probes))
	for i, p := range probes {
		order[i], bright[i] = i, p.brightness()
		for _, r := range p.ridges {
			r.at -= slope * p.t
			if at := int(r.at); at >= 0 && at < n {
				byPlace[at] = append(byPlace[at], hit{r, i})
			}
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(bright[b], bright[a]) })
	cleanest := order[:min(6, len(order))]

	reach := max(int(dpi/200+0.5), 1)
	near := func(at int) int {
		if at < 0 || at >= n {
			return 0
		}
		return sum(counts[max(at-reach, 0):min(at+reach+1, n)])
	}
	var rules []rule
	var places, depths, masses []float64
next:
	for at := 0; at < n; at++ {
		support := near(at)
		if support < max(4, len(probes)/14) {
			continue
		}
		for d := 1; d <= 2*reach+1; d++ {
			if near(at+d) > support || near(at-d) >= support {
				continue next
			}
		}
		places, depths, masses = places[:0], depths[:0], masses[:0]
		for _, hits := range byPlace[max(at-reach-1, 0):min(at+reach+2, n)] {
			for _, h := range hits {
				if slices.Contains(cleanest, h.probe) {
					places, depths, masses = append(places, h.at), append(depths, h.depth), append(masses, h.mass)
				}
			}
		}
		if len(places) < 4 && support*10 < len(probes)*9 {
			continue
		}
		// Where the line is mostly seen, all its crossings tell its place.
		clean := len(places) >= 4
		if support*2 > len(probes) {
			places = places[:0]
			for _, hits := range byPlace[max(at-reach, 0):min(at+reach+1, n)] {
				for _, h := range hits {
					places = append(places, h.at)
					if !clean {
						depths, masses = append(depths, h.depth), append(masses, h.mass)
					}
				}
			}
		}
		rules = append(rules, rule{curve: curve{a: numeric.Median(places), b: slope}, depth: numeric.Median(depths), mass: numeric.Median(masses)})
	}
	return rules
}

func sum(v []int) (total int) {
	for _, x := range v {
		total += x
	}
	return total
}

// number finds the pitch, gives each line its index and drops the lines that
// are out of step. It reports whether the lines form a ladder at all.
func (l *ladder) number() bool {
	if len(l.rules) < 4 {
		return false
	}
	gaps := make([]float64, len(l.rules)-1)
	for i := range gaps {
		gaps[i] = l.rules[i+1].a - l.rules[i].a
	}
	// The pitch is the gap that most others agree with.
	slices.Sort(gaps)
	var alike []float64
	for from, to := 0, 0; from < len(gaps); from++ {
		for to < len(gaps) && gaps[to] < gaps[from]*1.12+0.5 {
			to++
		}
		if to-from > len(alike) {
			alike = gaps[from:to]
		}
	}
	l.pitch = numeric.Mean(alike)
	if len(alike) < 3 || 3*len(alike) < len(gaps) || l.pitch < 4 {
		return false
	}
	inStep := func(from, to rule) (steps int, miss float64) {
		n := (to.a - from.a) / l.pitch
		return int(math.Round(n)), math.Abs(n - math.Round(n))
	}
	tolerance := max(0.07, min(0.25, 2.5/l.pitch))
	// Walk outward from a line that has regular neighbours.
	start, best := 0, math.Inf(1)
	for i := 1; i+1 < len(l.rules); i++ {
		miss := math.Abs(l.rules[i].a-l.rules[i-1].a-l.pitch) + math.Abs(l.rules[i+1].a-l.rules[i].a-l.pitch)
		if miss < best {
			start, best = i, miss
		}
	}
	kept := []rule{l.rules[start]}
	for _, direction := range []int{-1, 1} {
		last, skipped := l.rules[start], 0
		for i := start + direction; i >= 0 && i < len(l.rules); i += direction {
			r := l.rules[i]
			steps, miss := inStep(last, r)
			if steps == 0 || miss > tolerance+0.004*math.Abs(float64(steps)) {
				skipped++
				continue
			}
			if i+direction >= 0 && i+direction < len(l.rules) {
				if s, m := inStep(last, l.rules[i+direction]); s == steps && m < miss {
					continue
				}
			}
			if skipped >= 4 {
				l.uneven = 1
			}
			r.index = last.index + steps
			kept, last, skipped = append(kept, r), r, 0
		}
		if skipped >= 4 && 8*skipped > len(l.rules) {
			l.uneven = 1
		}
	}
	slices.SortFunc(kept, func(a, b rule) int { return a.index - b.index })
	first := kept[0].index
	for i := range kept {
		kept[i].index -= first
	}
	l.rules = kept
	return len(kept) >= 4 && 2*len(kept) > kept[len(kept)-1].index
}

// findHeavy looks for a regular darker line.
func (l *ladder) findHeavy() {
	l.heavy = 1
	best := 1.25
	for _, n := range []int{5, 2, 3, 4, 6, 10} {
		classes := make([][]float64, n)
		for _, r := range l.rules {
			classes[r.index%n] = append(classes[r.index%n], r.mass)
		}
		usual := make([]float64, n)
		for i, c := range classes {
			if len(c) > 0 {
				usual[i] = numeric.Median(c)
			}
		}
		phase := slices.Index(usual, slices.Max(usual))
		most := usual[phase]
		usual[phase] = 0
		if contrast := most / slices.Max(usual); contrast > best && len(classes[phase]) >= min(2, len(l.rules)/n) {
			l.heavy, l.phase, best = n, phase, contrast
			if n == 5 {
				return
			}
		}
	}
}

// trace follows the lines across all probes, and keeps those that will serve
// as references: the heavy ones, where they are close enough together.
func (l *ladder) trace(probes []probe, lengthwise bool, dpi float64) {
	if heavyGap := l.pitch * float64(l.heavy) / dpi * 25.4; heavyGap < 12 && len(l.rules) >= 4*l.heavy {
		l.rules = slices.DeleteFunc(l.rules, func(r rule) bool { return r.index%l.heavy != l.phase })
	}
	ts, offs := make([][]float64, len(l.rules)), make([][]float64, len(l.rules))
	wander := make([]float64, len(probes))
	window := min(0.4*l.pitch, dpi/75)
	var misses []float64
	var whose []int
	for _, direction := range []int{-1, 1} {
		shift := 0.0
		for i := len(probes)/2 + min(direction, 0); i >= 0 && i < len(probes); i += direction {
			p, j := probes[i], 0
			misses, whose = misses[:0], whose[:0]
			for k, r := range l.rules {
				want := r.at(p.t) + shift
				for j < len(p.ridges) && p.ridges[j].at < want-window {
					j++
				}
				// A crossing that is darker than the line holds ink.
				if j < len(p.ridges) && p.ridges[j].at < want+window && p.ridges[j].mass < 1.5*r.mass && p.ridges[j].mass > 0.5*r.mass {
					misses, whose = append(misses, p.ridges[j].at-r.at(p.t)), append(whose, k)
				}
			}
			if lengthwise && len(misses) >= 3 {
				shift = numeric.Midmean(slices.Clone(misses))
			}
			wander[i] = shift
			for m, k := range whose {
				ts[k], offs[k] = append(ts[k], p.t), append(offs[k], misses[m]-shift)
			}
		}
	}
	if lengthwise {
		for _, p := range probes {
			l.t = append(l.t, p.t)
		}
		l.wander = smooth(wander)
	}
	span := (probes[len(probes)-1].t - probes[0].t) / 2
	var kept []rule
	var index, place, slopes []float64
	for k, r := range l.rules {
		if len(ts[k]) < 4 {
			continue
		}
		bend := fitCurve(ts[k], offs[k], span)
		r.curve = curve{r.a + bend.a, r.b + bend.b, bend.c}
		kept = append(kept, r)
		index, place, slopes = append(index, float64(r.index)), append(place, r.a), append(slopes, r.b)
	}
	if l.rules = kept; len(kept) < 4 {
		return
	}
	_, l.pitch = numeric.Line(index, place)
	l.slope = numeric.Midmean(slopes)
	for i := 2; i < len(kept); i++ {
		l.uneven = max(l.uneven, math.Abs((place[i]-place[i-2])/(index[i]-index[i-2])/l.pitch-1))
	}
}

// fitCurve fits small offsets from a line, giving little weight to strays. It
// keeps to the line where the points do not say otherwise.
func fitCurve(t, off []float64, span float64) curve {
	c := curve{a: numeric.Median(slices.Clone(off))}
	for _, soft := range []float64{2, 0.7, 0.4} {
		var s [5]float64
		var r [3]float64
		for i := range t {
			miss, u := (off[i]-c.at(t[i]))/soft, t[i]/span
			w := 1 / (1 + miss*miss)
			w *= w
			for k := range s {
				s[k] += w
				if k < len(r) {
					r[k] += w * off[i]
				}
				w *= u
			}
		}
		m11, m22 := s[2]+0.1, s[4]+0.5
		det := func(a, b, c [3]float64) float64 {
			return a[0]*(b[1]*c[2]-b[2]*c[1]) - b[0]*(a[1]*c[2]-a[2]*c[1]) + c[0]*(a[1]*b[2]-a[2]*b[1])
		}
		c0, c1, c2 := [3]float64{s[0], s[1], s[2]}, [3]float64{s[1], m11, s[3]}, [3]float64{s[2], s[3], m22}
		d := det(c0, c1, c2)
		c = curve{det(r, c1, c2) / d, det(c0, r, c2) / d / span, det(c0, c1, r) / d / span / span}
	}
	return c
}
