package daemon

import (
	"context"
	"slices"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/daemon/notify"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/store"
)

// schedule starts whatever is due.
func (d *Daemon) schedule(ctx context.Context) {
	d.mu.Lock()
	defer d.mu.Unlock()
	stored := d.flush() == nil
	if stored {
		d.runs = slices.DeleteFunc(d.runs, func(r *run) bool { return r.State.Final() && r.idle() })
	}
	now := time.Now()
	for _, r := range d.runs {
		// No run is taken up while the store could not tell of it after a crash.
		if stored && r.State == store.Paused && !r.RetryAt.IsZero() && !now.Before(r.RetryAt) {
			d.requeue(r, self, "retry")
		}
		if stored && !d.evaluating && r.idle() && (r.State == store.Evaluating || r.State == store.AwaitingScans && r.arrived) {
			d.start(ctx, r, &d.evaluating, nil)
		}
	}
	for _, s := range d.stations {
		next := d.next(s, now)
		switch {
		case s.busy:
		case s.unsafe && !now.Before(s.safeAt):
			s.busy = true
			d.work.Go(func() { d.makeSafe(ctx, s) })
		case next != nil && !stored:
			d.suspend(next, d.storeErr)
		case next != nil:
			next.become(store.Running, "")
			if next.Started.IsZero() {
				next.Started = now
			}
			d.start(ctx, next, &s.busy, s)
			d.save(next, self, "begin")
		}
		d.watchFolder(ctx, s, now)
	}
	d.send(ctx, now)
}

func (r *run) idle() bool { return r.task == nil && r.editors == 0 }

// next returns the run whose turn it is on a bench, or nil.
func (d *Daemon) next(s *station, now time.Time) *run {
	ready := func(r *run) bool { return r.State == store.Queued && r.idle() && !now.Before(r.StartAt) }
	held := slices.ContainsFunc(d.runs, func(r *run) bool { return r.Bench == s.Name && r.Holds })
	for _, r := range d.runs {
		if r.Bench == s.Name && ready(r) && r.Holds == held {
			return r
		}
	}
	return nil
}

// requeue keeps a run's hold on its bench, so that it goes first.
func (d *Daemon) requeue(r *run, actor, action string) {
	holds := r.Holds
	r.become(store.Queued, "")
	r.Holds = holds
	d.save(r, actor, action)
}

// backOff returns the wait after the given number of failures in a row.
func backOff(first time.Duration, failures int) time.Duration {
	return first << min(max(failures-1, 0), 7)
}

// makeSafe comes before anything else on a bench, and after every run that did
// not end well. It is tried again until it works, even with nothing queued.
func (d *Daemon) makeSafe(ctx context.Context, s *station) {
	last, device := d.lastOn(ctx, s)
	err := guarded(func() error { return d.opt.Engine.MakeSafe(ctx, s.Config, device) })

	d.mu.Lock()
	defer d.mu.Unlock()
	defer d.nudge()
	s.busy = false
	if err == nil {
		s.madeSafe()
		return
	}
	s.failures++
	s.safeAt = time.Now().Add(backOff(s.Settings.Retry, s.failures))
	s.fault = "the bench could not be put in its safe state, so outputs may be on: " + err.Error()
	if s.failures == 1 && ctx.Err() == nil {
		d.opt.Log.Error().Str("bench", s.Name).Msg(s.fault)
		last.Bench = s.Name
		d.record(store.Change{Entry: entry(self, "unsafe", "", s.Name+": "+err.Error()), Messages: d.announce(last, notify.Fault, s.fault)})
	}
}

func (s *station) madeSafe() {
	s.unsafe, s.safeAt, s.failures, s.fault = false, time.Time{}, 0, ""
}

// lastOn returns the last run of the recorder that is wired to a bench, and its
// profile, which says how to stop the paper. The profile is nil if unknown.
func (d *Daemon) lastOn(ctx context.Context, s *station) (store.Run, *bench.Device) {
	d.mu.Lock()
	connected := s.connected.ID
	d.mu.Unlock()
	if connected == "" {
		return store.Run{}, nil
	}
	runs, _ := d.opt.Store.Runs(ctx, store.Filter{Bench: s.Name, Device: connected})
	for _, r := range runs {
		if r.Started.IsZero() {
			continue
		}
		if j, err := job.Open(d.dir(r.ID)); err == nil {
			return r, &j.Plan.Device
		}
	}
	return store.Run{}, nil
}
