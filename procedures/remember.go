package procedures

import (
	"hash/maphash"
	"math"
	"sync"

	"github.com/eegbench/eegbench/trace"
)

// remembered returns a measurement that is made once for each trace, although
// several points are read from it. It goes by the trace's content, so a suite can
// be evaluated again on other evidence, and from several goroutines.
func remembered[T any](measure func(trace.Trace) (T, error)) func(trace.Trace) (T, error) {
	type key struct {
		samples          uint64
		start, step, pen trace.Millimetres
		accuracy         trace.Accuracy
		unreadable       string
	}
	var results sync.Map
	seed := maphash.MakeSeed()
	return func(t trace.Trace) (T, error) {
		var h maphash.Hash
		h.SetSeed(seed)
		for _, samples := range [][]float32{t.Y, t.Low, t.High, t.Ink} {
			for _, y := range samples {
				maphash.WriteComparable(&h, math.Float32bits(y))
			}
		}
		once, _ := results.LoadOrStore(key{h.Sum64(), t.Start, t.Step, t.Pen, t.Accuracy, t.Unreadable},
			sync.OnceValues(func() (T, error) { return measure(t) }))
		return once.(func() (T, error))()
	}
}
