package ink

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
)

// width is the width of a pen's line, with its standard uncertainty.
type width struct{ value, u float64 }

// widestPen is the widest level line, in mm, that counts as a line and not a band.
const widestPen = 1.0

// penWidth measures a pen where it moved slowly: on level lines if there are
// any, and else where it turned. It returns zero if the ink is solid throughout.
func (p *page) penWidth(o outline, blur float64) width {
	level, length := p.levelWidth(o, 0.7)
	if length < 7*p.perMM {
		// The plateaus of a square wave may sag too steeply to count as level.
		if steep, long := p.levelWidth(o, 1.6); long >= 7*p.perMM {
			level, length = steep, long
		}
	}
	// A few level millimetres may be a note that touches the trace.
	if length < 7*p.perMM {
		if w := p.turnWidth(o, blur); w > 0 {
			// Inks differ in how much a tip thins and wears, by about as much as is allowed for.
			return width{w, math.Hypot(0.1+0.45*blur*blur/w+0.7/(w*w), 0.02*p.perMM)}
		}
	}
	if level == 0 {
		return width{}
	}
	return width{level, 0.04 + 0.25*blur*blur/level + 0.3/(level*level)}
}

// levelWidth returns the width of the thinnest stretches that are no steeper
// than given, and their length. Noise and hum can only thicken a line.
func (p *page) levelWidth(o outline, steepest float64) (width, length float64) {
	n := max(int(0.4*p.perMM), 4)
	var widths []float64
	for x := 0; x+n < len(o.top); x++ {
		extent, ok := 0.0, true
		for i := x; i < x+n && ok; i++ {
			ok = math.Abs(o.top[i+1]-o.top[i]) < steepest && math.Abs(o.bottom[i+1]-o.bottom[i]) < steepest
			extent += (o.bottom[i] - o.top[i]) / float64(n)
		}
		up, down := (o.top[x+n]-o.top[x])/float64(n), (o.bottom[x+n]-o.bottom[x])/float64(n)
		if ok && math.Abs(up-down) < 0.15 && extent < widestPen*p.perMM {
			widths = append(widths, extent/math.Hypot(1, (up+down)/2))
			x += n / 2
		}
	}
	// A few thin stretches may be dust or failing ink.
	slices.Sort(widths)
	enough := numeric.Clamp(len(widths)/12, 10, 24)
	for i := 0; i+enough <= len(widths); i++ {
		if widths[i+enough-1] < 1.05*widths[i]+0.1 {
			to, _ := slices.BinarySearch(widths, 1.1*widths[i]+0.25)
			return numeric.Median(widths[i:to]), float64((to - i) * (n/2 + 1))
		}
	}
	return 0, 0
}

// still reports whether an outline is a level line of the given width throughout.
func (p *page) still(o outline, width float64) bool {
	var middles, heights []float64
	for x := 0; x < len(o.top); x += 3 {
		if top, bottom := o.top[x], o.bottom[x]; !math.IsNaN(top) {
			middles, heights = append(middles, (top+bottom)/2), append(heights, bottom-top)
		}
	}
	return numeric.Quantile(heights, 0.75) < width+0.4*p.perMM && numeric.Quantile(middles, 0.99)-numeric.Quantile(middles, 0.01) < 4*p.perMM
}

// thinning compares the ink across the upright strokes between level stretches
// with that of the slow line. It returns 0 if there are no such strokes.
func (p *page) thinning(o outline, width float64) float64 {
	k := int(width+0.25*p.perMM) + 1
	level := func(x int) bool { return o.bottom[x]-o.top[x] < width+0.6*p.perMM }
	var kept []float64
	for x := k; x+k < len(o.top) && len(kept) < 24; x++ {
		if before, after := o.top[x-k], o.top[x+k]; math.Abs(after-before) > 4*p.perMM && level(x-k) && level(x+k) {
			var stroke, line float64
			for d := -k; d <= k; d++ {
				stroke, line = stroke+p.dark(x+d, int(before+after+width)/2), line+p.dark(x-k, int(before+width/2)+d)
			}
			kept, x = append(kept, stroke/line), x+2*k
		}
	}
	if len(kept) == 0 {
		return 0
	}
	return numeric.Clamp(1-numeric.Median(kept), 0, 1)
}

// turn is a crest or a trough of an outline.
type turn struct {
	x int
	// y is the outer edge, and inward the direction of the ink from there.
	y, inward float64
	// room is half the way to the turns on the left and on the right.
	room [2]float64
}

