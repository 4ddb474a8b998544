// Package locate finds each take of a run in the scanned pages and in the
// recorder's files.
//
// Pages may come turned, in any order and more than once. Their order is
// derived from what is drawn on them: the chart codes, the distances that the
// journal gives, and the continuity of every pen across each cut. A take whose
// pages cannot be established gives a reason in words and no traces. See
// docs/chart-codes.md.
package locate

import (
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// Take is what the journal knows of one attempt at a segment.
type Take struct {
	// Number is the one in its code. No two takes of a run share it.
	Number int
	// Name stands for the take in messages: "5.3.2 10 µV/mm".
	Name string
	// Speed and Band are those that the code was encoded for.
	Speed procedures.Speed
	Band  procedures.Band
	// Sensitivities holds the nominal value of each channel. It scales what is
	// read from a recorder's file.
	Sensitivities []procedures.Sensitivity
	// Frequency is that of the body's signal, or 0 if it has no single one.
	Frequency trace.Hertz
	// Harmonics is set if that signal is neither a sine nor a square wave.
	Harmonics bool
	// Paper is in seconds of paper travel since the end of the take before.
	// It is zero if no paper was drawn on.
	Paper Timing
	// Clock is in seconds from any origin. It is zero if no file was recorded.
	Clock Timing
	// Manual is set if a person works the paper feed. The paper then runs on
	// between takes, for at least the time before CodeStart, and for any part of
	// it at the speed of the take before.
	Manual bool
	// Interrupted is set if the take was not finished. It has no body, only
	// its CodeStart is used, and an unknown length of paper follows.
	Interrupted bool
}

// Timing holds the moments of a take, each good to about 250 ms.
type Timing struct {
	// CodeStart is when the first tone began.
	CodeStart trace.Seconds
	// BodyStart and BodyEnd enclose the stretches, without the guards.
	BodyStart, BodyEnd trace.Seconds
	// End is when the paper stopped for the last time. A Clock needs none.
	End trace.Seconds
}

// Body is the record of a take's stretches.
type Body struct {
	// Traces holds one trace for each channel, in mm. x is 0 at BodyStart, and
	// a second takes up the nominal speed times Speed.
	Traces []trace.Trace
	// Marker is the marker pen's trace, or nil.
	Marker *trace.Trace
	// Speed is the true speed over the nominal one, good to about 0.5 %.
	Speed float64
	// Heights holds the code's height on each channel, corrected for the
	// nominal filters and good to about 10 %.
	Heights []trace.Millimetres
	// Joins lists the x at which one page ends and the next begins.
	Joins []trace.Millimetres

	pieces []piece
}

// piece is the part of a body that lies on one page or in one file.
type piece struct {
	// from and to are in the body's x.
	from, to trace.Millimetres
	// place has the position of from, and scale is its unit per mm.
	place Place
	scale float64
}

// Place is a piece of a page or of a recorder's file.
type Place struct {
	// File is the name under which it was added. Page counts from 0 within it.
	File string
	Page int
	// Turn is the clockwise rotation, in degrees, that puts the page upright.
	Turn int
	// From and To are in mm along the page, or in seconds of the recording.
	From, To float64
}

// Place returns where the part of the body between two x was read. If that
// part lies on several pages, it returns the longest piece.
func (b *Body) Place(from, to trace.Millimetres) Place {
	var best Place
	var longest trace.Millimetres
	for i, p := range b.pieces {
		lo, hi := max(from, p.from), min(to, p.to)
		if i > 0 && hi-lo <= longest {
			continue
		}
		best, longest = p.place, hi-lo
		best.From = p.place.From + float64(min(lo, p.to)-p.from)*p.scale
		best.To = p.place.From + float64(max(hi, p.from)-p.from)*p.scale
	}
	return best
}
