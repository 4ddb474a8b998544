package locate

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"sync"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

// mostWorkers bounds the number of decoded images in memory.
const mostWorkers = 4

// Reel holds the pages and recordings of one run. Digitized pages wait in a
// temporary folder, and only a short summary of each stays in memory.
type Reel struct {
	run     code.Tag
	options scanner.Options
	spool   spool
	// slots holds a token for each page that is being worked on.
	slots  chan struct{}
	closed chan struct{}

	// mu is held throughout Locate, so nothing is added while it works.
	mu         sync.Mutex
	files      []*file
	recordings []*recording
}

// file is a file of pages.
type file struct {
	path, name string
	// idle is closed when no page of the file is being worked on. Until then
	// the fields below belong to the workers.
	idle  chan struct{}
	scans []*scan
	err   error
}

// NewReel returns an empty reel for the run with this tag. Each page's turn is
// found from the page, so the options' Rotate is ignored.
func NewReel(run code.Tag, o scanner.Options) (*Reel, error) {
	dir, err := os.MkdirTemp("", "eegbench-reel-")
	if err != nil {
		return nil, fmt.Errorf("making a folder for the digitized pages: %w", err)
	}
	return &Reel{
		run: run, options: o, spool: spool(dir),
		slots: make(chan struct{}, min(runtime.GOMAXPROCS(0), mostWorkers)), closed: make(chan struct{}),
	}, nil
}

// AddPages starts to digitize a file of pages, and returns at once. Files are
// to be added in the order of scanning. name stands for the file in messages
// and places. The file must stay at path until the reel is closed.
func (r *Reel) AddPages(path, name string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f := &file{path: path, name: name}
	r.files = append(r.files, f)
	r.start(f)
}

// AddRecording adds an unbroken stretch of the recorder's file name. It must
// stay readable until the reel is closed.
func (r *Reel) AddRecording(rec trace.Recording, name string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.recordings = append(r.recordings, &recording{source: rec, name: name})
}

// Close stops the work on pages and deletes the temporary folder. No Index of
// the reel may be used afterwards.
func (r *Reel) Close() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	select {
	case <-r.closed:
	default:
		close(r.closed)
	}
	for _, f := range r.files {
		<-f.idle
	}
	return os.RemoveAll(string(r.spool))
}

// Locate waits for the pages that were added, and finds the takes, which are
// all of the run's attempts in the order in which they were made. It may be
// called again after more has been added.
func (r *Reel) Locate(ctx context.Context, takes []Take) (*Index, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	codes := map[int]code.Code{}
	for _, t := range takes {
		if _, twice := codes[t.Number]; twice {
			return nil, fmt.Errorf("the journal has two takes with the number %d", t.Number)
		}
		c, err := code.New(r.run, t.Number, t.Speed, t.Band)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", t.Name, err)
		}
		codes[t.Number] = c
	}
	x := &Index{paper: map[int]finding{}, files: map[int]finding{}}
	if err := r.locateOnPaper(ctx, takes, codes, x); err != nil {
		return nil, err
	}
	if err := r.locateInRecordings(ctx, takes, codes, x); err != nil {
		return nil, err
	}
	return x, nil
}

// locateOnPaper lays out the pages as they were scanned, then digitizes the
// doubtful ones the other way up as well, until nothing is left to try.
func (r *Reel) locateOnPaper(ctx context.Context, takes []Take, codes map[int]code.Code, x *Index) error {
	for {
		var scans []*scan
		var problems []string
		for _, f := range r.files {
			select {
			case <-f.idle:
			case <-ctx.Done():
				return ctx.Err()
			}
			if f.err != nil {
				problems = append(problems, fmt.Sprintf("%s cannot be read: %v", f.name, f.err))
			}
			for _, s := range f.scans {
				if s.fatal != nil {
					return s.fatal
				}
			}
			scans = append(scans, f.scans...)
		}
		l := layOut(r.run, takes, codes, scans, r.spool)
		again := map[*file]bool{}
		for _, s := range l.doubtful() {
			s.wanted, again[s.file] = 2, true
		}
		if len(again) == 0 {
			x.Problems = problems
			l.report(x)
			return nil
		}
		for f := range again {
			r.start(f)
		}
	}
}

// start digitizes in the background what is still wanted of a file.
func (r *Reel) start(f *file) {
	idle := make(chan struct{})
	f.idle = idle
	go func() {
		defer close(idle)
		f.err = guarded(func() error { return r.digitize(f) })
		if f.err != nil {
			for _, s := range f.scans {
				s.tried = s.wanted
			}
		}
	}()
}

// digitize decodes a file's pages one by one, and digitizes them side by side.
func (r *Reel) digitize(f *file) error {
	var pages sync.WaitGroup
	defer pages.Wait()
	var images *pagefile.File
	if err := r.inSlot(func() (err error) { images, err = pagefile.Open(f.path); return err }); err != nil {
		return err
	}
	defer images.Close()
	for i := len(f.scans); i < images.Len(); i++ {
		f.scans = append(f.scans, &scan{file: f, page: i, name: pageName(f.name, i, images.Len()), wanted: 1})
	}
	for _, s := range f.scans {
		if s.tried >= s.wanted {
			continue
		}
		decoded := make(chan struct{})
		done := sync.OnceFunc(func() { close(decoded) })
		pages.Go(func() {
			defer done()
			err := r.inSlot(func() error {
				page, err := images.Grey(s.page)
				done()
				if err != nil {
					return err
				}
				return s.digitize(page, r.options, r.spool)
			})
			if err != nil {
				s.err, s.tried = err, 2
			}
		})
		<-decoded
	}
	return nil
}

// inSlot runs work once a worker is free.
func (r *Reel) inSlot(work func() error) error {
	select {
	case r.slots <- struct{}{}:
		defer func() { <-r.slots }()
	case <-r.closed:
	}
	select {
	case <-r.closed:
		return os.ErrClosed
	default:
		return guarded(work)
	}
}

// guarded turns a panic into an error. Pages are digitized while the bench is
// live, and no page may end the process before the bench is safe.
func guarded(work func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("internal error: %v", p)
		}
	}()
	return work()
}

func pageName(file string, page, pages int) string {
	if pages == 1 {
		return file
	}
	return fmt.Sprintf("page %d of %s", page+1, file)
}
