package locate

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

// slip is the greatest relative error of the pace that a code gives.
const slip = 0.01

// gap is a guess at the pages that follow a take's coded ones.
type gap struct {
	strip *strip
	// lengths holds that of each page that is sought.
	lengths []float64
	// end is the coded page that closes the gap, or nil if it is open.
	end *view
	// torn is set if the paper is known to end after the take.
	torn bool
	// short is set if it has a page fewer than the take's code suggests.
	short bool
	// loose is set if an unknown length of paper lies before the code on end,
	// so that the count of pages proves nothing.
	loose bool
}

// fillGaps gives each take the pages after its coded ones. The surest kinds of
// answer come first, and the pages that they use are then no longer on offer.
func (l *layout) fillGaps() {
	guesses := make([][]gap, len(l.strips))
	for i, s := range l.strips {
		if s.pages != nil && s.doubt == "" {
			guesses[i] = l.guess(s)
		}
	}
	filled := make([]bool, len(l.strips))
	pass := func(inOrder bool, accept func(g gap, p path) bool) (progress bool) {
		for i, s := range l.strips {
			for _, g := range guesses[i] {
				if filled[i] {
					break
				}
				p := l.search(g, func(page *scan) bool { return l.owner[page] == nil })
				if p.found && !p.doubtful && accept(g, p) {
					l.fill(s, g, p)
					filled[i], progress = true, true
				} else if p.found && (p.byScanOrder || l.direction == 0 || !inOrder) {
					break
				}
			}
		}
		return progress
	}
	pass(true, func(_ gap, p path) bool { return p.byScanOrder })
	closed := func(g gap, _ path) bool { return g.end != nil && !g.strip.complete() }
	needed := func(g gap, _ path) bool { return !g.strip.complete() }
	for pass(false, closed) || pass(false, needed) {
	}

	// A take that lacks a page may have lost it to another take that lacked one.
	for i, s := range l.strips {
		if filled[i] || s.complete() {
			continue
		}
		for _, g := range guesses[i] {
			p := l.search(g, func(page *scan) bool { return l.owner[page] == nil || !l.owner[page].byScanOrder })
			for _, v := range p.pages {
				if other := l.owner[v.scan]; other != nil && other.doubt == "" {
					other.doubt = unsettled(other.pages[other.coded-1])
				}
			}
			if p.found {
				s.doubt = unsettled(s.pages[s.coded-1])
				break
			}
		}
	}
	// What is left holds no part of a body, and only needs a place.
	pass(false, func(g gap, _ path) bool { return g.strip.complete() })
}

func unsettled(after *view) string {
	return "the order of the pages after " + after.scan.name + " cannot be established; scan them all again, in the order in which they were drawn"
}

func (l *layout) fill(s *strip, g gap, p path) {
	s.pages, s.byScanOrder = append(s.pages, p.pages...), p.byScanOrder
	row := append(slices.Clone(s.pages[s.coded-1:]), g.end)
	for i, v := range p.pages {
		l.owner[v.scan] = s
		l.upright[v.scan] = l.pens.way(v) > 0 || compare(row[i], v).marker.kept(g.room(i)) ||
			row[i+2] != nil && compare(v, row[i+2]).marker.kept(g.room(i+1))
	}
	if g.end == nil {
		return
	}
	if next := l.after(s); next.index == s.index+1 && !g.loose {
		s.refinePace(lengthOf(s.pages)+next.lead(), fresh(next))
	}
	s.pages = append(s.pages, g.end)
}

// refinePace takes the pace from where the next take begins, if the take is so
// long that this is better than its own code. If the paper may have been torn
// off between them, the take can only have ended sooner.
func (s *strip) refinePace(end float64, torn bool) {
	const long, veryLong, jitter = 20, 120, 0.45
	seconds := float64(s.Paper.End - s.Paper.CodeStart)
	late := (end - s.at(s.Paper.End)) / s.pace
	if math.Abs(late) < slip*seconds+1 && (late < 0 || !torn) && (seconds > veryLong || seconds > long && math.Abs(late) > jitter) {
		s.pace *= 1 + late/seconds
	}
}

// lead returns where a take's paper begins, from its first page's left edge.
func (s *strip) lead() float64 {
	return float64(s.match.Start) - s.match.Pace*float64(s.Paper.CodeStart)
}

// fresh reports whether a take begins at a fold, as it does after the paper has
// been torn off.
func fresh(s *strip) bool {
	return math.Abs(s.lead()) < 0.45*s.match.Pace
}

