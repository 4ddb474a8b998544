package procedures

import (
	"fmt"
	"math"
	"strconv"

	"github.com/eegbench/eegbench/trace"
)

// R 89, 5.3.9.
var frequencyResponse = responseAt([]trace.Hertz{0.16, 0.5, 1.5, 5, 10, 15, 30, 60, 75}, 0.9, 1, 1.1)

// responseAt returns the method for the pass band at the given frequencies, and
// for each filter at the given multiples of its cut-off frequency.
func responseAt(frequencies []trace.Hertz, multiples ...trace.Hertz) method {
	m := method{id: "frequency-response", title: "Amplitude-frequency response"}
	for _, f := range frequencies {
		m.table = append(m.table, Row{Frequency: f})
	}
	m.build = func(b *builder) {
		b.interpret(
			"The text gives no sensitivity: 10 µV/mm is used.",
			"A₁₀ is taken in the working band for every filter, since a low cut-off already attenuates 10 Hz.",
			"Each height is divided by the voltage applied at its frequency.",
		)
		for _, row := range b.table {
			p := Point{Label: number(row.Frequency) + " Hz", Unit: "%"}
			if 1 <= row.Frequency && row.Frequency <= 60 {
				p = between(p.Label, "%", 90, 110)
			}
			p.Curve = "response"
			b.relativeHeight(p, b.device.WorkingBand, row.Frequency)
		}
		for _, tau := range b.device.TimeConstants {
			band := Band{TimeConstant: tau, LowPass: b.device.WorkingBand.LowPass}
			b.cutOff(fmt.Sprintf("high-pass %s s", number(tau)), band, trace.Hertz(1/(2*math.Pi*tau)), multiples, atMost, atLeast)
		}
		for _, fc := range b.device.LowPasses {
			band := Band{TimeConstant: b.device.WorkingBand.TimeConstant, LowPass: fc}
			b.cutOff(fmt.Sprintf("low-pass %s Hz", number(fc)), band, fc, multiples, atLeast, atMost)
		}
	}
	return m
}

// cutOff holds a filter's heights below and above fc to either side of 0.7 A₁₀.
// The height at fc itself is only reported.
func (b *builder) cutOff(filter string, band Band, fc trace.Hertz, multiples []trace.Hertz, below, above func(label, unit string, limit float64) Point) {
	for _, k := range multiples {
		label := fmt.Sprintf("%s, %s Fc", filter, number(k))
		switch {
		case k < 1:
			b.relativeHeight(below(label, "%", 70), band, rounded(k*fc, 4))
		case k > 1:
			b.relativeHeight(above(label, "%", 70), band, rounded(k*fc, 4))
		default:
			// Makers call 1 s "0.16 Hz", and the pass band has that record already.
			f := fc
			if fc != band.LowPass {
				f = rounded(fc, 2)
			}
			b.relativeHeight(Point{Label: filter + ", Fc", Unit: "%"}, band, f)
		}
	}
}

// relativeHeight adds p as the height at f, in per cent of A₁₀.
func (b *builder) relativeHeight(p Point, band Band, f trace.Hertz) {
	p.At = float64(f)
	ten := b.reference()
	if f == 10 && band == b.device.WorkingBand {
		b.eachChannel(p, func(r *record) float64 {
			if r.length(ten, sineHeight) < stillPen {
				r.doubt = "the channel does not respond at 10 Hz"
			}
			return 100 // by definition
		}, ten)
		return
	}
	speed := Speed(30)
	if f < 10 {
		speed = 15
	}
	panel := b.panel(10, speed)
	panel.Band = band
	sine := b.record(p.Label, tone(panel, ten.Stimulus.Amplitude, f, 5))
	b.eachChannel(p, func(r *record) float64 {
		A, U := r.length(sine, sineHeight), r.applied(sine)
		A10, U10 := r.length(ten, sineHeight), r.applied(ten)
		if A10 < stillPen {
			r.doubt = "the channel does not respond at 10 Hz"
		}
		return 100 * (A / U) / (A10 / U10)
	}, sine, ten)
}

// rounded returns v to so many significant figures.
func rounded[T ~float64](v T, figures int) T {
	r, _ := strconv.ParseFloat(strconv.FormatFloat(float64(v), 'g', figures, 64), 64)
	return T(r)
}
