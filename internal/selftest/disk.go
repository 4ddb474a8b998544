package selftest

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

const (
	// usualPages allows for an initial verification of 8 channels.
	usualPages = 400
	// pageMiB allows for a lossless colour scan of a page at 300 dpi.
	pageMiB = 15
	restMiB = 200
)

// disk checks that the folder, or the one in which it will be made, can be
// written and has room for a run.
func disk(folder string, pages int) Finding {
	f := Finding{Name: "disk"}
	for {
		if _, err := os.Stat(folder); !errors.Is(err, fs.ErrNotExist) || folder == filepath.Dir(folder) {
			break
		}
		folder = filepath.Dir(folder)
	}
	probe, err := os.CreateTemp(folder, ".selftest-*.tmp")
	if err != nil {
		f.Err = fmt.Errorf("cannot write in %s: %w", folder, err)
		return f
	}
	if f.Err = errors.Join(probe.Close(), os.Remove(probe.Name())); f.Err != nil {
		return f
	}
	free, err := freeBytes(folder)
	freeMiB, needMiB := int(free>>20), restMiB+pages*pageMiB
	f.Text, f.Err = fmt.Sprintf("%d MiB free in %s; %d pages may take %d MiB", freeMiB, folder, pages, needMiB), err
	if err == nil && freeMiB < needMiB {
		f.Err = fmt.Errorf("only %s; make room, or choose another folder", f.Text)
	}
	return f
}
