package paper

import (
	"image"
	"image/color"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
)

// Scan is the image of one sheet, with the truth about how it was made.
type Scan struct {
	// Image is an *image.RGBA, or an *image.Gray for a grey scan.
	Image image.Image
	// DPI is the resolution that Encode states.
	DPI float64
	// Skew is the angle by which the sheet is turned anticlockwise, in degrees.
	Skew float64

	format  Format
	quality int
	place   placement
}

// ToImage returns where a place on the sheet lies in the image. The pixel
// (0, 0) spans 0 to 1.
func (s *Scan) ToImage(x, y float64) (px, py float64) { return s.place.toImage(x, y) }

// Render scans a sheet. The same seed gives the same image.
func Render(s Sheet, l Look, seed uint64) *Scan {
	r := rand.New(rand.NewPCG(seed, 0x5ca9))
	p := place(s, l, r)

	var blots strokes
	addBlots(&blots, s, l.Defects.Blots, &p, r)
	draw := func(l Look) (plane, [][]dot) {
		ink, lines := slices.Clone(blots), [][]dot(nil)
		for _, pen := range s.Pens {
			if !pen.Dead {
				lines = append(lines, follow(pen, l, &p))
				ink.add(lines[len(lines)-1])
			}
		}
		return ink.rasterise(p.width, p.height), lines
	}
	ink, lines := draw(l)
	if l.Paling > 0 {
		slowOnly := l
		slowOnly.Defects.Vanish = 2 * halfThinned
		slow, _ := draw(slowOnly)
		ink.pale(slow, l.Paling)
		spareInk.Put(&slow.pix)
	}
	e := exposure{look: l, place: &p, ink: ink}
	for _, dots := range lines {
		skip(e.ink, dots, l.Defects.Skips, &p, r)
	}
	e.ink.blur(l.Blur)
	marks := foreignMarks(s, l.Defects, &p, r)
	if l.Defects.Perforated {
		e.shades = append(e.shades, perforate(&marks, s, &p, r))
	}
	if len(marks) > 0 {
		e.marks = marks.rasterise(p.width, p.height)
		e.marks.blur(l.Blur)
	}
	e.shades = append(e.shades, shades(l.Defects, &p, r)...)
	e.along = newProfile(s.Length, l, l.Rulings != Plain)
	e.across = newProfile(s.Height, l, l.Rulings == Grid)
	defer spareInk.Put(&e.ink.pix)
	return &Scan{Image: e.expose(r), DPI: l.DPI, Skew: p.skew, format: l.Format, quality: l.Quality, place: p}
}

// Print scans a sheet into a file. It is Render and Encode, but uses the
// image's memory again for the next page.
func Print(w io.Writer, s Sheet, l Look, seed uint64) error {
	scan := Render(s, l, seed)
	switch img := scan.Image.(type) {
	case *image.RGBA:
		defer spareImages.Put(&img.Pix)
	case *image.Gray:
		defer spareImages.Put(&img.Pix)
	}
	return scan.Encode(w)
}

// spares holds the pixels of finished pages, to save the page faults of fresh
// memory.
type spares struct{ sync.Pool }

var spareImages, spareInk spares

// take returns n bytes with any content.
func (s *spares) take(n int) []uint8 {
	if b, ok := s.Get().(*[]uint8); ok && cap(*b) >= n {
		return (*b)[:n]
	}
	return make([]uint8, n, n+n/16) // skew makes the pages differ a little
}

// profile is the blurred paper along one of its axes, in 16ths of a pixel.
type profile struct {
	step, start float64
	cells       []cell
}

// cell holds the shares of a pixel that are on the sheet, and free of rulings.
type cell struct{ sheet, clear float32 }

func newProfile(length float64, l Look, ruled bool) profile {
	const heavyWidth, fineWidth = 0.16, 0.06
	pixel := 25.4 / l.DPI
	spread := pixel * math.Sqrt(2*(l.Blur*l.Blur+1.0/12))
	within := func(x, from, to float64) float64 {
		return (math.Erf((to-x)/spread) - math.Erf((from-x)/spread)) / 2
	}
	p := profile{step: pixel / 16, start: -4 * spread}
	p.cells = make([]cell, int((length-2*p.start)/p.step))
	for i := range p.cells {
		x := p.start + (float64(i)+0.5)*p.step
		inked := 0.0
		if ruled && l.Heavy > 0 {
			heavy := math.Round(x/l.Heavy) * l.Heavy
			inked = within(x, heavy-heavyWidth/2, heavy+heavyWidth/2)
			if l.Fine > 0 {
				fine := math.Round(x/l.Fine) * l.Fine
				inked = max(inked, within(x, fine-fineWidth/2, fine+fineWidth/2))
			}
		}
		p.cells[i] = cell{sheet: float32(within(x, 0, length)), clear: float32(1 - inked)}
	}
	return p
}

// exposure adds up the light of each pixel.
type exposure struct {
	look          Look
	place         *placement
	ink, marks    plane
	shades        []shade
	along, across profile
}

