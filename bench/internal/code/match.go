package code

import (
	"cmp"
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

const (
	// toneWorth is the most evidence that one tone can give, as a natural
	// logarithm: by chance, one tone in about twenty is the right one.
	toneWorth = 3
	// wrongTone is the evidence of a tone that is plainly another one.
	wrongTone = -5
	// certain asks for eight clean tones. If all nine are there, noise may blur
	// them down to blurred.
	certain, blurred = 19, 16.5
)

// Match is a code laid over the tones that were heard.
type Match struct {
	Code Code
	// Start is where the code begins.
	Start trace.Millimetres
	// Pace is the length of trace that one second takes up.
	Pace float64
	// Tones holds those found of the code's tones. The others are zero.
	Tones [Length]Heard
	// Wrong counts the places where a different tone was heard.
	Wrong int
	// Evidence is the logarithm of how much likelier the tones are if this is
	// the code than if it is not.
	Evidence float64
}

// Certain reports whether enough of the code was found to rule out chance.
func (m Match) Certain() bool {
	return m.Evidence >= certain || m.Evidence >= blurred && !slices.ContainsFunc(m.Tones[:], func(h Heard) bool { return h.Period == 0 })
}

// End returns where the code ends.
func (m Match) End() trace.Millimetres {
	return m.Start + trace.Millimetres(m.Pace*float64(m.Code.Duration()))
}

// Count returns how many tones were found between two positions.
func (m Match) Count(from, to trace.Millimetres) int {
	n := 0
	for _, h := range m.Tones {
		if h.Period > 0 && h.overlap(Heard{From: from, To: to}) > h.Period/2 {
			n++
		}
	}
	return n
}

// Find returns every place at which one of the codes is certain, from left to
// right. The scale and the speed of the traces do not matter.
func Find(heard []Heard, codes []Code) []Match {
	var found []Match
	for i := 0; i+Length-3 < len(heard); i++ {
		if heard[i+Length-3].From-heard[i].To > Length*mostCycles*heard[i].Period {
			continue
		}
		for _, c := range codes {
			for tone := range 2 {
				m := c.Lay(heard, i, tone)
				if !m.Certain() {
					continue
				}
				if last := len(found) - 1; last < 0 || m.Start > (found[last].Start+found[last].End())/2 {
					found = append(found, m)
				} else if m.Evidence > found[last].Evidence {
					found[last] = m
				}
			}
		}
	}
	return found
}

// Lay takes heard[i] for the code's tone number tone, and looks for the other
// tones where they should then be. It gives up at the second wrong one.
func (c Code) Lay(heard []Heard, i, tone int) Match {
	m := Match{Code: c, Pace: float64(heard[i].Period) * float64(c.frequency(tone))}
	if !c.fits(heard[i], m.Pace) {
		m.Wrong = 2
		return m
	}
	m.Tones[tone] = heard[i]
	for _, direction := range [2]int{1, -1} {
		at, k := heard[i].centre(), i
		for t := tone + direction; t >= 0 && t < Length && m.Wrong < 2; t += direction {
			at += trace.Millimetres(float64(direction) * m.Pace * float64(c.slot))
			if j := m.seek(heard, k, direction, t, at); j >= 0 {
				m.Tones[t], at, k = heard[j], heard[j].centre(), j
				m.fitPace()
			}
		}
	}
	if m.Wrong >= 2 {
		return m
	}
	m.Evidence = float64(m.Wrong*wrongTone - toneWorth) // one tone only sets the pace
	var n trace.Millimetres
	for t, h := range m.Tones {
		if h.Period > 0 {
			m.Evidence += evidence(m.miss(t, h))
			m.Start += h.centre() - trace.Millimetres((float64(t)+0.5)*float64(c.slot)*m.Pace)
			n++
		}
	}
	m.Start /= n
	return m
}

// fits reports whether h is short enough for one tone of the code.
func (c Code) fits(h Heard, pace float64) bool {
	return float64(h.To-h.From) < pace*float64(c.slot+2*Jitter)
}

// seek returns the index of tone t, which should lie around at, among those on
// one side of heard[k]. It returns -1 if there is none.
func (m *Match) seek(heard []Heard, k, direction, t int, at trace.Millimetres) int {
	slot := trace.Millimetres(m.Pace * float64(m.Code.slot))
	best, least, taken := -1, math.Inf(1), false
	for j := k + direction; j >= 0 && j < len(heard); j += direction {
		h := heard[j]
		if trace.Millimetres(direction)*(h.centre()-at) > slot {
			break
		}
		if h.From-at > 0.35*slot || at-h.To > 0.35*slot {
			continue
		}
		miss, sigma := m.miss(t, h)
		if miss = math.Abs(miss); miss < min(0.8+2*sigma, leastStep/2.0) && miss < least && m.Code.fits(h, m.Pace) {
			best, least = j, miss
		}
		taken = taken || h.From < at && at < h.To && h.To-h.From > 0.4*slot && miss > 3*sigma
	}
	if best < 0 && taken {
		m.Wrong++
	}
	return best
}

// miss returns how far h is from tone t, and the standard deviation to be
// expected of that, both in levels. Paper feeds and scanners add to the noise.
func (m *Match) miss(t int, h Heard) (miss, sigma float64) {
	const wobble, rounding = 0.004, 0.1
	step := levelStep * float64(m.Code.pilot)
	f := float64(m.Code.frequency(t))
	return (m.Pace/float64(h.Period) - f) / step, math.Sqrt(rounding*rounding + (wobble*wobble+h.U*h.U)*f*f/(step*step))
}

// evidence weighs a tone that misses by so many levels against one that could
// be anywhere. Now and then the scatter is much wider than sigma.
func evidence(miss, sigma float64) float64 {
	density := func(s float64) float64 { return math.Exp(-miss*miss/(2*s*s)) / (s * math.Sqrt(2*math.Pi)) }
	return min(max(math.Log(levels*(0.9*density(sigma)+0.1*density(2.5*sigma))), wrongTone), toneWorth)
}

// fitPace sets the pace to the weighted mean of what each tone says.
func (m *Match) fitPace() {
	const floor = 0.002
	var sum, weights float64
	for t, h := range m.Tones {
		if h.Period > 0 {
			w := 1 / (floor*floor + h.U*h.U)
			sum, weights = sum+w*float64(h.Period)*float64(m.Code.frequency(t)), weights+w
		}
	}
	m.Pace = sum / weights
}

// Height returns the height at which t shows the code, as it would be without
// the filters that the code was made for. It is 0 if t has no ink there.
func (m Match) Height(t trace.Trace) trace.Millimetres {
	var heights []float64
	for i, h := range m.Tones {
		s, ok := newSignal(t.Slice(h.From, h.To))
		if !ok || float64(len(s.y))*s.step < 0.8*float64(h.Period) {
			continue
		}
		fit := fitSine(s.y, 2*math.Pi*s.step/float64(h.Period), 0)
		if height := fit.height / m.Code.gain(m.Code.frequency(i)); height >= 0 {
			heights = append(heights, height)
		}
	}
	if len(heights) == 0 {
		return 0
	}
	slices.SortFunc(heights, cmp.Compare)
	return trace.Millimetres(heights[len(heights)/2])
}

// gain is that of a first-order high-pass and a second-order low-pass filter.
func (c Code) gain(f trace.Hertz) float64 {
	gain := 1.0
	if c.band.TimeConstant > 0 {
		gain /= math.Hypot(1, 1/(2*math.Pi*float64(f)*float64(c.band.TimeConstant)))
	}
	if c.band.LowPass > 0 {
		gain /= math.Hypot(1, float64(f*f/(c.band.LowPass*c.band.LowPass)))
	}
	return gain
}
