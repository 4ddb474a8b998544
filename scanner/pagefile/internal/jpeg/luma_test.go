package jpeg

import (
	"bytes"
	"image"
	"image/jpeg"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/eegbench/eegbench/internal/needs"
)

func randomJPEG(t *testing.T, r *rand.Rand) []byte {
	t.Helper()
	box := image.Rect(0, 0, 1+r.IntN(90), 1+r.IntN(90))
	grey, colour := image.NewGray(box), image.NewRGBA(box)
	for _, pix := range [][]uint8{grey.Pix, colour.Pix} {
		for i, spread := 0, 1<<r.IntN(9); i < len(pix); i++ {
			pix[i] = uint8(i/40 + r.IntN(spread))
		}
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, []image.Image{grey, colour}[r.IntN(2)], &jpeg.Options{Quality: 1 + r.IntN(100)}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// sameLuma holds the fast decoder to the library's, and reports whether it read the file.
func sameLuma(t *testing.T, name string, data []byte) bool {
	t.Helper()
	s, err := Parse(data)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	got := s.luma()
	if got == nil {
		return false
	}
	page, err := s.Decode()
	if err != nil || page.Image.Bounds() != got.Rect {
		t.Fatalf("%s: read as %v, and by the library as %v", name, got.Rect, err)
	}
	want, ok := page.Image.(*image.Gray)
	if colour, is := page.Image.(*image.YCbCr); is {
		want, ok = &image.Gray{Pix: colour.Y, Stride: colour.YStride, Rect: colour.Rect}, true
	}
	for y := 0; ok && y < s.Height; y++ {
		for x := range s.Width {
			a, b := got.GrayAt(x, y).Y, want.GrayAt(x, y).Y
			ok = ok && max(a, b)-min(a, b) <= 1
		}
	}
	if !ok {
		t.Errorf("%s: the pixels differ from the library's by more than 1", name)
	}
	return true
}

func TestLumaIsTheLibrarys(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 1))
	for try := range 300 {
		if !sameLuma(t, "a random image", randomJPEG(t, r)) {
			t.Fatalf("try %d was left to the library", try)
		}
	}
}

// TestLumaWithRestarts joins strips of one unit's height, as a feeder does.
func TestLumaWithRestarts(t *testing.T) {
	const across, strips = 3, 11
	r := rand.New(rand.NewPCG(8, 3))
	var file []byte
	for i := range strips {
		strip := image.NewRGBA(image.Rect(0, 0, 16*across, 16))
		for j := range strip.Pix {
			strip.Pix[j] = uint8(r.IntN(256))
		}
		var one bytes.Buffer
		if err := jpeg.Encode(&one, strip, nil); err != nil {
			t.Fatal(err)
		}
		s, err := Parse(one.Bytes())
		if err != nil {
			t.Fatal(err)
		}
		if i == 0 {
			file = slices.Concat(s.data[:2], []byte{0xff, dri, 0, 4, 0, across}, s.data[2:s.scanStart])
			file[6+s.frame+2] = 16 * strips
		} else {
			file = append(file, 0xff, rst0+byte(i-1)%8)
		}
		file = append(file, s.data[s.scanStart:len(s.data)-2]...)
	}
	if !sameLuma(t, "restarts", append(file, 0xff, eoi)) {
		t.Error("it was left to the library")
	}
	// A scan that stops short must not pass for a page with a grey foot.
	if sameLuma(t, "cut", append(file[:len(file)-40], 0xff, eoi)) {
		t.Error("a cut scan was read")
	}
}

func TestLumaOfOtherProgramsFiles(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(needs.Shared(t, "charts"), "*", "*.[jJ][pP]*[gG]"))
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range files {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		name := filepath.Base(path)
		if fast, want := sameLuma(t, name, data), name != "cmyk.jpg" && name != "progressive.JPG"; fast != want {
			t.Errorf("%s: read by the fast decoder: %v", name, fast)
		}
	}
}

func TestDamageNeverPanics(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 2))
	for try := range 3000 {
		data := randomJPEG(t, r)
		for range 1 + r.IntN(3) {
			data[r.IntN(len(data))] = []byte{0, 0xff, byte(r.IntN(256)), byte(r.IntN(20))}[r.IntN(4)]
		}
		if s, err := Parse(data); err == nil {
			if img := s.luma(); img != nil && img.Rect.Size() != image.Pt(s.Width, s.Height) {
				t.Fatalf("try %d: got %v", try, img.Rect)
			}
		}
	}
}

func BenchmarkLuma(b *testing.B) {
	data, err := os.ReadFile(needs.Shared(b, "charts/drawn/sine-clean.jpg"))
	if err != nil {
		b.Fatal(err)
	}
	s, err := Parse(data)
	if err != nil {
		b.Fatal(err)
	}
	for name, decode := range map[string]func(){"library": func() { _, _ = s.Decode() }, "luma": func() { s.luma() }} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				decode()
			}
		})
	}
}
