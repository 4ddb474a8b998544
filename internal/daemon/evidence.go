package daemon

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

// AddScan adds a scan or a recorder's file to a run. Unless more are to follow,
// the run is then evaluated, which needs no bench.
func (d *Daemon) AddScan(ctx context.Context, who access.Caller, id, name string, content io.Reader, more bool) (Run, error) {
	name = path.Base(strings.ReplaceAll(name, `\`, "/"))
	hash := sha256.New()
	return d.edit(ctx, id, d.takesScans, func(j Job) error {
		limit := &limited{r: io.TeeReader(content, hash), left: d.opt.UploadLimit,
			err: refuse(ErrTooLarge, "%s is larger than %d MiB (daemon.upload-mib)", name, d.opt.UploadLimit>>20)}
		if room := d.opt.RunLimit - pagesSize(d.dir(id)); room < limit.left {
			limit.left, limit.err = room, refuse(ErrTooLarge, "%s would take the run's scans past %d MiB (daemon.run-upload-mib)", name, d.opt.RunLimit>>20)
		}
		err := j.AddScan(name, limit)
		if limit.left < 0 {
			return limit.err
		}
		return invalid(err)
	}, func(r *run) {
		d.record(store.Change{Entry: entry(who.Name, "add scan", id, fmt.Sprintf("%s, SHA-256 %x", name, hash.Sum(nil)))})
		switch {
		case r.prompt != nil && r.prompt.Kind == bench.PromptScan && !more:
			_ = d.answer(r, who, Reply{Prompt: r.prompt.ID}) // If another upload is under way, the prompt stays.
		case r.State != store.AwaitingScans && r.State != store.Finished:
		case !more:
			r.become(store.Evaluating, "")
			d.save(r, who.Name, "evaluate")
		case r.State == store.Finished:
			r.become(store.AwaitingScans, "more scans are being added")
			d.save(r, who.Name, "await scans")
		}
	})
}

func (d *Daemon) takesScans(ctx context.Context, r *run) error {
	switch {
	case r.prompt != nil && r.prompt.Kind == bench.PromptScan:
		return nil
	case r.task != nil || r.State == store.Evaluating:
		return refuse(ErrConflict, "run %s is at work; add the scans when it asks for them, or has ended", r.ID)
	case r.State == store.Finished:
		return d.mayReopen(ctx, r)
	case r.State == store.Cancelled || r.Started.IsZero():
		return refuse(ErrConflict, "run %s is %s, and takes no scans", r.ID, r.State)
	}
	return nil
}

// mayReopen keeps a result as it is once it has passed or has a document.
func (d *Daemon) mayReopen(ctx context.Context, r *run) error {
	documents, err := d.opt.Store.Documents(ctx, r.ID)
	switch {
	case err != nil:
		return err
	case len(documents) > 0:
		return refuse(ErrConflict, "document %s rests on run %s, whose evidence is therefore closed", documents[0].Number, r.ID)
	case r.Verdict == procedures.Pass:
		return refuse(ErrConflict, "run %s has passed, and lacks nothing", r.ID)
	}
	return nil
}

// RulerReading is a supervisor's reading of a point that the scan did not give.
type RulerReading struct {
	Clause      string    `json:"clause"`
	Label       string    `json:"label"`
	Channel     int       `json:"channel" minimum:"0"`
	Readings    []float64 `json:"readings" minItems:"1" maxItems:"100" doc:"In the point's unit"`
	Uncertainty float64   `json:"uncertainty" exclusiveMinimum:"0" doc:"Expanded, with k = 2"`
	Reason      string    `json:"reason" minLength:"1" maxLength:"1000"`
}

// AddRuler enters a reading in the caller's name, and has the run evaluated.
func (d *Daemon) AddRuler(ctx context.Context, who access.Caller, id string, in RulerReading) (Run, error) {
	return d.edit(ctx, id, func(ctx context.Context, r *run) error {
		if err := maySign(who, r); err != nil {
			return err
		}
		return d.mayReopen(ctx, r)
	}, func(j Job) error {
		return invalid(j.AddRulerEntry(bench.RulerEntry{Clause: in.Clause, Label: in.Label, Channel: in.Channel,
			Readings: in.Readings, Uncertainty: in.Uncertainty, By: who.Name, Reason: in.Reason, At: time.Now().UTC()}))
	}, func(r *run) {
		detail := fmt.Sprintf("%s, %s, channel %d: %v ± %g: %s", in.Clause, in.Label, in.Channel, in.Readings, in.Uncertainty, in.Reason)
		d.record(store.Change{Entry: entry(who.Name, "enter ruler reading", id, detail)})
		if r.State == store.Finished {
			r.become(store.Evaluating, "")
			d.save(r, who.Name, "evaluate")
		}
	})
}

// maySign admits a supervisor to a finished run that nobody else is changing.
// What a real report or certificate says, a named person must answer for.
func maySign(who access.Caller, r *run) error {
	switch {
	case who.Role != store.Supervisor:
		return refuse(ErrForbidden, "only a supervisor may do this")
	case !who.Account && !r.Device.Simulated:
		return refuse(ErrForbidden, "this needs a named supervisor: sign in, or give --user; 'eegbench users add' makes one")
	case r.State != store.Finished || !r.idle():
		return refuse(ErrConflict, "run %s has no settled result", r.ID)
	}
	return nil
}

// edit does work on a run's folder, if allow agrees, while no task may start on
// the run. allow and, after success, then are called with d.mu held.
func (d *Daemon) edit(ctx context.Context, id string, allow func(context.Context, *run) error, work func(Job) error, then func(*run)) (Run, error) {
	d.mu.Lock()
	r, err := d.load(ctx, id)
	if err == nil {
		err = allow(ctx, r)
	}
	if err != nil {
		d.mu.Unlock()
		return Run{}, err
	}
	r.editors++
	d.mu.Unlock()

	err = guarded(func() error {
		j, release, err := d.acquire(r)
		if err != nil {
			return err
		}
		defer release()
		return work(j)
	})

	d.mu.Lock()
	defer d.mu.Unlock()
	r.editors--
	d.nudge()
	if err != nil {
		return Run{}, err
	}
	then(r)
	return r.view(), nil
}

// limited fails with err once more than left bytes have been read.
type limited struct {
	r    io.Reader
	left int64
	err  error
}

func (l *limited) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	if l.left -= int64(n); l.left < 0 {
		return 0, l.err
	}
	return n, err
}

func pagesSize(dir string) (size int64) {
	entries, _ := os.ReadDir(filepath.Join(dir, "pages"))
	for _, e := range entries {
		if info, err := e.Info(); err == nil {
			size += info.Size()
		}
	}
	return size
}
