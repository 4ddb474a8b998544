package pagefile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/needs"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func save(t testing.TB, data []byte) string {
	path := filepath.Join(t.TempDir(), "scan")
	must(t, os.WriteFile(path, data, 0o666))
	return path
}

func load(t testing.TB, path string) (pages []Page) {
	t.Helper()
	f, err := Open(path)
	must(t, err)
	defer f.Close()
	for i := range f.Len() {
		p, err := f.Page(i)
		must(t, err)
		pages = append(pages, p)
	}
	if _, err := f.Page(f.Len()); err == nil {
		t.Error("there is a page past the last")
	}
	return pages
}

// difference returns the mean difference of the samples, from 0 to 255.
func difference(a, b image.Image) (sum float64) {
	size := a.Bounds().Size()
	if size != b.Bounds().Size() {
		return math.Inf(1)
	}
	for y := range size.Y {
		for x := range size.X {
			r1, g1, b1, _ := a.At(x, y).RGBA()
			r2, g2, b2, _ := b.At(x, y).RGBA()
			sum += float64(max(r1, r2) - min(r1, r2) + max(g1, g2) - min(g1, g2) + max(b1, b2) - min(b1, b2))
		}
	}
	return sum / float64(3*257*size.X*size.Y)
}

func wantPage(t *testing.T, got Page, want image.Image, tolerance, dpiX, dpiY float64) {
	t.Helper()
	if d := difference(got.Image, want); d > tolerance || math.Abs(got.DPIX-dpiX)+math.Abs(got.DPIY-dpiY) > 0.01 {
		t.Errorf("%v pixels differ by %.2f, at %g × %g dpi", got.Image.Bounds().Size(), d, got.DPIX, got.DPIY)
	}
}

func TestFormats(t *testing.T) {
	for name, s := range samples() {
		t.Run(name, func(t *testing.T) {
			pages := load(t, save(t, s.data))
			if len(pages) != s.pages {
				t.Errorf("%d pages, want %d", len(pages), s.pages)
			}
			tolerance := 0.0
			if bytes.Contains(s.data, []byte("JFIF")) || bytes.Contains(s.data, []byte("DCT")) {
				tolerance = 3
			}
			for _, p := range pages {
				wantPage(t, p, picture(), tolerance, s.dpiX, s.dpiY)
			}
		})
	}
}

func TestSharedFormats(t *testing.T) {
	dir := needs.Shared(t, "charts/formats")
	want := load(t, filepath.Join(dir, "rgb.png"))[0].Image
	for name, tolerance := range map[string]float64{
		"lzw.tif": 0, "Скан 01 é.bmp": 0, "palette.png": 3, "progressive.JPG": 3, "cmyk.jpg": 3, "exif-turned.jpg": 3,
		"jpeg-inside.tiff": 3, "copier.pdf": 3, "grey16.png": 8, "per-cm.tif": 8, "group4.tif": 60,
	} {
		t.Run(name, func(t *testing.T) { wantPage(t, load(t, filepath.Join(dir, name))[0], want, tolerance, 300, 300) })
	}
	wantPage(t, load(t, filepath.Join(dir, "no-dpi.ppm"))[0], want, 0, 0, 0)
	if p := load(t, filepath.Join(dir, "unequal-dpi.png"))[0]; p.DPIX != 300 || p.DPIY != 600 {
		t.Errorf("%g × %g dpi", p.DPIX, p.DPIY)
	}
}

func TestGroup4InATIFFAndInAPDF(t *testing.T) {
	path := needs.Shared(t, "charts/formats/group4.tif")
	data, err := os.ReadFile(path)
	must(t, err)
	strip := data[8:binary.LittleEndian.Uint32(data[4:])]
	fax := pdfStream("/Subtype/Image/Width 606/Height 795/BitsPerComponent 1/ColorSpace/DeviceGray/Filter/CCITTFaxDecode/DecodeParms<</K -1/Columns 606/BlackIs1 true>>", strip)
	// The lengths are cut to whole points, as scanimage writes them.
	got := load(t, save(t, pdfFile(pdfObjects("145 0 0 190 0 0 cm /Im1 Do", fax, ""), "")))
	wantPage(t, got[0], load(t, path)[0].Image, 0, 300, 300)
}

