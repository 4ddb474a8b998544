// Package paper turns the paths of pens into scans of chart paper.
//
// Lengths are in millimetres. On a sheet, x runs from the left edge and y
// upward from the bottom edge. A test draws one page like this:
//
//	sheet := paper.NewSheet(100, 2, paper.NoMarker)
//	sheet.Draw(0, 30, func(t float64) float64 { return 10 * math.Sin(2*math.Pi*10*t) })
//	sheet.Draw(1, 30, func(t float64) float64 { return 0 })
//	scan := paper.Render(sheet, paper.DefaultLook(), seed)
//
// A Roll cuts a longer record into sheets at the folds.
package paper

import "math"

// Point is a position of a pen's tip.
type Point struct {
	// X is the place on the sheet that lies under the pen at rest.
	X float32
	// Y is the deflection from the pen's zero, upward.
	Y float32
	// Speed is that of the tip over the paper, in mm/s. It thins the ink.
	Speed float32
}

// Pen is one pen and what it drew.
type Pen struct {
	// Zero is the height of its rest position above the bottom edge.
	Zero float64
	// Width is that of its line when it moves slowly.
	Width float64
	// Arm, unless 0, is the length of a curvilinear pen. A deflected tip lies
	// to the right of its X, or to the left if Arm is negative.
	Arm float64
	// Dead pens leave no ink.
	Dead bool
	Path []Point
}

// Sheet is the paper from one fold to the next.
type Sheet struct {
	Length, Height float64
	// Pens holds the channels from the top down, then the marker pen if any.
	Pens []Pen
}

// Marker says in which margin the marker pen writes.
type Marker string

// The places of a marker pen.
const (
	NoMarker     Marker = ""
	MarkerTop    Marker = "top"
	MarkerBottom Marker = "bottom"
)

// Pitch is the usual distance between pens. Traces that are higher overlap.
const Pitch = 27.0

// NewSheet returns a blank sheet with pens of 0.3 mm at the usual pitch.
func NewSheet(length float64, channels int, marker Marker) Sheet {
	return NewSheetPitch(length, channels, marker, Pitch)
}

// NewSheetPitch is NewSheet with a chosen distance between the pens.
func NewSheetPitch(length float64, channels int, marker Marker, pitch float64) Sheet {
	const width, markerRoom = 0.3, 8
	edge := 3 + max(0, Pitch-pitch)/2
	below, above := edge, edge
	switch marker {
	case MarkerBottom:
		below += markerRoom
	case MarkerTop:
		above += markerRoom
	}
	s := Sheet{Length: length, Height: below + float64(channels)*pitch + above}
	for i := range channels {
		s.Pens = append(s.Pens, Pen{Zero: s.Height - above - (float64(i)+0.5)*pitch, Width: width})
	}
	switch marker {
	case MarkerBottom:
		s.Pens = append(s.Pens, Pen{Zero: 5, Width: width})
	case MarkerTop:
		s.Pens = append(s.Pens, Pen{Zero: s.Height - 7, Width: width})
	}
	return s
}

// Draw has a pen, counted from 0, follow y(t) across the whole sheet while the
// paper runs at speed mm/s. The time t is 0 at the left edge; since ink runs
// over the edges, y is also asked for times a little outside the sheet.
func (s Sheet) Draw(pen int, speed float64, y func(t float64) float64) {
	dt := max(1.0/8000, 0.002/speed)
	t0 := -bleed / speed
	var line polyline
	before, now := y(t0), y(t0)
	for i := 0; ; i++ {
		t := t0 + float64(i)*dt
		if t*speed > s.Length+bleed {
			break
		}
		next := y(t + dt)
		line.add(Point{X: float32(t * speed), Y: float32(now), Speed: float32(speed + Rise(before, now, next)/dt)})
		before, now = now, next
	}
	s.Pens[pen].Path = line.finish()
}

// Rise returns how far a tip moves in one step as it passes the middle one of
// three positions. At a corner it is as slow as the slower side, and at a
// turning point it stands.
func Rise(before, now, next float64) float64 {
	in, out := now-before, next-now
	switch {
	case in*out <= 0:
		return 0
	case in*in < out*out:
		return math.Abs(in)
	}
	return math.Abs(out)
}
