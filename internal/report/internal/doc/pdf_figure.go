package doc

import (
	"bytes"
	"slices"
	"strconv"

	"codeberg.org/go-pdf/fpdf"
)

func (g Gallery) pdf(w *pdfWriter) {
	const gap, size = 4.0, 7.0
	width := (textWidth+gap)/float64(g.Columns) - gap
	for row := range slices.Chunk(g.Figures, g.Columns) {
		w.setType(size, false)
		captions := make([][]string, len(row))
		var caption, picture float64
		for i, f := range row {
			captions[i] = w.wrap(f.Caption, width)
			caption = max(caption, float64(len(captions[i]))*size*leading+0.6)
			picture = max(picture, width*f.Aspect)
		}
		w.need(caption + picture)
		for i, f := range row {
			x := margin + float64(i)*(width+gap)
			w.setType(size, false)
			for n, line := range captions[i] {
				w.put(line, x, w.y+float64(n)*size*leading, width, Start, f.Tone.Colour())
			}
			if corner := (Point{w.left(x, width), w.y + caption}); f.Drawing != nil {
				w.drawing(f.Drawing, corner, width/f.Drawing.Width)
			} else {
				w.pictures++
				name, options := strconv.Itoa(w.pictures), fpdf.ImageOptions{ImageType: "JPEG"}
				w.RegisterImageOptionsReader(name, options, bytes.NewReader(f.JPEG))
				w.ImageOptions(name, corner.X, corner.Y, width, width*f.Aspect, false, options, 0, "")
			}
		}
		w.y += caption + picture + 3
	}
}

// drawing draws d, which is never mirrored, with its top left at corner.
func (w *pdfWriter) drawing(d *Drawing, corner Point, scale float64) {
	at := func(p Point) (x, y float64) { return corner.X + scale*p.X, corner.Y + scale*p.Y }
	for _, p := range d.Paths {
		if len(p.Points) < 2 {
			continue
		}
		w.SetDrawColor(p.Colour.rgb())
		w.SetLineWidth(p.Width)
		if p.Dashed {
			w.SetDashPattern([]float64{1.2, 0.8}, 0)
		}
		w.MoveTo(at(p.Points[0]))
		for _, next := range p.Points[1:] {
			w.LineTo(at(next))
		}
		w.DrawPath("D")
		if p.Dashed {
			w.SetDashPattern(nil, 0)
		}
	}
	for _, dot := range d.Dots {
		x, y := at(dot.Point)
		w.SetFillColor(dot.Colour.rgb())
		w.Circle(x, y, dot.Radius*scale, "F")
	}
	w.setType(6, false)
	w.SetTextColor(Grey.rgb())
	for _, l := range d.Labels {
		text := visual(w.wrap(l.Text, textWidth)[0], false)
		x, y := at(l.Point)
		w.Text(x-w.GetStringWidth(text)*float64(l.Align)/2, y, text)
	}
}
