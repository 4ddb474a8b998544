package locate

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/internal/needs"
)

// seeds runs a test on a few recorders, with and without a marker pen.
func seeds(t *testing.T, quick, full int, test func(t *testing.T, c *chart)) {
	if needs.Full() {
		quick = full
	}
	for seed := range uint64(quick) {
		t.Run(fmt.Sprint("seed ", seed+1), func(t *testing.T) { test(t, newChart(seed+1, seed%2 == 1)) })
	}
}

func (s *scanned) wantAll(t *testing.T, x *Index) {
	t.Helper()
	if missing := s.check(t, x); len(missing) > 0 || len(x.Problems) > 0 {
		t.Errorf("takes %v are missing; problems: %q", missing, x.Problems)
	}
}

// wantSame fails unless both indexes give the very same numbers.
func (s *scanned) wantSame(t *testing.T, a, b *Index) {
	t.Helper()
	bits := func(x *Index, take int) (samples []uint32, speed float64) {
		body, err := x.Paper(take)
		if err != nil {
			return nil, 0
		}
		for _, y := range body.Traces[2].Y {
			samples = append(samples, math.Float32bits(y))
		}
		return samples, body.Speed
	}
	for _, take := range s.takes {
		ya, va := bits(a, take.Number)
		if yb, vb := bits(b, take.Number); va != vb || !reflect.DeepEqual(ya, yb) {
			t.Errorf("%s differs; problems: %q", take.Name, b.Problems)
		}
	}
}

// timed reports whether the marker's phase differs plainly from page to page.
func (c *chart) timed() bool { return c.marker && math.Abs(c.speedError) > 0.005 }

func mixed() []segment {
	return slices.Concat(shortSegments(8), longSegments(), shortSegments(6))
}

func TestBodiesAreJoinedAcrossPages(t *testing.T) {
	s := newChart(1, true).draw(segment{speed: 15, seconds: 94, hz: 0.16, signal: sine(0.16, 13)}).scanAll(t)
	x := s.locate(s.pages)
	s.wantAll(t, x)
	b, err := x.Paper(0)
	if err != nil {
		t.Fatal(err)
	}
	if want := 1 + s.speedError; math.Abs(b.Speed-want) > 0.002 || len(b.Joins) != 5 || len(b.Traces) != 8 || b.Marker == nil {
		t.Fatalf("speed %.4f (want %.4f), joins %v, %d traces", b.Speed, want, b.Joins, len(b.Traces))
	}
	first := int(math.Round((b.pieces[0].place.From + float64(b.Traces[0].Start)) / chartStep))
	for ch, tr := range b.Traces {
		if length := 94 * 15 * b.Speed; math.Abs(float64(tr.End())-length) > 2*chartStep || tr.Channel != ch+1 {
			t.Errorf("channel %d is %.1f mm long, want %.1f", tr.Channel, tr.End(), length)
		}
		if want := float64(code.Height) * s.gains[ch]; math.Abs(float64(b.Heights[ch])-want) > 0.1 {
			t.Errorf("channel %d: the code is %.2f mm high, want %.2f", ch+1, b.Heights[ch], want)
		}
		for i, y := range tr.Y {
			if math.Abs(float64(y-s.ys[ch][first+i])) > 0.2 {
				t.Fatalf("channel %d, sample %d: %v, want %v", ch+1, i, y, s.ys[ch][first+i])
			}
		}
	}
	if got := b.Place(b.Joins[1]-10, b.Joins[1]+50); got.File != "p002" || got.From != 0 || math.Abs(got.To-50) > 1e-9 {
		t.Errorf("place %+v, want 0 to 50 mm of p002", got)
	}
}

func TestAnyOrderGivesTheSameNumbers(t *testing.T) {
	seeds(t, 2, 10, func(t *testing.T, c *chart) {
		if c.marker {
			// The marker then moves 1 to 1.4 mm a page, and orders even the noise.
			c.speedError = 0.0035 + 0.001*c.rng.Float64()
		}
		s := c.draw(mixed()...).scanAll(t)
		plain := s.locate(s.pages)
		s.wantAll(t, plain)
		backward := slices.Clone(s.pages)
		slices.Reverse(backward)
		s.wantSame(t, plain, s.locate(backward))
		again := slices.Clone(s.pages)
		for i := 0; i < len(s.pages); i += 3 {
			copied := *s.pages[i]
			again = append(again, &copied, s.scan(t, s.sheet(i), "second scan", false))
		}
		x := s.locate(again)
		s.wantAll(t, x)
		s.wantSame(t, plain, x)
		x = s.locate(s.shuffled(s.pages))
		if s.check(t, x); s.marker {
			s.wantAll(t, x)
			s.wantSame(t, plain, x)
		}
	})
}

