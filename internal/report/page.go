package report

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
	"github.com/eegbench/eegbench/internal/report/internal/lang"
	"github.com/eegbench/eegbench/procedures"
)

// page composes the parts that reports, forms and certificates share.
type page struct {
	r *bench.Result
	wording
}

// document starts a document with what stands on its every page.
func (p page) document(title, number string) *doc.Document {
	d := &doc.Document{
		Title: join(" ", title, number), Author: p.r.Laboratory.Name, Date: p.r.Finished.UTC(),
		Language: string(p.Language), RightToLeft: p.Language == lang.Persian,
		Header:  join(" · ", join(" ", title, number), join(" ", p.r.Device.Model, p.r.Device.Serial)),
		Footer:  join(" · ", p.r.Laboratory.Name, p.software()),
		PageOf:  p.T("Page {1} of {2}"),
		Escaped: p.T("[U+…] is the Unicode number of a character that this PDF's font lacks. The HTML version shows the text as it was typed."),
	}
	if p.r.Simulated {
		d.Mark = p.T("SPECIMEN · SIMULATED RUN")
	}
	return d
}

func (p page) software() string {
	if strings.HasPrefix(p.r.Software, "eegbench") {
		return p.r.Software
	}
	return join(" ", "eegbench", p.r.Software)
}

// letterhead names the laboratory and the document.
func (p page) letterhead(title, subtitle string) []doc.Block {
	lab := p.r.Laboratory
	accreditation := ""
	if lab.Accreditation != "" {
		accreditation = p.T("Accreditation") + "\n" + lab.Accreditation
	}
	return []doc.Block{
		doc.Table{Look: doc.Fields, Columns: []doc.Column{{Width: 2}, {Width: 1, Align: doc.End}}, Rows: []doc.Row{{Band: true, Cells: []doc.Cell{
			{Text: join("\n", cmp.Or(lab.Name, none), join(", ", lab.Address, lab.Country)), Bold: true},
			{Text: accreditation, Tone: doc.Muted}}}}},
		doc.Text{Style: doc.Title, Text: title},
		doc.Text{Style: doc.Subtitle, Text: subtitle},
	}
}

// fields sets names and values, given in turn, in pairs of columns.
func fields(pairs int, texts ...string) doc.Table {
	t := doc.Table{Look: doc.Fields}
	for range pairs {
		t.Columns = append(t.Columns, doc.Column{Width: 37}, doc.Column{Width: 180/float64(pairs) - 37})
	}
	for i := 0; i < len(texts); i += 2 {
		if i%(2*pairs) == 0 {
			t.Rows = append(t.Rows, doc.Row{})
		}
		last := &t.Rows[len(t.Rows)-1]
		last.Cells = append(last.Cells, doc.Cell{Text: texts[i], Tone: doc.Muted}, doc.Cell{Text: cmp.Or(texts[i+1], none)})
	}
	return t
}

func row(texts ...string) doc.Row {
	var r doc.Row
	for _, text := range texts {
		r.Cells = append(r.Cells, doc.Cell{Text: text})
	}
	return r
}

// columns returns columns of the given widths. A negative width stands for a
// column that is aligned to its end, as numbers are.
func columns(widths ...float64) []doc.Column {
	var list []doc.Column
	for _, width := range widths {
		if width < 0 {
			list = append(list, doc.Column{Width: -width, Align: doc.End})
		} else {
			list = append(list, doc.Column{Width: width})
		}
	}
	return list
}

func heading(text string) doc.Text { return doc.Text{Style: doc.Heading, Text: text} }

func note(text string) doc.Text { return doc.Text{Style: doc.Note, Text: text} }

// list returns a heading and its items, or nothing if there are no items.
func list(title string, items []string) []doc.Block {
	if len(items) == 0 {
		return nil
	}
	blocks := []doc.Block{doc.Text{Style: doc.Subheading, Text: title}}
	for _, item := range items {
		blocks = append(blocks, doc.Text{Style: doc.Bullet, Text: item})
	}
	return blocks
}

func (p page) phrases(texts []string) []string {
	var translated []string
	for _, text := range texts {
		translated = append(translated, p.Phrase(text))
	}
	return translated
}

