// Package jpeg reads JPEG streams with their resolution and orientation, and
// mends those that a sheet feeder began before it knew the page's height.
package jpeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image/jpeg"
	"io"

	"github.com/eegbench/eegbench/scanner/pagefile/internal/ifd"
	"github.com/eegbench/eegbench/scanner/pagefile/internal/raster"
)

// The markers of ITU-T T.81, table B.1.
const (
	sof0 = 0xc0
	sof2 = 0xc2
	dht  = 0xc4
	sofF = 0xcf
	rst0 = 0xd0
	soi  = 0xd8
	eoi  = 0xd9
	sos  = 0xda
	dqt  = 0xdb
	dnl  = 0xdc
	dri  = 0xdd
	app0 = 0xe0
	app1 = 0xe1
	appE = 0xee
)

const (
	// MaxPixelsAByte is the most that JPEG can compress: a bit for each block.
	MaxPixelsAByte = 8 * 64
	// unknownHeight is what some feeders write where the standard has 0.
	unknownHeight = 0xffff
)

// Stream is a JPEG whose markers have been checked.
type Stream struct {
	Width, Height int

	data       []byte
	frame      int // offset of the frame header's body
	lines      int // offset of the DNL marker, or 0
	coded      int // bytes of entropy-coded data
	jfif, exif raster.Page
	scans      int
	// adobe is set if Adobe's segment says that the colours are not YCbCr.
	adobe bool

	// These describe the last scan.
	tables          map[byte]huffman
	quantisers      map[byte][]byte // those of 8 bits
	restartInterval int
	scan            []byte
	scanStart       int
}

// Open reads a JPEG file.
func Open(file *io.SectionReader) ([]raster.Decoder, error) {
	data := make([]byte, file.Size())
	if _, err := file.ReadAt(data, 0); err != nil {
		return nil, err
	}
	s, err := Parse(data)
	if err != nil {
		return nil, err
	}
	return []raster.Decoder{func(grey bool) (raster.Page, error) {
		if grey {
			return s.Grey()
		}
		return s.Decode()
	}}, nil
}

// Parse walks the markers up to the end of the image.
func Parse(data []byte) (*Stream, error) {
	if !bytes.HasPrefix(data, []byte{0xff, soi}) {
		return nil, errors.New("the JPEG header is damaged")
	}
	s := &Stream{data: data, tables: map[byte]huffman{}, quantisers: map[byte][]byte{}}
	for at := 2; ; {
		next := nextMarker(data, at)
		if next < 0 {
			return nil, raster.Truncated("the JPEG end marker is missing")
		}
		s.coded += next - at
		marker := data[next+1]
		if marker == eoi {
			return s, s.check()
		}
		if next+4 > len(data) {
			return nil, raster.Truncated("the JPEG end marker is missing")
		}
		at = next + 2 + max(2, int(binary.BigEndian.Uint16(data[next+2:])))
		if at > len(data) {
			return nil, raster.Truncated("a JPEG header is cut short")
		}
		if err := s.segment(marker, next, data[next+4:at]); err != nil {
			return nil, err
		}
	}
}

// nextMarker returns the offset of the next marker that is no restart, or -1.
func nextMarker(data []byte, at int) int {
	for {
		i := bytes.IndexByte(data[at:], 0xff)
		if i < 0 || at+i+1 == len(data) {
			return -1
		}
		at += i + 1
		if m := data[at]; m != 0 && m != 0xff && m&^7 != rst0 {
			return at - 1
		}
	}
}

func (s *Stream) segment(marker byte, at int, body []byte) error {
	switch {
	case marker >= sof0 && marker <= sof2:
		if s.frame != 0 || len(body) < 9 || len(body) != 6+3*int(body[5]) {
			return errors.New("the JPEG frame header is damaged")
		}
		s.frame = at + 4
		s.Height, s.Width = int(binary.BigEndian.Uint16(body[1:])), int(binary.BigEndian.Uint16(body[3:]))
	case marker > sof2 && marker <= sofF && marker != dht:
		return errors.New("lossless and arithmetic-coded JPEG are not supported; save as ordinary JPEG or PNG")
	case marker == dht:
		s.readTables(body)
	case marker == dqt:
		for ; len(body) >= 65 && body[0] < 4; body = body[65:] {
			s.quantisers[body[0]] = body[1:65]
		}
		if len(body) > 0 {
			clear(s.quantisers)
		}
	case marker == appE && bytes.HasPrefix(body, []byte("Adobe")):
		s.adobe = len(body) < 12 || body[11] != 1
	case marker == dri && len(body) == 2:
		s.restartInterval = int(binary.BigEndian.Uint16(body))
	case marker == sos:
		s.scan, s.scanStart, s.scans = body, at+4+len(body), s.scans+1
	case marker == dnl && len(body) == 2:
		s.lines, s.Height = at, int(binary.BigEndian.Uint16(body))
	case marker == app0 && len(body) >= 12 && bytes.HasPrefix(body, []byte("JFIF\x00")):
		perUnit := [256]float64{1: 1, 2: 2.54}[body[7]]
		s.jfif.DPIX = perUnit * float64(binary.BigEndian.Uint16(body[8:]))
		s.jfif.DPIY = perUnit * float64(binary.BigEndian.Uint16(body[10:]))
	case marker == app1 && bytes.HasPrefix(body, []byte("Exif\x00\x00")):
		s.exif = ifd.EXIF(body[6:])
	}
	return nil
}

func (s *Stream) check() error {
	if s.frame == 0 || s.scanStart < s.frame {
		return errors.New("the JPEG holds no image")
	}
	if s.lines == 0 && (s.Height == 0 || s.Height == unknownHeight) {
		lines, err := s.countLines()
		if err != nil {
			return err
		}
		s.Height = lines
	}
	if err := raster.CheckSize(int64(s.Width), int64(s.Height)); err != nil {
		return err
	}
	if s.coded < s.Width*s.Height/MaxPixelsAByte {
		return raster.Truncated("%d bytes of JPEG data cannot hold %d × %d pixels", s.coded, s.Width, s.Height)
	}
	return nil
}

// page returns the resolution and the orientation.
func (s *Stream) page() raster.Page {
	page := s.exif
	// Programs that know no resolution write 72 or 96 in one of the two places.
	if s.jfif.DPIX > 96 || page.DPIX <= 96 && s.jfif.DPIX > 0 {
		page.DPIX, page.DPIY = s.jfif.DPIX, s.jfif.DPIY
	}
	return page
}

// Grey is like Decode, but leaves out the colours where that is faster.
func (s *Stream) Grey() (raster.Page, error) {
	img := s.luma()
	if img == nil {
		return s.Decode()
	}
	page := s.page()
	page.Image = img
	return page, nil
}

// Decode decodes the image.
func (s *Stream) Decode() (raster.Page, error) {
	page := s.page()
	rest := [2][]byte{s.data[s.frame+3:]}
	if s.lines > s.frame {
		rest = [2][]byte{s.data[s.frame+3 : s.lines], s.data[s.lines+6:]}
	}
	var err error
	page.Image, err = jpeg.Decode(io.MultiReader(
		bytes.NewReader(s.data[:s.frame+1]),
		bytes.NewReader(binary.BigEndian.AppendUint16(nil, uint16(s.Height))),
		bytes.NewReader(rest[0]), bytes.NewReader(rest[1])))
	if err != nil {
		return page, fmt.Errorf("the JPEG data cannot be decoded: %w", err)
	}
	return page, nil
}
