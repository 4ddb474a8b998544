package locate

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/trace"
)

// tally counts the tones that a page shows of those that are due on it.
type tally struct {
	found, missing int
}

// tones holds a page in one place of a gap against the codes that reach it: the
// end of the take's own, and the beginning of the next one.
func (l *layout) tones(g gap, i int, v *view) tally {
	s, left := g.strip, g.left(i)
	t := tallyOf(s.code, float64(s.match.Start)-left, s.match.Pace, 0, v)
	if g.end != nil {
		next := l.after(s)
		more := tallyOf(next.code, g.left(len(g.lengths))+float64(next.match.Start)-left, next.match.Pace, 0, v)
		t.found, t.missing = t.found+more.found, t.missing+more.missing
	}
	return t
}

// tallyOf looks on a page for a code that begins at start, give or take slack.
func tallyOf(c code.Code, start, pace, slack float64, v *view) tally {
	var t tally
	slack += pace * float64(code.Jitter)
	for _, tone := range c.Tones() {
		from, to := start, start+pace*float64(tone.Duration)
		start = to
		period := pace / float64(tone.Frequency)
		if slices.ContainsFunc(v.heard, func(h code.Heard) bool {
			return float64(h.From) > from-2*slack && float64(h.To) < to+2*slack && math.Abs(float64(h.Period)/period-1) < 0.02+2*h.U
		}) {
			t.found++
		} else if min(to, v.length)-max(from, 0) > slack/2+2*period {
			t.missing++
		}
	}
	return t
}

// ending says what the last page of an open gap shows after the take: calm
// pens, as on paper that was run out, or the first tones of the next code.
func (l *layout) ending(g gap, v *view) (calm, nextCode bool) {
	s := g.strip
	end := s.at(s.Paper.End) - g.left(len(g.lengths)-1)
	slack := s.pace * (1 + slip*float64(s.Paper.End))
	busy := 0
	for _, p := range v.pens {
		first := min(max(int((end+slack)/blockLength)+1, 0), len(p.outline))
		if slices.ContainsFunc(p.outline[first:], func(b [2]float32) bool { return b[1]-b[0] > 2.5*quietSpan }) {
			busy++
		}
	}
	if s.index+1 < len(l.strips) {
		next := l.strips[s.index+1]
		for i := range v.heard {
			m := next.code.Lay(v.heard, i, 0)
			due := end + m.Pace*float64(next.Paper.CodeStart)
			nextCode = nextCode || m.Wrong == 0 && m.Count(0, trace.Millimetres(v.length)) >= code.Length/3 && math.Abs(float64(m.Start)-due) < slack
		}
	}
	return 4*busy <= len(v.pens), nextCode
}

// admits reports whether a page can be number i of a gap.
func (l *layout) admits(g gap, i int, v *view) bool {
	if t := l.tones(g, i, v); t.missing >= 2 && t.missing >= t.found {
		return false
	}
	if !g.showsSignal(i, v) {
		return false
	}
	if g.end != nil || i < len(g.lengths)-1 {
		return sameLength(v.length, g.lengths[i])
	}
	s := g.strip
	calm, nextCode := l.ending(g, v)
	unknown := s.Manual || s.index+1 < len(l.strips) && l.strips[s.index+1].Interrupted
	right := g.left(i) + v.length
	switch {
	case right < s.at(s.Paper.BodyEnd):
		return false
	case nextCode || unknown:
		return true
	case g.torn:
		return calm
	}
	// The paper ran on, so the true page shows the next code if there is room for it.
	next := l.strips[s.index+1]
	pace := s.pace / float64(s.Speed) * float64(next.Speed)
	return right-s.at(s.Paper.End) < pace*float64(next.Paper.CodeStart+next.code.Duration()/2)
}

// showsSignal reports false if a page repeats, within the body, at another rate
// than the take's signal does.
func (g gap) showsSignal(i int, v *view) bool {
	s := g.strip
	want := s.pace / float64(s.Frequency)
	// A signal too fine for the pen leaves a band, whose edge may ripple at any rate.
	if s.Frequency == 0 || s.Harmonics || want < 2 {
		return true
	}
	other := func(b beat, from, to float64) bool {
		return b.period > 0 && from > s.at(s.Paper.BodyStart) && to < s.at(s.Paper.BodyEnd) && math.Abs(b.period/want-1) > 0.2
	}
	left, first, last := g.left(i), v.signal.first, v.signal.last
	return !other(first, left, left+4*first.period) && !other(last, left+v.length-4*last.period, left+v.length)
}

// silent reports whether a page shows nothing where the take's signal should be.
func (g gap) silent(i int, v *view) bool {
	s, left := g.strip, g.left(i)
	period := s.pace / float64(s.Frequency)
	within := min(left+v.length, s.at(s.Paper.BodyEnd)) - max(left, s.at(s.Paper.BodyStart))
	return s.Frequency > 0 && period >= 2 && within > min(period, v.length/2)+s.pace && !slices.ContainsFunc(v.pens, func(p pen) bool { return !p.quiet() })
}

