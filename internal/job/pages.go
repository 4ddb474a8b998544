package job

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/atomicfile"
	"github.com/eegbench/eegbench/scanner/source"
)

// AddScan keeps a scan, or a recorder's file, as pages/NUMBER-HASH.EXT: its
// place in scan order, and the first 16 digits of its SHA-256. A file that is
// there already is not kept twice.
func (j *Job) AddScan(name string, content io.Reader) (err error) {
	folder := filepath.Join(j.Dir, pagesFolder)
	if err := errors.Join(j.diskFault(pagesFolder), os.MkdirAll(folder, 0o755)); err != nil {
		return err
	}
	tmp, err := os.CreateTemp(folder, ".arriving-*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(tmp.Name())
	hash := sha256.New()
	size, err := io.Copy(io.MultiWriter(tmp, hash), content)
	if err := errors.Join(err, tmp.Chmod(0o644), tmp.Sync(), tmp.Close()); err != nil {
		return fmt.Errorf("keeping %s: %w", name, err)
	}
	if size == 0 {
		return fmt.Errorf("%s is empty; scan the page again", name)
	}
	sum := hex.EncodeToString(hash.Sum(nil)[:8])
	return j.journal.update(func() (*bench.Entry, error) {
		kept, err := j.pages()
		if err != nil || slices.ContainsFunc(kept, func(file string) bool { return strings.Contains(file, sum) }) {
			return nil, err
		}
		file := path.Join(pagesFolder, fileName(j.journal.entries, kept, sum, name))
		if err := atomicfile.Rename(tmp.Name(), filepath.Join(j.Dir, file)); err != nil {
			return nil, err
		}
		return &bench.Entry{At: time.Now().UTC(), Scan: &bench.Scan{Original: filepath.Base(name), File: file}}, nil
	})
}

// fileName gives a new file the next number, and one that was lost its old name.
func fileName(entries []bench.Entry, kept []string, sum, original string) string {
	for _, e := range entries {
		if e.Scan != nil {
			if strings.Contains(e.Scan.File, sum) {
				return path.Base(e.Scan.File)
			}
			kept = append(kept, e.Scan.File)
		}
	}
	last := 0
	for _, file := range kept {
		number, _, _ := strings.Cut(path.Base(file), "-")
		if n, err := strconv.Atoi(number); err == nil {
			last = max(last, n)
		}
	}
	ext := strings.ToLower(filepath.Ext(original))
	if len(ext) > 5 || strings.Trim(ext, ".abcdefghijklmnopqrstuvwxyz0123456789") != "" {
		ext = ""
	}
	return fmt.Sprintf("%04d-%s%s", last+1, sum, ext)
}

// pages lists the kept files in scan order, relative to the run's folder.
func (j *Job) pages() ([]string, error) {
	names, err := filesIn(filepath.Join(j.Dir, pagesFolder))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for i, name := range names {
		names[i] = path.Join(pagesFolder, name)
	}
	return names, err
}

// filesIn lists a folder's files in natural order, without those that desktop
// systems leave behind.
func filesIn(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	var names []string
	for _, e := range entries {
		name := strings.ToLower(e.Name())
		if !e.IsDir() && !strings.HasPrefix(name, ".") && name != "thumbs.db" && name != "desktop.ini" {
			names = append(names, e.Name())
		}
	}
	slices.SortFunc(names, source.CompareNames)
	return names, err
}

// ScanFiles expands files and folders into the files that they name, in order.
func ScanFiles(paths []string) ([]string, error) {
	var files []string
	for _, p := range paths {
		info, err := os.Stat(p)
		if err != nil {
			return nil, err
		}
		if !info.IsDir() {
			files = append(files, p)
			continue
		}
		names, err := filesIn(p)
		if err != nil {
			return nil, err
		}
		if len(names) == 0 {
			return nil, fmt.Errorf("%s holds no files", p)
		}
		for _, name := range names {
			files = append(files, filepath.Join(p, name))
		}
	}
	return files, nil
}

// AddScanFile is AddScan for a file on this machine.
func (j *Job) AddScanFile(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	return j.AddScan(path, f)
}
