package escl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	"github.com/eegbench/eegbench/scanner/source/internal/feed"
)

const (
	busyTries = 10
	// maxPage is the most bytes stored for one page.
	maxPage = 1 << 30
)

type status struct {
	State  string
	Feeder string `xml:"AdfState"`
	Jobs   []struct {
		URI   string `xml:"JobUri"`
		State string `xml:"JobState"`
		// Waiting counts the images that are scanned but not fetched.
		Waiting int `xml:"ImagesToTransfer"`
	} `xml:"Jobs>JobInfo"`
}

func (s status) loaded() bool { return strings.TrimSpace(s.Feeder) == "ScannerAdfLoaded" }

// job returns the state of a job, or "" if the device does not list it.
func (s status) job(jobPath string) string {
	for _, j := range s.Jobs {
		if path.Base(strings.TrimSpace(j.URI)) != path.Base(jobPath) {
			continue
		}
		if state := strings.TrimSpace(j.State); j.Waiting == 0 || state != "Completed" {
			return state
		}
		return "Processing"
	}
	return ""
}

// paper returns what the feeder's state means for scanning.
func (d *Driver) paper(s status) error {
	if !d.feeder {
		return nil
	}
	switch strings.TrimPrefix(strings.TrimSpace(s.Feeder), "ScannerAdf") {
	case "Empty":
		return feed.ErrEmpty
	case "Jam", "Mispick", "MultipickDetected":
		// This model says so whenever its feeder is empty.
		if strings.Contains(d.model, "WorkCentre 3345") {
			return fmt.Errorf("%w, or jammed", feed.ErrEmpty)
		}
		return feed.ErrJammed
	case "DoorOpen", "HatchOpen":
		return feed.ErrOpen
	}
	return nil
}

func (d *Driver) status(ctx context.Context) (status, error) {
	s, _, err := get[status](ctx, d, "ScannerStatus")
	return s, err
}

// Scan runs jobs until the feeder is empty: some devices end one early.
func (d *Driver) Scan(ctx context.Context, dir string, page func(path string) error) error {
	sheets := 0
	for sheets < feed.MaxSheets {
		s, err := d.status(ctx)
		if err == nil {
			err = d.paper(s)
		}
		loaded := s.loaded()
		if sheets > 0 && (errors.Is(err, feed.ErrEmpty) || err == nil && !loaded) {
			return nil
		}
		if err != nil {
			return err
		}
		before := sheets
		err = d.runJob(ctx, filepath.Join(dir, "page"), func(path string) error {
			sheets++
			return page(path)
		})
		switch {
		case errors.Is(err, feed.ErrEmpty) && sheets > 0:
			return nil
		case err != nil:
			return err
		case sheets == before && d.feeder && !loaded:
			return feed.ErrEmpty
		case sheets == before:
			return fmt.Errorf("%w: the job ended without one", feed.ErrLost)
		case !d.feeder:
			return nil
		}
	}
	return nil
}

func (d *Driver) runJob(ctx context.Context, stem string, page func(path string) error) error {
	job, err := d.startJob(ctx)
	if err != nil {
		return err
	}
	defer func() {
		// A job that is left open blocks the device; one that has ended refuses this.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
		defer cancel()
		_, _ = d.exchange(ctx, http.MethodDelete, job, nil, nil)
	}()
	for range feed.MaxSheets {
		file, err := d.nextPage(ctx, job, stem)
		if err != nil || file == "" {
			return err
		}
		if err := page(file); err != nil || !d.feeder {
			return err
		}
	}
	return nil
}

func (d *Driver) startJob(ctx context.Context) (string, error) {
	for try := 1; ; try++ {
		r, err := d.exchange(ctx, http.MethodPost, d.root.Path+"/ScanJobs", d.ticket, nil)
		if err != nil {
			return "", err
		}
		if r.status == http.StatusCreated {
			job, ok := d.jobPath(r.header.Get("Location"))
			if !ok {
				return "", fmt.Errorf("it names its job %q, which is no address", r.header.Get("Location"))
			}
			return job, nil
		}
		s, err := d.status(ctx)
		switch err = cmp.Or(err, d.paper(s)); {
		case err != nil:
			return "", err
		case r.status != http.StatusServiceUnavailable:
			return "", fmt.Errorf("it refuses the job with HTTP status %d; check the paper, dpi, mode and page size", r.status)
		case try == busyTries:
			return "", feed.ErrBusy
		}
		if err := feed.Sleep(ctx, d.settings.Pause); err != nil {
			return "", err
		}
	}
}

// nextPage stores the job's next page and returns its path, or "" at the end.
func (d *Driver) nextPage(ctx context.Context, job, stem string) (string, error) {
	deadline := time.Now().Add(d.settings.Timeout)
	for denials := 0; ; {
		r, err := d.exchange(ctx, http.MethodGet, job+"/NextDocument", nil, func(body io.Reader) error { return store(stem, body) })
		if err != nil {
			return "", err
		}
		if r.status == http.StatusOK {
			file := stem + extension(r.header.Get("Content-Type"))
			return file, os.Rename(stem, file)
		}
		s, err := d.status(ctx)
		if err != nil {
			return "", err
		}
		paper, state := d.paper(s), s.job(job)
		denied := r.status == http.StatusNotFound || r.status == http.StatusGone
		if denied || state == "Completed" {
			denials++
		}
		switch {
		case paper != nil && !errors.Is(paper, feed.ErrEmpty):
			return "", paper
		case state == "Aborted" || state == "Canceled":
			return "", fmt.Errorf("%w: the scanner gave up the job", feed.ErrLost)
		case !denied && r.status != http.StatusServiceUnavailable:
			return "", cmp.Or(paper, fmt.Errorf("%w: HTTP status %d", feed.ErrLost, r.status))
		case denials >= d.doubts(s, state):
			return "", nil
		case time.Now().After(deadline):
			return "", fmt.Errorf("%w: no page after %s", feed.ErrHung, d.settings.Timeout)
		}
		if err := feed.Sleep(ctx, d.settings.Pause); err != nil {
			return "", err
		}
	}
}

// doubts returns how often "no more pages" must be said before it is believed.
// Brother's and Xerox's devices also say so of a page that is not ready yet, and
// the last sheet leaves the feeder before its image is.
func (d *Driver) doubts(s status, job string) int {
	working := job == "Processing" || job == "Pending" || job == "" && strings.TrimSpace(s.State) == "Processing"
	switch {
	case job == "Completed":
		return 2
	case working && !errors.Is(d.paper(s), feed.ErrEmpty):
		return math.MaxInt
	case working, s.loaded(), strings.Contains(d.model, "B205"), strings.Contains(d.model, "B215"):
		return 30
	}
	return 4
}

func store(path string, body io.Reader) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	// A longer page is cut here, and then refused as too large.
	_, err = io.Copy(file, io.LimitReader(body, maxPage+1))
	if err = errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("%w: %w", feed.ErrLost, err)
	}
	return nil
}

func extension(contentType string) string {
	for _, kind := range []string{"png", "tiff", "pdf"} {
		if strings.Contains(contentType, kind) {
			return "." + kind
		}
	}
	return ".jpg"
}