func TestPagesAreTurnedByTheirContent(t *testing.T) {
	seeds(t, 2, 6, func(t *testing.T, c *chart) {
		s := c.draw(mixed()...).scanAll(t)
		for i, page := range s.pages {
			s.pages[i] = s.scan(t, s.sheet(i), page.name, true)
		}
		s.wantAll(t, s.locate(s.pages))
	})
}

func TestEveryLostPageIsNamed(t *testing.T) {
	seeds(t, 1, 8, func(t *testing.T, c *chart) {
		s := c.draw(mixed()...).scanAll(t)
		for lost := range s.pages {
			if lost%3 != int(c.zeros[0]*1000)%3 {
				continue
			}
			rest := slices.Delete(slices.Clone(s.pages), lost, lost+1)
			x := s.locate(rest)
			missing := s.check(t, x)
			for _, take := range missing {
				if first, last := s.span(take); lost < first || lost > last+1 {
					t.Errorf("page %d is lost, and take %d on pages %d to %d is missing: %q", lost, take, first, last, x.Problems)
				} else if !strings.Contains(strings.Join(x.Problems, "\n"), s.takes[take].Name) {
					t.Errorf("page %d is lost, and take %d is not named: %q", lost, take, x.Problems)
				}
			}
			if len(missing) > 0 {
				from, to := -1, len(s.pages)
				_, err := fmt.Sscanf(x.Problems[0], "a page is missing between p%d and p%d", &from, &to)
				if err != nil {
					_, err = fmt.Sscanf(x.Problems[0], "a page is missing after p%d", &from)
				}
				if err != nil {
					_, err = fmt.Sscanf(x.Problems[0], "a page is missing before p%d", &to)
				}
				if err != nil || lost <= from || lost >= to {
					t.Errorf("page %d is lost; problems: %q", lost, x.Problems)
				}
			}
			s.check(t, s.locate(s.shuffled(rest)))
		}
	})
}

// The page after a lost one may begin just as the lost one did. Here the lost
// page has the end of one flat take and the code of the next.
func TestTheNextTakesPageNeverStandsIn(t *testing.T) {
	long := segment{speed: 15, seconds: 55, signal: flat}
	s := newChart(1, false).draw(long, long, long).scanAll(t)
	lost, _ := s.span(1)
	x := s.locate(slices.Delete(slices.Clone(s.pages), lost, lost+1))
	if missing := s.check(t, x); !slices.Equal(missing, []int{0, 1}) {
		t.Errorf("takes %v are missing, want 0 and 1", missing)
	}
}

func TestAnotherRunsPageNeverStandsIn(t *testing.T) {
	seeds(t, 2, 8, func(t *testing.T, c *chart) {
		s := c.draw(mixed()...).scanAll(t)
		other := newChart(c.rng.Uint64(), c.marker)
		other.run, other.speedError = testRun+1, c.speedError
		other.draw(mixed()...).tear()
		var foreign []*scan
		for i := range min(len(s.pages), len(other.ys[0])/other.perPage()) {
			foreign = append(foreign, s.scan(t, other.sheet(i), fmt.Sprint("foreign ", i), false))
			if i%3 != int(c.zeros[0]*1000)%3 {
				continue
			}
			swapped := slices.Clone(s.pages)
			swapped[i] = foreign[i]
			x := s.locate(swapped)
			if missing := s.check(t, x); len(missing) > 0 && !strings.Contains(strings.Join(x.Problems, "\n"), foreign[i].name) {
				t.Errorf("%s is not named: %q", foreign[i].name, x.Problems)
			}
		}
		x := s.locate(slices.Concat(s.pages, foreign))
		if missing := s.check(t, x); len(missing) > 0 || !slices.Contains(x.Problems, "foreign 0 is from another run") {
			t.Errorf("with both runs, takes %v are missing; problems: %q", missing, x.Problems)
		}
		if x = s.locate(foreign); len(s.check(t, x)) != len(s.takes) {
			t.Error("a take was found in another run's pages")
		}
	})
}

