// Package plane holds images of one byte a pixel.
package plane

import (
	"image"
	"image/color"
	"math"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
)

// Plane is a rectangle of bytes. The pixel (x, y) spans x to x+1.
type Plane struct {
	W, H, Stride int
	Pix          []uint8
}

// New returns a plane of zeros.
func New(w, h int) Plane { return Plane{w, h, w, make([]uint8, w*h)} }

// Row returns the pixels of row y.
func (p Plane) Row(y int) []uint8 { return p.Pix[y*p.Stride:][:p.W] }

// Light gives the linear light, from 0 to 1, of each sRGB value.
var Light = func() (table [256]float32) {
	for i := range table {
		v := float64(i) / 255
		if v > 0.04045 {
			v = 12.92 * math.Pow((v+0.055)/1.055, 2.4)
		}
		table[i] = float32(v / 12.92)
	}
	return table
}()

func luma(r, g, b uint8) uint8 {
	return uint8((19595*uint32(r) + 38470*uint32(g) + 7471*uint32(b) + 1<<15) >> 16)
}

// onWhite returns the luma of a premultiplied colour that lies on white.
func onWhite(c color.Color) uint8 {
	r, g, b, a := c.RGBA()
	return luma(uint8((r+0xffff-a)>>8), uint8((g+0xffff-a)>>8), uint8((b+0xffff-a)>>8))
}

// Luma returns an image's gamma-encoded brightness, the one channel that JPEG
// keeps at full resolution. The plane may share the image's memory.
func Luma(img image.Image) Plane {
	box := img.Bounds()
	w, h := box.Dx(), box.Dy()
	var row func(out []uint8, y int)
	switch m := img.(type) {
	case *image.Gray:
		return Plane{w, h, m.Stride, m.Pix}
	case *image.YCbCr:
		return Plane{w, h, m.YStride, m.Y}
	case *image.RGBA:
		row = func(out []uint8, y int) { lumaOfBytes(out, m.Pix[y*m.Stride:], true) }
	case *image.NRGBA:
		row = func(out []uint8, y int) { lumaOfBytes(out, m.Pix[y*m.Stride:], false) }
	case *image.Gray16:
		row = func(out []uint8, y int) {
			for x := range out {
				out[x] = m.Pix[y*m.Stride+2*x]
			}
		}
	case *image.Paletted:
		var table [256]uint8
		for i, c := range m.Palette[:min(len(m.Palette), len(table))] {
			table[i] = onWhite(c)
		}
		row = func(out []uint8, y int) {
			for x, v := range m.Pix[y*m.Stride:][:w] {
				out[x] = table[v]
			}
		}
	case *image.CMYK:
		row = func(out []uint8, y int) {
			for x := range out {
				c := m.Pix[y*m.Stride+4*x:]
				out[x] = luma(color.CMYKToRGB(c[0], c[1], c[2], c[3]))
			}
		}
	default:
		row = func(out []uint8, y int) {
			for x := range out {
				out[x] = onWhite(img.At(box.Min.X+x, box.Min.Y+y))
			}
		}
	}
	p := New(w, h)
	numeric.Spans(h, 64, func(from, to int) {
		for y := from; y < to; y++ {
			row(p.Row(y), y)
		}
	})
	return p
}

func lumaOfBytes(out, rgba []uint8, premultiplied bool) {
	for x := range out {
		c := rgba[4*x:][:4]
		v := luma(c[0], c[1], c[2])
		if a := c[3]; a != 255 {
			if !premultiplied {
				v = uint8(uint32(v) * uint32(a) / 255)
			}
			v += 255 - a
		}
		out[x] = v
	}
}

// Turn returns the plane turned clockwise by 0 to 3 quarters, pixel for pixel.
func (p Plane) Turn(quarters int) Plane {
	// The source's index is origin + x*dx + y*dy.
	w, h := p.H, p.W
	var origin, dx, dy int
	switch quarters {
	case 1:
		origin, dx, dy = (p.H-1)*p.Stride, -p.Stride, 1
	case 2:
		w, h = p.W, p.H
		origin, dx, dy = (p.H-1)*p.Stride+p.W-1, -1, -p.Stride
	case 3:
		origin, dx, dy = p.W-1, p.Stride, -1
	default:
		return p
	}
	const tile = 64
	out := New(w, h)
	numeric.Spans(h, tile, func(from, to int) {
		for left := 0; left < w; left += tile {
			for y := from; y < to; y++ {
				row, at := out.Row(y)[left:min(left+tile, w)], origin+left*dx+y*dy
				for x := range row {
					row[x] = p.Pix[at]
					at += dx
				}
			}
		}
	})
	return out
}

// Bare is the value of bare paper on an upright page. It leaves room for noise.
const Bare = 200
