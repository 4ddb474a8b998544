package code

import (
	"cmp"
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

// Heard is a short stretch of steady sine found in the traces.
type Heard struct {
	From, To, Period trace.Millimetres
	// U is the relative standard uncertainty of Period.
	U float64
}

func (h Heard) centre() trace.Millimetres { return (h.From + h.To) / 2 }

func (h Heard) overlap(o Heard) trace.Millimetres { return min(h.To, o.To) - max(h.From, o.From) }

// Range says which tones to listen for, in the units of the traces.
type Range struct {
	// Shortest and Longest bound the period.
	Shortest, Longest trace.Millimetres
	// Lowest is the least height, peak to peak.
	Lowest trace.Millimetres
}

// OnPaper covers every code on paper, also at half or twice its size and speed.
var OnPaper = Range{Shortest: 0.7, Longest: 110, Lowest: Height / 6}

const (
	// A tone is sought in those copies of a trace, each half as fine as the
	// last, in which its period takes this many samples.
	fewestSamples, mostSamples = 6, 56
	// leastPurity is the share of a stretch's variance that a sine must explain.
	leastPurity = 0.75
	// mostCycles is more than any tone of a code has.
	mostCycles = 18
	// sameTone is the relative difference of period below which two stretches
	// are one tone. Successive tones of a code differ by 8.6 % or more.
	sameTone = 0.04
)

// candidate is a tone as one pen drew it, or as several did.
type candidate struct {
	Heard
	pen int
	// mean is set if the pen is the mean of all the others.
	mean  bool
	merit float64
}

// Listen returns the short tones in the traces, from left to right. One pen is
// enough, whatever its polarity; more pens make the periods more exact.
func Listen(traces []trace.Trace, r Range) []Heard {
	var all []candidate
	pens := len(traces)
	if mean, ok := meanOf(traces); ok {
		traces = append(traces[:pens:pens], mean)
	}
	for pen, t := range traces {
		s, ok := newSignal(t)
		for finest := true; ok && len(s.y) >= fewestSamples && fewestSamples*s.step <= float64(r.Longest); finest = false {
			shortest, longest := float64(r.Shortest), min(float64(r.Longest), mostSamples*s.step)
			if !finest {
				shortest = max(shortest, fewestSamples*s.step)
			}
			if shortest < longest {
				for _, c := range s.tones(shortest, longest, float64(r.Lowest)) {
					if c.pen, c.mean = pen, pen == pens; c.mean {
						c.merit *= float64(pens)
					}
					all = append(all, c)
				}
			}
			s = s.halve()
		}
	}
	return Join(nil, choose(pool(all, len(traces))), 0)
}

// meanOf averages the pens, which share the code but not their noise. It reports
// false unless several have ink and are sampled alike.
func meanOf(traces []trace.Trace) (trace.Trace, bool) {
	var mean trace.Trace
	pens := 0
	for _, t := range traces {
		s, ok := newSignal(t)
		if !ok || pens > 0 && (t.Start != mean.Start || t.Step != mean.Step || len(t.Y) != len(mean.Y)) {
			continue
		}
		if pens++; pens == 1 {
			mean = trace.Trace{Start: t.Start, Step: t.Step, Y: make([]float32, len(t.Y))}
		}
		first := int(math.Round((s.start - float64(t.Start)) / s.step))
		for i := range mean.Y {
			mean.Y[i] += s.y[min(max(i-first, 0), len(s.y)-1)]
		}
	}
	for i := range mean.Y {
		mean.Y[i] /= float32(pens)
	}
	return mean, pens > 2
}

// Join appends the tones of a page that begins at x to those of the paper
// before it. The two parts of a tone that was cut become one.
func Join(before, page []Heard, x trace.Millimetres) []Heard {
	joined := append(make([]Heard, 0, len(before)+len(page)), before...)
	for _, h := range page {
		h.From, h.To = h.From+x, h.To+x
		if n := len(joined); n > 0 {
			if last := &joined[n-1]; h.From-last.To < 1.6*h.Period && alike(*last, h) {
				a, b := 1/(last.U*last.U), 1/(h.U*h.U)
				last.Period = trace.Millimetres((a*float64(last.Period) + b*float64(h.Period)) / (a + b))
				last.To, last.U = max(last.To, h.To), 1/math.Sqrt(a+b)
				continue
			}
		}
		joined = append(joined, h)
	}
	return joined
}

func alike(a, b Heard) bool {
	return math.Abs(float64(a.Period/b.Period)-1) < min(sameTone+math.Hypot(a.U, b.U), 0.07)
}

// pool gathers the readings of each tone, the best one from every pen.
func pool(all []candidate, pens int) []candidate {
	var pooled []candidate
	seen := make([]bool, pens)
	sweep(all, func(best candidate, near []int, used []bool) {
		clear(seen)
		var sum candidate
		var weights, count float64
		var mean Heard
		least := math.Inf(1)
		for _, j := range near {
			c := all[j]
			if used[j] || !alike(best.Heard, c.Heard) || 2*best.overlap(c.Heard) < min(c.To-c.From, best.To-best.From) {
				continue
			}
			used[j] = true
			if seen[c.pen] {
				continue
			}
			seen[c.pen] = true
			if c.mean {
				mean = c.Heard
			} else {
				least = min(least, c.U)
			}
			w := 1 / (c.U * c.U)
			sum.Period += trace.Millimetres(w) * c.Period
			sum.From, sum.To, sum.merit = sum.From+c.From, sum.To+c.To, sum.merit+c.merit
			weights, count = weights+w, count+1
		}
		sum.From, sum.To = sum.From/trace.Millimetres(count), sum.To/trace.Millimetres(count)
		sum.Period, sum.U = sum.Period/trace.Millimetres(weights), 1/math.Sqrt(weights)
		if mean.U > 0 && mean.U < least && mean.U > 0.003 {
			// In heavy noise, single pens mislead more than they add to their mean.
			sum.Heard = mean
		}
		pooled = append(pooled, sum)
	})
	return pooled
}

// choose keeps the better of any two tones that claim the same place.
func choose(pooled []candidate) []Heard {
	var heard []Heard
	sweep(pooled, func(best candidate, near []int, used []bool) {
		heard = append(heard, best.Heard)
		for _, j := range near {
			c := pooled[j]
			used[j] = used[j] || best.overlap(c.Heard) > 0.4*min(c.To-c.From, best.To-best.From)
		}
	})
	slices.SortFunc(heard, func(a, b Heard) int { return cmp.Compare(a.centre(), b.centre()) })
	return heard
}

// sweep visits the candidates from the best down, skipping those that visit
// has marked as used. near lists all that overlap the one visited, best first.
func sweep(all []candidate, visit func(best candidate, near []int, used []bool)) {
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(b.merit, a.merit) })
	byStart := make([]int, len(all))
	var longest trace.Millimetres
	for i, c := range all {
		byStart[i], longest = i, max(longest, c.To-c.From)
	}
	slices.SortFunc(byStart, func(a, b int) int { return cmp.Compare(all[a].From, all[b].From) })
	used := make([]bool, len(all))
	var near []int
	for i, best := range all {
		if used[i] {
			continue
		}
		k, _ := slices.BinarySearchFunc(byStart, best.From-longest, func(j int, x trace.Millimetres) int { return cmp.Compare(all[j].From, x) })
		near = append(near[:0], i)
		for ; k < len(byStart) && all[byStart[k]].From < best.To; k++ {
			if j := byStart[k]; j != i && all[j].To > best.From {
				near = append(near, j)
			}
		}
		slices.Sort(near[1:])
		visit(best, near, used)
	}
}