func TestDrift(t *testing.T) {
	seeds(t, 2, 6, func(t *testing.T, c *chart) {
		drift := []segment{{speed: 15, seconds: 600, signal: flat}, {speed: 15, seconds: 1800, signal: flat}}
		s := c.draw(slices.Concat(shortSegments(3), drift, shortSegments(2))...).scanAll(t)
		plain := s.locate(s.pages)
		s.wantAll(t, plain)

		first, _ := s.span(4)
		x := s.locate(slices.Delete(slices.Clone(s.pages), first+9, first+10))
		if missing := s.check(t, x); !slices.Equal(missing, []int{4}) {
			t.Errorf("with a flat page lost, takes %v are missing: %q", missing, x.Problems)
		}
		if want := fmt.Sprintf("a page is missing between p%03d and p%03d", first+8, first+10); s.timed() && !strings.HasPrefix(x.Problems[0], want) {
			t.Errorf("problems %q, want %q", x.Problems, want)
		}
		if s.timed() {
			x = s.locate(s.shuffled(s.pages))
			s.wantAll(t, x)
			s.wantSame(t, plain, x)
		}
	})
}

func TestInterruptionsAndTears(t *testing.T) {
	seeds(t, 2, 30, func(t *testing.T, c *chart) {
		segments := mixed()
		for i := range segments {
			switch c.rng.IntN(5) {
			case 0:
				segments[i].tear = true
			case 1:
				segments[i].stopAt, segments[i].tear = 0.01+(6+segments[i].seconds)*c.rng.Float64(), c.rng.IntN(2) == 0
			}
		}
		s := c.draw(segments...).scanAll(t)
		s.wantAll(t, s.locate(s.pages))
		s.check(t, s.locate(s.shuffled(s.pages)))
		for range 4 {
			lost := c.rng.IntN(len(s.pages))
			s.check(t, s.locate(slices.Delete(slices.Clone(s.pages), lost, lost+1)))
		}
	})
}

func TestManualFeed(t *testing.T) {
	seeds(t, 2, 10, func(t *testing.T, c *chart) {
		c.manual = true
		s := c.draw(shortSegments(9)...).scanAll(t)
		s.wantAll(t, s.locate(s.pages))
		s.check(t, s.locate(s.shuffled(s.pages)))
		for range 6 {
			lost := c.rng.IntN(len(s.pages))
			s.check(t, s.locate(slices.Delete(slices.Clone(s.pages), lost, lost+1)))
		}
	})
}

func TestFastPaper(t *testing.T) {
	seeds(t, 2, 12, func(t *testing.T, c *chart) {
		s := c.draw(
			segment{speed: 240, seconds: 10, hz: 3.1, signal: sine(3.1, 15)},
			segment{speed: 120, seconds: 10, hz: 1, signal: sine(1, 10)},
			segment{speed: 240, seconds: 3, hz: 2.3, signal: sine(2.3, 9)},
			segment{speed: 60, seconds: 10, hz: 0.5, signal: sine(0.5, 9)},
		).scanAll(t)
		s.wantAll(t, s.locate(s.pages))
		s.check(t, s.locate(s.shuffled(s.pages)))
	})
}

func TestAWrongKnobIsReported(t *testing.T) {
	segments := shortSegments(6)
	segments[1].knob, segments[4].knob = 2, 0.5
	s := newChart(3, true).draw(segments...).scanAll(t)
	x := s.locate(s.pages)
	s.wantAll(t, x)
	for take, want := range map[int]float64{0: 1, 1: 2, 4: 0.5} {
		b, err := x.Paper(take)
		if err != nil {
			t.Fatal(err)
		}
		if size := float64(b.Heights[0] / code.Height); math.Abs(b.Speed/want-1) > 0.03 || math.Abs(size/want-1) > 0.05 {
			t.Errorf("take %d: speed %.2f and size %.2f, want %v", take, b.Speed, size, want)
		}
	}
}

func TestManyTakesShuffled(t *testing.T) {
	n := 60
	if needs.Full() {
		n = 500
	}
	// At 60 mm/s a page may hold a body and too little of any code to be told from its like.
	segments := slices.DeleteFunc(shortSegments(n), func(s segment) bool { return s.speed == 60 })
	s := newChart(5, false).draw(segments...).scanAll(t)
	plain := s.locate(s.pages)
	s.wantAll(t, plain)
	s.wantSame(t, plain, s.locate(s.shuffled(s.pages)))
}
