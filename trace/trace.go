// Package trace holds a recorded trace and the measurements on it, whether it
// came from paper or from a recorder's file.
//
// Lengths follow the pen's tip, so the thickness of the ink is already
// excluded. A measurement returns either values with their uncertainties or an
// error that says in words why the trace cannot be read.
package trace

import "math"

// Millimetres is a length on paper.
type Millimetres float64

// Microvolts is a voltage at the recorder's input.
type Microvolts float64

// Hertz is a frequency.
type Hertz float64

// Seconds is a duration within a record.
type Seconds float64

// Estimate is a measured value and its standard uncertainty (k = 1), both in
// the unit of the quantity.
type Estimate struct {
	Value float64
	// U is the uncertainty of reading the ink or the samples.
	U float64
	// Scale is the uncertainty that comes from the scanner's scale.
	Scale float64
}

// Expanded returns the combined uncertainty for a coverage factor of 2.
func (e Estimate) Expanded() float64 { return 2 * math.Hypot(e.U, e.Scale) }

// Accuracy holds the standard uncertainties that a trace's source states.
type Accuracy struct {
	// ScaleX and ScaleY are relative, along and across the paper.
	ScaleX, ScaleY float64
	// Edge is the uncertainty of a position across the paper that averaging
	// does not remove.
	Edge Millimetres
	// Pen is the uncertainty of the pen's width, which Low and High depend on.
	Pen Millimetres
	// Hidden is the most of the pen's width that may really be a fast wave, on a
	// page that shows nothing but a level line. It is a bound.
	Hidden Millimetres
	// Datum is the uncertainty of the line y = 0 from one page to the next.
	Datum Millimetres
	// Tilt is the uncertainty of the paper's axis, in radians.
	Tilt float64
}

// Trace is the path of one pen's tip, sampled evenly along the paper. x grows
// with time and y grows upward from a line fixed to the paper, so traces of
// successive pages can be joined. NaN marks a sample without usable ink.
type Trace struct {
	// Channel counts from 1, at the top of the paper. The marker pen has 0.
	Channel int
	// Start is the x of sample 0, and Step the distance between samples.
	Start, Step Millimetres
	// Y is the tip's position at each sample, in mm.
	Y []float32
	// Low and High are the extremes that the tip reached around each sample.
	// They part from Y on fast strokes and in a solid band. Both are nil in a
	// trace that came from a file.
	Low, High []float32
	// Ink is the ink's extent across the paper at each sample, in mm, or nil.
	Ink []float32
	// Pen is the width of this pen's line, and 0 for a file.
	Pen Millimetres
	// Thinning is the share of its ink that the line loses on the edges of steps.
	// It is near 0 for a printer, and 0 if unknown.
	Thinning float64
	// Travel is the distance between the pen's two stops, and 0 if unknown.
	Travel Millimetres
	// Floor and Ceiling are the least and the greatest y that a file can hold.
	// They are equal if unknown, as on paper.
	Floor, Ceiling float32
	Accuracy       Accuracy
	// Unreadable says why there is no trace, such as "no ink".
	Unreadable string
}

// X returns the position of sample i along the paper.
func (t Trace) X(i int) Millimetres { return t.Start + Millimetres(i)*t.Step }

// End returns the position just past the last sample.
func (t Trace) End() Millimetres { return t.X(len(t.Y)) }

// Slice returns the samples with from <= x < to. It shares memory with t.
func (t Trace) Slice(from, to Millimetres) Trace {
	if len(t.Y) == 0 {
		return t
	}
	index := func(x Millimetres) int {
		return int(min(max(math.Ceil(float64((x-t.Start)/t.Step)-1e-9), 0), float64(len(t.Y))))
	}
	i := index(from)
	j := max(i, index(to))
	cut := func(s []float32) []float32 {
		if s == nil {
			return nil
		}
		return s[i:j:j]
	}
	t.Start = t.X(i)
	t.Y, t.Low, t.High, t.Ink = cut(t.Y), cut(t.Low), cut(t.High), cut(t.Ink)
	return t
}

// Recording is an unbroken stretch of a digital recorder's file, read piece by
// piece. Its traces are drawn at 1 mm/s and 1 µV/mm, negative up as on paper:
// x is in seconds from the stretch's start, and y is minus the voltage in µV.
type Recording interface {
	// Name identifies the file, and the stretch within it, to a person.
	Name() string
	Duration() Seconds
	// Read returns one trace for each of the device's channels, in order.
	Read(from, to Seconds) ([]Trace, error)
}
