package report

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/procedures"
)

// mostProblems is how many problems a terminal is shown.
const mostProblems = 20

// Table prints each clause's verdict and worst point, then any problems, and
// last the run's verdict.
func Table(w io.Writer, r *bench.Result) error {
	var out bytes.Buffer
	fmt.Fprintln(&out, oneLine(fmt.Sprintf("%s, %s verification of %s, serial number %s", r.Title, english.kind(r.Selection), r.Device.Model, r.Device.Serial)))
	out.WriteByte('\n')
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "CLAUSE\tVERDICT\tCHANNEL\tWORST\tLIMIT\tCHARACTERISTIC")
	var details []string
	for _, c := range r.Procedures {
		cells := []string{c.Clause, string(c.Verdict), "", "", "", c.Title}
		if c.Verdict == procedures.Fail {
			cells[1] = "FAIL"
		}
		if worst, ok := shownPoint(c); ok {
			cells[2], cells[3], cells[4] = channelName(r, worst.Channel), Value(worst), Limit(worst)
			if len(groupBy(c.Points, quantityOf)) > 1 {
				cells[5] += " (" + worst.Label + ")"
			}
		}
		for i := range cells {
			cells[i] = oneLine(cells[i])
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
		details = append(details, explain(r, c)...)
	}
	_ = table.Flush() // It writes to memory.
	if details = append(details, r.Problems...); len(details) > 0 {
		out.WriteByte('\n')
	}
	shown := min(len(details), len(details)-len(r.Problems)+mostProblems)
	for _, line := range details[:shown] {
		fmt.Fprintln(&out, "-", oneLine(shortNames(line)))
	}
	if shown < len(details) {
		fmt.Fprintf(&out, "- and %d more problems, which the report lists\n", len(details)-shown)
	}
	fmt.Fprint(&out, "\nVerdict: ", strings.ToUpper(string(r.Verdict)))
	if len(r.Only) > 0 {
		out.WriteString(", for the chosen clauses only")
	}
	if r.Simulated {
		out.WriteString(" (SIMULATED: no real device was tested)")
	}
	out.WriteByte('\n')
	_, err := w.Write(out.Bytes())
	return err
}

// explain says, a line for each verdict but pass, which points had it and why.
func explain(r *bench.Result, c bench.ProcedureResult) []string {
	var lines []string
	for _, verdict := range []procedures.Verdict{procedures.Fail, procedures.Incomplete} {
		points := where(c.Points, func(q bench.PointResult) bool { return q.Verdict == verdict })
		worst, _, ok := Worst(points)
		if !ok {
			continue
		}
		var channels []bench.PointResult
		for channel := 1; channel <= r.Channels; channel++ {
			if on := where(points, func(q bench.PointResult) bool { return q.Channel == channel }); len(on) > 0 {
				channels = append(channels, on[0])
			}
		}
		line := fmt.Sprintf("%s %s: %d of %d points", c.Clause, verdict, len(points), len(c.Points))
		if len(channels) > 0 {
			line += ", on channel " + channelList(channels)
		}
		lines = append(lines, join(": ", line+"; see "+worst.Label, worst.Reason))
	}
	if len(lines) == 0 && c.Verdict == procedures.Incomplete && c.Reason != "" {
		return []string{c.Clause + " incomplete: " + c.Reason}
	}
	return lines
}

// oneLine keeps typed text from moving a terminal's cursor.
func oneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.IsSpace(r) {
			return ' '
		}
		return r
	}, s)
}
