package config

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"
)

// row is a line of a spreadsheet's export, without its empty cells at the end.
type row struct {
	line  int
	cells []string
}

// readSheet reads comma-, semicolon- or tab-separated text. It leaves out empty
// rows, and comments, which begin with "# ".
func readSheet(path string) ([]row, error) {
	data, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, err := plainText(path, data)
	if err != nil {
		return nil, err
	}
	// A spreadsheet's #N/A is no comment, and must not vanish.
	text = regexp.MustCompile(`(?m)^#+( .*)?$`).ReplaceAllString(width.Fold.String(text), "")
	r := csv.NewReader(strings.NewReader(text))
	r.FieldsPerRecord, r.LazyQuotes = -1, true
	if r.Comma, err = separator(text); err != nil {
		return nil, Problem{File: path, Text: err.Error()}
	}
	r.TrimLeadingSpace = r.Comma != '\t'
	// Where commas part no cells and no number has a point, they are decimal.
	decimalCommas := r.Comma != ',' && !regexp.MustCompile(`\d\.\d`).MatchString(text)
	var rows []row
	for {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, Problem{File: path, Text: err.Error()}
		}
		for i := range cells {
			if cells[i] = strings.TrimSpace(cells[i]); decimalCommas {
				cells[i] = strings.Replace(cells[i], ",", ".", 1)
			}
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if line, _ := r.FieldPos(0); len(cells) > 0 && !strings.HasPrefix(strings.ToLower(cells[0]), "sep=") {
			rows = append(rows, row{line, cells})
		}
	}
}

// separator tells what parts the cells. Lines that are all like 12,5 could be
// one column or two, and only a heading settles that.
func separator(text string) (rune, error) {
	lines := slices.DeleteFunc(strings.Split(text, "\n"), func(l string) bool { return strings.TrimSpace(l) == "" })
	if len(lines) == 0 {
		return ',', nil
	}
	for _, c := range ";\t|" {
		if strings.ContainsRune(strings.TrimSpace(lines[len(lines)/2]), c) {
			return c, nil
		}
	}
	decimal := regexp.MustCompile(`^\s*[-+−]?\d+(,\d+)?([eE][-+]?\d+)?\s*$`)
	first := slices.IndexFunc(lines, decimal.MatchString)
	if first < 0 || slices.ContainsFunc(lines[first:], func(l string) bool { return !decimal.MatchString(l) }) {
		return ',', nil
	}
	switch {
	case slices.ContainsFunc(lines[first:], func(l string) bool { return !strings.Contains(l, ",") }):
		return ';', nil
	case first == 0:
		return 0, errors.New("its commas could be decimal commas or part two columns; add a heading, or use decimal points")
	case strings.Contains(lines[first-1], ","):
		return ',', nil
	}
	return ';', nil
}
