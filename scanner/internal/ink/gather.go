package ink

import (
	"math"
	"slices"
)

// claimants returns for each blob the one lane whose path uses it, none, or
// len(paths) if several do.
func (p *page) claimants(paths [][]int32) []int {
	lanes := slices.Repeat([]int{none}, len(p.blobs))
	for lane, path := range paths {
		for _, i := range path {
			if i == none {
				continue
			}
			if known := &lanes[p.runs[i].blob]; *known == none {
				*known = lane
			} else if *known != lane {
				*known = len(paths)
			}
		}
	}
	return lanes
}

// gather returns a pen's ink in each column: its run, and those that broke off
// it where a fast stroke faded or leant over. An empty run stands for none.
func (p *page) gather(path []int32, index int, l lane, taken []bool, claimants []int) []run {
	out := make([]run, len(path))
	reach := int(0.3*p.perMM) + 1
	for x, i := range path {
		if i == none {
			continue
		}
		out[x] = p.runs[i]
		if (i == p.first[x] || taken[i-1]) && (i+1 == p.first[x+1] || taken[i+1]) {
			continue
		}
		around, before, broken := p.runs[i], run{}, false
		for _, j := range path[max(x-reach, 0):min(x+reach+1, len(path))] {
			if j != none {
				r := p.runs[j]
				around.top, around.end = min(around.top, r.top), max(around.end, r.end)
				broken = broken || before.end > 0 && float64(r.apart(before)) > p.perMM
				before = r
			}
		}
		height := float64(around.end - around.top)
		belongs := func(r run) bool {
			beyond := float64(max(around.top-r.top, r.end-around.end))
			switch claimant := claimants[r.blob]; {
			case claimant == index:
				return r.apart(around) < 0 || height > 3*p.perMM && math.Abs(r.middle()-l.centre) < math.Min(0.55*l.pitch, 15*p.perMM)
			case claimant == none && broken:
				// The tip of an overshoot may stand alone beyond a stroke that vanished.
				return beyond < math.Min(0.25*height, 0.2*l.pitch)
			}
			return beyond < 0.5*p.perMM
		}
		for _, direction := range []int32{-1, 1} {
			for j := i + direction; j >= p.first[x] && j < p.first[x+1] && !taken[j] && belongs(p.runs[j]); j += direction {
				if r := p.runs[j]; r.dark > palest && !r.crease {
					out[x].top, out[x].end = min(out[x].top, r.top), max(out[x].end, r.end)
				}
			}
		}
	}
	return out
}

// dropMeetings blanks the runs in which the ink of two neighbours touches, since
// neither shows where it ends.
func dropMeetings(pens [][]run) {
	var met []*run
	for i := 1; i < len(pens); i++ {
		upper, lower := pens[i-1], pens[i]
		for x, r := range upper {
			for j := max(x-1, 0); r.end > 0 && j < min(x+2, len(lower)); j++ {
				if lower[j].end > 0 && r.apart(lower[j]) < 0 {
					met = append(met, &upper[x], &lower[j])
				}
			}
		}
	}
	for _, r := range met {
		*r = run{}
	}
}
