// Package pdf reads the PDF files that scanners and copiers write, in which each
// page is one image. It renders nothing, and refuses every other page.
//
// Extracting the images would not do: a page's resolution and orientation come
// from how its image is drawn.
package pdf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"

	"github.com/eegbench/eegbench/scanner/pagefile/internal/raster"
)

const pointsAnInch = 72

// Open finds and checks every page's image.
func Open(file *io.SectionReader) ([]raster.Decoder, error) {
	pages, err := readPages(openDocument(file))
	if errors.Is(err, errSyntax) {
		pages, err = readPages(rebuildDocument(file))
	}
	switch {
	case errors.Is(err, raster.ErrTruncated), errors.Is(err, raster.ErrTooLarge):
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("the PDF cannot be read: %w; scan to JPEG, PNG or TIFF, or convert it with \"pdftoppm -r 300 -png\"", err)
	case len(pages) == 0:
		return nil, errors.New("the PDF has no pages")
	}
	return pages, nil
}

func readPages(d *document, err error) (pages []raster.Decoder, _ error) {
	if err != nil {
		return nil, err
	}
	if d.trailer["Encrypt"] != nil {
		return nil, errors.New("it is encrypted")
	}
	err = d.walk(d.dict(d.trailer["Root"])["Pages"], dict{}, map[reference]bool{}, 0, func(fields dict) error {
		if err := raster.CheckPages(len(pages) + 1); err != nil {
			return err
		}
		page, err := d.page(fields)
		if pages = append(pages, page); err != nil {
			return fmt.Errorf("page %d: %w", len(pages), err)
		}
		return nil
	})
	return pages, err
}

// walk visits the pages under a node in order, each with what it inherits.
func (d *document) walk(node object, inherited dict, seen map[reference]bool, depth int, visit func(dict) error) error {
	id, _ := node.(reference)
	own := d.dict(node)
	if own == nil || seen[id] || depth > maxDepth {
		return errSyntax
	}
	seen[id] = true
	fields := maps.Clone(inherited)
	maps.Copy(fields, own)
	if own["Kids"] == nil {
		return visit(fields)
	}
	for _, kid := range d.list(own["Kids"]) {
		if err := d.walk(kid, fields, seen, depth+1, visit); err != nil {
			return err
		}
	}
	return nil
}

// matrix is the linear part of a transformation; where an image lies does not matter.
type matrix struct{ a, b, c, d float64 }

// within returns the transformation that six numbers set up inside m.
func (m matrix) within(v []float64) matrix {
	if len(v) != 6 {
		return m
	}
	return matrix{v[0]*m.a + v[1]*m.c, v[0]*m.b + v[1]*m.d, v[2]*m.a + v[3]*m.c, v[2]*m.b + v[3]*m.d}
}

// drawing is what a page's content draws.
type drawing struct {
	image     stream
	placement matrix
	images    int
	paths     bool
}

func (d *document) page(fields dict) (raster.Decoder, error) {
	var content []byte
	for _, part := range d.list(fields["Contents"]) {
		s, _ := d.resolve(part).(stream)
		data, err := d.content(s)
		if err != nil {
			return nil, err
		}
		content = append(append(content, data...), '\n')
	}
	var drawn drawing
	if err := d.interpret(content, d.dict(fields["Resources"]), matrix{a: 1, d: 1}, 0, &drawn); err != nil {
		return nil, err
	}
	m := drawn.placement
	area, box := math.Abs(m.a*m.d-m.b*m.c), d.numbers(fields["MediaBox"])
	switch {
	case drawn.images > 1:
		return nil, errors.New("it is made of several images or layers, as a copier's \"compact\" setting writes")
	case drawn.images == 0, drawn.paths && len(box) == 4 && area < math.Abs((box[2]-box[0])*(box[3]-box[1]))/2:
		return nil, errors.New("it is drawn, not scanned")
	case !(area > 0) || math.IsInf(area, 0):
		return nil, errSyntax
	}
	size, decode, err := d.picture(drawn.image)
	if err != nil {
		return nil, err
	}
	unit := d.number(fields["UserUnit"], 1)
	described := raster.Page{
		DPIX:        resolution(size.X, unit*math.Hypot(m.a, m.b)),
		DPIY:        resolution(size.Y, unit*math.Hypot(m.c, m.d)),
		Orientation: m.orientation(int(d.number(fields["Rotate"], 0)) / 90),
	}
	return func(bool) (page raster.Page, err error) {
		page = described
		page.Image, err = decode()
		return page, err
	}, nil
}

// resolution returns the dpi of pixels drawn over a length. Writers round that
// length, often to whole points, so a usual resolution is taken where the
// rounding explains the difference.
func resolution(pixels int, points float64) float64 {
	if points <= 0 {
		return 0
	}
	dpi := float64(pixels) * pointsAnInch / points
	rounding := 0.01
	if math.Abs(points-math.Round(points)) < 1e-6 {
		rounding = 1
	}
	if usual := 25 * math.Round(dpi/25); math.Abs(float64(pixels)*pointsAnInch/usual-points) < rounding {
		return usual
	}
	return dpi
}

// orientation returns how an image shows on a page that is turned clockwise.
func (m matrix) orientation(quarterTurns int) raster.Orientation {
	// The directions of the image's rows and columns on a screen, where y runs down.
	along, down := complex(m.a, -m.b), complex(-m.c, m.d)
	for range quarterTurns & 3 {
		along, down = along*1i, down*1i
	}
	if math.Abs(real(along)) >= math.Abs(imag(along)) {
		return raster.Orientation{MirrorX: real(along) < 0, MirrorY: imag(down) < 0}
	}
	return raster.Orientation{MirrorX: imag(along) < 0, MirrorY: real(down) < 0, Swap: true}
}

// interpret follows the operators that place images. Text is passed over: on a
// scan it is a stamp or the result of character recognition.
func (d *document) interpret(content []byte, resources dict, m matrix, depth int, drawn *drawing) error {
	if depth > maxDepth {
		return errSyntax
	}
	var saved []matrix
	var operands array
	for p := newParser(bytes.NewReader(content)); drawn.images < 2; {
		o, err := p.object(0)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		operator, ok := o.(keyword)
		if !ok {
			operands = append(operands[max(0, len(operands)-5):], o)
			continue
		}
		switch operator {
		case "q":
			saved = append(saved, m)
		case "Q":
			if n := len(saved); n > 0 {
				m, saved = saved[n-1], saved[:n-1]
			}
		case "cm":
			m = m.within(d.numbers(operands))
		case "S", "s", "f", "F", "f*", "B", "B*", "b", "b*":
			drawn.paths = true
		case "BI":
			return errors.New("it has an inline image, which is not supported")
		case "Do":
			if len(operands) != 1 {
				return errSyntax
			}
			if err := d.draw(d.dict(resources["XObject"])[d.name(operands[0])], resources, m, depth, drawn); err != nil {
				return err
			}
		}
		operands = nil
	}
	return nil
}

// draw notes an image, or interprets a form.
func (d *document) draw(o object, resources dict, m matrix, depth int, drawn *drawing) error {
	s, _ := d.resolve(o).(stream)
	if d.name(s.dict["Subtype"]) == "Image" {
		drawn.image, drawn.placement = s, m
		drawn.images++
		return nil
	}
	content, err := d.content(s)
	if err != nil {
		return err
	}
	if own := d.dict(s.dict["Resources"]); own != nil {
		resources = own
	}
	return d.interpret(content, resources, m.within(d.numbers(s.dict["Matrix"])), depth+1, drawn)
}
