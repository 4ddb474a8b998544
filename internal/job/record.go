package job

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/instruments"
)

// firstTries bounds the attempts to reach a bench that has never answered.
const firstTries = 2

func defaultBackoff() []time.Duration {
	return []time.Duration{200 * time.Millisecond, time.Second, 2 * time.Second, 4 * time.Second, 8 * time.Second, 15 * time.Second, 30 * time.Second}
}

// record records until nothing is left. After an instrument's fault it connects
// anew, with a back-off that starts over whenever a take has been committed.
func (x *execution) record(ctx context.Context) error {
	transcript, err := os.OpenFile(filepath.Join(x.Dir, transcriptFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return err
	}
	defer transcript.Close()
	backoff := x.hooks.Backoff
	if backoff == nil {
		backoff = defaultBackoff()
	}
	reached := false
	for failures := 0; ; failures++ {
		before := committed(x.Entries())
		connected, err := x.attempt(ctx, transcript)
		if err == nil || ctx.Err() != nil || DiskFull(err) || errors.Is(err, ErrNeedsPerson) {
			return err
		}
		if noted := x.note(bench.Entry{Fault: err.Error()}); noted != nil || errors.Is(err, ErrConditions) {
			return errors.Join(err, noted)
		}
		if committed(x.Entries()) > before {
			failures = 0
		}
		reached = reached || connected
		if errors.Is(err, bench.ErrWiring) || errors.Is(err, errPanic) || failures >= len(backoff) || !reached && failures >= firstTries-1 {
			return fmt.Errorf("%w: %w", ErrBench, err)
		}
		x.hooks.Log.Warn().Err(err).Stringer("wait", backoff[failures]).Msg("trying the bench again")
		if err := (instruments.SystemClock{}).Sleep(ctx, backoff[failures]); err != nil {
			return err
		}
	}
}

var errPanic = errors.New("internal error")

func (x *execution) attempt(ctx context.Context, transcript io.Writer) (connected bool, err error) {
	plan := x.Plan
	rig, err := bench.Connect(ctx, &plan.Config, x.Clock, transcript)
	defer func() { _ = rig.Close() }()
	if err != nil {
		// The missing instrument's own error says more than the safe state's.
		_ = bench.MakeSafe(ctx, &plan.Config, &plan.Device, rig)
		return false, err
	}
	defer func() {
		if cause := recover(); cause != nil {
			x.hooks.Log.Error().Str("stack", string(debug.Stack())).Msg("panic while recording")
			connected, err = true, fmt.Errorf("%w: %v", errPanic, cause)
		}
	}()
	return true, bench.Record(ctx, plan, rig, x.Operator, x.journal, x.hooks.progress)
}

func committed(entries []bench.Entry) int {
	n := 0
	for _, e := range entries {
		if e.End != nil || e.Display != nil {
			n++
		}
	}
	return n
}

// DiskFull reports whether err says that there is no room: on the disk, in a
// quota, or under a limit on the size of files.
func DiskFull(err error) bool {
	const windowsDiskFull = syscall.Errno(112)
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG) ||
		runtime.GOOS == "windows" && errors.Is(err, windowsDiskFull)
}

// MakeSafe connects to a bench and puts it in its safe state, as far as its
// instruments answer. With no device, the paper is left as it is.
func MakeSafe(ctx context.Context, c *bench.Config, d *bench.Device) error {
	s, err := Surround(ctx, c, Hooks{})
	if err != nil {
		return err
	}
	defer s.Close()
	rig, err := bench.Connect(ctx, c, s.Clock, nil)
	defer func() { _ = rig.Close() }()
	if unsafe := bench.MakeSafe(ctx, c, d, rig); unsafe != nil {
		return errors.Join(err, unsafe)
	}
	return nil
}
