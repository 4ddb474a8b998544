package daemon

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/scanner/source"
)

// inbox is the watch on a bench's scan folder, for runs that await scans. A
// subfolder named after a run is always that run's. The folder itself is
// watched only while it can be meant for no other run.
type inbox struct {
	looking bool
	next    time.Time
	// folders remembers, for each folder, how long its files have been still.
	folders map[string]source.Source
}

// whereScansGo ends the reason of a run that awaits scans.
func (d *Daemon) whereScansGo(r *run) string {
	advice := "; add them in the console or with 'eegbench scans add'"
	if s := d.station(r.Bench); s != nil && s.Config.Scans != nil && s.Config.Scans.Folder != "" {
		advice += ", or put them in " + filepath.Join(s.Config.Scans.Folder, r.ID)
	}
	return advice
}

func (d *Daemon) watchFolder(ctx context.Context, s *station, now time.Time) {
	if s.Config.Scans == nil || s.Config.Scans.Folder == "" || s.inbox.looking || now.Before(s.inbox.next) {
		return
	}
	root := s.Config.Scans.Folder
	owners := map[string]*run{}
	var begun []*run
	for _, r := range d.runs {
		if r.Bench != s.Name || r.State.Final() || r.Started.IsZero() {
			continue
		}
		begun = append(begun, r)
		if r.State == store.AwaitingScans && r.idle() {
			owners[filepath.Join(root, r.ID)] = r
		}
	}
	if len(owners) == 0 {
		return
	}
	if len(begun) == 1 {
		owners[root] = begun[0]
	}
	s.inbox.looking = true
	d.work.Go(func() {
		folders := map[string]source.Source{}
		for dir, r := range owners {
			if folders[dir] = s.inbox.folders[dir]; folders[dir] == nil {
				folders[dir], _ = source.New(source.Config{Folder: dir}) // A folder's name is always valid.
			}
			if _, err := os.Stat(dir); err == nil {
				d.fetch(ctx, r.ID, folders[dir])
			}
		}
		d.mu.Lock()
		defer d.mu.Unlock()
		s.inbox = inbox{next: time.Now().Add(s.Settings.Retry), folders: folders}
	})
}

// fetch takes what is ready in a folder. The run is evaluated after the last.
func (d *Daemon) fetch(ctx context.Context, id string, from source.Source) {
	var taken []string
	var fetchErr error
	awaits := func(_ context.Context, r *run) error {
		if r.State != store.AwaitingScans || !r.idle() {
			return ErrConflict
		}
		return nil
	}
	_, _ = d.edit(ctx, id, awaits, func(j Job) error {
		fetchErr = from.Fetch(ctx, func(name string, content io.Reader) error {
			err := j.AddScan(name, content)
			if err == nil {
				taken = append(taken, name)
			}
			return err
		})
		return nil
	}, func(r *run) {
		for _, name := range taken {
			r.arrived = true
			d.record(store.Change{Entry: entry(self, "add scan", id, name+", from the watched folder")})
		}
		if fetchErr != nil && ctx.Err() == nil && r.State == store.AwaitingScans && r.Reason != fetchErr.Error() {
			r.Reason = fetchErr.Error()
			d.save(r, self, "await scans")
		}
	})
}
