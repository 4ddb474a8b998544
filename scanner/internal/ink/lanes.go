package ink

import (
	"fmt"
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
)

// lane is the strip of paper that one pen writes on.
type lane struct {
	centre float64
	// pitch is the distance between pens hereabouts.
	pitch float64
	// live is set if the pen was seen along much of the page.
	live bool
}

// layout is the row of pens: the channels from the top down, then any marker pen.
type layout struct {
	lanes    []lane
	channels int
	// order gives the lane of each line that a usual column crosses, or -1.
	order []int
	// fit falls from 1 as the lines stray from an even row that is centred on the paper.
	fit float64
}

// findLayout places the pens. marker is -1 for a marker pen at the top, +1 for
// one at the bottom, and else 0.
func (p *page) findLayout(channels, marker int) (layout, error) {
	l, err := p.match(p.census(palest), channels, marker)
	// Pale lines are ignored only if the others then fit this many times better.
	const better = 3
	if err == nil && better*l.fit > 1 {
		return l, nil
	}
	// A crease that runs along the page adds a pale line to most columns. If it
	// slants, it drags the mean places of the lines that it crosses along with it.
	dark := p.census(darkestCrease)
	if len(dark) == 0 {
		return l, err
	}
	other, failed := p.match(dark[:1], channels, marker)
	switch {
	case failed != nil:
	case err != nil && len(dark[0].centres) >= channels:
		return other, nil
	// The crease may have stood in for one dead pen.
	case err == nil && other.fit > better*l.fit && other.channels == l.channels && other.live() >= l.live()-1:
		return other, nil
	}
	return l, err
}

// match returns the layout that explains a census best.
func (p *page) match(tallies []tally, channels, marker int) (layout, error) {
	height := float64(p.H)
	if len(tallies) == 0 {
		return p.blankLayout(max(channels, 1), marker), nil
	}
	var best layout
	most := 0.0
	for _, t := range tallies {
		if t.votes < 0.1*tallies[0].votes {
			break
		}
		if l, ok := arrange(t.centres, channels, marker, height, p.perMM); ok {
			score := t.votes * l.fit
			if channels > 0 {
				// Fewer lines than pens are seen wherever traces touch or ink fails.
				score *= math.Pow(4, float64(l.live()))
			}
			if score > most {
				best, most = l, score
			}
		}
	}
	usual := tallies[0].centres
	switch {
	case most > 0:
		return best, nil
	case channels == 1 && len(usual) > 1 && !evenlySpaced(usual, height):
		// One trace among other marks, as on a mounted strip.
		return layout{lanes: append([]lane{{height / 2, 2 * height, true}}, p.blankLayout(0, marker).lanes...), channels: 1}, nil
	case marker == 0 && (len(usual) == channels || channels == 0) || marker != 0 && channels > 1 && len(usual) == channels+1:
		return inOrder(usual, marker, p.perMM), nil
	case len(usual) == 1 && marker != 0:
		return p.blankLayout(max(channels, 1), marker), nil
	}
	return layout{}, fmt.Errorf("the page shows %d traces, which cannot be matched to %d channels; check the number of channels (--channels) and the way the page is turned (--rotate)", len(usual), channels)
}

// inOrder gives each line a lane, for pens that stand in groups or far from rest.
func inOrder(centres []float64, marker int, perMM float64) layout {
	l := layout{channels: len(centres) - marker*marker}
	first := (marker*marker - marker) / 2
	pens := centres[first:][:l.channels]
	for i, c := range pens {
		l.lanes = append(l.lanes, lane{c, (pens[len(pens)-1] - pens[0]) / float64(len(pens)-1), true})
		l.order = append(l.order, i)
	}
	if marker != 0 {
		at := (1 - first) * l.channels
		l.lanes, l.order = append(l.lanes, lane{centres[at], markerPitch * perMM, true}), slices.Insert(l.order, at, l.channels)
	}
	return l
}

func evenlySpaced(centres []float64, height float64) bool {
	slots, _, pitch := comb(centres, len(centres))
	return slots != nil && pitch*float64(len(centres)) > 0.6*height
}

func (l layout) live() (n int) {
	for _, lane := range l.lanes {
		if lane.live {
			n++
		}
	}
	return n
}

func (p *page) blankLayout(channels, marker int) layout {
	l, pitch := layout{channels: channels}, float64(p.H)/float64(max(channels, 1))
	for i := range channels {
		l.lanes = append(l.lanes, lane{centre: (float64(i) + 0.5) * pitch, pitch: pitch})
	}
	if marker != 0 {
		l.lanes = append(l.lanes, markerLane(marker, float64(p.H), p.perMM))
	}
	return l
}

// markerPitch is the room that a marker pen has, in mm.
const markerPitch = 6

// markerLane returns the margin where a marker pen that was not seen would be.
func markerLane(side int, height, perMM float64) lane {
	return lane{centre: height/2 + float64(side)*(height/2-4*perMM), pitch: markerPitch * perMM}
}