// identity says which device was verified, how, and when (R 89, 6.1).
func (p page) identity() doc.Table {
	device := p.r.Device
	return fields(2,
		p.T("Instrument"), p.T("Electroencephalograph"), p.T("Regulation"), p.Phrase(p.r.Title),
		p.T("Model"), device.Model, p.T("Kind of verification"), p.kind(p.r.Selection),
		p.T("Serial number"), device.Serial, p.T("Date of verification"), p.Date(p.r.Finished),
		p.T("Manufacturer"), device.Maker, p.T("Channels"), strconv.Itoa(p.r.Channels),
		p.T("Country of origin"), device.Country, p.T("Owner"), device.Owner)
}

// summary gives each clause's verdict and worst point.
func (p page) summary(clauses []bench.ProcedureResult) doc.Table {
	t := doc.Table{
		Columns: columns(13, 73, -14, -20, -15, -24, -22),
		Head:    []doc.Row{row(p.T("Clause"), p.T("Characteristic"), p.T("Worst channel"), p.T("Value"), "U (k = 2)", p.T("Limit"), p.T("Result"))},
	}
	for _, c := range clauses {
		line := row(c.Clause, p.Title(c.ID, c.Title), "", "", "", "")
		if worst, ok := shownPoint(c); ok {
			line = row(c.Clause, p.Title(c.ID, c.Title), channelName(p.r, worst.Channel), p.value(worst), p.uncertainty(worst)+signs(worst), p.limit(worst))
			if len(groupBy(where(c.Points, limited), scaleOf)) > 1 {
				line.Cells[1].Text += " (" + p.Phrase(worst.Label) + ")"
			}
			line.Cells[3].Tone = alarm(worst.Verdict)
		}
		line.Cells = append(line.Cells, p.verdictCell(c.Verdict))
		t.Rows = append(t.Rows, line)
	}
	return t
}

// shownPoint returns the point that stands for a clause in a summary. A
// checklist has none.
func shownPoint(c bench.ProcedureResult) (bench.PointResult, bool) {
	worst, _, ok := Worst(c.Points)
	return worst, ok && c.Verdict != procedures.NotApplicable && !isItem(worst)
}

// references lists the equipment, and whether each calibration held.
func (p page) references(refs []bench.Reference) doc.Table {
	t := doc.Table{
		Columns: columns(26, 42, 26, 34, 28, 24),
		Head:    []doc.Row{row(p.T("Equipment"), p.T("Model"), p.T("Serial number"), p.T("Calibration certificate"), p.T("Valid until"), p.T("Status"))},
	}
	for _, ref := range refs {
		due, status := none, doc.Cell{Text: p.T("in calibration"), Tone: doc.Good}
		if !ref.Due.IsZero() {
			due = p.Date(ref.Due)
		}
		switch {
		case ref.Holds(p.r.Finished):
		case !ref.Traceable:
			status = doc.Cell{Text: p.T("auxiliary"), Tone: doc.Muted}
		default:
			status = doc.Cell{Text: p.T("NOT in calibration"), Tone: doc.Bad, Bold: true}
		}
		line := row(p.Phrase(ref.Name), cmp.Or(ref.Model, none), cmp.Or(ref.Serial, none), cmp.Or(ref.Certificate, none), due)
		t.Rows = append(t.Rows, doc.Row{Cells: append(line.Cells, status)})
	}
	return t
}

func conditionHolds(c bench.ConditionResult) bool { return c.Min >= c.Lower && c.Max <= c.Upper }

// conditionsInShort writes the ambient conditions on one line.
func (p page) conditionsInShort() string {
	var parts []string
	for _, c := range p.r.Conditions {
		parts = append(parts, p.span(c.Min, c.Max, c.Unit))
	}
	return strings.Join(parts, "; ")
}

// legend explains the signs that the points carry, and the uncertainty.
func (p page) legend(points []bench.PointResult) doc.Text {
	var coarse, ruler string
	if n := len(where(points, func(q bench.PointResult) bool { return q.Coarse })); n > 0 {
		coarse = signCoarse + " " + p.T("The uncertainty exceeds a third of the limit (points: {1}).", strconv.Itoa(n))
	}
	if n := len(where(points, func(q bench.PointResult) bool { return q.Ruler != nil })); n > 0 {
		ruler = signRuler + " " + p.T("Read with a ruler by a supervisor (points: {1}).", strconv.Itoa(n))
	}
	return note(join(" ", p.rule(p.r.Rule), p.T("U is the expanded uncertainty of one reading, in the reading's unit, for a coverage probability of about 95 %."), coarse, ruler))
}
