package ink

import (
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/internal/plane"
)

// RunsDown reports whether the traces of a raw scan run down it. Pens never
// lift, so every line across the paper meets ink about equally often, while
// lines along it meet much ink in a lane and none between lanes.
func RunsDown(scan plane.Plane, perMM float64) bool {
	// Cells of 1.5 mm hold their darkest value, which closes the gaps in a wave.
	side := max(int(1.5*perMM), 2)
	w, h := scan.W/side, scan.H/side
	if w < 8 || h < 8 {
		return false
	}
	darkest, brightest := slices.Repeat([]uint8{255}, w*h), make([]uint8, w*h)
	numeric.Each(h, func(j int) {
		for y := j * side; y < (j+1)*side; y++ {
			// Alternate pixels are enough, since a line is two pixels wide.
			row := scan.Row(y)
			for i := range w {
				lo, hi := darkest[j*w+i], brightest[j*w+i]
				for x := i*side + y&1; x < (i+1)*side; x += 2 {
					lo, hi = min(lo, row[x]), max(hi, row[x])
				}
				darkest[j*w+i], brightest[j*w+i] = lo, hi
			}
		}
	})
	sorted := slices.Sorted(slices.Values(brightest))
	paper := int(sorted[len(sorted)*9/10])
	sorted = slices.Sorted(slices.Values(darkest))
	limit := uint8((int(sorted[len(sorted)/100])*3 + paper*2) / 5)
	// The lid shows as cells without paper that reach in from the border.
	lid := make([]bool, w*h)
	flood := func(at, stride, n int) {
		for k := 0; k < n && (k == 0 || int(brightest[at-stride]) < paper*7/8 && int(brightest[at-stride])-int(darkest[at-stride]) < 40); k++ {
			lid[at] = true
			at += stride
		}
	}
	for j := range h {
		flood(j*w, 1, w)
		flood(j*w+w-1, -1, w)
	}
	for i := range w {
		flood(i, w, h)
		flood((h-1)*w+i, -w, h)
	}
	// Pieces of 24 mm are short enough for skew not to matter.
	const piece = 16
	unevenness := func(lines, length, across, along int) (sum float64) {
		for from := 0; from+piece <= length; from += piece / 2 {
			for line := range lines {
				// Compare each stretch of a line with the stretches a few lanes around it.
				count := func(line int) (n float64, ok bool) {
					for k := from; k < from+piece; k++ {
						at := line*across + k*along
						if lid[at] {
							return 0, false
						}
						if darkest[at] < limit {
							n++
						}
					}
					return n, true
				}
				if a, ok := count(line); ok && line+3 < lines {
					if b, ok := count(line + 3); ok {
						sum += (a - b) * (a - b)
					}
				}
			}
		}
		return sum
	}
	return unevenness(w, h, 1, w) > unevenness(h, w, w, 1)
}
