// Package config reads bench files, device profiles and variants, as people
// save them, and reports every problem with its file, line and key.
package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Problem is one thing wrong with a file.
type Problem struct {
	File string
	// Line is 0 if the problem has no place.
	Line      int
	Key, Text string
}

func (p Problem) Error() string {
	place := p.File
	if p.Line > 0 {
		place += fmt.Sprintf(":%d", p.Line)
	}
	if p.Key != "" {
		place += ": " + p.Key
	}
	return place + ": " + p.Text
}

// document is a file being read. It knows the line of each key, written like
// "routes.inputs.3.signal", with list items counted from 1.
type document struct {
	name     string
	lines    map[string]int
	problems []Problem
}

func (d *document) has(key string) bool { return d.lines[key] > 0 }

// report notes a problem, unless that key, or one above or below it, has one.
func (d *document) report(key, format string, args ...any) {
	if slices.ContainsFunc(d.problems, func(p Problem) bool {
		return p.Key != "" && (within(key, p.Key) || within(p.Key, key) && strings.HasPrefix(format, missing))
	}) {
		return
	}
	line := 0
	for k := key; line == 0 && k != ""; k = k[:max(strings.LastIndex(k, "."), 0)] {
		line = d.lines[k]
	}
	d.problems = append(d.problems, Problem{d.name, line, key, fmt.Sprintf(format, args...)})
}

const missing = "is missing"

func within(key, parent string) bool { return key == parent || strings.HasPrefix(key, parent+".") }

// adopt notes the errors of another package's validation, which may begin with
// their own key, below the first of the parents that has that key.
func (d *document) adopt(err error, parents ...string) {
	if err == nil {
		return
	}
	earlier := d.problems
	var found []Problem
	for line := range strings.SplitSeq(err.Error(), "\n") {
		word, rest, _ := strings.Cut(line, " ")
		name := canonical(strings.TrimSuffix(word, ":"))
		key, text := parents[0], line
		if i := slices.IndexFunc(parents, func(parent string) bool { return d.has(join(parent, name)) }); i >= 0 {
			key, text = join(parents[i], name), rest
		}
		// Two of these errors may share a key, so only earlier ones silence them.
		d.problems = slices.Clip(earlier)
		d.report(key, "%s", text)
		found = append(found, d.problems[len(earlier):]...)
	}
	d.problems = append(earlier, found...)
}

func (d *document) err() error {
	slices.SortStableFunc(d.problems, func(a, b Problem) int { return a.Line - b.Line })
	errs := make([]error, len(d.problems))
	for i, p := range d.problems {
		errs[i] = p
	}
	return errors.Join(errs...)
}

func join(parent, key string) string {
	if parent == "" {
		return key
	}
	return parent + "." + key
}

// advise names the word that was probably meant, or else all that would do.
func advise(word string, choices []string) string {
	best, least := "", 3
	for _, c := range choices {
		if d := distance(word, c); d < least && d < len(word) {
			best, least = c, d
		}
	}
	if best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return "use one of: " + strings.Join(choices, ", ")
}

// distance counts the insertions, deletions and changes from a to b.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
