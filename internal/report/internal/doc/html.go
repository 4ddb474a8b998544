package doc

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"strings"
	"unicode"
)

//go:embed style.css
var styleSheet string

type htmlWriter struct {
	bytes.Buffer
	mirrored bool
}

// HTML sets the document as one file that loads nothing and runs no script.
func (d *Document) HTML() []byte {
	w := &htmlWriter{mirrored: d.RightToLeft}
	direction := "ltr"
	if d.RightToLeft {
		direction = "rtl"
	}
	fmt.Fprintf(w, `<!DOCTYPE html>
<html lang="%s" dir="%s"><head><meta charset="utf-8">
<meta name="viewport" content="width=820">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'">
<title>%s</title>
<style>
`, escape(d.Language), direction, escape(d.Title))
	w.styles(d)
	w.WriteString("</style></head><body>\n")
	fmt.Fprintf(w, `<header><span>%s</span><b style="color:%s">%s</b></header>`+"\n", w.text(d.Header), Red, w.text(d.Mark))
	for _, b := range d.Blocks {
		b.html(w)
	}
	fmt.Fprintf(w, "<footer><span>%s</span></footer>\n", w.text(d.Footer))
	if d.Mark != "" {
		fmt.Fprintf(w, `<div class="mark" aria-hidden="true"><span>%s</span></div>`+"\n", w.text(d.Mark))
	}
	w.WriteString("</body></html>\n")
	return w.Bytes()
}

func (w *htmlWriter) styles(d *Document) {
	w.WriteString(styleSheet)
	for tone := Good; tone <= Muted; tone++ {
		fmt.Fprintf(w, ".t%d{color:%s}\n", tone, tone.Colour())
	}
	for look, class := range lookClasses {
		size, padX, padY := Look(look).metrics()
		fmt.Fprintf(w, ".%[1]s td,.%[1]s th{font-size:%gpt;padding:%gmm %gmm}\n", class, size, padY, padX)
	}
	near, far := "left", "right"
	if d.RightToLeft {
		near, far = far, near
	}
	pages := strings.NewReplacer(cssText("{1}"), `" counter(page) "`, cssText("{2}"), `" counter(pages) "`).Replace(cssText(d.PageOf))
	box := func(place, content string, colour Colour) string {
		return fmt.Sprintf(`@%s{content:"%s";font:7pt Report,sans-serif;color:%s}`, place, content, colour)
	}
	fmt.Fprintf(w, "@page{size:A4;margin:18mm 15mm;%s%s%s%s}\n",
		box("top-"+near, w.marginText(d.Header), Grey), box("top-"+far, w.marginText(d.Mark), Red),
		box("bottom-"+near, w.marginText(d.Footer), Grey), box("bottom-"+far, pages, Grey))
	for i, font := range [][]byte{regularFont, boldFont} {
		fmt.Fprintf(w, "@font-face{font-family:Report;font-weight:%d;src:url(data:font/ttf;base64,%s)}\n",
			400+300*i, base64.StdEncoding.EncodeToString(font))
	}
}

var lookClasses = [...]string{Ruled: "ruled", Dense: "dense", Fields: "fields", Form: "form"}

// String returns the colour as CSS writes it.
func (c Colour) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// cssText escapes s for a quoted CSS string within a style element.
func cssText(s string) string {
	var out strings.Builder
	for _, r := range s {
		if r == ' ' || unicode.IsLetter(r) || unicode.IsDigit(r) {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, `\%06x `, r)
		}
	}
	return out.String()
}

// escape makes s safe as HTML text or as a quoted attribute.
func escape(s string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && !unicode.IsSpace(r) {
			return unicode.ReplacementChar
		}
		return r
	}, s))
}

// text escapes s, and keeps its numbers and Latin words in order on a
// right-to-left page.
func (w *htmlWriter) text(s string) string { return w.isolate(s, escape, `<bdi dir="ltr">`, "</bdi>") }

// marginText does the same for the text of a printed page's margin.
func (w *htmlWriter) marginText(s string) string {
	return w.isolate(s, cssText, cssText("\u2066"), cssText("\u2069"))
}

func (w *htmlWriter) isolate(s string, escape func(string) string, before, after string) string {
	if !w.mirrored || s == "" {
		return escape(s)
	}
	var out strings.Builder
	for _, r := range runs(s) {
		if r.rightToLeft {
			out.WriteString(escape(r.text))
		} else {
			out.WriteString(before + escape(r.text) + after)
		}
	}
	return out.String()
}

