// Package scanner turns the scan of a chart into traces in millimetres.
package scanner

import (
	"errors"
	"image"

	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

// Options describe the recorder, its paper and the scan.
type Options struct {
	// Channels is the number of pens, without the marker pen. With 0 they are
	// counted, and a dead first or last pen goes unnoticed.
	Channels int
	// DPI, unless 0, replaces the resolution that the file states.
	DPI float64
	// Rotate turns the image clockwise first, by a multiple of 90 degrees.
	Rotate int
	// Arm, unless 0, is the length of a curvilinear pen. Its deflected tip lies
	// later on the paper than at rest, or earlier if Arm is negative.
	Arm trace.Millimetres
	// Ruling, unless 0, is the pitch of the paper's heavy lines, which then
	// give the scale.
	Ruling trace.Millimetres
	// MarkerPen is "top" or "bottom" if a marker pen writes in that margin.
	MarkerPen string
	// Calibration, unless nil, corrects the resolution.
	Calibration *Calibration
}

// Sheet is one digitized page. x runs from the paper's left edge and y upward
// from its bottom edge, or from the image's where the paper's is out of sight.
type Sheet struct {
	Length, Height trace.Millimetres
	// Traces has one trace for each channel, from the top down.
	Traces []trace.Trace
	// Marker is the marker pen's trace, or nil if none was asked for.
	Marker *trace.Trace
	// Skew is the angle by which the paper lay turned anticlockwise, in degrees.
	Skew float64
	// Scale says in words where the scale was taken from.
	Scale string
}

// Digitize finds the paper in a scan and follows each pen.
func Digitize(p pagefile.Page, o Options) (*Sheet, error) {
	return nil, errors.New("not digitized yet")
}

// Sideways reports whether the traces run down the image.
func Sideways(p pagefile.Page) bool { return false }

// Overlay returns the upright scan with the followed traces drawn on it.
func Overlay(p pagefile.Page, s *Sheet) image.Image { return p.Image }

// Excerpt returns an upright piece of the scan with one followed trace on it.
func Excerpt(p pagefile.Page, s *Sheet, channel int, from, to trace.Millimetres) image.Image {
	return p.Image
}
