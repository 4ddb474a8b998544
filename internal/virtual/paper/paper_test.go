package paper

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"io"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/eegbench/eegbench/scanner/pagefile"
)

func sine(height, hz float64) func(float64) float64 {
	return func(t float64) float64 { return height / 2 * math.Sin(2*math.Pi*hz*t) }
}

func level(y float64) func(float64) float64 { return func(float64) float64 { return y } }

// bare is a look in which the light of a pixel tells its share of ink.
func bare() Look {
	l := DefaultLook()
	l.Paper, l.Ink, l.Rulings, l.Grey = rgb(255, 255, 255), rgb(0, 0, 0), Plain, true
	l.SkewSpread, l.Noise = 0, 0
	return l
}

func darkness(s *Scan, x, y int) float64 {
	v := color.GrayModel.Convert(s.Image.At(x, y)).(color.Gray).Y
	return 1 - float64((&exposure{}).linear(rgb(v, v, v)).g)
}

// section returns the length and the middle, in pixels, of the ink that crosses
// the column through (x, y) within reach mm of it, and where y itself is.
func section(s *Scan, x, y, reach float64) (length, middle, want float64) {
	px, py := s.ToImage(x, y)
	n := int(reach * s.DPI / 25.4)
	for row := int(py) - n; row <= int(py)+n; row++ {
		d := darkness(s, int(px), row)
		length, middle = length+d, middle+d*(float64(row)+0.5)
	}
	return length, middle / length, py
}

func TestLineHasItsWidthAndPlace(t *testing.T) {
	for seed, dpi := range []float64{200, 300, 600} {
		l := bare()
		l.DPI, l.Skew, l.Defects.Wobble, l.Defects.Stretch = dpi, 1, 0.1, 0.01
		sheet := NewSheet(40, 1, NoMarker)
		sheet.Pens[0].Width = 0.37
		sheet.Draw(0, 15, level(2.345))
		scan := Render(sheet, l, uint64(seed))
		for x := 5.0; x < 36; x += 3.3 {
			width, middle, want := section(scan, x, sheet.Pens[0].Zero+2.345, 1)
			if mm := 25.4 / dpi; math.Abs(width*mm-0.37) > 0.005 || math.Abs(middle-want)*mm > 0.005 {
				t.Errorf("%g dpi, x %g: %.4f mm wide and %.4f mm out of place", dpi, x, width*mm, (middle-want)*mm)
			}
		}
	}
}

func TestSolidBandIsAsHighAsPathAndPen(t *testing.T) {
	l := bare()
	l.Thinning = 0
	sheet := NewSheet(20, 1, NoMarker)
	sheet.Draw(0, 15, sine(8, 150))
	height, _, _ := section(Render(sheet, l, 1), 10, sheet.Pens[0].Zero, 6)
	if mm := height * 25.4 / l.DPI; math.Abs(mm-8.3) > 0.025 {
		t.Errorf("the band is %.3f mm high, want 8.3", mm)
	}
}

func TestFastStrokesThinAndVanish(t *testing.T) {
	width := func(l Look, speed float32) (mm float64) {
		sheet := NewSheet(10, 1, NoMarker)
		sheet.Pens[0].Path = []Point{{5, -5, speed}, {5, 5, speed}}
		scan := Render(sheet, l, 1)
		px, py := scan.ToImage(5, sheet.Pens[0].Zero)
		for x := -8; x <= 8; x++ {
			mm += darkness(scan, int(px)+x, int(py)) * 25.4 / l.DPI
		}
		return mm
	}
	l := bare()
	if slow, fast := width(l, 15), width(l, 6000); math.Abs(slow-0.3) > 0.02 || math.Abs(fast-0.15) > 0.02 {
		t.Errorf("widths %.3f and %.3f, want 0.3 and 0.15", slow, fast)
	}
	l.Defects.Vanish = 3000
	if w := width(l, 6000); w > 0.001 {
		t.Errorf("a vanished stroke is %.3f mm wide", w)
	}
}

func TestArcAndDeadPen(t *testing.T) {
	sheet := NewSheet(10, 2, NoMarker)
	for i := range sheet.Pens {
		sheet.Pens[i].Path = []Point{{5, -12, 0}, {5, 12, 0}}
	}
	sheet.Pens[0].Arm, sheet.Pens[1].Dead = 50, true
	scan := Render(sheet, bare(), 1)
	at := func(x, y float64) float64 {
		px, py := scan.ToImage(x, y)
		return darkness(scan, int(px), int(py))
	}
	zero := sheet.Pens[0].Zero
	if at(5, zero) < 0.8 || at(6.01, zero+10) < 0.8 || at(5, zero+10) > 0.01 {
		t.Error("the stroke is no arc of 50 mm")
	}
	if at(5, sheet.Pens[1].Zero) > 0.01 {
		t.Error("a dead pen wrote")
	}
}

