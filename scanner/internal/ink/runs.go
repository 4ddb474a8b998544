// Package ink follows the pens on an upright page. Its lengths are in pixels,
// and its y runs down.
package ink

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/eegbench/eegbench/scanner/internal/numeric"
	"github.com/eegbench/eegbench/scanner/internal/plane"
)

// run is an unbroken piece of ink in one column, from row top to row end-1.
type run struct {
	top, end int32
	// blob numbers the connected ink that the run belongs to.
	blob int32
	// dark is its darkness near its ends, as a share of the page's ink.
	dark float32
	// before and after count the columns for which its ink goes on unbroken.
	before, after int32
	// banded is set if it is part of a dense wave, and crease if it looks like a crease.
	banded, crease bool
}

func (r run) middle() float64 { return float64(r.top+r.end) / 2 }

// apart returns the number of bare rows between two runs, negative if they overlap.
func (r run) apart(o run) int32 { return max(r.top-o.end, o.top-r.end) }

// box bounds a blob.
type box struct{ left, right, top, end int32 }

// page is an upright page with its ink listed.
type page struct {
	plane.Plane
	perMM float64
	// level is the darkness of slowly drawn ink, from 0 to 1.
	level float64
	// faint is the least darkness that counts as ink.
	faint float64
	runs  []run
	// The runs of column x are first[x] to first[x+1]-1, from the top down.
	first []int32
	blobs []box
	// bands holds those of each stretch of window columns.
	bands  [][]band
	window int
}

// dark returns the share of the light that is missing at a pixel.
func (p *page) dark(x, y int) float64 {
	if uint(x) >= uint(p.W) || uint(y) >= uint(p.H) {
		return 0
	}
	return 1 - float64(p.Pix[y*p.Stride+x])*(1.0/plane.Bare)
}

// speck reports whether a run belongs to a blob no larger than dust.
func (p *page) speck(r run) bool {
	b := p.blobs[r.blob]
	return !r.banded && float64(b.right-b.left) < 0.55*p.perMM && float64(b.end-b.top) < 0.55*p.perMM
}

// inkLevel returns the usual darkness of the darkest pixel in a column.
func inkLevel(p plane.Plane) float64 {
	const width = 2
	var darkest []float64
	for x := 8; x+width < p.W-8; x += max(p.W/40, width) | 1 {
		least := uint8(255)
		for y := range p.H {
			for _, v := range p.Pix[y*p.Stride+x:][:width] {
				least = min(least, v)
			}
		}
		darkest = append(darkest, 1-float64(least)/plane.Bare)
	}
	// A blank page has only noise, which must not pass for pale ink.
	return max(numeric.Quantile(darkest, 0.7), 0.55)
}

// faintest returns the darkness that noise and remnants of rulings stay under.
// They are as often bright as dark, and ink does not disturb the bright side.
func faintest(p plane.Plane, level float64) float64 {
	var counts [256]int
	bright := 0
	for y := 5; y < p.H; y += 1 + p.H/48 {
		for _, v := range p.Row(y) {
			counts[v]++
		}
	}
	for _, n := range counts[plane.Bare:] {
		bright += n
	}
	top := len(counts) - 1
	for rare := bright / 50; top > plane.Bare && rare > counts[top]; top-- {
		rare -= counts[top]
	}
	return numeric.Clamp(2*float64(top-plane.Bare)/plane.Bare, 0.24*level, inked*level)
}

// The shares of the ink's level at which a pixel is surely inked, and firmly so.
const inked, firm = 0.36, 0.55

func newPage(upright plane.Plane, perMM, level float64) *page {
	p := &page{Plane: upright, perMM: perMM, level: level, faint: faintest(upright, level), first: make([]int32, upright.W+1)}
	const width = 256
	strips := make([][]run, (p.W+width-1)/width)
	numeric.Spans(p.W, width, func(from, to int) { strips[from/width] = p.findRuns(from, to) })
	for x := range p.W {
		p.first[x+1] += p.first[x]
	}
	p.runs = make([]run, 0, p.first[p.W])
	for _, s := range strips {
		p.runs = append(p.runs, s...)
	}
	p.findBands()
	p.joinBands()
	p.findBlobs()
	return p
}

