package read

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/eegbench/eegbench/trace"
)

// drawn samples y(x) at 300 dpi, with noise that is correlated over 0.3 mm.
func drawn(length, noise float64, random *rand.Rand, y func(x float64) float64) trace.Trace {
	t := trace.Trace{Step: 25.4 / 300, Pen: 0.3}
	const keep = 0.6
	n := 0.0
	for i := 0; float64(t.X(i)) < length; i++ {
		n = keep*n + math.Sqrt(1-keep*keep)*noise*random.NormFloat64()
		t.Y = append(t.Y, float32(y(float64(t.X(i)))+n))
	}
	return t
}

func blank(t trace.Trace, from, to trace.Millimetres) {
	for y, i := t.Slice(from, to).Y, 0; i < len(y); i++ {
		y[i] = float32(math.NaN())
	}
}

// holds checks over seeded trials that the stated intervals hold the truth at
// least 88 times in 100, and that they are not wider than widest.
func holds(t *testing.T, widest float64, trial func(*rand.Rand) (e trace.Estimate, truth float64, err error)) {
	t.Helper()
	random := rand.New(rand.NewPCG(7, 7))
	held, widths := 0, []float64{}
	for range 100 {
		e, truth, err := trial(random)
		if err != nil {
			t.Fatal(err)
		}
		if widths = append(widths, e.Expanded()); math.Abs(e.Value-truth) <= e.Expanded() {
			held++
		}
	}
	if width := median(widths); held < 88 || width > widest {
		t.Errorf("%d of 100 intervals hold the truth, and their median half-width is %.3g", held, width)
	}
}

var pen = Recorder{Decay: 15, Settle: 0.45}

func TestEdgesUnderNoise(t *testing.T) {
	holds(t, 0.03, func(random *rand.Rand) (trace.Estimate, float64, error) {
		phase, half := 15*random.Float64(), 7.5*(0.94+0.12*random.Float64())
		record := drawn(600, 0.2, random, func(x float64) float64 {
			n, since := math.Modf((x + phase) / half)
			return 31 + (1-2*math.Mod(n, 2))*2/(1+math.Exp(-half/15))*math.Exp(-since*half/15)
		})
		blank(record, 298, 303)
		record.Y[1000] -= 12
		e, err := Edges(record, 15, pen)
		return e, 2, err
	})
}

func TestEdgesRefusesNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 50 {
		if e, err := Edges(drawn(75, 0.2*float64(i%2), random, func(float64) float64 { return 0 }), 15, pen); err == nil && e.Value > 0.3 {
			t.Errorf("noise alone reads as edges of %g mm", e.Value)
		}
	}
}

func TestStepWithAWrongTimeConstant(t *testing.T) {
	holds(t, 0.1, func(random *rand.Rand) (trace.Estimate, float64, error) {
		h, decay, at := 12*random.Float64()-6, 15*(0.9+0.2*random.Float64()), 21+12*(random.Float64()-0.5)
		e, err := Step(drawn(63, 0.03, random, func(x float64) float64 {
			y := 40 - 0.2*h*math.Exp(-x/decay)
			if x > at {
				y += h * math.Exp(-(x-at)/decay)
			}
			if x > at+21 {
				y -= h * math.Exp(-(x-at-21)/decay)
			}
			return y
		}), pen)
		return e, h, err
	})
}

func TestTicksEitherWayWithOneMissing(t *testing.T) {
	holds(t, 0.03, func(random *rand.Rand) (trace.Estimate, float64, error) {
		interval, phase, height := 14+2*random.Float64(), 15*random.Float64(), float64(4*random.IntN(2)-2)
		record := drawn(90, 0.02, random, func(x float64) float64 {
			if n, since := math.Modf((x + phase) / interval); since < 0.05 && n != 3 {
				return height
			}
			return 0
		})
		e, err := Ticks(record)
		return e, interval, err
	})
	if _, err := Ticks(drawn(90, 0.02, rand.New(rand.NewPCG(1, 1)), func(float64) float64 { return 0 })); err == nil {
		t.Error("a still marker pen gave an interval")
	}
}

