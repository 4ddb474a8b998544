package scanner_test

import (
	"image"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/internal/virtual/paper"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

func TestRefusals(t *testing.T) {
	look := paper.DefaultLook()
	page := scan(t, sines(3, paper.NoMarker), look, 5)
	w, h := page.Image.Bounds().Dx(), page.Image.Bounds().Dy()
	tagged := func(dpi float64) pagefile.Page { return pagefile.Page{Image: page.Image, DPIX: dpi, DPIY: dpi} }
	// The feeder skips a quarter of the columns in the middle of the page.
	slipped := redraw(page, w-40, h, func(x, y int) (int, int) { return x + min(max(x-180, 0), 120)/3, y })
	look.DPI = 100
	coarse := scan(t, sines(3, paper.NoMarker), look, 5)
	look.DPI, look.Blur = 200, 2.2
	blurred := scan(t, sines(3, paper.NoMarker), look, 5)
	look.Blur, look.Rulings = 0.5, paper.Plain
	three := scanner.Options{Channels: 3}
	for _, c := range []struct {
		want    string
		page    pagefile.Page
		options scanner.Options
	}{
		{"contradict", tagged(300), three},
		{"contradict", tagged(600), three},
		{"contradict", tagged(210), three},
		{"true resolution", tagged(72), three},
		{"no resolution", tagged(0), three},
		{"too coarse", coarse, three},
		{"too blurred", blurred, three},
		{"too distorted", slipped, three},
		{"no rulings", scan(t, sines(3, paper.NoMarker), look, 5), scanner.Options{Channels: 3, Ruling: 5}},
		{"3 traces", page, scanner.Options{Channels: 2}},
		{"3 traces", page, scanner.Options{Channels: 1}},
		{"multiple of 90", page, scanner.Options{Rotate: 45}},
		{"too small", pagefile.Page{Image: image.NewGray(image.Rect(0, 0, 9, 9))}, three},
	} {
		if _, err := scanner.Digitize(c.page, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("at %g dpi: got %v, want %q", c.page.DPIX, err, c.want)
		}
	}
	// The rulings overrule a wrong tag when they are asked to.
	sine, err := trace.MeasureSine(digitize(t, tagged(300), scanner.Options{Channels: 3, Ruling: 5}).Traces[0])
	if err != nil || math.Abs(sine.Amplitude.Value-11) > 0.06 || math.Abs(sine.Period.Value-3) > 0.003 {
		t.Errorf("by the rulings: got %+v, %v", sine, err)
	}
}

// TestPapersThatLookAlike mistakes the paper for 30 mm/s for that for 15 mm/s,
// and the other way round.
func TestPapersThatLookAlike(t *testing.T) {
	for _, c := range []struct{ heavy, dpi, tag float64 }{{30, 300, 600}, {15, 400, 200}, {25, 400, 200}} {
		drawn, look := sines(3, paper.NoMarker), paper.DefaultLook()
		for pen := range drawn.Pens {
			drawn.Pens[pen].Width = 0.35
		}
		look.Rulings, look.Heavy, look.Fine, look.DPI = paper.Cross, c.heavy, c.heavy/5, c.dpi
		page := scan(t, drawn, look, 1)
		digitize(t, page, scanner.Options{Channels: 3})
		page.DPIX, page.DPIY = c.tag, c.tag
		if _, err := scanner.Digitize(page, scanner.Options{Channels: 3}); err == nil || !strings.Contains(err.Error(), "contradict") {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestClippedTracesGiveNoNumber(t *testing.T) {
	drawn := sines(3, paper.NoMarker)
	drawn.Pens[1].Path = nil
	drawn.Draw(1, speed, func(t float64) float64 { return min(11*math.Sin(2*math.Pi*10*t), 9.5) })
	page := scan(t, drawn, paper.DefaultLook(), 6)
	// The scan loses its top 16 mm, and with them the first pen's crests.
	const cut = 16 * 200 / 25
	page = redraw(page, page.Image.Bounds().Dx(), page.Image.Bounds().Dy()-cut, func(x, y int) (int, int) { return x, y + cut })
	for i, pen := range digitize(t, page, scanner.Options{Channels: 3}).Traces {
		if sine, err := trace.MeasureSine(pen); (err == nil) != (i == 2) {
			t.Errorf("channel %d: got %.2f mm, %v", i+1, sine.Amplitude.Value, err)
		}
	}
}

// TestACreaseIsNoSpike crosses three quiet lines, and one with real spikes, with
// creases and perforations.
func TestACreaseIsNoSpike(t *testing.T) {
	pages := 6
	if needs.Full() {
		pages = 40
	}
	drawn := paper.NewSheet(100, 4, paper.NoMarker)
	for pen := range 4 {
		drawn.Draw(pen, 15, func(t float64) float64 {
			since := math.Mod(t+1, 1) - 0.5
			return 0.08*math.Sin(47*t) + 0.05*math.Sin(83*t) + float64(pen/3)*2*math.Exp(-since*since*8e3)
		})
	}
	var spikes [2]int
	for seed := range uint64(pages) {
		look := paper.RandomLook(seed + 100)
		look.DPI, look.Defects = min(look.DPI, 300), paper.Defects{Creases: 2, Perforated: seed%2 == 0, Shadow: look.Defects.Shadow}
		for i, pen := range digitize(t, scan(t, drawn, look, seed), scanner.Options{Channels: 4}).Traces {
			last, zero := trace.Millimetres(-10), drawn.Pens[i].Zero
			for j, high := range pen.High {
				if max(float64(high)-zero, zero-float64(pen.Low[j])) > 1 {
					if pen.X(j) > last+2 {
						spikes[i/3]++
					}
					last = pen.X(j)
				}
			}
		}
	}
	t.Logf("%d false spikes on %d quiet lines; %d of %d real ones seen", spikes[0], 3*pages, spikes[1], 7*pages)
	if spikes[0] > pages/20 || spikes[1] < 7*pages*97/100 {
		t.Error("want a false spike on one page in 20 at most, and 97 % of the real ones")
	}
}

// TestABandIsNotTakenForThePen has nothing but a thin band on the page.
func TestABandIsNotTakenForThePen(t *testing.T) {
	heights := []float64{0, 0.1, 0.2, 0.4, 0.6}
	for _, hertz := range []float64{50, 100, 150} {
		drawn := paper.NewSheet(60, len(heights), paper.NoMarker)
		for pen, height := range heights {
			drawn.Draw(pen, speed, func(t float64) float64 { return height / 2 * math.Sin(2*math.Pi*hertz*t) })
		}
		look := paper.DefaultLook()
		look.DPI = 300
		for i, pen := range digitize(t, scan(t, drawn, look, 1), scanner.Options{Channels: len(heights)}).Traces {
			sine, err := trace.MeasureSine(pen)
			if got := sine.Amplitude; err == nil && math.Abs(got.Value-heights[i]) > got.Expanded() || err != nil && i == 0 {
				t.Errorf("%g mm at %g Hz: got %.2f ± %.2f mm, %v", heights[i], hertz, got.Value, got.Expanded(), err)
			}
		}
	}
}

// TestStrokesAreNoRulings has square waves 2 % too long on plain paper. Their
// edges line up like the cross lines of a paper ruled every 3 mm.
func TestStrokesAreNoRulings(t *testing.T) {
	drawn, look := paper.NewSheetPitch(100, 4, paper.NoMarker, 18), paper.DefaultLook()
	look.Rulings = paper.Plain
	for pen := range 4 {
		y, _ := square(5, 18, 18)(rand.New(rand.NewPCG(1, 1)))
		drawn.Draw(pen, 1.02*speed, y)
	}
	for seed := range uint64(4) {
		look.Defects.Shadow = 0.1 * float64(seed)
		got, err := trace.MeasureSquare(digitize(t, scan(t, drawn, look, seed), scanner.Options{Channels: 4}).Traces[0])
		if err != nil || math.Abs(got.Period.Value-6.12) > 0.01 {
			t.Errorf("seed %d: got a period of %.3f mm (%v), want 6.12", seed, got.Period.Value, err)
		}
	}
}

// TestImagesWithoutAChart must give no trace, and no failure of the digitizer.
func TestImagesWithoutAChart(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	blank := scan(t, paper.NewSheet(60, 2, paper.NoMarker), paper.DefaultLook(), 7)
	pages := []pagefile.Page{blank}
	for _, pixel := range []func(x, y int) uint8{
		func(int, int) uint8 { return 0 },
		func(int, int) uint8 { return 255 },
		func(int, int) uint8 { return uint8(r.IntN(256)) },
		func(x, y int) uint8 { return uint8(x + y) },
		func(x, y int) uint8 { return uint8(255 * ((x/9 + y/9) % 2)) },
	} {
		img := image.NewGray(image.Rect(3, 5, 70+r.IntN(300), 70+r.IntN(300)))
		for i := range img.Pix {
			img.Pix[i] = pixel(i%img.Stride, i/img.Stride)
		}
		pages = append(pages, pagefile.Page{Image: img, DPIX: 200, DPIY: 200})
	}
	for i, page := range pages {
		scanner.Sideways(page)
		s, err := scanner.Digitize(page, scanner.Options{Channels: 2, Arm: 100, MarkerPen: "top"})
		if err != nil {
			if strings.Contains(err.Error(), "failed") {
				t.Errorf("image %d: %v", i, err)
			}
			continue
		}
		for _, pen := range s.Traces {
			if square, err := trace.MeasureSquare(pen); i < 3 && pen.Unreadable == "" || err == nil && square.NoPlateau == "" {
				t.Errorf("image %d: channel %d was read", i, pen.Channel)
			}
		}
	}
}
