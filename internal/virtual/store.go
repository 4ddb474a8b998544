package virtual

import (
	"errors"
	"math"
	"os"
	"time"

	"github.com/eegbench/eegbench/internal/edf"
	"github.com/eegbench/eegbench/internal/virtual/internal/recorder"
)

// store writes the digital recorder's memory as EDF+ files.
type store struct {
	spool *spool
	epoch time.Time
	// longest and seconds are the most and the present length of a file.
	longest, seconds int
	file             *os.File
	writer           *edf.Writer
	err              error
}

func (s *store) Append(second [][]float64, since float64) {
	if s.seconds == 0 {
		s.err = s.open(s.epoch.Add(time.Duration(math.Round(since-1)) * time.Second))
	}
	if s.err == nil {
		s.err = s.writer.WriteRecord(second)
	}
	if s.seconds++; s.seconds == s.longest {
		s.Close()
	}
}

func (s *store) open(start time.Time) (err error) {
	h := edf.Header{Patient: "Verification", Equipment: "Simulated Digital 19", Start: start, RecordDuration: 1}
	for _, lead := range recorder.Leads {
		h.Signals = append(h.Signals, edf.Signal{
			Label: "EEG " + lead + "-Ref", Unit: "uV", Samples: recorder.SampleRate,
			PhysicalMin: -recorder.FullScale - recorder.Resolution, PhysicalMax: recorder.FullScale,
		})
	}
	if s.file, err = s.spool.create(); err == nil {
		s.writer, err = edf.NewWriter(s.file, h)
	}
	return err
}

func (s *store) Break() {
	if s.seconds > s.longest/9 {
		s.Close()
	}
}

func (s *store) Close() {
	if s.seconds == 0 {
		return
	}
	path, err := "", s.err
	if err == nil {
		err = s.writer.Close()
	}
	if s.file != nil {
		path, err = finish(s.file, err)
	}
	s.spool.add("edf", func(int) (string, error) { return path, err })
	s.seconds, s.file, s.writer, s.err = 0, nil, nil, nil
}

// discard removes the open file when the bench stops.
func (s *store) discard() {
	if s.file != nil {
		_, _ = finish(s.file, errors.New("the bench has stopped"))
		s.file, s.err = nil, os.ErrClosed
	}
}
