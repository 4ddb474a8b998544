package locate

import (
	"context"
	"errors"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/virtual/paper"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/trace"
)

func newTestReel(t *testing.T, o scanner.Options) *Reel {
	t.Helper()
	r, err := NewReel(testRun, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := r.Close(); err != nil {
			t.Error(err)
		}
		if _, err := os.Stat(string(r.spool)); !errors.Is(err, os.ErrNotExist) {
			t.Errorf("the temporary folder is left: %v", err)
		}
	})
	return r
}

// print renders the first three pens of a chart as grey scans.
func (c *chart) print() []*image.Gray {
	c.tear()
	look := paper.DefaultLook()
	look.Grey, look.Rulings = true, paper.Plain
	var pages []*image.Gray
	for start := 0; start < len(c.ys[0]); start += c.perPage() {
		sheet := paper.NewSheet(c.fold, 3, paper.NoMarker)
		for pen := range sheet.Pens {
			sheet.Pens[pen].Zero += []float64{0.4, -0.3, 0.2}[pen]
			sheet.Draw(pen, 15, func(t float64) float64 {
				at := float64(start) + max(t, 0)*15/chartStep
				return float64(sampleAt(c.ys[pen], min(at, float64(len(c.ys[pen])-1)), 1)) - c.zeros[pen]
			})
		}
		pages = append(pages, paper.Render(sheet, look, uint64(start)).Image.(*image.Gray))
	}
	return pages
}

// save writes a page, turned clockwise by so many quarters, and returns its path.
func save(t *testing.T, page *image.Gray, quarters int) string {
	t.Helper()
	for range quarters {
		w, h := page.Rect.Dx(), page.Rect.Dy()
		turned := image.NewGray(image.Rect(0, 0, h, w))
		for y := range h {
			for x := range w {
				turned.SetGray(h-1-y, x, page.GrayAt(x, y))
			}
		}
		page = turned
	}
	f, err := os.Create(filepath.Join(t.TempDir(), "page.png"))
	if err != nil {
		t.Fatal(err)
	}
	encoder := png.Encoder{CompressionLevel: png.NoCompression}
	if err := errors.Join(encoder.Encode(f, page), f.Close()); err != nil {
		t.Fatal(err)
	}
	return f.Name()
}

func TestReel(t *testing.T) {
	c := newChart(1, false)
	c.fold = 1180 * chartStep
	c.draw(segment{speed: 15, seconds: 26, hz: 0.16, signal: sine(0.16, 13)}, segment{speed: 30, seconds: 2, hz: 10, signal: sine(10, 10)})
	pages := c.print()
	options := scanner.Options{Channels: 3, DPI: 200}
	bodies := func(r *Reel) (bodies []*Body, problems []string) {
		x, err := r.Locate(t.Context(), c.takes)
		if err != nil {
			t.Fatal(err)
		}
		for _, take := range c.takes {
			b, _ := x.Paper(take.Number)
			bodies = append(bodies, b)
		}
		return bodies, x.Problems
	}

	plain := newTestReel(t, options)
	for i, page := range pages {
		if i != 2 {
			plain.AddPages(save(t, page, 0), string(rune('a'+i)))
		}
	}
	junk := filepath.Join(t.TempDir(), "notes.txt")
	if err := os.WriteFile(junk, []byte("not a scan"), 0o600); err != nil {
		t.Fatal(err)
	}
	plain.AddPages(junk, "notes.txt")
	want, problems := bodies(plain)
	if want[0] != nil || want[1] == nil || len(problems) != 2 ||
		!strings.HasPrefix(problems[0], "notes.txt cannot be read") || !strings.HasPrefix(problems[1], "a page is missing between") {
		t.Fatalf("with a page left out: bodies %v, problems %q", want, problems)
	}

	plain.AddPages(save(t, pages[2], 0), "c")
	if want, problems = bodies(plain); want[0] == nil || len(problems) != 1 {
		t.Fatalf("with the page added: problems %q", problems)
	}
	if got, err := trace.MeasureSine(want[0].Traces[1]); err != nil || math.Abs(got.Amplitude.Value-13*c.gains[1]) > 0.1 {
		t.Errorf("the joined sine is %+v (%v), want %.2f mm", got.Amplitude, err, 13*c.gains[1])
	}

	turned := newTestReel(t, options)
	for _, i := range []int{3, 0, 5, 2, 4, 1, 0} {
		turned.AddPages(save(t, pages[i], (i+len(turned.files))%4), string(rune('a'+i)))
	}
	got, problems := bodies(turned)
	if slices.Contains(got, nil) || len(problems) > 0 {
		t.Fatalf("turned and shuffled: bodies %v, problems %q", got, problems)
	}
	for i, b := range got {
		same := func(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) }
		if !slices.EqualFunc(b.Traces[0].Y, want[i].Traces[0].Y, same) {
			t.Errorf("take %d differs when its pages are turned", i)
		}
	}
	// Page 2 came fourth, so it was turned by five quarters.
	if at := got[0].Place(got[0].Joins[1], got[0].Joins[1]+10); at.File != "c" || at.Turn != 270 {
		t.Errorf("place %+v, want page c, turned by 270°", at)
	}
}

func TestLocateRefusesABadJournal(t *testing.T) {
	r := newTestReel(t, scanner.Options{})
	for _, takes := range [][]Take{{{Speed: 30}, {Speed: 30}}, {{Number: 5000, Speed: 30}}} {
		if _, err := r.Locate(t.Context(), takes); err == nil {
			t.Errorf("%+v was accepted", takes)
		}
	}
}

func TestLocateStopsWhenCancelled(t *testing.T) {
	r := newTestReel(t, scanner.Options{})
	recording, takes := record(t, testRun, 1)
	r.AddRecording(recording, "a.edf")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := r.Locate(ctx, takes); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, want %v", err, context.Canceled)
	}
}

func TestAPanicBecomesAnError(t *testing.T) {
	if err := newTestReel(t, scanner.Options{}).inSlot(func() error { panic("odd page") }); err == nil || !strings.Contains(err.Error(), "odd page") {
		t.Errorf("error %v", err)
	}
}

func TestPagesOfDifferentResolutionAreJoined(t *testing.T) {
	page := func(step, left float64) trace.Trace {
		tr := trace.Trace{Step: trace.Millimetres(step)}
		for x := 0.0; x < 30; x += step {
			y := float32(10 * math.Sin(2*math.Pi*(left+x)/3))
			tr.Y, tr.Low, tr.High = append(tr.Y, y), append(tr.Low, y), append(tr.High, y)
		}
		return tr
	}
	fine := page(0.04, 30)
	fine.High[301] = 25
	var joined trace.Trace
	extend(&joined, page(0.127, 0), 0, 30)
	extend(&joined, fine, 30, 59)
	for i, y := range joined.Y {
		if want := 10 * math.Sin(2*math.Pi*float64(joined.X(i))/3); !(math.Abs(float64(y)-want) < 0.02) {
			t.Fatalf("%v at %v mm, want %v", y, joined.X(i), want)
		}
	}
	if joined.End() < 59 || len(joined.Low) != len(joined.Y) || !slices.Contains(joined.High, 25) {
		t.Errorf("the trace ends at %v mm, or has lost its peak", joined.End())
	}
}