// arrange matches lines to pens. A line in either margin may be a marker pen or
// a note, even if no marker pen was announced.
func arrange(centres []float64, channels, marker int, height, perMM float64) (best layout, found bool) {
	// Each try leaves out some lines at the top and at the bottom.
	tries := [][2]int{{0, 0}, {1, 0}, {0, 1}, {1, 1}}
	if marker != 0 {
		tries = [][2]int{{(1 - marker) / 2, (1 + marker) / 2}, {1, 1}, {0, 0}}
	}
	for try, skip := range tries {
		if skip[0]+skip[1] >= len(centres) {
			continue
		}
		lines := centres[skip[0] : len(centres)-skip[1]]
		l, ok := place(lines, channels, height)
		if !ok {
			continue
		}
		first, last := l.lanes[0], l.lanes[len(l.lanes)-1]
		top, bottom := centres[0], centres[len(centres)-1]
		margin := math.Max(0.4*math.Min(first.pitch, 30*perMM), 9*perMM)
		inMargin := func(fromEdge, fromLane float64) bool {
			return fromLane > 0.3*math.Min(first.pitch, 25*perMM) && (fromEdge < margin || fromLane < 0.85*first.pitch && l.channels > 1 || marker != 0 && len(lines) == channels)
		}
		if skip[0] == 1 && !inMargin(top, first.centre-top) || skip[1] == 1 && !inMargin(height-bottom, bottom-last.centre) {
			continue
		}
		l.order = slices.Concat(slices.Repeat([]int{-1}, skip[0]), l.order, slices.Repeat([]int{-1}, skip[1]))
		if marker != 0 {
			pen := markerLane(marker, height, perMM)
			if side := (1 + marker) / 2; skip[side] == 1 {
				at := side * (len(centres) - 1)
				pen.centre, pen.live, l.order[at] = centres[at], true, len(l.lanes)
			}
			l.lanes = append(l.lanes, pen)
		}
		l.fit /= math.Pow(2, float64(try))
		if l.fit > best.fit {
			best, found = l, true
		}
	}
	return best, found
}

// place numbers evenly spaced lines. Gaps are dead pens, and the pens that are
// still missing go to the ends, so that the row is centred on the paper.
func place(lines []float64, channels int, height float64) (layout, bool) {
	slots, origin, pitch := []int{0}, lines[0], height/(float64(max(channels, 1))+0.3)
	if len(lines) > 1 {
		limit := channels
		if channels == 0 {
			limit = len(lines) * 3 / 2
		}
		if slots, origin, pitch = comb(lines, limit); slots == nil {
			return layout{}, false
		}
		// With every other pen dead the comb is finer than it looks.
		for k := 2; pitch*float64(channels-1) > height && slots[len(slots)-1]*k < channels; k++ {
			if pitch/float64(k)*float64(channels-1) < height {
				pitch /= float64(k)
				for i := range slots {
					slots[i] *= k
				}
			}
		}
	}
	span := slots[len(slots)-1] + 1
	if channels == 0 {
		channels = span
	}
	above := (origin - (height-pitch*float64(channels-1))/2) / pitch
	dead := numeric.Clamp(int(math.Round(above)), 0, channels-span)
	top := origin - float64(dead)*pitch
	if channels > 1 {
		room := math.Min(top, height-top-pitch*float64(channels-1))
		if room < 0.27*pitch && (span < channels || room < 0.25*pitch && channels > 2) || span < channels && math.Abs(above-float64(dead)) > 0.4 {
			return layout{}, false
		}
	} else {
		pitch = 2 * height
	}
	l := layout{channels: channels}
	for i := range channels {
		l.lanes = append(l.lanes, lane{centre: top + float64(i)*pitch, pitch: pitch})
	}
	var aside float64
	for i, s := range slots {
		off := (lines[i] - l.lanes[s+dead].centre) / pitch / 0.04
		aside += off * off / float64(len(slots))
		l.lanes[s+dead] = lane{lines[i], pitch, true}
		l.order = append(l.order, s+dead)
	}
	if l.fit = 1; channels > 1 {
		l.fit = 1 / math.Pow((1+aside)*(1+math.Pow((above-float64(dead))/0.2, 2)), 1.5)
	}
	return l, true
}

// comb finds the widest even spacing that puts the lines into at most limit slots.
func comb(lines []float64, limit int) (slots []int, origin, pitch float64) {
	n := len(lines)
next:
	for span := n - 1; span < limit; span++ {
		pitch = (lines[n-1] - lines[0]) / float64(span)
		slots = make([]int, n)
		index := make([]float64, n)
		for i := 1; i < n; i++ {
			if index[i] = math.Round((lines[i] - lines[0]) / pitch); index[i] <= index[i-1] {
				continue next
			}
			slots[i] = int(index[i])
		}
		origin, pitch = numeric.MedianLine(index, lines)
		// Only a full row can afford a pen that stands well aside.
		tolerance := 0.2
		if n == limit {
			tolerance = 0.4
		}
		for i := range lines {
			if math.Abs(lines[i]-origin-index[i]*pitch) > tolerance*pitch {
				continue next
			}
		}
		return slots, origin, pitch
	}
	return nil, 0, 0
}
