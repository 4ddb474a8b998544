// Package feed holds what the scanner drivers share: the settings of a scan and
// the states that stop one.
package feed

import (
	"context"
	"errors"
	"time"

	"github.com/eegbench/eegbench/trace"
)

// The states of a scanner that a person can mend.
var (
	ErrEmpty  = errors.New("the feeder is empty")
	ErrJammed = errors.New("the paper is jammed")
	ErrOpen   = errors.New("the cover is open")
	ErrBusy   = errors.New("the scanner is busy")
	ErrHung   = errors.New("the scanner does not answer")
	// ErrLost is a sheet that was fed, but whose image did not arrive whole.
	ErrLost = errors.New("a page did not arrive whole")
)

// MaxSheets ends a batch from a device that never reports an empty feeder.
const MaxSheets = 2000

// Input is where the paper lies.
type Input string

// The inputs. Any is the feeder if the device has one.
const (
	Any     Input = ""
	Feeder  Input = "feeder"
	Flatbed Input = "flatbed"
)

// Settings say how to scan.
type Settings struct {
	DPI   int
	Grey  bool
	Input Input
	// Width and Length are 0 for the device's own.
	Width, Length trace.Millimetres
	// Timeout is the longest wait for one page or one answer.
	Timeout time.Duration
	// Pause is the wait before a device is asked again.
	Pause time.Duration
}

// Setup is a device that has accepted the settings.
type Setup struct {
	// Model names the device to a person.
	Model  string
	Feeder bool
}

// Driver works one scanner.
type Driver interface {
	// Prepare checks the settings against the device, and moves no paper.
	Prepare(ctx context.Context) (Setup, error)
	// Scan scans the flatbed once, or the feeder until it is empty. It writes
	// each page to a new file in dir, and calls page with its path. It returns
	// ErrEmpty if there was no paper at all. Prepare must have succeeded.
	Scan(ctx context.Context, dir string, page func(path string) error) error
}

// Sleep waits for d, or until the context ends.
func Sleep(ctx context.Context, d time.Duration) error {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
