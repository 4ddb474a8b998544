package daemon

import (
	"context"
	"time"

	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/store"
)

// Pause stops a run, and returns once its bench is safe. A run that was on the
// bench holds the queue until it is resumed or cancelled.
func (d *Daemon) Pause(ctx context.Context, who access.Caller, id string) (Run, error) {
	return d.control(ctx, id, func(r *run) error {
		if r.State != store.Queued && r.State != store.Running && r.State != store.Paused {
			return refuse(ErrConflict, "run %s is %s, so there is nothing to pause", id, r.State)
		}
		holds := r.Holds || r.State == store.Running
		r.become(store.Paused, "paused by "+who.Name)
		r.Cause, r.Holds = store.CauseRequest, holds
		d.save(r, who.Name, "pause")
		return nil
	})
}

// Cancel ends a run with no verdict, and returns once its bench is safe. The
// evidence is kept.
func (d *Daemon) Cancel(ctx context.Context, who access.Caller, id string) (Run, error) {
	return d.control(ctx, id, func(r *run) error {
		if r.State.Final() {
			return refuse(ErrConflict, "run %s is %s already", id, r.State)
		}
		r.become(store.Cancelled, "cancelled by "+who.Name)
		r.Finished = time.Now()
		d.save(r, who.Name, "cancel")
		return nil
	})
}

// Resume puts a run back in the queue. One that lacks scans then asks for them
// at the bench's scanner.
func (d *Daemon) Resume(ctx context.Context, who access.Caller, id string) (Run, error) {
	return d.control(ctx, id, func(r *run) error {
		if r.State != store.Paused && r.State != store.AwaitingScans {
			return refuse(ErrConflict, "run %s is %s, so it cannot be resumed", id, r.State)
		}
		if d.station(r.Bench) == nil {
			return refuse(ErrConflict, "the daemon does not serve bench %q", r.Bench)
		}
		r.Attempts = 0
		d.requeue(r, who.Name, "resume")
		return nil
	})
}

// control changes a run's state, and then waits for its task to stop.
func (d *Daemon) control(ctx context.Context, id string, change func(*run) error) (Run, error) {
	d.mu.Lock()
	r, err := d.load(ctx, id)
	if err == nil {
		err = change(r)
	}
	if err != nil {
		d.mu.Unlock()
		return Run{}, err
	}
	t := r.task
	d.mu.Unlock()
	if t != nil {
		t.stop()
		select {
		case <-t.done:
		case <-ctx.Done():
			return Run{}, ctx.Err()
		}
	}
	return d.Get(ctx, id)
}
