package raster

import (
	"image"
	"image/draw"
)

// Orientation is the steps that turn a stored image upright: mirror the stored
// axes, then swap them. The zero value changes nothing.
type Orientation struct{ MirrorX, MirrorY, Swap bool }

// FromTag converts the value of the TIFF and EXIF tag Orientation.
func FromTag(value int64) Orientation {
	return Orientation{
		MirrorX: value == 2 || value == 3 || value == 7 || value == 8,
		MirrorY: value == 3 || value == 4 || value == 6 || value == 7,
		Swap:    value >= 5 && value <= 8,
	}
}

// Upright returns the page with its orientation applied.
func (p Page) Upright() Page {
	o := p.Orientation
	if o == (Orientation{}) {
		return p
	}
	if o.Swap {
		p.DPIX, p.DPIY = p.DPIY, p.DPIX
	}
	p.Image, p.Orientation = o.apply(p.Image), Orientation{}
	return p
}

func (o Orientation) apply(src image.Image) image.Image {
	b := src.Bounds()
	r := image.Rect(0, 0, b.Dx(), b.Dy())
	if o.Swap {
		r = image.Rect(0, 0, b.Dy(), b.Dx())
	}
	plane := func(pix []byte, stride, depth int) ([]byte, int) {
		return o.turn(b.Size(), depth, func(y int) []byte { return pix[y*stride:] }), r.Dx() * depth
	}
	switch s := src.(type) {
	case *image.Gray:
		pix, stride := plane(s.Pix, s.Stride, 1)
		return &image.Gray{Pix: pix, Stride: stride, Rect: r}
	case *image.Gray16:
		pix, stride := plane(s.Pix, s.Stride, 2)
		return &image.Gray16{Pix: pix, Stride: stride, Rect: r}
	case *image.Paletted:
		pix, stride := plane(s.Pix, s.Stride, 1)
		return &image.Paletted{Pix: pix, Stride: stride, Rect: r, Palette: s.Palette}
	}
	row := image.NewRGBA(image.Rect(0, 0, b.Dx(), 1))
	pix := o.turn(b.Size(), 4, func(y int) []byte {
		draw.Draw(row, row.Rect, src, image.Pt(b.Min.X, b.Min.Y+y), draw.Src)
		return row.Pix
	})
	return &image.RGBA{Pix: pix, Stride: 4 * r.Dx(), Rect: r}
}

// turn rearranges an image whose pixels are depth bytes each.
func (o Orientation) turn(size image.Point, depth int, row func(y int) []byte) []byte {
	out := make([]byte, size.X*size.Y*depth)
	stepX, stepY := depth, size.X*depth
	if o.Swap {
		stepX, stepY = size.Y*depth, depth
	}
	origin := 0
	if o.MirrorX {
		origin, stepX = origin+(size.X-1)*stepX, -stepX
	}
	if o.MirrorY {
		origin, stepY = origin+(size.Y-1)*stepY, -stepY
	}
	for y := range size.Y {
		in, at := row(y), origin+y*stepY
		for x := range size.X {
			copy(out[at:at+depth], in[x*depth:])
			at += stepX
		}
	}
	return out
}
