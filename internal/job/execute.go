package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/scanner/source"
)

const (
	// pollEvery is how often the source is asked for pages during recording.
	pollEvery = 500 * time.Millisecond
	// scanTries bounds the prompts about a scanner that keeps failing.
	scanTries = 5
)

// execution is one call of Execute.
type execution struct {
	*Job
	*Surroundings
	hooks  Hooks
	reader *reader
	// source is nil if scans only come through AddScan.
	source source.Source
	// scanTrouble is the source's last error during the recording.
	scanTrouble string
}

// Execute does whatever the run still lacks: it records, fetches the scans,
// evaluates, retakes what was unreadable, and stores the result before it
// returns it. Cancel ctx to pause, and call again to go on. The caller holds
// the bench's Lock.
func (j *Job) Execute(ctx context.Context, h Hooks) (*bench.Result, error) {
	r, done, err := j.begin()
	if err != nil {
		return nil, err
	}
	defer done()
	x := &execution{Job: j, hooks: h, reader: r}
	if x.Surroundings, err = Surround(ctx, &j.Plan.Config, h); err != nil {
		return nil, err
	}
	defer x.Close()
	if scans := j.Plan.Config.Scans; scans != nil {
		c := *scans
		c.Spool = filepath.Join(j.Dir, ".spool")
		if x.source, err = source.New(c); err != nil {
			return nil, err
		}
	}

	// Only a call that has itself been recording knows that the recorder is
	// still on the bench, so only such a call retakes.
	recording := !j.Recorded()
	if !recording && !delivered(j.Entries()) {
		if err := MakeSafe(ctx, &j.Plan.Config, &j.Plan.Device); err != nil {
			h.Log.Warn().Err(err).Msg("the run is recorded, but the bench does not answer")
		}
	}
	for {
		if !j.Recorded() {
			if err := x.recordAndFetch(ctx); err != nil {
				return nil, err
			}
		}
		result, err := x.collect(ctx)
		if err != nil {
			return nil, err
		}
		retakes := j.Plan.Retakes(result, j.Entries())
		if !recording || len(retakes) == 0 {
			if err := j.store(result, h); err != nil {
				return nil, err
			}
			return result, nil
		}
		for _, retake := range retakes {
			h.Log.Info().Str("segment", retake.Segment).Str("reason", retake.Reason).Msg("retaking")
			if err := x.note(bench.Entry{Retake: &retake}); err != nil {
				return nil, err
			}
		}
	}
}

func (x *execution) note(e bench.Entry) error {
	e.At = x.Clock.Now().UTC()
	return x.journal.Append(e)
}

// delivered reports whether all ink laid so far has been handed over.
func delivered(entries []bench.Entry) bool {
	for _, e := range slices.Backward(entries) {
		if e.Delivered || e.Begin != nil {
			return e.Delivered
		}
	}
	return true
}

// recordAndFetch records, and meanwhile digitizes the pages as they arrive.
func (x *execution) recordAndFetch(ctx context.Context) error {
	background, stop := context.WithCancel(ctx)
	var wg sync.WaitGroup
	defer wg.Wait()
	defer stop()
	wg.Go(func() {
		// A panic here must not end the process while the bench is live.
		defer func() {
			if cause := recover(); cause != nil {
				x.hooks.Log.Error().Any("panic", cause).Msg("fetching pages stopped until the recording ends")
			}
		}()
		x.poll(ctx, background)
	})
	return x.record(ctx)
}

// poll fetches pages until the recording ends, and lets a sheet that is in the
// feeder by then finish. An error waits for the operator's next visit.
func (x *execution) poll(ctx, recording context.Context) {
	wait := pollEvery
	if x.source != nil && x.Plan.Config.Scans.Folder == "" {
		wait = 20 * pollEvery
	}
	for {
		var err error
		if x.source != nil {
			err = x.source.Fetch(ctx, x.AddScan)
		}
		if err = errors.Join(err, x.reader.catchUp()); err != nil && ctx.Err() == nil && err.Error() != x.scanTrouble {
			x.scanTrouble = err.Error()
			x.hooks.Log.Warn().Err(err).Msg("fetching pages")
		}
		if (instruments.SystemClock{}).Sleep(recording, wait) != nil {
			return
		}
	}
}

// collect has the record handed over, and evaluates it. If nobody says that all
// is there, only a result that lacks nothing ends the wait.
func (x *execution) collect(ctx context.Context) (*bench.Result, error) {
	trouble := x.handOver(ctx)
	if trouble != nil && !errors.Is(trouble, ErrAwaitingScans) {
		return nil, trouble
	}
	if err := x.reader.catchUp(); err != nil {
		return nil, err
	}
	if len(x.reader.added) == 0 && inked(x.Entries()) {
		return nil, cmp.Or(trouble, ErrAwaitingScans)
	}
	result, err := x.assess(ctx, x.reader, x.hooks)
	if err == nil && trouble != nil && !Whole(result) {
		return nil, trouble
	}
	return result, err
}

// Whole reports whether every point of a result has its readings.
func Whole(r *bench.Result) bool {
	return !slices.ContainsFunc(r.Procedures, func(p bench.ProcedureResult) bool {
		return slices.ContainsFunc(p.Points, func(p bench.PointResult) bool { return p.Verdict == procedures.Incomplete })
	})
}

// handOver asks for the paper or the files, and drains the source. It returns
// ErrAwaitingScans if more may still come.
func (x *execution) handOver(ctx context.Context) error {
	entries := x.Entries()
	if !inked(entries) || delivered(entries) && len(x.reader.added) > 0 {
		return nil
	}
	x.hooks.progress(bench.Progress{Stage: "scanning", Text: "waiting for the record"})
	text := x.scanText()
	if x.scanTrouble != "" {
		text += " During the recording, scanning stopped: " + x.scanTrouble
	}
	var err error
	for range scanTries {
		_, asked := x.Operator.Ask(ctx, bench.Prompt{Kind: bench.PromptScan, Text: text})
		if asked != nil && !errors.Is(asked, bench.ErrUnanswered) {
			return fmt.Errorf("%w: %w", ErrAwaitingScans, asked)
		}
		switch {
		case x.source == nil:
		case asked == nil:
			err = x.source.Drain(ctx, x.AddScan)
		default:
			err = x.source.Fetch(ctx, x.AddScan)
		}
		switch {
		case ctx.Err() != nil || DiskFull(err):
			return cmp.Or(ctx.Err(), err)
		case asked != nil:
			return errors.Join(ErrAwaitingScans, err)
		case err == nil:
			return x.note(bench.Entry{Delivered: true})
		}
		x.hooks.Log.Warn().Err(err).Msg("scanning")
		text = fmt.Sprintf("Scanning stopped: %v. Mend this, then confirm; the pages scanned so far are kept.", err)
	}
	return fmt.Errorf("%w: %w", ErrAwaitingScans, err)
}

func (x *execution) scanText() string {
	what := "Tear off the paper at the next fold and scan every page"
	if d := x.Plan.Device; d.Digital {
		what = "Export the recording as EDF or BDF"
		if x.Plan.Estimate.Paper > 0 {
			what += ", and scan every page of the printout"
		}
	}
	switch scans := x.Plan.Config.Scans; {
	case scans == nil:
		return what + ". Add the files to the run, then confirm."
	case scans.Folder != "":
		return what + ", into " + scans.Folder + ". Confirm when all files are there."
	}
	return "Tear off the paper at the next fold, put the pages in the scanner, and confirm."
}