// paged draws 30 pages, each set off by its own error of the datum.
func paged(random *rand.Rand, y func(x float64) float64) trace.Trace {
	t := trace.Trace{Step: 2, Accuracy: trace.Accuracy{Datum: 0.02}}
	off := 0.0
	for i := range 4500 {
		if i%150 == 0 {
			off = 0.02 * random.NormFloat64()
		}
		t.Y = append(t.Y, float32(y(float64(t.X(i)))+off))
	}
	return t
}

func TestDriftOverPages(t *testing.T) {
	holds(t, 0.06, func(random *rand.Rand) (trace.Estimate, float64, error) {
		drift := 1.5 * random.Float64()
		b, err := Follow(paged(random, func(x float64) float64 { return drift * x / 9000 }))
		if err != nil {
			return trace.Estimate{}, 0, err
		}
		return b.Range(), drift, nil
	})
}

func TestDriftKeepsAShortExcursion(t *testing.T) {
	record := paged(rand.New(rand.NewPCG(1, 1)), func(x float64) float64 {
		if 4000 < x && x < 4150 {
			return 1.2
		}
		return 0
	})
	if b, err := Follow(record); err != nil || math.Abs(b.Range().Value-1.2) > 0.1 {
		t.Errorf("10 s at 1.2 mm reads as %+v, %v", b.Range(), err)
	}
	blank(record, 8600, 9000)
	if _, err := Follow(record); err == nil {
		t.Error("a baseline without its end was read")
	}
}

func TestSolidBandIsManyDeflections(t *testing.T) {
	band := drawn(900, 0, rand.New(rand.NewPCG(1, 1)), func(float64) float64 { return 0 })
	for range band.Y {
		band.Low, band.High = append(band.Low, -1), append(band.High, 1)
	}
	if n, err := Deflections(band, 15); err != nil || n.Repeated(1).Value != 2 {
		t.Errorf("hum of 2 mm reads as %+v, %v", n.Repeated(1), err)
	}
}

func TestFewPatchesOfSolidInkMayBeBlots(t *testing.T) {
	for patches, want := range map[int]float64{2: 0, 20: 2} {
		record := drawn(900, 0, rand.New(rand.NewPCG(1, 1)), func(float64) float64 { return 0 })
		record.Low, record.High = slices.Clone(record.Y), slices.Clone(record.Y)
		for k := range patches * 24 {
			i := 100 + k/24*500 + k%24
			record.Low[i], record.High[i] = -1, 1
		}
		n, err := Deflections(record, 15)
		rest, _ := Deflections(WithoutBlots(record), 15)
		if clean := rest.Repeated(1).Value; err != nil || n.Repeated(1).Value != 2 || clean != want {
			t.Errorf("%d patches read as %g, and without blots as %g; %v", patches, n.Repeated(1).Value, clean, err)
		}
	}
}

func TestWideSpikeIsOneDeflection(t *testing.T) {
	record := drawn(900, 0.05, rand.New(rand.NewPCG(1, 1)), func(x float64) float64 {
		return 5 * math.Exp(-(x-400)*(x-400)/2.25)
	})
	n, err := Deflections(record, 15)
	if err != nil || math.Abs(n.Largest(0).Value-5) > 0.3 || n.Largest(1).Value > 1.5 {
		t.Errorf("the largest deflections are %g and %g, %v", n.Largest(0).Value, n.Largest(1).Value, err)
	}
}

func TestSweptPeakIgnoresDust(t *testing.T) {
	record := drawn(75, 0, rand.New(rand.NewPCG(1, 1)), func(x float64) float64 { return 3 * math.Sin(2*math.Pi*x/1.5) })
	record.Y[410] = 9
	if e, err := SweptPeak(record, 1.65); err != nil || math.Abs(e.Value-6) > 0.1 {
		t.Errorf("%+v, %v", e, err)
	}
}
