package pdf

import (
	"bufio"
	"compress/lzw"
	"compress/zlib"
	"encoding/ascii85"
	"errors"
	"fmt"
	"io"

	earlylzw "golang.org/x/image/tiff/lzw"

	"github.com/eegbench/eegbench/scanner/pagefile/internal/raster"
)

// maxContent is the most bytes of one stream that is no image.
const maxContent = 16 << 20

// pipeline reads a stream through its general filters. Making it is all that
// needs the document, so pages can then be decoded concurrently.
type pipeline struct {
	data   *io.SectionReader
	stages []func(io.Reader) (io.Reader, error)
	// expansion is the most that the stages can expand the data.
	expansion float64
	// codec is the image filter that is left to apply, and options are those of
	// the last filter.
	codec   name
	options dict
}

func (d *document) pipeline(s stream) (*pipeline, error) {
	length := int64(d.number(s.dict["Length"], -1))
	if length < 0 {
		return nil, errSyntax
	}
	if length > d.file.Size()-s.start {
		return nil, raster.Truncated("a PDF stream runs past the end")
	}
	p := &pipeline{data: io.NewSectionReader(d.file, s.start, length), expansion: 1}
	options := d.list(s.dict["DecodeParms"])
	for i, filter := range d.list(s.dict["Filter"]) {
		if p.options = nil; i < len(options) {
			p.options = d.dict(options[i])
		}
		if p.codec != "" || i > 4 {
			return nil, errSyntax
		}
		switch filter := d.name(filter); filter {
		case "FlateDecode":
			p.expansion *= raster.MaxInflation
			p.stages = append(p.stages, func(r io.Reader) (io.Reader, error) { return zlib.NewReader(r) })
		case "LZWDecode":
			if d.number(p.options["EarlyChange"], 1) == 0 {
				p.add(raster.MaxLZW, func(r io.Reader) io.Reader { return lzw.NewReader(r, lzw.MSB, 8) })
			} else {
				p.add(raster.MaxLZW, func(r io.Reader) io.Reader { return earlylzw.NewReader(r, earlylzw.MSB, 8) })
			}
		case "RunLengthDecode":
			p.add(raster.MaxRunLength, raster.RunLength)
		case "ASCII85Decode":
			p.add(4, func(r io.Reader) io.Reader { return ascii85.NewDecoder(upTo(r, '~')) })
		case "DCTDecode", "CCITTFaxDecode":
			p.codec = filter
		default:
			return nil, fmt.Errorf("its compression, %s, is not supported", filter)
		}
		if d.number(p.options["Predictor"], 1) >= 10 {
			bits := d.number(p.options["Colors"], 1) * d.number(p.options["BitsPerComponent"], 8)
			columns := d.number(p.options["Columns"], 1)
			if bits < 1 || bits > 64 || columns < 1 || columns > raster.MaxSide {
				return nil, errSyntax
			}
			p.add(1, func(r io.Reader) io.Reader { return unpredict(r, int(bits+7)/8, int(bits*columns+7)/8) })
		}
	}
	return p, nil
}

func (p *pipeline) add(expansion float64, stage func(io.Reader) io.Reader) {
	p.expansion *= expansion
	p.stages = append(p.stages, func(r io.Reader) (io.Reader, error) { return stage(r), nil })
}

func (p *pipeline) open() (r io.Reader, err error) {
	r = bufio.NewReader(io.NewSectionReader(p.data, 0, p.data.Size()))
	for _, stage := range p.stages {
		if r, err = stage(r); err != nil {
			return nil, errSyntax
		}
	}
	return r, nil
}

// bytes returns the filtered data, which may have at most limit bytes.
func (p *pipeline) bytes(limit int64) ([]byte, error) {
	r, err := p.open()
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	switch {
	case err != nil:
		return nil, errSyntax
	case int64(len(data)) > limit:
		return nil, fmt.Errorf("%w: a stream expands beyond the limit", raster.ErrTooLarge)
	}
	return data, nil
}

// content returns a stream that is no image.
func (d *document) content(s stream) ([]byte, error) {
	p, err := d.pipeline(s)
	if err != nil {
		return nil, err
	}
	data, err := p.bytes(min(maxContent, d.budget))
	// Every stream costs something, so that empty ones cannot be read without end.
	if d.budget -= int64(len(data)) + 1024; errors.Is(err, raster.ErrTooLarge) {
		d.budget = -1
	}
	return data, err
}

// upTo reads up to an end mark.
func upTo(r io.Reader, mark byte) io.Reader {
	in, ended := bufio.NewReader(r), false
	return raster.Pieces(func() ([]byte, error) {
		if ended {
			return nil, io.EOF
		}
		piece, err := in.ReadSlice(mark)
		if ended = !errors.Is(err, bufio.ErrBufferFull); err == nil {
			piece = piece[:len(piece)-1]
		}
		return piece, nil
	})
}

// unpredict undoes PNG's row filters.
func unpredict(r io.Reader, pixel, size int) io.Reader {
	// Each row has a pixel of zeros before it, whose last byte takes the filter's type.
	row, above := make([]byte, pixel+size), make([]byte, pixel+size)
	return raster.Pieces(func() ([]byte, error) {
		row, above = above, row
		if _, err := io.ReadFull(r, row[pixel-1:]); err != nil {
			return nil, err
		}
		filter := row[pixel-1]
		row[pixel-1] = 0
		for i := pixel; i < len(row) && filter != 0; i++ {
			left, up := row[i-pixel], above[i]
			switch filter {
			case 1:
				row[i] += left
			case 2:
				row[i] += up
			case 3:
				row[i] += byte((int(left) + int(up)) / 2)
			case 4:
				row[i] += paeth(left, up, above[i-pixel])
			default:
				return nil, errSyntax
			}
		}
		return row[pixel:], nil
	})
}

// paeth returns the neighbour nearest to left + up - corner.
func paeth(left, up, corner byte) byte {
	guess := int(left) + int(up) - int(corner)
	off := func(v byte) int { return max(guess-int(v), int(v)-guess) }
	if off(left) <= min(off(up), off(corner)) {
		return left
	} else if off(up) <= off(corner) {
		return up
	}
	return corner
}
