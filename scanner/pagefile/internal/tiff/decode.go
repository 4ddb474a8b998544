package tiff

import (
	"bufio"
	"compress/zlib"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"io"
	"slices"

	"golang.org/x/image/ccitt"
	"golang.org/x/image/tiff/lzw"

	"github.com/eegbench/eegbench/scanner/pagefile/internal/jpeg"
	"github.com/eegbench/eegbench/scanner/pagefile/internal/raster"
)

// The compression schemes.
const (
	uncompressed = 1
	group4       = 4
	lzwScheme    = 5
	oldJPEG      = 6
	newJPEG      = 7
	deflate      = 8
	packBits     = 32773
	oldDeflate   = 32946
)

// untransformed is the JPEG segment that says that the samples are RGB.
const untransformed = "\xff\xee\x00\x0eAdobe\x00\x64\x00\x00\x00\x00\x00"

func (p *page) isJPEG() bool { return p.scheme == oldJPEG || p.scheme == newJPEG }

// leastBytes returns the fewest bytes that could hold the page.
func (p *page) leastBytes() (int64, error) {
	raw := int64(p.layout.RowBytes(p.size.X)) * int64(p.size.Y)
	switch {
	case p.scheme == uncompressed:
		return raw, nil
	case p.scheme == lzwScheme:
		return raw / raster.MaxLZW, nil
	case p.scheme == deflate, p.scheme == oldDeflate:
		return raw / raster.MaxInflation, nil
	case p.scheme == packBits:
		return raw / raster.MaxRunLength, nil
	case p.isJPEG():
		return int64(p.size.X) * int64(p.size.Y) / jpeg.MaxPixelsAByte, nil
	case p.scheme == group4 && p.layout.RowBytes(8) == 1:
		return int64(p.size.Y) / 8, nil
	}
	return 0, fmt.Errorf("TIFF compression %d is not supported; save with LZW, Deflate, JPEG, Group 4 or none", p.scheme)
}

func (p *page) decode() (image.Image, error) {
	canvas := raster.NewCanvas(p.size.X, p.size.Y, p.layout)
	across := (p.size.X + p.block.X - 1) / p.block.X
	for i, offset := range p.offsets {
		corner := image.Pt(i%across*p.block.X, i/across*p.block.Y)
		block := image.Rectangle{corner, corner.Add(p.block)}
		data := io.NewSectionReader(p.file, offset, p.sizes[i])
		var err error
		if p.isJPEG() {
			err = p.fillJPEG(canvas, block, data)
		} else {
			err = p.fill(canvas, block, data)
		}
		if err != nil {
			return nil, err
		}
	}
	return canvas.Image, nil
}

func (p *page) fill(canvas *raster.Canvas, block image.Rectangle, data io.Reader) (err error) {
	var rows io.Reader = bufio.NewReader(data)
	switch p.scheme {
	case lzwScheme:
		rows = lzw.NewReader(rows, lzw.MSB, 8)
	case deflate, oldDeflate:
		if rows, err = zlib.NewReader(rows); err != nil {
			return err
		}
	case packBits:
		rows = raster.RunLength(rows)
	case group4:
		order := ccitt.MSB
		if p.fields.Int(fillOrder, 1) == 2 {
			order = ccitt.LSB
		}
		// TIFF stores a "white" run as zeros, whatever zero then means.
		rows = ccitt.NewReader(rows, order, ccitt.Group4, block.Dx(), min(block.Max.Y, p.size.Y)-block.Min.Y, &ccitt.Options{Invert: true})
	}
	return canvas.Fill(block, rows)
}

// fillJPEG decodes one block, whose tables may be stored apart from it.
func (p *page) fillJPEG(canvas *raster.Canvas, block image.Rectangle, data io.Reader) error {
	b, err := io.ReadAll(data)
	if err != nil || len(b) < 2 {
		return errors.Join(err, raster.Truncated("a JPEG strip is empty"))
	}
	var shared []byte
	if tables := p.fields.Bytes(jpegTables); len(tables) > 4 {
		shared = tables[2 : len(tables)-2]
	}
	if p.scheme == newJPEG && p.fields.Int(photometric, 0) == rgb {
		shared = slices.Concat(shared, []byte(untransformed))
	}
	stream, err := jpeg.Parse(slices.Concat(b[:2], shared, b[2:]))
	if err != nil {
		return err
	}
	visible := block.Intersect(canvas.Bounds())
	if stream.Width < visible.Dx() || stream.Height < visible.Dy() {
		return errors.New("a JPEG strip is smaller than the TIFF states")
	}
	decoded, err := stream.Decode()
	if err != nil {
		return err
	}
	if grey, ok := decoded.Image.(*image.Gray); ok && p.layout.RowBytes(1) == 1 && p.layout.Bits == 8 {
		return canvas.Fill(visible, greyRows(grey, visible.Dx()))
	}
	draw.Draw(canvas.Image, visible, decoded.Image, image.Point{}, draw.Src)
	return nil
}

func greyRows(m *image.Gray, width int) io.Reader {
	y := -1
	return raster.Pieces(func() ([]byte, error) {
		if y++; y >= m.Rect.Dy() {
			return nil, io.EOF
		}
		return m.Pix[y*m.Stride:][:width], nil
	})
}
