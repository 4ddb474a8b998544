package sheet

import (
	"errors"
	"fmt"
	"math"
)

// Scale is what is known of a scan's scale beforehand.
type Scale struct {
	// DPIX and DPIY are 0 if unknown.
	DPIX, DPIY float64
	// UX and UY are their relative standard uncertainties, or 0 for an axis
	// that is not calibrated.
	UX, UY float64
	// Ruling, unless 0, is the pitch of the heavy lines in mm, and gives the scale.
	Ruling float64
}

const (
	leastDPI = 140
	// mostStretch is the largest error of scale that a working feeder makes.
	mostStretch = 0.03
	// mostUneven is the largest local error of scale that is straightened out.
	mostUneven = 0.08
	// The relative standard uncertainties of a printed pitch, and of a
	// resolution that nothing confirms.
	printedU, nominalU = 0.0004, 0.001
)

// Papers are ruled in millimetres, or in fifths and wholes of a second at 15,
// 25, 30 or 50 mm/s.
var (
	gridPitches  = []float64{1, 5, 10}
	crossPitches = []float64{1, 3, 5, 6, 10, 15, 25, 30}
)

// measure is the scale of one axis.
type measure struct {
	// perMM is in pixels, and u relative.
	perMM, u float64
	ruled    bool
	// pitch, unless 0, is the usual pitch that the rulings were taken to have.
	pitch float64
}

// scales settles the scale of both axes, and says where it came from.
func (s *survey) scales(known Scale) (x, y measure, source string, err error) {
	aspect := 1.0
	if known.DPIX > 0 {
		aspect = known.DPIX / known.DPIY
	}
	across, along := s.x.ladder, s.y.ladder
	// Flat traces make a ladder too, but not one of the cross lines' pitch.
	if along != nil && (across == nil || !sameGrid(across, along, aspect)) {
		// Lines that are too close for pens still serve for the axis, if not for the scale.
		if along.pitch > 6*known.DPIY/25.4 || along.uneven > mostUneven {
			s.y.ladder = nil
		}
		along = nil
	}
	for _, l := range []*ladder{across, along} {
		if l != nil && l.uneven > mostUneven {
			return x, y, "", errors.New("the scan is too distorted: its rulings are unevenly spaced, as when a sheet slips in the feeder; scan it again")
		}
	}
	x, y = stated(known.DPIX, known.UX), stated(known.DPIY, known.UY)
	source = "the stated resolution"
	if known.UX > 0 || known.UY > 0 {
		source = "the scanner's calibration"
	}
	switch {
	case known.Ruling > 0 && across == nil:
		return x, y, "", errors.New("no rulings were found to take the scale from; if the paper is plain, leave out the ruling's pitch (--ruling)")
	case known.Ruling > 0:
		source = fmt.Sprintf("the rulings, %g mm apart", known.Ruling)
		seen := across.truePitch(aspect)
		pitch := known.Ruling / float64(across.heavy)
		// Where the heavy lines can be counted in two ways, the stated resolution decides.
		switch lines := known.Ruling * x.perMM / seen; {
		case near(lines, 1, mostStretch) && along == nil:
			pitch = known.Ruling // the fine lines were meant
		case near(lines, 5, mostStretch):
			pitch = known.Ruling / 5 // strokes that fall on fine lines may hide the usual count
		case near(lines, 10, mostStretch) && across.tenths:
			pitch = known.Ruling / 10
		}
		ruledX := measure{perMM: seen / pitch, u: printedU, ruled: true}
		if along != nil {
			y = measure{perMM: along.truePitch(1/aspect) / (pitch * gridRatio(across, along, aspect)), u: printedU, ruled: true}
		} else if !near(ruledX.perMM, x.perMM, mostStretch) {
			y = measure{perMM: ruledX.perMM / aspect, u: 0.005}
		}
		x = ruledX
	case known.DPIX == 0:
		return x, y, "", errors.New("the file states no resolution; give it (--dpi), or the pitch of the paper's heavy lines (--ruling)")
	case across != nil && math.Min(known.DPIX, known.DPIY) >= leastDPI:
		pitches := crossPitches
		if along != nil {
			pitches = gridPitches
		}
		if x, err = confirm(x, across, aspect, pitches, known.UX > 0); err == nil && along != nil {
			y, err = confirm(y, along, 1/aspect, pitches, known.UY > 0)
		}
		if x.ruled {
			x.pitch = across.truePitch(aspect) / x.perMM
			source = fmt.Sprintf("the rulings, taken to be %.0f mm apart and checked against the stated resolution", x.pitch)
		}
	}
	if dpi := 25.4 * math.Min(x.perMM, y.perMM); err == nil && dpi < leastDPI {
		err = fmt.Errorf("the scan is too coarse at %.0f dpi; scan it at 200 dpi or more, or give its true resolution (--dpi)", dpi)
	}
	return x, y, source, err
}

func stated(dpi, u float64) measure {
	if u == 0 {
		u = nominalU
	}
	return measure{perMM: dpi / 25.4, u: u}
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*b }

// gridRatio returns the pitch seen along y over that seen along x. It is not 1
// where the fine lines were made out in one direction only.
func gridRatio(across, along *ladder, aspect float64) float64 {
	ratio := along.pitch * aspect / across.pitch
	for _, r := range []float64{1, 5, 0.2} {
		if near(ratio, r, 2*mostStretch) {
			return r
		}
	}
	return 0
}

func sameGrid(across, along *ladder, aspect float64) bool {
	ratio := gridRatio(across, along, aspect)
	return ratio == 1 || ratio > 0 && len(along.rules) > 16 && across.heavy*along.heavy == 5
}

// confirm holds a stated scale against the rulings. Unless the scanner is
// calibrated the rulings are the better ruler, and the disagreement counts as
// uncertainty.
func confirm(m measure, l *ladder, aspect float64, pitches []float64, calibrated bool) (measure, error) {
	seen := l.truePitch(aspect) / m.perMM
	for _, pitch := range pitches {
		// A grid with fine lines is a millimetre grid, and no fine lines are far apart.
		if !near(seen, pitch, mostStretch) || l.heavy == 5 && (pitch > 6 || len(pitches) == len(gridPitches) && pitch != 1) {
			continue
		}
		if calibrated {
			// Paper may be printed or have shrunk by this much; more is the scanner's doing.
			const printing = 0.003
			m.u = math.Hypot(m.u, math.Max(math.Abs(seen/pitch-1)-printing, 0))
			return m, nil
		}
		return measure{perMM: m.perMM * seen / pitch, u: math.Hypot(printedU, (seen/pitch-1)/2), ruled: true}, nil
	}
	return m, fmt.Errorf("the rulings contradict the resolution: at %.0f dpi they would be %.2f mm apart, as on no usual paper; "+
		"give the true resolution (--dpi), or the pitch of the heavy lines (--ruling)", m.perMM*25.4, seen*float64(l.heavy))
}

// CheckPens holds the scale against the usual width of the pens' lines, in mm.
// Papers for 15 and for 30 mm/s look alike if the resolution is wrong by a factor
// of 2, and the pens are then the only other witness.
func (f *Frame) CheckPens(width float64) error {
	const thinnest, broadest = 0.23, 0.6
	switch pitch := math.Round(f.assumedPitch); {
	case (pitch == 3 || pitch == 15) && width < thinnest, (pitch == 6 || pitch == 30) && width > broadest:
		return fmt.Errorf("the rulings and the pens contradict the resolution: with rulings %g mm apart the lines would be %.2f mm wide; "+
			"give the pitch of the heavy lines (--ruling), or the true resolution (--dpi)", pitch, width)
	}
	return nil
}
