package locate

import (
	"cmp"
	"math"
	"slices"
)

const (
	// outOfOrder is the cost of a link that a trusted order of scanning lacks.
	outOfOrder = 10.0
	// margin is how much costlier any different row of pages must be.
	margin = 4.0
	// foundTone and missingTone weigh the tones of a code that are due on a page.
	foundTone, missingTone = 2.5, 3.0
	// The search keeps so many unfinished rows, within so much of the cheapest.
	beamWidth, beamDepth = 300, 20
)

// path is the best row of pages for a gap.
type path struct {
	found bool
	pages []*view
	// byScanOrder is set if the pages follow each other as they were scanned.
	byScanOrder bool
	// doubtful is set if a different record fits nearly as well.
	doubtful bool
}

// node is a page in one place of a gap.
type node struct {
	// page is an index into the trellis's pages.
	page int
	// own is the cost of the tones that the page lacks there.
	own float64
	// before and after are the least costs from the gap's start, with own, and
	// to its end, if pages could be used twice.
	before, after float64
}

// trellis holds the pages that can take each place of a gap.
type trellis struct {
	layout *layout
	// pages begins with the page before the gap, and the one after it or nil.
	pages  []*view
	layers [][]node
	// rooms holds that of each cut.
	rooms []float64
	// costs keeps those worked out so far, by cut and pages. All cuts that are
	// far from both ends of the body share one table.
	costs [][][]float32
	// best is the cheapest row, or nil. rivals holds, for each place, the pages
	// that take it in rows nearly as cheap.
	best   []*view
	rivals [][]*view
}

// cost is that of page b after page a, at cut i.
func (t *trellis) cost(i, a, b int) float64 {
	if t.costs[i][a] == nil {
		t.costs[i][a] = make([]float32, len(t.pages))
	}
	known := &t.costs[i][a][b]
	if *known == 0 {
		from, to := t.pages[a], t.pages[b]
		k := compare(from, to)
		*known = float32(k.cost(t.rooms[i]))
		if from.scan == to.scan || k.broken(t.rooms[i]) {
			*known = float32(math.Inf(1))
		} else if t.layout.direction != 0 && !t.layout.follows(from, to) {
			*known += outOfOrder
		} else if t.layout.direction != 0 && k.smooth(t.rooms[i]) {
			// Flat pages always fit better than busy ones, which must not count.
			*known = min(*known, 1)
		}
	}
	return float64(*known)
}

// search fills a gap from the pages that are free and bear no code.
func (l *layout) search(g gap, free func(*scan) bool) path {
	last := g.strip.pages[g.strip.coded-1]
	if len(g.lengths) == 0 {
		// Two codes at the right distance outweigh anything at the cut.
		return path{found: !g.loose || l.supported(g, []*view{last}), byScanOrder: l.follows(last, g.end)}
	}
	t := &trellis{layout: l, pages: []*view{last, g.end}}
	for _, v := range l.views {
		if !l.coded[v.scan] && free(v.scan) && l.pens.way(v) >= 0 {
			t.pages = append(t.pages, v)
		}
	}
	t.build(g)
	t.beam()
	pages := t.best
	if pages == nil || !l.supported(g, append([]*view{last}, pages...)) {
		return path{}
	}
	p := path{found: true, pages: pages, byScanOrder: g.end == nil || l.follows(pages[len(pages)-1], g.end)}
	for i, v := range pages {
		p.byScanOrder, last = p.byScanOrder && l.follows(last, v), v
		if g.left(i) < g.strip.at(g.strip.Paper.BodyEnd) && g.left(i)+v.length > g.strip.at(g.strip.Paper.BodyStart) {
			p.doubtful = p.doubtful || slices.ContainsFunc(t.rivals[i], func(w *view) bool {
				return !alike(v, w) && (!periodic(v) || !slices.Contains(pages, w))
			})
		}
	}
	// Where no code closes the row, a lost page would only move the rest up.
	if next := l.after(g.strip); (g.end == nil || g.loose) && p.byScanOrder && next != nil && next.index == g.strip.index+1 && l.tooFew(g.strip, next) {
		return path{}
	}
	// Nothing shows whether the pages of takes without a code are the right ones.
	if g.end != nil && !g.loose && !p.byScanOrder && l.after(g.strip).index > g.strip.index+1 {
		return path{}
	}
	return p
}

