// Package sheet finds how the paper lies in a scan, from its edges and its
// rulings, and redraws it upright, true to scale and without them.
package sheet

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/internal/plane"
)

// direction is what was seen along one axis of the scan.
type direction struct {
	size int
	// probes holds those that lie on the paper.
	probes    []probe
	near, far *edge
	// slope is that along which most of what the probes cross lines up.
	slope  float64
	ladder *ladder
	// margins holds the probes that lie beyond the pens' ink, if that is known.
	margins []int
}

// survey is what was seen of the paper, in pixels.
type survey struct{ x, y direction }

// probeSpacing is in mm, and keeps out of step with the rulings.
const probeSpacing = 2.3

// look surveys a scan. dpi need only be roughly right.
// ruled says that the paper is known to have rulings.
func look(p plane.Plane, dpi float64, ruled bool) *survey {
	s := &survey{x: direction{size: p.W}, y: direction{size: p.H}}
	both := [2]*direction{&s.x, &s.y}
	numeric.Each(2, func(i int) {
		d := both[i]
		d.probes = takeProbes(p, i == 1, probeSpacing*dpi/25.4)
		d.near, d.far = findEdge(d.probes, false, dpi), findEdge(d.probes, true, dpi)
		if d.near != nil && d.far != nil && d.far.a-d.near.a < 32 {
			d.near, d.far = nil, nil
		}
	})
	s.x.keepToPaper(&s.y, dpi)
	s.y.keepToPaper(&s.x, dpi)
	numeric.Each(2, func(i int) {
		d := both[i]
		for j := range d.probes {
			d.probes[j].findRidges(max(int(dpi/75), 4))
		}
		if len(d.probes) < 8 {
			return
		}
		about, spread := 0.0, maxSlope
		if slope, ok := d.edgeSlope(); ok {
			about, spread = slope, 0.01
		}
		d.slope = alignment(straightPart(d.probes), about, spread)
	})
	s.x.margins = margins(s.x.probes, straightPart(s.y.probes), s.x.slope)
	numeric.Each(2, func(i int) {
		d := both[i]
		if len(d.probes) < 8 {
			return
		}
		d.ladder = d.findLadder(i == 1, false, dpi)
		// The lines may be closer than dpi suggests, and must be found to contradict it.
		if d.ladder == nil && dpi > 250 {
			d.ladder = d.findLadder(i == 1, false, 200)
		}
	})
	if !ruled && s.x.mayBeStrokes(dpi) {
		s.x.ladder = nil
	}
	// Ink cannot pass for a square grid, so one is accepted on weaker evidence.
	if (!s.x.ladder.sound() || !s.y.ladder.sound()) && min(len(s.x.probes), len(s.y.probes)) >= 8 {
		ladders := [2]*ladder{s.x.ladder, s.y.ladder}
		for i, d := range both {
			if !ladders[i].sound() {
				ladders[i] = d.findLadder(i == 1, true, dpi)
			}
		}
		if x, y := ladders[0], ladders[1]; x.sound() && y.sound() && near(x.pitch, y.pitch, mostStretch) && y.rules[len(y.rules)-1].index > 20 {
			s.x.ladder, s.y.ladder = x, y
		}
	}
	return s
}

// keepToPaper drops what the probes see of the lid.
func (d *direction) keepToPaper(other *direction, dpi float64) {
	margin, half := 1+dpi/200, float64(d.size)/2
	kept := d.probes[:0]
	for _, p := range d.probes {
		if d.near != nil {
			p.from = numeric.Clamp(int(d.near.at(p.t)+margin+1), 0, d.size)
		}
		if d.far != nil {
			p.to = numeric.Clamp(int(d.far.at(p.t)-margin), p.from, d.size)
		}
		// With skew, a probe near a side leaves the paper part of the way along.
		at, on := p.t+float64(other.size)/2, true
		for _, end := range []float64{float64(p.from) - half, float64(p.to) - half} {
			on = on && (other.near == nil || at > other.near.at(end)+margin+2) && (other.far == nil || at < other.far.at(end)-margin-2)
		}
		if on {
			p.average()
			kept = append(kept, p)
		}
	}
	d.probes = kept
}

func (d *direction) edges() []*edge {
	return slices.DeleteFunc([]*edge{d.near, d.far}, func(e *edge) bool { return e == nil })
}

func (d *direction) edgeSlope() (slope float64, ok bool) {
	edges := d.edges()
	for _, e := range edges {
		slope += e.b / float64(len(edges))
	}
	return slope, len(edges) > 0
}

// truePitch returns the distance between neighbouring rulings, square to them,
// in pixels of this direction. aspect is the other direction's pixel over ours.
func (l *ladder) truePitch(aspect float64) float64 {
	return l.pitch / math.Hypot(1, l.slope/aspect)
}
