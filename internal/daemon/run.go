package daemon

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/store"
)

// Run is a run as it stands at this moment.
type Run struct {
	store.Run
	Progress *bench.Progress `json:"progress,omitempty"`
	Prompt   *OpenPrompt     `json:"prompt,omitempty"`
}

// Stalled reports whether a run has stopped by itself, and will not go on by
// itself.
func (r Run) Stalled() bool {
	return r.State == store.Paused && r.Cause != store.CauseRequest && r.RetryAt.IsZero()
}

// run is a run in memory.
type run struct {
	store.Run
	progress *bench.Progress
	prompt   *OpenPrompt
	// task, unless nil, is the work being done on the run.
	task *task
	// job is shared by the task and by those who add to the evidence, whom
	// editors counts. users counts all of them.
	job            Job
	users, editors int
	// arrived is set if scans have come that no evaluation has seen.
	arrived bool
}

type task struct {
	onBench bool
	stop    context.CancelFunc
	done    chan struct{}
}

// become changes the state, and drops what belonged to the last.
func (r *run) become(state store.State, reason string) {
	r.State, r.Reason = state, reason
	r.Cause, r.Verdict, r.Holds = "", "", false
	r.RetryAt, r.Finished = time.Time{}, time.Time{}
}

func (r *run) view() Run {
	v := Run{Run: r.Run, Progress: r.progress, Prompt: r.prompt}
	if r.task != nil && r.task.onBench && r.State != store.Running {
		// Nobody may take a bench for safe before it is.
		v.State, v.Cause, v.Holds, v.Reason = store.Running, "", false, "stopping, and making the bench safe"
	}
	return v
}

func (d *Daemon) inMemory(id string) *run {
	if i := slices.IndexFunc(d.runs, func(r *run) bool { return r.ID == id }); i >= 0 {
		return d.runs[i]
	}
	return nil
}

// load brings a run into memory, where it stays while d.mu is held.
func (d *Daemon) load(ctx context.Context, id string) (*run, error) {
	if r := d.inMemory(id); r != nil {
		return r, nil
	}
	stored, err := d.opt.Store.Run(ctx, id)
	if errors.Is(err, store.ErrNotFound) {
		return nil, refuse(store.ErrNotFound, "there is no run %q; see 'eegbench list'", id)
	} else if err != nil {
		return nil, err
	}
	r := &run{Run: stored}
	d.runs = append(d.runs, r)
	return r, nil
}

// acquire opens a run's folder, for a caller that does not hold d.mu.
func (d *Daemon) acquire(r *run) (_ Job, release func(), err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if r.users == 0 {
		if r.job, err = d.opt.Engine.Open(d.dir(r.ID)); err != nil {
			return nil, nil, err
		}
	}
	r.users++
	return r.job, func() {
		d.mu.Lock()
		defer d.mu.Unlock()
		if r.users--; r.users == 0 {
			r.job = nil
		}
	}, nil
}

// Get returns one run.
func (d *Daemon) Get(ctx context.Context, id string) (Run, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	r, err := d.load(ctx, id)
	if err != nil {
		return Run{}, err
	}
	return r.view(), nil
}

// List returns runs, newest first.
func (d *Daemon) List(ctx context.Context, f store.Filter) ([]Run, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	stored, err := d.opt.Store.Runs(ctx, f)
	runs := make([]Run, len(stored))
	for i, s := range stored {
		runs[i].Run = s
		if r := d.inMemory(s.ID); r != nil {
			runs[i] = r.view()
		}
	}
	return runs, err
}