func TestRulingsLieOnTheSheetsOwnAxes(t *testing.T) {
	for _, kind := range []Rulings{Grid, Cross, Plain} {
		l := bare()
		l.Rulings, l.Ruling, l.Fine, l.Skew, l.DPI = kind, rgb(0, 0, 0), 0, -3, 400
		scan := Render(NewSheet(30, 1, NoMarker), l, 2)
		px, py := scan.ToImage(25, 12.5)
		if got := darkness(scan, int(px), int(py)) > 0.5; got != (kind != Plain) {
			t.Errorf("%s: line across the paper: %v", kind, got)
		}
		width, middle, want := section(scan, 22.5, 20, 1)
		if kind == Grid && math.Abs(middle-want) > 0.08 || (kind == Grid) != (width > 1) {
			t.Errorf("%s: line along the paper %.2f px wide at %.2f, want %.2f", kind, width, middle, want)
		}
	}
}

func TestRollCutsAtTheFolds(t *testing.T) {
	var sheets []Sheet
	roll := NewRoll(NewSheet(50, 1, NoMarker), func(s Sheet) { sheets = append(sheets, s) })
	roll.Tear()
	y := sine(10, 0.13)
	for i := range 10100 {
		roll.Move(0, 0, y(float64(i)/100), 30)
		roll.Feed(0.01)
	}
	roll.Tear()
	roll.Tear()
	if len(sheets) != 3 {
		t.Fatalf("101 mm made %d sheets of 50 mm", len(sheets))
	}
	for n, s := range sheets[:2] {
		path := s.Pens[0].Path
		if path[0].X > 0 || path[len(path)-1].X < 50 || len(path) > 600 {
			t.Errorf("sheet %d: %d points from %g to %g", n, len(path), path[0].X, path[len(path)-1].X)
		}
		for i, b := range path[1:] {
			a := path[i]
			x, slope := float64(a.X+b.X)/2+50*float64(n), float64((b.Y-a.Y)/(b.X-a.X))
			if off := math.Abs(float64(a.Y+b.Y)/2-y(x)) / math.Hypot(1, slope); x < 100.9 && off > 0.004 {
				t.Fatalf("the path is %.4f mm off at %g", off, x)
			}
		}
	}
}

func TestEachDefectMarksThePageAndSeedsRepeat(t *testing.T) {
	sheet := NewSheet(40, 1, MarkerTop)
	sheet.Draw(0, 30, sine(20, 30))
	pixels := func(d Defects) []byte {
		l := bare()
		l.Defects = d
		return Render(sheet, l, 5).Image.(*image.Gray).Pix
	}
	clean := pixels(Defects{})
	for _, d := range []Defects{
		{Creases: 1}, {Dust: 5}, {Blots: 2}, {Handwriting: 1}, {Skips: 3}, {Shadow: 0.3}, {Vanish: 1500}, {Stretch: 0.01}, {Wobble: 0.1},
	} {
		if got := pixels(d); bytes.Equal(got, clean) || !bytes.Equal(got, pixels(d)) {
			t.Errorf("%+v changes nothing, or does not repeat", d)
		}
	}
}

func TestFilesStateTheirResolution(t *testing.T) {
	sheet := NewSheet(20, 1, NoMarker)
	sheet.Draw(0, 30, sine(10, 10))
	for _, format := range []Format{JPEG, PNG} {
		l := RandomLook(3)
		l.Format, l.DPI = format, 300
		var fresh, again bytes.Buffer
		if err := errors.Join(Print(&fresh, sheet, l, 1), Print(io.Discard, sheet, l, 2), Print(&again, sheet, l, 1)); err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(fresh.Bytes(), again.Bytes()) {
			t.Errorf("%s: one page shows through the next", format)
		}
		path := filepath.Join(t.TempDir(), "page."+string(format))
		if err := os.WriteFile(path, fresh.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
		f, err := pagefile.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		page, err := f.Page(0)
		if err = errors.Join(err, f.Close()); err != nil || math.Abs(page.DPIX-300) > 0.1 || page.DPIX != page.DPIY {
			t.Errorf("%s: %g by %g dpi (%v)", format, page.DPIX, page.DPIY, err)
		}
	}
}

func BenchmarkPage(b *testing.B) {
	for name, y := range map[string]func(float64) float64{"flat": level(0), "10Hz": sine(20, 10), "60Hz": sine(18, 60)} {
		sheet := NewSheet(300, 8, MarkerBottom)
		for i := range sheet.Pens[:8] {
			sheet.Draw(i, 30, y)
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := Print(io.Discard, sheet, DefaultLook(), 1); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
