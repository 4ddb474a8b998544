// Package ifd reads the tag directories that TIFF, BigTIFF and EXIF share.
package ifd

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/eegbench/eegbench/scanner/pagefile/internal/raster"
)

// Tag names a field.
type Tag uint16

const (
	orientation    Tag = 274
	xResolution    Tag = 282
	yResolution    Tag = 283
	resolutionUnit Tag = 296

	rational   = 5
	maxEntries = 4096
	maxField   = 8 << 20
)

// typeSizes gives the bytes of one value of each field type.
var typeSizes = [...]int64{1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}

// Reader reads the directories of one file.
type Reader struct {
	Order binary.ByteOrder
	// First is the offset of the first directory.
	First int64

	file *io.SectionReader
	word int64 // bytes in an offset
}

// NewReader reads the file's header.
func NewReader(file *io.SectionReader) (*Reader, error) {
	r := &Reader{Order: binary.LittleEndian, file: file, word: 4}
	head, err := r.Read(0, 8)
	if err != nil {
		return nil, err
	}
	if head[0] == 'M' {
		r.Order = binary.BigEndian
	}
	switch r.Order.Uint16(head[2:]) {
	case 42:
		r.First = r.integer(head[4:])
	case 43:
		r.word = 8
		if head, err = r.Read(8, 8); err != nil {
			return nil, err
		}
		r.First = r.integer(head)
	default:
		return nil, errors.New("the TIFF header is damaged")
	}
	return r, nil
}

// Holds reports an error unless the file has n bytes at the offset.
func (r *Reader) Holds(offset, n int64) error {
	if size := r.file.Size(); offset < 0 || n < 0 || offset > size || n > size-offset {
		return raster.Truncated("it has %d bytes, but refers to %d more at byte %d", size, n, offset)
	}
	return nil
}

// Read returns n bytes from the offset.
func (r *Reader) Read(offset, n int64) ([]byte, error) {
	if err := r.Holds(offset, n); err != nil || n == 0 {
		return nil, err
	}
	b := make([]byte, n)
	_, err := r.file.ReadAt(b, offset)
	return b, err
}

func (r *Reader) integer(b []byte) int64 {
	switch len(b) {
	case 1:
		return int64(b[0])
	case 2:
		return int64(r.Order.Uint16(b))
	case 4:
		return int64(r.Order.Uint32(b))
	}
	return int64(r.Order.Uint64(b))
}

type field struct {
	kind, count int64
	value       []byte // the values if they fit, or else their offset
}

// Directory is the fields of one image.
type Directory struct {
	// Next is the offset of the next directory, or 0.
	Next int64

	r      *Reader
	fields map[Tag]field
}

// Directory reads the directory at an offset, and checks that the values of
// its fields lie within the file.
func (r *Reader) Directory(offset int64) (*Directory, error) {
	countSize, entrySize := int64(2), 4+2*r.word
	if r.word == 8 {
		countSize = 8
	}
	b, err := r.Read(offset, countSize)
	if err != nil {
		return nil, err
	}
	n := r.integer(b)
	if n <= 0 || n > maxEntries {
		return nil, errors.New("a TIFF directory is damaged")
	}
	if b, err = r.Read(offset+countSize, n*entrySize+r.word); err != nil {
		return nil, err
	}
	d := &Directory{r: r, fields: map[Tag]field{}, Next: r.integer(b[n*entrySize:])}
	for i := range n {
		e := b[i*entrySize:][:entrySize]
		f := field{kind: r.integer(e[2:4]), count: r.integer(e[4 : 4+r.word]), value: e[4+r.word:]}
		if f.kind >= int64(len(typeSizes)) || typeSizes[f.kind] == 0 || f.count <= 0 || f.count > maxField/typeSizes[f.kind] {
			continue
		}
		if size := f.count * typeSizes[f.kind]; size > r.word {
			if err := r.Holds(r.integer(f.value), size); err != nil {
				return nil, err
			}
		}
		d.fields[Tag(r.integer(e[:2]))] = f
	}
	return d, nil
}

// Bytes returns a field's stored values, or nil.
func (d *Directory) Bytes(t Tag) []byte {
	f, ok := d.fields[t]
	if !ok {
		return nil
	}
	size := f.count * typeSizes[f.kind]
	if size <= d.r.word {
		return f.value[:size]
	}
	b, err := d.r.Read(d.r.integer(f.value), size)
	if err != nil {
		return nil
	}
	return b
}

// Ints returns a field's values, or nil.
func (d *Directory) Ints(t Tag) []int64 {
	var values []int64
	size := typeSizes[d.fields[t].kind]
	for b := d.Bytes(t); len(b) > 0; b = b[size:] {
		values = append(values, d.r.integer(b[:size]))
	}
	return values
}

// Int returns a field's first value, or absent if there is none.
func (d *Directory) Int(t Tag, absent int64) int64 {
	if values := d.Ints(t); len(values) > 0 {
		return values[0]
	}
	return absent
}

func (d *Directory) ratio(t Tag) float64 {
	if d.fields[t].kind != rational {
		return float64(d.Int(t, 0))
	}
	b := d.Bytes(t)
	if len(b) < 8 || d.r.integer(b[4:8]) == 0 {
		return 0
	}
	return float64(d.r.integer(b[:4])) / float64(d.r.integer(b[4:8]))
}

// Describe returns a page with the directory's resolution and orientation.
func (d *Directory) Describe() raster.Page {
	p := raster.Page{Orientation: raster.FromTag(d.Int(orientation, 1))}
	switch d.Int(resolutionUnit, 2) {
	case 2:
		p.DPIX, p.DPIY = d.ratio(xResolution), d.ratio(yResolution)
	case 3:
		p.DPIX, p.DPIY = 2.54*d.ratio(xResolution), 2.54*d.ratio(yResolution)
	}
	return p
}

// EXIF returns the resolution and orientation in a block of EXIF data. A
// damaged block states neither.
func EXIF(data []byte) raster.Page {
	r, err := NewReader(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	if err != nil {
		return raster.Page{}
	}
	d, err := r.Directory(r.First)
	if err != nil {
		return raster.Page{}
	}
	return d.Describe()
}
