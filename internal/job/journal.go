package job

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/gofrs/flock"

	"github.com/eegbench/eegbench/bench"
)

// journal is a file with one JSON entry a line. A line counts once its newline
// is there, so a write that a crash or a full disk cut short never happened.
type journal struct {
	path  string
	fault func() error

	mu      sync.Mutex
	entries []bench.Entry
	// size is the length of the whole lines read so far.
	size int64
}

// Entries includes what other processes have appended. If the file cannot be
// read it returns what it last could, and the next Append reports the error.
func (j *journal) Entries() []bench.Entry {
	j.mu.Lock()
	defer j.mu.Unlock()
	_ = j.catchUp()
	return slices.Clip(j.entries)
}

func (j *journal) refresh() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.catchUp()
}

func (j *journal) catchUp() error {
	f, err := os.Open(j.path)
	if errors.Is(err, fs.ErrNotExist) && j.size == 0 {
		return nil
	} else if err != nil {
		return err
	}
	defer f.Close()
	if _, err := f.Seek(j.size, io.SeekStart); err != nil {
		return err
	}
	rest, err := io.ReadAll(f)
	if err != nil {
		return err
	}
	for {
		line, after, whole := bytes.Cut(rest, []byte("\n"))
		if !whole {
			return nil
		}
		var e bench.Entry
		if err := json.Unmarshal(line, &e); err != nil {
			return fmt.Errorf("%s:%d is damaged; restore it from a backup: %w", j.path, len(j.entries)+1, err)
		}
		j.entries, j.size, rest = append(j.entries, e), j.size+int64(len(line))+1, after
	}
}

// Append returns once the entry is on the disk.
func (j *journal) Append(e bench.Entry) error {
	return j.update(func() (*bench.Entry, error) { return &e, nil })
}

// repair cuts off a line that was never finished.
func (j *journal) repair() error {
	return j.update(func() (*bench.Entry, error) { return nil, nil })
}

// update appends the entry, if any, that next returns. No other writer comes
// in between.
func (j *journal) update(next func() (*bench.Entry, error)) (err error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	lock := flock.New(filepath.Join(filepath.Dir(j.path), ".journal.lock"), flock.SetPermissions(0o644))
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()
	if err := j.catchUp(); err != nil {
		return err
	}
	f, err := os.OpenFile(j.path, os.O_WRONLY|os.O_CREATE, 0o644)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	if err := f.Truncate(j.size); err != nil {
		return err
	}
	e, err := next()
	if e == nil || err != nil {
		return err
	}
	line, err := json.Marshal(e)
	if err != nil {
		return err
	}
	if err = j.fault(); err == nil {
		_, err = f.WriteAt(append(line, '\n'), j.size)
	}
	if err == nil {
		err = f.Sync()
	}
	if err != nil {
		return errors.Join(fmt.Errorf("writing the journal: %w", err), f.Truncate(j.size))
	}
	return j.catchUp()
}
