package virtual

import (
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/internal/virtual/internal/recorder"
	"github.com/eegbench/eegbench/internal/virtual/paper"
)

func FuzzSerialCommand(f *testing.F) {
	for _, seed := range []string{"SENS 10", "sens 1,2", "OHM 1", "OHM? 1", "RUN", "STOP 1", "TC NaN", "LP 35,", ""} {
		f.Add(seed)
	}
	model := recorder.NewModel(false)
	truth, err := recorder.NewTruth(model, 2, 1, nil)
	if err != nil {
		f.Fatal(err)
	}
	roll := paper.NewRoll(recorder.NewSheet(model, truth), func(paper.Sheet) {})
	w := newWorld(time.Unix(0, 0), recorder.NewPenRecorder(model, truth, 1, roll), truth, &Options{})
	f.Fuzz(func(t *testing.T, line string) {
		if answer := w.obey(line); answer == "" || strings.ContainsAny(answer, "\r\n") {
			t.Errorf("%q is answered with %q, which is not one line", line, answer)
		}
	})
}
