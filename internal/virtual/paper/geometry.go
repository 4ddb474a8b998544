package paper

import (
	"math"
	"math/rand/v2"
)

// placement is how one sheet lay in the scanner.
type placement struct {
	width, height int     // of the image
	scale         float64 // pixels in a millimetre
	skew          float64 // degrees
	sin, cos      float64
	// The sheet's middle, on the sheet and on the glass.
	midX, midY, glassX, glassY float64
	// The feeder's errors.
	stretch, wobble float64
	wave, phase     [2]float64
}

func place(s Sheet, l Look, r *rand.Rand) placement {
	p := placement{
		scale: l.DPI / 25.4, skew: l.Skew + between(r, -l.SkewSpread, l.SkewSpread),
		midX: s.Length / 2, midY: s.Height / 2,
		stretch: 1 + l.Defects.Stretch, wobble: l.Defects.Wobble,
	}
	p.sin, p.cos = math.Sincos(p.skew * math.Pi / 180)
	room := 2 * (l.Margin + l.Offset)
	w := s.Length*math.Abs(p.cos) + s.Height*math.Abs(p.sin) + room
	h := s.Length*math.Abs(p.sin) + s.Height*math.Abs(p.cos) + room
	p.width, p.height = int(math.Ceil(w*p.stretch*p.scale)), int(math.Ceil(h*p.scale))
	p.glassX, p.glassY = w/2+between(r, -l.Offset, l.Offset), h/2+between(r, -l.Offset, l.Offset)
	p.wave = [2]float64{2 * math.Pi / between(r, 35, 70), 2 * math.Pi / between(r, 90, 200)}
	p.phase = [2]float64{between(r, 0, 2*math.Pi), between(r, 0, 2*math.Pi)}
	return p
}

// slip returns the feeder's errors of position at x on the glass.
func (p *placement) slip(x float64) (along, across float64) {
	if p.wobble == 0 {
		return 0, 0
	}
	return p.wobble * math.Sin(p.wave[0]*x+p.phase[0]), p.wobble / 4 * math.Sin(p.wave[1]*x+p.phase[1])
}

// toImage maps a place on the sheet to pixels. Pixel (0, 0) spans 0 to 1.
func (p *placement) toImage(x, y float64) (px, py float64) {
	x, y = x-p.midX, y-p.midY
	gx, gy := p.glassX+x*p.cos-y*p.sin, p.glassY-x*p.sin-y*p.cos
	along, across := p.slip(gx)
	return (gx + along) * p.stretch * p.scale, (gy + across) * p.scale
}

// toSheet is the inverse of toImage.
func (p *placement) toSheet(px, py float64) (x, y float64) {
	seen := px / p.stretch / p.scale
	gx, across := seen, 0.0
	for range 4 {
		var along float64
		along, across = p.slip(gx)
		gx = seen - along
	}
	dx, dy := gx-p.glassX, py/p.scale-across-p.glassY
	return p.midX + dx*p.cos - dy*p.sin, p.midY - dx*p.sin - dy*p.cos
}
