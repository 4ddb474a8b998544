package sheet

import (
	"math"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/internal/plane"
)

// probe is the linear light along one row or one column of a scan.
type probe struct {
	// t is the place of the row or column, in pixels from the scan's middle.
	t     float64
	light []float32
	// from and to bound the part that lies on the paper.
	from, to int
	ridges   []ridge
	// mean is the mean light on the paper.
	mean float64
}

// ridge is a narrow dark line where a probe crosses it.
type ridge struct {
	at float64
	// depth is the share of the light that is missing at its middle, and mass
	// that share summed across it.
	depth, mass float64
}

// takeProbes samples rows or columns that are some pixels apart, each averaged
// with its two neighbours.
func takeProbes(p plane.Plane, columns bool, apart float64) []probe {
	n, lines, along, across := p.W, p.H, 1, p.Stride
	if columns {
		n, lines, along, across = p.H, p.W, p.Stride, 1
	}
	spacing := max(min(int(apart), lines/40), 3)
	probes := make([]probe, (lines-3)/spacing+1)
	for i := range probes {
		probes[i] = probe{t: float64(i*spacing) + 1.5 - float64(lines)/2, light: make([]float32, n), to: n}
	}
	// Short pieces of all the probes in turn keep the columns in the cache.
	const piece = 64
	for from := 0; from < n; from += piece {
		for i := range probes {
			light, at := probes[i].light[from:min(from+piece, n)], i*spacing*across+from*along
			for j := range light {
				light[j] = (plane.Light[p.Pix[at]] + plane.Light[p.Pix[at+across]] + plane.Light[p.Pix[at+2*across]]) / 3
				at += along
			}
		}
	}
	return probes
}

func (p *probe) average() {
	var sum float32
	for _, x := range p.light[p.from:p.to] {
		sum += x
	}
	p.mean = float64(sum) / float64(max(p.to-p.from, 1))
}

// findRidges lists the dark lines on the probe that are narrower than about
// twice reach.
func (p *probe) findRidges(reach int) {
	const faintest = 0.05
	v := p.light
	for i := p.from + 2; i < p.to-2; i++ {
		low := v[i]
		if low > v[i-1] || low >= v[i+1] || low > v[i-2] || low >= v[i+2] {
			continue
		}
		from, to := max(i-reach, p.from), min(i+reach, p.to-1)
		base := min(brightest(v[from:i]), brightest(v[i+1:to+1]))
		if low > base*(1-faintest) || base < 0.1 {
			continue
		}
		cut := base - (base-low)/4
		var sum, moment float32
		a, b := i, i
		for a > from && v[a-1] < cut {
			a--
		}
		for b < to && v[b+1] < cut {
			b++
		}
		for j := a; j <= b; j++ {
			sum += cut - v[j]
			moment += (cut - v[j]) * float32(j-i)
		}
		mass := (sum + (base-cut)*float32(b-a+1)) / base
		p.ridges = append(p.ridges, ridge{float64(i) + 0.5 + float64(moment/sum), float64(1 - low/base), float64(mass)})
		i = b
	}
}

func brightest(v []float32) (most float32) {
	for _, x := range v {
		if x > most {
			most = x
		}
	}
	return most
}

// maxSlope bounds the search for skew, at a little over 5 degrees.
const maxSlope = 0.09

// alignment returns the slope, within spread of about, along which the ridges
// of the probes line up best.
func alignment(probes []probe, about, spread float64) float64 {
	extent := math.Max(probes[len(probes)-1].t-probes[0].t, 1)
	offset := (math.Abs(about)+2*spread)*(math.Abs(probes[0].t)+extent) + 8
	bins := make([]float32, len(probes[0].light)+2*int(offset)+8)
	// The pens' strokes line up too, so a probe that crosses much ink counts little.
	var bright float64
	for _, p := range probes {
		bright = math.Max(bright, p.mean)
	}
	score := func(slope, bin float64, every int) (sum float32) {
		used := bins[:int(float64(len(bins)-4)/bin)+3]
		clear(used)
		for i := 0; i < len(probes); i += every {
			shift, trust := offset-slope*probes[i].t, float32(math.Pow(probes[i].mean/bright, 8))
			if trust < 0.01 {
				continue
			}
			for _, r := range probes[i].ridges {
				at := (r.at + shift) / bin
				if j := int(at); j >= 0 && j+1 < len(used) {
					// Ink counts for no more than a ruling.
					weight, f := float32(0.3), float32(at-float64(j))
					if r.depth < 0.3 {
						weight = float32(r.depth)
					}
					used[j] += trust * weight * (1 - f)
					used[j+1] += trust * weight * f
				}
			}
		}
		for _, v := range used {
			sum += v * v
		}
		return sum
	}
	best, step, every := about, 3/extent, 1+len(probes)/48
	for _, bin := range []float64{2, 1, 1} {
		var most float32
		centre, n := best, math.Ceil(spread/step)
		for k := -n; k <= n; k++ {
			if s := score(centre+k*step, bin, every); s > most {
				best, most = centre+k*step, s
			}
		}
		spread, step, every = step*0.99, step/3, 1
	}
	return numeric.Clamp(best, -2*maxSlope, 2*maxSlope)
}
