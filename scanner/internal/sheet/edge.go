package sheet

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
)

// edge is one edge of the paper: a straight line, and the points seen of it.
type edge struct {
	a, b float64
	t    []float64
	// off holds each point's distance from the line.
	off []float64
}

func (e *edge) at(t float64) float64 { return e.a + e.b*t + numeric.Interpolate(e.t, e.off, t) }

// findEdge looks for the edge at the near or the far end of the probes. It
// returns nil if the paper runs out of the scan there, or looks like the lid.
func findEdge(probes []probe, far bool, dpi float64) *edge {
	var ts, places, lids []float64
	for _, p := range probes {
		if at, ok := leaveLid(p.light, far, dpi); ok {
			ts, places, lids = append(ts, p.t), append(places, at), append(lids, p.outermost(far))
		}
	}
	if len(ts) < max(6, len(probes)/16) {
		return nil
	}
	a, b := numeric.MedianLine(ts, places)
	if math.Abs(b) > 2*maxSlope {
		return nil
	}
	off := make([]float64, len(ts))
	for i, t := range ts {
		off[i] = places[i] - a - b*t
	}
	// An edge may wander slowly, as a feeder lets it, but it does not jump.
	pixel, length := dpi/300, ts[len(ts)-1]-ts[0]
	e := &edge{}
	var kept []float64
	for i, usual := range numeric.RunningMedian(off, 3) {
		if math.Abs(off[i]-usual) < 1.5*pixel && math.Abs(usual) < 3*pixel+0.002*length {
			e.t, kept = append(e.t, ts[i]), append(kept, places[i])
		}
	}
	if len(kept) < max(6, len(ts)/2) {
		return nil
	}
	// The lid runs all along the edge. Solid ink at the border of a cropped scan does not.
	lid, along, broken := numeric.Median(lids), 0, 0
	for _, p := range probes {
		if p.t >= e.t[0] && p.t <= e.t[len(kept)-1] {
			if along++; math.Abs(p.outermost(far)-lid) > 0.04+0.3*lid {
				broken++
			}
		}
	}
	if 10*broken > along || 7*along < len(probes) {
		return nil
	}
	// The corners are often bent or hit askew.
	e.t, kept = e.t[1:len(kept)-1], kept[1:len(kept)-1]
	e.a, e.b = numeric.Line(e.t, kept)
	for i, t := range e.t {
		kept[i] -= e.a + e.b*t
	}
	e.off = smooth(kept)
	return e
}

// outermost returns the light at one end of a probe.
func (p probe) outermost(far bool) float64 {
	if far {
		return float64(p.light[len(p.light)-2])
	}
	return float64(p.light[1])
}

// smooth takes the noise and the strays out of a slow curve.
func smooth(v []float64) []float64 {
	m := numeric.RunningMedian(v, 2)
	out := slices.Clone(m)
	for i := range m {
		out[i] = numeric.Mean(m[max(i-1, 0):min(i+2, len(m))])
	}
	return out
}

// leaveLid returns where a probe, followed inward, passes from the scanner's
// lid onto the paper.
func leaveLid(light []float32, far bool, dpi float64) (float64, bool) {
	n := len(light)
	get := func(i int) float64 {
		if far {
			i = n - 1 - i
		}
		return float64(light[i])
	}
	look := max(int(1.5*dpi/25.4), 8)
	if n < 2*look {
		return 0, false
	}
	lid := (get(0) + get(1) + get(2)) / 3
	inner := make([]float64, look)
	for i := 3; i < n-look-2; i++ {
		step := 0.025 + 0.06*lid
		if math.Abs(get(i)-lid) < step || math.Abs(get(i+1)-lid) < step {
			if v := get(i - 2); math.Abs(v-lid) < step {
				lid += (v - lid) / 8
			}
			continue
		}
		for j := range inner {
			inner[j] = get(i + 2 + j)
		}
		paper := numeric.Quantile(inner, 0.8)
		var darker bool
		switch {
		case paper > lid+1.5*step:
		case lid > 0.9 && paper < lid-step && paper > 0.6*lid:
			darker = true
		case paper < 0.75*lid:
			return 0, false // solid ink
		default:
			i += 2 // dust, a ruling, or ink on the very edge
			continue
		}
		// The edge lies half way to what is just inside it, which may be a ruling.
		inside := max(get(i+1), get(i+2), get(i+3))
		if darker {
			inside = paper
		}
		half := (lid + inside) / 2
		for j := i - 1; j <= i+3; j++ {
			if a, b := get(j-1), get(j); (a < half) != (b < half) && (b > a) != darker {
				at := float64(j) - 0.5 + (half-a)/(b-a)
				if far {
					at = float64(n) - at
				}
				return at, true
			}
		}
		return 0, false
	}
	return 0, false
}
