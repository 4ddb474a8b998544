package report

import (
	"bytes"
	"cmp"
	"image"
	"image/draw"
	"image/jpeg"
	"slices"
	"strconv"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
)

// Beyond each clause's worst point, a report shows at most this many failures,
// from at most this many further pages: each page must be digitized again.
const (
	mostFailures = 60
	mostPages    = 16
)

// album holds the pictures of a report.
type album struct {
	shots []shot
	// failures counts the failed points that have a place on the record.
	failures int
}

// shot is the picture of one point, or the reason why there is none.
type shot struct {
	clause int
	point  bench.PointResult
	jpeg   []byte
	aspect float64
	err    error
}

// choosePictures picks each clause's worst point, and then the failures, the
// gravest first and taking the clauses in turn.
func choosePictures(r *bench.Result) album {
	type sheet struct {
		file string
		page int
	}
	var a album
	sheets := map[sheet]bool{}
	waiting := make([][]bench.PointResult, len(r.Procedures))
	for i, c := range r.Procedures {
		placed := where(c.Points, func(q bench.PointResult) bool { return q.Place != nil })
		if len(placed) == 0 {
			continue
		}
		slices.SortStableFunc(placed, func(a, b bench.PointResult) int { return compareSeverity(b, a) })
		a.shots = append(a.shots, shot{clause: i, point: placed[0]})
		sheets[sheet{placed[0].Place.File, placed[0].Place.Page}] = true
		a.failures += len(where(placed, failed))
		waiting[i] = where(placed[1:], failed)
	}
	shotLimit, sheetLimit := len(a.shots)+mostFailures, len(sheets)+mostPages
	for rank := range a.failures {
		for i, points := range waiting {
			if rank >= len(points) || len(a.shots) == shotLimit {
				continue
			}
			if s := (sheet{points[rank].Place.File, points[rank].Place.Page}); sheets[s] || len(sheets) < sheetLimit {
				sheets[s] = true
				a.shots = append(a.shots, shot{clause: i, point: points[rank]})
			}
		}
	}
	slices.SortStableFunc(a.shots, func(a, b shot) int { return cmp.Compare(a.clause, b.clause) })
	return a
}

// takePictures asks for the chosen pictures in the order of their pages.
func takePictures(r *bench.Result, picture func(bench.PointResult) (image.Image, error)) album {
	if picture == nil {
		return album{}
	}
	a := choosePictures(r)
	var order []*shot
	for i := range a.shots {
		order = append(order, &a.shots[i])
	}
	slices.SortStableFunc(order, func(a, b *shot) int {
		return cmp.Or(cmp.Compare(a.point.Place.File, b.point.Place.File), cmp.Compare(a.point.Place.Page, b.point.Place.Page))
	})
	widths := map[int]bool{}
	for _, s := range order {
		var img image.Image
		if img, s.err = picture(s.point); s.err != nil {
			continue
		}
		// A PDF is reproducible only if its pictures differ in width.
		size := img.Bounds().Size()
		for widths[size.X] {
			size.X++
		}
		widths[size.X] = true
		padded := image.NewRGBA(image.Rectangle{Max: size})
		draw.Draw(padded, padded.Rect, image.White, image.Point{}, draw.Src)
		draw.Draw(padded, padded.Rect, img, img.Bounds().Min, draw.Src)
		var out bytes.Buffer
		s.err = jpeg.Encode(&out, padded, &jpeg.Options{Quality: 80})
		s.jpeg, s.aspect = out.Bytes(), float64(size.Y)/float64(size.X)
	}
	return a
}

func (p page) pictures(a album) []doc.Block {
	if len(a.shots) == 0 {
		return nil
	}
	blocks := []doc.Block{heading(p.T("Excerpts from the record")),
		note(p.T("The record behind each clause's worst point and behind each failure, with the trace as it was followed and the span that was measured."))}
	gallery, shown := doc.Gallery{Columns: 2}, 0
	for _, s := range a.shots {
		name := p.pointName(p.r.Procedures[s.clause], s.point)
		if s.err != nil {
			blocks = append(blocks, doc.Text{Style: doc.Note, Tone: doc.Doubtful, Text: p.T("No picture for {1}: {2}", name, shortNames(s.err.Error()))})
			continue
		}
		if failed(s.point) {
			shown++
		}
		gallery.Figures = append(gallery.Figures, doc.Figure{
			Caption: name + " · " + p.verdict(s.point.Verdict), Tone: alarm(s.point.Verdict), JPEG: s.jpeg, Aspect: s.aspect})
	}
	if shown < a.failures {
		blocks = append(blocks, doc.Text{Style: doc.Note, Tone: doc.Bad, Text: p.T(
			"Failures pictured: {1} of {2}, the gravest first. All are in the tables, and results.csv gives the place of each on the record.",
			strconv.Itoa(shown), strconv.Itoa(a.failures))})
	}
	return append(blocks, gallery)
}
