// Package pnm reads the Netpbm formats PBM, PGM and PPM, raw and plain. They
// state no resolution.
package pnm

import (
	"bufio"
	"errors"
	"image"
	"io"
	"strings"

	"github.com/eegbench/eegbench/scanner/pagefile/internal/raster"
)

const space = " \t\r\n\v\f"

// Is reports whether a file that begins so is in one of the formats.
func Is(head string) bool {
	return len(head) >= 3 && head[0] == 'P' && head[1] >= '1' && head[1] <= '6' && strings.IndexByte(space+"#", head[2]) >= 0
}

// text reads numbers, and counts the bytes that it has used.
type text struct {
	in   *bufio.Reader
	used int64
}

// next returns the next character, with a comment read as a line's end.
func (t *text) next() (byte, error) {
	for comment := false; ; {
		c, err := t.in.ReadByte()
		if err != nil {
			return 0, err
		}
		t.used++
		if comment = c == '#' || comment && c != '\n' && c != '\r'; !comment {
			return c, nil
		}
	}
}

// number reads a number and the space after it, or else one digit alone.
func (t *text) number(oneDigit bool) (int, error) {
	value, digits := 0, 0
	for {
		c, err := t.next()
		blank := err != nil || strings.IndexByte(space, c) >= 0
		switch {
		case blank && digits > 0:
			return value, nil
		case err != nil:
			return 0, raster.Truncated("a PNM number is missing")
		case blank:
		case c < '0' || c > '9' || digits == 9:
			return 0, errors.New("a PNM number is damaged")
		case oneDigit:
			return int(c - '0'), nil
		default:
			value, digits = 10*value+int(c-'0'), digits+1
		}
	}
}

// Open finds the images, of which a raw file may hold several.
func Open(file *io.SectionReader) ([]raster.Decoder, error) {
	var pages []raster.Decoder
	for at := int64(0); ; {
		rest := io.NewSectionReader(file, at, file.Size()-at)
		t := &text{in: bufio.NewReader(rest)}
		head, _ := t.in.Peek(8)
		blank := len(head) - len(strings.TrimLeft(string(head), space))
		if !Is(string(head[blank:])) {
			return pages, nil
		}
		kind := head[blank+1]
		_, _ = t.in.Discard(blank + 2) // peeked above
		t.used = int64(blank + 2)
		page, size, err := open(rest, t, kind)
		if pages = append(pages, page); err != nil {
			return nil, err
		}
		if err := raster.CheckPages(len(pages)); err != nil {
			return nil, err
		}
		at += size
	}
}

// open reads a header, and returns the size of the image with it.
func open(file *io.SectionReader, t *text, kind byte) (raster.Decoder, int64, error) {
	plain, bilevel := kind <= '3', kind == '1' || kind == '4'
	header := []int{0, 0, 1}
	for i := range header {
		var err error
		if i < 2 || !bilevel {
			if header[i], err = t.number(false); err != nil {
				return nil, 0, err
			}
		}
	}
	width, height := header[0], header[1]
	if err := raster.CheckSize(int64(width), int64(height)); err != nil {
		return nil, 0, err
	}
	layout := raster.Layout{Colours: 1, Bits: 8, Max: header[2], Invert: bilevel}
	if kind == '3' || kind == '6' {
		layout.Colours = 3
	}
	switch {
	case layout.Max < 1 || layout.Max > 0xffff:
		return nil, 0, errors.New("the PNM header is damaged")
	case plain || layout.Max > 0xff:
		layout.Bits = 16
	case bilevel:
		layout.Bits = 1
	}
	start, size := t.used, int64(layout.RowBytes(width))*int64(height)
	if plain {
		for range size / 2 {
			if _, err := t.number(bilevel); err != nil {
				return nil, 0, err
			}
		}
		size = t.used - start
	}
	if start+size > file.Size() {
		return nil, 0, raster.Truncated("it has %d of its %d bytes", file.Size(), start+size)
	}
	return func(bool) (raster.Page, error) {
		data := &text{in: bufio.NewReaderSize(io.NewSectionReader(file, start, size), 1<<16)}
		var rows io.Reader = data.in
		if plain {
			var sample [2]byte
			rows = raster.Pieces(func() ([]byte, error) {
				value, err := data.number(bilevel)
				sample[0], sample[1] = byte(value>>8), byte(value)
				return sample[:], err
			})
		}
		canvas := raster.NewCanvas(width, height, layout)
		return raster.Page{Image: canvas.Image}, canvas.Fill(image.Rect(0, 0, width, height), rows)
	}, start + size, nil
}
