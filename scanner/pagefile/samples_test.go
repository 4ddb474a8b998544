package pagefile

import (
	"bytes"
	"compress/lzw"
	"compress/zlib"
	"encoding/ascii85"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"maps"
	"slices"
	"strings"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
)

// The test picture's size. Its lines fill whole blocks of a JPEG.
const wide, high = 40, 32

// picture is smooth, so that JPEG keeps it, and has no symmetry.
func picture() *image.RGBA {
	m := image.NewRGBA(image.Rect(0, 0, wide, high))
	for y := range high {
		for x := range wide {
			m.SetRGBA(x, y, color.RGBA{R: uint8(6 * x), G: uint8(7 * y), B: uint8(200 - 2*x - y), A: 255})
		}
	}
	return m
}

func rgbBytes() (raw []byte) {
	for pixel := range slices.Chunk(picture().Pix, 4) {
		raw = append(raw, pixel[:3]...)
	}
	return raw
}

func written(write func(w io.Writer) error) []byte {
	var b bytes.Buffer
	if err := write(&b); err != nil {
		panic(err)
	}
	return b.Bytes()
}

func through(filter func(io.Writer) io.WriteCloser, data []byte) []byte {
	return written(func(w io.Writer) error {
		f := filter(w)
		if _, err := f.Write(data); err != nil {
			return err
		}
		return f.Close()
	})
}

func deflated(data []byte) []byte {
	return through(func(w io.Writer) io.WriteCloser { return zlib.NewWriter(w) }, data)
}

func packed(data []byte) (out []byte) {
	for run := range slices.Chunk(data, 100) {
		out = append(append(out, 0, run[0], byte(len(run)-2)), run[1:]...)
	}
	return out
}

func pngChunk(kind string, body []byte) []byte {
	b := slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(body))), []byte(kind), body)
	return binary.BigEndian.AppendUint32(b, crc32.ChecksumIEEE(b[4:]))
}

// pngFile states 300 by 600 dpi.
func pngFile(m image.Image) []byte {
	b := written(func(w io.Writer) error { return png.Encode(w, m) })
	return slices.Insert(b, 33, pngChunk("pHYs", []byte("\x00\x00\x2e\x23\x00\x00\x5c\x46\x01"))...)
}

// jpegFile has the given segments after its first marker.
func jpegFile(m image.Image, segments ...byte) []byte {
	return slices.Insert(written(func(w io.Writer) error { return jpeg.Encode(w, m, &jpeg.Options{Quality: 98}) }), 2, segments...)
}

const jfif300 = "\xff\xe0\x00\x10JFIF\x00\x01\x01\x01\x01\x2c\x01\x2c\x00\x00"

// statingHeight rewrites a JPEG's height, and may give the true one in a DNL marker.
func statingHeight(file []byte, height uint16, dnl bool) []byte {
	file = slices.Clone(file)
	binary.BigEndian.PutUint16(file[bytes.Index(file, []byte("\xff\xc0"))+5:], height)
	if dnl {
		file = slices.Insert(file, len(file)-2, 0xff, 0xdc, 0, 4, 0, high)
	}
	return file
}

type tags map[uint16]uint32

// tiffFile writes one page for each set of tags, all from the same strip.
func tiffFile(strip []byte, pages ...tags) []byte {
	order := binary.BigEndian
	b := append(order.AppendUint32([]byte("MM\x00*"), uint32(8+len(strip))), strip...)
	for i, page := range pages {
		all := tags{256: wide, 257: high, 258: 8, 262: 2, 273: 8, 277: 3, 279: uint32(len(strip)), 282: 300, 283: 600}
		maps.Copy(all, page)
		b = order.AppendUint16(b, uint16(len(all)))
		for _, tag := range slices.Sorted(maps.Keys(all)) {
			b = order.AppendUint32(append(order.AppendUint16(b, tag), 0, 4, 0, 0, 0, 1), all[tag])
		}
		next := len(b) + 4
		if i == len(pages)-1 {
			next = 0
		}
		b = order.AppendUint32(b, uint32(next))
	}
	return b
}

