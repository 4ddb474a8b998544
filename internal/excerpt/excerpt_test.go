package excerpt

import (
	"image"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/edf"
	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/procedures"
)

func at(file string, channel int, from, to float64) bench.PointResult {
	return bench.PointResult{Unit: "%", Readings: []float64{4, 6.2, 5}, Lower: new(-5.0), Upper: new(5.0), Uncertainty: 0.4,
		Verdict: procedures.Fail, Place: &bench.Place{File: file, Channel: channel, From: from, To: to}}
}

// extent returns the box around the pixels of one colour within an area.
func extent(img image.Image, area image.Rectangle, colour color.NRGBA) (box image.Rectangle) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			if img.At(x, y) == color.RGBA(colour) {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return box
}

// recorded writes 10 s in which Fp2 has one negative pulse, from 4 to 5 s.
func recorded(t *testing.T) *Source {
	dir := t.TempDir()
	file, err := os.Create(filepath.Join(dir, "a.edf"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	h := edf.Header{RecordDuration: 1}
	for _, label := range []string{"EEG Fp2", "EEG Fp1"} {
		h.Signals = append(h.Signals, edf.Signal{Label: label, Unit: "uV", PhysicalMin: -500, PhysicalMax: 500, Samples: 100})
	}
	w, err := edf.NewWriter(file, h)
	for second := 0; second < 10 && err == nil; second++ {
		samples := [][]float64{make([]float64, 100), make([]float64, 100)}
		for i := 0; second == 4 && i < 100; i++ {
			samples[0][i] = -100
		}
		err = w.WriteRecord(samples)
	}
	if err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return New(dir, Options{Leads: []string{"Fp1", "Fp2"}})
}

func TestARecordersFileIsPlottedNegativeUp(t *testing.T) {
	img, err := recorded(t).Picture(at("a.edf", 2, 2, 7))
	if err != nil {
		t.Fatal(err)
	}
	// The picture runs from 1.7 to 7.3 s.
	column := func(s float64) float64 { return (s - 1.7) / 5.6 * width }
	pulse := extent(img, image.Rect(0, above, width, above+plotHeight/2), blue)
	span := extent(img, image.Rect(0, above+plotHeight, width, img.Bounds().Dy()), red)
	for i, pair := range [][2]float64{{float64(pulse.Min.X), column(4)}, {float64(pulse.Max.X), column(5)}, {float64(span.Min.X), column(2)}, {float64(span.Max.X), column(7)}} {
		if math.Abs(pair[0]-pair[1]) > 3 {
			t.Errorf("edge %d is at %.0f, want %.0f", i, pair[0], pair[1])
		}
	}
	gauge := image.Rect(width-270, 0, width, above-1)
	if allowed, reading := extent(img, gauge, mint), extent(img, gauge, red); allowed.Empty() || reading.Min.X <= allowed.Max.X {
		t.Errorf("the failed reading %v is not beyond the range allowed %v", reading, allowed)
	}
}

func TestALongSpanIsEnlargedAroundItsPeak(t *testing.T) {
	img, err := recorded(t).Picture(at("a.edf", 2, 0, 10))
	if err != nil {
		t.Fatal(err)
	}
	// The detail is centred on the pulse's last sample, and the pulse fills half of it.
	top := above + plotHeight + below
	if pulse := extent(img, image.Rect(0, top, width, top+plotHeight/2), blue); pulse.Min.X > 8 || math.Abs(float64(pulse.Max.X)-width/2) > 8 {
		t.Errorf("the pulse is drawn at %v", pulse)
	}
}

func TestPlacesThatDoNotExist(t *testing.T) {
	s := recorded(t)
	if err := os.WriteFile(filepath.Join(s.dir, "note.txt"), []byte(strings.Repeat("no picture ", 40)), 0o644); err != nil {
		t.Fatal(err)
	}
	for want, p := range map[string]bench.PointResult{
		"not read from": {}, "no place": at("../a.edf", 1, 2, 3), "no channel 3": at("a.edf", 3, 2, 3),
		"nothing from 20": at("a.edf", 1, 20, 30), "lost.png": at("lost.png", 1, 2, 3), "not a PNG": at("note.txt", 1, 2, 3),
	} {
		if _, err := s.Picture(p); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), s.dir) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAScanIsDigitizedOnce(t *testing.T) {
	scan, err := os.ReadFile(needs.Shared(t, "charts/drawn/slow-200dpi.jpg"))
	s := New(t.TempDir(), Options{})
	path := filepath.Join(s.dir, "a.jpg")
	if err != nil || os.WriteFile(path, scan, 0o644) != nil {
		t.Fatal(err)
	}
	for _, channel := range []int{1, 2} {
		img, err := s.Picture(at("a.jpg", channel, 39, 61))
		if err != nil {
			t.Fatal(err)
		}
		// 22 mm are the middle third of the least length shown.
		bottom := img.Bounds().Dy()
		if span := extent(img, image.Rect(0, bottom-below+2, width, bottom), red); math.Abs(float64(span.Min.X)-width/3.0) > 3 || math.Abs(float64(span.Dx())-width/3.0) > 3 {
			t.Errorf("the span is drawn at %v", span)
		}
		if channel == 1 {
			if err := os.WriteFile(path, scan[:300], 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
	if _, err := s.Picture(at("a.jpg", 40, 35, 65)); err == nil {
		t.Error("a pen that does not exist was pictured")
	}
}
