package sheet

import (
	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/internal/plane"
)

// cell is the side of the squares within which the frame counts as linear.
const cell = 32

// light16 is plane.Light with white at 255<<8.
var light16 = func() (table [256]uint32) {
	for i, v := range plane.Light {
		table[i] = uint32(v*(255<<8) + 0.5)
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
	within := func(i int) bool {
		return uint((x+i*dx)>>16) < uint(scan.W-1) && uint((y+i*dy)>>16) < uint(scan.H-1)
	}
	for len(out) > 0 && !within(len(out)-1) {
		out[len(out)-1], out = 255, out[:len(out)-1]
	}
	for len(out) > 0 && !within(0) {
		out[0], out, x, y = 255, out[1:], x+dx, y+dy
	}
	for len(out) > 0 {
		row, n := y>>16, 1
		for n < len(out) && (y+n*dy)>>16 == row {
			n++
		}
		between(out[:n], scan.Row(row), scan.Row(row+1), x, y&0xffff, dx, dy)
		out, x, y = out[n:], x+n*dx, y+n*dy
	}
}

// between interpolates between two rows, y being the distance from the upper.
func between(out, upper, lower []uint8, x, y, dx, dy int) {
	lower = lower[:len(upper)]
	for i := range out {
		column, fx := uint(x>>16), x>>8&255
		// One word holds both rows, so that one product interpolates along both.
		left := uint64(light16[upper[column]])<<32 | uint64(light16[lower[column]])
		right := uint64(light16[upper[column+1]])<<32 | uint64(light16[lower[column+1]])
		both := left<<8 + (right-left)*uint64(fx)
		a, b := int(both>>32), int(uint32(both))
		out[i] = uint8((a<<16 + (b-a)*y + 1<<31) >> 32)
		x, y = x+dx, y+dy
	}
}
