package pdf

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"

	"golang.org/x/image/ccitt"

	"github.com/eegbench/eegbench/scanner/pagefile/internal/jpeg"
	"github.com/eegbench/eegbench/scanner/pagefile/internal/raster"
)

// picture checks an image, and returns its size and its decoder.
func (d *document) picture(s stream) (size image.Point, decode func() (image.Image, error), err error) {
	p, err := d.pipeline(s)
	if err != nil {
		return size, nil, err
	}
	width, height := int64(d.number(s.dict["Width"], 0)), int64(d.number(s.dict["Height"], 0))
	if err := raster.CheckSize(width, height); err != nil {
		return size, nil, err
	}
	size = image.Pt(int(width), int(height))
	layout, err := d.layout(s.dict)
	if err != nil {
		return size, nil, err
	}
	layout.Differenced = d.number(p.options["Predictor"], 1) == 2
	if err := layout.Check(); err != nil {
		return size, nil, err
	}
	least := int64(layout.RowBytes(size.X)) * height
	block := image.Rectangle{Max: size}
	unpack := func(r io.Reader) io.Reader { return r }
	switch p.codec {
	case "DCTDecode":
		// The decoder itself rights CMYK that is stored inverted.
		if layout.Palette != nil || layout.Invert && layout.Colours != 4 {
			return size, nil, errors.New("its JPEG has remapped colours, which is not supported")
		}
		least, decode = width*height/jpeg.MaxPixelsAByte, func() (image.Image, error) { return decodeJPEG(p, size) }
	case "CCITTFaxDecode":
		columns := d.number(p.options["Columns"], 1728)
		if d.number(p.options["K"], 0) >= 0 || layout.RowBytes(8) != 1 || columns < float64(width) || columns > raster.MaxSide {
			return size, nil, errors.New("its fax compression is not Group 4")
		}
		options := ccitt.Options{Align: d.isTrue(p.options["EncodedByteAlign"]), Invert: d.isTrue(p.options["BlackIs1"])}
		least, block.Max.X = height/8, int(columns)
		unpack = func(r io.Reader) io.Reader {
			return ccitt.NewReader(r, ccitt.MSB, ccitt.Group4, block.Dx(), size.Y, &options)
		}
	}
	if float64(p.data.Size())*p.expansion < float64(least) {
		return size, nil, raster.Truncated("%d bytes of image data cannot hold %d × %d pixels", p.data.Size(), width, height)
	}
	if decode != nil {
		return size, decode, nil
	}
	return size, func() (image.Image, error) {
		r, err := p.open()
		if err != nil {
			return nil, err
		}
		canvas := raster.NewCanvas(size.X, size.Y, layout)
		return canvas.Image, canvas.Fill(block, unpack(r))
	}, nil
}

func decodeJPEG(p *pipeline, size image.Point) (image.Image, error) {
	data, err := p.bytes(raster.MaxBytes)
	if err != nil {
		return nil, err
	}
	s, err := jpeg.Parse(data)
	if err != nil {
		return nil, err
	}
	// A feeder's JPEG may be padded to whole blocks, but no more.
	if s.Width != size.X || max(s.Height-size.Y, size.Y-s.Height) >= 16 {
		return nil, fmt.Errorf("its JPEG has %d × %d pixels where the PDF states %d × %d", s.Width, s.Height, size.X, size.Y)
	}
	page, err := s.Decode()
	return page.Image, err
}

func (d *document) layout(fields dict) (raster.Layout, error) {
	l := raster.Layout{Colours: 1, Bits: int(d.number(fields["BitsPerComponent"], 1))}
	if decode := d.numbers(fields["Decode"]); len(decode) >= 2 {
		l.Invert = decode[0] > decode[1]
	}
	if d.isTrue(fields["ImageMask"]) {
		return l, nil
	}
	space := d.list(fields["ColorSpace"])
	indexed := len(space) == 4 && d.name(space[0]) == "Indexed"
	base := space
	if indexed {
		base = d.list(space[1])
	}
	colours := d.colours(base)
	if colours == 0 || indexed && l.Invert {
		return l, errors.New("its colour space is not supported")
	}
	if !indexed {
		l.Colours = colours
		return l, nil
	}
	var table []byte
	switch o := d.resolve(space[3]).(type) {
	case text:
		table = []byte(o)
	case stream:
		table, _ = d.content(o) // an empty table is refused below
	}
	for ; len(table) >= colours && len(l.Palette) < 256; table = table[colours:] {
		var c color.Color = color.Gray{Y: table[0]}
		switch colours {
		case 3:
			c = color.RGBA{R: table[0], G: table[1], B: table[2], A: 0xff}
		case 4:
			c = color.CMYK{C: table[0], M: table[1], Y: table[2], K: table[3]}
		}
		l.Palette = append(l.Palette, c)
	}
	if l.Palette == nil {
		return l, errSyntax
	}
	return l, nil
}

// colours returns the number of colours of a space, or 0 if it is unsupported.
func (d *document) colours(space array) int {
	if len(space) == 0 {
		return 0
	}
	kind := d.name(space[0])
	if profile, ok := d.resolve(space[len(space)-1]).(stream); ok && kind == "ICCBased" {
		return map[float64]int{1: 1, 3: 3, 4: 4}[d.number(profile.dict["N"], 0)]
	}
	return map[name]int{"DeviceGray": 1, "CalGray": 1, "DeviceRGB": 3, "CalRGB": 3, "DeviceCMYK": 4}[kind]
}
