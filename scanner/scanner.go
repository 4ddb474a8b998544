// Package scanner turns the scan of a chart into traces in millimetres.
package scanner

import (
	"errors"
	"fmt"
	"math"

	"github.com/eegbench/eegbench/scanner/internal/ink"
	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/internal/plane"
	"github.com/eegbench/eegbench/scanner/internal/sheet"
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
	// Travel, unless 0, is the distance between a pen's two stops. A trace that
	// fills it is clipped, whatever its shape.
	Travel trace.Millimetres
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

	frame   *sheet.Frame
	options Options
	// rests holds the y of each pen's lane, by channel.
	rests map[int]float64
}

// Digitize finds the paper in a scan and follows each pen. A pen that left no
// ink gives a trace that is marked Unreadable. An error means that nothing on
// the page can be trusted, and says why.
func Digitize(p pagefile.Page, o Options) (s *Sheet, err error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	if p.Image == nil {
		return nil, errors.New("the page has no image")
	}
	// Pages are read while the bench is live, and no image may bring it down.
	defer func() {
		if r := recover(); r != nil {
			s, err = nil, fmt.Errorf("the digitizer failed on this page (%v); please report it, with the scan", r)
		}
	}()
	scan := plane.Luma(p.Image).Turn(o.quarters())
	frame, err := sheet.Find(scan, o.scale(p))
	if err != nil {
		return nil, err
	}
	marker := map[string]int{"top": -1, "bottom": 1}[o.MarkerPen]
	pens, blur, err := ink.Read(frame.Upright(scan), 1/frame.Step, ink.Recorder{Channels: o.Channels, Marker: marker, Arm: float64(o.Arm) / frame.Step})
	if err != nil {
		return nil, err
	}
	if blur*frame.Step > mostBlur {
		return nil, fmt.Errorf("the scan is too blurred: edges are smeared over %.1f mm; scan it again, flat on the glass and at 200 dpi or more", 4*blur*frame.Step)
	}
	var widths []float64
	for _, pen := range pens {
		// A line that never moves may be a band.
		if pen.Tip != nil && (!pen.Still || pen.Width*frame.Step < 0.5) {
			widths = append(widths, pen.Width*frame.Step)
		}
	}
	if err := frame.CheckPens(numeric.Median(widths)); err != nil && o.DPI == 0 {
		return nil, err
	}
	s = &Sheet{
		Length: trace.Millimetres(frame.Length), Height: trace.Millimetres(frame.Height),
		Skew: frame.Skew, Scale: frame.Source, frame: frame, options: o, rests: map[int]float64{},
	}
	for i, pen := range pens {
		t := toTrace(pen, frame, blur)
		if marker != 0 && i == len(pens)-1 {
			s.Marker = &t
		} else {
			t.Channel, t.Travel = i+1, o.Travel
			s.Traces = append(s.Traces, t)
		}
		s.rests[t.Channel] = frame.Height - pen.Rest*frame.Step
	}
	return s, nil
}

// mostBlur is the largest standard deviation of the blur, in mm, at which a
// pen's line can still be told from its surroundings.
const mostBlur = 0.16

func (o Options) check() error {
	finite := func(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
	switch {
	case o.Channels < 0 || o.Channels > 256:
		return fmt.Errorf("%d channels: give a number from 1 to 256, or 0 to have them counted", o.Channels)
	case !finite(o.DPI) || o.DPI < 0:
		return fmt.Errorf("a resolution of %g dpi: give a positive number", o.DPI)
	case o.Rotate%90 != 0:
		return fmt.Errorf("a turn of %d degrees: give a multiple of 90; skew is found from the page", o.Rotate)
	case !finite(float64(o.Arm)) || o.Arm != 0 && math.Abs(float64(o.Arm)) < 20:
		return fmt.Errorf("a pen arm of %g mm: give its length from pivot to tip, which is 20 mm or more", o.Arm)
	case !finite(float64(o.Ruling)) || o.Ruling < 0:
		return fmt.Errorf("a ruling of %g mm: give the positive pitch of the heavy lines", o.Ruling)
	case !finite(float64(o.Travel)) || o.Travel != 0 && o.Travel < 5:
		return fmt.Errorf("a pen travel of %g mm: give the distance between its two stops, which is 5 mm or more", o.Travel)
	case o.MarkerPen != "" && o.MarkerPen != "top" && o.MarkerPen != "bottom":
		return fmt.Errorf("a marker pen at %q: give top or bottom", o.MarkerPen)
	case o.Calibration != nil:
		return o.Calibration.check()
	}
	return nil
}

func (o Options) quarters() int { return (o.Rotate/90%4 + 4) % 4 }

// scale returns what is known of the scale of the turned scan.
func (o Options) scale(p pagefile.Page) sheet.Scale {
	s := sheet.Scale{Ruling: float64(o.Ruling)}
	if o.DPI > 0 {
		s.DPIX, s.DPIY = o.DPI, o.DPI
	} else if p.DPIX > 0 && p.DPIY > 0 {
		s.DPIX, s.DPIY = p.DPIX, p.DPIY
	}
	if c := o.Calibration; c != nil {
		if c.X != nil {
			s.DPIX, s.UX = s.DPIX/c.X.Factor, c.X.U
		}
		if c.Y != nil {
			s.DPIY, s.UY = s.DPIY/c.Y.Factor, c.Y.U
		}
	}
	if o.quarters()%2 == 1 {
		s.DPIX, s.DPIY, s.UX, s.UY = s.DPIY, s.DPIX, s.UY, s.UX
	}
	return s
}

// finePen is the width of the line that a new pen draws.
const finePen trace.Millimetres = 0.25

// toTrace turns pixels from the top into millimetres from the bottom.
func toTrace(pen ink.Pen, f *sheet.Frame, blur float64) trace.Trace {
	step := trace.Millimetres(f.Step)
	t := trace.Trace{Start: step / 2, Step: step, Accuracy: f.Accuracy}
	if pen.Tip == nil {
		t.Unreadable = "no ink"
		return t
	}
	t.Pen, t.Thinning = trace.Millimetres(pen.Width)*step, pen.Thinning
	t.Accuracy.Pen = trace.Millimetres(pen.WidthU) * step
	if pen.Still {
		t.Accuracy.Hidden = max(t.Pen-finePen, 0)
	}
	t.Accuracy.Edge = trace.Millimetres(math.Hypot(0.003, (0.02+0.05*blur)*f.Step))
	n := len(pen.Tip)
	all := make([]float32, 4*n)
	t.Y, t.Low, t.High, t.Ink = all[:n:n], all[n:2*n:2*n], all[2*n:3*n:3*n], all[3*n:]
	mm := func(row float64) float32 { return float32(f.Height - row*f.Step) }
	for i, tip := range pen.Tip {
		t.Y[i], t.Ink[i] = mm(tip), float32((pen.Bottom[i]-pen.Top[i])*f.Step)
		t.High[i], t.Low[i] = max(mm(pen.Top[i]+pen.Width/2), t.Y[i]), min(mm(pen.Bottom[i]-pen.Width/2), t.Y[i])
	}
	return t
}