// endsEarly reports whether the signal has stopped on these pages before the
// body ends, as it has if a lost page has moved them all up.
func (g gap) endsEarly(pages []*view) bool {
	const still = 0.7
	s := g.strip
	period := s.pace / float64(s.Frequency)
	if s.Frequency == 0 || period < 2 {
		return false
	}
	// The signal outlasts the body by a guard.
	to, window := s.at(s.Paper.BodyEnd+0.3), 3*blockLength
	if !s.Harmonics {
		window += period / 2
	}
	left, seen := g.left(0), 0.0
	for _, v := range pages {
		for j := range v.pens[0].outline {
			if x := left + blockLength*(float64(j)+0.5); x < to-window || x > to {
				continue
			}
			seen += blockLength
			for _, p := range v.pens {
				if b, before := p.outline[j], p.outline[max(j-1, 0)]; max(b[1], before[1])-min(b[0], before[0]) > still {
					return false
				}
			}
		}
		left += v.length
	}
	return seen >= window-blockLength
}

// supported reports whether there is a positive reason for each page of a row,
// which begins with the last coded page. It is not enough that no other page is
// left: the right one may be lost, and this one be of another take or run.
func (l *layout) supported(g gap, row []*view) bool {
	pages := len(row) - 1
	if g.end != nil {
		row = append(row, g.end)
	}
	if g.strip.Manual && g.endsEarly(row[1:]) {
		return false
	}
	links, holds := make([]link, len(row)-1), make([]bool, len(row)-1)
	for i := range links {
		links[i] = compare(row[i], row[i+1])
		holds[i] = l.holds(g, i, links[i], l.follows(row[i], row[i+1]))
		if i < pages && g.silent(i, row[i+1]) && !l.follows(row[i], row[i+1]) {
			return false
		}
	}
	// Amid noise, only the pens' rest positions tell another recorder's page.
	for i := 1; i < len(links); i++ {
		a, b := links[i-1], links[i]
		if room := min(g.room(i-1), g.room(i)); room > l.fold && min(a.blur, b.blur) >= sharpCut && a.shift+b.shift > 2*sameRest && !a.marker.kept(room) {
			return false
		}
	}
	// Each page must hang, by links that hold, on one that a code vouches for.
	vouched := make([]bool, len(row))
	for i := range row {
		switch {
		case i == 0:
			vouched[i] = true
		case i > pages:
			vouched[i] = !g.loose || vouched[i-1] && holds[i-1] && !links[i-1].broken(g.room(i-1)) && g.showsSignal(pages, row[i])
		default:
			t := l.tones(g, i-1, row[i])
			vouched[i] = t.found >= 2 && t.missing == 0 || vouched[i-1] && holds[i-1]
		}
	}
	if g.end == nil {
		_, nextCode := l.ending(g, row[pages])
		vouched[pages] = vouched[pages] || nextCode
	}
	for i := len(row) - 2; i > 0; i-- {
		vouched[i] = vouched[i] || vouched[i+1] && holds[i]
	}
	return !slices.Contains(vouched, false) && g.inStep(links, l.fold)
}

// holds reports whether the link at cut i speaks for its pages being neighbours.
func (l *layout) holds(g gap, i int, k link, follows bool) bool {
	room := g.room(i)
	inStep := k.marker.kept(room) || k.signal.kept(room)
	fits := k.smooth(room) || k.kindred() && (inStep || follows) || k.marker.kept(room) && follows
	switch {
	case g.end != nil && !g.loose:
		return fits
	case k.step >= impossible, room > 0 && k.swing > 2.5, g.strip.Manual && k.marker.lost(math.Inf(1)):
		// With no count of pages to go by, even what is only unlikely is refused.
		return false
	case !g.torn && !g.loose:
		// Neither the count of pages nor the end of the paper bears the row out.
		return k.smooth(room) && steady(room) && (k.marker.kept(room) || follows && !k.ticking)
	case follows:
		// Pens that were left off centre hide their rest positions on the last page.
		return fits || k.level() && (!steady(room) || i == len(g.lengths)-1 && !k.signal.lost(room) && !k.marker.lost(room))
	}
	// A flat end would fit any page that begins flat.
	return fits && (inStep || l.direction == 0 && (k.marker.period > 0 || !k.ticking || room < 4*edgeLength))
}

// inStep checks the marker over a long row of pages, which shows how little it
// slips at a true cut. A row that seems a page short passes only if a lost page
// would have shown.
func (g gap) inStep(links []link, fold float64) bool {
	var slips []float64
	period := 0.0
	for i, k := range links {
		if k.timed(g.room(i)) {
			slips, period = append(slips, k.marker.slip), k.marker.period
		}
	}
	if len(slips) < longRow {
		return !g.short
	}
	limit := slipLimit(slips)
	shown := len(slips) >= len(links)-3 && math.Abs(math.Remainder(fold, period)) > 2*limit
	return slices.Max(slips) < limit && (shown || !g.short)
}

// longRow is the number of cuts that show what is usual at a cut.
const longRow = 12

// slipLimit returns the slip of the marker that stands out from these.
func slipLimit(slips []float64) float64 { return 0.25 + 6*median(slips) }
