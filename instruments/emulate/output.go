package emulate

import (
	"math"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/waveform"
)

// Output is what a generator really gives an open circuit.
type Output struct {
	instruments.Signal
	On bool
	// Since is when the signal last changed, and Phase where it then stood, in
	// cycles. A sweep starts at Since.
	Since time.Time
	Phase float64
}

func (o Output) cycles(t time.Time) float64 {
	elapsed, from := t.Sub(o.Since).Seconds(), float64(o.Frequency)
	if o.SweepTo == 0 || o.SweepTime <= 0 {
		return o.Phase + from*elapsed
	}
	to, length := float64(o.SweepTo), o.SweepTime.Seconds()
	whole := math.Floor(elapsed / length)
	part := elapsed - whole*length
	return o.Phase + whole*length*(from+to)/2 + part*(from+(to-from)*part/length/2)
}

// At returns the voltage at a time, which is 0 while the output is off.
func (o Output) At(t time.Time) instruments.Volts {
	if !o.On {
		return 0
	}
	var x float64
	switch phase := o.cycles(t); {
	case o.Shape == instruments.Sine:
		x = math.Sin(2 * math.Pi * phase)
	case o.Shape == instruments.Square:
		x = math.Copysign(1, 0.5-(phase-math.Floor(phase)))
	case o.Shape == instruments.Arbitrary && len(o.Samples) > 0:
		x = waveform.At(o.Samples, phase)
	}
	return o.Offset + o.Amplitude/2*instruments.Volts(x)
}

// RMS returns the root mean square of the output's AC part.
func (o Output) RMS() instruments.Volts {
	switch {
	case !o.On:
	case o.Shape == instruments.Sine:
		return o.Amplitude / (2 * math.Sqrt2)
	case o.Shape == instruments.Square:
		return o.Amplitude / 2
	case o.Shape == instruments.Arbitrary && len(o.Samples) > 0:
		return o.Amplitude / 2 * instruments.Volts(waveform.RMS(o.Samples))
	}
	return 0
}

// same reports whether two outputs give one signal. Waveforms are never changed
// in place, so it is enough that they are one slice.
func (o Output) same(p Output) bool {
	return o.On == p.On && o.Shape == p.Shape && o.Frequency == p.Frequency && o.Amplitude == p.Amplitude &&
		o.Offset == p.Offset && o.SweepTo == p.SweepTo && o.SweepTime == p.SweepTime &&
		len(o.Samples) == len(p.Samples) && (len(o.Samples) == 0 || &o.Samples[0] == &p.Samples[0])
}