func TestFewBitsPalettesAndTransparency(t *testing.T) {
	want := image.NewGray(image.Rect(0, 0, 3, 2))
	copy(want.Pix, []byte{255, 0, 255, 0, 0, 255})
	film := image.NewNRGBA(want.Rect)
	for i, v := range want.Pix {
		film.SetNRGBA(i%3, i/3, color.NRGBA{A: ^v})
	}
	pdf := func(fields, data string) []byte {
		return pdfFile(pdfObjects(drawImage, pdfStream("/Subtype/Image/Width 3/Height 2"+fields, []byte(data)), ""), "")
	}
	for name, data := range map[string][]byte{
		"raw PBM":       []byte("P4 3 2\n\x40\xc0"),
		"plain PBM":     []byte("P1 3 2 010\n1 1 0"),
		"PGM":           []byte("P5 3 2 1\n\x01\x00\x01\x00\x00\x01"),
		"white is zero": tiffFile([]byte("\x0f\x00\xff\x00"), tags{256: 3, 257: 2, 258: 4, 262: 0, 277: 1}),
		"tiles":         tiffFile([]byte("\xff\x00\xff\x77\x00\x00\xff\x77\x77\x77\x77\x77"), tags{256: 3, 257: 2, 262: 1, 277: 1, 322: 4, 323: 3, 324: 8, 325: 12}),
		"runs":          tiffFile([]byte("\x02\xff\x00\xff\x80\xff\x00\x00\xff"), tags{256: 3, 257: 2, 259: 32773, 262: 1, 277: 1}),
		"indexed":       pdf(`/BitsPerComponent 2/ColorSpace[/Indexed/DeviceRGB 1(\377\377\377\0\0\0)]`, "\x10\x50"),
		"hex palette":   pdf(`/BitsPerComponent 2/ColorSpace[/Indexed/DeviceGray 1<FF 00>]`, "\x10\x50"),
		"mask":          pdf("/ImageMask true/Decode[1 0]", "\x40\xc0"),
		"transparent":   pngFile(film),
	} {
		if d := difference(load(t, save(t, data))[0].Image, want); d != 0 {
			t.Errorf("%s differs by %g", name, d)
		}
	}
}

func TestOrientation(t *testing.T) {
	// Where the stored pixel (x, y) shows, for each value of the tag.
	places := []func(x, y int) (int, int){
		1: func(x, y int) (int, int) { return x, y },
		2: func(x, y int) (int, int) { return wide - 1 - x, y },
		3: func(x, y int) (int, int) { return wide - 1 - x, high - 1 - y },
		4: func(x, y int) (int, int) { return x, high - 1 - y },
		5: func(x, y int) (int, int) { return y, x },
		6: func(x, y int) (int, int) { return high - 1 - y, x },
		7: func(x, y int) (int, int) { return high - 1 - y, wide - 1 - x },
		8: func(x, y int) (int, int) { return y, wide - 1 - x },
	}
	pdfs := map[uint32][2]string{
		2: {"-1 0 0 1 0 0 cm ", ""}, 3: {"", "/Rotate 180"}, 4: {"1 0 0 -1 0 0 cm ", ""},
		6: {"", "/Rotate 90"}, 8: {"0 1 -1 0 0 0 cm ", ""}, 1: {"0 -1 1 0 0 0 cm ", "/Rotate -90"},
	}
	stored := picture()
	for tag := uint32(1); tag <= 8; tag++ {
		want, dpiX, dpiY := image.NewRGBA(stored.Rect), 300.0, 600.0
		if tag >= 5 {
			want, dpiX, dpiY = image.NewRGBA(image.Rect(0, 0, high, wide)), 600, 300
		}
		for i := range wide * high {
			x, y := places[tag](i%wide, i/wide)
			want.Set(x, y, stored.At(i%wide, i/wide))
		}
		exif := append([]byte("Exif\x00\x00"), tiffFile(nil, tags{274: tag})...)
		files := [][]byte{tiffFile(rgbBytes(), tags{274: tag}), jpegFile(stored, append([]byte{0xff, 0xe1, 0, byte(2 + len(exif))}, exif...)...)}
		if pdf, ok := pdfs[tag]; ok {
			files = append(files, pdfFile(pdfObjects(pdf[0]+drawImage, pdfImage("", rgbBytes()), pdf[1]), ""))
		}
		for i, data := range files {
			t.Run(fmt.Sprint(tag, "/", i), func(t *testing.T) { wantPage(t, load(t, save(t, data))[0], want, 3, dpiX, dpiY) })
		}
	}
}

