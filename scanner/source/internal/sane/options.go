package sane

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/scanner/source/internal/feed"
	"github.com/eegbench/eegbench/trace"
)

// reserved are scanimage's own options, which the driver depends on.
var reserved = []string{
	"device-name", "format", "output-file", "batch", "batch-start", "batch-count", "batch-increment",
	"batch-double", "batch-print", "batch-prompt", "dont-scan", "test", "all-options", "help", "version",
	"list-devices", "formatted-device-list",
}

func splitOption(option string) (name, value string, valued bool) {
	return strings.Cut(strings.TrimLeft(option, "-"), "=")
}

// CheckOption checks an option of the form "name=value" or "name".
func CheckOption(option string) error {
	name, _, valued := splitOption(option)
	switch {
	case name == "" || strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-") != "",
		len(name) == 1 && (!valued || !strings.Contains("ltxy", name)):
		return fmt.Errorf("%q is not of the form name=value, such as brightness=10", option)
	case slices.Contains(reserved, name):
		return fmt.Errorf("%q is not an option of the device; leave it out", option)
	}
	return nil
}

// parseOptions returns the options in scanimage's listing, each with the
// alternatives of its value.
func parseOptions(listing []string) map[string][]string {
	options := map[string][]string{}
	for _, line := range listing {
		line, ok := strings.CutPrefix(line, "    -")
		if !ok {
			continue
		}
		line, _, _ = strings.Cut(strings.TrimPrefix(line, "-"), "[")
		name, values, _ := strings.Cut(strings.TrimSpace(line), " ")
		options[name] = strings.Split(values, "|")
	}
	return options
}

// choose returns the first of the values to contain one of the words, trying
// the words in order. Back ends do not agree on names.
func choose(values []string, words ...string) string {
	for _, word := range words {
		for _, value := range values {
			lower := strings.ToLower(value)
			if strings.Contains(lower, word) && !strings.Contains(lower, "duplex") && !strings.Contains(lower, "back") {
				return value
			}
		}
	}
	return ""
}

// arguments returns scanimage's arguments, and whether they select a feeder.
// The source and the resolution come first, since the longest page depends on
// them.
func arguments(offered map[string][]string, s feed.Settings, extra []string) (args []string, feeder bool, err error) {
	given := map[string]string{}
	for _, option := range extra {
		name, value, _ := splitOption(option)
		given[name] = value
	}
	var placed []string
	add := func(name, value string) {
		if len(name) == 1 {
			args = append(args, "-"+name, value)
		} else {
			args = append(args, "--"+name+"="+value)
		}
	}
	set := func(name, value string) {
		if own, ok := given[name]; ok {
			add(name, own)
			placed = append(placed, name)
		} else if value != "" && offered[name] != nil {
			add(name, value)
		}
	}

	sources := offered["source"]
	source, own := given["source"]
	if !own && s.Input != feed.Flatbed {
		source = choose(sources, "adf", "feeder")
	}
	if source == "" && s.Input != feed.Feeder {
		source = choose(sources, "flatbed", "table", "platen", "normal")
	}
	if source == "" && s.Input != feed.Any && sources != nil {
		return nil, false, fmt.Errorf("it has no %s, only %s; set input, or name the source under options", s.Input, strings.Join(sources, ", "))
	}
	set("source", source)
	lower := strings.ToLower(source)
	feeder = s.Input == feed.Feeder || s.Input == feed.Any && (strings.Contains(lower, "adf") || strings.Contains(lower, "feeder"))

	mode := choose(offered["mode"], "24bit color", "color", "colour")
	if s.Grey || mode == "" {
		mode = choose(offered["mode"], "true gray", "gray", "grey")
	}
	set("mode", mode)
	set("resolution", strconv.Itoa(s.DPI))
	length := func(mm trace.Millimetres) string {
		if mm == 0 {
			return ""
		}
		return strconv.FormatFloat(float64(mm), 'f', -1, 64)
	}
	set("page-width", length(s.Width))
	set("page-height", length(s.Length))
	set("x", length(s.Width))
	set("y", length(s.Length))

	for _, option := range extra {
		switch name, value, valued := splitOption(option); {
		case slices.Contains(placed, name):
		case valued:
			add(name, value)
		default:
			args = append(args, "--"+name)
		}
	}
	return args, feeder, nil
}

// checkRounding refuses a resolution or an area that the device has changed.
func checkRounding(notes string) error {
	rounded := regexp.MustCompile(`rounded value of (\S+) from ([0-9.]+) to ([0-9.]+)`)
	for _, m := range rounded.FindAllStringSubmatch(notes, -1) {
		asked, _ := strconv.ParseFloat(m[2], 64)
		got, _ := strconv.ParseFloat(m[3], 64)
		switch name := m[1]; {
		case name == "resolution" && math.Abs(asked-got) > 0.5:
			return fmt.Errorf("it cannot scan at %s dpi; set dpi to its nearest, %s", m[2], m[3])
		case (name == "br-y" || name == "page-height") && got < asked-1:
			return fmt.Errorf("it would cut a page of %s mm at %s mm; lower page-length or dpi", m[2], m[3])
		case (name == "br-x" || name == "page-width") && got < asked-1:
			return fmt.Errorf("it would cut a page %s mm wide to %s mm; lower page-width", m[2], m[3])
		}
	}
	return nil
}
