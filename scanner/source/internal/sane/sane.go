// Package sane drives a scanner through SANE's scanimage program.
package sane

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/eegbench/eegbench/scanner/source/internal/feed"
)

// statuses maps scanimage's exit status, which is SANE's, to the errors.
var statuses = map[int]error{
	3:  feed.ErrBusy,
	6:  feed.ErrJammed,
	7:  feed.ErrEmpty,
	8:  feed.ErrOpen,
	9:  fmt.Errorf("%w (input/output error)", feed.ErrHung),
	11: errors.New("access is denied; add this user to the group that owns the device, usually scanner"),
}

// Driver implements [feed.Driver].
type Driver struct {
	device   string
	options  []string
	settings feed.Settings

	feeder bool
	args   []string
}

// New returns a driver for a device, with further options as "name=value".
func New(device string, options []string, settings feed.Settings) *Driver {
	return &Driver{device: device, options: options, settings: settings}
}

// Prepare reads the device's options, and sets ours without scanning: scanimage
// rounds a value that the device lacks and still reports success.
func (d *Driver) Prepare(ctx context.Context) (feed.Setup, error) {
	var listing []string
	if _, err := d.run(ctx, []string{"--all-options"}, func(line string) error {
		listing = append(listing, line)
		return nil
	}); err != nil {
		return feed.Setup{}, err
	}
	var err error
	if d.args, d.feeder, err = arguments(parseOptions(listing), d.settings, d.options); err != nil {
		return feed.Setup{}, err
	}
	notes, err := d.run(ctx, append(slices.Clone(d.args), "--dont-scan"), func(string) error { return nil })
	if err == nil {
		err = checkRounding(notes)
	}
	return feed.Setup{Model: "SANE " + d.device, Feeder: d.feeder}, err
}

// Scan runs one batch.
func (d *Driver) Scan(ctx context.Context, dir string, page func(path string) error) error {
	pattern := filepath.Join(strings.ReplaceAll(dir, "%", "%%"), "%06d.png")
	limit := 1
	if d.feeder {
		limit = feed.MaxSheets
	}
	sheets := 0
	next := func() string { return fmt.Sprintf(pattern, sheets+1) }
	take := func(string) error {
		path := next()
		if _, err := os.Stat(path); err != nil {
			return nil // a line of a back end's own
		}
		sheets++
		return page(path)
	}
	args := append(slices.Clone(d.args), "--batch="+pattern, "--batch-print", "--batch-count="+strconv.Itoa(limit))
	_, err := d.run(ctx, args, take)
	// A page may have been finished, but not announced, when the program was stopped.
	if errors.Is(err, feed.ErrHung) || ctx.Err() != nil {
		err = errors.Join(err, take(""))
	}
	switch {
	case err == nil && sheets == 0:
		// A feeder found empty at the first read gives status 0 and no file.
		return feed.ErrEmpty
	case errors.Is(err, feed.ErrEmpty) && sheets > 0:
		return nil
	}
	return err
}

// run runs scanimage, passes on each line that it prints, and returns what it
// wrote to standard error. It stops a program that stays silent too long.
func (d *Driver) run(ctx context.Context, args []string, line func(string) error) (notes string, err error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	watchdog := time.AfterFunc(d.settings.Timeout, func() {
		stop(fmt.Errorf("%w after %s", feed.ErrHung, d.settings.Timeout))
	})
	defer watchdog.Stop()

	cmd := exec.CommandContext(ctx, "scanimage", append([]string{"--device-name=" + d.device, "--format=png"}, args...)...)
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	// An interrupt lets the back end cancel the scan and release the device.
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = 2 * d.settings.Pause
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return "", err
	}
	if err := cmd.Start(); errors.Is(err, exec.ErrNotFound) {
		return "", errors.New("the program scanimage is not installed; on Debian it is in the package sane-utils")
	} else if err != nil {
		return "", err
	}
	var refused error
	for lines := bufio.NewScanner(stdout); refused == nil && lines.Scan(); {
		watchdog.Stop()
		if refused = line(lines.Text()); refused != nil {
			stop(refused)
		}
		watchdog.Reset(d.settings.Timeout)
	}
	err = cmd.Wait()
	notes = stderr.String()
	switch {
	case refused != nil:
		return notes, refused
	case err == nil:
		return notes, nil
	case ctx.Err() != nil:
		return notes, context.Cause(ctx)
	}
	return notes, failure(cmd.ProcessState.ExitCode(), notes)
}

func failure(status int, notes string) error {
	if err := statuses[status]; err != nil {
		return err
	}
	var complaint string
	for line := range strings.Lines(notes) {
		if line = strings.TrimSpace(line); strings.HasPrefix(line, "scanimage: ") || complaint == "" {
			complaint = strings.TrimPrefix(line, "scanimage: ")
		}
	}
	switch {
	case status < 0:
		return fmt.Errorf("%w: scanimage crashed (%s)", feed.ErrLost, complaint)
	case strings.Contains(complaint, "busy"):
		return feed.ErrBusy
	case strings.Contains(complaint, "open of device"):
		return fmt.Errorf("%s; switch the scanner on, and compare its name with what \"scanimage -L\" prints", complaint)
	}
	return fmt.Errorf("scanimage failed: %s; \"scanimage --all-options\" lists what the device takes", complaint)
}