func (t Text) html(w *htmlWriter) {
	m, tag, more := t.metrics(), "p", `"`
	switch t.Style {
	case Title:
		tag = "h1"
	case Heading:
		tag = "h2"
	case Subheading:
		tag = "h3"
	case Bullet:
		more = `" class="bullet"`
	case Banner:
		more = fmt.Sprintf(`;background:%s" class="banner b"`, t.Tone.background())
	}
	if m.align == Centre {
		more = ";text-align:center" + more
	}
	fmt.Fprintf(w, `<%s style="font-size:%gpt;margin:%gmm 0 %gmm;color:%s%s>%s</%[1]s>`+"\n",
		tag, m.size, m.before, m.after, m.colour, more, w.text(t.Text))
}

func (NewPage) html(w *htmlWriter) { w.WriteString("<hr>\n") }

func (t Table) html(w *htmlWriter) {
	fmt.Fprintf(w, `<table class="%s"><colgroup>`, lookClasses[t.Look])
	for _, width := range t.widths(100) {
		fmt.Fprintf(w, `<col style="width:%.2f%%">`, width)
	}
	w.WriteString("</colgroup><thead>")
	for _, row := range t.Head {
		t.htmlRow(w, row, "th")
	}
	w.WriteString("</thead><tbody>")
	for _, row := range t.Rows {
		t.htmlRow(w, row, "td")
	}
	w.WriteString("</tbody></table>\n")
}

func (t Table) htmlRow(w *htmlWriter, row Row, tag string) {
	if row.Band {
		w.WriteString(`<tr class="band">`)
	} else {
		w.WriteString("<tr>")
	}
	column := 0
	for _, c := range row.Cells {
		class := [...]string{Start: "", Centre: " c", End: " e"}[t.align(column, c, tag == "th")]
		if t.Columns[column].Divider && !row.Band {
			class += " d"
		}
		if c.Bold {
			class += " b"
		}
		if c.Tone != Plain {
			class += fmt.Sprintf(" t%d", c.Tone)
		}
		w.WriteString("<" + tag)
		if class != "" {
			w.WriteString(` class="` + class[1:] + `"`)
		}
		if c.Span > 1 {
			fmt.Fprintf(w, ` colspan="%d"`, c.Span)
		}
		w.WriteString(">" + w.text(c.Text) + "</" + tag + ">")
		column += max(c.Span, 1)
	}
	w.WriteString("</tr>\n")
}

func (g Gallery) html(w *htmlWriter) {
	fmt.Fprintf(w, `<div class="gallery" style="grid-template-columns:repeat(%d,1fr)">`, g.Columns)
	for _, f := range g.Figures {
		fmt.Fprintf(w, `<figure><figcaption class="t%d">%s</figcaption>`, f.Tone, w.text(f.Caption))
		if f.Drawing != nil {
			w.svg(f)
		} else {
			fmt.Fprintf(w, `<img alt="%s" src="data:image/jpeg;base64,%s">`, escape(f.Caption), base64.StdEncoding.EncodeToString(f.JPEG))
		}
		w.WriteString("</figure>\n")
	}
	w.WriteString("</div>\n")
}

func (w *htmlWriter) svg(f Figure) {
	d := f.Drawing
	fmt.Fprintf(w, `<svg role="img" aria-label="%s" viewBox="0 0 %g %.2f">`, escape(f.Caption), d.Width, d.Width*f.Aspect)
	for _, p := range d.Paths {
		fmt.Fprintf(w, `<polyline fill="none" stroke="%s" stroke-width="%g" points="`, p.Colour, p.Width)
		for _, at := range p.Points {
			fmt.Fprintf(w, "%.2f,%.2f ", at.X, at.Y)
		}
		if p.Dashed {
			w.WriteString(`" stroke-dasharray="1.2 .8`)
		}
		w.WriteString(`"/>`)
	}
	for _, dot := range d.Dots {
		fmt.Fprintf(w, `<circle cx="%.2f" cy="%.2f" r="%g" fill="%s"/>`, dot.X, dot.Y, dot.Radius, dot.Colour)
	}
	for _, l := range d.Labels {
		anchor := [...]string{Start: "start", Centre: "middle", End: "end"}[l.Align]
		fmt.Fprintf(w, `<text x="%.2f" y="%.2f" text-anchor="%s">%s</text>`, l.X, l.Y, anchor, escape(l.Text))
	}
	w.WriteString("</svg>")
}

func (s Signatures) html(w *htmlWriter) {
	w.WriteString(`<div class="signatures">`)
	for _, signer := range s {
		fmt.Fprintf(w, "<div><b>%s</b>%s</div>", w.text(signer.Role), w.text(signer.Name))
	}
	w.WriteString("</div>\n")
}
