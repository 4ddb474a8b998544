package client

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/internal/terminal"
)

// Table prints rows in columns, under a heading whose cells are apart by tabs.
func Table[T any](w io.Writer, heading string, rows []T, cells func(T) []string) error {
	t := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(t, heading)
	for _, row := range rows {
		line := cells(row)
		for i := range line {
			line[i] = plain(line[i])
		}
		fmt.Fprintln(t, strings.Join(line, "\t"))
	}
	return t.Flush()
}

// plain keeps what somebody typed from steering the terminal.
func plain(text string) string { return strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ") }

// When words a time in this machine's zone.
func When(t time.Time) string { return t.Local().Format("2006-01-02 15:04") }

// Standing is a run's verdict or, until it has one, its state.
func Standing(r daemon.Run) string {
	switch {
	case r.Prompt != nil:
		return "running (prompt)"
	case r.Cause != "":
		return fmt.Sprintf("%s (%s)", r.State, r.Cause)
	}
	return cmp.Or(string(r.Verdict), string(r.State))
}

// Suite names what a run verifies.
func Suite(r daemon.Run) string { return r.Standard + " " + cmp.Or(strings.Join(r.Only, ","), r.Kind) }

// Outlook says in a line how a run stands, and what it waits for.
func Outlook(r daemon.Run) string {
	line := r.ID + ": " + Standing(r)
	switch {
	case r.Prompt != nil:
		line += ": " + r.Prompt.Text
	case r.State == store.Queued && r.StartAt.After(time.Now()):
		line += ": starts at " + When(r.StartAt)
	case r.Reason != "":
		line += ": " + r.Reason
	}
	if !r.RetryAt.IsZero() {
		line += "; next try at " + r.RetryAt.Local().Format(time.TimeOnly)
	}
	return plain(line)
}

// Describe prints a run with its progress and its open prompt.
func Describe(w io.Writer, r daemon.Run) {
	fmt.Fprintf(w, "%s\n  %s on %s, %s\n", Outlook(r), plain(r.Device.String()), r.Bench, Suite(r))
	if p := r.Progress; p != nil {
		line := p.Stage
		if p.Total > 0 {
			line += fmt.Sprintf(" %d/%d", p.Done, p.Total)
		}
		if p.Left > 0 {
			line += ", " + terminal.Duration(p.Left) + " left"
		}
		fmt.Fprintln(w, " ", line, plain(p.Text))
	}
	if r.Prompt == nil {
		return
	}
	fmt.Fprintf(w, "  prompt %s, open until %s:\n", r.Prompt.ID, When(r.Prompt.Deadline))
	for _, f := range r.Prompt.Fields {
		hint := "yes|no"
		if f.Number {
			hint = "NUMBER"
		}
		fmt.Fprintf(w, "    %s=%s  %s\n", f.Key, hint, f.Text)
	}
}

// ParseAnswers reads arguments of the form KEY=VALUE for a prompt's fields.
func ParseAnswers(p bench.Prompt, args []string) (map[string]float64, error) {
	fields := map[string]bench.Field{}
	for _, f := range p.Fields {
		fields[f.Key] = f
	}
	values := map[string]float64{}
	for _, arg := range args {
		key, text, _ := strings.Cut(arg, "=")
		f, known := fields[key]
		if _, repeated := values[key]; !known || repeated {
			return nil, fmt.Errorf("%q is not a key of the prompt, or is given twice; 'eegbench status' lists them", key)
		}
		value, yes, err := 0.0, false, error(nil)
		if f.Number {
			value, err = config.ParseNumber(text)
		} else if yes, err = config.ParseSwitch(text); yes {
			value = 1
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", key, err)
		}
		values[key] = value
	}
	return values, nil
}

// ParseStart reads a start time: a time of day, which means its next
// occurrence, or a date and a time. With no zone it is in that of now.
func ParseStart(text string, now time.Time) (time.Time, error) {
	if t, err := time.Parse("15:04", text); err == nil {
		t = time.Date(now.Year(), now.Month(), now.Day(), t.Hour(), t.Minute(), 0, 0, now.Location())
		if now.Sub(t) >= time.Minute {
			t = t.AddDate(0, 0, 1)
		}
		return t, nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02 15:04", "2006-01-02T15:04", time.DateTime} {
		if t, err := time.ParseInLocation(layout, text, now.Location()); err == nil {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a start time; write 22:00 or '2030-01-31 22:00'", text)
}
