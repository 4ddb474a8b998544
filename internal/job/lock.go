package job

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"github.com/eegbench/eegbench/bench"
)

// ErrLocked reports a bench or a run that another controller holds.
var ErrLocked = errors.New("is in use by another eegbench")

// Lock takes each of a bench's instruments for this controller, so that two
// bench files that share one exclude each other too. The system releases the
// locks if the process dies.
func Lock(c *bench.Config) (release func(), err error) {
	resources := []string{c.G1.Resource, c.G2.Resource, c.Meter.Resource}
	for _, s := range c.Switches {
		resources = append(resources, s.Resource)
	}
	for i, r := range resources {
		resources[i] = strings.ToUpper(r)
	}
	slices.Sort(resources)
	var held []*flock.Flock
	release = func() {
		for _, l := range held {
			_ = l.Close()
		}
	}
	for _, resource := range slices.Compact(resources) {
		sum := sha256.Sum256([]byte(resource))
		l, err := tryLock(filepath.Join(lockFolder(), fmt.Sprintf("eegbench-%x.lock", sum[:8])))
		if errors.Is(err, ErrLocked) {
			err = fmt.Errorf("bench %s %w; stop that one, or use `eegbench submit` if it is the daemon", c.Name, err)
		}
		if err != nil {
			release()
			return nil, err
		}
		held = append(held, l)
	}
	return release, nil
}

// lockFolder prefers the folder that a service with a private /tmp still shares.
func lockFolder() string {
	if info, err := os.Stat("/run/lock"); err == nil && info.Mode().Perm() == 0o777 {
		return "/run/lock"
	}
	return os.TempDir()
}

func tryLock(path string) (*flock.Flock, error) {
	// Another user's file in a shared folder can be locked, but not opened
	// with the flag that would create it.
	flag := os.O_RDONLY
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		flag |= os.O_CREATE
	}
	l := flock.New(path, flock.SetFlag(flag), flock.SetPermissions(0o644))
	locked, err := l.TryLock()
	if err == nil && !locked {
		err = ErrLocked
	}
	if flag&os.O_CREATE != 0 {
		// Whatever the umask, every user must be able to open it.
		_ = os.Chmod(path, 0o644)
	}
	return l, err
}

func (j *Job) lockRun() (release func(), err error) {
	l, err := tryLock(filepath.Join(j.Dir, ".run.lock"))
	if err != nil {
		return nil, fmt.Errorf("the run in %s %w", j.Dir, err)
	}
	return func() { _ = l.Close() }, nil
}
