package sheet

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/internal/plane"
)

// MeasureMarks finds the lines of a scale or grid that divide the scan's x axis,
// or its y axis if down is set. Some multiple of their spacing is pitch mm. It
// returns their true spacing over what dpi gives, and the relative standard
// uncertainty that the scanner's unevenness leaves in a length of 30 mm.
func MeasureMarks(p plane.Plane, down bool, dpi, otherDPI, pitch float64) (factor, u float64, ok bool) {
	const leastSpan, usualLength = 50, 30 // mm
	perMM := dpi / 25.4
	type row struct {
		probe
		factor, wobble float64
		lines          int
	}
	var rows []row
	most := 0
	// A scale's ticks are short, so each probe is read by itself.
	for _, probe := range takeProbes(p, down, 0.45*otherDPI/25.4) {
		probe.findRidges(max(int(dpi/60), 4))
		var l ladder
		for _, r := range probe.ridges {
			l.rules = append(l.rules, rule{curve: curve{a: r.at}})
		}
		if !l.number() {
			continue
		}
		var index, place []float64
		for _, r := range l.rules {
			index, place = append(index, float64(r.index)), append(place, r.a)
		}
		a, b := numeric.Line(index, place)
		parts := math.Round(pitch * perMM / b)
		if !slices.Contains([]float64{1, 2, 5, 10}, parts) || !near(b*parts, pitch*perMM, mostStretch) || b*index[len(index)-1] < leastSpan*perMM {
			continue
		}
		misses := make([]float64, len(index))
		for i := range index {
			misses[i] = place[i] - a - b*index[i]
		}
		var squares float64
		for _, m := range smooth(misses) {
			squares += m * m / float64(len(misses))
		}
		rows = append(rows, row{probe, pitch * perMM / (b * parts), math.Sqrt(squares), len(index)})
		most = max(most, len(index))
	}
	var probes []probe
	var factors, wobbles []float64
	for _, r := range rows {
		if 10*r.lines >= 7*most {
			probes, factors, wobbles = append(probes, r.probe), append(factors, r.factor), append(wobbles, r.wobble)
		}
	}
	if len(probes) < 3 {
		return 0, 0, false
	}
	// Lines that lie askew are further apart along a probe than they really are.
	probes = straightPart(probes)
	slope := alignment(probes, 0, maxSlope) * otherDPI / dpi
	uSlope := 0.3 / (probes[len(probes)-1].t - probes[0].t)
	factor = numeric.Midmean(factors) * math.Hypot(1, slope)
	scatter := (numeric.Quantile(factors, 0.84) - numeric.Quantile(factors, 0.16)) / 2
	uneven := math.Sqrt2 * numeric.Median(wobbles) / (usualLength * perMM)
	return factor, math.Hypot(math.Hypot(scatter, uneven), uSlope*(math.Abs(slope)+uSlope/2)), true
}
