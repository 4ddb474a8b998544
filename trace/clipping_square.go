package trace

import (
	"math"

	"github.com/eegbench/eegbench/trace/internal/robust"
)

// squareClipped says whether a square wave's plateaus are clipped, and whether its
// tips are. middles holds the plateaus' levels, whose mean has the uncertainty noise.
func (s samples) squareClipped(shape squareShape, period, height float64, middles []float64, noise float64) (plateaus, tips bool) {
	if !s.onPaper() || height < leastClipped || shape.crowded {
		return false, false
	}
	// A drifting baseline adds to the sag of one side, and takes from the other's.
	var drifts [2][]float64
	for i := 2; i < len(middles); i++ {
		drifts[i%2] = append(drifts[i%2], (middles[i]-middles[i-2])/2)
	}
	up, down := shape.bare[0], shape.bare[1]
	up.fall, down.fall = up.fall+robust.Rank(drifts[0], 0.5), down.fall-robust.Rank(drifts[1], 0.5)
	mm := period * float64(s.Step)
	// bald is an overshoot too small to see.
	bald := 0.06 + 2*noise
	for _, pair := range [][2]plateau{{up, down}, {down, up}} {
		one, other := pair[0], pair[1]
		cut := other.overshoot-one.overshoot > 0.2+0.12*other.overshoot+0.06*other.fall+6*noise
		level := math.Abs(one.fall) < 0.25*other.fall || cut && one.overshoot < bald && one.fall < 0.7*other.fall
		plain := other.fall-one.fall > 0.04+20*noise && other.earlyFall-one.earlyFall > 0.015
		plateaus, tips = plateaus || level && plain, tips || cut
	}
	overshoot := math.Max(up.overshoot, down.overshoot)
	// A printer has no mass, and its line does not thin.
	if s.Thinning > 0.15 && height > 2*leastClipped && overshoot < bald {
		level, short := s.stoppedDead(up, down, shape.edges, mm, len(middles), noise)
		plateaus, tips = plateaus || level, tips || short
	}
	// A free tip is as round as the pen and its own path make it.
	peak := (up.tipAt + down.tipAt - shape.edges[0] - shape.edges[1] + shape.lag) / 2 * mm
	round := 1.65 * math.Sqrt((float64(s.Pen)+2*peak*peak/(math.Pi*math.Pi*overshoot))*tipDepth)
	blunt := overshoot > 0.3+6*noise && up.fall < height/6 && (up.tipWidth+down.tipWidth)/2*mm-round > 0.06+0.3*float64(s.Step)
	return plateaus, plateaus || tips || blunt
}

// stoppedDead judges a square wave without overshoot, whose period is in mm. A free
// pen leaves a plateau faster than it settles on the next, and a stopped one does not.
func (s samples) stoppedDead(up, down plateau, edges [2]float64, period float64, halves int, noise float64) (plateaus, tips bool) {
	// It takes many edges to place them well enough for the weaker signs.
	long, many := period > 8, halves >= 16
	if !(noise < 0.02 || long && noise < 0.04) {
		return false, false
	}
	leaving := (edges[0] + edges[1] + 1 - up.to - down.to) / 2 * period
	if leaving >= float64(s.Pen+s.Step) {
		leaving = float64(s.Pen+s.Step) / 2 // the plateau bends before it ends
	}
	settling := (up.from+down.from-edges[0]-edges[1])/2*period - leaving
	level := math.Max(math.Abs(up.fall), math.Abs(down.fall)) < 0.04
	if many || long && up.fall > 0.6 {
		level = level || math.Max(math.Abs(up.earlyFall), math.Abs(down.earlyFall)) < 0.02
	}
	// Friction does not hold a pen against half the sag of a long plateau.
	sudden := settling < 0.025+0.35*float64(s.Step) || long && settling < 0.15
	return level && sudden, many && settling < 0.05
}