// guess lists the gaps that may follow a take's coded pages, likeliest first.
func (l *layout) guess(s *strip) []gap {
	next := l.after(s)
	var closed []gap
	if next != nil {
		closed = l.closedGaps(s, next)
	}
	if s.Interrupted {
		return nil
	}
	// The paper ends after the last take, and may end before one that has left
	// no trace or begins a new page.
	torn := !slices.ContainsFunc(l.strips[s.index+1:], func(t *strip) bool { return !t.Interrupted || t.pages != nil })
	if next != nil && !torn {
		skipped := l.strips[s.index+1 : next.index]
		torn = fresh(next) && len(skipped) == 0 || len(skipped) > 0 && skipped[0].Interrupted || len(skipped) == 0 && next.Manual
	}
	if !torn && next != nil && next.index == s.index+1 && len(closed) > 0 {
		return closed
	}
	var open []gap
	for _, until := range []trace.Seconds{s.Paper.End, s.Paper.BodyEnd} {
		n := int(math.Ceil((s.at(until) - lengthOf(s.pages)) / l.fold))
		if n > 0 && n <= len(l.order) && (len(open) == 0 || len(open[0].lengths) != n) {
			open = append(open, gap{strip: s, lengths: slices.Repeat([]float64{l.fold}, n), torn: torn})
		}
	}
	if lengths := l.scannedAfter(s, func(sum float64) bool { return lengthOf(s.pages)+sum >= s.at(s.Paper.BodyEnd) }); lengths != nil {
		open = append(open, gap{strip: s, lengths: lengths, torn: torn})
	}
	if len(closed) > 0 && len(open) > 0 && (closed[0].loose || fresh(next) && len(open[0].lengths) > len(closed[0].lengths)) {
		return append(open, closed...)
	}
	return append(closed, open...)
}

// closedGaps returns the gaps that put the next code where the journal expects it.
func (l *layout) closedGaps(s, next *strip) []gap {
	length, tolerance, exact := l.distance(s.index, next.index)
	// reaches reports whether the body ends before the next take begins.
	reaches := func(between float64) bool {
		overrun := s.at(s.Paper.BodyEnd) - lengthOf(s.pages) - between
		return overrun <= 0 || overrun < next.lead()+0.25*next.match.Pace-0.35*s.pace+slip*length
	}
	if !exact {
		n := int(math.Ceil((s.at(s.Paper.BodyEnd)-lengthOf(s.pages))/l.fold)) - 1
		if n < 0 || n > len(l.order) || !reaches(float64(n)*l.fold) {
			return nil
		}
		return []gap{{strip: s, lengths: slices.Repeat([]float64{l.fold}, n), end: next.pages[0], loose: true}}
	}
	room := float64(s.match.Start) + length - lengthOf(s.pages) - float64(next.match.Start)
	var gaps []gap
	likeliest, _ := l.pagesBetween(s, next)
	for _, n := range []int{likeliest, likeliest + 1, likeliest - 1} {
		// Only over very many pages can the error of the pace add up to a page.
		miss := math.Abs(room - float64(n)*l.fold)
		if n >= 0 && n <= len(l.order) && miss < tolerance && (n == likeliest || miss < slip*length) && (!fresh(next) || reaches(float64(n)*l.fold)) {
			gaps = append(gaps, gap{strip: s, lengths: slices.Repeat([]float64{l.fold}, n), end: next.pages[0], short: n < likeliest})
		}
	}
	if lengths := l.scannedAfter(s, func(sum float64) bool { return math.Abs(room-sum) < tolerance }); lengths != nil {
		gaps = append(gaps, gap{strip: s, lengths: lengths, end: next.pages[0]})
	}
	return gaps
}

// scannedAfter serves paper that is not cut at even folds. It returns the
// lengths of the pages scanned after a take's coded ones, as many as are
// enough, or nil if these are all of the usual length.
func (l *layout) scannedAfter(s *strip, enough func(sum float64) bool) []float64 {
	var lengths []float64
	sum, uneven := 0.0, false
	for last := s.pages[s.coded-1]; !enough(sum); {
		i := slices.IndexFunc(l.views, func(v *view) bool { return l.follows(last, v) && !l.coded[v.scan] })
		if i < 0 {
			return nil
		}
		last = l.views[i]
		lengths, sum, uneven = append(lengths, last.length), sum+last.length, uneven || !sameLength(last.length, l.fold)
	}
	if !uneven {
		return nil
	}
	return lengths
}

func sameLength(a, b float64) bool { return math.Abs(a/b-1) < 0.03 }

// room returns how much of the body lies on both sides of the cut before page
// i of the gap, allowing for the errors of timing and speed.
func (g gap) room(i int) float64 {
	s := g.strip
	cut := g.left(i)
	from, to := s.at(s.Paper.BodyStart), s.at(s.Paper.BodyEnd)
	return min(cut-from, to-cut-slip*(to-from))
}

// left returns the position of the left edge of page i of the gap.
func (g gap) left(i int) float64 {
	x := lengthOf(g.strip.pages[:g.strip.coded])
	for _, length := range g.lengths[:i] {
		x += length
	}
	return x
}
