package virtual

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/eegbench/eegbench/internal/virtual/paper"
)

// backlog is the most pages that may wait to be drawn. A sleep waits well before
// that, so that an instrument's reply is seldom held up by the paper.
const backlog = 32

// spool draws pages in the background, and puts them and the recorder's files
// into the folder in the order in which they were made.
type spool struct {
	dir, prefix string
	look        paper.Look
	seed        uint64
	workers     int
	jobs        chan job
	stop        chan struct{}
	busy        sync.WaitGroup

	mu sync.Mutex
	// added and placed count jobs. moved is closed whenever placed grows.
	added, placed int
	moved         chan struct{}
	// lost is the first failure that no scan prompt has reported yet.
	lost error
}

// job makes one file under a hidden name, and returns its path.
type job struct {
	number    int
	extension string
	make      func(number int) (string, error)
}

func newSpool(dir string, epoch time.Time, look paper.Look, seed uint64) *spool {
	s := &spool{
		dir: dir, prefix: epoch.Format("20060102-150405"), look: look, seed: seed, workers: min(runtime.GOMAXPROCS(0), 4),
		jobs: make(chan job, backlog), stop: make(chan struct{}), moved: make(chan struct{}),
	}
	if look.DPI > 400 {
		s.workers = 1 // such a page takes hundreds of megabytes
	}
	for range s.workers {
		s.busy.Go(s.work)
	}
	return s
}

// create opens a hidden file in the folder.
func (s *spool) create() (*os.File, error) {
	f, err := os.CreateTemp(s.dir, ".*.part")
	if err == nil {
		// The folder's reader may be another user. Not every system has modes.
		_ = f.Chmod(0o644)
	}
	return f, err
}

// finish closes a file from create, and removes it if writing failed.
func finish(f *os.File, err error) (string, error) {
	if err = errors.Join(err, f.Close()); err != nil {
		return "", errors.Join(err, os.Remove(f.Name()))
	}
	return f.Name(), nil
}

func (s *spool) addSheet(sheet paper.Sheet) {
	s.add(string(s.look.Format), func(number int) (string, error) {
		f, err := s.create()
		if err != nil {
			return "", err
		}
		return finish(f, paper.Print(f, sheet, s.look, s.seed<<24+uint64(number)))
	})
}

// add queues a job. Its callers hold the world's lock, which keeps them in order.
func (s *spool) add(extension string, make func(number int) (string, error)) {
	s.mu.Lock()
	s.added++
	j := job{s.added, extension, make}
	s.mu.Unlock()
	select {
	case s.jobs <- j:
	case <-s.stop:
	}
}

func (s *spool) work() {
	for {
		select {
		case <-s.stop:
			return
		case j := <-s.jobs:
			s.place(j)
		}
	}
}

func (s *spool) place(j job) {
	path, err := j.make(j.number)
	turn := s.await(context.Background(), func() bool { return s.placed == j.number-1 })
	if err == nil && turn == nil {
		err = os.Rename(path, filepath.Join(s.dir, fmt.Sprintf("%s-%06d.%s", s.prefix, j.number, j.extension)))
	} else if err == nil {
		err = os.Remove(path)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil && s.lost == nil {
		s.lost = fmt.Errorf("a page or a file was lost: %w", err)
	}
	s.placed++
	close(s.moved)
	s.moved = make(chan struct{})
}

// await waits until done, which it calls under the lock, reports true.
func (s *spool) await(ctx context.Context, done func() bool) error {
	for {
		s.mu.Lock()
		ok, moved := done(), s.moved
		s.mu.Unlock()
		if ok {
			return nil
		}
		select {
		case <-moved:
		case <-s.stop:
			return io.ErrClosedPipe
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// keepUp waits until few pages are left to draw.
func (s *spool) keepUp(ctx context.Context) error {
	return s.await(ctx, func() bool { return s.added-s.placed <= 2*s.workers })
}

// drain waits until everything is in the folder.
func (s *spool) drain(ctx context.Context) (lost error) {
	err := s.await(ctx, func() bool {
		if s.placed < s.added {
			return false
		}
		lost, s.lost = s.lost, nil
		return true
	})
	return errors.Join(err, lost)
}

// Close abandons the pages that are still to be drawn.
func (s *spool) Close() error {
	close(s.stop)
	s.busy.Wait()
	return nil
}
