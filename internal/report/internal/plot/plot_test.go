package plot

import (
	"math"
	"testing"

	_ "github.com/eegbench/eegbench/internal/needs/seeded"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
	"pgregory.net/rapid"
)

func same(s string) string { return s }

func TestAFailureLiesBeyondItsLimit(t *testing.T) {
	d := Plot{Number: same, Series: [][]Sample{{{X: 1, Y: 0, Lower: -5, Upper: 5}, {X: 2, Y: 7.5, Lower: -5, Upper: 5, Failed: true}}}}.Draw()
	var limits []float64
	for _, p := range d.Paths {
		if p.Dashed {
			limits = append(limits, p.Points[0].Y)
		}
	}
	if len(limits) != 2 || d.Dots[1].Colour != doc.Red {
		t.Fatalf("limits at %v, dots %v", limits, d.Dots)
	}
	for i, want := range []float64{0.5, 1.25} {
		if got := (d.Dots[i].Y - limits[0]) / (limits[1] - limits[0]); math.Abs(got-want) > 1e-9 {
			t.Errorf("dot %d lies at %g of the range allowed, want %g", i, got, want)
		}
	}
}

func TestEverythingStaysOnThePlot(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := Plot{Number: same, Joined: rapid.Bool().Draw(t, "joined"), Series: [][]Sample{nil}}
		lower, upper := rapid.SampledFrom([]float64{math.Inf(-1), -5, 200}).Draw(t, "lower"), rapid.SampledFrom([]float64{math.Inf(1), 200}).Draw(t, "upper")
		for i := range rapid.IntRange(1, 32).Draw(t, "samples") {
			p.Series[0] = append(p.Series[0], Sample{X: float64(i + 1), Lower: lower, Upper: upper,
				Y: rapid.Float64Range(-10, 1e6).Draw(t, "y"), Uncertainty: rapid.Float64Range(0, 100).Draw(t, "u")})
		}
		for _, path := range p.Draw().Paths {
			for _, at := range path.Points {
				if !(at.X >= 0 && at.X <= width && at.Y >= 0 && at.Y <= height) {
					t.Fatalf("a line passes through %v", at)
				}
			}
		}
	})
}
