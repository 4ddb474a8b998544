package raster

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"io"
	"slices"
)

// Layout describes uncompressed rows of pixels. Each row starts on a byte.
type Layout struct {
	// Colours is 1 for grey or a palette, 3 for RGB and 4 for CMYK. Extra
	// samples, such as alpha, follow them and are passed over.
	Colours, Extra int
	// Bits is the size of a sample, and Max its full scale if not all ones.
	Bits, Max    int
	LittleEndian bool
	// Invert is set if the samples count down from full scale.
	Invert bool
	// Differenced is set if each sample is stored less that of the pixel before.
	Differenced bool
	Palette     color.Palette
}

// Check refuses a layout that a [Canvas] cannot read.
func (l Layout) Check() error {
	if !slices.Contains([]int{1, 3, 4}, l.Colours) || l.Extra < 0 || l.Extra > 4 || !slices.Contains([]int{1, 2, 4, 8, 16}, l.Bits) ||
		l.Differenced && l.Bits < 8 || l.Palette != nil && (l.Colours != 1 || l.Bits > 8) {
		return fmt.Errorf("pixels of %d samples with %d bits each are not supported; save as 8-bit colour or grey", l.Colours+l.Extra, l.Bits)
	}
	return nil
}

// RowBytes returns the size of a row.
func (l Layout) RowBytes(width int) int { return (width*(l.Colours+l.Extra)*l.Bits + 7) / 8 }

// Canvas is an image of 8 bits a sample that is filled from stored rows.
type Canvas struct {
	draw.Image
	layout Layout
	pix    []byte
	depth  int
	levels []byte
}

// NewCanvas allocates an image whose size and layout have been checked.
func NewCanvas(width, height int, l Layout) *Canvas {
	c := &Canvas{layout: l, depth: 1, levels: make([]byte, 1<<l.Bits)}
	switch r := image.Rect(0, 0, width, height); {
	case l.Palette != nil:
		// An index past the palette must not make the image panic.
		m := image.NewPaletted(r, append(slices.Clip(l.Palette), slices.Repeat([]color.Color{color.Black}, 256)...)[:256])
		c.Image, c.pix = m, m.Pix
	case l.Colours == 1:
		m := image.NewGray(r)
		c.Image, c.pix = m, m.Pix
	case l.Colours == 3:
		m := image.NewRGBA(r)
		c.Image, c.pix, c.depth = m, m.Pix, 4
	default:
		m := image.NewCMYK(r)
		c.Image, c.pix, c.depth = m, m.Pix, 4
	}
	full := len(c.levels) - 1
	if l.Max > 0 {
		full = l.Max
	}
	for v := range c.levels {
		switch level := byte((255*min(v, full) + full/2) / full); {
		case l.Palette != nil:
			c.levels[v] = byte(v)
		case l.Invert:
			c.levels[v] = ^level
		default:
			c.levels[v] = level
		}
	}
	return c
}

// Fill reads the rows of a block, which may overhang the right and bottom edges.
func (c *Canvas) Fill(block image.Rectangle, rows io.Reader) error {
	l, size := c.layout, c.Bounds().Size()
	each := l.Colours + l.Extra
	row := make([]byte, l.RowBytes(block.Dx()))
	samples := make([]uint16, (min(block.Max.X, size.X)-block.Min.X)*each)
	for y := block.Min.Y; y < min(block.Max.Y, size.Y); y++ {
		if _, err := io.ReadFull(rows, row); err != nil {
			return fmt.Errorf("the pixel data are damaged or cut short at row %d of %d: %w", y+1, size.Y, err)
		}
		l.unpack(row, samples)
		out := c.pix[(y*size.X+block.Min.X)*c.depth:]
		for in := samples; len(in) > 0; in, out = in[each:], out[c.depth:] {
			out[c.depth-1] = 0xff
			for i, v := range in[:l.Colours] {
				out[i] = c.levels[v]
			}
		}
	}
	return nil
}

func (l Layout) unpack(row []byte, samples []uint16) {
	mask := uint16(1<<l.Bits - 1)
	for i := range samples {
		switch {
		case l.Bits == 8:
			samples[i] = uint16(row[i])
		case l.Bits < 8:
			samples[i] = uint16(row[i*l.Bits/8]>>(8-l.Bits-i*l.Bits%8)) & mask
		case l.LittleEndian:
			samples[i] = uint16(row[2*i]) | uint16(row[2*i+1])<<8
		default:
			samples[i] = uint16(row[2*i])<<8 | uint16(row[2*i+1])
		}
	}
	if each := l.Colours + l.Extra; l.Differenced {
		for i := each; i < len(samples); i++ {
			samples[i] = (samples[i] + samples[i-each]) & mask
		}
	}
}

// OnWhite lays an image with transparent pixels on white paper.
func OnWhite(m image.Image) image.Image {
	if o, ok := m.(interface{ Opaque() bool }); !ok || o.Opaque() {
		return m
	}
	paper := image.NewRGBA(m.Bounds())
	draw.Draw(paper, paper.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(paper, paper.Rect, m, paper.Rect.Min, draw.Over)
	return paper
}
