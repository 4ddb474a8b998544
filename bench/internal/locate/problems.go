package locate

import (
	"errors"
	"fmt"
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
		if next.at(0) > next.pace*float64(next.code.Duration()) && next.index == 1 && next.at(0) > next.pace*float64(l.strips[0].Paper.End) {
			return "a code on " + next.pages[0].scan.name + " cannot be read"
		}
		return "a page is missing before " + next.pages[0].scan.name
	}
	from := before.pages[before.coded-1]
	if next == nil {
		return "a page is missing after " + l.lastInRow(before, nil).scan.name
	}
	to := next.pages[0]
	switch {
	case from.scan == to.scan:
		return "a code on " + to.scan.name + " cannot be read"
	case before.pages[len(before.pages)-1] == to:
		return fmt.Sprintf("a code between %s and %s cannot be read", from.scan.name, to.scan.name)
	}
	from = l.lastInRow(before, to)
	if i := slices.IndexFunc(l.views, func(v *view) bool { return l.follows(from, v) && l.owner[v.scan] == nil && !l.coded[v.scan] }); i >= 0 {
		if apart := (l.order[to.scan] - l.order[from.scan]) * l.direction; apart > 2 && len(before.pages) == before.coded && from != before.pages[before.coded-1] {
			to = l.views[i]
		}
	}
	return fmt.Sprintf("a page is missing between %s and %s", from.scan.name, to.scan.name)
}

// lastInRow returns the page after which a take's paper breaks off. If the pens
// do not show where that is, it is the last page that is known to be the take's.
func (l *layout) lastInRow(s *strip, end *view) *view {
	known := s.pages[len(s.pages)-1]
	for last, left := known, lengthOf(s.pages); ; left += last.length {
		room := min(left-s.at(s.Paper.BodyStart), s.at(s.Paper.BodyEnd)-left)
		i := slices.IndexFunc(l.views, func(v *view) bool {
			return l.follows(last, v) && !l.coded[v.scan] && l.owner[v.scan] == nil && l.pens.way(v) >= 0 && !l.link(last, v).broken(room)
		})
		switch {
		case i >= 0 && steady(room):
			last = l.views[i]
		case end != nil && l.follows(last, end) && !l.link(last, end).broken(room):
			return known
		default:
			return last
		}
	}
}

// strays names the pages that no take uses.
func (l *layout) strays() []string {
	var problems, unplaced []string
	var placed []*view
	for _, s := range l.strips {
		placed = append(placed, s.pages...)
	}
	// What was scanned after an unfinished take, up to the next code, is its own.
	explained := map[*scan]bool{}
	for _, s := range l.strips {
		if s.pages == nil || s.complete() && !s.Interrupted && (s.index+1 == len(l.strips) || l.strips[s.index+1].pages != nil) {
			continue
		}
		for last := s.pages[len(s.pages)-1]; ; explained[last.scan] = true {
			i := slices.IndexFunc(l.views, func(v *view) bool { return l.follows(last, v) && !l.coded[v.scan] })
			if i < 0 {
				break
			}
			last = l.views[i]
		}
	}
	for _, s := range l.scans {
		switch {
		case l.foreign[s]:
			problems = append(problems, s.name+" is from another run")
		case errors.Is(s.err, errBlank):
		case len(s.views) == 0:
			problems = append(problems, fmt.Sprintf("%s cannot be read: %v", s.name, s.err))
		case l.coded[s] || l.owner[s] != nil || explained[s]:
		case !slices.ContainsFunc(placed, func(p *view) bool {
			return slices.ContainsFunc(s.views, func(v *view) bool { return resemble(p, v, 0.15, 0.2) })
		}):
			unplaced = append(unplaced, s.name)
		}
	}
	if len(unplaced) > 0 {
		problems = append(problems, "no place was found for "+listed(unplaced)+": from another run, or next to a missing page")
	}
	return problems
}

// listed names the first few of a list, and counts the rest.
func listed(names []string) string {
	const most = 12
	if names = slices.Compact(names); len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], "; "), len(names)-most)
	}
	return strings.Join(names, "; ")
}
