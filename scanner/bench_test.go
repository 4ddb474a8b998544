package scanner_test

import (
	"bytes"
	"image/jpeg"
	"math"
	"testing"

	"github.com/eegbench/eegbench/internal/virtual/paper"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/pagefile"
)

// runPage returns a page as a run leaves it: baseline, a small tone, a square
// wave, a solid band and a sine, with a marker pen.
func runPage(length float64, channels int) paper.Sheet {
	s := paper.NewSheet(length, channels, paper.MarkerBottom)
	for pen := range channels {
		s.Draw(pen, speed, func(t float64) float64 {
			switch t = math.Mod(t+10, 10); {
			case t < 1:
				return 0
			case t < 3:
				return 2 * math.Sin(2*math.Pi*15*t)
			case t < 6:
				sign, since := halfCycle(t, 10)
				return sign * (10*math.Exp(0.025-since) - 20*(1+600*since)*math.Exp(-600*since))
			case t < 8:
				return 9 * math.Sin(2*math.Pi*60*t)
			}
			return 10 * math.Sin(2*math.Pi*10*t)
		})
	}
	s.Draw(channels, speed, func(t float64) float64 {
		if math.Mod(t+10.5, 1) < 0.2 {
			return 2
		}
		return 0
	})
	return s
}

// BenchmarkPage compares digitizing a page with decoding its JPEG.
func BenchmarkPage(b *testing.B) {
	look := paper.DefaultLook()
	var file bytes.Buffer
	if err := paper.Render(runPage(300, 8), look, 1).Encode(&file); err != nil {
		b.Fatal(err)
	}
	decode := func() pagefile.Page {
		img, err := jpeg.Decode(bytes.NewReader(file.Bytes()))
		if err != nil {
			b.Fatal(err)
		}
		return pagefile.Page{Image: img, DPIX: look.DPI, DPIY: look.DPI}
	}
	page := decode()
	b.Run("decode", func(b *testing.B) {
		for b.Loop() {
			decode()
		}
	})
	b.Run("digitize", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if _, err := scanner.Digitize(page, scanner.Options{Channels: 8, MarkerPen: "bottom"}); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("sideways", func(b *testing.B) {
		for b.Loop() {
			scanner.Sideways(page)
		}
	})
}
