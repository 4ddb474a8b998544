package locate

import (
	"cmp"
	"slices"
)

// judgeScanOrder trusts the order of scanning if most coded pages lie as far
// apart in the stack as they do in the run.
func (l *layout) judgeScanOrder() {
	var steps, right, forward int
	count := func(a, b *view, want int, exact bool) {
		got := l.order[b.scan] - l.order[a.scan]
		steps++
		if apart := max(got, -got); apart >= want-2-want/10 && (apart <= 2*want+1 || !exact) {
			right, forward = right+1, forward+cmp.Compare(got, 0)
		}
	}
	var only *view
	for _, s := range l.strips {
		if s.pages == nil {
			continue
		}
		only = s.pages[0]
		for i := 1; i < s.coded; i++ {
			count(s.pages[i-1], s.pages[i], 1, true)
		}
		if next := l.after(s); next != nil {
			if n, exact := l.pagesBetween(s, next); s.pages[s.coded-1].scan != next.pages[0].scan {
				count(s.pages[s.coded-1], next.pages[0], n+1, exact)
			}
		}
	}
	switch {
	case steps > 0 && 10*right >= 7*steps && 10*max(forward, -forward) >= 6*right:
		l.direction = cmp.Compare(forward, 0)
	case steps == 0 && only != nil && l.order[only.scan] == len(l.order)-1 && len(l.order) > 1:
		l.direction = -1
	case steps == 0 && only != nil && (l.order[only.scan] == 0 || l.strips[0].pages == nil || l.strips[0].Manual || l.strips[0].lead() < 0):
		l.direction = 1
	}
}

// tooFew reports whether a stack in trusted order has fewer pages between two
// takes' codes than the journal's times demand.
func (l *layout) tooFew(s, next *strip) bool {
	length, tolerance, _ := l.distance(s.index, next.index)
	between := l.stackFrom(s.pages[s.coded-1], +1, len(l.order))
	if !l.follows(between[len(between)-1], next.pages[0]) {
		return false
	}
	return lengthOf(s.pages[:s.coded])+lengthOf(between[1:])+float64(next.match.Start-s.match.Start) < length-tolerance
}

// oddlyTurned reports whether a view lies unlike every coded page of an
// orderly stack. Evenly placed pens and a symmetrical
// signal look the same upside down, and then nothing else tells.
func (l *layout) oddlyTurned(v *view) bool {
	return l.direction != 0 && len(l.turns) == 1 && !l.turns[v.turn] && l.pens.way(v) == 0
}

// follows reports whether a trusted order of scanning has b right after a.
func (l *layout) follows(a, b *view) bool {
	return l.direction != 0 && l.order[b.scan]-l.order[a.scan] == l.direction
}

// neighbour returns the page that a trusted order of scanning has after s (+1)
// or before it (-1), or nil.
func (l *layout) neighbour(s *scan, way int) *scan {
	for _, other := range l.scans {
		if at, ok := l.order[other]; ok && l.direction != 0 && at == l.order[s]+way*l.direction {
			return other
		}
	}
	return nil
}

// stackFrom returns a page and at most n of those without a code that were
// scanned after it (+1) or before it (-1), in the order of the run.
func (l *layout) stackFrom(v *view, way, n int) []*view {
	row := []*view{v}
	for len(row) <= n {
		s := l.neighbour(v.scan, way)
		if s == nil || l.coded[s] || len(s.views) == 0 {
			break
		}
		v = slices.MinFunc(s.views, func(a, b *view) int {
			return cmp.Or(l.pens.way(b)-l.pens.way(a), cmp.Compare(compare(v, a).cost(l.fold), compare(v, b).cost(l.fold)))
		})
		row = append(row, v)
	}
	if way < 0 {
		slices.Reverse(row)
	}
	return row
}
