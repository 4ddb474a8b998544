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
	// tenths is set if every other heavy line is darker still.
	tenths bool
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
func (d *direction) findLadder(lengthwise, lenient bool, dpi float64) *ladder {
	probes, slope := d.probes, d.slope
	middle := probes
	if lengthwise {
		middle = straightPart(probes)
	}
	hits := newCrossings(middle, slope, dpi)
	witnesses := [][]int{nil}
	if !lenient {
		// The margins are the cleanest, but they may be unruled.
		all, light := cleanest(middle, 0)
		witnesses = [][]int{all}
		if inner, innerLight := cleanest(middle, len(middle)/7); innerLight > 0.96*light && !slices.Equal(inner, all) {
			witnesses = append(witnesses, inner)
		}
		// Where a shadow lies on the margins, the brightest probes may cross strokes.
		if n := len(d.margins); n >= 2 {
			witnesses = slices.Insert(witnesses, 0, d.margins[:min(n, 6)])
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
		walked := []rule{last}
		for i := start + direction; i >= 0 && i < len(l.rules); i += direction {
			r := l.rules[i]
			steps, miss := inStep(last, r)
			// Ink beside the last line may have displaced it. After a slip, the
			// lines before it disagree as well.
			for _, earlier := range walked[max(len(walked)-3, 0) : len(walked)-1] {
				if s, m := inStep(earlier, r); miss > tolerance && m < tolerance/2 && earlier.index+s-last.index == steps {
					miss = m
				}
			}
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
			kept, walked, last, skipped = append(kept, r), append(walked, r), r, 0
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
	const leastContrast = 1.25
	l.heavy = 1
	best := leastContrast
	for _, n := range []int{5, 2, 3, 4, 6, 10} {
		if phase, lines, contrast := l.darkest(n); contrast > best && lines >= min(2, len(l.rules)/n) {
			l.heavy, l.phase, best = n, phase, contrast
		}
		if l.heavy == 5 {
			_, _, contrast := l.darkest(10)
			l.tenths = contrast > leastContrast
			return
		}
	}
}

// darkest deals the lines into n classes by their index. It returns the darkest
// class, the number of its lines, and its darkness over that of the next darkest.
func (l *ladder) darkest(n int) (phase, lines int, contrast float64) {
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
	phase = slices.Index(usual, slices.Max(usual))
	most := usual[phase]
	usual[phase] = 0
	return phase, len(classes[phase]), most / slices.Max(usual)
}
