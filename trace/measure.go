package trace

import "errors"

// Sine is the reading of a sine wave.
type Sine struct {
	// Amplitude is peak to peak, with noise averaged out.
	Amplitude Estimate
	// Period is the mean period. It is zero where no cycles can be told
	// apart: in a solid band, or on a flat line.
	Period Estimate
}

// Square is the reading of a square wave.
type Square struct {
	// Amplitude lies between the middles of the upper and the lower plateau.
	Amplitude Estimate
	// Edge is the height of the step itself: both plateaus are continued to
	// the edge between them, so their sag does not count. Overshoot is excluded.
	Edge Estimate
	// Period is the mean period.
	Period Estimate
	// Overshoot is 100 (peak to peak - Amplitude)/(2 Amplitude), in per cent.
	Overshoot Estimate
	// NoPlateau, unless empty, says why only Period could be read.
	NoPlateau string
	// NoOvershoot, unless empty, says why Overshoot could not be read.
	NoOvershoot string
	// Cycles holds each whole, readable cycle.
	Cycles []Cycle
}

// Cycle is one cycle of a square wave, from a rising edge to the next.
type Cycle struct {
	Start                        Millimetres
	Amplitude, Period, Overshoot Estimate
}

// Flat is the reading of a baseline.
type Flat struct {
	// LineWidth is the width of the ink across the line, and zero for a file.
	LineWidth Estimate
	// Slope is the rise in 100 mm of paper.
	Slope Estimate
	// Level is y at the middle of the trace. Its uncertainty leaves out
	// Accuracy.Datum, which counts only between pages.
	Level Estimate
	// NoSlope, unless empty, says why Slope could not be read.
	NoSlope string
}

// Decay is the reading of the exponential return that follows a step.
type Decay struct {
	// Length is the distance in which the decay falls to 1/e.
	Length Estimate
}

// Pulses is the reading of alternating upward and downward pulses.
type Pulses struct {
	// Hysteresis lies between the settled baselines after the two kinds.
	Hysteresis Estimate
}

var errNotYet = errors.New("not measured yet")

// MeasureSine reads a sine wave.
func MeasureSine(t Trace) (Sine, error) { return Sine{}, errNotYet }

// MeasureSquare reads a square wave.
func MeasureSquare(t Trace) (Square, error) { return Square{}, errNotYet }

// MeasureFlat reads a baseline.
func MeasureFlat(t Trace) (Flat, error) { return Flat{}, errNotYet }

// MeasureDecay reads decays.
func MeasureDecay(t Trace) (Decay, error) { return Decay{}, errNotYet }

// MeasurePulses reads pulses.
func MeasurePulses(t Trace) (Pulses, error) { return Pulses{}, errNotYet }