// findRuns lists the runs of some columns in order, and counts them in p.first.
// It compares eight pixels at a time with the row above.
func (p *page) findRuns(from, to int) []run {
	const ones = 0x0101010101010101
	type placed struct {
		run
		x int32
	}
	bias := (128 - uint64(plane.Bare*(1-p.faint))/2) * ones
	words := (to - from + 7) / 8
	above, open, padded := make([]uint64, words), make([]int32, 8*words), make([]uint8, 8*words)
	var found []placed
	for y := 0; y <= p.H; y++ {
		row := padded
		if y == 0 || y == p.H {
			for x := range padded {
				padded[x] = plane.Bare
			}
		}
		if y < p.H {
			if row = p.Row(y)[from:to]; len(row) < len(padded) {
				copy(padded, row)
				row = padded
			}
		}
		for i := range above {
			ink := ^(binary.LittleEndian.Uint64(row[8*i:])>>1&(0x7f*ones) + bias) & (0x80 * ones)
			for changed := ink ^ above[i]; changed != 0; changed &= changed - 1 {
				bit := bits.TrailingZeros64(changed)
				x := 8*i + bit/8
				if ink>>bit&1 != 0 {
					open[x] = int32(y)
				} else {
					found = append(found, placed{p.trim(from+x, run{top: open[x], end: int32(y)}), int32(x)})
					p.first[from+x+1]++
				}
			}
			above[i] = ink
		}
	}
	next := make([]int32, to-from)
	for x := 1; x < len(next); x++ {
		next[x] = next[x-1] + p.first[from+x]
	}
	runs := make([]run, len(found))
	for _, f := range found {
		runs[next[f.x]] = f.run
		next[f.x]++
	}
	return runs
}

// trim notes a run's darkness, and cuts long pale tails off firm ink: they are
// creases and remnants of rulings, since a pen is darkest where it turns.
func (p *page) trim(x int, r run) run {
	limit := firm * p.level
	top, end := int(r.top), int(r.end)
	for top < end && p.dark(x, top) < limit {
		top++
	}
	if top == end {
		r.dark = float32(p.dark(x, int(r.middle())) / p.level)
		return r
	}
	for p.dark(x, end-1) < limit {
		end--
	}
	most := 0.0
	for k := range min(end-top, 4) {
		most = max(most, p.dark(x, top+k), p.dark(x, end-1-k))
	}
	if r.dark = float32(most / p.level); r.dark > 0.8 {
		slack := int32(2 + p.perMM/8)
		if int32(top)-r.top > slack {
			r.top = int32(top)
		}
		if r.end-int32(end) > slack {
			r.end = int32(end)
		}
	}
	return r
}

// findBlobs joins the runs that touch in neighbouring columns.
func (p *page) findBlobs() {
	parent := make([]int32, len(p.runs))
	for i := range parent {
		parent[i] = int32(i)
	}
	root := func(i int32) int32 {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	var touching [][2]int32
	for x := 1; x < p.W; x++ {
		for i, j := p.first[x-1], p.first[x]; i < p.first[x] && j < p.first[x+1]; {
			if p.runs[i].apart(p.runs[j]) <= 0 {
				a, b := root(i), root(j)
				parent[max(a, b)] = min(a, b)
				p.runs[j].before = max(p.runs[j].before, p.runs[i].before+1)
				touching = append(touching, [2]int32{i, j})
			}
			if p.runs[i].end < p.runs[j].end {
				i++
			} else {
				j++
			}
		}
	}
	for _, pair := range slices.Backward(touching) {
		p.runs[pair[0]].after = max(p.runs[pair[0]].after, p.runs[pair[1]].after+1)
	}
	p.markCreases(touching)
	for x := range int32(p.W) {
		for i := p.first[x]; i < p.first[x+1]; i++ {
			r := &p.runs[i]
			if first := root(i); first != i {
				r.blob = p.runs[first].blob
			} else {
				r.blob = int32(len(p.blobs))
				p.blobs = append(p.blobs, box{x, x, r.top, r.end})
			}
			b := &p.blobs[r.blob]
			b.right, b.top, b.end = x+1, min(b.top, r.top), max(b.end, r.end)
		}
	}
}
