package paper

import (
	"image/color"
	"math/rand/v2"
)

// Rulings says which lines are printed on the paper.
type Rulings string

// The kinds of paper.
const (
	Grid  Rulings = "grid"
	Cross Rulings = "cross" // lines across the paper only
	Plain Rulings = "plain"
)

// Format is a kind of image file, named by its extension.
type Format string

// The formats.
const (
	JPEG Format = "jpg"
	PNG  Format = "png"
)

// Look describes paper, ink and scanner. Start from DefaultLook.
type Look struct {
	// The colours as they are scanned. Background is the scanner's lid.
	Paper, Ruling, Ink, Background color.RGBA

	Rulings Rulings
	// Heavy and Fine are the pitches of the lines. Fine may be 0.
	Heavy, Fine float64
	// Thinning is the share of its width that a very fast stroke loses.
	Thinning float64
	// Paling is the share of its darkness that a very fast stroke loses.
	Paling float64
	// Translucent ink lets the rulings show through.
	Translucent bool

	DPI  float64
	Grey bool
	// Each page is turned anticlockwise by Skew degrees, and by a seeded angle
	// of up to SkewSpread either way.
	Skew, SkewSpread float64
	// Margin is the least background around the page, which lies off centre
	// by a seeded length of up to Offset more.
	Margin, Offset float64
	// Blur is the standard deviation of the optics, in pixels.
	Blur float64
	// Noise is the sensor's standard deviation on white, as a share of white.
	Noise float64

	Format Format
	// Quality is that of a JPEG file, from 1 to 100.
	Quality int

	Defects Defects
}

// Defects are the flaws of a page, each placed by the seed. Overlap comes from
// a narrow pitch (NewSheetPitch), and a dead pen from Pen.Dead.
type Defects struct {
	// Counts for each page. Skips counts for each pen, and Handwriting in words.
	Creases, Dust, Blots, Handwriting, Skips int
	// Perforated puts a fold across the page: a row of slits, and a shaded flank.
	Perforated bool
	// Shadow is the share of the light that is lost in a shadow from one edge.
	Shadow float64
	// Vanish, unless 0, is the speed in mm/s from which a stroke leaves no ink.
	Vanish float64
	// Stretch is a feeder's relative error of length along the paper.
	Stretch float64
	// Wobble is the amplitude of a feeder's slow error of position along the
	// paper. The sheet also wanders sideways by a quarter of it.
	Wobble float64
}

// DefaultLook returns black ink on an orange millimetre grid, scanned in colour
// at 200 dpi with a little skew.
func DefaultLook() Look {
	return Look{
		Paper: rgb(246, 242, 233), Ruling: rgb(232, 152, 112), Ink: rgb(28, 28, 34), Background: rgb(150, 151, 153),
		Rulings: Grid, Heavy: 5, Fine: 1, Thinning: 0.5,
		DPI: 200, SkewSpread: 0.4, Margin: 2, Offset: 1, Blur: 0.5, Noise: 0.008,
		Format: JPEG, Quality: 88,
	}
}

// RandomLook returns a seeded mix of paper, colours, resolution (200 to 600
// dpi), skew (up to 3°) and defects. The heavy lines stay 5 mm apart.
func RandomLook(seed uint64) Look {
	r := rand.New(rand.NewPCG(seed, 0x100c))
	l := DefaultLook()
	l.Paper = pick(r, rgb(246, 242, 233), rgb(250, 250, 250), rgb(236, 240, 230), rgb(240, 230, 205))
	l.Ruling = pick(r, rgb(232, 152, 112), rgb(225, 110, 120), rgb(120, 190, 150), rgb(130, 165, 215), rgb(165, 165, 165))
	l.Ink = pick(r, rgb(28, 28, 34), rgb(35, 50, 140), rgb(85, 40, 125), rgb(150, 30, 35), rgb(70, 70, 70))
	l.Background = pick(r, rgb(150, 151, 153), rgb(35, 35, 38), rgb(205, 205, 208))
	l.Rulings = pick(r, Grid, Grid, Cross, Plain)
	l.DPI = pick(r, 200.0, 200, 300, 300, 400, 600)
	l.Grey = r.IntN(4) == 0
	l.Thinning = between(r, 0.3, 0.7)
	l.SkewSpread, l.Offset = 3, 3
	l.Blur, l.Noise = between(r, 0.4, 0.9), between(r, 0.004, 0.02)
	sometimes := func(lo, hi float64) float64 {
		if r.IntN(4) > 0 {
			return 0
		}
		return between(r, lo, hi)
	}
	l.Defects = Defects{
		Creases: int(sometimes(1, 3)), Dust: int(sometimes(10, 80)), Blots: int(sometimes(1, 5)),
		Handwriting: int(sometimes(1, 5)), Skips: int(sometimes(1, 6)),
		Shadow: sometimes(0.1, 0.45), Vanish: sometimes(1500, 4000),
		Stretch: sometimes(-0.01, 0.01), Wobble: sometimes(0.02, 0.12),
	}
	l.Paling, l.Translucent = pick(r, 0, between(r, 0.1, 0.45)), r.IntN(2) == 0
	l.Defects.Perforated, l.Quality = r.IntN(5) == 0, 75+r.IntN(20)
	return l
}

func rgb(r, g, b uint8) color.RGBA { return color.RGBA{R: r, G: g, B: b, A: 255} }

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func between(r *rand.Rand, lo, hi float64) float64 { return lo + (hi-lo)*r.Float64() }
