package sheet

import (
	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/internal/plane"
)

// cell is the side of the squares within which the frame counts as linear.
const cell = 32

// light16 is plane.Light with white at 255<<8.
var light16 = func() (table [256]int32) {
	for i, v := range plane.Light {
		table[i] = int32(v*(255<<8) + 0.5)
	}
	return table
}()

// Upright redraws the paper in square pixels of f.Step. A pixel holds the share
// of the light that ink lets through, bare paper being plane.Bare: rulings and
// shadows are divided out.
func (f *Frame) Upright(scan plane.Plane) plane.Plane {
	out := plane.New(f.size())
	type point struct{ x, y float64 }
	nodes := make([][]point, out.H/cell+2)
	numeric.Each(len(nodes), func(j int) {
		nodes[j] = make([]point, out.W/cell+2)
		for i := range nodes[j] {
			x, y := f.ToScan((float64(i*cell)+0.5)*f.Step, (float64(j*cell)+0.5)*f.Step)
			nodes[j][i] = point{x - 0.5, y - 0.5}
		}
	})
	numeric.Spans(out.H, cell, func(from, to int) {
		above, below := nodes[from/cell], nodes[from/cell+1]
		for y := from; y < to; y++ {
			row, share := out.Row(y), float64(y-from)/cell
			node := func(i int) (x, y int) {
				return int(numeric.Lerp(above[i].x, below[i].x, share) * (1 << 16)), int(numeric.Lerp(above[i].y, below[i].y, share) * (1 << 16))
			}
			x0, y0 := node(0)
			for i := 0; i*cell < out.W; i++ {
				x1, y1 := node(i + 1)
				resample(row[i*cell:min((i+1)*cell, out.W)], scan, x0, y0, (x1-x0)/cell, (y1-y0)/cell)
				x0, y0 = x1, y1
			}
		}
	})
	f.flatten(out)
	return out
}

// resample fills out with the linear light along a line of the scan, which is
// given in 65536ths of a pixel. Beyond the scan it gives white.
func resample(out []uint8, scan plane.Plane, x, y, dx, dy int) {
	pix, stride, w, h := scan.Pix, scan.Stride, uint(scan.W-1), uint(scan.H-1)
	for i := range out {
		v := uint8(255)
		if column, row := x>>16, y>>16; uint(column) < w && uint(row) < h {
			at := row*stride + column
			upper, lower := pix[at:at+2:at+2], pix[at+stride:at+stride+2:at+stride+2]
			fx, fy := int32(x>>8&255), int32(y>>8&255)
			a, c := light16[upper[0]], light16[lower[0]]
			a += (light16[upper[1]] - a) * fx >> 8
			c += (light16[lower[1]] - c) * fx >> 8
			v = uint8((a<<8 + (c-a)*fy + 1<<15) >> 16)
		}
		out[i] = v
		x, y = x+dx, y+dy
	}
}