// light is red, green and blue in linear light.
type light struct{ r, g, b float32 }

func (e *exposure) linear(c color.RGBA) light {
	decode := func(v uint8) float32 {
		x := float64(v) / 255
		if x <= 0.04045 {
			return float32(x / 12.92)
		}
		return float32(math.Pow((x+0.055)/1.055, 2.4))
	}
	l := light{decode(c.R), decode(c.G), decode(c.B)}
	if e.look.Grey {
		y := 0.2126*l.r + 0.7152*l.g + 0.0722*l.b
		return light{y, y, y}
	}
	return l
}

// mix returns a where share is 0, and b where it is 1.
func (a light) mix(b light, share float32) light {
	return light{a.r + (b.r-a.r)*share, a.g + (b.g-a.g)*share, a.b + (b.b-a.b)*share}
}

// The table of sRGB values has white at the index white, and room on both
// sides of the range for noise.
const (
	white     = 1 << 13
	headroom  = 1 << 12
	tableSize = 1 << 14
)

var gamma = sync.OnceValue(func() *[tableSize]uint8 {
	var t [tableSize]uint8
	for i := range t {
		x := min(max(float64(i-headroom)+0.5, 0)/white, 1)
		v := 12.92 * x
		if x > 0.0031308 {
			v = 1.055*math.Pow(x, 1/2.4) - 0.055
		}
		t[i] = uint8(math.Round(255 * v))
	}
	return &t
})

// grain is a pool of normal deviates, of which each row takes a seeded slice.
var grain = sync.OnceValue(func() *[1 << 16]float32 {
	var t [1 << 16]float32
	r := rand.New(rand.NewPCG(1, 2))
	for i := range t {
		t[i] = float32(r.NormFloat64())
	}
	return &t
})

func (e *exposure) expose(r *rand.Rand) image.Image {
	p := e.place
	bounds, depth := image.Rect(0, 0, p.width, p.height), 4
	if e.look.Grey {
		depth = 1
	}
	pix := spareImages.take(depth * p.width * p.height)
	// Each column's place in the two profiles on row 0, in 65 536ths of a cell.
	const one = 1 << 16
	origins := make([][2]int64, p.width)
	for px := range origins {
		x, y := p.toSheet(float64(px)+0.5, 0.5)
		origins[px] = [2]int64{int64((x - e.along.start) / e.along.step * one), int64((y - e.across.start) / e.across.step * one)}
	}
	paper, ruling, ink := e.linear(e.look.Paper), e.linear(e.look.Ruling), e.linear(e.look.Ink)
	lid, ballpoint := e.linear(e.look.Background), e.linear(rgb(40, 45, 85))
	table, pool, noise := gamma(), grain(), float32(min(e.look.Noise, 0.1)*white)
	along, across := e.along.cells, e.across.cells
	lamp := make([]float32, p.width)
	for y := range p.height {
		if y == 0 || e.shades != nil {
			for x := range lamp {
				lamp[x] = white
			}
			for _, s := range e.shades {
				s.apply(lamp, y)
			}
		}
		du, dv := int64(-p.sin*16*one*float64(y)), int64(-p.cos*16*one*float64(y))
		inked, out, at := e.ink.pix[y*p.width:][:len(origins)], pix[y*p.width*depth:], r.IntN(len(pool))
		for x, o := range origins {
			c := lid
			if u, v := uint64((o[0]+du)>>16), uint64((o[1]+dv)>>16); u < uint64(len(along)) && v < uint64(len(across)) {
				a, b := along[u], across[v]
				c = ruling.mix(paper, a.clear*b.clear)
				if k := inked[x]; k != 0 {
					wet := ink
					if e.look.Translucent {
						wet = light{ink.r * c.r / paper.r, ink.g * c.g / paper.g, ink.b * c.b / paper.b}
					}
					c = c.mix(wet, float32(k)*(1.0/255))
				}
				if e.marks.pix != nil {
					c = c.mix(ballpoint, float32(e.marks.pix[y*p.width+x])*(1.0/255))
				}
				if on := a.sheet * b.sheet; on < 1 {
					c = lid.mix(c, on)
				}
			}
			// The sensor's noise grows with the light.
			k, n := lamp[x], headroom+noise*pool[uint16(at+x)]*(0.15+0.85*c.g)
			g := table[int32(c.g*k+n)&(tableSize-1)]
			if depth == 1 {
				out[x] = g
				continue
			}
			rgba := out[4*x:][:4]
			rgba[0], rgba[1], rgba[2], rgba[3] = table[int32(c.r*k+n)&(tableSize-1)], g, table[int32(c.b*k+n)&(tableSize-1)], 255
		}
	}
	if e.look.Grey {
		return &image.Gray{Pix: pix, Stride: p.width, Rect: bounds}
	}
	return &image.RGBA{Pix: pix, Stride: 4 * p.width, Rect: bounds}
}
