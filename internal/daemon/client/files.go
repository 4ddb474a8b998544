package client

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strconv"

	"github.com/eegbench/eegbench/internal/atomicfile"
	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/job"
)

// AddScan sends a file to a run.
func (c *Client) AddScan(ctx context.Context, id, file string, more bool) (daemon.Run, error) {
	f, err := os.Open(file)
	if err != nil {
		return daemon.Run{}, err
	}
	defer f.Close()
	query := url.Values{"name": {filepath.Base(file)}, "more": {strconv.FormatBool(more)}}
	return decode[daemon.Run](c.do(ctx, http.MethodPost, RunPath(id)+"/scans?"+query.Encode(), f, "application/octet-stream"))
}

// Download stores the answer to a GET in a private file, whole or not at all.
func (c *Client) Download(ctx context.Context, path, file string) error {
	body, err := c.do(ctx, http.MethodGet, path, nil, "")
	if err != nil {
		return err
	}
	defer body.Close()
	f, err := os.CreateTemp(filepath.Dir(file), ".download-*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	_, err = io.Copy(f, body)
	if err := errors.Join(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	return atomicfile.Rename(f.Name(), file)
}

// CheckOut refuses a folder that holds anything but an earlier copy of the run,
// since files of two runs must never mix.
func CheckOut(dir, id string) error {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(entries) == 0 {
		return nil
	} else if err != nil {
		return err
	}
	if j, err := job.Open(dir); err != nil || j.Plan.Run != id {
		return fmt.Errorf("%s is not empty; choose a new folder", dir)
	}
	return nil
}

// Export copies a run's folder to dir, which CheckOut has accepted.
func (c *Client) Export(ctx context.Context, id, dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	archive := filepath.Join(dir, ".export.tmp")
	if err := c.Download(ctx, RunPath(id)+"/export", archive); err != nil {
		return err
	}
	defer os.Remove(archive)
	z, err := zip.OpenReader(archive)
	if err != nil {
		return err
	}
	defer z.Close()
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	for _, f := range z.File {
		if err := unpack(root, f); err != nil {
			return err
		}
	}
	return nil
}

func unpack(root *os.Root, f *zip.File) error {
	in, err := f.Open()
	if err != nil {
		return err
	}
	defer in.Close()
	name := filepath.FromSlash(f.Name)
	if err := root.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		return err
	}
	out, err := root.Create(name)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, in)
	return errors.Join(err, out.Close())
}