// periodic reports whether a page shows a signal that repeats, with a rhythm by
// which its phase was checked. The order among such pages of one take does not
// matter, as that of noise or drift would.
func periodic(v *view) bool {
	const plainSignal = 3 * quietSpan
	return v.signal.regular() || v.marker.regular() && slices.ContainsFunc(v.pens, func(p pen) bool { return p.span > plainSignal })
}

// build keeps the nodes that can be reached from both ends of the gap.
func (t *trellis) build(g gap) {
	n := len(g.lengths)
	for i := range n + 1 {
		t.rooms = append(t.rooms, g.room(i))
		if i > 0 && min(t.rooms[i-1], t.rooms[i]) > t.layout.fold {
			t.costs = append(t.costs, t.costs[i-1])
		} else {
			t.costs = append(t.costs, make([][]float32, len(t.pages)))
		}
	}
	t.layers = make([][]node, n)
	previous := []node{{page: 0}}
	for i := range t.layers {
		for page := 2; page < len(t.pages); page++ {
			least := math.Inf(1)
			for _, p := range previous {
				least = min(least, p.before+t.cost(i, p.page, page))
			}
			if v := t.pages[page]; !math.IsInf(least, 1) && t.layout.admits(g, i, v) {
				tones := t.layout.tones(g, i, v)
				own := missingTone*float64(tones.missing) - foundTone*float64(tones.found)
				if t.layout.oddlyTurned(v) {
					own += margin + 1
				}
				if g.silent(i, v) {
					own += impossible
				}
				t.layers[i] = append(t.layers[i], node{page: page, own: own, before: least + own, after: math.Inf(1)})
			}
		}
		previous = t.layers[i]
	}
	for i := n - 1; i >= 0; i-- {
		for j := range t.layers[i] {
			at := &t.layers[i][j]
			switch {
			case i < n-1:
				for _, next := range t.layers[i+1] {
					at.after = min(at.after, t.cost(i+1, at.page, next.page)+next.own+next.after)
				}
			case g.end != nil:
				at.after = t.cost(n, at.page, 1)
			default:
				at.after = 0
			}
		}
		t.layers[i] = slices.DeleteFunc(t.layers[i], func(at node) bool { return math.IsInf(at.after, 1) })
	}
}

// beam picks one page from each layer, none of them twice, by a beam search that
// the costs to the end guide.
func (t *trellis) beam() {
	type row struct {
		before      *row
		last        int
		cost, bound float64
	}
	// The two views of a page share a number.
	number := make([]int, len(t.pages))
	for page := 2; page < len(t.pages); page++ {
		number[page] = 1 + t.layout.order[t.pages[page].scan]
	}
	used := make([]bool, 1+len(t.layout.order))
	beam := []*row{{}}
	var longer []row
	// No row that was left out is cheaper than this.
	dropped := math.Inf(1)
	for i, layer := range t.layers {
		longer = longer[:0]
		least := math.Inf(1)
		for _, r := range beam {
			clear(used)
			for p := r; p != nil; p = p.before {
				used[number[p.last]] = true
			}
			for _, at := range layer {
				if used[number[at.page]] {
					continue
				}
				if c := r.cost + t.cost(i, r.last, at.page) + at.own; c+at.after < least+beamDepth {
					longer, least = append(longer, row{r, at.page, c, c + at.after}), min(least, c+at.after)
				} else {
					dropped = min(dropped, c+at.after)
				}
			}
		}
		if len(longer) == 0 {
			return
		}
		slices.SortStableFunc(longer, func(a, b row) int { return cmp.Compare(a.bound, b.bound) })
		if len(longer) > beamWidth {
			dropped = min(dropped, longer[beamWidth].bound)
		}
		beam = beam[:0]
		for _, r := range longer[:min(len(longer), beamWidth)] {
			beam = append(beam, &r)
		}
	}
	limit := beam[0].bound + margin
	t.rivals = make([][]*view, len(t.layers))
	for _, r := range beam {
		for i, at := len(t.layers)-1, r; i >= 0 && r.bound < limit; i, at = i-1, at.before {
			if v := t.pages[at.last]; !slices.Contains(t.rivals[i], v) {
				t.rivals[i] = append(t.rivals[i], v)
			}
		}
	}
	for _, rivals := range t.rivals {
		t.best = append(t.best, rivals[0])
	}
	// If the beam was too narrow to hold every close row, any other page that
	// could lie on one counts as a rival.
	for i, layer := range t.layers {
		for _, at := range layer {
			if v := t.pages[at.page]; dropped < limit && at.before+at.after < limit && !slices.Contains(t.best, v) {
				t.rivals[i] = append(t.rivals[i], v)
			}
		}
	}
}
