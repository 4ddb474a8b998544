package source

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/eegbench/eegbench/scanner/source/internal/feed"
)

const (
	// busyTries is how often a busy scanner is asked. Nothing else is retried
	// unasked: a jam or a hang may have used up a sheet.
	busyTries = 5
	// spooled begins the name of a page that waits to be accepted.
	spooled = "scan-"
)

// scanner is a source that drives a device. Pages pass through a spool folder,
// so a receiver that fails does not cost a sheet that has been fed.
type scanner struct {
	name     string
	driver   feed.Driver
	settings feed.Settings
	setup    *feed.Setup

	spool     string
	temporary bool
	// stamp is the number in the last spooled page's name.
	stamp int64
	// delivered counts the pages since the last successful Drain.
	delivered int
	// interrupted, unless nil, tells of a batch that was cancelled in mid-stack.
	// Whoever cancels does not look at the error, so the next Drain repeats it.
	interrupted error
}

func newScanner(name string, driver feed.Driver, settings feed.Settings, spool string) *scanner {
	return &scanner{name: name, driver: driver, settings: settings, spool: spool, temporary: spool == ""}
}

func (s *scanner) Fetch(ctx context.Context, deliver Deliver) error {
	if err := s.collect(ctx, deliver, false); !errors.Is(err, ErrEmpty) {
		return err
	}
	return nil
}

func (s *scanner) Drain(ctx context.Context, deliver Deliver) error {
	if err := s.interrupted; err != nil {
		s.interrupted = nil
		return err
	}
	err := s.collect(ctx, deliver, true)
	if err == nil || errors.Is(err, ErrEmpty) && s.delivered > 0 {
		s.delivered = 0
		return nil
	}
	return err
}

func (s *scanner) Check(ctx context.Context) (string, error) {
	s.setup = nil
	if err := s.prepare(ctx); err != nil {
		return "", s.explain(err, 0)
	}
	if !s.temporary {
		if err := errors.Join(os.MkdirAll(s.spool, 0o777), checkWritable(s.spool)); err != nil {
			return "", fmt.Errorf("%s: the spool folder is not writable: %w", s.name, err)
		}
	}
	input := feed.Flatbed
	if s.setup.Feeder {
		input = feed.Feeder
	}
	return fmt.Sprintf("%s, %s, %d dpi", s.setup.Model, input, s.settings.DPI), nil
}

func (s *scanner) prepare(ctx context.Context) error {
	if s.setup != nil {
		return nil
	}
	setup, err := s.driver.Prepare(ctx)
	if err == nil {
		s.setup = &setup
	}
	return err
}

// collect delivers what waits in the spool, and then scans.
func (s *scanner) collect(ctx context.Context, deliver Deliver, draining bool) error {
	if err := s.openSpool(); err != nil {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	defer s.closeSpool()
	if err := s.flush(deliver); err != nil {
		return err
	}
	if err := s.prepare(ctx); err != nil {
		return s.explain(err, 0)
	}
	// A page that Drain has just flushed may be the one still on the glass.
	if !s.setup.Feeder && (!draining || s.delivered > 0) {
		return nil
	}
	for try := 1; ; try++ {
		sheets, err := s.batch(ctx, deliver)
		if !errors.Is(err, ErrBusy) || sheets > 0 || try == busyTries {
			return err
		}
		if err := feed.Sleep(ctx, s.settings.Pause); err != nil {
			return err
		}
	}
}

// batch scans once, and returns how many sheets are safe. If the receiver
// fails, the rest of the stack still goes to the spool: stopping the device
// would lose the sheet that it is feeding.
func (s *scanner) batch(ctx context.Context, deliver Deliver) (sheets int, err error) {
	work, err := os.MkdirTemp(s.spool, ".batch")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(work)
	var refused error
	err = s.driver.Scan(ctx, work, func(path string) error {
		if state, reason := examine(path); state != ended && state != consistent {
			return fmt.Errorf("%w: %w", ErrLost, reason)
		}
		s.stamp = max(s.stamp+1, time.Now().UnixMilli())
		name := spooled + strconv.FormatInt(s.stamp, 10) + filepath.Ext(path)
		if err := os.Rename(path, filepath.Join(s.spool, name)); err != nil {
			return err
		}
		sheets++
		if refused == nil {
			refused = s.flush(deliver)
		}
		return nil
	})
	if err != nil {
		if begun, _ := os.ReadDir(work); ctx.Err() != nil && s.setup.Feeder && sheets+len(begun) > 0 {
			s.interrupted = s.explain(fmt.Errorf("%w: scanning was interrupted", ErrLost), sheets)
		}
		err = s.explain(err, sheets)
	}
	return sheets, errors.Join(refused, err)
}

// flush delivers the spooled pages in order.
func (s *scanner) flush(deliver Deliver) error {
	entries, err := os.ReadDir(s.spool)
	if err != nil {
		return err
	}
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), spooled) })
	for _, entry := range entries {
		path := filepath.Join(s.spool, entry.Name())
		if err := deliverFile(path, deliver); err != nil {
			return fmt.Errorf("%w (the scanned pages are kept in %s)", err, s.spool)
		}
		s.delivered++
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	return nil
}

func (s *scanner) openSpool() (err error) {
	if s.spool == "" {
		s.spool, err = os.MkdirTemp("", "eegbench-spool")
		return err
	}
	return os.MkdirAll(s.spool, 0o777)
}

// closeSpool removes a temporary spool, unless pages wait in it.
func (s *scanner) closeSpool() {
	if s.temporary && os.Remove(s.spool) == nil {
		s.spool = ""
	}
}

// explain adds to a driver's error what the operator should do.
func (s *scanner) explain(err error, sheets int) error {
	reload := "put the whole stack back"
	if sheets > 0 {
		reload = fmt.Sprintf("put back the stack from sheet %d on (those before it are safe)", sheets+1)
	}
	var remedy string
	switch {
	case errors.Is(err, ErrEmpty):
		remedy = "load the pages"
	case errors.Is(err, ErrJammed):
		remedy = "clear the jam, " + reload
	case errors.Is(err, ErrOpen):
		remedy = "close it, " + reload
	case errors.Is(err, ErrBusy) && sheets == 0:
		remedy = "let the other job finish"
	case errors.Is(err, ErrHung):
		remedy = "check its power and cable, " + reload
	case errors.Is(err, ErrLost), sheets > 0:
		remedy = reload
	default:
		return fmt.Errorf("%s: %w", s.name, err)
	}
	return fmt.Errorf("%s: %w; %s and try again", s.name, err, remedy)
}
