package recorder

import "math"

const (
	// SampleRate is the converter's nominal rate, in hertz.
	SampleRate = 1000
	// Resolution is one step of the converter, in µV.
	Resolution = 0.05
	// FullScale is the most that the converter reads either way, in µV.
	FullScale = Resolution * math.MaxInt16
)

// Store is the digital recorder's memory.
type Store interface {
	// Append adds one second of every channel, in µV, to the open file or to
	// a new one. since is the time from switching on to its end, in seconds.
	Append(second [][]float64, since float64)
	// Break marks a good moment for a new file, between two tests.
	Break()
	// Close finishes the open file, if any.
	Close()
}

// NewDigitalRecorder switches on a recorder that stores all the time, and
// prints while its paper is on.
func NewDigitalRecorder(m Model, t Truth, seed uint64, printer Chart, store Store) *Recorder {
	r := newRecorder(m, t, seed)
	c := &converter{Recorder: r, printer: printer, store: store, leads: make([]lead, len(t.Channels)), second: make([][]float64, len(t.Channels))}
	return r.switchOn(c)
}

type converter struct {
	*Recorder
	printer Chart
	store   Store
	leads   []lead
	// due is when the next sample is taken, in steps after the last step.
	due    float64
	second [][]float64
}

// lead is the converter's state for one channel.
type lead struct {
	// recent holds the last three steps of the amplifier's output.
	recent [3]float64
	// history holds each of the filter's samples twice, so that any window of
	// them lies in one piece.
	history [2 * window]float64
	at      int
	// filter is nil in the widest position.
	filter *kernel
}

const window = 2*firHalf + 1

func (c *converter) changed(control Control) {
	if control != Calibrator && control != Paper {
		c.store.Break()
	}
	if control != LowPass {
		return
	}
	for i, a := range c.amps {
		c.leads[i].filter = nil
		if position := c.panel[LowPass]; position < WorkingLowPass {
			c.leads[i].filter = newKernel(a.trimLowPass(a.pen.tuning, position, func(tuned, hz float64) float64 {
				return newKernel(tuned).response(hz)
			}))
		}
	}
}

func (c *converter) record(signals [][]float64) {
	interval := 1 / (SampleRate * Step * factor(c.truth.Speed))
	printing, dx := c.panel[Paper] != 0, c.panel[Speed]/SampleRate
	for k := range signals[0] {
		for i := range c.leads {
			l := &c.leads[i]
			l.recent = [3]float64{l.recent[1], l.recent[2], signals[i][k]}
		}
		for c.due--; c.due <= 0; c.due += interval {
			for i, a := range c.amps {
				u := c.leads[i].sample(c.due+0.5, -a.Drift*c.drifted/600*a.sensitivity)
				c.second[i] = append(c.second[i], u)
				if printing {
					c.printer.Move(i, 0, min(max(-u/a.sensitivity, -Travel), Travel), 0)
				}
			}
			if printing {
				c.printer.Feed(dx)
			}
			if len(c.second[0]) == SampleRate {
				c.flush(k)
			}
		}
	}
}

// sample converts the signal at t steps from the middle one of recent.
func (l *lead) sample(t, zero float64) float64 {
	r := &l.recent
	u := zero + r[1] + t*(r[2]-r[0])/2 + t*t*(r[2]-2*r[1]+r[0])/2
	l.history[l.at], l.history[l.at+window] = u, u
	if l.at++; l.at == window {
		l.at = 0
	}
	if l.filter != nil {
		u = l.filter.apply((*[window]float64)(l.history[l.at:]))
	}
	return math.Round(min(max(u, -FullScale), FullScale)/Resolution) * Resolution
}

func (c *converter) flush(step int) {
	c.store.Append(c.second, float64(c.steps+int64(step))*Step)
	for i := range c.second {
		c.second[i] = c.second[i][:0]
	}
}

// deliver closes the file on its last whole second.
func (c *converter) deliver() {
	c.store.Close()
	c.printer.Tear()
}
