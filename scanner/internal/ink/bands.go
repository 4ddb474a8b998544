package ink

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/internal/plane"
)

// A pen is fastest in the middle of a dense wave, where its ink pales or
// vanishes. What is left are two rims, each sharp on its outer side and fading
// toward the other. They must count as one line.

// band is the rows from the outer side of one rim to that of the other.
type band struct{ top, end int32 }

// Rims are sought in windows of this length, and their tips are no further apart
// than this, in mm.
const bandWindow, widestGap = 3, 0.95

// findBands lists the bands of each window.
func (p *page) findBands() {
	p.window = (int(bandWindow*p.perMM)/8 + 1) * 8
	seen := make([][]band, max(p.W/p.window, 1))
	numeric.Spans(len(seen), 8, func(from, to int) {
		for i, profile := range p.profiles(from, to) {
			seen[from+i] = p.pairRims((from+i)*p.window, profile)
		}
	})
	// A skip or a blot hides a rim from one window, and chance may show one.
	p.bands = make([][]band, len(seen))
	for i := range seen {
		near := slices.Concat(seen[max(i-2, 0):min(i+3, len(seen))]...)
		for _, b := range slices.Concat(seen[i], near) {
			alike := 0
			for _, o := range near {
				if float64(max(o.top-b.top, b.top-o.top, o.end-b.end, b.end-o.end)) < 0.5*p.perMM {
					alike++
				}
			}
			if alike >= 2 && !slices.ContainsFunc(p.bands[i], func(o band) bool { return o.top < b.end && b.top < o.end }) {
				p.bands[i] = append(p.bands[i], b)
			}
		}
	}
}

// profiles returns the mean darkness of each row in some windows.
func (p *page) profiles(from, to int) [][]float32 {
	const lowBytes, lanes = 0x00ff00ff00ff00ff, 0x0001000100010001
	out := make([][]float32, to-from)
	for i := range out {
		out[i] = make([]float32, p.H)
	}
	if p.W < p.window {
		return out
	}
	for y := range p.H {
		row := p.Row(y)[from*p.window:]
		for i := range out {
			var sum uint64
			for x := i * p.window; x < (i+1)*p.window; x += 8 {
				v := binary.LittleEndian.Uint64(row[x:])
				sum += (v&lowBytes + v>>8&lowBytes) * lanes >> 48
			}
			out[i][y] = 1 - float32(sum)/float32(p.window*plane.Bare)
		}
	}
	return out
}

// pairRims pairs each sharp start of dense ink with the next end as sharp.
func (p *page) pairRims(x int, profile []float32) (bands []band) {
	const least, alike, tallest = 0.1, 0.66, 30
	k := int(0.08*p.perMM) + 1
	step := func(y int) float64 { return float64(profile[y+k] - profile[y-k]) }
	start, sharpness, striped := 0, 0.0, false
	for y := 6 * k; y+6*k < p.H; y++ {
		s := step(y)
		if math.Abs(s) < least || math.Abs(s) < math.Abs(step(y-1)) || math.Abs(s) <= math.Abs(step(y+1)) {
			continue
		}
		outside := profile[y-6*k : y-k]
		if s < 0 {
			outside = profile[y+k : y+6*k]
		}
		height := float64(y-start) / p.perMM
		switch {
		case sharpness > 0 && height < tallest && (math.Abs(s) < alike*sharpness || striped && slices.Min(outside) > 0.05):
			// The inner side of a rim.
		case s > 0:
			start, sharpness = y, s
			widest, gaps := p.gaps(x, y+k)
			if striped = gaps >= 2; widest > widestGap {
				sharpness = 0
			}
		default:
			if -s*alike < sharpness && height > 3 && height < tallest {
				if widest, _ := p.gaps(x, y-k); widest <= widestGap {
					bands = append(bands, band{int32(start - 2*k), int32(y + 2*k)})
				}
			}
			sharpness = 0
		}
	}
	return bands
}

// gaps returns the widest gap in the ink along a row of a window, in mm, and
// the number of gaps.
func (p *page) gaps(from, y int) (widest float64, n int) {
	gap := 0
	for x := from; x < from+p.window; x++ {
		if gap++; p.dark(x, y) > p.faint {
			gap = 0
		} else if gap == 1 {
			n++
		}
		widest = max(widest, float64(gap)/p.perMM)
	}
	return widest, n
}

// bandOf returns the band in which a run of column x lies.
func (p *page) bandOf(x int, r run) (band, bool) {
	for _, b := range p.bands[min(x/p.window, len(p.bands)-1)] {
		if r.top < b.end && r.end > b.top {
			return b, true
		}
	}
	return band{}, false
}

// joinBands makes one run of those that lie in one band.
func (p *page) joinBands() {
	n := int32(0)
	for x := range p.W {
		column := p.runs[p.first[x]:p.first[x+1]]
		p.first[x] = n
		var last band
		for _, r := range column {
			b, ok := p.bandOf(x, r)
			if r.banded = ok; ok && b == last {
				// Pale fragments come and go by chance, and count only where there is nothing else.
				switch joined := &p.runs[n-1]; {
				case joined.dark <= palest && r.dark > palest:
					*joined = r
				case joined.dark <= palest || r.dark > palest:
					joined.end, joined.dark = r.end, max(joined.dark, r.dark)
				}
				continue
			}
			p.runs[n], last = r, b
			n++
		}
	}
	p.first[p.W], p.runs = n, p.runs[:n]
}
