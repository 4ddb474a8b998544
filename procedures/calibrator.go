package procedures

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/eegbench/eegbench/procedures/internal/read"
	"github.com/eegbench/eegbench/trace"
)

// R 89, 5.3.6 and Table 5.
var calibratorError = method{
	id: "calibrator", title: "Relative errors of the built-in calibrator and time marker",
	table: []Row{
		{Amplitude: 1000, Sensitivity: 100},
		{Amplitude: 500, Sensitivity: 50},
		{Amplitude: 200, Sensitivity: 50},
		{Amplitude: 100, Sensitivity: 10},
		{Amplitude: 50, Sensitivity: 5},
		{Amplitude: 20, Sensitivity: 5},
		{Amplitude: 10, Sensitivity: 1},
		{Amplitude: 5, Sensitivity: 1},
		{Amplitude: 2, Sensitivity: 1},
	},
	build: func(b *builder) {
		if len(b.device.Calibrator) == 0 {
			if b.device.Digital {
				b.NotApplicable = "The device profile lists no built-in calibrator, and a digital recorder has no marker pen."
			} else {
				b.err = errNoCalibrator
			}
			return
		}
		b.interpret("The two heights are not matched by hand: the calibrator's voltage is the applied one times their ratio, each the mean of many edges.")
		for _, row := range b.calibratorRows() {
			panel := Panel{Sensitivity: row.Sensitivity, Speed: b.speed(15), Band: b.device.WorkingBand}
			b.compareCalibrator(panel, Stimulus{Shape: Square, Amplitude: row.Amplitude, Frequency: 1}, averagingTime(row.Amplitude), 2)
		}
		timeMarker(b)
	},
}

var errNoCalibrator = errors.New("the device profile lists no calibrator voltages, and the clause needs them: add them to the profile")

// calibratorRows returns a row for each of the device's calibrator voltages.
func (b *builder) calibratorRows() []Row {
	var rows []Row
	for _, row := range b.table {
		if !slices.Contains(b.device.Calibrator, row.Amplitude) {
			b.adapt("The calibrator has no %s µV.", number(row.Amplitude))
			continue
		}
		rows = append(rows, row)
	}
	for _, u := range b.device.Calibrator {
		if !slices.ContainsFunc(rows, func(row Row) bool { return row.Amplitude == u }) {
			b.adapt("The calibrator's %s µV, which the table lacks, is checked too.", number(u))
			rows = append(rows, Row{Amplitude: u})
		}
	}
	// The voltage cannot be scaled, so a missing sensitivity gives way to the one
	// that draws nearest to 10 mm.
	for i, row := range rows {
		if !slices.Contains(b.device.Sensitivities, row.Sensitivity) {
			rows[i].Sensitivity = nearest(Sensitivity(row.Amplitude/10), b.device.Sensitivities)
			b.adapt("The calibrator's %s µV is recorded at %s µV/mm.", number(row.Amplitude), number(rows[i].Sensitivity))
		}
	}
	return rows
}

// averagingTime is long enough for noise to leave a small share of ±2 % of u.
func averagingTime(u trace.Microvolts) trace.Seconds {
	return trace.Seconds(min(max(math.Round(300/float64(u*u)), 5), 40))
}

// compareCalibrator records the calibrator and an applied signal like it, and
// holds the calibrator's voltage to ±limit per cent. The calibrator is taken to give
// the prescribed signal, unless the device profile says otherwise.
func (b *builder) compareCalibrator(panel Panel, prescribed Stimulus, time trace.Seconds, limit float64) {
	nominal := prescribed.Amplitude
	like := Stimulus{
		Shape: cmp.Or(b.device.CalibratorShape, prescribed.Shape), Amplitude: nominal,
		Frequency: cmp.Or(b.device.CalibratorFrequency, prescribed.Frequency),
	}
	height := measurement(sineHeight)
	if like.Shape == Square {
		height = func(t trace.Trace) (trace.Estimate, error) {
			period := panel.length(trace.Seconds(1 / like.Frequency))
			h, err := read.Edges(t, period, panel.recorder())
			if err != nil {
				// A calibrator that draws a flat line has a height too, and fails.
				if swing, unread := read.Swing(t, period); unread == nil && swing.Value < stillPen {
					return swing, nil
				}
			}
			return h, err
		}
	}
	if like.Shape != prescribed.Shape || like.Frequency != prescribed.Frequency {
		b.adapt("The applied signal is a %s wave of %s Hz, like the calibrator's.", like.Shape, number(like.Frequency))
	}
	time = max(time, cycles(4, like.Frequency))
	label := fmt.Sprintf("%s µV, %s µV/mm", number(nominal), number(panel.Sensitivity))
	applied := b.record(label+", applied", Segment{Panel: panel, Route: toAll, Stimulus: like, Stretch: time})
	panel.Calibrator = nominal
	own := b.record(label+", calibrator", Segment{Panel: panel, Route: Route{Inputs: Grounded}, Stretch: time})
	b.eachChannel(within(label, "%", limit), func(r *record) float64 {
		hc, h, U := r.length(own, height), r.length(applied, height), r.applied(applied)
		if h < stillPen {
			r.doubt = "the channel does not respond to the applied signal"
		}
		Ucm, Ucn := U*hc/h, float64(nominal)
		return 100 * (Ucm - Ucn) / Ucn // formula 7
	}, own, applied)
}

// timeMarker compares the marker's interval with a square wave on the same paper,
// so that the paper's speed cancels.
func timeMarker(b *builder) {
	if b.device.Marker == 0 || b.device.Digital {
		b.adapt("The device has no time marker pen, and so meets the requirement on it.")
		return
	}
	panel, channels, Tn := b.panel(10, 15), b.device.Channels, float64(b.device.Marker)
	square := b.record("time marker", Segment{
		Panel: panel, Route: toAll, Stimulus: Stimulus{Shape: Square, Amplitude: b.scaled(100, 10, panel), Frequency: 1},
		Stretch: max(5, 5*b.device.Marker),
	})
	b.onChannel(0, within("time marker", "%", 2), func(r *record) float64 {
		period := r.input(func() (in input, err error) {
			for channel := 1; channel <= channels; channel++ {
				if in, err = r.measure(square, channel, squarePeriod); err == nil {
					break
				}
			}
			return in, err
		})
		Tm := r.length(square, read.Ticks) / period / r.frequency(square)
		return 100 * (Tm - Tn) / Tn // formula 8
	}, square)
}
