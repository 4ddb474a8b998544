package source

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/eegbench/eegbench/scanner/source/internal/feed"
)

// takenFolder is the subfolder that delivered files move to.
const takenFolder = "taken"

// patience holds how long a file must stay unchanged before it is believed.
// The times are those that we observed, since a file server's clock may differ.
type patience struct {
	// recording and draining apply to a consistent file, in Fetch and in Drain.
	recording, draining time.Duration
	// stalled applies in Drain to a file that looks unfinished.
	stalled time.Duration
	poll    time.Duration
}

// sighting is a file as it was last seen.
type sighting struct {
	name  string
	info  fs.FileInfo
	since time.Time
	// examined says whether state and reason have been found.
	examined bool
	state    state
	reason   error
	// delivered marks a file that was accepted but could not be moved.
	delivered bool
}

func (s *sighting) matches(info fs.FileInfo) bool {
	return os.SameFile(s.info, info) && s.info.Size() == info.Size() && s.info.ModTime().Equal(info.ModTime())
}

// folder is a watched folder.
type folder struct {
	dir     string
	timeout time.Duration
	wait    patience
	seen    map[string]*sighting
}

func newFolder(dir string, timeout time.Duration) *folder {
	return &folder{dir: dir, timeout: timeout, wait: patience{
		recording: 30 * time.Second,
		draining:  1500 * time.Millisecond,
		stalled:   5 * time.Second,
		poll:      100 * time.Millisecond,
	}}
}

func (f *folder) Fetch(ctx context.Context, deliver Deliver) error {
	_, err := f.sweep(ctx, deliver, false)
	return err
}

func (f *folder) Drain(ctx context.Context, deliver Deliver) error {
	var awaited string
	var since time.Time
	for {
		pending, err := f.sweep(ctx, deliver, true)
		switch {
		case err != nil || pending == "":
			return err
		case pending != awaited:
			awaited, since = pending, time.Now()
		case time.Since(since) > f.timeout+f.wait.stalled:
			return fmt.Errorf("%w: %s is still being written after %s; stop the recorder or let the copy finish, and try again",
				ErrLost, filepath.Join(f.dir, pending), f.timeout)
		}
		if err := feed.Sleep(ctx, f.wait.poll); err != nil {
			return err
		}
	}
}

// sweep delivers files until one is not ready, and returns that one's name.
// Later files wait behind it, since pages without a code are placed by order.
func (f *folder) sweep(ctx context.Context, deliver Deliver, draining bool) (pending string, err error) {
	files, err := f.look()
	if err != nil {
		return "", err
	}
	listed := time.Now()
	for i, file := range files {
		if err := ctx.Err(); err != nil {
			return "", err
		}
		quiet := listed.Sub(file.since)
		if temporary(file.name) {
			abandoned := quiet >= f.wait.stalled || listed.Sub(file.info.ModTime()) > time.Hour
			if abandoned {
				continue
			}
			return file.name, nil
		}
		// A broken file may only have been locked by its writer.
		if !file.examined || file.state == broken && draining && quiet >= f.wait.stalled {
			file.state, file.reason = examine(filepath.Join(f.dir, file.name))
			file.examined = true
		}
		switch {
		case file.state == foreign:
		case file.state == ended,
			file.state == consistent && (quiet >= f.wait.recording || draining && quiet >= f.wait.draining),
			file.state == open && draining && quiet >= f.wait.stalled:
			if taken, err := f.take(file, deliver); !taken {
				return file.name, err
			}
		case file.state == broken && draining && quiet >= f.wait.stalled:
			return "", blocked(file.reason, files[i+1:])
		default:
			return file.name, nil
		}
	}
	return "", nil
}

func blocked(reason error, later []*sighting) error {
	waiting := ""
	if i := slices.IndexFunc(later, func(s *sighting) bool { return meantAsScan(s.name) }); i >= 0 {
		waiting = fmt.Sprintf("; the files from %s on wait behind it, to keep their order", later[i].name)
	}
	return fmt.Errorf("%w: %w. Replace it under the same name or remove it, and try again%s", ErrLost, reason, waiting)
}

// look lists the folder's visible files in order, and notes which have changed.
func (f *folder) look() ([]*sighting, error) {
	entries, err := os.ReadDir(f.dir)
	if err != nil {
		return nil, fmt.Errorf("the scan folder cannot be read: %w; create or mount it", err)
	}
	var files []*sighting
	seen := map[string]*sighting{}
	for _, entry := range entries {
		name := entry.Name()
		if hidden(name) {
			continue
		}
		info, err := os.Stat(filepath.Join(f.dir, name))
		switch {
		case errors.Is(err, fs.ErrNotExist): // renamed since the listing
			continue
		case err != nil:
			return nil, err
		case !info.Mode().IsRegular():
			continue
		}
		file := f.seen[name]
		if file == nil || !file.matches(info) {
			file = &sighting{name: name, info: info, since: time.Now()}
		}
		seen[name], files = file, append(files, file)
	}
	f.seen = seen
	slices.SortFunc(files, func(a, b *sighting) int { return CompareNames(a.name, b.name) })
	return files, nil
}

// take delivers a file and moves it aside, unless it has changed meanwhile.
func (f *folder) take(file *sighting, deliver Deliver) (taken bool, err error) {
	path := filepath.Join(f.dir, file.name)
	unchanged := func() bool {
		info, err := os.Stat(path)
		return err == nil && file.matches(info)
	}
	if !unchanged() {
		return false, nil
	}
	if !file.delivered {
		if err := deliverFile(path, deliver); err != nil {
			return false, err
		}
		file.delivered = true
	}
	if !unchanged() {
		return false, nil
	}
	if err := f.moveAside(file.name); err != nil {
		return false, fmt.Errorf("%s was read but cannot be moved aside: %w; make the folder writable", path, err)
	}
	delete(f.seen, file.name)
	return true, nil
}

func deliverFile(path string, deliver Deliver) error {
	content, err := os.Open(path)
	if err != nil {
		return err
	}
	defer content.Close()
	return deliver(filepath.Base(path), content)
}

// moveAside moves a file to the taken folder, under a name that is free there.
func (f *folder) moveAside(name string) error {
	dir := filepath.Join(f.dir, takenFolder)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	ext := filepath.Ext(name)
	target := filepath.Join(dir, name)
	for n := 2; ; n++ {
		if _, err := os.Lstat(target); errors.Is(err, fs.ErrNotExist) {
			return os.Rename(filepath.Join(f.dir, name), target)
		} else if err != nil {
			return err
		}
		target = filepath.Join(dir, fmt.Sprintf("%s (%d)%s", strings.TrimSuffix(name, ext), n, ext))
	}
}

func (f *folder) Check(context.Context) (string, error) {
	files, err := f.look()
	if err != nil {
		return "", err
	}
	if err := checkWritable(f.dir); err != nil {
		return "", fmt.Errorf("delivered files cannot be moved aside: %w; make the folder writable", err)
	}
	waiting := slices.DeleteFunc(files, func(s *sighting) bool { return !meantAsScan(s.name) })
	return fmt.Sprintf("folder %s, files waiting: %d", f.dir, len(waiting)), nil
}

func checkWritable(dir string) error {
	probe, err := os.CreateTemp(dir, ".probe")
	if err != nil {
		return err
	}
	probe.Close()
	return os.Remove(probe.Name())
}
