package locate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// report enters each take's finding, and the problems, in the index.
func (l *layout) report(x *Index) {
	sp := l.spool
	var last *strip
	var lost []*strip
	flush := func(next *strip) {
		if len(lost) > 0 {
			reason := l.loss(last, next)
			var names []string
			for _, s := range lost {
				x.paper[s.Number] = failure(reason)
				names = append(names, s.Name)
			}
			if len(l.scans) > 0 {
				x.Problems = append(x.Problems, reason+". This leaves out "+listed(names))
			}
		}
		last, lost = next, nil
	}
	for _, s := range l.strips {
		if s.pages != nil {
			flush(s)
		}
		switch {
		case s.Interrupted:
			x.paper[s.Number] = failure(interrupted)
		case s.doubt != "":
			x.paper[s.Number] = failure(s.doubt)
			x.Problems = append(x.Problems, s.Name+": "+s.doubt)
		case s.complete():
			x.paper[s.Number] = func() (*Body, error) { return s.read(sp) }
		default:
			lost = append(lost, s)
		}
	}
	flush(nil)
	x.Problems = append(x.Problems, l.strays()...)
}

// loss says what is wrong with the paper between two takes whose codes were
// found. Either may be nil.
func (l *layout) loss(before, next *strip) string {
	switch {
	case len(l.scans) == 0:
		return "no page has been scanned"
	case before == nil && next == nil:
		return "no page bears a readable code of this run; check that these are its pages, and that the pens drew"
	case before == nil:
		if length, tolerance, exact := l.distance(0, next.index); exact && float64(next.match.Start) > length-tolerance {
			return "a code on " + next.pages[0].scan.name + " cannot be read"
		}
		first := l.stackFrom(next.pages[0], -1, len(l.order))[0].scan
		if unread := l.neighbour(first, -1); unread != nil && len(unread.views) == 0 {
			return unread.name + " cannot be read"
		}
		return "a page is missing before " + first.name
	}
	row := l.stackFrom(before.pages[before.coded-1], +1, len(l.order))
	if unread := l.neighbour(row[len(row)-1].scan, +1); unread != nil && len(unread.views) == 0 {
		return unread.name + " cannot be read"
	}
	if next == nil {
		from, to, plain := l.breakIn(before, row)
		if plain {
			return missingBetween(from, to)
		}
		return "a page is missing after " + cmp.Or(from, row[len(row)-1]).scan.name
	}
	end := next.pages[0]
	want, exact := l.pagesBetween(before, next)
	closed := l.follows(row[len(row)-1], end)
	switch {
	case row[0].scan == end.scan:
		return "a code on " + end.scan.name + " cannot be read"
	case want == 0 && exact:
		return fmt.Sprintf("a code on %s or %s cannot be read", row[0].scan.name, end.scan.name)
	case !closed:
		return missingBetween(row[0], end)
	}
	row = append(row, end)
	from, to, _ := l.breakIn(before, row)
	if from == nil {
		from, to = row[0], end
	}
	if between := row[slices.Index(row, from)+1 : slices.Index(row, to)]; exact && len(row)-2 >= want && len(between) > 0 {
		var names []string
		for _, v := range between {
			names = append(names, v.scan.name)
		}
		return fmt.Sprintf("what lies between %s and %s (%s) is from another run, or cannot be read", from.scan.name, to.scan.name, listed(names))
	}
	return missingBetween(from, to)
}

func missingBetween(a, b *view) string {
	return fmt.Sprintf("a page is missing between %s and %s", a.scan.name, b.scan.name)
}

// breakIn returns the pages that enclose every break in a row, which begins with
// a take's last coded page. If no break is plain, they enclose the cuts at which
// a lost page would not show, and are nil if there are none.
func (l *layout) breakIn(s *strip, row []*view) (from, to *view, plain bool) {
	g := gap{strip: s}
	var links []link
	var slips []float64
	for i, v := range row[1:] {
		links, g.lengths = append(links, compare(row[i], v)), append(g.lengths, v.length)
		if links[i].timed(g.room(i)) {
			slips = append(slips, links[i].marker.slip)
		}
	}
	for _, plain = range []bool{true, false} {
		for i, k := range links {
			// After a lost page, every cut lies a page later than it seems.
			room := min(g.room(i), s.at(s.Paper.BodyEnd)-g.left(i)-l.fold)
			slipped := len(slips) >= longRow && k.timed(room) && k.marker.slip >= slipLimit(slips)
			proven := k.marker.kept(room) && math.Abs(math.Remainder(l.fold, k.marker.period)) > 1
			if plain && (k.broken(room) || slipped) || !plain && !proven {
				from, to = cmp.Or(from, row[i]), row[i+1]
			}
		}
		if from != nil {
			break
		}
	}
	return from, to, plain
}

// listed names the first few of a list, and counts the rest.
func listed(names []string) string {
	const most = 12
	if names = slices.Compact(names); len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], "; "), len(names)-most)
	}
	return strings.Join(names, "; ")
}
