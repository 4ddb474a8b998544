// Package png reads PNG files with their resolution.
package png

import (
	"bufio"
	"encoding/binary"
	"errors"
	"image/png"
	"io"

	"github.com/eegbench/eegbench/scanner/pagefile/internal/ifd"
	"github.com/eegbench/eegbench/scanner/pagefile/internal/raster"
)

const (
	signatureSize = 8
	maxMetadata   = 1 << 20
)

// samples gives the samples in a pixel for each colour type.
var samples = [256]int64{0: 1, 2: 3, 3: 1, 4: 2, 6: 4}

// Open walks the file's chunks up to the end marker.
func Open(file *io.SectionReader) ([]raster.Decoder, error) {
	var page raster.Page
	var needed, compressed int64
	for at := int64(signatureSize); ; {
		var head [8]byte
		if _, err := file.ReadAt(head[:], at); err != nil {
			return nil, raster.Truncated("the PNG end marker is missing")
		}
		size, kind := int64(binary.BigEndian.Uint32(head[:])), string(head[4:])
		if head[4] == 0 || at+12+size > file.Size() {
			return nil, raster.Truncated("the PNG data stop at byte %d", at)
		}
		var body []byte
		if (kind == "IHDR" || kind == "pHYs" || kind == "eXIf") && size <= maxMetadata {
			body = make([]byte, size)
			if _, err := file.ReadAt(body, at+8); err != nil {
				return nil, err
			}
		}
		switch {
		case (at == signatureSize) != (kind == "IHDR"), kind == "IHDR" && size != 13:
			return nil, errors.New("the PNG header is damaged")
		case kind == "IHDR":
			w, h := int64(binary.BigEndian.Uint32(body)), int64(binary.BigEndian.Uint32(body[4:]))
			if err := raster.CheckSize(w, h); err != nil {
				return nil, err
			}
			needed = w * h * int64(body[8]) * samples[body[9]] / 8
		case kind == "pHYs" && size == 9 && body[8] == 1:
			page.DPIX = raster.PerMetre(binary.BigEndian.Uint32(body))
			page.DPIY = raster.PerMetre(binary.BigEndian.Uint32(body[4:]))
		case kind == "eXIf":
			page.Orientation = ifd.EXIF(body).Orientation
		case kind == "IDAT":
			compressed += size
		case kind == "IEND" && compressed*raster.MaxInflation < needed:
			return nil, raster.Truncated("%d bytes of PNG data cannot hold the stated pixels", compressed)
		case kind == "IEND":
			return []raster.Decoder{func(bool) (raster.Page, error) {
				m, err := png.Decode(bufio.NewReaderSize(io.NewSectionReader(file, 0, file.Size()), 1<<16))
				p := page
				if err == nil {
					p.Image = raster.OnWhite(m)
				}
				return p, err
			}}, nil
		}
		at += 12 + size
	}
}
