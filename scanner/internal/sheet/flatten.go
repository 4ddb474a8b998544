package sheet

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/internal/plane"
)

// histogram counts the values of some pixels, in steps of 2.
type histogram [128]uint16

// paper returns the usual value among the bright pixels, so that ink may cover
// all but the share rare of them.
func (h *histogram) paper(n int, rare float64) float64 {
	top, count := len(h)-1, 0
	for ; top > 0; top-- {
		if count += int(h[top]); float64(count) > rare*float64(n) {
			break
		}
	}
	// Settle on the cluster that lies just under the top.
	level := float64(top) * 0.93
	for range 2 {
		var sum, weight int
		for v := int(level*0.9 + 0.5); v <= min(int(level*1.1+1), len(h)-1); v++ {
			sum, weight = sum+v*int(h[v]), weight+int(h[v])
		}
		if weight > 0 {
			level = float64(sum) / float64(weight)
		}
	}
	return 2*level + 0.5
}

// flatten divides the page by the light that it would have without ink: a slow
// field for shadows, times a profile along each axis for rulings and folds.
func (f *Frame) flatten(p plane.Plane) {
	tile := max(int(4/f.Step), 16)
	field := lighting(p, tile, int(16/(f.Step*float64(tile)))+1)
	// gain returns the inverse of the field along a row, at the tiles' middles.
	gain := func(y int, out []float32) []float32 {
		at := numeric.Clamp((float64(y)+0.5)/float64(tile)-0.5, 0, float64(len(field)-1))
		j := int(at)
		out = out[:0]
		for i, v := range field[j] {
			out = append(out, float32(plane.Bare/numeric.Lerp(v, field[min(j+1, len(field)-1)][i], at-float64(j))))
		}
		return out
	}
	// spread turns those gains into one for each column.
	spread := func(nodes, columns, out []float32) {
		for i := -1; i < len(nodes); i++ {
			a, b := nodes[max(i, 0)], nodes[min(i+1, len(nodes)-1)]
			from, to := min(max(i*tile+tile/2, 0), len(out)), min((i+1)*tile+tile/2, len(out))
			if i == len(nodes)-1 {
				to = len(out)
			}
			for x, step := from, (b-a)/float32(tile); x < to; x++ {
				out[x] = a * columns[x]
				a += step
			}
		}
	}

	columns, gains := make([]float32, p.W), make([]float32, p.W)
	for x := range columns {
		columns[x] = 1
	}
	counts := make([]histogram, p.W)
	var nodes []float32
	n := 0
	for y := 3; y < p.H-3; y += 1 + p.H/200 | 1 {
		if !f.ruled(y) {
			continue
		}
		nodes = gain(y, nodes)
		spread(nodes, columns, gains)
		for x, v := range p.Row(y) {
			counts[x][min(int(float32(v)*gains[x]), 255)>>1]++
		}
		n++
	}
	for x := range columns {
		columns[x] = float32(plane.Bare / math.Max(counts[x].paper(n, 0.025), 0.2*plane.Bare))
	}

	rows := make([]float64, p.H)
	if f.gridPitch > 0 {
		numeric.Spans(p.H, 256, func(from, to int) {
			var nodes []float32
			for y := from; y < to; y++ {
				nodes = gain(y, nodes)
				var h histogram
				row, n := p.Row(y), 0
				for x := 3; x < p.W-3; x += 1 + p.W/150 | 1 {
					h[min(int(float32(row[x])*columns[x]*nodes[min(x/tile, len(nodes)-1)]), 255)>>1]++
					n++
				}
				rows[y] = h.paper(n, 0.15) / plane.Bare
			}
		})
		rows = f.withoutInk(rows)
	}

	border := int(0.5/f.Step) + 1
	numeric.Spans(p.H, 128, func(from, to int) {
		var nodes []float32
		gains, fixed := make([]float32, p.W), make([]uint32, p.W)
		for y := from; y < to; y++ {
			// The field is slow, so it is taken anew only every few rows.
			if (y-from)%8 == 0 {
				nodes = gain(y+4, nodes)
				spread(nodes, columns, gains)
				for x, g := range gains {
					fixed[x] = uint32(min(g, 30) * (1 << 10))
				}
			}
			ruling := uint32(1 << 6)
			if rows[y] > 0 {
				ruling = uint32((1<<6)/math.Max(rows[y], 0.2) + 0.5)
			}
			row := p.Row(y)
			left, right := f.Inside(y)
			if y < border || y >= p.H-border {
				right = left
			}
			inside, g := row[left:right], fixed[left:right]
			for x, v := range inside {
				inside[x] = uint8(min((uint32(v)*g[x]*ruling+1<<15)>>16, 255))
			}
			for _, outside := range [][]uint8{row[:left], row[right:]} {
				for x := range outside {
					outside[x] = plane.Bare
				}
			}
		}
	})
}

// lighting returns the value of bare paper in each tile. Dark stripes up to
// twice reach tiles high are solid ink, and are bridged.
func lighting(p plane.Plane, tile, reach int) [][]float64 {
	w, h := max(p.W/tile, 1), max(p.H/tile, 1)
	field := make([][]float64, h)
	numeric.Each(h, func(j int) {
		field[j] = make([]float64, w)
		for i := range w {
			var counts histogram
			n, every := 0, max(tile/10, 1)
			for y := j * tile; y < min((j+1)*tile, p.H); y += every {
				row := p.Row(y)
				for x := i*tile + n%every; x < min((i+1)*tile, p.W); x += every {
					counts[row[x]>>1]++
					n++
				}
			}
			field[j][i] = counts.paper(n, 0.1)
		}
	})
	white := numeric.Quantile(slices.Concat(field...), 0.97)
	column, widest := make([]float64, h), make([]float64, h)
	for i := range w {
		for j := range h {
			column[j] = field[j][i]
		}
		for j := range h {
			widest[j] = slices.Max(column[max(j-reach, 0):min(j+reach+1, h)])
		}
		for j := range h {
			// Bridging would also lift the field by its noise, and flatten a shadow at the page's end.
			if bridged := slices.Min(widest[max(j-reach, 0):min(j+reach+1, h)]); column[j] < 0.88*bridged {
				field[j][i] = 0.98 * bridged
			}
			field[j][i] = max(field[j][i], 0.4*white, 8)
		}
	}
	return field
}

// withoutInk mends the profile of the lengthwise rulings where a trace covers a
// whole row, from the rows that lie whole periods away.
func (f *Frame) withoutInk(rows []float64) []float64 {
	period := f.gridPitch / f.Step
	usual := make([]float64, len(rows))
	folded := make([]float64, int(4*period)+1)
	var alike []float64
	for k := range folded {
		alike = alike[:0]
		for at := float64(k) / 4; at < float64(len(rows)-1); at += period {
			if i := int(at); f.ruled(i) {
				alike = append(alike, numeric.Lerp(rows[i], rows[i+1], at-float64(i)))
			}
		}
		bright := numeric.Quantile(alike, 0.93)
		folded[k] = numeric.Median(slices.DeleteFunc(alike, func(v float64) bool { return v < 0.88*bright }))
	}
	for y := range usual {
		usual[y] = folded[min(int(math.Mod(float64(y), period)*4+0.5), len(folded)-1)]
	}
	out := slices.Clone(rows)
	for y, v := range rows {
		if from, to := max(y-3, 0), min(y+4, len(rows)); v < 0.9*slices.Min(usual[max(y-1, 0):min(y+2, len(rows))]) {
			copy(out[from:to], usual[from:to])
		}
	}
	return out
}
