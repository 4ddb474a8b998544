package report

import (
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
	"github.com/eegbench/eegbench/procedures"
)

// readings lists every reading of every clause.
func (p page) readings() []doc.Block {
	blocks := []doc.Block{heading(p.T("All readings")), note(join(" ",
		signFailed+" "+p.T("The point fails."), none+" "+p.T("The reading is missing."),
		p.T("A value after > or < is a bound: the quantity lies beyond what the record resolves."), p.legend(allPoints(p.r)).Text))}
	for _, c := range p.r.Procedures {
		blocks = append(blocks, doc.Text{Style: doc.Subheading, Tone: alarm(c.Verdict),
			Text: c.Clause + "  " + p.Title(c.ID, c.Title) + " · " + p.verdict(c.Verdict)})
		if c.Reason != "" {
			blocks = append(blocks, doc.Text{Text: p.Phrase(c.Reason)})
		}
		if items := where(c.Points, isItem); len(items) > 0 {
			blocks = append(blocks, p.checklist(items))
		}
		if points := where(c.Points, func(q bench.PointResult) bool { return !isItem(q) }); len(points) > 0 {
			blocks = append(blocks, p.grid(points))
		}
	}
	return blocks
}

func (p page) checklist(items []bench.PointResult) doc.Table {
	t := doc.Table{Columns: columns(140, -17, -23)}
	for _, q := range items {
		line := row(join(" — ", p.Phrase(q.Label), p.Phrase(q.Reason)), p.value(q))
		t.Rows = append(t.Rows, doc.Row{Cells: append(line.Cells, p.verdictCell(q.Verdict))})
	}
	return t
}

// grid sets the points of a clause under a band for each quantity, with as
// many channels side by side as fit.
func (p page) grid(points []bench.PointResult) doc.Table {
	// Widths are counted in digits, of which a line holds this many.
	const line, padding, mostRepeats = 136, 1, 10
	repeats := 1
	for _, q := range points {
		repeats = max(repeats, min(len(q.Readings), mostRepeats))
	}
	cells := func(q bench.PointResult) []doc.Cell { return p.pointCells(q, repeats) }
	widths := slices.Repeat([]int{4}, repeats+2)
	for _, q := range points {
		for i, c := range cells(q) {
			widths[i] = max(widths[i], min(utf8.RuneCountInString(c.Text), 12))
		}
	}
	head := []string{p.T("Ch.")}
	total := widths[0] + widths[repeats+1] + 2*padding
	for i := 1; i <= repeats; i++ {
		widths[i] = slices.Max(widths[1 : repeats+1])
		head, total = append(head, strconv.Itoa(i)), total+widths[i]+padding
	}
	across := min(max(line/total, 1), 4)
	t := doc.Table{Look: doc.Dense, Head: []doc.Row{row(slices.Repeat(append(head, "U"), across)...)}}
	for n := range across * len(widths) {
		i := n % len(widths)
		t.Columns = append(t.Columns, doc.Column{Width: float64(widths[i] + padding), Align: doc.End, Divider: i == 0 && n > 0})
	}
	wide := func(c doc.Cell) []doc.Cell { c.Span = len(t.Columns); return []doc.Cell{c} }
	for _, group := range groupBy(points, quantityOf) {
		t.Rows = append(t.Rows, doc.Row{Band: true, Cells: wide(doc.Cell{Text: p.quantityName(group[0]), Bold: true})})
		for side := range slices.Chunk(group, across) {
			var r doc.Row
			for _, q := range side {
				r.Cells = append(r.Cells, cells(q)...)
			}
			r.Cells = append(r.Cells, make([]doc.Cell, len(t.Columns)-len(r.Cells))...)
			t.Rows = append(t.Rows, r)
		}
		explained := where(group, func(q bench.PointResult) bool { return q.Reason != "" })
		for _, same := range groupBy(explained, func(q bench.PointResult) string { return q.Reason }) {
			text := p.Phrase(same[0].Reason)
			if same[0].Channel > 0 {
				text = p.T("Ch.") + " " + channelList(same) + ": " + text
			}
			t.Rows = append(t.Rows, doc.Row{Cells: wide(doc.Cell{Text: text, Tone: alarm(same[0].Verdict)})})
		}
	}
	return t
}

func (p page) quantityName(q bench.PointResult) string {
	if !limited(q) {
		return p.Phrase(q.Label) + " · " + join(", ", p.Phrase(q.Unit), p.T("reported only"))
	}
	return p.Phrase(q.Label) + " · " + p.T("limit: {1}", p.limit(q))
}

// pointCells returns a point's channel, its readings and its uncertainty. Any
// readings beyond the given number share the last one's cell.
func (p page) pointCells(q bench.PointResult, repeats int) []doc.Cell {
	name := channelName(p.r, q.Channel)
	if failed(q) {
		name = signFailed + name
	}
	cells := []doc.Cell{{Text: name, Bold: true, Tone: alarm(q.Verdict)}}
	for i := range max(repeats, len(q.Readings)) {
		switch {
		case i >= repeats:
			cells[repeats].Text += " " + p.reading(q, i)
		case i >= len(q.Readings) && q.Verdict == procedures.Pass:
			cells = append(cells, doc.Cell{}) // This point takes fewer readings.
		default:
			cells = append(cells, doc.Cell{Text: p.reading(q, i), Tone: alarm(q.Verdict)})
		}
	}
	u := doc.Cell{Text: p.uncertainty(q) + signs(q), Tone: doc.Muted}
	if q.Coarse {
		u.Tone = doc.Doubtful
	}
	return append(cells, u)
}
