package sheet

import (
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
	index int
	mass  float64
}

// like reports whether a ridge is as dark as the line. A darker one holds ink.
func (r rule) like(x ridge) bool { return x.mass < 1.5*r.mass && x.mass > 0.5*r.mass }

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
	// unruled holds the stretches of t on which the paper is blank.
	unruled [][2]float64
}

// findLadder returns the rulings that the probes cross, or nil. Lines that run
// along the paper may wander. If lenient, any line that is seen along most of
// its way counts, even if it may be ink.
func findLadder(probes []probe, slope float64, lengthwise, lenient bool, dpi float64) *ladder {
	middle := straightPart(probes)
	hits := newCrossings(middle, slope, dpi)
	witnesses := [][]int{nil}
	if !lenient {
		// The margins are the cleanest, but they may be unruled.
		all, light := cleanest(middle, 0)
		witnesses = [][]int{all}
		if inner, innerLight := cleanest(middle, len(middle)/7); innerLight > 0.96*light && !slices.Equal(inner, all) {
			witnesses = append(witnesses, inner)
		}
	}
	var best *ladder
	for _, clean := range witnesses {
		l := &ladder{slope: slope, rules: hits.lines(clean)}
		if !l.number() {
			continue
		}
		l.findHeavy()
		if l.trace(probes, lengthwise, dpi); len(l.rules) >= 4 && (best == nil || l.sound()) {
			best = l
		}
		if best.sound() {
			break
		}
	}
	return best
}

// sound reports whether l is a ladder that the paper can be straightened by.
func (l *ladder) sound() bool { return l != nil && l.uneven <= mostUneven }

// straightPart returns the middle of a long strip, which is straight only in part.
func straightPart(probes []probe) []probe {
	reach := min(len(probes)/2, 70)
	return probes[len(probes)/2-reach : min(len(probes)/2+reach+1, len(probes))]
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
	// A feeder that slips crowds several lines in a row.
	for i := range gaps {
		gaps[i] = l.rules[i+1].a - l.rules[i].a
	}
	for run := range slices.Chunk(gaps, 4) {
		least, most := slices.Min(run)/l.pitch, slices.Max(run)/l.pitch
		if len(run) == 4 && most < 1.1*least+0.5/l.pitch && (most < 0.88 || least > 1.12 && most < 1.8) {
			l.uneven = 1
		}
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
			if skipped >= 4 && float64(skipped) >= 0.7*math.Abs(float64(steps)) {
				l.uneven = 1
			}
			r.index = last.index + steps
			kept, last, skipped = append(kept, r), r, 0
		}
		if skipped >= 4 && 4*skipped > len(l.rules) {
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
	// A line that a trace lies on is darker than its fellows, and is not where it seems.
	var masses [2][]float64
	class := func(r rule) int { return min((r.index+l.heavy-l.phase)%l.heavy, 1) }
	for _, r := range l.rules {
		masses[class(r)] = append(masses[class(r)], r.mass)
	}
	if lengthwise {
		usual := [2]float64{numeric.Quantile(masses[0], 0.4), numeric.Quantile(masses[1], 0.4)}
		l.rules = slices.DeleteFunc(l.rules, func(r rule) bool { return r.mass > 1.4*usual[class(r)] })
	}
	ts, offs := make([][]float64, len(l.rules)), make([][]float64, len(l.rules))
	wander, seen := make([]float64, len(probes)), make([]int, len(probes))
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
				if j < len(p.ridges) && p.ridges[j].at < want+window && r.like(p.ridges[j]) {
					misses, whose = append(misses, p.ridges[j].at-r.at(p.t)), append(whose, k)
				}
			}
			if lengthwise && len(misses) >= 3 {
				shift = numeric.Midmean(slices.Clone(misses))
			}
			wander[i], seen[i] = shift, len(whose)
			for m, k := range whose {
				ts[k], offs[k] = append(ts[k], p.t), append(offs[k], misses[m]-shift)
			}
		}
	}
	l.findUnruled(probes, seen)
	if lengthwise {
		for _, p := range probes {
			l.t = append(l.t, p.t)
		}
		l.wander = smooth(wander)
	}
	span := (probes[len(probes)-1].t - probes[0].t) / 2
	var kept []rule
	for k, r := range l.rules {
		if len(ts[k]) < 4 {
			continue
		}
		bend := fitCurve(ts[k], offs[k], span)
		r.curve = curve{r.a + bend.a, r.b + bend.b, bend.c}
		kept = append(kept, r)
	}
	if l.rules = dropStrays(kept, dpi/400); len(l.rules) >= 4 {
		l.settle(dpi)
	}
}

