package bench

import (
	"math"
	"time"

	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

const (
	// residue is what may be left of a transient when the paper starts.
	residue trace.Millimetres = 0.02
	// offsetSwing is the step from one 300 mV offset to the other.
	offsetSwing trace.Microvolts = 600_000
	// ohmmeterSwing is the most that a resistance measurement puts on an input.
	ohmmeterSwing trace.Microvolts = 10_000_000
	leastSettling                  = 500 * time.Millisecond
)

// settling returns how long the recorder's high-pass takes to bring a step at
// its input down to the residue on its most sensitive channel.
func settling(step trace.Microvolts, p procedures.Panel) time.Duration {
	height := float64(step) / float64(finest(p))
	constants := math.Log(max(height/float64(residue), 1))
	return max(duration(trace.Seconds(constants)*p.Band.TimeConstant), leastSettling)
}

// standing returns the most that a route can hold at the inputs with no signal:
// the offset, or the recorder's own input current through the resistance that it
// sees, at twice the 0.1 µA that R 89, 5.4 allows.
func standing(r procedures.Route) trace.Microvolts {
	const microamps = 0.2
	switch {
	case r.Offset != "":
		return offsetSwing
	case r.Series == procedures.Z2, r.Path == procedures.Differentiator:
		return microamps * 620e3
	case r.Series != "", r.Load != "", r.Inputs == procedures.Skin, r.SoloInput == procedures.Skin:
		return microamps * 5e3
	}
	return 0
}

// onset returns the size of the slow transient that a signal leaves as it
// starts or stops: the area of half a cycle over the time constant.
func onset(amplitude trace.Microvolts, f trace.Hertz, p procedures.Panel) trace.Microvolts {
	share := 1 / max(4*float64(f)*float64(p.Band.TimeConstant), 1)
	return trace.Microvolts(math.Abs(float64(amplitude)) * share)
}

// finest returns the sensitivity of the most sensitive channel.
func finest(p procedures.Panel) procedures.Sensitivity {
	if p.SoloSensitivity != 0 {
		return min(p.SoloSensitivity, p.Sensitivity)
	}
	return p.Sensitivity
}

func duration(s trace.Seconds) time.Duration { return time.Duration(float64(s) * float64(time.Second)) }
