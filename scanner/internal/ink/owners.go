package ink

import (
	"math"
	"slices"
)

// owners returns for each run the lane that the order of the lines in its
// column suggests, or none. It also marks the columns of a perforated fold,
// where ink reaches both margins.
func (p *page) owners(l layout) (owner []int16, fold []bool) {
	owner, fold = make([]int16, len(p.runs)), make([]bool, p.W)
	for i := range owner {
		owner[i] = none
	}
	var pens []int
	for _, lane := range l.order {
		if lane >= 0 {
			pens = append(pens, lane)
		}
	}
	var lines []run
	margin := int32(3 * p.perMM)
next:
	for x := range p.W {
		lines = p.lines(x, 1, palest, lines)
		if n := len(lines); n > len(l.lanes)+3 && lines[0].top < margin && lines[n-1].end > int32(p.H)-margin {
			fold[max(x-1, 0)], fold[x], fold[min(x+1, p.W-1)] = true, true, true
		}
		order := l.order
		if len(lines) != len(order) {
			order, lines = pens, l.withoutStray(lines, pens)
		}
		if len(lines) != len(order) {
			continue
		}
		for j, lane := range order {
			if lane >= 0 && math.Abs(lines[j].middle()-l.lanes[lane].centre) > 0.8*l.lanes[lane].pitch {
				continue next
			}
		}
		j := 0
		for i := p.first[x]; i < p.first[x+1]; i++ {
			for j < len(lines) && lines[j].end <= p.runs[i].top {
				j++
			}
			if j < len(lines) && lines[j].top <= p.runs[i].top {
				owner[i] = int16(order[j])
			}
		}
	}
	p.shareOwners(owner)
	return owner, fold
}

// withoutStray leaves out the one line too many in a column, if it is plain which:
// the pens of a test move together, and a note or a crease does not.
func (l layout) withoutStray(lines []run, pens []int) []run {
	if len(lines) != len(pens)+1 || len(pens) < 3 {
		return lines
	}
	stray, least, next := 0, math.Inf(1), math.Inf(1)
	for skip := range lines {
		low, high := math.Inf(1), math.Inf(-1)
		for j, lane := range pens {
			if lane < l.channels {
				if j >= skip {
					j++
				}
				aside := lines[j].middle() - l.lanes[lane].centre
				low, high = min(low, aside), max(high, aside)
			}
		}
		if spread := high - low; spread < least {
			stray, least, next = skip, spread, least
		} else {
			next = min(next, spread)
		}
	}
	if limit := l.lanes[0].pitch / 4; least < limit && next > math.Max(2*least, limit) {
		return slices.Delete(lines, stray, stray+1)
	}
	return lines
}

// shareOwners gives all of a blob to the lane that owns nearly all of its runs.
func (p *page) shareOwners(owner []int16) {
	type poll struct {
		leader              int16
		lead, votes, agreed int32
	}
	polls := make([]poll, len(p.blobs))
	for i, lane := range owner {
		if q := &polls[p.runs[i].blob]; lane != none {
			if q.votes++; q.lead == 0 {
				q.leader = lane
			}
			if q.lead--; q.leader == lane {
				q.lead += 2
			}
		}
	}
	for i, lane := range owner {
		if q := &polls[p.runs[i].blob]; lane == q.leader {
			q.agreed++
		}
	}
	for i, r := range p.runs {
		q, b := polls[r.blob], p.blobs[r.blob]
		if q.agreed*100 >= q.votes*85 && q.agreed*4 > b.right-b.left && float64(q.agreed) > 1.5*p.perMM {
			owner[i] = q.leader
		} else if q.agreed*100 < q.votes*70 && float64(q.votes) > 10*p.perMM {
			// Ink that changes hands is no one stroke, and a path may leave it freely.
			r := &p.runs[i]
			r.before, r.after = min(r.before, int32(p.perMM)), min(r.after, int32(p.perMM))
		}
	}
}
