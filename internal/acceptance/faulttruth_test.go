package acceptance

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/procedures"
)

// trueValue returns what a point's formula gives for a perfect reading of a
// perfect stimulus, from the simulated recorder's true properties. It reports
// false for the points of which the simulator states no true value.
func trueValue(truth virtual.Truth, p procedures.Procedure, point procedures.Point) (float64, bool) {
	if point.Label == "time marker" {
		return truth.Marker, true
	}
	if point.Channel == 0 {
		return 0, false
	}
	c := truth.Channels[point.Channel-1]
	s := p.Segments[slices.IndexFunc(p.Segments, func(s procedures.Segment) bool { return s.Key == point.Segments[0] })]
	U, S, f := float64(s.Stimulus.Amplitude), float64(s.Panel.Sensitivity), float64(s.Stimulus.Frequency)
	tau, lowPass := float64(s.Panel.Band.TimeConstant), float64(s.Panel.Band.LowPass)
	factor := func(percent float64) float64 { return 1 + percent/100 }
	// A sine loses the pen's friction.
	sine := func(mm, hz, tau, lowPass float64) float64 { return mm*c.Response(hz, tau, lowPass) - c.Friction }
	// Z1 feeds all inputs at once.
	conductance := 0.0
	for _, other := range truth.Channels {
		conductance += 1e-6 / other.Impedance
	}
	loaded := 1 / (1 + 4700*conductance)
	digital := c.Friction == 0

	switch p.ID {
	case "voltage":
		gain := factor(c.Gain) * loaded
		if s.Route.Offset != "" {
			gain *= factor(c.OffsetGain)
		}
		// A sagging plateau drags the pen inward, so that friction adds to the height.
		return 100 * (gain*(1+c.Friction*S/U) - 1), point.Label != "polarity"
	case "sensitivity":
		return 100 * (1 - U/S/sine(U/S, f, tau, lowPass)), true
	case "time-intervals", "speed":
		return truth.Speed, true
	case "hysteresis":
		return c.Hysteresis, true
	case "calibrator", "calibration-signal":
		return c.Calibrator, true
	case "overshoot":
		return c.Overshoot, true
	case "time-constant":
		return tau * factor(c.TimeConstant), true
	case "frequency-response":
		// The ratio at 10 Hz is 100 by definition, and Response models no digital filter.
		known := point.Label != "10 Hz" && (!digital || lowPass == 150)
		return 100 * sine(U/S, f, tau, lowPass) / sine(U/S, 10, 1, 150), known
	case "input-impedance":
		z2 := 620e3 / complex(1, 2*math.Pi*10*620e3*4.7e-9)
		direct := U / S * (1 - c.Crosstalk/100/factor(c.Gain))
		if s.Route.Offset != "" {
			direct *= factor(c.OffsetGain)
		}
		h1, h2 := sine(direct, f, tau, lowPass), sine(direct/cmplx.Abs(1+z2/complex(1e6*c.Impedance, 0)), f, tau, lowPass)
		return cmplx.Abs(z2) / 1e6 * h2 / (h1 - h2), true
	case "common-mode":
		return U / S / (U/S/c.CMRR - c.Friction), point.Label == "balanced"
	case "baseline-width":
		return c.LineWidth, true
	case "drift":
		return math.Abs(c.Drift), point.Label == "drift"
	case "noise":
		return c.Noise, point.Upper != nil && !strings.HasPrefix(point.Label, "wander")
	case "crosstalk":
		// A square's crosstalk also has the pen's overshoot in it.
		return c.Crosstalk, s.Stimulus.Shape == procedures.Sine
	case "electrode-resistance":
		return c.Ohmmeter, true
	case "patient-current":
		h := math.Abs(c.PatientCurrent) * 5000 / S * (factor(c.Gain) - c.Crosstalk/100)
		return h * S / 5000, true
	case "eeg7-intervals":
		return 1000 / f * truth.Speed / 100, strings.Contains(point.Label, "1-1'")
	}
	return 0, false
}