func pdfStream(fields string, data []byte) string {
	return fmt.Sprintf("<<%s/Length %d>>stream\r\n%s\nendstream", fields, len(data), data)
}

func pdfImage(fields string, data []byte) string {
	return pdfStream(fmt.Sprintf("/Subtype/Image/Width %d/Height %d/BitsPerComponent 8/ColorSpace/DeviceRGB%s", wide, high, fields), data)
}

// drawImage draws the picture at 300 by 600 dpi, after invisible text.
const drawImage = "BT 3 Tr (a \\) Do) Tj ET q 2 0 0 2 0 0 cm q 9 0 0 9 0 0 cm Q 4.8 0 0 1.92 0 0 cm /Im#31 Do Q % Do"

// pdfObjects returns a document of two like pages, with objects counting from 1.
func pdfObjects(content, image, page string) []string {
	return []string{
		"<</Type/Catalog/Pages 2 0 R>>",
		"<</Kids[3 0 R 4 0 R]/MediaBox[0 0 100 100]/Resources<</XObject<</Im1 6 0 R/Form 7 0 R>>>>" + page + ">>",
		"<</Contents 5 0 R>>", "<</Contents[5 0 R]>>",
		pdfStream("", []byte(content)), image,
		pdfStream("/Subtype/Form/Matrix[9.6 0 0 3.84 0 0]", []byte("/Im1 Do")),
	}
}

func pdfFile(objects []string, trailer string) []byte {
	b, table := []byte("%PDF-1.4\n"), ""
	for i, o := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", len(b))
		b = fmt.Appendf(b, "%d 0 obj\n%s\nendobj\n", i+1, o)
	}
	return fmt.Appendf(b, "xref\n0 %d\n0000000000 65535 f \n%strailer\n<</Root 1 0 R%s>>\nstartxref\n%d\n%%%%EOF", len(objects)+1, table, trailer, len(b))
}

// compactPDF puts the objects that it can in an object stream, and lists them
// in a cross-reference stream.
func compactPDF(objects []string) []byte {
	b, table, index, body, count := []byte("%PDF-1.5\n"), []byte(nil), "", "", 0
	direct := func(id int, o string) {
		table = append(binary.BigEndian.AppendUint16(append(table, 1), uint16(len(b))), 0)
		b = fmt.Appendf(b, "%d 0 obj %s endobj\n", id, o)
	}
	for i, o := range objects {
		if strings.HasSuffix(o, "endstream") {
			direct(i+1, o)
			continue
		}
		table = append(table, 2, 0, byte(len(objects)+1), byte(count))
		index, body, count = index+fmt.Sprintf("%d %d ", i+1, len(body)), body+o, count+1
	}
	direct(len(objects)+1, pdfStream(fmt.Sprintf("/Type/ObjStm/N %d/First %d/Filter/FlateDecode", count, len(index)), deflated([]byte(index+body))))
	var rows []byte
	above := make([]byte, 4)
	for row := range slices.Chunk(table, 4) {
		rows, above = append(rows, 2, row[0]-above[0], row[1]-above[1], row[2]-above[2], row[3]-above[3]), row
	}
	fields := fmt.Sprintf("/Type/XRef/Root 1 0 R/W[1 2 1]/Index[1 %d]/Filter/FlateDecode/DecodeParms<</Predictor 12/Columns 4>>", len(objects)+1)
	return fmt.Appendf(b, "99 0 obj %s endobj\nstartxref\n%d\n%%%%EOF", pdfStream(fields, deflated(rows)), len(b))
}

// sample is a file of the test picture.
type sample struct {
	data       []byte
	pages      int
	dpiX, dpiY float64
}

