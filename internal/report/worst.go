package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/procedures"
)

// yesNo is the unit of a point that is confirmed rather than measured.
const yesNo = "yes/no"

// Worst returns the point that says most about a verdict: a failed one before
// an incomplete one before a passed one, and among equals that which uses most
// of its limit. The reading is the point's nearest to its limit, or NaN if it
// has none. It reports false if there are no points.
func Worst(points []bench.PointResult) (worst bench.PointResult, reading float64, ok bool) {
	if len(points) == 0 {
		return worst, math.NaN(), false
	}
	worst = slices.MaxFunc(points, compareSeverity)
	if len(worst.Readings) == 0 {
		return worst, math.NaN(), true
	}
	return worst, worst.Readings[worstReading(worst)], true
}

func compareSeverity(a, b bench.PointResult) int {
	rank := func(p bench.PointResult) int {
		return slices.Index([]procedures.Verdict{procedures.Pass, procedures.Incomplete, procedures.Fail}, p.Verdict)
	}
	return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(pointUsage(a), pointUsage(b)))
}

func pointUsage(p bench.PointResult) float64 {
	if len(p.Readings) == 0 {
		return math.Inf(-1)
	}
	return usage(p, p.Readings[worstReading(p)])
}

// worstReading indexes the reading nearest to its limit, or furthest past it.
// Without limits, that is the largest.
func worstReading(p bench.PointResult) int {
	worst := 0
	for i, v := range p.Readings {
		was := p.Readings[worst]
		if cmp.Or(cmp.Compare(usage(p, v), usage(p, was)), cmp.Compare(math.Abs(v), math.Abs(was))) > 0 {
			worst = i
		}
	}
	return worst
}

// usage is the share of its limit that a reading takes up: 1 at the limit, and
// more beyond it. It is -1 if there is no limit.
func usage(p bench.PointResult, v float64) float64 {
	lower, upper := limits(p)
	beyond := max(lower-v, v-upper)
	switch {
	case !limited(p):
		return -1
	case (p.Unit == yesNo || lower == upper) && beyond <= 0:
		return 0
	case p.Lower != nil && p.Upper != nil && upper > lower:
		return 1 + beyond/((upper-lower)/2)
	case p.Lower == nil && upper > 0:
		return v / upper
	case p.Upper == nil && lower > 0:
		return lower / max(v, lower*1e-9)
	}
	return 1 + beyond
}

func limited(p bench.PointResult) bool { return p.Lower != nil || p.Upper != nil }

// limits returns a point's limits, with an infinity for one that is absent.
func limits(p bench.PointResult) (lower, upper float64) {
	return *cmp.Or(p.Lower, new(math.Inf(-1))), *cmp.Or(p.Upper, new(math.Inf(1)))
}

// where returns the points that satisfy keep.
func where(points []bench.PointResult, keep func(bench.PointResult) bool) []bench.PointResult {
	var kept []bench.PointResult
	for _, p := range points {
		if keep(p) {
			kept = append(kept, p)
		}
	}
	return kept
}

// measured reports whether a point has a number to show.
func measured(p bench.PointResult) bool { return p.Unit != yesNo && len(p.Readings) > 0 }

// isItem reports whether a point is an item of a checklist.
func isItem(p bench.PointResult) bool { return p.Unit == yesNo && p.Channel == 0 }

func failed(p bench.PointResult) bool { return p.Verdict == procedures.Fail }

// groupBy splits points by a key, in the order of first appearance.
func groupBy[K comparable](points []bench.PointResult, key func(bench.PointResult) K) [][]bench.PointResult {
	var groups [][]bench.PointResult
	index := map[K]int{}
	for _, p := range points {
		i, seen := index[key(p)]
		if !seen {
			i, groups = len(groups), append(groups, nil)
			index[key(p)] = i
		}
		groups[i] = append(groups[i], p)
	}
	return groups
}

// quantity is what the points of several channels have in common.
type quantity struct {
	label, unit  string
	lower, upper float64
}

func quantityOf(p bench.PointResult) quantity {
	lower, upper := limits(p)
	return quantity{p.Label, p.Unit, lower, upper}
}

// scaleOf is the same for points that can be plotted on one axis.
func scaleOf(p bench.PointResult) quantity {
	p.Label = ""
	return quantityOf(p)
}

func unitOf(p bench.PointResult) string { return p.Unit }

func channelOf(p bench.PointResult) int { return p.Channel }

func allPoints(r *bench.Result) []bench.PointResult {
	var all []bench.PointResult
	for _, p := range r.Procedures {
		all = append(all, p.Points...)
	}
	return all
}
