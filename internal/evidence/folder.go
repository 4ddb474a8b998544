package evidence

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// folder is a run's folder as it is now.
type folder struct {
	dir    string
	files  []entry
	byPath map[string]entry
	// current is the seal in force, or nil, and earlier the archived ones.
	current *seal
	earlier []*seal
}

func readFolder(dir string) (*folder, error) {
	if info, err := os.Stat(dir); err != nil {
		return nil, fmt.Errorf("reading the run's folder: %w", err)
	} else if !info.IsDir() {
		return nil, fmt.Errorf("%s is a file; give the run's folder", dir)
	}
	f := &folder{dir: dir, byPath: map[string]entry{}}
	if err := f.list("."); err != nil {
		return nil, fmt.Errorf("reading the run's folder: %w", err)
	}
	var err error
	if f.current, err = readSeal(dir, manifestName, signatureName, pendingName); err != nil {
		return nil, err
	}
	for _, e := range f.files {
		if stem, ok := strings.CutSuffix(e.Path, ".json"); ok && isArchive(e.Path) {
			s, err := readSeal(dir, e.Path, stem+".sig")
			if err != nil {
				return nil, err
			}
			if s != nil {
				f.earlier = append(f.earlier, s)
			}
		}
	}
	if f.current != nil && len(f.current.Key) == 0 && len(f.current.faults) == 0 && f.straySignature() {
		f.current.faults = []Finding{{Path: manifestName, Change: BadSignature}}
	}
	return f, nil
}

// straySignature reports whether the signature beside an unsigned manifest is
// that of a manifest which was done away with. After a crash it may instead be
// that of an archived one.
func (f *folder) straySignature() bool {
	signature, err := os.ReadFile(filepath.Join(f.dir, signatureName))
	return err == nil && !slices.ContainsFunc(f.earlier, func(s *seal) bool {
		return s.signature != nil && bytes.Equal(s.signature, signature)
	})
}

// list hashes the files under a subfolder. It follows links to files, and links
// to folders at the top, such as pages kept on another disk.
func (f *folder) list(sub string) error {
	children, err := os.ReadDir(filepath.Join(f.dir, sub))
	if err != nil {
		return err
	}
	for _, child := range children {
		name := filepath.ToSlash(filepath.Join(sub, child.Name()))
		if name == manifestName || name == signatureName || name == pendingName {
			continue
		}
		info, err := os.Stat(filepath.Join(f.dir, name))
		switch {
		case err != nil:
		case info.IsDir() && (child.IsDir() || sub == "."):
			err = f.list(name)
		case isLock(name, info.Size()):
		case info.Mode().IsRegular():
			err = f.add(name, info.Size())
		}
		// A temporary file may go between the listing and the reading.
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (f *folder) add(name string, size int64) error {
	whole, lines, err := f.hash(name, size)
	if err != nil {
		return err
	}
	e := entry{Path: name, content: whole}
	if isLog(name) && lines < whole.Size {
		complete, _, err := f.hash(name, lines)
		if err != nil {
			return err
		}
		e.Lines = &complete
	}
	f.files = append(f.files, e)
	f.byPath[name] = e
	return nil
}

// hash reads at most size bytes of a file, and also tells how many of them
// form complete lines.
func (f *folder) hash(name string, size int64) (content, int64, error) {
	file, err := os.Open(filepath.Join(f.dir, name))
	if err != nil {
		return content{}, 0, err
	}
	defer file.Close()
	sum, lines := sha256.New(), &lineCounter{}
	n, err := io.Copy(io.MultiWriter(sum, lines), io.LimitReader(file, size))
	return content{Size: n, SHA256: hex.EncodeToString(sum.Sum(nil))}, lines.complete, err
}

// lineCounter finds the end of the last complete line written to it.
type lineCounter struct{ seen, complete int64 }

func (c *lineCounter) Write(p []byte) (int, error) {
	if i := bytes.LastIndexByte(p, '\n'); i >= 0 {
		c.complete = c.seen + int64(i) + 1
	}
	c.seen += int64(len(p))
	return len(p), nil
}

// change tells what has become of a sealed file, and returns "" if it is as it
// was or, being a log, has only grown.
func (f *folder) change(was entry) (Change, error) {
	now, ok := f.byPath[was.Path]
	switch {
	case !ok:
		return Missing, nil
	case now.content == was.content:
		return "", nil
	case !isLog(was.Path):
		return Altered, nil
	}
	kept := was.content
	if was.Lines != nil {
		kept = *was.Lines
	}
	start, _, err := f.hash(was.Path, kept.Size)
	if err != nil || start == kept {
		return "", err
	}
	return Altered, nil
}
