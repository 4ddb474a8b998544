package daemon

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/daemon/notify"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

// maxAttempts is how often in a row a run is tried before a lost instrument is
// left to a person: about two hours, at the default waits.
const maxAttempts = 18

// start works on a run in the background: on bench s or, if that is nil, on its
// evidence alone. *busy is set meanwhile.
func (d *Daemon) start(ctx context.Context, r *run, busy *bool, s *station) {
	taskCtx, stop := context.WithCancel(ctx)
	t := &task{onBench: s != nil, stop: stop, done: make(chan struct{})}
	began := r.State
	r.task, r.arrived, *busy = t, false, true
	d.work.Go(func() {
		var result *bench.Result
		err := guarded(func() (err error) {
			result, err = d.perform(taskCtx, r, s, began)
			return err
		})
		stop()

		d.mu.Lock()
		defer d.mu.Unlock()
		r.task, r.progress, *busy = nil, nil, false
		if s != nil && (err != nil || s.unsafe) {
			s.unsafe, s.safeAt = true, time.Time{}
		}
		// Otherwise a person has changed its state, or the daemon is stopping.
		if r.State == began && (err == nil || ctx.Err() == nil) {
			d.conclude(r, result, err)
		}
		d.publish(r)
		d.nudge()
		close(t.done)
	})
}

// guarded turns a panic into an error, so that one run cannot end the others.
func guarded(f func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("a defect in eegbench; please report it: %v\n%s", p, debug.Stack())
		}
	}()
	return f()
}

func (d *Daemon) perform(ctx context.Context, r *run, s *station, state store.State) (*bench.Result, error) {
	if state == store.AwaitingScans && pagesSize(d.dir(r.ID)) == 0 {
		return nil, job.ErrAwaitingScans
	}
	j, release, err := d.acquire(r)
	if err != nil {
		return nil, err
	}
	defer release()
	hooks := job.Hooks{Log: d.opt.Log.With().Str("run", r.ID).Logger(), Progress: func(p bench.Progress) { d.advance(r, p) }}
	if s == nil {
		return j.Evaluate(ctx, hooks)
	}
	people := &people{daemon: d, run: r, limit: s.Settings.PromptTimeout}
	if !j.Recorded() {
		if err := d.connect(ctx, r, s, people); err != nil {
			return nil, err
		}
	}
	hooks.Operator = people
	if s.Adapt != nil {
		s.Adapt(&hooks)
	}
	result, err := j.Execute(ctx, hooks)
	if ctx.Err() == nil && (errors.Is(err, bench.ErrWiring) || errors.Is(err, job.ErrNeedsPerson)) {
		// Until a person comes, the folder says what was found and what is missing.
		// That is no verdict, and a failure to write it changes nothing.
		_, _ = j.Evaluate(ctx, hooks)
	}
	return result, err
}

// connect has a person confirm a change of recorder. Without that, the last
// one would be verified under the next one's serial number.
func (d *Daemon) connect(ctx context.Context, r *run, s *station, people bench.Operator) error {
	d.mu.Lock()
	last := s.connected
	d.mu.Unlock()
	if last.ID == r.Device.ID {
		return nil
	}
	if last.ID != "" && s.Config.Simulator == "" {
		text := fmt.Sprintf("Disconnect %s from %s, and connect %s.", last, s.Name, r.Device)
		if _, err := people.Ask(ctx, bench.Prompt{Kind: promptConnect, Text: text}); errors.Is(err, bench.ErrUnanswered) {
			return refuse(job.ErrNeedsPerson, "nobody confirmed that %s is connected in place of %s", r.Device, last)
		} else if err != nil {
			return err
		}
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	stored := r.Run
	s.connected = r.Device
	d.record(store.Change{Run: &stored, Connected: true})
	return d.flush()
}

func (d *Daemon) advance(r *run, p bench.Progress) {
	d.mu.Lock()
	defer d.mu.Unlock()
	// A run that has got further has its attempts back.
	if last := r.progress; last != nil && p.Stage == "recording" && last.Stage == p.Stage && p.Done > last.Done {
		r.Attempts = 0
		d.station(r.Bench).madeSafe() // The run began by making it so.
	}
	r.progress = &p
	d.publish(r)
}

// conclude decides what becomes of a run whose task has ended.
func (d *Daemon) conclude(r *run, result *bench.Result, err error) {
	// Pages that turn up in the folder may be only the first of many.
	if r.State == store.AwaitingScans && (errors.Is(err, job.ErrAwaitingScans) || err == nil && lacksReadings(result)) {
		if err == nil {
			r.Reason = "the scans so far leave readings missing; add the rest, or resume the run to end it with these"
			d.save(r, self, "await scans")
		}
		return
	}
	if err == nil {
		if err = d.finish(r, result.Verdict); err == nil {
			return
		}
	}
	if errors.Is(err, job.ErrAwaitingScans) && !DiskFull(err) {
		r.become(store.AwaitingScans, err.Error()+d.whereScansGo(r))
		r.Attempts = 0
		d.save(r, self, "await scans", d.announce(r.Run, notify.NeedsPerson, r.Reason)...)
		return
	}
	d.suspend(r, err)
}

func lacksReadings(result *bench.Result) bool {
	return result.Verdict == procedures.Incomplete || !job.Whole(result)
}

// finish shows a verdict only after it is stored.
func (d *Daemon) finish(r *run, verdict procedures.Verdict) error {
	done := run{Run: r.Run}
	done.become(store.Finished, "")
	done.Verdict, done.Finished, done.Attempts = verdict, time.Now(), 0
	err := d.commit(store.Change{Run: &done.Run, Entry: entry(self, "finish", r.ID, string(verdict)),
		Messages: d.announce(done.Run, notify.Finished, string(verdict))})
	if err != nil {
		return fmt.Errorf("storing the result: %w", err)
	}
	r.Run = done.Run
	d.verdicts[Tally{r.Bench, verdict}]++
	d.opt.Log.Info().Str("run", r.ID).Str("verdict", string(verdict)).Msg("finish")
	return nil
}

// suspend pauses a run after an error. If the trouble may pass by itself, the
// run keeps its place and is tried again.
func (d *Daemon) suspend(r *run, err error) {
	onBench := r.State == store.Running || r.Holds
	r.Attempts++
	cause, event, advice, retry := store.CauseError, notify.Fault, "resume the run once that is mended", false
	switch {
	case DiskFull(err):
		cause, advice, retry = store.CauseDisk, "make room for "+d.opt.Data+", and the run goes on with nothing lost", true
	case errors.Is(err, errStore):
		retry = true
	case errors.Is(err, bench.ErrWiring):
		cause = store.CauseBench
	case errors.Is(err, job.ErrBench):
		cause, retry = store.CauseBench, r.Attempts < maxAttempts
	case errors.Is(err, job.ErrConditions):
		cause, retry = store.CauseConditions, true
	case errors.Is(err, job.ErrNeedsPerson):
		cause, event, advice = store.CausePerson, notify.NeedsPerson, "resume the run when someone is there"
	}
	r.become(store.Paused, err.Error())
	r.Cause = cause
	if !retry || cause == store.CauseDisk {
		r.Reason += "; " + advice
	}
	if s := d.station(r.Bench); retry && s != nil {
		r.RetryAt, r.Holds = time.Now().Add(backOff(s.Settings.Retry, r.Attempts)), onBench
	}
	var messages []store.Message
	if r.Attempts == 1 || !retry {
		messages = d.announce(r.Run, event, r.Reason)
	}
	d.save(r, self, "pause", messages...)
}
