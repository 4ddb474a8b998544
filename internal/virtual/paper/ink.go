package paper

import (
	"math"
	"slices"
)

// sub is the number of samples along each side of a pixel.
const sub = 8

// dot is a round tip on the image, in samples.
type dot struct{ x, y, r float32 }

// run is a short chain of dots, with the columns of samples that it may ink.
type run struct {
	dots     []dot
	from, to float32
}

// strokes is ink that has yet to be rasterised.
type strokes []run

// add appends a stroke through dots.
func (s *strokes) add(dots []dot) {
	const longest = 32
	for i := 0; i == 0 && len(dots) > 0 || i < len(dots)-1; i += longest {
		r := run{dots: dots[i:min(i+longest+1, len(dots))], from: math.MaxFloat32, to: -math.MaxFloat32}
		for _, d := range r.dots {
			r.from, r.to = min(r.from, d.x-d.r), max(r.to, d.x+d.r)
		}
		*s = append(*s, r)
	}
}

// dot returns a tip of the given width at a place on the sheet.
func (p *placement) dot(x, y, width float64) dot {
	px, py := p.toImage(x, y)
	return dot{float32(px * sub), float32(py * sub), float32(width / 2 * p.scale * sub)}
}

// halfThinned is the speed, in mm/s, at which a stroke has lost half of what it will.
const halfThinned = 600

// pale lightens the ink by the given share, except where the slow strokes lie.
func (p plane) pale(slow plane, share float64) {
	k := int(256 * share)
	for i, v := range p.pix {
		p.pix[i] = uint8((int(v)*(256-k) + int(min(v, slow.pix[i]))*k) >> 8)
	}
}

// follow returns the dots of a pen's path.
func follow(pen Pen, l Look, p *placement) []dot {
	dots := make([]dot, 0, len(pen.Path))
	put := func(x, y, speed float64) {
		if pen.Arm != 0 {
			x += pen.Arm * (1 - math.Sqrt(max(0, 1-y*y/(pen.Arm*pen.Arm))))
		}
		width := pen.Width * (1 - l.Thinning*speed*speed/(speed*speed+halfThinned*halfThinned))
		if v := l.Defects.Vanish; v > 0 {
			width *= min(max(2-2*speed/v, 0), 1)
		}
		dots = append(dots, p.dot(x, pen.Zero+y, width))
	}
	for i, b := range pen.Path {
		if i > 0 {
			// Arcs and wobble bend a long straight stroke.
			a := pen.Path[i-1]
			dx, dy := float64(b.X-a.X), float64(b.Y-a.Y)
			pieces := math.Abs(dx) / 2
			if pen.Arm != 0 {
				pieces = max(pieces, math.Abs(dy))
			}
			for j, n := 1.0, math.Ceil(pieces); j < n; j++ {
				put(float64(a.X)+dx*j/n, float64(a.Y)+dy*j/n, float64(a.Speed)+float64(b.Speed-a.Speed)*j/n)
			}
		}
		put(float64(b.X), float64(b.Y), float64(b.Speed))
	}
	return dots
}

// plane holds, for each pixel, the share that is inked, from 0 to 255.
type plane struct {
	width, height int
	pix           []uint8
}

// rasterise returns the union of the strokes. Each sample is one bit, and each
// column of samples a row of words, so that the long upright strokes of a chart
// take a few stores. It works through the image in strips that fit the cache.
func (s strokes) rasterise(width, height int) plane {
	const stripWidth = 32
	out := plane{width, height, spareInk.take(width * height)}
	clear(out.pix)
	b := strip{words: (height*sub + 63) / 64, rows: height * sub, columns: stripWidth * sub}
	b.bits = make([]uint64, b.words*b.columns)
	for x := 0; x < width; x += stripWidth {
		b.left = x * sub
		from, to := float32(b.left), float32(b.left+b.columns)
		for _, r := range s {
			if r.to < from || r.from > to {
				continue
			}
			for i, d := range r.dots {
				b.disc(d)
				if i > 0 {
					b.join(r.dots[i-1], d)
				}
			}
		}
		b.count(out, x, min(stripWidth, width-x))
		clear(b.bits)
	}
	return out
}

// strip is the samples of some columns of pixels.
type strip struct {
	bits                       []uint64
	left, columns, rows, words int
}

// stagger shifts the samples of each column by another part of their spacing,
// which resolves a level edge to a 64th of a pixel.
var stagger = [sub]float32{1.0 / 16, 9.0 / 16, 5.0 / 16, 13.0 / 16, 3.0 / 16, 11.0 / 16, 7.0 / 16, 15.0 / 16}

// span returns the columns whose middles lie between x0 and x1.
func (b *strip) span(x0, x1 float32) (from, to int) {
	return max(int(x0+0.5), b.left), min(int(x1+0.5), b.left+b.columns)
}

