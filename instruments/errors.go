package instruments

import "errors"

// Errors that a caller may want to tell apart, with errors.Is.
var (
	// ErrTimeout means that the instrument did not answer in time. The next
	// call first brings the link back in step.
	ErrTimeout = errors.New("no reply")
	// ErrWrongInstrument means that another instrument answered than the one
	// that was expected, or than the one that answered before.
	ErrWrongInstrument = errors.New("wrong instrument")
)
