package code

import (
	"math"

	"github.com/eegbench/eegbench/trace"
)

// signal is one pen's trace, with its gaps bridged.
type signal struct {
	start, step float64
	y           []float32
}

// newSignal returns the part of t between its first and last ink. It reports
// false if there is none.
func newSignal(t trace.Trace) (signal, bool) {
	if !(t.Step > 0) || math.IsInf(float64(t.Step), 0) {
		return signal{}, false
	}
	var s signal
	last := -1
	for i, y := range t.Y {
		if !(y > -1e15 && y < 1e15) {
			continue
		}
		if last < 0 {
			s = signal{start: float64(t.X(i)), step: float64(t.Step), y: make([]float32, 0, len(t.Y)-i)}
		} else {
			for j := last + 1; j < i; j++ {
				s.y = append(s.y, t.Y[last]+(y-t.Y[last])*float32(j-last)/float32(i-last))
			}
		}
		s.y, last = append(s.y, y), i
	}
	return s, last >= 0
}

// halve returns a smoothed copy with half as many samples.
func (s signal) halve() signal {
	half := make([]float32, len(s.y)/2)
	for i := range half {
		half[i] = (s.y[max(2*i-1, 0)] + 3*(s.y[2*i]+s.y[2*i+1]) + s.y[min(2*i+2, len(s.y)-1)]) / 8
	}
	return signal{start: s.start + s.step/2, step: 2 * s.step, y: half}
}

// tones returns the short tones with a period between two bounds.
func (s signal) tones(shortest, longest, lowest float64) []candidate {
	var found []candidate
	crossings := s.crossings(s.turns(float32(lowest)))
	for _, r := range evenRuns(crossings) {
		period := 2 * r.spacing * s.step
		if period < shortest || period > longest || r.last-r.first > 2*mostCycles {
			continue
		}
		from, to := crossings[r.first], crossings[r.last]
		fit := fitSine(s.y[int(from):min(int(to)+2, len(s.y))], math.Pi/r.spacing, 2)
		if !(fit.purity >= leastPurity && fit.u < 0.08 && math.Abs(fit.omega*r.spacing/math.Pi-1) < 0.15) {
			continue
		}
		found = append(found, candidate{
			Heard: Heard{
				From: trace.Millimetres(s.start + from*s.step), To: trace.Millimetres(s.start + to*s.step),
				Period: trace.Millimetres(2 * math.Pi / fit.omega * s.step), U: max(fit.u, 1e-5),
			},
			merit: float64(min(r.last-r.first-1, 6)) / (1.03 - fit.purity),
		})
	}
	return found
}

// turns returns the indices of the peaks and valleys, with both ends of the
// signal. It leaves out swings below lowest, and those much smaller than the
// swings on both sides, which are noise riding on a tone.
func (s signal) turns(lowest float32) []int {
	y := s.y
	swing := func(a, b int) float32 { return max(y[a]-y[b], y[b]-y[a]) }
	turns := []int{0}
	push := func(i int) {
		turns = append(turns, i)
		for n := len(turns); n >= 5 && swing(turns[n-3], turns[n-2]) < 0.42*min(swing(turns[n-4], turns[n-3]), swing(turns[n-2], i)); n -= 2 {
			turns = append(turns[:n-3], i)
		}
	}
	lo, hi, direction := 0, 0, 0
	for i, v := range y {
		if v > y[hi] {
			hi = i
		}
		if v < y[lo] {
			lo = i
		}
		switch {
		case direction >= 0 && y[hi]-v > lowest:
			push(hi)
			lo, direction = i, -1
		case direction <= 0 && v-y[lo] > lowest:
			push(lo)
			hi, direction = i, 1
		}
	}
	switch direction {
	case 1:
		push(hi)
	case -1:
		push(lo)
	}
	return append(turns, len(y)-1)
}