// dropStrays drops the lines that lie well off the middle of their neighbours.
func dropStrays(rules []rule, least float64) []rule {
	for range len(rules) / 5 {
		misses := make([]float64, len(rules))
		for i := range rules {
			a, b := rules[numeric.Clamp(i-1, 0, len(rules)-3)], rules[numeric.Clamp(i+1, 2, len(rules)-1)]
			if i == 0 {
				a = rules[1]
			} else if i == len(rules)-1 {
				b = rules[i-1]
			}
			share := float64(rules[i].index-a.index) / float64(b.index-a.index)
			misses[i] = math.Abs(rules[i].a-numeric.Lerp(a.a, b.a, share)) / (math.Abs(share) + math.Abs(1-share)) * math.Min(1, 2*float64(rules[1].index-rules[0].index)/float64(b.index-a.index))
		}
		worst := slices.Index(misses, slices.Max(misses))
		if miss := misses[worst]; miss < least || miss < 5*numeric.Median(misses) {
			break
		}
		rules = slices.Delete(rules, worst, worst+1)
	}
	return rules
}

// settle takes the pitch, the slope and the evenness from the traced lines.
func (l *ladder) settle(dpi float64) {
	kept := l.rules
	var index, place, slopes []float64
	for _, r := range kept {
		index, place, slopes = append(index, float64(r.index)), append(place, r.a), append(slopes, r.b)
	}
	_, l.pitch = numeric.Line(index, place)
	l.slope = numeric.Midmean(slopes)
	// Single fine lines are too ragged to tell a slip, or to steer by.
	apart := math.Max(2*(index[1]-index[0]), math.Ceil(8*dpi/25.4/l.pitch))
	for i, j := 0, 0; i < len(kept); i++ {
		for j < len(kept) && index[j]-index[i] < apart {
			j++
		}
		if j < len(kept) {
			l.uneven = max(l.uneven, math.Abs((place[j]-place[i])/(index[j]-index[i])/l.pitch-1)-2/(place[j]-place[i]))
		}
	}
	if l.pitch*(index[len(kept)-1]-index[0])/float64(len(kept)-1) < 2.5*dpi/25.4 {
		for i := range place {
			place[i] -= l.pitch * index[i]
		}
		for i, off := range smooth(numeric.RunningMedian(place, 4)) {
			kept[i].curve = curve{a: off + l.pitch*index[i], b: l.slope}
		}
	}
}

// findUnruled notes the probes that miss the lines although they are bright.
func (l *ladder) findUnruled(probes []probe, seen []int) {
	ruled := func(i int) bool { return 5*seen[i] >= 2*len(l.rules) }
	var light []float64
	for i, p := range probes {
		if ruled(i) {
			light = append(light, p.mean)
		}
	}
	bright := numeric.Quantile(light, 0.8)
	for i, p := range probes {
		if ruled(i) || !(p.mean > bright) {
			continue
		}
		span := [2]float64{math.Inf(-1), math.Inf(1)}
		if i > 0 {
			span[0] = probes[i-1].t
		}
		if i+1 < len(probes) {
			span[1] = probes[i+1].t
		}
		l.unruled = append(l.unruled, span)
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
