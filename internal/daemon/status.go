package daemon

import (
	"maps"
	"slices"

	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

// BenchStatus is a bench and its open runs.
type BenchStatus struct {
	Name      string        `json:"name"`
	Simulated bool          `json:"simulated"`
	Fault     string        `json:"fault,omitempty" doc:"Why the bench may not be in its safe state"`
	Connected *store.Device `json:"connected,omitempty" doc:"The recorder last known to be wired to it"`
	Runs      []Run         `json:"runs" doc:"Oldest first"`
}

// Tally is what finished runs are counted by.
type Tally struct {
	Bench   string
	Verdict procedures.Verdict
}

// Status is the daemon at one moment.
type Status struct {
	Benches []BenchStatus
	// Verdicts counts those given since the daemon started.
	Verdicts map[Tally]int
	// StoreError, unless nil, is why changes wait in memory.
	StoreError error
	// Unsent counts the announcements in the outbox.
	Unsent int
}

// Status returns how things stand.
func (d *Daemon) Status() Status {
	d.mu.Lock()
	defer d.mu.Unlock()
	status := Status{Verdicts: maps.Clone(d.verdicts), StoreError: d.storeErr, Unsent: len(d.outbox)}
	for _, s := range d.stations {
		b := BenchStatus{Name: s.Name, Simulated: s.Config.Simulator != "", Fault: s.fault, Runs: []Run{}}
		if s.connected.ID != "" {
			b.Connected = new(s.connected)
		}
		for _, r := range d.runs {
			if v := r.view(); r.Bench == s.Name && !v.State.Final() {
				b.Runs = append(b.Runs, v)
			}
		}
		status.Benches = append(status.Benches, b)
	}
	return status
}

// Watcher receives changes of runs. One that reads slowly delays nobody: it
// gets only the latest state of each run.
type Watcher struct {
	// Ready receives when Take has something.
	Ready   chan struct{}
	daemon  *Daemon
	changed []Run
}

// Watch returns a watcher that starts with every open run. Close it after use.
func (d *Daemon) Watch() *Watcher {
	d.mu.Lock()
	defer d.mu.Unlock()
	w := &Watcher{Ready: make(chan struct{}, 1), daemon: d}
	d.watchers[w] = true
	for _, r := range d.runs {
		if v := r.view(); !v.State.Final() {
			w.add(v)
		}
	}
	return w
}

// Take returns the runs that changed since the last call.
func (w *Watcher) Take() []Run {
	w.daemon.mu.Lock()
	defer w.daemon.mu.Unlock()
	changed := w.changed
	w.changed = nil
	return changed
}

// Close ends the watch.
func (w *Watcher) Close() {
	w.daemon.mu.Lock()
	defer w.daemon.mu.Unlock()
	delete(w.daemon.watchers, w)
}

func (w *Watcher) add(r Run) {
	w.changed = append(slices.DeleteFunc(w.changed, func(old Run) bool { return old.ID == r.ID }), r)
	select {
	case w.Ready <- struct{}{}:
	default:
	}
}

func (d *Daemon) publish(r *run) {
	for w := range d.watchers {
		w.add(r.view())
	}
}