func section(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func TestEveryTruncationIsRefusedUndecoded(t *testing.T) {
	for name, s := range samples() {
		if strings.Contains(name, "several") { // its first image is a whole file
			continue
		}
		for n := 0; n < len(s.data); n += min(1+n/16, 1+(len(s.data)-n)/16) {
			if _, err := index(section(s.data[:n])); !errors.Is(err, ErrTruncated) && (n >= 18 || !errors.Is(err, ErrFormat)) {
				t.Errorf("%s cut to %d of %d bytes: %v", name, n, len(s.data), err)
			}
		}
	}
}

func TestSizesAreRefusedBeforeAllocation(t *testing.T) {
	for side, kind := range map[uint32]error{17000: ErrTruncated, 60000: ErrTooLarge} {
		order := binary.BigEndian
		header := append(order.AppendUint32(order.AppendUint32(nil, side), side), 8, 2, 0, 0, 0)
		photo := statingHeight(jpegFile(picture()), uint16(side), false)
		order.PutUint16(photo[bytes.Index(photo, []byte("\xff\xc0"))+7:], uint16(side))
		bitmap := samples()["BMP"].data
		binary.LittleEndian.PutUint64(bitmap[18:], uint64(side)<<32|uint64(side))
		for i, data := range [][]byte{
			slices.Replace(pngFile(picture()), 8, 33, pngChunk("IHDR", header)...), photo, bitmap,
			fmt.Appendf(nil, "P6 %d %d 255 ", side, side),
			tiffFile(deflated(rgbBytes()), tags{256: side, 257: side, 259: 8}),
			pdfFile(pdfObjects(drawImage, pdfImage(fmt.Sprintf("/Width %d/Height %d/Filter/FlateDecode", side, side), deflated(rgbBytes())), ""), ""),
		} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := index(section(data))
			runtime.ReadMemStats(&after)
			if used := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, kind) || used > 1<<20 {
				t.Errorf("file %d of side %d: %v, after %d bytes", i, side, err, used)
			}
		}
	}
	if _, err := index(io.NewSectionReader(bytes.NewReader(pngFile(picture())), 0, 1<<30+1)); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a file over 1 GiB: %v", err)
	}
	if _, err := index(section(tiffFile(rgbBytes(), make([]tags, 2001)...))); !errors.Is(err, ErrTooLarge) {
		t.Errorf("2001 pages: %v", err)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	plain := pdfImage("", rgbBytes())
	loop := tiffFile(nil, tags{254: 1})
	loop[len(loop)-1] = 8
	for cause, data := range map[string][]byte{
		"not a PNG":      []byte("BMI of the patient, in kg/m²"),
		"several images": pdfFile(pdfObjects(drawImage+"\n/Form Do", plain, ""), ""),
		"drawn":          pdfFile(pdfObjects("0 0 m 9 9 l S "+drawImage, plain, ""), ""),
		"JBIG2":          pdfFile(pdfObjects(drawImage, pdfImage("/Filter/JBIG2Decode", nil), ""), ""),
		"encrypted":      pdfFile(pdfObjects(drawImage, plain, ""), "/Encrypt 1 0 R"),
		"damaged":        pdfFile(pdfObjects(drawImage, plain, "/Kids[2 0 R]"), ""),
		"compression 3":  tiffFile(rgbBytes(), tags{259: 3}),
		"planes":         tiffFile(rgbBytes(), tags{284: 2}),
		"loop":           loop,
	} {
		path := save(t, data)
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestPDFRewrittenByPoppler(t *testing.T) {
	tool, source := needs.Tool(t, "pdfunite"), needs.Shared(t, "charts/formats/copier.pdf")
	joined := filepath.Join(t.TempDir(), "joined.pdf")
	must(t, exec.CommandContext(t.Context(), tool, source, source, joined).Run())
	wantPage(t, load(t, joined)[1], load(t, source)[0].Image, 0, 300, 300)
}

func TestFiveMetreStrip(t *testing.T) {
	const lines = 59056
	strip := image.NewGray(image.Rect(0, 0, 24, lines))
	for i := range strip.Pix {
		strip.Pix[i] = byte(i / 24 / 240)
	}
	photo := jpegFile(strip, []byte(jfif300)...)
	for _, data := range [][]byte{photo, statingHeight(photo, 0xffff, false)} {
		wantPage(t, load(t, save(t, data))[0], strip, 1, 300, 300)
	}
}

// decodeAll decodes what it can of a damaged file, and must not panic.
func decodeAll(t *testing.T, data []byte) {
	pages, _ := index(section(data))
	for _, decode := range pages[:min(2, len(pages))] {
		for _, grey := range []bool{false, true} {
			if p, err := decode(grey); err == nil && p.Upright().Image.Bounds().Empty() {
				t.Error("an empty page")
			}
		}
	}
}

func TestDamagedFilesDoNotPanic(t *testing.T) {
	for _, s := range samples() {
		rng := rand.New(rand.NewPCG(1, uint64(len(s.data))))
		for range 150 {
			data := slices.Clone(s.data)
			// Headers and directories lie at the ends.
			data[(2*len(data)+rng.IntN(500)-250)%len(data)] = byte(rng.IntN(256))
			decodeAll(t, data)
		}
	}
}

func FuzzPage(f *testing.F) {
	for _, s := range samples() {
		f.Add(s.data)
	}
	f.Fuzz(decodeAll)
}
