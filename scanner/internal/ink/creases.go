package ink

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
)

// markCreases marks the runs of long lines that are pale and not steep. A pen that
// moves so little moves slowly, and its line is dark. touching lists the runs that
// touch in neighbouring columns, from left to right.
func (p *page) markCreases(touching [][2]int32) {
	pale := func(i int32) bool {
		r := p.runs[i]
		return r.dark < darkestCrease && !r.banded && float64(r.end-r.top) < 2*p.perMM
	}
	touching = slices.DeleteFunc(touching, func(pair [2]int32) bool { return !pale(pair[0]) || !pale(pair[1]) })
	length := make([]int32, len(p.runs))
	for _, pair := range touching {
		length[pair[1]] = max(length[pair[1]], length[pair[0]]+1)
	}
	for _, pair := range slices.Backward(touching) {
		if left, right := &p.runs[pair[0]], &p.runs[pair[1]]; right.crease || float64(length[pair[1]]) > 0.8*p.perMM {
			left.crease, right.crease = true, true
		}
	}
}

// dropCreases blanks the narrow spikes on a level line that no pen drew. A pen
// stops at the tip of a real spike, and leaves it as dark as the line. A crease
// is pale, and a crease or a perforation goes on to the paper's edges.
func (p *page) dropCreases(runs []run) {
	var heights []float64
	for x := 0; x < len(runs); x += 1 + len(runs)/200 {
		if r := runs[x]; r.end > 0 {
			heights = append(heights, float64(r.end-r.top))
		}
	}
	thickest := math.Min(numeric.Quantile(heights, 0.25)+0.15*p.perMM+1, widestPen*p.perMM)
	// level reports whether the line runs on undisturbed from column x for three more.
	level := func(x int) bool {
		for i := x; i < x+3; i++ {
			if r := runs[i]; r.end == 0 || !(float64(r.end-r.top) <= thickest) || r.apart(runs[x]) > 0 {
				return false
			}
		}
		return true
	}
	var found []disturbance
	longest := int(5 * p.perMM)
	for from := 3; from+3 < len(runs); from++ {
		if !level(from-3) || level(from-2) {
			continue
		}
		line, to := runs[from-2], from+1
		for to+3 <= len(runs) && to-from < longest && (!level(to) || float64(runs[to].apart(line)) > 0.3*p.perMM) {
			to++
		}
		if to+3 <= len(runs) && to-from < longest {
			line.top, line.end = min(line.top, runs[to+1].top), max(line.end, runs[to+1].end)
			if d := (disturbance{from, to, line}); d.alone(runs, int(4*p.perMM)) {
				found = append(found, d)
			}
			from = to
		}
	}
	for _, d := range found {
		p.dropCrease(runs, d)
	}
}

// disturbance is some columns in which a level line is thicker, or missing.
type disturbance struct {
	from, to int
	line     run
}

// alone reports whether the line keeps its level for most of some columns on
// either side. Half a square wave is no disturbance.
func (d disturbance) alone(runs []run, columns int) bool {
	near := slices.Concat(runs[max(d.from-columns, 0):d.from], runs[d.to:min(d.to+columns, len(runs))])
	away := 0
	for _, r := range near {
		if r.end > 0 && r.apart(d.line) > 2*(d.line.end-d.line.top) {
			away++
		}
	}
	return 5*away < len(near)
}

func (p *page) dropCrease(runs []run, d disturbance) {
	crease, creased := p.findCrease(d.from, d.to, d.line.middle())
	onCrease := func(x int, y int32) bool {
		return creased && crease.aside(float64(x)+0.5, float64(y)+0.5) < 0.35*p.perMM
	}
	// beyond is the darkest of the other ink that stands clear of the line.
	beyond := 0.0
	for x := d.from; x < d.to; x++ {
		for y := runs[x].top; y < runs[x].end; y++ {
			if float64(max(d.line.top-y, y+1-d.line.end)) > 0.2*p.perMM+1 && !onCrease(x, y) {
				beyond = max(beyond, p.dark(x, int(y)))
			}
		}
	}
	pale := beyond < 0.78*float64(d.line.dark)*p.level
	for x := d.from - 1; x <= d.to; x++ {
		// A real spike may stand beside a crease.
		if r := runs[x]; pale && (creased || beyond > 0) || onCrease(x, r.top) || onCrease(x, r.end) {
			runs[x] = run{}
		}
	}
}

// ray is a place on the page and a direction, as an angle from straight down.
type ray struct{ x, y, angle float64 }

func (r ray) ahead(distance float64) ray {
	sin, cos := math.Sincos(r.angle)
	return ray{r.x + distance*sin, r.y + distance*cos, r.angle}
}

// aside returns how far a point lies from a ray's line.
func (r ray) aside(x, y float64) float64 {
	sin, cos := math.Sincos(r.angle)
	return math.Abs((x-r.x)*cos - (y-r.y)*sin)
}

// marked returns the share of a ray that is darker than bare paper, between two
// distances in mm, and its mean darkness there.
func (p *page) marked(r ray, from, to float64) (share, darkness float64) {
	const every = 0.4 // mm
	sin, cos := math.Sincos(r.angle)
	n := 0.0
	for d := from * p.perMM; d < to*p.perMM; d += every * p.perMM {
		dark := p.dark(int(r.x+d*sin), int(r.y+d*cos))
		if n, darkness = n+1, darkness+math.Min(dark, firm); dark > 0.55*p.faint {
			share++
		}
	}
	return share / n, darkness / n
}

// findCrease looks for a straight mark that passes through some columns at
// height y, and goes on to the page's border both ways.
func (p *page) findCrease(from, to int, y float64) (ray, bool) {
	const reach, steepest = 6, 1.25 // mm, and radians
	var best ray
	most := 0.0
	for x := float64(from) + 0.5; x < float64(to); x += 0.12 * p.perMM {
		for angle := -steepest; angle < steepest; angle += 0.02 {
			r := ray{x, y, angle}
			// A glance spares most directions a closer look.
			if share, _ := p.marked(r, 2, 3.5); share == 0 {
				continue
			}
			down, darkDown := p.marked(r, 1, reach)
			up, darkUp := p.marked(ray{x, y, angle + math.Pi}, 1, reach)
			if math.Min(up, down) > 0.4 && math.Min(darkUp, darkDown) > most {
				best, most = r, math.Min(darkUp, darkDown)
			}
		}
	}
	return best, best.y > 0 && p.reachesBorder(best) && p.reachesBorder(ray{best.x, best.y, best.angle + math.Pi})
}

// reachesBorder follows a nearly straight mark, which may be dashed.
func (p *page) reachesBorder(r ray) bool {
	const stride, border = 4, 2 // mm
	inside := func(r ray) bool {
		return math.Min(r.x, r.y) > border*p.perMM && r.x < float64(p.W)-border*p.perMM && r.y < float64(p.H)-border*p.perMM
	}
	for start := r; inside(r); {
		best, most := r, 0.0
		for _, turn := range []float64{0, -0.01, 0.01, -0.025, 0.025, -0.05, 0.05} {
			next := ray{r.x, r.y, r.angle + turn}
			if _, darkness := p.marked(next, 0, 2*stride); darkness > most {
				best, most = next, darkness
			}
		}
		if share, _ := p.marked(best, 0, stride); share < 0.25 {
			return false
		}
		r = best.ahead(stride * p.perMM)
		if r.angle = math.Atan2(r.x-start.x, r.y-start.y); math.Cos(r.angle-start.angle) < math.Cos(0.1) {
			return false
		}
	}
	return true
}
