package excerpt

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"sync"

	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

var (
	blue  = color.NRGBA{0x1f, 0x5f, 0xa8, 0xff}
	green = color.NRGBA{0x17, 0x69, 0x2f, 0xff}
	red   = color.NRGBA{0xb3, 0x15, 0x1b, 0xff}
	amber = color.NRGBA{0x8f, 0x57, 0x00, 0xff}
	grey  = color.NRGBA{0x5b, 0x65, 0x72, 0xff}
	pale  = color.NRGBA{0xc5, 0xcc, 0xd6, 0xff}
	mint  = color.NRGBA{0xb5, 0xdc, 0xbf, 0xff}
	veil  = color.NRGBA{0xff, 0xff, 0xff, 0x78}
)

var typeface = sync.OnceValues(func() (*opentype.Font, error) { return opentype.Parse(goregular.TTF) })

// canvas is a white image to draw on, in pixels.
type canvas struct {
	*image.RGBA
	face font.Face
}

func newCanvas(width, height int) (canvas, error) {
	c := canvas{RGBA: image.NewRGBA(image.Rect(0, 0, width, height))}
	draw.Draw(c.RGBA, c.Rect, image.White, image.Point{}, draw.Src)
	f, err := typeface()
	if err == nil {
		c.face, err = opentype.NewFace(f, &opentype.FaceOptions{Size: 19, DPI: 72})
	}
	if err != nil {
		return c, fmt.Errorf("reading the embedded font: %w", err)
	}
	return c, nil
}

func (c canvas) box(x0, y0, x1, y1 float64, colour color.NRGBA) {
	at := func(v float64) int { return int(math.Round(v)) }
	draw.Draw(c.RGBA, image.Rect(at(x0), at(y0), at(x1), at(y1)), image.NewUniform(colour), image.Point{}, draw.Over)
}

// line draws a line two pixels wide.
func (c canvas) line(x0, y0, x1, y1 float64, colour color.NRGBA) {
	steps := math.Ceil(max(math.Abs(x1-x0), math.Abs(y1-y0), 1))
	for i := 0.0; i <= steps; i++ {
		x, y := int(x0+(x1-x0)*i/steps), int(y0+(y1-y0)*i/steps)
		for n := range 4 {
			c.SetRGBA(x+n%2, y+n/2, color.RGBA(colour))
		}
	}
}

// text writes s on the baseline y, with the given share of it to the left of x,
// and within the canvas.
func (c canvas) text(x float64, y int, share float64, s string, colour color.NRGBA) {
	d := font.Drawer{Dst: c.RGBA, Src: image.NewUniform(colour), Face: c.face}
	length := d.MeasureString(s).Ceil()
	d.Dot = fixed.P(max(min(int(x-share*float64(length)), c.Rect.Dx()-length-2), 2), y)
	d.DrawString(s)
}
