package scanner

import (
	"github.com/eegbench/eegbench/scanner/internal/ink"
	"github.com/eegbench/eegbench/scanner/internal/plane"
	"github.com/eegbench/eegbench/scanner/pagefile"
)

// Sideways reports whether the traces run down the image, so that it needs a
// quarter turn one way or the other.
func Sideways(p pagefile.Page) bool {
	if p.Image == nil {
		return false
	}
	dpi := min(p.DPIX, p.DPIY)
	if dpi < 100 {
		dpi = 300
	}
	return ink.RunsDown(plane.Luma(p.Image), dpi/25.4)
}
