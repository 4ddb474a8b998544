// Package pagefile reads scanned pages, with their resolution, from PNG, JPEG,
// TIFF, PDF, BMP and PNM files. The format is told from the content, not from
// the name.
//
// [Open] checks a file's structure without decoding it, so one that is
// truncated or past the limits is refused before any pixel is allocated. A file
// may have 1 GiB and 2000 pages, and a page 300 million pixels and 200 000 a
// side.
package pagefile

import (
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"strings"

	"github.com/eegbench/eegbench/scanner/pagefile/internal/bmp"
	"github.com/eegbench/eegbench/scanner/pagefile/internal/jpeg"
	"github.com/eegbench/eegbench/scanner/pagefile/internal/pdf"
	"github.com/eegbench/eegbench/scanner/pagefile/internal/png"
	"github.com/eegbench/eegbench/scanner/pagefile/internal/pnm"
	"github.com/eegbench/eegbench/scanner/pagefile/internal/raster"
	"github.com/eegbench/eegbench/scanner/pagefile/internal/tiff"
)

var (
	// ErrFormat marks a file that is in none of the formats.
	ErrFormat = errors.New("not a PNG, JPEG, TIFF, PDF, BMP or PNM file")
	// ErrTruncated marks a file that ends before its content does.
	ErrTruncated = raster.ErrTruncated
	// ErrTooLarge marks a file or a page that is past the limits.
	ErrTooLarge = raster.ErrTooLarge
)

// Page is one scanned page, turned as its file asks.
type Page struct {
	Image image.Image
	// DPIX and DPIY are the resolutions along the image's axes, in pixels an
	// inch. Both are 0 if the file states none.
	DPIX, DPIY float64
}

// File is an open file of one or more pages. Its pages may be decoded
// concurrently.
type File struct {
	file  *os.File
	pages []raster.Decoder
}

// Open opens a file and checks its structure.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	var pages []raster.Decoder
	switch {
	case err != nil:
	case info.IsDir():
		err = errors.New("it is a folder, not a file")
	default:
		pages, err = index(io.NewSectionReader(file, 0, info.Size()))
	}
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &File{file: file, pages: pages}, nil
}

// index finds the pages of a file in any of the formats.
func index(file *io.SectionReader) ([]raster.Decoder, error) {
	if file.Size() == 0 {
		return nil, raster.Truncated("it is empty")
	}
	buffer := make([]byte, min(file.Size(), 32))
	if _, err := file.ReadAt(buffer, 0); err != nil {
		return nil, err
	}
	var open func(*io.SectionReader) ([]raster.Decoder, error)
	switch head := string(buffer); {
	case strings.HasPrefix(head, "\x89PNG\r\n\x1a\n"):
		open = png.Open
	case strings.HasPrefix(head, "\xff\xd8\xff"):
		open = jpeg.Open
	case tiff.Is(head):
		open = tiff.Open
	case strings.HasPrefix(head, "%PDF-"):
		open = pdf.Open
	case bmp.Is(head):
		open = bmp.Open
	case pnm.Is(head):
		open = pnm.Open
	default:
		return nil, ErrFormat
	}
	if file.Size() > raster.MaxBytes {
		return nil, fmt.Errorf("%w: %d MiB, and the limit is %d MiB; scan in shorter pieces", ErrTooLarge, file.Size()>>20, raster.MaxBytes>>20)
	}
	return open(file)
}

// Len returns the number of pages, which is at least 1.
func (f *File) Len() int { return len(f.pages) }

// Page decodes page i, counting from 0.
func (f *File) Page(i int) (Page, error) { return f.decode(i, false) }

// Grey is like [File.Page], but may leave out the colours, which digitizing does
// not need. A JPEG file is then decoded several times as fast.
func (f *File) Grey(i int) (Page, error) { return f.decode(i, true) }

func (f *File) decode(i int, grey bool) (Page, error) {
	if i < 0 || i >= len(f.pages) {
		return Page{}, fmt.Errorf("%s: there is no page %d; it has %d", f.file.Name(), i+1, len(f.pages))
	}
	p, err := f.pages[i](grey)
	if err != nil {
		return Page{}, fmt.Errorf("%s, page %d: %w", f.file.Name(), i+1, err)
	}
	p = p.Upright()
	// A resolution of 1 is how several programs write "none".
	if !(p.DPIX > 1 && p.DPIY > 1) {
		p.DPIX, p.DPIY = 0, 0
	}
	return Page{Image: p.Image, DPIX: p.DPIX, DPIY: p.DPIY}, nil
}

// Close closes the file. Decoded pages stay valid.
func (f *File) Close() error { return f.file.Close() }
