package bench

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/eegbench/eegbench/procedures"
)

// assess judges a point limited to ±5 whose attempts read as given. NaN is an
// unreadable stretch, and +Inf makes the measurement panic.
func assess(ruler []float64, attempts ...[]float64) PointResult {
	a := &assessor{plan: &Plan{}, history: replay(nil)}
	for _, shown := range attempts {
		a.history.add(Entry{Display: &Take{Key: "k", Shown: shown}})
	}
	if ruler != nil {
		a.rulers = []*RulerEntry{{Clause: "c", Label: "p", Readings: ruler}}
	}
	return a.point("c", procedures.Point{
		Label: "p", Lower: new(-5.0), Upper: new(5.0), Segments: []string{"k"}, Repeats: 3,
		Read: func(e procedures.Evidence, repeat int) (procedures.Reading, error) {
			v, err := e.Shown("k", repeat)
			if math.IsInf(v, 1) {
				panic("odd record")
			} else if math.IsNaN(v) {
				err = errors.New("a blot")
			}
			return procedures.Reading{Value: v}, err
		},
	}, nil)
}

func TestWhichAttemptCounts(t *testing.T) {
	blot := math.NaN()
	good, bad, gappy, badAndGappy := []float64{1, 2, 3}, []float64{1, 6, 1}, []float64{1, blot, 1}, []float64{6, blot, 1}
	for name, c := range map[string]struct {
		got      PointResult
		verdict  procedures.Verdict
		readings []float64
	}{
		"never taken":                   {assess(nil), procedures.Incomplete, nil},
		"one reading short":             {assess(nil, gappy), procedures.Incomplete, []float64{1, 1}},
		"a panic":                       {assess(nil, []float64{1, 1, math.Inf(1)}), procedures.Incomplete, []float64{1, 1}},
		"retaken":                       {assess(nil, gappy, good), procedures.Pass, good},
		"a failure is not retaken away": {assess(nil, badAndGappy, good), procedures.Fail, []float64{6, 1}},
		"a later failure stands":        {assess(nil, good, bad), procedures.Fail, bad},
		"a ruler fills a gap":           {assess(good, gappy), procedures.Pass, good},
		"a ruler can fail":              {assess(bad, gappy), procedures.Fail, bad},
		"a ruler undoes no failure":     {assess(good, bad), procedures.Fail, bad},
	} {
		if c.got.Verdict != c.verdict || !slices.Equal(c.got.Readings, c.readings) {
			t.Errorf("%s: %s %v, want %s %v", name, c.got.Verdict, c.got.Readings, c.verdict, c.readings)
		}
	}
}
