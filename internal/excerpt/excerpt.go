// Package excerpt pictures the piece of a scan, or of a recorder's file, that a
// reading was taken from, with the measurement drawn on it. A picture holds no
// words, so it serves every language.
package excerpt

import (
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/edf"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

const (
	// keptPages is how many digitized pages stay in memory.
	keptPages = 2
	// leastLength is the least paper shown, so that a short span has context.
	leastLength = 66.0
)

// Options are those that the run was evaluated with.
type Options struct {
	// Scanner's Rotate is replaced by each place's Turn.
	Scanner scanner.Options
	// Leads names the channels of a digital recorder.
	Leads []string
}

// Source makes the pictures of one run. It is safe for concurrent use.
type Source struct {
	dir     string
	options Options

	mu    sync.Mutex
	pages []digitized // the last used first
}

// digitized is a page with its traces, or the reason why it has none.
type digitized struct {
	key   bench.Place // without a channel or a span
	page  pagefile.Page
	sheet *scanner.Sheet
	err   error
}

// view is a picture of a record from one position to another.
type view struct {
	image    image.Image
	from, to float64
	unit     string
	// detail, unless nil, enlarges a piece of a record too dense to be read.
	detail *image.RGBA
}

// New returns the source for the run in dir.
func New(dir string, o Options) *Source { return &Source{dir: dir, options: o} }

// Picture returns the record at the point's Place, with the span that was
// measured, and the point's worst reading against its limits.
func (s *Source) Picture(p bench.PointResult) (image.Image, error) {
	if p.Place == nil {
		return nil, errors.New("the point was not read from a record")
	}
	at := *p.Place
	if !filepath.IsLocal(at.File) || !(at.To > at.From) {
		return nil, fmt.Errorf("%q from %g to %g is no place in this run's record", at.File, at.From, at.To)
	}
	v, err := s.plot(at)
	if errors.Is(err, edf.ErrFormat) {
		v, err = s.scan(at)
	}
	if err != nil {
		// The reason goes into reports, which must not depend on where the folder lies.
		return nil, errors.New(strings.ReplaceAll(err.Error(), filepath.Join(s.dir, at.File), at.File))
	}
	return annotate(v, p)
}

func (s *Source) scan(at bench.Place) (view, error) {
	d := s.digitize(bench.Place{File: at.File, Page: at.Page, Turn: at.Turn})
	switch {
	case d.err != nil:
		return view{}, d.err
	case at.Channel < 0 || at.Channel > len(d.sheet.Traces) || at.Channel == 0 && d.sheet.Marker == nil:
		return view{}, fmt.Errorf("%s has no pen %d", at.File, at.Channel)
	}
	from, to, err := window(at, leastLength, float64(d.sheet.Length))
	if err != nil {
		return view{}, err
	}
	img := scanner.Excerpt(d.page, d.sheet, at.Channel, trace.Millimetres(from), trace.Millimetres(to))
	return view{image: img, from: from, to: to, unit: "mm"}, nil
}

// window widens a place's span a little, within a record of the given length.
func window(at bench.Place, least, length float64) (from, to float64, err error) {
	first, last := max(at.From, 0), min(at.To, length)
	if last <= first {
		return 0, 0, fmt.Errorf("%s has nothing from %g to %g", at.File, at.From, at.To)
	}
	width := min(max((last-first)*1.12, least), length)
	from = min(max((first+last-width)/2, 0), length-width)
	return from, from + width, nil
}

func (s *Source) digitize(key bench.Place) digitized {
	s.mu.Lock()
	defer s.mu.Unlock()
	d := digitized{key: key}
	if i := slices.IndexFunc(s.pages, func(d digitized) bool { return d.key == key }); i >= 0 {
		d = s.pages[i]
		s.pages = slices.Delete(s.pages, i, i+1)
	} else {
		s.pages = slices.Delete(s.pages, min(len(s.pages), keptPages-1), len(s.pages))
		options := s.options.Scanner
		options.Rotate = key.Turn
		if d.page, d.err = readPage(filepath.Join(s.dir, key.File), key.Page); d.err == nil {
			d.sheet, d.err = scanner.Digitize(d.page, options)
		}
	}
	s.pages = slices.Insert(s.pages, 0, d)
	return d
}

func readPage(path string, index int) (pagefile.Page, error) {
	f, err := pagefile.Open(path)
	if err != nil {
		return pagefile.Page{}, err
	}
	defer f.Close()
	return f.Page(index)
}
