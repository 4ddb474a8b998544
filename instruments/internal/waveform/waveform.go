// Package waveform says what a Signal means.
package waveform

import (
	"errors"
	"fmt"
	"math"

	"github.com/eegbench/eegbench/instruments"
)

// Check reports why s is no signal at all, whatever the instrument.
func Check(s instruments.Signal) error {
	for _, x := range []float64{float64(s.Frequency), float64(s.SweepTo), float64(s.Amplitude), float64(s.Offset)} {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return fmt.Errorf("a signal cannot hold %v", x)
		}
	}
	switch s.Shape {
	case instruments.Sine, instruments.Square:
		if s.SweepTo < 0 || s.SweepTo > 0 && s.SweepTime <= 0 {
			return errors.New("a sweep needs a positive end frequency and time")
		}
	case instruments.DC, instruments.Arbitrary:
		if s.SweepTo != 0 {
			return errors.New("only a sine or a square can sweep")
		}
	default:
		return fmt.Errorf("shape %q: use sine, square, dc or arbitrary", s.Shape)
	}
	if s.Shape != instruments.DC && (s.Frequency <= 0 || s.Amplitude < 0) {
		return fmt.Errorf("a signal of %g Vpp at %g Hz: both must be positive", s.Amplitude, s.Frequency)
	}
	if s.Shape != instruments.Arbitrary {
		return nil
	}
	if len(s.Samples) < 2 {
		return errors.New("an arbitrary signal needs at least 2 samples")
	}
	for i, x := range s.Samples {
		if !(math.Abs(x) <= 1+1e-9) {
			return fmt.Errorf("sample %d is %g, outside -1 to +1", i, x)
		}
	}
	return nil
}

// At joins a period's samples by straight lines, and returns the value at a
// phase in cycles.
func At(samples []float64, phase float64) float64 {
	position := (phase - math.Floor(phase)) * float64(len(samples))
	i := min(int(position), len(samples)-1)
	next := samples[0]
	if i+1 < len(samples) {
		next = samples[i+1]
	}
	return samples[i] + (next-samples[i])*(position-float64(i))
}

// RMS returns the root mean square, about their mean, of a period's samples
// joined by straight lines.
func RMS(samples []float64) float64 {
	var sum, squares float64
	for i, a := range samples {
		b := samples[(i+1)%len(samples)]
		sum += a
		squares += (a*a + a*b + b*b) / 3
	}
	n := float64(len(samples))
	return math.Sqrt(max(squares/n-sum*sum/(n*n), 0))
}
