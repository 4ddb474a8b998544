package locate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/trace"
)

const (
	testRun = code.Tag(4242)
	guard   = 0.6
	// chartStep is the length of a pixel at 200 dpi.
	chartStep = 0.127
)

var testBand = procedures.Band{TimeConstant: 1, LowPass: 70}

// segment is a take that a chart is to draw.
type segment struct {
	speed   procedures.Speed
	seconds float64
	// signal gives the deflection in mm, and noise its height.
	signal func(t float64) float64
	noise  float64
	hz     trace.Hertz
	// stopAt, unless 0, interrupts the take after so many seconds. tear runs
	// the paper out to the next fold after it.
	stopAt float64
	tear   bool
	// knob, unless 0, multiplies the speed and the size.
	knob float64
}

func sine(hz, height float64) func(float64) float64 {
	return func(t float64) float64 { return height / 2 * math.Sin(2*math.Pi*hz*t) }
}

func square(hz, height float64) func(float64) float64 {
	return func(t float64) float64 { return math.Copysign(height/2, math.Sin(2*math.Pi*hz*t)) }
}

func flat(float64) float64 { return 0 }

// shortSegments returns takes like those of most procedures.
func shortSegments(n int) []segment {
	kinds := []segment{
		{speed: 30, seconds: 3, hz: 10, signal: square(10, 20)},
		{speed: 30, seconds: 3, hz: 10, signal: square(10, 5), noise: 1.5},
		{speed: 15, seconds: 10, hz: 1.5, signal: sine(1.5, 18)},
		{speed: 60, seconds: 3, hz: 15, signal: square(15, 20)},
		{speed: 30, seconds: 4, hz: 10, signal: sine(10, 20)},
		{speed: 15, seconds: 6, signal: flat},
	}
	segments := make([]segment, n)
	for i := range segments {
		segments[i] = kinds[i%len(kinds)]
	}
	return segments
}

// longSegments returns takes whose pages have no code.
func longSegments() []segment {
	return []segment{
		{speed: 15, seconds: 94, hz: 0.16, signal: sine(0.16, 13)},
		{speed: 15, seconds: 104, hz: 0.144, signal: sine(0.144, 12)},
		{speed: 15, seconds: 60, hz: 1, signal: square(1, 10), noise: 0.3},
		{speed: 15, seconds: 180, signal: flat, noise: 1.2},
		{speed: 30, seconds: 45, hz: 0.1, signal: func(t float64) float64 {
			return math.Copysign(9, math.Sin(math.Pi*t/5)) * math.Exp(-math.Mod(t, 5))
		}},
	}
}

// chart is a pen recorder and a perfect digitizer in one.
type chart struct {
	run    code.Tag
	rng    *rand.Rand
	marker bool
	// manual keeps the paper running between takes, and between code and body.
	manual bool
	// jitter is how late each command may come, in seconds.
	jitter, speedError, fold float64
	zeros, gains, drifts     []float64

	clock float64
	// ys holds the samples of each pen, and last of the marker pen.
	ys    [][]float32
	takes []Take
	// bodies holds where each take's body truly begins, in mm.
	bodies []float64
}

func newChart(seed uint64, marker bool) *chart {
	c := &chart{run: testRun, rng: rand.New(rand.NewPCG(seed, 1)), marker: marker, jitter: 0.25, fold: 2362 * chartStep}
	c.speedError = 0.04 * (c.rng.Float64() - 0.5)
	for ch := range 8 {
		c.zeros = append(c.zeros, 213-27*float64(ch)+0.6*(c.rng.Float64()-0.5))
		c.gains = append(c.gains, 1+0.04*(c.rng.Float64()-0.5))
		c.drifts = append(c.drifts, 0.3*(2*c.rng.Float64()-1))
	}
	c.ys = make([][]float32, len(c.zeros)+1)
	return c
}

func (c *chart) late() float64 { return c.jitter * c.rng.Float64() }

func (c *chart) x() float64 { return float64(len(c.ys[0])) * chartStep }

