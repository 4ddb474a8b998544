package locate

import (
	"errors"
	"math"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

// scan is one page of a file.
type scan struct {
	file *file
	page int
	// name stands for the page in messages.
	name string
	// A page can lie two ways up. tried counts the ways that were digitized,
	// and wanted those that should be.
	tried, wanted int
	views         []*view
	// quarter is 90 if the page lies sideways, and 0 if not.
	quarter int
	// err says why the page cannot be read, and fatal why no page can.
	err, fatal error
}

// view is the summary of a page that was digitized one way up. Its lengths are
// in millimetres.
type view struct {
	scan *scan
	turn int
	// sheet is the name of its traces in the spool.
	sheet          string
	length, height float64
	heard          []code.Heard
	pens           []pen
	// marker is the marker pen's rhythm, and signal that of the other pens.
	marker, signal rhythm
	// markerRest is the middle of the marker's trace, or NaN.
	markerRest float64
	// missing is the share of the samples that have no ink.
	missing float64
}

// digitize adds the views that are wanted. Steep waves that fill their lanes
// can make a page look sideways, so if it cannot be read as it seems to lie, it
// is tried the other way.
func (s *scan) digitize(page pagefile.Page, o scanner.Options, sp spool) error {
	if len(s.views) > 0 {
		return s.waysUp(page, o, sp)
	}
	wanted := s.wanted
	if s.quarter = 0; scanner.Sideways(page) {
		s.quarter = 90
	}
	err := s.waysUp(page, o, sp)
	if err != nil {
		if s.quarter, s.tried, s.wanted = 90-s.quarter, 0, wanted; s.waysUp(page, o, sp) == nil {
			return nil
		}
	}
	return err
}

// waysUp digitizes the ways up that are wanted. If one fails, it tries the other.
func (s *scan) waysUp(page pagefile.Page, o scanner.Options, sp spool) error {
	var first error
	for s.tried < s.wanted {
		o.Rotate = s.quarter + 180*s.tried
		s.tried++
		var sheet *scanner.Sheet
		err := guarded(func() (err error) { sheet, err = scanner.Digitize(page, o); return err })
		if err == nil {
			err = s.add(sheet, o.Rotate, sp)
		}
		if err != nil && first == nil {
			first, s.wanted = err, 2
		}
	}
	if len(s.views) == 0 {
		return first
	}
	return nil
}

var errBlank = errors.New("no pen has drawn on it")

// add spools a sheet and keeps its summary.
func (s *scan) add(sheet *scanner.Sheet, turn int, sp spool) error {
	v := &view{scan: s, turn: turn, length: float64(sheet.Length), height: float64(sheet.Height), markerRest: math.NaN()}
	for _, t := range sheet.Traces {
		v.pens = append(v.pens, summarise(t, v.length))
		v.missing += (1 - inked(t)/v.length) / float64(len(sheet.Traces))
	}
	if len(v.pens) == 0 || !(v.missing < 0.9999) {
		return errBlank
	}
	v.heard = code.Listen(sheet.Traces, code.OnPaper)
	if sheet.Marker != nil {
		v.marker = rhythmOf([]trace.Trace{*sheet.Marker}, v.length, v.length, 0.5)
		if inked(*sheet.Marker) > v.length/2 {
			v.markerRest = summarise(*sheet.Marker, v.length).rest
		}
	}
	v.signal = rhythmOf(sheet.Traces, v.length, 4*edgeLength, quietSpan)
	if v.sheet, s.fatal = sp.put(sheet); s.fatal != nil {
		return s.fatal
	}
	s.views = append(s.views, v)
	return nil
}

// inked returns the length of a trace that has ink.
func inked(t trace.Trace) float64 {
	n := 0
	for _, y := range t.Y {
		if !math.IsNaN(float64(y)) {
			n++
		}
	}
	return float64(n) * float64(t.Step)
}

// lengthOf returns the length of a row of pages.
func lengthOf(pages []*view) float64 {
	sum := 0.0
	for _, v := range pages {
		sum += v.length
	}
	return sum
}
