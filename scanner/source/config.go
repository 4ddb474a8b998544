package source

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/eegbench/eegbench/scanner/source/internal/escl"
	"github.com/eegbench/eegbench/scanner/source/internal/feed"
	"github.com/eegbench/eegbench/scanner/source/internal/sane"
	"github.com/eegbench/eegbench/trace"
)

// Config describes a source. Exactly one of Folder, SANE and ESCL is set.
type Config struct {
	// Folder is watched for scans and recorder exports.
	Folder string `json:"folder,omitempty"`
	// SANE is a device name as "scanimage -L" prints it.
	SANE string `json:"sane,omitempty"`
	// Options are further options of the SANE device, each as "name=value".
	// They are set in order, and replace those that follow from other fields.
	Options []string `json:"options,omitempty"`
	// ESCL is a network scanner's host name, or the URL of its eSCL root.
	ESCL string `json:"escl,omitempty"`

	// DPI is a scanner's resolution; 300 if zero.
	DPI int `json:"dpi,omitempty"`
	// Mode is "colour", the default, or "grey".
	Mode string `json:"mode,omitempty"`
	// Input is "feeder" or "flatbed"; by default the feeder if there is one.
	Input string `json:"input,omitempty"`
	// PageWidth and PageLength are the area to scan, across and along the feed.
	// Zero leaves the choice to the device.
	PageWidth  trace.Millimetres `json:"page_width,omitempty"`
	PageLength trace.Millimetres `json:"page_length,omitempty"`
	// Timeout is the longest wait for one page, or for a file to stop growing.
	// If zero, it is two minutes, and a minute more for each metre of page.
	Timeout trace.Seconds `json:"timeout,omitempty"`
	// Spool is the folder where a scanner's pages wait until they are accepted.
	// If empty, a temporary folder serves, which a later process does not read.
	Spool string `json:"spool,omitempty"`
}

// greyModes maps the spellings of Mode to whether the scan is grey.
var greyModes = map[string]bool{"": false, "colour": false, "color": false, "grey": true, "gray": true}

// Validate reports every problem, each beginning with its key.
func (c Config) Validate() error {
	var problems []error
	check := func(ok bool, format string, args ...any) {
		if !ok {
			problems = append(problems, fmt.Errorf(format, args...))
		}
	}
	kinds := 0
	for _, kind := range []string{c.Folder, c.SANE, c.ESCL} {
		if kind != "" {
			kinds++
		}
	}
	check(kinds == 1, "folder, sane, escl: set exactly one of them")
	check(len(c.Options) == 0 || c.SANE != "", "options: they apply only to a sane device")
	for _, option := range c.Options {
		err := sane.CheckOption(option)
		check(err == nil, "options: %w", err)
	}
	if c.ESCL != "" {
		_, err := escl.New(c.ESCL, feed.Settings{})
		check(err == nil, "escl: %w", err)
	}
	check(c.DPI == 0 || c.DPI >= 75 && c.DPI <= 1200, "dpi: %d is not from 75 to 1200; 300 suits most charts", c.DPI)
	_, known := greyModes[strings.ToLower(c.Mode)]
	check(known, "mode: %q is not colour or grey", c.Mode)
	input := c.settings().Input
	check(input == feed.Any || input == feed.Feeder || input == feed.Flatbed, "input: %q is not feeder or flatbed", c.Input)
	check(c.PageWidth == 0 || c.PageWidth >= 10 && c.PageWidth <= 2000, "page-width: %g mm is not from 10 to 2000 mm", c.PageWidth)
	check(c.PageLength == 0 || c.PageLength >= 10 && c.PageLength <= 15000, "page-length: %g mm is not from 10 to 15000 mm", c.PageLength)
	check(c.Timeout >= 0 && c.Timeout <= 86400, "timeout: %g s is not from 0 s to a day", c.Timeout)
	return errors.Join(problems...)
}

func (c Config) settings() feed.Settings {
	seconds := cmp.Or(float64(c.Timeout), 120+60*float64(c.PageLength)/1000)
	return feed.Settings{
		DPI:     cmp.Or(c.DPI, 300),
		Grey:    greyModes[strings.ToLower(c.Mode)],
		Input:   feed.Input(strings.ToLower(c.Input)),
		Width:   c.PageWidth,
		Length:  c.PageLength,
		Timeout: time.Duration(seconds * float64(time.Second)),
		Pause:   time.Second,
	}
}
