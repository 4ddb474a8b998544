package sheet

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
)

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
	if lengthwise && len(kept) >= 4 {
		// A flat trace that runs close to a line bends it, but not its neighbours.
		var bs, cs []float64
		for i := -2; i < len(kept)+2; i++ {
			r := kept[min(max(i, -i), 2*len(kept)-2-i)]
			bs, cs = append(bs, r.b), append(cs, r.c)
		}
		bs, cs = smooth(bs), smooth(cs)
		for i := range kept {
			kept[i].b, kept[i].c = bs[i+2], cs[i+2]
		}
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