// feed draws for so many seconds.
func (c *chart) feed(seconds, pace, noise float64, y func(t float64) float64) {
	for t := 0.0; t < seconds; t += chartStep / pace {
		deflection, wander := y(t), math.Sin(c.clock/1500)*2.5
		for ch, zero := range c.zeros {
			c.ys[ch] = append(c.ys[ch], float32(zero+c.gains[ch]*deflection+c.drifts[ch]*wander+(0.01+noise/6)*c.rng.NormFloat64()))
		}
		tick := float32(5)
		if math.Mod(c.clock, 1) < 0.2 {
			tick = 7
		}
		c.ys[len(c.zeros)] = append(c.ys[len(c.zeros)], tick)
		c.clock += chartStep / pace
	}
}

func (c *chart) draw(segments ...segment) *chart {
	for _, s := range segments {
		number := len(c.takes)
		mark, err := code.New(c.run, number, s.speed, testBand)
		if err != nil {
			panic(err)
		}
		size := max(s.knob, 0)
		if size == 0 {
			size = 1
		}
		pace := float64(s.speed) * (1 + c.speedError) * size
		var lead, settling float64
		if c.manual {
			lead, settling = 20*c.rng.Float64(), 25*c.rng.Float64()
			c.feed(lead+5*c.rng.Float64(), pace, 0, flat)
		}
		start := c.x()
		rest, tones := float64(code.Rest), mark.Tones()
		on := c.late()
		changes := []float64{rest + c.late() - on}
		for i, tone := range tones {
			changes = append(changes, rest+float64(i+1)*float64(tone.Duration)+c.late()-on)
		}
		phase, coded := 0.0, 2*rest+float64(mark.Duration())
		c.feed(coded+c.late()-on, pace, s.noise, func(t float64) float64 {
			i, _ := slices.BinarySearch(changes, t)
			if i == 0 || i > len(tones) {
				return 0
			}
			phase += 2 * math.Pi * float64(tones[i-1].Frequency) * chartStep / pace
			return size * float64(code.Height) / 2 * math.Sin(phase)
		})
		if !c.manual {
			c.clock += 1 + 5*c.rng.Float64()
		}
		on, phase = c.late(), 10*c.rng.Float64()
		c.bodies = append(c.bodies, c.x()+(settling+guard-on)*pace)
		c.feed(settling+2*guard+s.seconds+c.late()-on, pace, s.noise, func(t float64) float64 { return s.signal(t + phase) })
		c.clock += 1 + 5*c.rng.Float64()
		if s.stopAt > 0 {
			for i := range c.ys {
				c.ys[i] = c.ys[i][:min(int((start+s.stopAt*pace)/chartStep), len(c.ys[i]))]
			}
		}
		if s.tear {
			c.tear()
		}
		coded += lead + settling
		c.takes = append(c.takes, Take{
			Number: number, Name: fmt.Sprintf("take %d", number), Speed: s.speed, Band: testBand, Frequency: s.hz, Manual: c.manual, Interrupted: s.stopAt > 0,
			Paper: Timing{
				CodeStart: code.Rest + trace.Seconds(lead), BodyStart: trace.Seconds(coded + guard),
				BodyEnd: trace.Seconds(coded + guard + s.seconds), End: trace.Seconds(coded + 2*guard + s.seconds),
			},
		})
	}
	return c
}

func (c *chart) perPage() int { return int(math.Round(c.fold / chartStep)) }

// tear runs the paper out to the fold, with the pens where they are.
func (c *chart) tear() {
	for i, y := range c.ys {
		for len(c.ys[i])%c.perPage() != 0 {
			c.ys[i] = append(c.ys[i], y[len(y)-1])
		}
	}
}

// sheet returns page i as one more scan would give it.
func (c *chart) sheet(i int) *scanner.Sheet {
	n := c.perPage()
	s := &scanner.Sheet{Length: trace.Millimetres(c.fold + 0.03*c.rng.NormFloat64()), Height: 240}
	datum := 0.02 * c.rng.NormFloat64()
	for pen, y := range c.ys {
		t := trace.Trace{Channel: pen + 1, Step: chartStep, Y: slices.Clone(y[i*n : (i+1)*n]), Pen: 0.3, Accuracy: trace.Accuracy{Datum: 0.02}}
		offset := float32(datum + 0.008*c.rng.NormFloat64())
		for j := range t.Y {
			if t.Y[j] += offset; j < 2 || j >= n-2 {
				t.Y[j] = float32(math.NaN())
			}
		}
		if pen < len(c.zeros) {
			s.Traces = append(s.Traces, t)
		} else if t.Channel = 0; c.marker {
			s.Marker = &t
		}
	}
	return s
}

