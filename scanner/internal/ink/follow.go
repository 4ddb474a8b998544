package ink

import (
	"math"
	"slices"
)

// none marks a column in which a pen has no run.
const none = -1

// The costs of a path, in millimetres of lost trace.
const (
	jumpCost      = 0.06
	jumpCostPerMM = 0.004
	// breakCost is for each mm, up to longestBreak, that a stroke goes on after
	// the path leaves it, or came before the path joins it.
	breakCost, longestBreak = 0.3, 4
)

// follow returns the run that a pen drew in each column: the cheapest path
// through the ink, which keeps to its lane and jumps or pauses only if it must.
func (p *page) follow(index int, l lane, owner []int16) []int32 {
	type state struct {
		run, from int32
		cost      float64
		// last is the latest ink on the way here.
		last run
	}
	reach := math.Max(l.pitch, 4*p.perMM)
	states := append(make([]state, 0, 4*p.W), state{run: none, from: none})
	previous := 0
	breaking := func(columns int32) float64 { return breakCost * math.Min(float64(columns)/p.perMM, longestBreak) }
	for x := range p.W {
		here := len(states)
		pause := state{run: none, cost: math.Inf(1)}
		for j := previous; j < here; j++ {
			s := &states[j]
			if cost := s.cost + breaking(s.last.after); cost < pause.cost {
				pause.from, pause.cost, pause.last = int32(j), cost, s.last
			}
		}
		pause.cost, pause.last.after = pause.cost+1/p.perMM, 0
		states = append(states, pause)
		for i := p.first[x]; i < p.first[x+1]; i++ {
			r := p.runs[i]
			if float64(r.end) < l.centre-reach {
				continue
			}
			if float64(r.top) > l.centre+reach {
				break
			}
			best := state{run: i, cost: math.Inf(1), last: r}
			if r.crease {
				best.last.after = 0 // a path may leave a crease at any time
			}
			for j := previous; j < here; j++ {
				s := &states[j]
				cost := s.cost
				gap := r.apart(s.last)
				if s.last.end > 0 && gap > 0 {
					cost += math.Min(jumpCost, float64(gap)/p.perMM/8) + jumpCostPerMM*float64(gap)/p.perMM
				}
				// The order of the lines is reason enough to change strokes.
				if (gap > 0 || s.run == none) && int(owner[i]) != index {
					cost += breaking(s.last.after) + breaking(r.before)
				}
				if cost < best.cost {
					best.from, best.cost = int32(j), cost
				}
			}
			best.cost += p.doubt(r, l, int(owner[i]), index) / p.perMM
			states = append(states, best)
		}
		previous = here
	}
	at := previous
	for j := previous; j < len(states); j++ {
		if states[j].cost < states[at].cost {
			at = j
		}
	}
	path := make([]int32, p.W)
	for x := p.W - 1; x >= 0; x-- {
		path[x], at = states[at].run, int(states[at].from)
	}
	return path
}

// doubt returns the cost of taking a run for a lane's. A pause costs 1.
func (p *page) doubt(r run, l lane, owner, index int) float64 {
	aside := math.Max(0, math.Max(float64(r.top)-l.centre, l.centre-float64(r.end))/l.pitch-0.44)
	cost := 1.2 * math.Max(0, 0.85-float64(r.dark))
	if r.crease && owner != index {
		cost *= 2
	}
	switch {
	case owner == index:
		cost += aside - 0.3
	case owner != none:
		cost += 2
	case p.speck(r):
		cost++
	default:
		cost += 7 * aside
	}
	// Notes, blots and dust are short beside a trace.
	if b := p.blobs[r.blob]; float64(b.right-b.left) < 25*p.perMM {
		cost += 0.1
	}
	return cost
}

// pieces calls do for each stretch of a path whose ink is unbroken.
func (p *page) pieces(path []int32, do func(from, to int)) {
	for from := 0; from < len(path); {
		to := from + 1
		if path[from] != none {
			for to < len(path) && path[to] != none && p.runs[path[to]].apart(p.runs[path[to-1]]) <= 0 {
				to++
			}
			do(from, to)
		}
		from = to
	}
}

// settle gives ink that several pens claim to the one whose stroke leads there.
// Where two strokes really meet, neither can be read.
func (p *page) settle(paths [][]int32) (taken []bool) {
	claims := make([]uint8, len(p.runs))
	for _, path := range paths {
		for _, i := range path {
			if i != none {
				claims[i]++
			}
		}
	}
	// used counts the columns of each blob that some path runs through.
	used, last := make([]int32, len(p.blobs)), slices.Repeat([]int{none}, len(p.blobs))
	for x := range p.W {
		for _, path := range paths {
			if i := path[x]; i != none && last[p.runs[i].blob] != x {
				used[p.runs[i].blob]++
				last[p.runs[i].blob] = x
			}
		}
	}
	// dark counts the columns of each blob that are more than a crease.
	dark := make([]int32, len(p.blobs))
	for x := range p.W {
		for _, r := range p.runs[p.first[x]:p.first[x+1]] {
			if mark := p.W + x; !r.crease && last[r.blob] != mark {
				dark[r.blob]++
				last[r.blob] = mark
			}
		}
	}
	taken = make([]bool, len(p.runs))
	kept := make([]uint8, len(p.runs))
	for _, path := range paths {
		p.pieces(path, func(from, to int) {
			own := 0
			for _, i := range path[from:to] {
				if taken[i] = true; claims[i] == 1 {
					own++
				}
			}
			// A short visit to ink that goes its own way was a detour through a gap.
			blob := p.runs[path[from]].blob
			if b := p.blobs[blob]; 2*used[blob] < dark[blob] && float64(b.right-b.left) > 1.5*p.perMM && float64(to-from) < 3*p.perMM {
				own = 0
			}
			for x := from; x < to; x++ {
				if own == 0 {
					path[x] = none
				} else {
					kept[path[x]]++
				}
			}
		})
	}
	for _, path := range paths {
		for x, i := range path {
			if i != none && kept[i] > 1 {
				path[x] = none
			}
		}
	}
	return taken
}

// prune drops lone marks from a path, and all of it if it is no pen's trace.
func (p *page) prune(path []int32, l lane) {
	lone := int(4 * p.perMM)
	for from := 0; from < len(path); from++ {
		if path[from] == none {
			continue
		}
		to, count := from, 0
		for x := from; x < len(path) && x < to+lone; x++ {
			if path[x] != none {
				to, count = x+1, count+1
			}
		}
		if count < lone || 4*count < to-from {
			for x := from; x < to; x++ {
				path[x] = none
			}
		}
		from = to
	}
	longest := 0
	p.pieces(path, func(from, to int) {
		// A crease may be as long as a trace, but it is pale.
		dark := 0
		for _, i := range path[from:to] {
			if p.runs[i].dark > 0.6 {
				dark++
			}
		}
		longest = max(longest, min(to-from, 2*dark))
	})
	if !l.live && float64(longest) < math.Min(30*p.perMM, 0.6*float64(p.W)) {
		for x := range path {
			path[x] = none
		}
	}
}
