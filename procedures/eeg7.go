package procedures

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/eegbench/eegbench/trace"
)

// mode is one way of recording the test signal.
type mode struct {
	name        string
	fundamental trace.Hertz
	scale       float64
	sensitivity Sensitivity
	speed       Speed
	from, to    trace.Hertz
}

// Table Б4.1, columns 1 to 8.
var modes = []mode{
	{"mode 1", 0.25, 1, 5, 30, 0.016, 15},
	{"mode 2", 0.5, 1.5, 10, 60, 0.05, 30},
	{"mode 3", 1, 3, 20, 120, 0.16, 30},
	{"mode 4", 3, 0.5, 2, 240, 0.5, 70},
}

// eeg7 is the test signal EEG-7, as the method's tables determine it.
var eeg7 = Waveform{
	Samples: sampled(2048, func(θ float64) float64 {
		return 12.5*math.Sin(θ) + 10*math.Sin(4*θ) + 12.5*math.Sin(8*θ) + 5*math.Sin(20*θ)
	}),
	Voltages:  []Span{{From: 0, To: 1}, {From: 1, To: 4}, {From: 4, To: 7}, {From: 1, To: 20}},
	Intervals: []Span{{From: 0, To: 4}},
	Harmonics: []int{1, 4, 8, 20},
}

func sampled(n int, u func(θ float64) float64) []float64 {
	samples := make([]float64, n)
	for i := range samples {
		samples[i] = u(2 * math.Pi * float64(i) / float64(n))
	}
	return samples
}

// The sizes of waveform that every supported generator can hold.
const (
	fewestSamples = 16
	mostSamples   = 4096
)

// testSignal is a waveform with its nominal turning points.
type testSignal struct {
	Waveform
	turns trace.Turns
}

// newTestSignal checks a laboratory's waveform, and fills in what it leaves out.
// With nil it returns EEG-7.
func newTestSignal(own *Waveform) (testSignal, error) {
	if own == nil {
		own = &eeg7
	}
	s := testSignal{Waveform: *own}
	if n := len(s.Samples); n < fewestSamples || n > mostSamples {
		return s, fmt.Errorf("it has %d samples: give one period in %d to %d", n, fewestSamples, mostSamples)
	}
	if span := s.span(); !finite(span) || span < 1 || span > 600 {
		return s, fmt.Errorf("it spans %g µV: give the samples in µV at scale 1, spanning 1 to 600", span)
	}
	s.turns = trace.TurningPoints(s.Samples)
	if len(s.Voltages) == 0 {
		s.Voltages = eeg7.Voltages
	}
	if len(s.Intervals) == 0 {
		s.Intervals = eeg7.Intervals
	}
	if len(s.Harmonics) == 0 {
		s.Harmonics = eeg7.Harmonics
	}
	s.Harmonics = slices.Compact(slices.Sorted(slices.Values(s.Harmonics)))
	for _, order := range s.Harmonics {
		if order < 1 || 2*order >= len(s.Samples) || s.power(order) < 1e-6*s.span()*s.span() {
			return s, fmt.Errorf("it has no harmonic %d: list those that are to be checked", order)
		}
	}
	var errVoltages, errIntervals error
	s.Voltages, errVoltages = withNominals("voltage", s.Voltages, s.turns.Height)
	s.Intervals, errIntervals = withNominals("interval", s.Intervals, s.turns.Interval)
	return s, errors.Join(errVoltages, errIntervals)
}

// withNominals returns spans with the samples' own value where none is tabled.
func withNominals(what string, spans []Span, between func(from, to int) (trace.Estimate, error)) ([]Span, error) {
	spans = slices.Clone(spans)
	for i, span := range spans {
		own, err := between(span.From, span.To)
		switch {
		case err != nil:
			return nil, fmt.Errorf("%s %s: %w", what, span.name(), err)
		case own.Value == 0:
			return nil, fmt.Errorf("%s %s is zero: choose two different points", what, span.name())
		case span.Nominal == 0:
			spans[i].Nominal = own.Value
		case !(math.Abs(span.Nominal/own.Value-1) <= 0.05):
			return nil, fmt.Errorf("%s %s is tabled as %g, and the samples give %.4g: check the unit, and that point 1 is the highest", what, span.name(), span.Nominal, own.Value)
		}
	}
	return spans, nil
}

func (s Span) name() string { return fmt.Sprintf("%d-%d", s.From, s.To) }

