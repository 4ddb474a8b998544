package config

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/eegbench/eegbench/procedures"
)

// readWaveform reads one period of a signal: a column of voltages, in µV unless
// its heading says otherwise, and perhaps a column of evenly spaced times.
func readWaveform(path string) ([]float64, error) {
	rows, err := readSheet(path)
	if err != nil {
		return nil, err
	}
	// A first sample that a spreadsheet spoiled must not pass for a heading.
	value := regexp.MustCompile(`(?i)^([-+−.]*\d|#|(nan|[-+]?inf(inity)?|n/?a|null)$)`)
	first := slices.IndexFunc(rows, func(r row) bool { return slices.ContainsFunc(r.cells, value.MatchString) })
	if first < 0 {
		return nil, Problem{File: path, Text: "holds no numbers; give one sample a line"}
	}
	width := len(rows[first].cells)
	column, size, named := width-1, 1.0, false
	if first > 0 {
		unit := regexp.MustCompile(`(?i)(?:^|[^\pL])([uµμ]?V|mV)(?:$|[^\pL])`)
		for i, heading := range rows[first-1].cells {
			if m := unit.FindStringSubmatch(heading); m != nil && i < width {
				column, named, width = i, true, max(width, len(rows[first-1].cells))
				if size, err = microvoltUnit.parse("1 " + m[1]); err != nil {
					return nil, Problem{File: path, Line: rows[first-1].line, Text: err.Error()}
				}
			}
		}
	}
	var times, samples []float64
	for _, r := range rows[first:] {
		problem := func(text string) error { return Problem{File: path, Line: r.line, Text: text} }
		if len(r.cells) <= column || len(r.cells) != width && width <= 2 || width > 2 && !named {
			return nil, problem(fmt.Sprintf("has %d cells; give each line a voltage, or each a time and a voltage, or head the voltages with their unit", len(r.cells)))
		}
		v, err := microvoltUnit.parse(r.cells[column])
		if _, suffix := splitNumber(r.cells[column]); err == nil && suffix == "" {
			v, err = scaled(v, size)
		}
		if err != nil {
			return nil, problem(err.Error())
		}
		samples = append(samples, v)
		if width != 2 {
			continue
		}
		t, err := secondUnit.parse(r.cells[1-column])
		if err != nil {
			return nil, problem(err.Error())
		}
		if times = append(times, t); len(times) > 1 {
			if step, last := times[1]-times[0], t-times[len(times)-2]; !(math.Abs(last-step) < 0.25*step) {
				return nil, problem("breaks the even rise of the times; is a line missing, or are the columns swapped?")
			}
		}
	}
	return samples, nil
}

// readSpans adds a table of pairs of turning points to a waveform.
func readSpans(path string, w *procedures.Waveform) error {
	rows, err := readSheet(path)
	if err != nil {
		return err
	}
	find := func(r row, name string) int {
		return slices.IndexFunc(r.cells, func(cell string) bool { return strings.HasPrefix(canonical(cell), name) })
	}
	head := slices.IndexFunc(rows, func(r row) bool { return min(find(r, "quantity"), find(r, "from"), find(r, "to")) >= 0 })
	if head < 0 || head == len(rows)-1 {
		return Problem{File: path, Text: "needs the heading `quantity,from,to,nominal`, and a row for each pair of points"}
	}
	heading := rows[head]
	for _, r := range rows[head+1:] {
		cell := func(name string) string {
			if i := find(heading, name); i >= 0 && i < len(r.cells) {
				return r.cells[i]
			}
			return ""
		}
		if len(r.cells) > len(heading.cells) {
			return Problem{File: path, Line: r.line, Text: "has more cells than the heading; use a decimal point, or part the cells with semicolons"}
		}
		if err := addSpan(w, cell); err != nil {
			return Problem{File: path, Line: r.line, Text: err.Error()}
		}
	}
	return nil
}

func addSpan(w *procedures.Waveform, cell func(name string) string) (err error) {
	list, nominal := &w.Voltages, microvoltUnit
	switch quantity := canonical(cell("quantity")); quantity {
	case "voltage":
	case "interval":
		list, nominal = &w.Intervals, plainUnit
	default:
		return fmt.Errorf("the quantity %q is neither voltage nor interval", quantity)
	}
	var span procedures.Span
	if span.From, err = parseInteger(cell("from")); err != nil {
		return err
	}
	if span.To, err = parseInteger(cell("to")); err != nil {
		return err
	}
	if cell("nominal") != "" {
		if span.Nominal, err = nominal.parse(cell("nominal")); err != nil {
			return err
		}
	}
	*list = append(*list, span)
	return nil
}
