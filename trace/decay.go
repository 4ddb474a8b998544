package trace

import (
	"errors"
	"math"

	"github.com/eegbench/eegbench/trace/internal/robust"
)

// Decay is the reading of the exponential return that follows a step.
type Decay struct {
	// Length is the distance in which the decay falls to 1/e.
	Length Estimate
}

// MeasureDecay reads the decays that follow one step or more. It fits one
// exponential to them all, leaving out each overshoot. Decays that are cut short
// are measured from the baseline that they share.
func MeasureDecay(t Trace) (Decay, error) {
	s, err := prepare(t)
	if err != nil {
		return Decay{}, err
	}
	steps := s.steps()
	if len(steps) == 0 {
		return Decay{}, errors.New("no step from which a decay starts")
	}
	height := math.Abs(steps[0].height)
	// Friction and drift move each decay's baseline by about this much.
	fit := decayFit{noise: height / 100, apart: height / 70}
	tau := s.roughDecay(steps)
	for pass := range 4 {
		if pass < 2 {
			if fit.stretches = s.decays(steps, tau); len(fit.stretches) == 0 {
				return Decay{}, errors.New("too little of the decay can be followed")
			}
		}
		tau = fit.best(tau/3, tau*3)
		fit.reweigh(tau, math.Max(float64(s.Accuracy.Edge), height*1e-5))
	}
	const probe = 0.02
	bend := fit.misfit(tau*math.Exp(probe)) + fit.misfit(tau/math.Exp(probe)) - 2*fit.misfit(tau)
	u := probe * math.Sqrt(2/bend)
	switch {
	case fit.noise > 0.06*height:
		return Decay{}, errors.New("the trace does not decay exponentially after its steps")
	case s.decayClipped(steps, tau):
		return Decay{}, errDecayClipped
	case !(u < 0.08) || tau > 10*float64(len(s.mid)):
		return Decay{}, errors.New("too little of the decay was recorded to tell its length")
	case tau < 1.5*s.pen || tau < 2:
		return Decay{}, errors.New("the decay is too short to tell from the step")
	}
	// A wide pen rounds off a short decay.
	u = math.Sqrt(u*u + 0.002*0.002 + math.Pow(s.pen/tau, 4)/100)
	return Decay{s.length(tau, u*tau)}, nil
}

// until returns where the stretch before step i ends.
func (s samples) until(steps []step, i int) float64 {
	if i < len(steps) {
		return steps[i].at - 1.5*steps[i].guard
	}
	return float64(len(s.mid) - 1)
}

// roughDecay returns the distance in which the longest stretch does most of
// its falling.
func (s samples) roughDecay(steps []step) float64 {
	var from, to int
	for i, st := range steps {
		if a, b := int(st.at+st.guard), int(s.until(steps, i+1)); b-a > to-from {
			from, to = a, b
		}
	}
	if to-from < 8 {
		return 1
	}
	v := s.mid[from:to]
	start, end := robust.Rank(v[:3+len(v)/200], 0.5), robust.Rank(v[len(v)*9/10:], 0.5)
	n := 1.0
	for _, y := range v {
		if (y-end)/(start-end) > 1/math.E {
			n++
		}
	}
	return n
}

// decayPoint is the mean of some samples, x after the start of their stretch.
type decayPoint struct{ x, y, weight, miss float64 }

// decays returns the stretch after each step, and what is left of an earlier
// decay before the first.
func (s samples) decays(steps []step, tau float64) (stretches [][]decayPoint) {
	for i := -1; i < len(steps); i++ {
		to := s.until(steps, i+1)
		from := math.Max(0, to-2*tau)
		if i >= 0 {
			from = steps[i].at + math.Max(1.5*steps[i].guard, math.Min(0.25*tau, 4*steps[i].guard))
			// Friction, or a stop, holds the pen at first.
			_, released := s.heldLevel(steps[i], to)
			from = math.Max(from, released-tau/25)
		} else if len(steps) > 1 {
			continue
		}
		to = math.Min(to, from+7*tau)
		width := math.Max(math.Min(tau/6, (to-from)/16), 1)
		var points []decayPoint
		for at := from; at+width <= to; at += width {
			if y, x := robust.Window(s.mid, at, at+width); !math.IsNaN(y) {
				points = append(points, decayPoint{x: x - from, y: y, weight: 1})
			}
		}
		if len(points) >= 6 && (i < 0 || to-from > math.Min(tau, 8*steps[i].guard)) {
			stretches = append(stretches, points)
		}
	}
	return stretches
}

// decayFit fits y = b + a exp(-x/tau) to each stretch, with one tau, and with
// baselines b that are drawn toward a common one.
type decayFit struct {
	stretches [][]decayPoint
	// The standard deviations of a point, and of a baseline about the common one.
	noise, apart float64
}

// misfit returns chi squared at the best a and b, and notes each point's miss.
func (f *decayFit) misfit(tau float64) float64 {
	type sums struct{ ee, e, ey, own, firmness float64 }
	all := make([]sums, len(f.stretches))
	pull := f.noise * f.noise / (f.apart * f.apart)
	var common, weight float64
	for i, points := range f.stretches {
		s := &all[i]
		var n, y float64
		for j, p := range points {
			e := math.Exp(-p.x / tau)
			points[j].miss = e
			n, y = n+p.weight, y+p.weight*p.y
			s.ee, s.e, s.ey = s.ee+p.weight*e*e, s.e+p.weight*e, s.ey+p.weight*e*p.y
		}
		// The baseline that this stretch would choose, and how firmly.
		s.firmness = n - s.e*s.e/s.ee + 1e-12
		s.own = (y - s.e*s.ey/s.ee) / s.firmness
		w := s.firmness * pull / (s.firmness + pull)
		common, weight = common+w*s.own, weight+w
	}
	common /= weight
	var sum float64
	for i, points := range f.stretches {
		s := all[i]
		b := (s.firmness*s.own + pull*common) / (s.firmness + pull)
		a := (s.ey - b*s.e) / s.ee
		sum += pull * (b - common) * (b - common)
		for j := range points {
			p := &points[j]
			p.miss = p.y - b - a*p.miss
			sum += p.weight * p.miss * p.miss
		}
	}
	return sum / (f.noise * f.noise)
}

// best returns the tau between lo and hi that fits best, by golden section.
func (f *decayFit) best(lo, hi float64) float64 {
	a, b := math.Log(lo), math.Log(hi)
	inner := b - (b-a)/math.Phi
	least := f.misfit(math.Exp(inner))
	for range 22 {
		other := a + b - inner
		if m := f.misfit(math.Exp(other)); m < least {
			inner, other, least = other, inner, m
		}
		if other < inner {
			a = other
		} else {
			b = other
		}
	}
	return math.Exp(inner)
}

// reweigh takes the noise from the misses, and the weight from stray points.
func (f *decayFit) reweigh(tau, least float64) {
	f.misfit(tau)
	var misses []float64
	for _, points := range f.stretches {
		for _, p := range points {
			misses = append(misses, p.miss)
		}
	}
	_, sigma := robust.Spread(misses)
	sigma = math.Max(sigma, least)
	for _, points := range f.stretches {
		for j, p := range points {
			points[j].weight = 1 / (1 + math.Pow(p.miss/(3*sigma), 4))
		}
	}
	// Neighbouring points err together, so each counts for less than one.
	f.noise = 1.5 * sigma
}
