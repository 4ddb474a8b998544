package procedures

import (
	"errors"

	"github.com/eegbench/eegbench/procedures/internal/read"
	"github.com/eegbench/eegbench/trace"
)

// noiseRule is one quantity of a record of noise, and its limit in µV. A rule
// with no limit is only reported.
type noiseRule struct {
	label   string
	limit   float64
	measure func(trace.Trace, Panel) (trace.Estimate, error)
}

// R 89, 5.3.14.
var intrinsicNoise = noiseBy(
	"The largest deflection of the minute and the largest of any second are set aside, and the others are held to 1.5 µV.",
	largest("second largest in 60 s", 4, 1),
	repeated("second largest in 1 s", 2, 0),
	repeated("other deflections", 1.5, 1),
)

// noiseBy returns the method of R 89, 5.3.14 with the given rules.
func noiseBy(reading string, rules ...noiseRule) method {
	return method{id: "noise", title: "Intrinsic noise referred to the input", build: func(b *builder) {
		b.interpret(whatADeflectionIs, reading)
		b.noise(b.panel(1, 15), append(rules[:len(rules):len(rules)],
			noiseRule{"peak to peak in 60 s", 0, wholeSpan},
			noiseRule{"peak to peak in 1 s", 0, threeSeconds},
			noiseRule{"wander in 6 s", 0, wander},
		))
	}}
}

const whatADeflectionIs = "A deflection is one excursion from a peak to a valley within half a second; a spike counts once."

// noise records 60 s with the inputs on Z1, and adds a point for each rule.
func (b *builder) noise(panel Panel, rules []noiseRule) {
	witness := b.witness()
	quiet := b.record("noise", Segment{Panel: panel, Route: Route{Inputs: Skin}, Stretch: 60})
	for _, rule := range rules {
		p := Point{Label: rule.label, Unit: "µV"}
		if rule.limit > 0 {
			p = atMost(rule.label, "µV", rule.limit)
		}
		b.eachChannel(p, func(r *record) float64 {
			h := r.length(quiet, func(t trace.Trace) (trace.Estimate, error) { return rule.measure(t, panel) })
			r.alive(quiet, witness)
			return h * float64(panel.Sensitivity) // formula 13
		}, quiet, witness)
	}
}

// largest measures the largest deflection but for the aside largest.
func largest(label string, limit float64, aside int) noiseRule {
	return deflectionRule(label, limit, func(n read.Noise) trace.Estimate { return n.Largest(aside) })
}

// repeated measures the largest size that two deflections reach in any second,
// but for the aside largest of the record.
func repeated(label string, limit float64, aside int) noiseRule {
	return deflectionRule(label, limit, func(n read.Noise) trace.Estimate { return n.Repeated(aside) })
}

// deflectionRule gives no reading if the verdict hangs on what may be a blot, or
// on the width of the line.
func deflectionRule(label string, limit float64, size func(read.Noise) trace.Estimate) noiseRule {
	return noiseRule{label, limit, func(t trace.Trace, p Panel) (trace.Estimate, error) {
		noise, err := read.Deflections(t, p.length(1))
		if err != nil {
			return trace.Estimate{}, err
		}
		h, most := size(noise), limit/float64(p.Sensitivity)
		if hidden := float64(t.Accuracy.Hidden); hidden > 0.25 && h.Value <= most && h.Value+hidden > most {
			return h, errors.New("the line is broad even where it is thinnest, and fast noise within it would decide the result")
		}
		if h.Value > most {
			if clean, err := read.Deflections(read.WithoutBlots(t), p.length(1)); err == nil && size(clean).Value <= most {
				return h, errors.New("a patch of solid ink on the line decides the result, and may be a blot or a burst of noise")
			}
		}
		return h, nil
	}}
}

func wander(t trace.Trace, p Panel) (trace.Estimate, error) { return read.Wander(t, p.length(1)) }

func wholeSpan(t trace.Trace, _ Panel) (trace.Estimate, error) { return read.PeakToPeak(t) }

// threeSeconds measures the highest of three sections of 1 s.
func threeSeconds(t trace.Trace, p Panel) (trace.Estimate, error) {
	second := p.length(1)
	var highest trace.Estimate
	for _, at := range []trace.Millimetres{10, 30, 50} {
		h, err := read.PeakToPeak(t.Slice(t.Start+at*second, t.Start+(at+1)*second))
		if err != nil {
			// A fold or a blot lies there: take a section a little further on.
			if h, err = read.PeakToPeak(t.Slice(t.Start+(at+3)*second, t.Start+(at+4)*second)); err != nil {
				return h, err
			}
		}
		if h.Value >= highest.Value {
			highest = h
		}
	}
	return highest, nil
}
