package main

import (
	"fmt"

	"github.com/spf13/pflag"

	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/pagefile"
)

// pageFlags are the flags that say how to read a scanned page.
type pageFlags struct {
	options     scanner.Options
	number      int
	calibration string
}

func (p *pageFlags) add(flags *pflag.FlagSet) {
	o := &p.options
	flags.IntVar(&o.Channels, "channels", 0, "number of pens, without a marker pen (default: count the traces)")
	flags.Float64Var(&o.DPI, "dpi", 0, "resolution, if the file states none or a wrong one")
	flags.IntVar(&o.Rotate, "rotate", 0, "turn the image clockwise by 90, 180 or 270 degrees")
	flags.Float64Var((*float64)(&o.Arm), "arm", 0, "length of a curvilinear pen in mm; negative if its arcs open to the left")
	flags.Float64Var((*float64)(&o.Ruling), "ruling", 0, "pitch of the paper's heavy lines in mm: take the scale from them")
	flags.Float64Var((*float64)(&o.Travel), "travel", 0, "distance between a pen's two stops in mm: a wave that fills it is clipped")
	flags.StringVar(&o.MarkerPen, "marker-pen", "", "margin in which a marker pen writes: top or bottom")
	flags.StringVar(&p.calibration, "calibration", "", "file written by calibrate-scanner")
	flags.IntVar(&p.number, "page", 1, "page of a TIFF or PDF file")
}

// digitize reads and digitizes the page that the flags name.
func (p *pageFlags) digitize(path string, decode decoder) (pagefile.Page, *scanner.Sheet, error) {
	page, err := readPage(path, p.number, decode)
	if err == nil && p.calibration != "" {
		p.options.Calibration, err = scanner.ReadCalibration(p.calibration)
	}
	if err != nil {
		return page, nil, err
	}
	sheet, err := scanner.Digitize(page, p.options)
	if err != nil {
		return page, nil, fmt.Errorf("%s: %w", path, err)
	}
	return page, sheet, nil
}

// decoder is pagefile.File's Page, or its Grey.
type decoder func(*pagefile.File, int) (pagefile.Page, error)

// readPage decodes one page of a file, counting from 1.
func readPage(path string, number int, decode decoder) (pagefile.Page, error) {
	file, err := pagefile.Open(path)
	if err != nil {
		return pagefile.Page{}, err
	}
	defer file.Close()
	if number < 1 || number > file.Len() {
		return pagefile.Page{}, fmt.Errorf("--page %d: %s has pages 1 to %d", number, path, file.Len())
	}
	return decode(file, number-1)
}