// span returns the waveform's peak-to-peak voltage at scale 1.
func (w Waveform) span() float64 { return slices.Max(w.Samples) - slices.Min(w.Samples) }

// power returns a harmonic's mean square at scale 1, in µV².
func (w Waveform) power(order int) float64 {
	var sum complex128
	n := float64(len(w.Samples))
	for i, u := range w.Samples {
		sum += cmplx.Rect(u, 2*math.Pi*float64(order*i)/n)
	}
	return 2 * math.Pow(cmplx.Abs(sum)/n, 2)
}

// take is one mode's record of the test signal, in the file or on a printout.
type take struct {
	mode
	segment  Segment
	printout bool
	// period and hum are nominal lengths along the record.
	period, hum trace.Millimetres
	turns       func(trace.Trace) (trace.Turns, error)
}

// takes records the test signal in each mode: 60 s for the file and, if printed
// is set, three periods for the printout.
func (b *builder) takes(printed bool) (testSignal, []take) {
	signal, err := newTestSignal(b.waveform)
	if err != nil {
		b.err = err
		return signal, nil
	}
	if b.waveform == nil {
		b.interpret("The EEG-7 signal is a reconstruction from the method's tables, since its figure is missing. The record is judged against the signal that the bench applied.")
	}
	if printed && !b.device.Prints {
		b.adapt("The device profile lists no printer: the printout is not measured.")
	}
	unit, lowest, span := make([]float64, len(signal.Samples)), slices.Min(signal.Samples), signal.span()
	for i, u := range signal.Samples {
		unit[i] = 2*(u-lowest)/span - 1
	}
	var takes []take
	for _, m := range modes {
		panel := b.panel(m.sensitivity, m.speed)
		panel.Band = b.band(m.from, m.to)
		m.scale = float64(b.scaled(trace.Microvolts(m.scale), m.sensitivity, panel))
		for _, order := range signal.Harmonics {
			if math.Abs(float64(order)*float64(m.fundamental/b.site.Mains)-1) < 0.005 {
				m.fundamental = rounded(0.99*b.site.Mains/trace.Hertz(order), 4)
				b.adapt("In %s the fundamental is %s Hz, so that harmonic %d lies clear of the mains frequency.", m.name, number(m.fundamental), order)
			}
		}
		s := Segment{
			Panel: panel, Route: Route{Path: Divider, Series: Z1, Inputs: Signal}, Stretch: 60,
			Stimulus: Stimulus{Shape: Arbitrary, Amplitude: trace.Microvolts(m.scale * span), Frequency: m.fundamental, Samples: unit},
		}
		t := take{mode: m, period: panel.length(trace.Seconds(1 / m.fundamental)), hum: panel.length(trace.Seconds(1 / b.site.Mains))}
		if b.turns[m.name] == nil {
			b.turns[m.name] = remembered(func(record trace.Trace) (trace.Turns, error) {
				return trace.MeasureTurns(record, signal.Samples, t.period, t.hum)
			})
		}
		t.turns = b.turns[m.name]
		t.segment = b.record(m.name, s)
		takes = append(takes, t)
		if printed && b.device.Prints {
			s.Stretch = trace.Seconds(3 / m.fundamental)
			t.segment, t.printout = b.record(m.name+", printout", s), true
			takes = append(takes, t)
		}
	}
	return signal, takes
}

// point returns p with the take's name around its label.
func (t take) point(p Point) Point {
	p.Label, p.Printout = t.name+", "+p.Label, t.printout
	if t.printout {
		p.Label += ", printout"
	}
	return p
}

// of measures a quantity of the take's turning points.
func (t take) of(quantity func(trace.Turns) (trace.Estimate, error)) measurement {
	return func(record trace.Trace) (trace.Estimate, error) {
		turns, err := t.turns(record)
		if err != nil {
			return trace.Estimate{}, err
		}
		return quantity(turns)
	}
}

// appliedScale returns the scale at which the waveform was really applied.
func (t take) appliedScale(r *record) float64 {
	return t.scale * r.applied(t.segment) / float64(t.segment.Stimulus.Amplitude)
}

// invertedLead reports whether a channel is lead A1-A2, which shows the text's
// other curve.
func (d Device) invertedLead(channel int) bool {
	return len(d.Leads) >= channel && strings.HasSuffix(strings.ReplaceAll(fold(d.Leads[channel-1]), " ", ""), "a1-a2")
}
