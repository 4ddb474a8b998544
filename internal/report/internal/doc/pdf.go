package doc

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"
)

// The page, in millimetres.
const (
	pageWidth, pageHeight = 210.0, 297.0
	margin                = 15.0
	textWidth             = pageWidth - 2*margin
	top, bottom           = 18.0, pageHeight - 18
	// leading is a line's height in millimetres for each point of type size.
	leading = 1.32 * 25.4 / 72
)

// pdfWriter lays blocks out from the top down. Its x runs from the side on
// which reading starts.
type pdfWriter struct {
	*fpdf.Fpdf
	font     *sfnt.Font
	mirrored bool
	y        float64
	size     float64
	bold     bool
	pictures int
	escaped  bool
}

// PDF sets the document with its fonts embedded. The same document always
// gives the same bytes, provided that no two of its pictures are equally wide.
func (d *Document) PDF() ([]byte, error) {
	font, err := parsedFont()
	if err != nil {
		return nil, fmt.Errorf("reading the embedded font: %w", err)
	}
	w := &pdfWriter{Fpdf: fpdf.New("P", "mm", "A4", ""), font: font, mirrored: d.RightToLeft}
	w.SetCatalogSort(true)
	w.SetCreationDate(d.Date)
	w.SetModificationDate(d.Date)
	w.SetTitle(basicPlane(d.Title), true)
	w.SetAuthor(basicPlane(d.Author), true)
	w.SetLang(d.Language)
	w.SetAutoPageBreak(false, 0)
	// The library writes into the font data that it is given.
	w.AddUTF8FontFromBytes("report", "", bytes.Clone(regularFont))
	w.AddUTF8FontFromBytes("report", "B", bytes.Clone(boldFont))
	w.newPage()
	for _, b := range d.Blocks {
		b.pdf(w)
	}
	if w.escaped {
		Text{Text: d.Escaped, Style: Note}.pdf(w)
	}
	for page, pages := 1, w.PageCount(); page <= pages; page++ {
		w.SetPage(page)
		w.frame(d, page, pages)
	}
	var out bytes.Buffer
	if err := w.Output(&out); err != nil {
		return nil, fmt.Errorf("setting the PDF: %w", err)
	}
	return out.Bytes(), nil
}

// basicPlane replaces the characters that the library cannot encode.
func basicPlane(s string) string {
	return strings.Map(func(r rune) rune { return min(r, 0xFFFD) }, s)
}

// frame draws what stands on every page.
func (w *pdfWriter) frame(d *Document, page, pages int) {
	w.size = 0 // The type last chosen was chosen on another page.
	number := strings.NewReplacer("{1}", strconv.Itoa(page), "{2}", strconv.Itoa(pages)).Replace(d.PageOf)
	for _, edge := range []struct {
		near, far string
		y, rule   float64
		colour    Colour
	}{{d.Header, d.Mark, top - 7.5, top - 3.5, Red}, {d.Footer, number, bottom + 4.2, bottom + 3.5, Grey}} {
		w.setType(7, edge.colour == Red)
		far := w.wrap(edge.far, textWidth)[0]
		w.put(far, margin, edge.y, textWidth, End, edge.colour)
		room := textWidth - w.GetStringWidth(far) - 6
		w.setType(7, false)
		near := w.wrap(edge.near, room)
		if len(near) > 1 {
			near[0] += " …"
		}
		w.put(near[0], margin, edge.y, textWidth, Start, Grey)
		w.rule(margin, edge.rule, margin+textWidth, edge.rule, 0.2, Line)
	}
	if d.Mark != "" {
		w.setType(36, true)
		w.SetAlpha(0.13, "Normal")
		w.TransformBegin()
		w.TransformRotate(50, pageWidth/2, pageHeight/2)
		w.put(w.wrap(d.Mark, 2*pageHeight)[0], 0, pageHeight/2-8, pageWidth, Centre, Red)
		w.TransformEnd()
		w.SetAlpha(1, "Normal")
	}
}

func (w *pdfWriter) newPage() {
	w.AddPage()
	w.y = top
}

// need starts a page unless this one has the height left.
func (w *pdfWriter) need(height float64) {
	if w.y+height > bottom && w.y > top {
		w.newPage()
	}
}

func (w *pdfWriter) setType(size float64, bold bool) {
	if size == w.size && bold == w.bold {
		return
	}
	w.size, w.bold = size, bold
	style := ""
	if bold {
		style = "B"
	}
	w.SetFont("report", style, size)
}

