// Package raster holds what the readers of all page formats share: the decoded
// page, the size limits and the errors.
package raster

import (
	"errors"
	"fmt"
	"image"
	"math"
)

// The limits on one file. A strip of 5.5 m by 320 mm at 300 dpi fits.
const (
	MaxBytes  = 1 << 30
	MaxPixels = 300_000_000
	MaxSide   = 200_000
	MaxPages  = 2000
)

// MaxInflation is the most that the deflate algorithm can expand its input.
const MaxInflation = 1032

// The kinds of refusal that callers tell apart.
var (
	ErrTruncated = errors.New("the file is truncated")
	ErrTooLarge  = errors.New("too large")
)

// Page is a decoded image as it was stored.
type Page struct {
	Image image.Image
	// DPIX and DPIY follow the stored axes, and are 0 if unknown.
	DPIX, DPIY float64
	// Orientation says how to turn the image upright.
	Orientation Orientation
}

// Decoder decodes one page whose structure has been checked. If grey, it may
// leave out the colours.
type Decoder func(grey bool) (Page, error)

// Truncated returns an ErrTruncated that says what is missing.
func Truncated(format string, args ...any) error {
	return fmt.Errorf("%w: %s; copy or scan it again", ErrTruncated, fmt.Sprintf(format, args...))
}

// CheckSize refuses an image that is empty or past the limits.
func CheckSize(width, height int64) error {
	switch {
	case width <= 0 || height <= 0:
		return fmt.Errorf("the image is empty (%d × %d pixels)", width, height)
	case width > MaxSide || height > MaxSide || width*height > MaxPixels:
		return fmt.Errorf("%w: %d × %d pixels, and the limit is %d million a page and %d a side; scan at a lower resolution or in shorter pieces",
			ErrTooLarge, width, height, MaxPixels/1_000_000, MaxSide)
	}
	return nil
}

// CheckPages refuses a file with too many pages.
func CheckPages(n int) error {
	if n > MaxPages {
		return fmt.Errorf("%w: more than %d pages; split the file", ErrTooLarge, MaxPages)
	}
	return nil
}

// PerMetre converts a whole number of pixels a metre to dpi, undoing the
// rounding that stores 300 dpi as 299.9994.
func PerMetre(pixels uint32) float64 {
	const inch = 0.0254
	dpi := float64(pixels) * inch
	if whole := math.Round(dpi); math.Abs(dpi-whole) < inch {
		return whole
	}
	return dpi
}