// fill inks column c from y0 to y1.
func (b *strip) fill(c int, y0, y1 float32) {
	shift := stagger[c&(sub-1)]
	from, to := max(int(y0+shift), 0), min(int(y1+shift), b.rows)-1
	if from > to {
		return
	}
	column := b.bits[(c-b.left)*b.words:]
	first, last := from>>6, to>>6
	head, tail := ^uint64(0)<<(from&63), ^uint64(0)>>(63-to&63)
	if first == last {
		column[first] |= head & tail
		return
	}
	column[first] |= head
	for i := first + 1; i < last; i++ {
		column[i] = ^uint64(0)
	}
	column[last] |= tail
}

func (b *strip) disc(d dot) {
	from, to := b.span(d.x-d.r, d.x+d.r)
	for c := from; c < to; c++ {
		dx := float32(c) + 0.5 - d.x
		if q := d.r*d.r - dx*dx; q > 0 {
			h := float32(math.Sqrt(float64(q)))
			b.fill(c, d.y-h, d.y+h)
		}
	}
}

// join inks the quadrilateral between two dots.
func (b *strip) join(p, q dot) {
	dx, dy := q.x-p.x, q.y-p.y
	length := float32(math.Sqrt(float64(dx*dx + dy*dy)))
	if length < 1 {
		return
	}
	nx, ny := -dy/length, dx/length
	x := [4]float32{p.x + nx*p.r, q.x + nx*q.r, q.x - nx*q.r, p.x - nx*p.r}
	y := [4]float32{p.y + ny*p.r, q.y + ny*q.r, q.y - ny*q.r, p.y - ny*p.r}
	// Walk both ways round from the leftmost corner.
	start := 0
	for i := 1; i < 4; i++ {
		if x[i] < x[start] {
			start = i
		}
	}
	from, to := b.span(x[start], slices.Max(x[:]))
	i, j := start, start
	for c := from; c < to; {
		at := float32(c) + 0.5
		for n := 0; n < 3 && x[(i+1)&3] < at; n++ {
			i = (i + 1) & 3
		}
		for n := 0; n < 3 && x[(j+3)&3] < at; n++ {
			j = (j + 3) & 3
		}
		i1, j1 := (i+1)&3, (j+3)&3
		if x[i1] <= x[i] || x[j1] <= x[j] {
			c++
			continue
		}
		si, sj := (y[i1]-y[i])/(x[i1]-x[i]), (y[j1]-y[j])/(x[j1]-x[j])
		for end := min(to, max(c+1, int(min(x[i1], x[j1])+0.5))); c < end; c++ {
			at := float32(c) + 0.5
			y0, y1 := y[i]+si*(at-x[i]), y[j]+sj*(at-x[j])
			if y0 > y1 {
				y0, y1 = y1, y0
			}
			b.fill(c, y0, y1)
		}
	}
}

// count writes the coverage of n columns of pixels, eight rows at a time.
func (b *strip) count(out plane, x, n int) {
	for px := range n {
		columns := b.bits[px*sub*b.words:][:sub*b.words]
		for w := range b.words {
			var sum uint64
			for c := w; c < len(columns); c += b.words {
				if v := columns[c]; v != 0 {
					v -= v >> 1 & 0x5555555555555555
					v = v&0x3333333333333333 + v>>2&0x3333333333333333
					sum += (v + v>>4) & 0x0f0f0f0f0f0f0f0f
				}
			}
			for at := w*8*out.width + x + px; sum != 0; at, sum = at+out.width, sum>>8 {
				out.pix[at] = uint8((sum&0xff*255 + 32) >> 6)
			}
		}
	}
}

// blur spreads the ink by sigma pixels, in as many three-tap passes as add up
// to that variance.
func (p plane) blur(sigma float64) {
	if sigma <= 0 {
		return
	}
	passes := math.Ceil(sigma * sigma / 0.4)
	side := uint32(math.Round(256 * sigma * sigma / passes / 2))
	middle := 256 - 2*side
	above, here, below := make([]uint16, p.width), make([]uint16, p.width), make([]uint16, p.width)
	across := func(dst []uint16, y int) {
		row := p.pix[min(y, p.height-1)*p.width:][:len(dst)]
		a, b := uint32(row[0]), uint32(row[0])
		for x, next := range row[1:] {
			c := uint32(next)
			dst[x] = uint16(side*(a+c) + middle*b)
			a, b = b, c
		}
		dst[len(dst)-1] = uint16(b << 8)
	}
	for range int(passes) {
		across(above, 0)
		across(here, 0)
		for y := range p.height {
			across(below, y+1)
			row := p.pix[y*p.width:][:p.width]
			a, b, c := above[:len(row)], here[:len(row)], below[:len(row)]
			for x := range row {
				row[x] = uint8((side*(uint32(a[x])+uint32(c[x])) + middle*uint32(b[x]) + 1<<15) >> 16)
			}
			above, here, below = here, below, above
		}
	}
}
