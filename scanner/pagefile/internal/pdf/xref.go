package pdf

import (
	"bytes"
	"io"

	"github.com/eegbench/eegbench/scanner/pagefile/internal/raster"
)

// maxObjects is the most entries of a cross-reference that are read.
const maxObjects = 1 << 20

// location is where an object is stored: at an offset of the file, or else in
// an object stream. Both are 0 for one that has been deleted.
type location struct{ offset, container int64 }

// document is a file whose cross-reference has been read.
type document struct {
	file      *io.SectionReader
	locations map[reference]location
	loaded    map[reference]object
	trailer   dict
	// budget is how many more bytes of structure may be decoded.
	budget int64
}

func newDocument(file *io.SectionReader) *document {
	return &document{file: file, locations: map[reference]location{}, loaded: map[reference]object{}, budget: 256 << 20}
}

func openDocument(file *io.SectionReader) (*document, error) {
	tail := make([]byte, min(file.Size(), 2048))
	if _, err := file.ReadAt(tail, file.Size()-int64(len(tail))); err != nil {
		return nil, err
	}
	// An end marker with objects after it is that of an earlier version.
	start, end := bytes.LastIndex(tail, []byte("startxref")), bytes.LastIndex(tail, []byte("%%EOF"))
	if start < 0 || end < start || bytes.Contains(tail[end:], []byte("obj")) {
		return nil, raster.Truncated("the PDF end marker is missing")
	}
	offset, err := newParser(bytes.NewReader(tail[start+len("startxref"):])).integer()
	if err != nil {
		return nil, err
	}
	d := newDocument(file)
	seen := map[int64]bool{}
	for queue := []int64{offset}; len(queue) > 0; queue = queue[1:] {
		if seen[queue[0]] {
			continue
		}
		seen[queue[0]] = true
		trailer, err := d.readSection(queue[0])
		if err != nil {
			return nil, err
		}
		if d.trailer == nil {
			d.trailer = trailer
		}
		for _, key := range []name{"XRefStm", "Prev"} {
			if next, ok := trailer[key].(number); ok && next > 0 {
				queue = append(queue, int64(next))
			}
		}
	}
	return d, nil
}

func (p *parser) integer() (int64, error) {
	o, _ := p.object(0)
	if n, ok := o.(number); ok && n >= 0 && n < 1e15 {
		return int64(n), nil
	}
	return 0, errSyntax
}

func (d *document) parserAt(offset int64) *parser {
	offset = min(max(offset, 0), d.file.Size())
	p := newParser(io.NewSectionReader(d.file, offset, d.file.Size()-offset))
	p.used = offset
	return p
}

// note records an object's place, unless a newer section has.
func (d *document) note(id int64, at location) error {
	if _, known := d.locations[reference(id)]; !known && at != (location{}) {
		d.locations[reference(id)] = at
	}
	if len(d.locations) > maxObjects {
		return errSyntax
	}
	return nil
}

// readSection reads a cross-reference table or stream, and returns its trailer.
func (d *document) readSection(offset int64) (dict, error) {
	p := d.parserAt(offset)
	if o, _ := p.object(0); o != object(keyword("xref")) {
		s, ok := d.objectAt(offset, -1).(stream)
		if !ok {
			return nil, errSyntax
		}
		return s.dict, d.readStreamSection(s)
	}
	for {
		o, _ := p.object(0)
		first, ok := o.(number)
		if !ok {
			o, err := p.object(0)
			if trailer, ok := o.(dict); ok && err == nil {
				return trailer, nil
			}
			return nil, errSyntax
		}
		count, err := p.integer()
		for i := int64(0); i < count && err == nil; i++ {
			var at int64
			if at, err = p.integer(); err == nil {
				_, err = p.integer()
			}
			if use, _ := p.object(0); err == nil && use == object(keyword("n")) {
				err = d.note(int64(first)+i, location{offset: at})
			}
		}
		if err != nil {
			return nil, err
		}
	}
}

func (d *document) readStreamSection(s stream) error {
	data, err := d.content(s)
	if err != nil {
		return err
	}
	widths, ranges := d.numbers(s.dict["W"]), d.numbers(s.dict["Index"])
	if ranges == nil {
		ranges = []float64{0, d.number(s.dict["Size"], 0)}
	}
	if len(widths) != 3 || min(widths[0], widths[1]-1, widths[2]) < 0 || max(widths[0], widths[1], widths[2]) > 8 {
		return errSyntax
	}
	for ; len(ranges) >= 2; ranges = ranges[2:] {
		for i := range int64(ranges[1]) {
			var fields [3]int64
			for f, width := range widths {
				if len(data) < int(width) {
					return errSyntax
				}
				for _, b := range data[:int(width)] {
					fields[f] = fields[f]<<8 | int64(b)
				}
				data = data[int(width):]
			}
			var at location
			if fields[0] == 1 || widths[0] == 0 {
				at.offset = fields[1]
			} else if fields[0] == 2 {
				at.container = fields[1]
			}
			if err := d.note(int64(ranges[0])+i, at); err != nil {
				return err
			}
		}
	}
	return nil
}
