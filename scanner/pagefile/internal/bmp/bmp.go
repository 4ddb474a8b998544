// Package bmp reads uncompressed Windows bitmaps with their resolution.
package bmp

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"golang.org/x/image/bmp"

	"github.com/eegbench/eegbench/scanner/pagefile/internal/raster"
)

type header struct {
	_                     [10]byte
	DataStart, HeaderSize uint32
	Width, Height         int32
	_, Bits               uint16
	_, _                  uint32
	PerMetreX, PerMetreY  uint32
}

// Is reports whether a file that begins so is a bitmap. Two letters alone might
// be text, so the header's size must be small too.
func Is(head string) bool {
	return len(head) >= 18 && head[:2] == "BM" && head[15:18] == "\x00\x00\x00"
}

// Open checks the header against the file's size.
func Open(file *io.SectionReader) ([]raster.Decoder, error) {
	whole := func() io.Reader { return bufio.NewReaderSize(io.NewSectionReader(file, 0, file.Size()), 1<<16) }
	var h header
	if binary.Read(whole(), binary.LittleEndian, &h) != nil {
		return nil, raster.Truncated("the BMP header is cut short")
	}
	if _, err := bmp.DecodeConfig(whole()); errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, raster.Truncated("the BMP header is cut short")
	} else if err != nil {
		return nil, fmt.Errorf("%w; save as uncompressed BMP or as PNG", err)
	}
	width, height := int64(h.Width), max(int64(h.Height), -int64(h.Height))
	if err := raster.CheckSize(width, height); err != nil {
		return nil, err
	}
	if size := int64(h.DataStart) + (width*int64(h.Bits)+31)/32*4*height; size > file.Size() {
		return nil, raster.Truncated("it has %d of its %d bytes", file.Size(), size)
	}
	return []raster.Decoder{func(bool) (raster.Page, error) {
		m, err := bmp.Decode(whole())
		return raster.Page{Image: m, DPIX: raster.PerMetre(h.PerMetreX), DPIY: raster.PerMetre(h.PerMetreY)}, err
	}}, nil
}
