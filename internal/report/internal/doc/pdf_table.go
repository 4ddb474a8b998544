package doc

// setRow is a row with its cells wrapped and placed.
type setRow struct {
	cells      []setCell
	lines      int
	head, band bool
}

type setCell struct {
	Cell
	lines    []string
	x, width float64
	align    Align
	divider  bool
}

func (t Table) set(w *pdfWriter, row Row, head bool) setRow {
	size, padX, _ := t.Look.metrics()
	widths := t.widths(textWidth)
	set := setRow{head: head, band: row.Band, lines: 1}
	column, x := 0, margin
	for _, c := range row.Cells {
		c.Bold = c.Bold || head
		cell := setCell{Cell: c, x: x, align: t.align(column, c, head), divider: t.Columns[column].Divider}
		for range max(c.Span, 1) {
			cell.width += widths[column]
			column++
		}
		x += cell.width
		w.setType(size, c.Bold)
		cell.lines = w.wrap(c.Text, cell.width-2*padX)
		set.cells, set.lines = append(set.cells, cell), max(set.lines, len(cell.lines))
	}
	return set
}

func (t Table) height(lines int) float64 {
	size, _, padY := t.Look.metrics()
	return float64(lines)*size*leading + 2*padY
}

func (t Table) pdf(w *pdfWriter) {
	// A row of more lines than this may be broken across pages.
	const whole = 12
	var head []setRow
	var headHeight float64
	for _, row := range t.Head {
		set := t.set(w, row, true)
		head, headHeight = append(head, set), headHeight+t.height(set.lines)
	}
	start := func() {
		for _, row := range head {
			t.draw(w, row, 0, row.lines)
		}
	}
	w.need(headHeight + 2*t.height(2))
	start()
	var band *setRow
	for _, row := range t.Rows {
		set := t.set(w, row, false)
		for from := 0; from < set.lines; from += whole {
			to := min(from+whole, set.lines)
			height := t.height(to - from)
			if row.Band {
				height += t.height(1)
			}
			if w.y+height > bottom {
				w.newPage()
				start()
				if band != nil && !row.Band {
					t.draw(w, *band, 0, min(band.lines, whole))
				}
			}
			t.draw(w, set, from, to)
		}
		if row.Band {
			band = &set
		}
	}
	if t.Look == Dense {
		w.rule(margin, w.y, margin+textWidth, w.y, 0.15, Line)
	}
	w.y += 2.5
}

// draw draws the lines from <= i < to of a row.
func (t Table) draw(w *pdfWriter, row setRow, from, to int) {
	size, padX, padY := t.Look.metrics()
	height := t.height(to - from)
	reversed := row.head && t.Look != Form
	if reversed {
		w.fill(margin, w.y, textWidth, height+0.05, Navy)
	} else if row.head || row.band {
		w.fill(margin, w.y, textWidth, height, Shade)
	}
	for _, c := range row.cells {
		colour, y := c.Tone.Colour(), w.y+padY
		if reversed {
			colour = 0xffffff
		}
		if row.head {
			y += float64(row.lines-len(c.lines)) * size * leading / 2
		}
		w.setType(size, c.Bold)
		for i := from; i < min(to, len(c.lines)); i++ {
			w.put(c.lines[i], c.x+padX, y+float64(i-from)*size*leading, c.width-2*padX, c.align, colour)
		}
		if t.Look == Form {
			w.SetDrawColor(Ink.rgb())
			w.SetLineWidth(0.2)
			w.Rect(w.left(c.x, c.width), w.y, c.width, height, "D")
			if row.head && c.Text == "" {
				w.fill(c.x+0.1, w.y-0.3, c.width-0.2, 0.6, Shade)
			}
		} else if c.divider && !row.band && !row.head {
			w.rule(c.x, w.y, c.x, w.y+height, 0.15, Line)
		}
	}
	w.y += height
	switch {
	case row.head || to < row.lines:
	case t.Look == Ruled:
		w.rule(margin, w.y, margin+textWidth, w.y, 0.15, Line)
	case t.Look == Fields:
		w.rule(margin, w.y, margin+textWidth, w.y, 0.15, Shade)
	}
}
