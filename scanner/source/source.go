// Package source gets scanned pages and recorder exports from a watched folder,
// a SANE scanner or an eSCL network scanner.
//
// Every source delivers whole files in scan order, and keeps a file until it
// has been accepted. After any error the same call may be made again, and goes
// on where it stopped.
package source

import (
	"context"
	"io"

	"github.com/eegbench/eegbench/scanner/source/internal/escl"
	"github.com/eegbench/eegbench/scanner/source/internal/feed"
	"github.com/eegbench/eegbench/scanner/source/internal/sane"
)

// The states of a scanner that a person can mend before the call is repeated.
var (
	ErrEmpty  = feed.ErrEmpty
	ErrJammed = feed.ErrJammed
	ErrOpen   = feed.ErrOpen
	ErrBusy   = feed.ErrBusy
	ErrHung   = feed.ErrHung
	// ErrLost is a page or a file that did not arrive whole.
	ErrLost = feed.ErrLost
)

// Deliver receives one file. The file counts as taken only once Deliver has
// returned nil, so the content must be stored safely by then.
type Deliver = func(name string, content io.Reader) error

// Source is where files come from. It is not safe for concurrent use.
type Source interface {
	// Fetch delivers every file that is ready, and returns when there is no
	// more for now. It suits repeated calls while a run records: an empty
	// feeder or a half-written file is no error, and a flatbed is left alone.
	Fetch(ctx context.Context, deliver Deliver) error
	// Drain is the call to make when a person says that the pages are in. It
	// also waits for a file that is still growing, reports one that stays
	// truncated, and scans a flatbed once. A scanner that has given no page
	// since the last successful Drain returns ErrEmpty.
	Drain(ctx context.Context, deliver Deliver) error
	// Check reports whether the source is ready, and describes it. It moves no
	// paper and takes no file.
	Check(ctx context.Context) (description string, err error)
}

// New returns the source that a configuration describes. It touches neither
// the device nor the disk.
func New(c Config) (Source, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	settings := c.settings()
	switch {
	case c.SANE != "":
		return newScanner("scanner "+c.SANE, sane.New(c.SANE, c.Options, settings), settings, c.Spool), nil
	case c.ESCL != "":
		driver, err := escl.New(c.ESCL, settings)
		if err != nil {
			return nil, err
		}
		return newScanner("scanner "+c.ESCL, driver, settings, c.Spool), nil
	}
	return newFolder(c.Folder, settings.Timeout), nil
}