// wrap breaks s into printable lines of the current type: at least one.
func (w *pdfWriter) wrap(s string, width float64) []string {
	s, escaped := printable(w.font, s)
	w.escaped = w.escaped || escaped
	var lines []string
	for paragraph := range strings.SplitSeq(s, "\n") {
		start, space, used := 0, -1, 0.0
		for i, r := range paragraph {
			if r == ' ' {
				space = i
			}
			if used += w.GetStringWidth(string(r)); used <= width || i == start || r == ' ' {
				continue
			}
			end, next := i, i
			if space > start {
				end, next = space, space+1
			}
			lines = append(lines, paragraph[start:end])
			start = next
			used = w.GetStringWidth(paragraph[start:i] + string(r))
		}
		lines = append(lines, paragraph[start:])
	}
	return lines
}

// left returns the left edge of a box that starts at x.
func (w *pdfWriter) left(x, width float64) float64 {
	if w.mirrored {
		return pageWidth - x - width
	}
	return x
}

// put draws one wrapped line in a box whose top is at y.
func (w *pdfWriter) put(line string, x, y, width float64, align Align, colour Colour) {
	if line == "" {
		return
	}
	line = visual(line, w.mirrored)
	used := w.GetStringWidth(line)
	w.SetTextColor(colour.rgb())
	w.Text(w.left(x+(width-used)*float64(align)/2, used), y+0.78*w.size*leading, line)
}

func (c Colour) rgb() (r, g, b int) { return int(c >> 16), int(c >> 8 & 0xff), int(c & 0xff) }

func (w *pdfWriter) rule(x1, y1, x2, y2, width float64, colour Colour) {
	w.SetDrawColor(colour.rgb())
	w.SetLineWidth(width)
	w.Line(w.left(x1, 0), y1, w.left(x2, 0), y2)
}

func (w *pdfWriter) fill(x, y, width, height float64, colour Colour) {
	w.SetFillColor(colour.rgb())
	w.Rect(w.left(x, width), y, width, height, "F")
}

func (NewPage) pdf(w *pdfWriter) { w.need(pageHeight) }

func (t Text) pdf(w *pdfWriter) {
	m := t.metrics()
	w.setType(m.size, m.bold)
	height, indent, pad := m.size*leading, 0.0, 0.0
	switch t.Style {
	case Bullet:
		indent = 4
	case Banner:
		pad = 2
	case Heading:
		w.need(72) // enough for a note and a row of figures
	case Subheading:
		w.need(24)
	}
	if w.y > top {
		w.y += m.before
	}
	width := textWidth - indent - 2*pad
	lines := w.wrap(t.Text, width)
	w.need(height*float64(min(len(lines), 3)) + 2*pad)
	switch t.Style {
	case Heading:
		w.Bookmark(basicPlane(t.Text), 0, w.y)
	case Bullet:
		w.put("•", margin, w.y, indent, Centre, m.colour)
	case Banner:
		all := height*float64(len(lines)) + 2*pad
		w.fill(margin, w.y, textWidth, all, m.colour)
		w.fill(margin+0.4, w.y+0.4, textWidth-0.8, all-0.8, t.Tone.background())
	}
	w.y += pad
	for _, line := range lines {
		w.need(height)
		w.put(line, margin+indent+pad, w.y, width, m.align, m.colour)
		w.y += height
	}
	if t.Style == Heading {
		w.y += 0.5
		w.rule(margin, w.y, margin+textWidth, w.y, 0.3, Navy)
	}
	w.y += pad + m.after
}

func (s Signatures) pdf(w *pdfWriter) {
	const gap, space, size = 16.0, 16.0, 8.5
	width := (textWidth+gap)/float64(max(len(s), 2)) - gap
	w.need(4 + space + size*leading)
	w.y += 4
	longest := 1
	for i, signer := range s {
		x := margin + float64(i)*(width+gap)
		w.setType(size, true)
		w.put(w.wrap(signer.Role, width)[0], x, w.y, width, Centre, Ink)
		w.rule(x, w.y+space, x+width, w.y+space, 0.2, Grey)
		w.setType(size, false)
		lines := w.wrap(signer.Name, width)
		for n, line := range lines {
			w.put(line, x, w.y+space+float64(n)*size*leading, width, Centre, Ink)
		}
		longest = max(longest, len(lines))
	}
	w.y += space + float64(longest)*size*leading + 2
}