// crossings returns where each swing passes its middle, in samples. A swing
// that is cut short, by an edge or by the baseline, takes its neighbour's middle.
func (s signal) crossings(turns []int) []float64 {
	var found []float64
	height := func(k int) float32 { return max(s.y[turns[k]]-s.y[turns[k+1]], s.y[turns[k+1]]-s.y[turns[k]]) }
	for k := 1; k+2 < len(turns); k++ {
		whole := k
		if k == 1 && k+3 < len(turns) && height(k+1) > height(k) {
			whole = k + 1
		} else if k > 1 && k+3 == len(turns) && height(k-1) > height(k) {
			whole = k - 1
		}
		middle := (s.y[turns[whole]] + s.y[turns[whole+1]]) / 2
		a, b := turns[k], turns[k+1]
		sign := float32(1)
		if s.y[b] < s.y[a] {
			sign = -1
		}
		if sign*(s.y[a]-middle) >= 0 || sign*(s.y[b]-middle) <= 0 {
			continue
		}
		// The time spent on the near side: noise may cross the middle several times.
		x := float64(a)
		for i := a; i < b; i++ {
			p, q := sign*(s.y[i]-middle), sign*(s.y[i+1]-middle)
			switch {
			case p < 0 && q < 0:
				x++
			case p < 0:
				x += float64(p / (p - q))
			case q < 0:
				x += float64(q / (q - p))
			}
		}
		found = append(found, x)
	}
	return found
}

// roughness tells, from 0 to 1, how unevenly the crossings around each one lie.
func roughness(x []float64) []float64 {
	const reach, clean, noisy = 10, 0.035, 0.065
	sums := make([]float64, len(x)+1)
	for i := range x {
		sums[i+1] = sums[i]
		if i > 0 && i+1 < len(x) {
			// The limit keeps a change of tone from counting for much.
			sums[i+1] += min(2*math.Abs(x[i-1]-2*x[i]+x[i+1])/(x[i+1]-x[i-1]), 0.1)
		}
	}
	rough := make([]float64, len(x))
	for i := range rough {
		from, to := max(i-reach, 0), min(i+reach, len(x))
		rough[i] = min(max(((sums[to]-sums[from])/float64(to-from)-clean)/(noisy-clean), 0), 1)
	}
	return rough
}

// evenRun is a row of evenly spaced crossings.
type evenRun struct {
	first, last int
	spacing     float64
}

// evenRuns splits the crossings into evenly spaced runs of three or more, by
// dynamic programming. The costs are squared distances from an even spacing,
// in half periods.
func evenRuns(x []float64) []evenRun {
	const longest = 4 * mostCycles
	type choice struct {
		cost float64
		run  evenRun
	}
	best := make([]choice, len(x)+1)
	for j, rough := range roughness(x) {
		// Noise must not split a tone, nor may two clean ones be taken for one.
		newRun := 0.04 + 0.07*rough
		loner := 0.7 * newRun
		c := choice{cost: best[j].cost + loner, run: evenRun{first: j, last: j}}
		var sx, sxx, skx float64
		for i := j - 1; i >= max(0, j-longest); i-- {
			k, d := float64(j-i), x[j]-x[i]
			sx, sxx, skx = sx+d, sxx+d*d, skx+k*d
			if k < 2 {
				continue
			}
			n := k + 1
			covariance := skx - k/2*sx
			spacing := covariance / (n * (n*n - 1) / 12)
			misfit := (sxx - sx*sx/n - spacing*covariance) / (spacing * spacing)
			if !(misfit < n*loner) {
				break
			}
			if cost := best[i].cost + newRun + misfit; cost < c.cost {
				c = choice{cost, evenRun{i, j, spacing}}
			}
		}
		best[j+1] = c
	}
	var runs []evenRun
	for j := len(x); j > 0; j = best[j].run.first {
		if r := best[j].run; r.last > r.first {
			runs = append(runs, r)
		}
	}
	return runs
}
