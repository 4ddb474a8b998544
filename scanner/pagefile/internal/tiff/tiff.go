// Package tiff reads the pages of TIFF and BigTIFF files. Unlike
// golang.org/x/image/tiff, whose codecs it uses, it reads every page, JPEG
// compression and the resolution.
package tiff

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"

	"github.com/eegbench/eegbench/scanner/pagefile/internal/ifd"
	"github.com/eegbench/eegbench/scanner/pagefile/internal/raster"
)

// The fields of TIFF 6.0 and of its Technical Note 2.
const (
	subfileType     ifd.Tag = 254
	imageWidth      ifd.Tag = 256
	imageLength     ifd.Tag = 257
	bitsPerSample   ifd.Tag = 258
	compression     ifd.Tag = 259
	photometric     ifd.Tag = 262
	fillOrder       ifd.Tag = 266
	stripOffsets    ifd.Tag = 273
	samplesPerPixel ifd.Tag = 277
	rowsPerStrip    ifd.Tag = 278
	stripByteCounts ifd.Tag = 279
	planarConfig    ifd.Tag = 284
	predictor       ifd.Tag = 317
	colourMap       ifd.Tag = 320
	tileWidth       ifd.Tag = 322
	tileLength      ifd.Tag = 323
	tileOffsets     ifd.Tag = 324
	tileByteCounts  ifd.Tag = 325
	sampleFormat    ifd.Tag = 339
	jpegTables      ifd.Tag = 347
	oldJPEGOffset   ifd.Tag = 513
)

// The values of photometric.
const (
	whiteIsZero = 0
	blackIsZero = 1
	rgb         = 2
	palette     = 3
	cmyk        = 5
	yCbCr       = 6
)

// thumbnailOrMask picks the subfile types that are no pages.
const thumbnailOrMask = 1 | 4

// Is reports whether a file that begins so is a TIFF.
func Is(head string) bool {
	head = head[:min(4, len(head))]
	return head == "II*\x00" || head == "MM\x00*" || head == "II+\x00" || head == "MM\x00+"
}

// Open checks every page's directory against the file's size.
func Open(file *io.SectionReader) ([]raster.Decoder, error) {
	r, err := ifd.NewReader(file)
	if err != nil {
		return nil, err
	}
	var pages []raster.Decoder
	seen := map[int64]bool{}
	for offset := r.First; offset != 0; {
		if seen[offset] {
			return nil, errors.New("the TIFF directories are damaged: they form a loop")
		}
		seen[offset] = true
		d, err := r.Directory(offset)
		if err = cmp.Or(err, raster.CheckPages(len(pages)+1)); err != nil {
			return nil, err
		}
		if d.Int(subfileType, 0)&thumbnailOrMask == 0 {
			if _, err := describe(file, r, d); err != nil {
				return nil, fmt.Errorf("page %d: %w", len(pages)+1, err)
			}
			// The description is made again, so that unread pages take no memory.
			pages = append(pages, func(bool) (raster.Page, error) {
				p, err := describe(file, r, d)
				if err != nil {
					return raster.Page{}, err
				}
				result := d.Describe()
				result.Image, err = p.decode()
				return result, err
			})
		}
		offset = d.Next
	}
	if len(pages) == 0 {
		return nil, raster.Truncated("the TIFF holds no page")
	}
	return pages, nil
}

// page is one image, stored in blocks that are strips or tiles.
type page struct {
	file           *io.SectionReader
	fields         *ifd.Directory
	size, block    image.Point
	layout         raster.Layout
	scheme         int64
	offsets, sizes []int64
}

func describe(file *io.SectionReader, r *ifd.Reader, d *ifd.Directory) (*page, error) {
	width, height := d.Int(imageWidth, 0), d.Int(imageLength, 0)
	if err := raster.CheckSize(width, height); err != nil {
		return nil, err
	}
	p := &page{file: file, fields: d, size: image.Pt(int(width), int(height)), scheme: d.Int(compression, uncompressed)}
	if err := p.readLayout(r.Order.Uint16([]byte{1, 0}) == 1); err != nil {
		return nil, err
	}
	blockWidth, blockHeight := width, min(cmp.Or(d.Int(rowsPerStrip, 0), height), height)
	p.offsets, p.sizes = d.Ints(stripOffsets), d.Ints(stripByteCounts)
	if tiles := d.Ints(tileOffsets); tiles != nil {
		blockWidth, blockHeight = d.Int(tileWidth, 0), d.Int(tileLength, 0)
		p.offsets, p.sizes = tiles, d.Ints(tileByteCounts)
	}
	if start := d.Int(oldJPEGOffset, 0); p.scheme == oldJPEG && start > 0 {
		// Copiers that still use this scheme store one whole JPEG file.
		blockWidth, blockHeight, p.offsets, p.sizes = width, height, []int64{start}, []int64{file.Size() - start}
	}
	if raster.CheckSize(blockWidth, blockHeight) != nil {
		return nil, errors.New("the size of the TIFF's strips or tiles is damaged")
	}
	p.block = image.Pt(int(blockWidth), int(blockHeight))
	count := (width + blockWidth - 1) / blockWidth * ((height + blockHeight - 1) / blockHeight)
	if int64(min(len(p.offsets), len(p.sizes))) < count {
		return nil, raster.Truncated("the TIFF lists %d of its %d strips", min(len(p.offsets), len(p.sizes)), count)
	}
	p.offsets = p.offsets[:count]
	var stored int64
	for i, offset := range p.offsets {
		if err := r.Holds(offset, p.sizes[i]); err != nil {
			return nil, err
		}
		stored += p.sizes[i]
	}
	least, err := p.leastBytes()
	if err == nil && min(stored, file.Size()) < least {
		err = raster.Truncated("%d bytes of TIFF data cannot hold %d × %d pixels", stored, width, height)
	}
	return p, err
}

func (p *page) readLayout(littleEndian bool) error {
	d := p.fields
	l := raster.Layout{Colours: 1, Bits: int(d.Int(bitsPerSample, 1)), LittleEndian: littleEndian}
	l.Differenced = d.Int(predictor, 1) == 2 && (p.scheme == lzwScheme || p.scheme == deflate || p.scheme == oldDeflate)
	switch kind := d.Int(photometric, whiteIsZero); {
	case kind == whiteIsZero, kind == blackIsZero:
		l.Invert = kind == whiteIsZero
	case kind == rgb, kind == yCbCr && p.isJPEG():
		l.Colours = 3
	case kind == cmyk && !p.isJPEG():
		l.Colours = 4
	case kind == palette:
		m := d.Ints(colourMap)
		n := len(m) / 3
		if n == 0 || n > 256 {
			return errors.New("the TIFF's palette is damaged")
		}
		for i := range n {
			l.Palette = append(l.Palette, color.RGBA{byte(m[i] >> 8), byte(m[n+i] >> 8), byte(m[2*n+i] >> 8), 0xff})
		}
	default:
		return fmt.Errorf("TIFF colour space %d is not supported; save as RGB or grey", kind)
	}
	l.Extra = int(d.Int(samplesPerPixel, 1)) - l.Colours
	if d.Int(sampleFormat, 1) != 1 || d.Int(planarConfig, 1) != 1 && l.Colours+l.Extra > 1 {
		return errors.New("a TIFF with signed or floating-point samples, or with separate planes, is not supported; save as ordinary 8-bit TIFF or PNG")
	}
	p.layout = l
	return l.Check()
}
