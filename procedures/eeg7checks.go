package procedures

import (
	"fmt"
	"math"

	"github.com/eegbench/eegbench/trace"
)

// Encephalan, Б4.3.2.
var signalShape = method{
	id: "shape", title: "Shape of the test signal",
	build: func(b *builder) {
		signal, takes := b.takes(true)
		b.interpret(
			"The shape is right if a period has the signal's turning points and waves, and the record's correlation with the signal is 0.95 or more.",
			"Lead A1-A2 shows the text's other curve, taken to be the inverted signal.",
		)
		device := b.device
		for _, t := range takes {
			counted := func(label string, nominal int, count func(trace.Turns) int) {
				b.eachChannel(t.point(between(label, "", float64(nominal), float64(nominal))), func(r *record) float64 {
					return r.length(t.segment, t.of(func(turns trace.Turns) (trace.Estimate, error) {
						return trace.Estimate{Value: float64(count(turns))}, nil
					}))
				}, t.segment)
			}
			counted("turning points", signal.turns.Count, func(turns trace.Turns) int { return turns.Count })
			counted("waves", signal.turns.Waves, func(turns trace.Turns) int { return turns.Waves })
			b.eachChannel(t.point(atLeast("correlation", "", 0.95)), func(r *record) float64 {
				return r.length(t.segment, t.of(func(turns trace.Turns) (trace.Estimate, error) {
					if turns.Inverted != device.invertedLead(r.channel) {
						r.hint = "the record is upside down: the lead's inputs are reversed"
						return trace.Estimate{Value: -turns.Match}, nil
					}
					return trace.Estimate{Value: turns.Match}, nil
				}))
			}, t.segment)
		}
	},
}

// Encephalan, Б4.3.3 and Table Б4.1.
var signalVoltages = method{
	id: "eeg7-voltage", title: "Error of voltage measurement",
	build: func(b *builder) {
		signal, takes := b.takes(true)
		if b.waveform == nil {
			b.interpret("Point 1 is the highest turning point. The table's first pair of points has lost its heading, and is taken to be 0-1.")
		}
		for _, t := range takes {
			for _, span := range signal.Voltages {
				height := t.of(func(turns trace.Turns) (trace.Estimate, error) { return turns.Height(span.From, span.To) })
				limit := 0.05*span.Nominal*t.scale + 1
				b.eachChannel(t.point(within(span.name(), "µV", limit)), func(r *record) float64 {
					h, S, U := r.length(t.segment, height), float64(t.segment.Panel.Sensitivity), span.Nominal*t.appliedScale(r)
					return h*S - U
				}, t.segment)
			}
		}
	},
}

// Encephalan, Б4.3.4 and Table Б4.2.
var signalIntervals = method{
	id: "eeg7-intervals", title: "Error of time interval measurement",
	build: func(b *builder) {
		signal, takes := b.takes(true)
		b.interpret("The table's times are lost: the nominal intervals are those of the signal that the bench applied.")
		period := Span{From: 1, To: 1 + signal.turns.Count, Nominal: 1}
		for _, t := range takes {
			for i, span := range append([]Span{period}, signal.Intervals...) {
				label := span.name()
				if i == 0 {
					label = "1-1'"
				}
				length := t.of(func(turns trace.Turns) (trace.Estimate, error) { return turns.Interval(span.From, span.To) })
				limit := 0.01*1000*span.Nominal/float64(t.fundamental) + 4
				b.eachChannel(t.point(within(label, "ms", limit)), func(r *record) float64 {
					L, V, T := r.length(t.segment, length), float64(t.segment.Panel.Speed), span.Nominal/r.frequency(t.segment)
					return 1000 * (L/V - T)
				}, t.segment)
			}
		}
	},
}

// Encephalan, Б4.3.5 and Tables Б.5 and Б.6.
var signalSpectrum = method{
	id: "spectrum", title: "Error of the signal's spectral composition",
	build: func(b *builder) {
		signal, takes := b.takes(false)
		b.interpret("The bands are split midway between the harmonics, and mains hum is left out.")
		for _, t := range takes {
			spectrum := remembered(func(record trace.Trace) (trace.Harmonics, error) {
				return trace.MeasureHarmonics(record, t.period, signal.Harmonics, t.hum)
			})
			for i, order := range signal.Harmonics {
				b.harmonic(t, order, signal.power(order), func(record trace.Trace) (trace.HarmonicBand, error) {
					found, err := spectrum(record)
					if err != nil {
						return trace.HarmonicBand{}, err
					}
					return found.Bands[i], nil
				})
			}
		}
	},
}

// harmonic adds the power and the dominant frequency of one harmonic's band. The
// nominal power is that at scale 1.
func (b *builder) harmonic(t take, order int, nominal float64, band func(trace.Trace) (trace.HarmonicBand, error)) {
	S, V := float64(t.segment.Panel.Sensitivity), float64(t.segment.Panel.Speed)
	f := float64(order) * float64(t.fundamental)
	power := func(record trace.Trace) (trace.Estimate, error) {
		found, err := band(record)
		return found.Power, err
	}
	b.eachChannel(t.point(within(fmt.Sprintf("harmonic %d, power", order), "%", 15)), func(r *record) float64 {
		P, Pn := r.length(t.segment, power)*S*S, nominal*math.Pow(t.appliedScale(r), 2)
		return 100 * (P - Pn) / Pn
	}, t.segment)

	dominant := func(record trace.Trace) (trace.Estimate, error) {
		found, err := band(record)
		return found.Frequency, err
	}
	p := within(fmt.Sprintf("harmonic %d, frequency", order), "Hz", 0.015*f+0.25)
	if f <= 0.25 {
		p.Lower, p.Upper = nil, nil // Table Б.6 gives none
	}
	b.eachChannel(t.point(p), func(r *record) float64 {
		return r.length(t.segment, dominant)*V - float64(order)*r.frequency(t.segment)
	}, t.segment)
}