// turnWidth measures the turns of a fast wave. Their outline is the wave's crest
// widened by the pen's radius.
func (p *page) turnWidth(o outline, blur float64) float64 {
	var turns []turn
	var spacings []float64
	var crests [2][]float64
	for side, edge := range [][]float64{o.top, o.bottom} {
		inward := float64(1 - 2*side)
		at := findTurns(edge, inward, int(0.17*p.perMM+0.5))
		for i := 1; i+1 < len(at); i += 1 + len(at)/100 {
			x := at[i]
			turns = append(turns, turn{x, edge[x], inward, [2]float64{float64(x-at[i-1]) / 2, float64(at[i+1]-x) / 2}})
			spacings, crests[side] = append(spacings, float64(at[i+1]-at[i-1])/2), append(crests[side], edge[x])
		}
	}
	// across returns the usual half width and ink at a depth, or NaN.
	across := func(depth float64) (half, ink float64) {
		var halves, areas []float64
		for _, t := range turns {
			if h, area := p.halfWidth(t.x, t.y+t.inward*depth, t.room, blur); h > 0 {
				halves, areas = append(halves, h), append(areas, area)
			}
		}
		if len(halves) < 4 {
			return math.NaN(), math.NaN()
		}
		return numeric.Midmean(halves), numeric.Midmean(areas)
	}
	deep := 0.8 * p.perMM
	period, height := numeric.Median(spacings), numeric.Median(crests[1])-numeric.Median(crests[0])
	if !(height > 1.2*deep) {
		return 0
	}
	// Heavy blur widens a thin line, which makes up for some of what is lost below.
	crisp := math.Min(0.343/(blur*blur*blur), 1)
	// In a wide turn the two strokes have parted, and tell the width directly.
	if half, ink := across(deep); half > 0.6*ink && period > 2*p.perMM && height > 2*deep {
		// They are thinned by their speed, which grows with their slope.
		run := (half - ink/4) / (2*deep - ink/2)
		return ink/2/math.Hypot(1, run) + crisp*0.03*p.perMM*math.Min(0.015/(run*run), 1.5)
	}
	// Else it is read level with the tip, since a pen draws thinner as it speeds up.
	bend := period * period / (2 * math.Pi * math.Pi * height) // a sine's radius at its crest
	r := 0.2 * p.perMM
	for range 2 {
		depth := r + 0.3*blur
		half, _ := across(depth)
		if !(2*half < 0.95*period) {
			return 0
		}
		half += 0.15 * blur * blur / r // what the blur takes from the round side of the tip
		r = numeric.Solve(func(r float64) float64 {
			slope := numeric.Solve(func(s float64) float64 { return bend*s*s/2 - r/math.Hypot(1, s) }, depth-r, 0, 400)
			return slope * (bend + r/math.Hypot(1, slope))
		}, half, 0.05*p.perMM, widestPen/2*p.perMM)
	}
	if r < 0.06*p.perMM || r > 0.48*widestPen*p.perMM {
		return 0
	}
	// Read on a tip, a line is thinner than when it runs level: the tip's rim is
	// pale, and a thin tip is worn down between the pixels.
	return 2*r + 0.021*p.perMM + crisp*1.2/math.Max(4*r*r, 3)
}

// findTurns returns the columns at which an edge stands out furthest.
func findTurns(edge []float64, inward float64, reach int) []int {
	var turns []int
next:
	for x := reach; x+reach < len(edge); x++ {
		if math.IsNaN(edge[x]) {
			continue
		}
		for d := 1; d <= reach; d++ {
			if (edge[x-d]-edge[x])*inward <= 0 || (edge[x+d]-edge[x])*inward < 0 {
				continue next
			}
		}
		turns = append(turns, x)
	}
	return turns
}

// halfWidth returns half the outer width of the ink around column x at height
// y, looking no further than room to the left and right, and the width of all
// the ink there. It counts the missing light, which blur does not change.
func (p *page) halfWidth(x int, y float64, room [2]float64, blur float64) (half, area float64) {
	row := int(y - 0.5)
	dark := func(x int) float64 { return numeric.Lerp(p.dark(x, row), p.dark(x, row+1), y-0.5-float64(row)) }
	// On each side: the darkest column, and the ink from its middle outward.
	var peak [2]int
	var level, beyond [2]float64
	for side := range 2 {
		direction, limit := 2*side-1, math.Min(room[side], 1.6*p.perMM)
		for d := 0; float64(d)-0.5 < limit; d++ {
			v := dark(x + direction*d)
			if area += v * math.Min(limit-float64(d)+0.5, 1); v > level[side] {
				peak[side], level[side], beyond[side] = d, v, v/2
				continue
			}
			beyond[side] += v * math.Min(limit-float64(d)+0.5, 1)
			if v < 0.1 && level[side] > firm*p.level {
				break
			}
		}
	}
	most := math.Max(level[0], level[1])
	if math.Min(level[0], level[1]) < inked*p.level {
		return 0, 0
	}
	// A narrow stroke does not reach its ink's full darkness, least of all
	// between two pixels.
	full := most
	for range 3 {
		stroke := (beyond[0] + beyond[1]) / full
		if dark(x) > 0.9*most {
			stroke += float64(peak[0] + peak[1])
		}
		full = math.Min(most/math.Erf(stroke/(2*math.Sqrt2*math.Hypot(1.15*blur, 0.3))), math.Max(most, math.Min(p.level, 1)))
	}
	return (float64(peak[0]+peak[1]) + (beyond[0]+beyond[1])/full) / 2, (area - dark(x)) / full
}
