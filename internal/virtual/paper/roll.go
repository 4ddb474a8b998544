package paper

import (
	"math"
	"slices"
)

// bleed is how far beyond a fold a sheet keeps its paths, since wide and
// curvilinear pens ink the paper a little way from their X.
const bleed = 3.0

// Roll is fan-fold paper under a row of pens. It holds one sheet at a time.
type Roll struct {
	blank Sheet
	lines []polyline
	x     float64
	used  bool
	full  func(Sheet)
}

// NewRoll loads paper whose sheets are like blank, with the pens on a fold.
// It hands each finished sheet to full.
func NewRoll(blank Sheet, full func(Sheet)) *Roll {
	return &Roll{blank: blank, lines: make([]polyline, len(blank.Pens)), full: full}
}

// Feed moves the paper on by a short length.
func (r *Roll) Feed(length float64) {
	r.x += length
	r.used = true
	if r.x > r.blank.Length+bleed {
		r.cut()
	}
}

// Move takes a pen's tip to the deflection y, where it has the given speed in
// mm/s. ahead is how far past the pens' line the point lies, and is usually 0.
func (r *Roll) Move(pen int, ahead, y, speed float64) {
	r.lines[pen].add(Point{X: float32(r.x + ahead), Y: float32(y), Speed: float32(speed)})
}

// Tear runs the paper out to the next fold with the pens at rest where they
// are, and tears it off. It does nothing if the paper has not moved.
func (r *Roll) Tear() {
	if !r.used {
		return
	}
	if r.x > r.blank.Length {
		r.runOut(r.blank.Length + bleed)
		r.cut()
	}
	r.runOut(r.blank.Length + bleed)
	r.cut()
	clear(r.lines)
	r.x, r.used = 0, false
}

func (r *Roll) runOut(x float64) {
	r.x = x
	for i := range r.lines {
		if l := &r.lines[i]; len(l.kept) > 0 {
			l.add(Point{X: float32(x), Y: l.last.Y})
		}
	}
}

// cut hands over the sheet, and carries the paths near its end to the next.
func (r *Roll) cut() {
	sheet := r.blank
	sheet.Pens = slices.Clone(sheet.Pens)
	for i := range r.lines {
		path := r.lines[i].finish()
		sheet.Pens[i].Path = path
		from := len(path) - 1
		for from > 0 && float64(path[from].X) > sheet.Length-bleed {
			from--
		}
		r.lines[i] = polyline{}
		for _, p := range path[max(from, 0):] {
			p.X -= float32(sheet.Length)
			r.lines[i].keep(p)
		}
	}
	r.x -= sheet.Length
	r.full(sheet)
}

// polyline collects a path, dropping the points that a straight stroke of
// about the same width would cover anyway.
type polyline struct {
	kept []Point
	last Point
	// reach is the distance from the last kept point to last. A stroke in any
	// direction between left and right passes close to every dropped point.
	reach       float32
	left, right [2]float32
}

func (l *polyline) keep(p Point) {
	l.kept = append(l.kept, p)
	l.last, l.reach = p, 0
}

func (l *polyline) add(p Point) {
	const tolerance, slow = 0.003, 200
	if len(l.kept) == 0 {
		l.keep(p)
		return
	}
	from := l.kept[len(l.kept)-1]
	dx, dy := p.X-from.X, p.Y-from.Y
	reach := float32(math.Sqrt(float64(dx*dx + dy*dy)))
	if l.reach > 0 && (reach < l.reach ||
		l.left[0]*dy > l.left[1]*dx || l.right[0]*dy < l.right[1]*dx ||
		p.Speed+slow > 2*(from.Speed+slow) || from.Speed+slow > 2*(p.Speed+slow)) {
		l.keep(l.last)
		l.add(p)
		return
	}
	if reach == 0 {
		return
	}
	k := tolerance / reach
	left, right := [2]float32{dx - k*dy, dy + k*dx}, [2]float32{dx + k*dy, dy - k*dx}
	if l.reach == 0 || l.left[0]*left[1] < l.left[1]*left[0] {
		l.left = left
	}
	if l.reach == 0 || l.right[0]*right[1] > l.right[1]*right[0] {
		l.right = right
	}
	l.last, l.reach = p, reach
}

func (l *polyline) finish() []Point {
	if l.reach > 0 {
		l.keep(l.last)
	}
	return l.kept
}