// upsideDown returns what the digitizer makes of a sheet that lies the wrong way up.
func upsideDown(s *scanner.Sheet) *scanner.Sheet {
	pens := slices.Clone(s.Traces)
	if s.Marker != nil {
		pens = append(pens, *s.Marker)
	}
	slices.Reverse(pens)
	for i := range pens {
		pens[i].Channel, pens[i].Y = i+1, slices.Clone(pens[i].Y)
		slices.Reverse(pens[i].Y)
		for j, y := range pens[i].Y {
			pens[i].Y[j] = float32(s.Height) - y
		}
	}
	turned := &scanner.Sheet{Length: s.Length, Height: s.Height, Traces: pens[:len(s.Traces)]}
	if s.Marker != nil {
		turned.Marker = &pens[len(s.Traces)]
	}
	return turned
}

// scanned is a chart whose pages have been digitized.
type scanned struct {
	*chart
	spool spool
	pages []*scan
}

func (c *chart) scanAll(t testing.TB) *scanned {
	c.tear()
	s := &scanned{chart: c, spool: spool(t.TempDir())}
	for i := range len(c.ys[0]) / c.perPage() {
		s.pages = append(s.pages, s.scan(t, c.sheet(i), fmt.Sprintf("p%03d", i), false))
	}
	return s
}

// scan adds a sheet to the spool, and the other way up too if both is set.
func (s *scanned) scan(t testing.TB, sheet *scanner.Sheet, name string, both bool) *scan {
	t.Helper()
	page := &scan{file: &file{name: name}, name: name, tried: 2}
	if both {
		if err := page.add(upsideDown(sheet), 180, s.spool); err != nil {
			t.Fatal(err)
		}
	}
	if err := page.add(sheet, 0, s.spool); err != nil {
		t.Fatal(err)
	}
	return page
}

func (s *scanned) locate(pages []*scan) *Index {
	codes := map[int]code.Code{}
	for _, t := range s.takes {
		codes[t.Number], _ = code.New(s.run, t.Number, t.Speed, t.Band)
	}
	x := &Index{paper: map[int]finding{}}
	layOut(s.run, s.takes, codes, pages, s.spool).report(x)
	return x
}

func (s *scanned) shuffled(pages []*scan) []*scan {
	pages = slices.Clone(pages)
	s.rng.Shuffle(len(pages), func(i, j int) { pages[i], pages[j] = pages[j], pages[i] })
	return pages
}

// span returns the first and last page of a take, from its code to its body's end.
func (s *scanned) span(take int) (first, last int) {
	p, pace := s.takes[take].Paper, float64(s.takes[take].Speed)*(1+s.speedError)
	return int(max(s.bodies[take]-pace*float64(p.BodyStart+0.3), 0) / s.fold), int((s.bodies[take] + pace*float64(p.BodyEnd-p.BodyStart+0.6)) / s.fold)
}

// repeats reports whether a page shows just what the take's page does that lies
// so many pages earlier.
func (s *scanned) repeats(take, page, by int) bool {
	first, last := s.span(take)
	period := float64(s.takes[take].Speed) * (1 + s.speedError) / float64(s.takes[take].Frequency)
	return by != 0 && page > first && page < last && page-by > first && page-by < last && math.Abs(math.Remainder(float64(by)*s.fold, period)) < 0.5+0.005*period && !math.IsInf(period, 0)
}

// check fails if any body is not on its true pages, in its true place. It
// returns the finished takes that gave a reason instead.
func (s *scanned) check(t *testing.T, x *Index) (missing []int) {
	t.Helper()
	for i, take := range s.takes {
		b, err := x.Paper(take.Number)
		if err != nil {
			if !take.Interrupted {
				missing = append(missing, i)
			}
			continue
		}
		for _, p := range b.pieces {
			var page int
			if _, err := fmt.Sscanf(p.place.File, "p%d", &page); err != nil || p.place.Turn != 0 {
				t.Errorf("take %d uses %+v", i, p.place)
				break
			}
			off := (float64(page)*s.fold + p.place.From - float64(p.from) - s.bodies[i]) / (b.Speed * float64(take.Speed))
			if math.Abs(off) > guard && !s.repeats(i, page, int(math.Round(off*b.Speed*float64(take.Speed)/s.fold))) {
				t.Errorf("take %d lies %.2f s from its true place on %s", i, off, p.place.File)
				break
			}
		}
	}
	return missing
}
