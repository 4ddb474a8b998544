// Package daemon runs the queues of one or more benches, and keeps their runs
// going through crashes, faults and absent operators.
//
// Open runs live in memory and every change is written to the store. A change
// that the disk refuses waits in a backlog, so that a run can still be paused or
// cancelled. A submission, a verdict and a document are never put off like
// that: they exist only once they are stored.
package daemon

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/daemon/settings"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/store"
)

// self is the daemon's name in the audit trail.
const self = "(daemon)"

// Bench is a bench to serve.
type Bench struct {
	// Name is unique among the daemon's benches.
	Name   string
	Config *bench.Config
	// Settings have been resolved.
	Settings settings.Settings
	// File is the text of the bench file, which each run keeps.
	File []byte
	// Adapt, unless nil, may change the hooks of each spell on the bench.
	Adapt func(*job.Hooks)
}

// Options are what a daemon is made of. The caller holds the benches' locks.
type Options struct {
	Store *store.Store
	// Data is the folder under which runs are kept.
	Data    string
	Benches []Bench
	Engine  Engine
	// URL is the console's address, for announcements.
	URL string
	// UploadLimit bounds an uploaded file and RunLimit a run's pages, in bytes.
	UploadLimit, RunLimit int64
	Log                   zerolog.Logger
}

// Daemon is safe for concurrent use.
type Daemon struct {
	opt      Options
	stations []*station
	wake     chan struct{}
	work     sync.WaitGroup
	// drawing admits one picture at a time, since each decodes a page.
	drawing sync.Mutex
	issuing sync.Mutex

	// mu guards what follows, and every station and run.
	mu sync.Mutex
	// runs holds, oldest first, those that are open, in use, or not yet stored.
	runs       []*run
	backlog    []store.Change
	storeErr   error
	outbox     []*letter
	sending    bool
	evaluating bool
	watchers   map[*Watcher]bool
	verdicts   map[Tally]int
}

// station is a bench and what is known of it.
type station struct {
	Bench
	busy      bool
	connected store.Device
	// unsafe is set until the bench is known to be in its safe state, and safeAt
	// is when to try for that next.
	unsafe   bool
	safeAt   time.Time
	failures int
	fault    string
	inbox    inbox
}

// New loads the open runs. Nothing moves before Run is called.
func New(ctx context.Context, o Options) (*Daemon, error) {
	d := &Daemon{opt: o, wake: make(chan struct{}, 1), watchers: map[*Watcher]bool{}, verdicts: map[Tally]int{}}
	for _, b := range o.Benches {
		connected, err := o.Store.Connected(ctx, b.Name)
		if err != nil {
			return nil, err
		}
		d.stations = append(d.stations, &station{Bench: b, connected: connected, unsafe: true})
	}
	messages, err := o.Store.Outbox(ctx)
	if err != nil {
		return nil, err
	}
	d.post(messages)
	open, err := o.Store.OpenRuns(ctx)
	if err != nil {
		return nil, err
	}
	d.record(store.Change{Entry: entry(self, "start", "", "")})
	for _, stored := range open {
		r := &run{Run: stored, arrived: stored.State == store.AwaitingScans}
		d.runs = append(d.runs, r)
		switch {
		case d.station(r.Bench) == nil:
			r.State, r.Cause, r.RetryAt = store.Paused, store.CauseBench, time.Time{}
			r.Reason = fmt.Sprintf("the daemon no longer serves a bench called %q; serve it again, or cancel the run", r.Bench)
		case r.State == store.Running:
			r.become(store.Queued, "interrupted; it resumes once the bench is safe")
			r.Holds = true
			d.save(r, self, "recover")
		}
	}
	return d, nil
}

// Run works until ctx ends, and returns once every run has left its bench.
// Those runs resume at the next start.
func (d *Daemon) Run(ctx context.Context) {
	period := time.Second
	for _, s := range d.stations {
		period = min(period, s.Settings.Retry)
	}
	tick := time.NewTicker(period)
	defer tick.Stop()
	for ctx.Err() == nil {
		d.schedule(ctx)
		select {
		case <-ctx.Done():
		case <-d.wake:
		case <-tick.C:
		}
	}
	d.work.Wait()
	d.Note(self, "stop", "")
}

// Note adds to the audit trail what concerns no run.
func (d *Daemon) Note(actor, action, detail string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.record(store.Change{Entry: entry(actor, action, "", detail)})
}

func entry(actor, action, run, detail string) store.Entry {
	return store.Entry{At: time.Now(), Actor: actor, Action: action, Run: run, Detail: detail}
}

// record stores a change now or, failing that, as soon as it can.
func (d *Daemon) record(c store.Change) {
	d.backlog = append(d.backlog, c)
	d.post(c.Messages)
	_ = d.flush() // Health reports it, and the scheduler tries again.
}

// commit stores a change now or not at all.
func (d *Daemon) commit(c store.Change) error {
	if err := d.flush(); err != nil {
		return err
	}
	if err := d.opt.Store.Commit(context.Background(), c); err != nil {
		return fmt.Errorf("%w: %w", errStore, err)
	}
	d.post(c.Messages)
	return nil
}

func (d *Daemon) flush() error {
	for len(d.backlog) > 0 {
		if err := d.opt.Store.Commit(context.Background(), d.backlog[0]); err != nil {
			if d.storeErr == nil {
				d.opt.Log.Error().Err(err).Msg("the database takes no writes; changes wait in memory")
			}
			d.storeErr = fmt.Errorf("%w: %w", errStore, err)
			return d.storeErr
		}
		d.backlog = slices.Delete(d.backlog, 0, 1)
	}
	d.storeErr = nil
	return nil
}

// save records a run as it now stands, and tells whoever watches.
func (d *Daemon) save(r *run, actor, action string, messages ...store.Message) {
	stored := r.Run
	d.record(store.Change{Run: &stored, Entry: entry(actor, action, r.ID, r.Reason), Messages: messages})
	d.opt.Log.Info().Str("run", r.ID).Str("state", string(r.State)).Str("by", actor).Msg(sentence(action, r.Reason))
	d.publish(r)
	d.nudge()
}

func sentence(head, detail string) string {
	if detail == "" {
		return head
	}
	return head + ": " + detail
}

// nudge has the scheduler look again.
func (d *Daemon) nudge() {
	select {
	case d.wake <- struct{}{}:
	default:
	}
}

func (d *Daemon) station(name string) *station {
	for _, s := range d.stations {
		if s.Name == name || name == "" && len(d.stations) == 1 {
			return s
		}
	}
	return nil
}

// dir returns the folder of a run whose id the store knows.
func (d *Daemon) dir(id string) string { return filepath.Join(d.opt.Data, "runs", id) }
