package scanner_test

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"testing"

	"github.com/eegbench/eegbench/internal/virtual/paper"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

func digitize(t *testing.T, p pagefile.Page, o scanner.Options) *scanner.Sheet {
	t.Helper()
	s, err := scanner.Digitize(p, o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// sines returns a short sheet on which channel n draws 10+n mm.
func sines(channels int, marker paper.Marker) paper.Sheet {
	s := paper.NewSheet(60, channels, marker)
	for pen := range s.Pens {
		s.Draw(pen, speed, func(t float64) float64 {
			if pen == channels {
				return 0
			}
			return float64(11+pen) / 2 * math.Sin(2*math.Pi*10*t)
		})
	}
	return s
}

// redraw returns a page of the given size whose pixels come from p.
func redraw(p pagefile.Page, w, h int, from func(x, y int) (int, int)) pagefile.Page {
	img := image.NewGray(image.Rect(0, 0, w, h))
	for y := range h {
		for x := range w {
			img.Set(x, y, p.Image.At(from(x, y)))
		}
	}
	p.Image = img
	return p
}

func TestARunsPage(t *testing.T) {
	drawn := runPage(300, 3)
	s := digitize(t, scan(t, drawn, paper.DefaultLook(), 1), scanner.Options{Channels: 3, MarkerPen: "bottom"})
	if math.Abs(float64(s.Length)-300) > 0.05 || math.Abs(float64(s.Height)-drawn.Height) > 0.2 {
		t.Errorf("the sheet is %.2f × %.2f mm, want 300 × %g", s.Length, s.Height, drawn.Height)
	}
	near := func(what string, got trace.Estimate, err error, want, tolerance float64) {
		t.Helper()
		if err != nil || !(math.Abs(got.Value-want) <= tolerance) {
			t.Errorf("%s: got %.3f (%v), want %g", what, got.Value, err, want)
		}
	}
	for i, pen := range s.Traces {
		flat, err := trace.MeasureFlat(pen.Slice(1, 29))
		near("level", flat.Level, err, drawn.Pens[i].Zero, 0.1)
		near("line width", flat.LineWidth, err, 0.3, 0.03)
		square, err := trace.MeasureSquare(pen.Slice(92, 178))
		near("square", square.Amplitude, err, 20, 0.05)
		for from, want := range map[trace.Millimetres]float64{1: 0, 32: 4, 182: 18, 242: 20} {
			sine, err := trace.MeasureSine(pen.Slice(from, from+26))
			near(fmt.Sprint("sine at ", from), sine.Amplitude, err, want, 0.06)
		}
		if math.IsNaN(float64(pen.Y[2] + pen.Y[len(pen.Y)-3])) {
			t.Errorf("channel %d stops short of an edge", pen.Channel)
		}
	}
	tick, err := trace.MeasureFlat(s.Marker.Slice(16, 20))
	near("the marker's tick", tick.Level, err, drawn.Pens[3].Zero+2, 0.1)
}

func TestATurnedPageGivesTheSameTraces(t *testing.T) {
	page := scan(t, sines(2, paper.NoMarker), paper.DefaultLook(), 2)
	w, h := page.Image.Bounds().Dx(), page.Image.Bounds().Dy()
	page = redraw(page, w, h, func(x, y int) (int, int) { return x, y })
	want := digitize(t, page, scanner.Options{Channels: 2})
	picture := scanner.Overlay(page, want).(*image.RGBA)
	for rotate, turned := range map[int]pagefile.Page{
		90:  redraw(page, h, w, func(x, y int) (int, int) { return w - 1 - y, x }),
		180: redraw(page, w, h, func(x, y int) (int, int) { return w - 1 - x, h - 1 - y }),
		-90: redraw(page, h, w, func(x, y int) (int, int) { return y, h - 1 - x }),
	} {
		got := digitize(t, turned, scanner.Options{Channels: 2, Rotate: rotate})
		if fmt.Sprint(got.Traces) != fmt.Sprint(want.Traces) {
			t.Errorf("turned by %d: other traces", rotate)
		}
		alike := func(a, b uint8) bool { return max(a, b)-min(a, b) <= 1 }
		if !slices.EqualFunc(scanner.Overlay(turned, got).(*image.RGBA).Pix, picture.Pix, alike) {
			t.Errorf("turned by %d: another overlay", rotate)
		}
	}
}

func TestSideways(t *testing.T) {
	for seed := range uint64(len(signals)) {
		m := newMix(seed + 1000)
		m.look.DPI = 200
		page := scan(t, m.sheet, m.look, seed)
		w, h := page.Image.Bounds().Dx(), page.Image.Bounds().Dy()
		if scanner.Sideways(page) || !scanner.Sideways(redraw(page, h, w, func(x, y int) (int, int) { return w - 1 - y, x })) {
			t.Errorf("seed %d (%s): the direction of the traces is mistaken", seed, m.signal.name)
		}
	}
}

func TestADeadPenRenumbersNothing(t *testing.T) {
	for _, marker := range []paper.Marker{paper.NoMarker, paper.MarkerTop, paper.MarkerBottom} {
		for _, dead := range [][]int{{0}, {4}, {2}, {0, 4}, {0, 1}, {1, 3}} {
			drawn := sines(5, marker)
			for _, pen := range dead {
				drawn.Pens[pen].Dead = true
			}
			s := digitize(t, scan(t, drawn, paper.DefaultLook(), 3), scanner.Options{Channels: 5, MarkerPen: string(marker)})
			for pen, got := range s.Traces {
				sine, err := trace.MeasureSine(got)
				if slices.Contains(dead, pen) != (got.Unreadable == "no ink") || got.Unreadable == "" && math.Abs(sine.Amplitude.Value-float64(11+pen)) > 0.1 {
					t.Errorf("marker %q, dead %v: channel %d reads %.2f mm (%v)", marker, dead, got.Channel, sine.Amplitude.Value, err)
				}
			}
		}
	}
}

func TestChannelsAreCounted(t *testing.T) {
	if s := digitize(t, scan(t, sines(4, paper.MarkerBottom), paper.DefaultLook(), 4), scanner.Options{}); len(s.Traces) != 4 {
		t.Errorf("counted %d channels, want 4", len(s.Traces))
	}
}

// TestDriftOverThirtyPages holds a line that rises by 0.9 mm in 30 pages to
// 0.1 mm, each page with its own skew, offset and defects.
func TestDriftOverThirtyPages(t *testing.T) {
	for _, rulings := range []paper.Rulings{paper.Grid, paper.Cross, paper.Plain} {
		var misses []float64
		for page := range uint64(30) {
			const length, rise = 80, 0.03
			drawn := paper.NewSheet(length, 2, paper.NoMarker)
			for pen := range 2 {
				drawn.Draw(pen, length, func(t float64) float64 { return rise * (float64(page) + t) })
			}
			look := paper.DefaultLook()
			look.Rulings, look.SkewSpread, look.Offset, look.Defects = rulings, 3, 3, paper.RandomLook(page).Defects
			flat, err := trace.MeasureFlat(digitize(t, scan(t, drawn, look, page), scanner.Options{Channels: 2}).Traces[0])
			if err != nil {
				t.Fatalf("%s, page %d: %v", rulings, page, err)
			}
			misses = append(misses, flat.Level.Value-rise*(float64(page)+0.5))
		}
		spread := slices.Max(misses) - slices.Min(misses)
		if t.Logf("%s: the errors of the pages span %.3f mm", rulings, spread); spread > 0.1 {
			t.Errorf("%s: want at most 0.1 mm", rulings)
		}
	}
}

func TestPensFarFromRest(t *testing.T) {
	for _, marker := range []paper.Marker{paper.MarkerTop, paper.MarkerBottom} {
		drawn, rests := paper.NewSheet(60, 4, marker), []float64{-10, 9, 0, -11, 0}
		for pen, y := range rests {
			drawn.Draw(pen, speed, func(float64) float64 { return y })
		}
		s := digitize(t, scan(t, drawn, paper.DefaultLook(), 1), scanner.Options{Channels: 4, MarkerPen: string(marker)})
		for i, pen := range append(s.Traces, *s.Marker) {
			if flat, err := trace.MeasureFlat(pen); err != nil || math.Abs(flat.Level.Value-drawn.Pens[i].Zero-rests[i]) > 0.1 {
				t.Errorf("marker at the %s: pen %d lies at %.1f mm (%v)", marker, i+1, flat.Level.Value, err)
			}
		}
	}
}

func TestExcerptShowsTheTraceOnItsInk(t *testing.T) {
	drawn := sines(2, paper.NoMarker)
	drawn.Pens[1].Arm = 100
	drawn.Pens[0].Dead = true
	page := scan(t, drawn, paper.DefaultLook(), 8)
	s := digitize(t, page, scanner.Options{Channels: 2, Arm: 100})
	img := scanner.Excerpt(page, s, 2, 10, 40).(*image.RGBA)
	if size := img.Bounds().Size(); size.X < 355 || size.X > 360 || size.Y < 200 || size.Y > 208 {
		t.Errorf("30 × 17 mm at 12 pixels a mm came out as %v", size)
	}
	drawnOn, offInk := 0, 0
	for y := range img.Rect.Dy() {
		for x := 2; x < img.Rect.Dx()-2; x++ {
			if img.RGBAAt(x, y) == (color.RGBA{255, 40, 200, 255}) {
				if drawnOn++; min(img.RGBAAt(x-1, y).G, img.RGBAAt(x+1, y).G) > 190 {
					offInk++
				}
			}
		}
	}
	if drawnOn < 2000 || offInk*20 > drawnOn {
		t.Errorf("%d of %d drawn pixels lie off the ink", offInk, drawnOn)
	}
	if scanner.Excerpt(page, s, 1, -5, 500).Bounds().Empty() {
		t.Error("a dead pen has no excerpt")
	}
}
