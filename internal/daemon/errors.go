package daemon

import (
	"errors"
	"fmt"

	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/store"
)

// The kinds of refusal, for errors.Is. A missing record is store.ErrNotFound.
var (
	ErrInvalid   = errors.New("the request is not valid")
	ErrForbidden = errors.New("the caller may not do this")
	ErrConflict  = errors.New("the run's state does not allow this")
	ErrTooLarge  = errors.New("the upload is too large")
)

// errStore marks a write that the database refused, and may take later.
var errStore = errors.New("writing to the database")

type refusal struct {
	kind error
	text string
}

func (r refusal) Error() string { return r.text }
func (r refusal) Unwrap() error { return r.kind }

func refuse(kind error, format string, args ...any) error {
	return refusal{kind, fmt.Sprintf(format, args...)}
}

// invalid blames the request for err, unless the disk is to blame.
func invalid(err error) error {
	if err == nil || DiskFull(err) {
		return err
	}
	return refusal{ErrInvalid, err.Error()}
}

// DiskFull reports whether a run's folder or the database had no room.
func DiskFull(err error) bool { return job.DiskFull(err) || store.Unwritable(err) }
