// Package doc describes a paged document once, and sets it as PDF and as one
// self-contained HTML file. It knows nothing of verification. Every string in
// a document is plain text, in any script.
package doc

import "time"

// Document is a sequence of blocks on A4 pages.
type Document struct {
	Title, Author string
	// Language is an ISO 639-1 code, and RightToLeft mirrors the layout.
	Language    string
	RightToLeft bool
	Date        time.Time
	// Header and Footer stand on every page.
	Header, Footer string
	// PageOf numbers the pages: {1} is the page and {2} their count.
	PageOf string
	// Mark, unless empty, is stamped across every page.
	Mark string
	// Escaped explains the codes that stand for characters the font lacks. It
	// is added to a PDF that has any.
	Escaped string
	Blocks  []Block
}

// Block is a Text, Table, Gallery, Signatures or NewPage.
type Block interface {
	html(*htmlWriter)
	pdf(*pdfWriter)
}

// Style is the role of a Text.
type Style int

// The styles.
const (
	Body Style = iota
	Note
	Bullet
	Title
	Subtitle
	Heading
	Subheading
	Banner
)

// Tone colours a text by what it means. Words or signs must say so as well,
// since documents get photocopied.
type Tone int

// The tones.
const (
	Plain Tone = iota
	Good
	Bad
	Doubtful
	Muted
)

// Text is a paragraph.
type Text struct {
	Text  string
	Style Style
	Tone  Tone
}

// NewPage starts a page.
type NewPage struct{}

// Look is the general appearance of a Table.
type Look int

// The looks.
const (
	Ruled Look = iota
	// Dense is for long tables of numbers.
	Dense
	// Fields is for names beside their values.
	Fields
	// Form has a border around each cell. An empty cell of its head continues
	// the one above it.
	Form
)

// Table spans the page's width. Its head is repeated on every page.
type Table struct {
	Look    Look
	Columns []Column
	Head    []Row
	Rows    []Row
}

// Align places a text in its cell.
type Align int

// The alignments.
const (
	Start Align = iota
	Centre
	End
)

// Column has a width in proportion to the others.
type Column struct {
	Width float64
	Align Align
	// Divider draws a line before the column.
	Divider bool
}

// Row is a table's row. A band is shaded, and stays with the row after it.
type Row struct {
	Cells []Cell
	Band  bool
}

// Cell covers Span columns, or with 0 one.
type Cell struct {
	Text string
	Span int
	Tone Tone
	Bold bool
}

// Gallery sets figures side by side.
type Gallery struct {
	Columns int
	Figures []Figure
}

// Figure is a Drawing or a JPEG picture, with its caption.
type Figure struct {
	Caption string
	Tone    Tone
	Drawing *Drawing
	JPEG    []byte
	// Aspect is the height over the width.
	Aspect float64
}

// Signatures are lines to sign on.
type Signatures []Signature

// Signature is one signer. The name may be left to be written in.
type Signature struct{ Role, Name string }

// Colour is 0xRRGGBB.
type Colour uint32

// The palette.
const (
	Ink   Colour = 0x1a1f27
	Navy  Colour = 0x16375f
	Blue  Colour = 0x1f5fa8
	Grey  Colour = 0x5b6572
	Line  Colour = 0xc5ccd6
	Shade Colour = 0xedf1f6
	Green Colour = 0x17692f
	Red   Colour = 0xb3151b
	Amber Colour = 0x8f5700
)

// Colour returns the colour of text in this tone.
func (t Tone) Colour() Colour { return [...]Colour{Ink, Green, Red, Amber, Grey}[t] }

func (t Tone) background() Colour {
	return [...]Colour{Shade, 0xe5f3e8, 0xfbe6e6, 0xfdf2d9, Shade}[t]
}

// Drawing is a vector picture. Its units are millimetres at the width that it
// was designed for, from the top left.
type Drawing struct {
	Width  float64
	Paths  []Path
	Dots   []Dot
	Labels []Label
}

// Point is a place in a Drawing.
type Point struct{ X, Y float64 }

// Path is a line through points.
type Path struct {
	Points []Point
	Colour Colour
	Width  float64
	Dashed bool
}

// Dot is a filled circle.
type Dot struct {
	Point
	Radius float64
	Colour Colour
}

// Label is small text, placed by its baseline. Start is always the left.
type Label struct {
	Point
	Text  string
	Align Align
}

// metrics is how a style is set, in both formats.
type metrics struct {
	size          float64 // points
	before, after float64 // millimetres
	bold          bool
	colour        Colour
	align         Align
}

func (t Text) metrics() metrics {
	m := [...]metrics{
		Body:       {size: 8.5, after: 1.6, colour: Ink},
		Note:       {size: 7, after: 1.4, colour: Grey},
		Bullet:     {size: 8, after: 0.9, colour: Ink},
		Title:      {size: 18, before: 1, after: 0.5, bold: true, colour: Navy, align: Centre},
		Subtitle:   {size: 9.5, after: 2, colour: Grey, align: Centre},
		Heading:    {size: 11.5, before: 4, after: 2, bold: true, colour: Navy},
		Subheading: {size: 9, before: 2.5, after: 1.2, bold: true, colour: Navy},
		Banner:     {size: 11, before: 1, after: 2.5, bold: true, colour: Ink, align: Centre},
	}[t.Style]
	if t.Tone != Plain {
		m.colour = t.Tone.Colour()
	}
	return m
}

// metrics returns a look's type size in points, and its cells' padding in mm.
func (l Look) metrics() (size, padX, padY float64) {
	m := [...][3]float64{Ruled: {7.5, 1.2, 0.7}, Dense: {6.5, 0.6, 0.2}, Fields: {8.5, 1.2, 0.5}, Form: {8, 1.2, 0.9}}[l]
	return m[0], m[1], m[2]
}

// widths returns the columns' shares of the given width.
func (t Table) widths(total float64) []float64 {
	var sum float64
	for _, c := range t.Columns {
		sum += c.Width
	}
	widths := make([]float64, len(t.Columns))
	for i, c := range t.Columns {
		widths[i] = total * c.Width / sum
	}
	return widths
}

// align returns how a cell that starts in the given column is aligned.
func (t Table) align(column int, c Cell, head bool) Align {
	switch {
	case head && (t.Look == Form || c.Span > 1):
		return Centre
	case c.Span > 1:
		return Start
	}
	return t.Columns[column].Align
}
