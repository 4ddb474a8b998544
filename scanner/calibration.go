package scanner

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"time"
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
