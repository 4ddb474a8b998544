package scanner_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/internal/virtual/paper"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/trace"
)

// mix is a page of one kind of signal with a seeded mix of defects.
type mix struct {
	signal  signal
	sheet   paper.Sheet
	look    paper.Look
	options scanner.Options
	// want is nil for a dead pen.
	want []truth
	// crowded is set if the pens are so close that their ink may meet.
	crowded bool
}

func newMix(seed uint64) mix {
	r := rand.New(rand.NewPCG(seed, 89))
	channels := pick(r, 3, 4, 4, 8)
	m := mix{signal: signals[seed%uint64(len(signals))], look: paper.RandomLook(seed), options: scanner.Options{Channels: channels}}
	pitch := 25.0
	if r.IntN(3) == 0 && !m.signal.solid {
		pitch, m.crowded = between(r, 17, 19), true
	}
	m.sheet = paper.NewSheetPitch(between(r, 80, 110), channels, paper.NoMarker, pitch)
	if m.look.Rulings == paper.Cross {
		pitches := pick(r, [2]float64{5, 1}, [2]float64{30, 6}, [2]float64{30, 6}, [2]float64{25, 5}, [2]float64{15, 3})
		m.look.Heavy, m.look.Fine = pitches[0], pitches[1]
	}
	if r.IntN(4) == 0 {
		m.options.Arm = 120
	}
	// A feeder's errors can be known only from rulings.
	if d := &m.look.Defects; m.look.Rulings == paper.Plain {
		d.Stretch, d.Wobble = 0, 0
	} else if d.Stretch != 0 || d.Wobble != 0 {
		m.options.Ruling = trace.Millimetres(m.look.Heavy)
	}
	dead := r.IntN(4 * channels)
	// The pens of a recorder stand in a row, more or less well.
	start, askew := between(r, 0, 0.1), pick(r, 0, 0.001, 0.01)
	for i := range channels {
		pen := &m.sheet.Pens[i]
		pen.Width, pen.Arm, pen.Dead = between(r, 0.25, 0.42), float64(m.options.Arm), i == dead
		pen.Zero += between(r, -0.5, 0.5)
		y, want := m.signal.draw(r)
		if _, ok := want["width"]; ok {
			pen.Width = between(r, 0.25, 0.6)
			want["width"] = pen.Width
		}
		lead, noise := start+between(r, 0, askew), tremor(r)
		if m.sheet.Draw(i, speed, func(t float64) float64 { return y(t+lead) + noise(t) }); pen.Dead {
			want = nil
		}
		m.want = append(m.want, want)
	}
	return m
}

// score counts readings against their targets.
type score struct {
	total, read, met, covered, gross int
	// hidden counts apart the overshoots that lie in a neighbour's ink.
	hidden int
	// squares sums the errors, and widths lists the uncertainties, in targets.
	squares float64
	widths  []float64
}

func (s *score) add(miss, expanded float64) {
	s.read, s.squares, s.widths = s.read+1, s.squares+miss*miss, append(s.widths, expanded)
	if miss <= 1 {
		s.met++
	}
	if miss <= expanded {
		s.covered++
	} else if miss > 3 {
		s.gross++
	}
}

func (s *score) String() string {
	slices.Sort(s.widths)
	return fmt.Sprintf("%d of %d read, %d on target, %d within their uncertainty, %d gross; rms error %.2f and median uncertainty %.2f targets",
		s.read, s.total, s.met, s.covered, s.gross, math.Sqrt(s.squares/float64(s.read)), append(s.widths, 0)[s.read/2])
}

// scoreMixes reads the mixes of some seeds, and returns the scores by quantity.
func scoreMixes(t *testing.T, from, to uint64) map[string]*score {
	scores := map[string]*score{"all": {}}
	for seed := from; seed < to; seed++ {
		m := newMix(seed)
		where := fmt.Sprintf("seed %d (%s, %g dpi)", seed, m.signal.name, m.look.DPI)
		sheet, err := scanner.Digitize(scan(t, m.sheet, m.look, seed), m.options)
		if err != nil {
			t.Errorf("%s: %v", where, err)
			continue
		}
		for i, want := range m.want {
			got, err := m.signal.read(sheet.Traces[i])
			if want == nil && err == nil {
				t.Errorf("%s: the dead pen %d was read", where, i+1)
			}
			for quantity, value := range want {
				if scores[quantity] == nil {
					scores[quantity] = &score{}
				}
				e, ok := got[quantity]
				if !ok && quantity == "overshoot" && m.crowded {
					scores["all"].hidden++
					continue
				}
				miss, expanded := (e.Value-value)/target(quantity, value), e.Expanded()/target(quantity, value)
				for _, s := range []*score{scores["all"], scores[quantity]} {
					if s.total++; ok && err == nil {
						s.add(math.Abs(miss), expanded)
					}
				}
				if !ok || err != nil {
					t.Logf("%s, channel %d: no %s (%v)", where, i+1, quantity, err)
				} else if math.Abs(miss) > math.Min(1, expanded) {
					t.Logf("%s, channel %d: %s is off by %.2f ± %.2f targets", where, i+1, quantity, miss, expanded)
				}
			}
		}
	}
	return scores
}

var (
	firstMix = flag.Uint64("mixes.from", 5000, "the first seed of the random mixes")
	mixPages = flag.Uint64("mixes.pages", 0, "the number of random mixes, if not the usual one")
)

func TestRandomMixesOfDefects(t *testing.T) {
	pages := uint64(2 * len(signals))
	if *mixPages > 0 {
		pages = *mixPages
	} else if needs.Full() {
		pages = 200
	}
	scores := scoreMixes(t, *firstMix, *firstMix+pages)
	for _, quantity := range slices.Sorted(maps.Keys(scores)) {
		t.Logf("%s: %v", quantity, scores[quantity])
	}
	t.Logf("%d overshoots lie in a neighbour's ink", scores["all"].hidden)
	if all := scores["all"]; all.met*100 < all.total*95 || all.covered*100 < all.read*95 || all.gross > 0 {
		t.Errorf("want 95 %% on target, 95 %% within their uncertainty and none gross; got %v", all)
	}
}

func TestPagesThatMislead(t *testing.T) {
	for seed, trap := range map[uint64]string{
		20801: "notes cross a square wave, and would tilt its mean plateau",
		20957: "the same with curvilinear pens",
		30220: "a slanting crease crosses every lane, and would move the centres of the arcs",
		30523: "pulses fall on fine lines, so that every tenth line seems to be the heavy one",
		41443: "a slanting crease would make up for a dead pen, and renumber its neighbour",
	} {
		if all := scoreMixes(t, seed, seed+1)["all"]; all.covered < all.total {
			t.Errorf("seed %d, where %s: want every value read, and within its uncertainty; got %v", seed, trap, all)
		}
	}
}
