package scanner_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/internal/virtual/paper"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/trace"
)

const tick = 1.0 / 16000

// penPath returns 3.4 s of a pen's steady response, behind a high-pass, with the
// given play.
func penPath(r *rand.Rand, play float64, input func(t float64) float64) []float64 {
	tau, omega, damping := pick(r, 0.3, 1, 1, 5), 2*math.Pi*between(r, 65, 110), between(r, 0.5, 0.95)
	const settled, length = 25, 3.4 // s
	var path []float64
	var mean, y, v, tip float64
	for t := -settled * 1.0; t < length; t += tick {
		u := input(t)
		mean += (u - mean) * tick / tau
		v += (omega*omega*(u-mean-y) - 2*damping*omega*v) * tick
		y += v * tick
		if tip = min(max(tip, y-play/2), y+play/2); t >= 0 {
			path = append(path, tip)
		}
	}
	return path
}

// stopTest is a wave, and the least loss, in mm, that is to be seen when the pen
// meets one stop and when it meets both.
type stopTest struct {
	square    bool
	hertz     float64
	one, both float64
	// seen is the share of them that must be, in per cent.
	seen int
}

// draw returns a page on which the first pen is free, the second has as much
// friction as R 89 allows, the third meets one stop and the fourth meets both.
func (c stopTest) draw(seed uint64) (paper.Sheet, paper.Look) {
	r := rand.New(rand.NewPCG(seed, 3))
	sheet, look := paper.NewSheet(85, 4, paper.NoMarker), paper.RandomLook(seed)
	look.Defects, look.DPI = paper.Defects{Dust: look.Defects.Dust, Vanish: look.Defects.Vanish}, min(look.DPI, 400)
	for i, play := range []float64{0, between(r, 0.1, 0.5), 0, 0} {
		path := penPath(r, play, func(t float64) float64 {
			y := math.Sin(2 * math.Pi * c.hertz * t)
			if c.square {
				return math.Copysign(9, y)
			}
			return 10 * y
		})
		top, bottom, more := slices.Max(path), slices.Min(path), between(r, 0, 1.5)
		switch {
		case i == 2:
			top -= c.one + more
		case i == 3 && c.square:
			// Both plateaus are cut, and not only the tips.
			top = path[int(0.25/c.hertz/tick)] - c.both - more
			bottom = -top
		case i == 3:
			top, bottom = top-c.both-more, bottom+c.both+more
		}
		sheet.Pens[i].Width = between(r, 0.25, 0.42)
		noise := tremor(r)
		sheet.Draw(i, speed, func(t float64) float64 {
			at, part := math.Modf((t + 0.2) / tick)
			return min(max(path[int(at)]*(1-part)+path[int(at)+1]*part+noise(t), bottom), top)
		})
	}
	return sheet, look
}

// refusal returns the reason why a value of the wave is left out, if one is.
func (c stopTest) refusal(pen trace.Trace) string {
	var square trace.Square
	var err error
	if c.square {
		square, err = trace.MeasureSquare(pen)
	} else {
		_, err = trace.MeasureSine(pen)
	}
	if err != nil {
		return err.Error()
	}
	return square.NoOvershoot
}

func TestStopsAreToldFromFriction(t *testing.T) {
	pages := 2
	if needs.Full() {
		pages = 20
	}
	for _, c := range []stopTest{
		{false, 1, 0.6, 0.6, 95}, {false, 10, 0.6, 0.6, 95}, {false, 20, 1.5, 2.5, 50}, {false, 30, 1.5, 2.5, 50}, {true, 10, 1, 0.1, 80}, {true, 2, 1, 0.6, 80},
	} {
		if c.seen < 80 && !needs.Full() {
			continue // two pages show no rate
		}
		var refused [4]int
		for seed := range uint64(pages) {
			sheet, look := c.draw(seed + 100)
			for i, pen := range digitize(t, scan(t, sheet, look, seed), scanner.Options{Channels: 4}).Traces {
				if strings.Contains(c.refusal(pen), "clipped") {
					refused[i]++
				}
			}
		}
		t.Logf("%+v: of %d pages, %d free pens, %d with friction, %d at one stop and %d at both are called clipped", c, pages, refused[0], refused[1], refused[2], refused[3])
		// A fast sine that is cut on both sides looks like one drawn by a broader pen.
		if least := pages * c.seen / 100; refused[0]+refused[1] > 0 || refused[2] < least || refused[3] < least && c.hertz < 30 {
			t.Errorf("%+v: want no free pen called clipped, and %d of those at a stop", c, least)
		}
	}
}

// TestAWaveThatFillsTheTravel cuts a solid band on both sides, which its ink does not show.
func TestAWaveThatFillsTheTravel(t *testing.T) {
	const travel = 20
	sheet := paper.NewSheet(60, 2, paper.NoMarker)
	for pen, height := range []float64{19, 23} {
		sheet.Draw(pen, speed, func(t float64) float64 {
			return min(max(height/2*math.Sin(2*math.Pi*100*t), -travel/2), travel/2)
		})
	}
	pens := digitize(t, scan(t, sheet, paper.DefaultLook(), 1), scanner.Options{Channels: 2, Travel: travel}).Traces
	if free, cut := (stopTest{}).refusal(pens[0]), (stopTest{}).refusal(pens[1]); free != "" || !strings.Contains(cut, "both of the pen's stops") {
		t.Errorf("got %q for the free pen and %q for the other", free, cut)
	}
}

// TestAPrintersSquareIsNotClipped draws a square that is as level and as sharp
// as a clipped one, but with a line that does not thin.
func TestAPrintersSquareIsNotClipped(t *testing.T) {
	sheet, look := paper.NewSheet(60, 1, paper.NoMarker), paper.DefaultLook()
	sheet.Draw(0, speed, func(t float64) float64 { return 9 * math.Tanh(40*math.Sin(2*math.Pi*10*t)) })
	for thinning, want := range map[float64]bool{0: false, 0.5: true} {
		look.Thinning = thinning
		square, err := trace.MeasureSquare(digitize(t, scan(t, sheet, look, 1), scanner.Options{Channels: 1}).Traces[0])
		if err != nil || strings.Contains(square.NoPlateau, "clipped") != want {
			t.Errorf("thinning by %g: got %.2f mm, %q, %v", thinning, square.Amplitude.Value, square.NoPlateau, err)
		}
	}
}
