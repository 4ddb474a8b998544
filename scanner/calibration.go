package scanner

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"time"

	"github.com/eegbench/eegbench/scanner/internal/plane"
	"github.com/eegbench/eegbench/scanner/internal/sheet"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

// Calibration is a scanner's measured scale. Its axes are those of the image
// as the scanner delivers it, before any turn.
type Calibration struct {
	// X and Y are nil for an axis that was not measured.
	X *AxisScale `json:"x,omitempty"`
	Y *AxisScale `json:"y,omitempty"`
	// DPI is the nominal resolution at which the scale was measured.
	DPI float64 `json:"dpi"`
	// Reference names the certified scale or grid, and its certificate.
	Reference string    `json:"reference,omitempty"`
	Date      time.Time `json:"date,omitzero"`
}

// AxisScale is the scale of one axis of a scanner.
type AxisScale struct {
	// Factor is a true length over the length that the nominal resolution gives.
	Factor float64 `json:"factor"`
	// U is the relative standard uncertainty of Factor.
	U float64 `json:"u"`
}

// Graduation describes a certified scale or grid.
type Graduation struct {
	// Pitch is the certified mean distance between its lines, or between every
	// second, fifth or tenth of them.
	Pitch trace.Millimetres
	// U is the relative standard uncertainty of Pitch.
	U float64
}

// Calibrate measures a scanner from its scan of a certified scale or grid. A grid
// gives both axes, and a scale the one that it lies along.
func Calibrate(p pagefile.Page, g Graduation) (*Calibration, error) {
	switch {
	case !(g.Pitch > 0 && g.Pitch <= 50 && g.U > 0 && g.U <= 0.01):
		return nil, errors.New("the graduation needs a pitch of up to 50 mm, and an uncertainty above 0 and up to 1 %")
	case !(p.DPIX >= 100 && p.DPIY >= 100):
		return nil, errors.New("the scan states no usable resolution; give the one that it was scanned at (--dpi)")
	case p.Image == nil || p.Image.Bounds().Dx() < 16 || p.Image.Bounds().Dy() < 16:
		return nil, errors.New("the image is too small to hold a scale")
	}
	scan := plane.Luma(p.Image)
	measure := func(down bool, dpi, otherDPI float64) *AxisScale {
		factor, u, ok := sheet.MeasureMarks(scan, down, dpi, otherDPI, float64(g.Pitch))
		if !ok {
			return nil
		}
		return &AxisScale{factor, math.Hypot(u, g.U)}
	}
	c := &Calibration{X: measure(false, p.DPIX, p.DPIY), Y: measure(true, p.DPIY, p.DPIX), DPI: p.DPIX}
	if c.X == nil && c.Y == nil {
		return nil, fmt.Errorf("no 50 mm of lines %g mm apart were found at %.0f dpi; check the pitch, and lay the scale along an edge of the glass", g.Pitch, p.DPIX)
	}
	return c, c.check()
}

// ReadCalibration reads a Calibration that was stored as JSON.
func ReadCalibration(path string) (*Calibration, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("scanner calibration: %w", err)
	}
	var c Calibration
	if err = json.Unmarshal(data, &c); err == nil {
		err = c.check()
	}
	if err != nil {
		return nil, fmt.Errorf("scanner calibration %s: %w; write it anew with 'eegbench calibrate-scanner'", path, err)
	}
	return &c, nil
}

func (c *Calibration) check() error {
	if c.X == nil && c.Y == nil {
		return errors.New("neither axis has a scale")
	}
	for _, a := range []*AxisScale{c.X, c.Y} {
		if a != nil && !(math.Abs(a.Factor-1) <= 0.05 && a.U > 0 && a.U <= 0.05) {
			return fmt.Errorf("a factor of %g with an uncertainty of %g is not that of a working scanner", a.Factor, a.U)
		}
	}
	return nil
}
