package locate

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// strays names the pages that no take uses.
func (l *layout) strays() []string {
	explained := l.explained()
	var placed []*view
	for _, s := range l.strips {
		placed = append(placed, s.pages...)
	}
	var problems, unplaced []string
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

// explained returns the pages that hold no body, but lie where the run has paper.
func (l *layout) explained() map[*scan]bool {
	explained := maps.Clone(l.likely)
	// Where a take is lost, the page that stands in for it may be the cause.
	explain := func(from *view, way, pages int, lost bool) {
		row := l.stackFrom(from, way, pages)
		for i := 1; i < len(row); i++ {
			if !lost || compare(row[i-1], row[i]).kindred() {
				explained[row[i-1].scan], explained[row[i].scan] = true, true
			}
		}
	}
	unfound := func(i int) bool { return i >= 0 && i < len(l.strips) && l.strips[i].pages == nil }
	for i, s := range l.strips {
		if s.pages == nil {
			continue
		}
		switch {
		case unfound(i - 1):
			explain(s.pages[0], -1, len(l.order), !l.strips[i-1].Interrupted)
		case s.Manual:
			explain(s.pages[0], -1, len(l.order), true)
		case s.at(0) < 0:
			explain(s.pages[0], -1, int(-s.at(0)/l.fold)+1, false)
		}
		n := len(s.pages) - 1
		switch {
		case s.Interrupted || s.complete() && unfound(i+1) && l.strips[i+1].Interrupted:
			explain(s.pages[n], +1, len(l.order), false)
		case s.Manual || !s.complete() || unfound(i+1):
			explain(s.pages[n], +1, len(l.order), true)
		case s.at(s.Paper.End+1) > lengthOf(s.pages):
			explain(s.pages[n], +1, 1, false)
		case n > 0 && math.Abs(s.at(s.Paper.End)-lengthOf(s.pages[:n])) < s.pace:
			// A take that ends on a fold may have begun a page that was then torn off.
			explain(s.pages[n-1], +1, 1, false)
		}
	}
	return explained
}
