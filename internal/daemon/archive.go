package daemon

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/store"
)

// Export writes a run's folder as a zip archive.
func (d *Daemon) Export(ctx context.Context, who access.Caller, id string, w io.Writer) error {
	d.mu.Lock()
	_, err := d.load(ctx, id)
	if err == nil {
		d.record(store.Change{Entry: entry(who.Name, "export", id, "")})
	}
	d.mu.Unlock()
	if err != nil {
		return err
	}
	z := zip.NewWriter(w)
	if err := addFolder(z, d.dir(id), ""); err != nil {
		return err
	}
	return z.Close()
}

// Backup writes a zip archive that unpacks into a data folder. The database is
// copied first, so a run that moves on meanwhile looks as if it had crashed.
func (d *Daemon) Backup(ctx context.Context, who access.Caller, w io.Writer) error {
	d.Note(who.Name, "back up", "")
	scratch, err := os.MkdirTemp("", "eegbench-backup-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if err := d.opt.Store.Snapshot(ctx, filepath.Join(scratch, store.FileName)); err != nil {
		return err
	}
	z := zip.NewWriter(w)
	if err := addFolder(z, scratch, ""); err != nil {
		return err
	}
	if err := addFolder(z, d.dir(""), "runs"); err != nil {
		return err
	}
	return z.Close()
}

// addFolder leaves out links, locks, half-written files, and files that vanish.
func addFolder(z *zip.Writer, dir, prefix string) error {
	files := os.DirFS(dir)
	return fs.WalkDir(files, ".", func(name string, e fs.DirEntry, err error) error {
		if err == nil && e.Type().IsRegular() && path.Ext(name) != ".tmp" && path.Ext(name) != ".lock" {
			err = addFile(z, files, name, path.Join(prefix, name))
		}
		if errors.Is(err, fs.ErrNotExist) && (name != "." || prefix != "") {
			return nil
		}
		return err
	})
}

func addFile(z *zip.Writer, files fs.FS, name, as string) error {
	f, err := files.Open(name)
	if err != nil {
		return err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	header := &zip.FileHeader{Name: as, Modified: info.ModTime(), Method: zip.Deflate}
	if ext := path.Ext(name); ext == ".png" || ext == ".jpg" || ext == ".pdf" {
		header.Method = zip.Store
	}
	w, err := z.CreateHeader(header)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, f)
	return err
}