func samples() map[string]sample {
	raw, photo := rgbBytes(), jpegFile(picture(), []byte(jfif300)...)
	var deep, plain, filtered []byte
	for _, v := range raw {
		deep, plain = append(deep, v, v), fmt.Appendf(plain, " %d", 2*int(v))
	}
	for b := pngFile(picture())[8:]; len(b) > 0; b = b[12+binary.BigEndian.Uint32(b):] {
		if string(b[4:8]) == "IDAT" {
			filtered = append(filtered, b[8:8+binary.BigEndian.Uint32(b)]...)
		}
	}
	pdf := func(fields string, data []byte) sample {
		return sample{pdfFile(pdfObjects(drawImage, pdfImage(fields, data), ""), ""), 2, 300, 600}
	}
	objects := pdfObjects("/Form Do", pdfImage("/Filter/DCTDecode", photo), "")
	ppm := slices.Concat(fmt.Appendf(nil, "P6\n# SANE data follows\n%d %d\n255\n", wide, high), raw)
	return map[string]sample{
		"PNG":                    {pngFile(picture()), 1, 300, 600},
		"JPEG":                   {photo, 1, 300, 300},
		"JPEG, height 0, DNL":    {statingHeight(photo, 0, true), 1, 300, 300},
		"JPEG, height max, DNL":  {statingHeight(photo, 0xffff, true), 1, 300, 300},
		"JPEG, height 0":         {statingHeight(photo, 0, false), 1, 300, 300},
		"JPEG, height max":       {statingHeight(photo, 0xffff, false), 1, 300, 300},
		"BMP":                    {written(func(w io.Writer) error { return bmp.Encode(w, picture()) }), 1, 0, 0},
		"PPM":                    {ppm, 1, 0, 0},
		"PPM, 16 bits":           {slices.Concat(fmt.Appendf(nil, "P6 %d %d 65535 ", wide, high), deep), 1, 0, 0},
		"PPM, plain, several":    {slices.Concat(ppm, fmt.Appendf(nil, "\nP3 %d %d 510", wide, high), plain), 2, 0, 0},
		"TIFF with a thumbnail":  {tiffFile(raw, tags{}, tags{254: 1, 256: 4}, tags{}), 2, 300, 600},
		"TIFF, 16 bits":          {tiffFile(deflated(deep), tags{258: 16, 259: 8}), 1, 300, 600},
		"TIFF, PackBits":         {tiffFile(packed(raw), tags{259: 32773, 296: 3, 282: 100, 283: 50}), 1, 254, 127},
		"TIFF, JPEG":             {tiffFile(photo, tags{259: 7, 262: 6}), 1, 300, 600},
		"TIFF, old JPEG":         {tiffFile(photo, tags{259: 6, 262: 6, 513: 8}), 1, 300, 600},
		"TIFF, alpha":            {written(func(w io.Writer) error { return tiff.Encode(w, picture(), &tiff.Options{Compression: tiff.Deflate}) }), 1, 72, 72},
		"PDF, raw":               pdf("", raw),
		"PDF, predicted":         pdf(fmt.Sprintf("/Filter/FlateDecode/DecodeParms<</Predictor 15/Colors 3/Columns %d>>", wide), filtered),
		"PDF, run lengths":       pdf("/Filter/RunLengthDecode", packed(raw)),
		"PDF, LZW":               pdf("/Filter/LZWDecode/DecodeParms<</EarlyChange 0>>", through(func(w io.Writer) io.WriteCloser { return lzw.NewWriter(w, lzw.MSB, 8) }, raw)),
		"PDF, chained filters":   pdf("/Filter[/ASCII85Decode/FlateDecode/DCTDecode]", append(through(ascii85.NewEncoder, deflated(photo)), "~>"...)),
		"PDF, object streams":    {compactPDF(objects), 2, 300, 600},
		"PDF, offsets all wrong": {slices.Insert(pdfFile(objects, ""), 9, []byte("% moved\n")...), 2, 300, 600},
	}
}
