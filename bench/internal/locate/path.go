package locate

import (
	"cmp"
	"math"
	"slices"
)

const (
	// outOfOrder is the cost of a link that a trusted order of scanning lacks.
	outOfOrder = 6.0
	// margin is how much costlier any different row of pages must be.
	margin = 4.0
	// beamWidth is the number of unfinished rows that the search keeps.
	beamWidth = 400
)

// path is the best row of pages for a gap.
type path struct {
	found bool
	pages []*view
	// byScanOrder is set if the pages follow each other as they were scanned.
	byScanOrder bool
	// rival is a page that fits nearly as well as one of these, and differs from it.
	rival *view
}

// node is a page in one place of a gap.
type node struct {
	view *view
	// before and after are the least costs from the gap's start and to its end,
	// if pages could be used twice.
	before, after float64
}

// search fills a gap from the pages that are free and bear no code.
func (l *layout) search(g gap, free func(*scan) bool) path {
	first := g.strip.pages[g.strip.coded-1]
	n := len(g.lengths)
	rooms := make([]float64, n+1)
	for i := range rooms {
		rooms[i] = g.room(i)
	}
	if n == 0 {
		// Two codes at the right distance outweigh anything at the cut.
		return path{found: true, byScanOrder: true}
	}
	cost := func(i int, a, b *view) float64 {
		k := l.link(a, b)
		if a.scan == b.scan || k.broken(rooms[i]) {
			return math.Inf(1)
		}
		if l.direction != 0 && !l.follows(a, b) {
			return k.cost(rooms[i]) + outOfOrder
		}
		return k.cost(rooms[i])
	}
	pool := slices.DeleteFunc(slices.Clone(l.views), func(v *view) bool {
		return l.coded[v.scan] || !free(v.scan) || l.pens.way(v) < 0
	})

	layers := make([][]node, n)
	previous := []node{{view: first}}
	for i := range layers {
		for _, v := range pool {
			if !l.admits(g, i, v) {
				continue
			}
			least := math.Inf(1)
			for _, p := range previous {
				least = min(least, p.before+cost(i, p.view, v))
			}
			if !math.IsInf(least, 1) {
				layers[i] = append(layers[i], node{view: v, before: least, after: math.Inf(1)})
			}
		}
		previous = layers[i]
	}
	for i := n - 1; i >= 0; i-- {
		for j := range layers[i] {
			at := &layers[i][j]
			switch {
			case i < n-1:
				for _, next := range layers[i+1] {
					at.after = min(at.after, cost(i+1, at.view, next.view)+next.after)
				}
			case g.end != nil:
				at.after = cost(n, at.view, g.end)
			default:
				at.after = 0
			}
		}
		layers[i] = slices.DeleteFunc(layers[i], func(at node) bool { return math.IsInf(at.after, 1) })
	}

	pages, total := cheapestRow(first, layers, cost)
	if pages == nil || !l.supported(g, append([]*view{first}, pages...), rooms) {
		return path{}
	}
	p := path{found: true, pages: pages, byScanOrder: g.end == nil || l.follows(pages[n-1], g.end)}
	for i, v := range pages {
		p.byScanOrder = p.byScanOrder && l.follows(first, v)
		first = v
		for _, at := range layers[i] {
			if at.before+at.after < total+margin && !alike(v, at.view) {
				p.rival = at.view
			}
		}
	}
	return p
}

// admits reports whether a page can be number i of a gap.
func (l *layout) admits(g gap, i int, v *view) bool {
	if g.end != nil || i < len(g.lengths)-1 {
		return sameLength(v.length, g.lengths[i])
	}
	calm, nextCode := l.ending(g, v)
	return g.left(i)+v.length >= g.strip.at(g.strip.Paper.BodyEnd) && (calm || nextCode || !g.torn)
}

// supported reports whether there is a positive reason for each page of a row,
// which begins with the last coded page. It is not enough that no other page is
// left: the right one may be lost, and this one be of another take or run.
func (l *layout) supported(g gap, row []*view, rooms []float64) bool {
	holds := func(a, b *view) bool { return l.follows(a, b) || l.link(a, b).smooth() }
	last := len(row) - 1
	if g.end != nil {
		row = append(row, g.end)
		for i := 1; i <= last; i++ {
			if !holds(row[i-1], row[i]) && !holds(row[i], row[i+1]) {
				return false
			}
		}
		return true
	}
	_, nextCode := l.ending(g, row[last])
	for i := 1; i <= last; i++ {
		switch k := l.link(row[i-1], row[i]); {
		case i == last && nextCode:
		case g.torn && holds(row[i-1], row[i]):
		case steady(rooms[i-1]) && k.smooth() && (k.period > 0 || l.follows(row[i-1], row[i])):
		default:
			return false
		}
	}
	return true
}

// cheapestRow picks one page from each layer, none of them twice, by a beam
// search that the costs to the end guide. It returns nil if it finds no row.
func cheapestRow(first *view, layers [][]node, cost func(i int, a, b *view) float64) ([]*view, float64) {
	type row struct {
		before      *row
		last        *view
		cost, bound float64
	}
	beam := []*row{{last: first}}
	used := map[*scan]bool{}
	for i, layer := range layers {
		var longer []row
		for _, r := range beam {
			clear(used)
			for p := r; p != nil; p = p.before {
				used[p.last.scan] = true
			}
			for _, at := range layer {
				if used[at.view.scan] {
					continue
				}
				if c := r.cost + cost(i, r.last, at.view); !math.IsInf(c, 1) {
					longer = append(longer, row{r, at.view, c, c + at.after})
				}
			}
		}
		if len(longer) == 0 {
			return nil, 0
		}
		slices.SortStableFunc(longer, func(a, b row) int { return cmp.Compare(a.bound, b.bound) })
		beam = beam[:0]
		for _, r := range longer[:min(len(longer), beamWidth)] {
			beam = append(beam, &r)
		}
	}
	pages := make([]*view, len(layers))
	for i, r := len(pages)-1, beam[0]; i >= 0; i, r = i-1, r.before {
		pages[i] = r.last
	}
	return pages, beam[0].bound
}
