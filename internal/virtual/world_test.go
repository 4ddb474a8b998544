package virtual

import (
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/internal/virtual/internal/circuit"
	"github.com/eegbench/eegbench/internal/virtual/internal/recorder"
	"github.com/eegbench/eegbench/internal/virtual/paper"
)

type noStore struct{}

func (noStore) Append([][]float64, float64) {}
func (noStore) Break()                      {}
func (noStore) Close()                      {}

// bareWorld has no instruments, and throws its record away.
func bareWorld(tb testing.TB, digital bool, channels int) *world {
	model := recorder.NewModel(digital)
	truth, err := recorder.NewTruth(model, channels, 1, nil)
	if err != nil {
		tb.Fatal(err)
	}
	roll := paper.NewRoll(recorder.NewSheet(model, truth), func(paper.Sheet) {})
	r := recorder.NewPenRecorder(model, truth, 1, roll)
	if digital {
		r = recorder.NewDigitalRecorder(model, truth, 1, roll, noStore{})
	}
	return newWorld(time.Unix(0, 0), r, truth, &Options{})
}

func BenchmarkMinute(b *testing.B) {
	for name, w := range map[string]*world{"pens": bareWorld(b, false, 8), "digital": bareWorld(b, true, 19)} {
		w.closed = map[circuit.Contact]bool{"source.g1": true, "path.divider": true, "series.z1": true, "offset.none": true}
		for i := range w.inputs {
			w.closed[circuit.InputContact(i+1, "signal")] = true
		}
		w.setOutput(0, emulate.Output{Signal: instruments.Signal{Shape: instruments.Sine, Frequency: 10, Amplitude: 1}, On: true, Since: w.epoch})
		w.obey("RUN")
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				w.advance(time.Minute)
			}
		})
	}
}

func FuzzSerialCommand(f *testing.F) {
	for _, seed := range []string{"SENS 10", "sens 1,2", "OHM 1", "OHM? 1", "RUN", "STOP 1", "TC NaN", "LP 35,", ""} {
		f.Add(seed)
	}
	w := bareWorld(f, false, 2)
	f.Fuzz(func(t *testing.T, line string) {
		if answer := w.obey(line); answer == "" || strings.ContainsAny(answer, "\r\n") {
			t.Errorf("%q is answered with %q, which is not one line", line, answer)
		}
	})
}
