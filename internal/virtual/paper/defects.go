package paper

import (
	"math"
	"math/rand/v2"
)

// addBlots drops ink on the sheet.
func addBlots(ink *strokes, s Sheet, n int, p *placement, r *rand.Rand) {
	for range n {
		x, y, size := between(r, 0, s.Length), between(r, 0, s.Height), between(r, 0.8, 2.5)
		for range 4 {
			ink.add([]dot{p.dot(x+between(r, -size, size)/4, y+between(r, -size, size)/4, size*between(r, 0.6, 1))})
		}
	}
}

// skip wipes n short gaps out of a pen's line.
func skip(ink plane, dots []dot, n int, p *placement, r *rand.Rand) {
	if len(dots) == 0 {
		return
	}
	for range n {
		d := dots[r.IntN(len(dots))]
		x, y := float64(d.x)/sub, float64(d.y)/sub
		rx, ry := between(r, 0.2, 0.7)*p.scale, between(r, 0.5, 1.2)*p.scale
		for py := max(int(y-ry), 0); py < min(int(y+ry)+1, ink.height); py++ {
			for px := max(int(x-rx), 0); px < min(int(x+rx)+1, ink.width); px++ {
				if math.Hypot((float64(px)-x)/rx, (float64(py)-y)/ry) < 1 {
					ink.pix[py*ink.width+px] = 0
				}
			}
		}
	}
}

// foreignMarks returns what no pen of the recorder drew: dust and handwriting.
func foreignMarks(s Sheet, d Defects, p *placement, r *rand.Rand) strokes {
	var marks strokes
	for range d.Dust {
		x, y, size := between(r, 0, s.Length), between(r, 0, s.Height), between(r, 0.06, 0.3)
		marks.add([]dot{p.dot(x, y, size), p.dot(x+between(r, -0.3, 0.3), y+between(r, -0.3, 0.3), size/2)})
	}
	for word := range d.Handwriting {
		// Most notes are in the top margin; every third lies among the traces.
		x, y := between(r, 2, max(2, s.Length-25)), s.Height-between(r, 4, 6)
		if word%3 == 2 {
			y = between(r, 0, s.Height)
		}
		var dots []dot
		for range 3 + r.IntN(6) {
			// A letter is one slanted loop of a cycloid.
			high, wide, loop := pick(r, 1.6, 1.8, 2, 3.6, -2.2), between(r, 1.4, 2.4), between(r, 0.1, 0.8)
			for t := 0.0; t < 1; t += 1.0 / 24 {
				up := high * (1 - math.Cos(2*math.Pi*t)) / 2
				dots = append(dots, p.dot(x+wide*t+loop*math.Sin(2*math.Pi*t)+0.3*up, y+up, 0.28))
			}
			x += wide
		}
		marks.add(dots)
	}
	return marks
}

// perforate adds a fold's slits to the marks, and returns the shade beside it.
func perforate(marks *strokes, s Sheet, p *placement, r *rand.Rand) shade {
	x, width := s.Length*between(r, 0.15, 0.85), between(r, 0.1, 0.22)
	slit, bridge := between(r, 0.8, 2.5), between(r, 0.6, 1.2)
	for y := -between(r, 0, slit); y < s.Height; y += slit + bridge {
		marks.add([]dot{p.dot(x, max(y, 0), width), p.dot(x, min(y+slit, s.Height), width)})
	}
	px, py := p.toImage(x, s.Height/2)
	return newShade(p, px, py, -p.skew*math.Pi/180, crease(between(r, 0.1, 0.35), between(r, 0.1, 0.3)))
}

// crease returns the light at a distance from a dark ridge, one flank of which
// is turned from the lamp. Each loses the share given.
func crease(ridge, flank float64) func(at float64) float64 {
	return func(at float64) float64 {
		lee := flank * math.Exp(-max(at, 0)/5) * (1 + math.Erf(at/0.2)) / 2
		return (1 - ridge*math.Exp(-at*at/0.05)) * (1 - lee)
	}
}

// shade dims the light by a profile along one direction of the image.
type shade struct {
	// A pixel's place in the profile is x*dx + y*dy + origin.
	dx, dy, origin float64
	profile        []float32
}

// newShade tabulates light(d), d being the distance in mm from a line through
// the pixel (x, y) whose normal has the given angle.
func newShade(p *placement, x, y, angle float64, light func(d float64) float64) shade {
	const fine = 4
	reach := fine * (math.Hypot(float64(p.width), float64(p.height)) + 1)
	sin, cos := math.Sincos(angle)
	s := shade{dx: fine * cos, dy: fine * sin, profile: make([]float32, int(2*reach)+1)}
	s.origin = reach - x*s.dx - y*s.dy
	for i := range s.profile {
		s.profile[i] = float32(light((float64(i) - reach) / fine / p.scale))
	}
	return s
}

func (s shade) apply(light []float32, y int) {
	at := s.origin + float64(y)*s.dy
	for x := range light {
		light[x] *= s.profile[int(at+float64(x)*s.dx)]
	}
}

// shades returns the page's shadow and creases.
func shades(d Defects, p *placement, r *rand.Rand) []shade {
	var all []shade
	w, h := float64(p.width), float64(p.height)
	if d.Shadow > 0 {
		edge := r.IntN(4)
		x, y := [4]float64{0, w / 2, w, w / 2}[edge], [4]float64{h / 2, 0, h / 2, h}[edge]
		depth := between(r, 15, 60)
		all = append(all, newShade(p, x, y, float64(edge)*math.Pi/2+between(r, -0.2, 0.2), func(at float64) float64 {
			return 1 - d.Shadow*math.Exp(-max(at, 0)/depth)
		}))
	}
	for range d.Creases {
		angle := between(r, -0.08, 0.08) + pick(r, 0, math.Pi, 0, math.Pi, between(r, 0.3, 1.2))
		light := crease(between(r, 0.2, 0.5), between(r, 0.08, 0.25))
		all = append(all, newShade(p, w*between(r, 0.15, 0.85), h*between(r, 0.3, 0.7), angle, light))
	}
	return all
}
