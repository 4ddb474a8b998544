package edf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/eegbench/eegbench/trace"
)

// File is an open EDF or BDF file. It may be read concurrently.
type File struct {
	layout
	// Stretches are the unbroken parts of the recording, in order.
	Stretches []Stretch

	name   string
	data   io.ReaderAt
	closer io.Closer
}

// Stretch is a run of records without a gap.
type Stretch struct {
	// Onset counts from the file's first sample.
	Onset, Duration trace.Seconds

	first, records int64
}

// Open opens a file, and checks its header against its size. The error is
// ErrFormat if the file is of another kind.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	var f *File
	if err == nil {
		f, err = read(file, info.Size())
	}
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	f.name, f.closer = filepath.Base(path), file
	return f, nil
}

// Close closes the file, and with it its recordings.
func (f *File) Close() error { return f.closer.Close() }

func read(data io.ReaderAt, size int64) (*File, error) {
	l, err := readLayout(data)
	if err != nil {
		return nil, err
	}
	f := &File{layout: l, data: data}
	if err := f.countRecords(size); err != nil {
		return nil, err
	}
	return f, f.findStretches()
}

func (f *File) countRecords(size int64) error {
	present := (size - f.dataStart) / f.recordSize
	switch {
	case f.records > present:
		return fmt.Errorf("the file is truncated: it holds %d of its %d records; export it again", present, f.records)
	case present == 0:
		return errors.New("it holds no record")
	case f.records == unknownCount:
		// The recorder never closed the file, so its last record may be partial.
		f.records = present
		return nil
	}
	// Anything but padding after the last record means that the header does not
	// describe the data, and every sample would be in doubt.
	end := f.dataStart + f.records*f.recordSize
	if size-end <= 4096 && present == f.records {
		rest := make([]byte, size-end)
		if _, err := f.data.ReadAt(rest, end); len(rest) == 0 || err == nil && len(bytes.Trim(rest, "\x00\x1a\r\n ")) == 0 {
			return nil
		}
	}
	return fmt.Errorf("the header is damaged: %d bytes follow the %d records that it states; export the file again", size-end, f.records)
}

// findStretches reads when each record starts. A file that calls itself
// continuous is believed if its last record starts when it should.
func (f *File) findStretches() error {
	f.Stretches = []Stretch{{Duration: trace.Seconds(f.records) * f.RecordDuration, records: f.records}}
	if !f.plus || len(f.notes) == 0 {
		return nil
	}
	origin, err := f.onset(0)
	last, lastErr := f.onset(f.records - 1)
	if err == nil && !f.Start.IsZero() {
		f.Start = f.Start.Add(time.Duration(math.Round(float64(origin) * float64(time.Second))))
	}
	fastest := 1
	for _, s := range f.Signals {
		fastest = max(fastest, s.Samples)
	}
	tolerance := float64(f.RecordDuration) / float64(2*fastest)
	punctual := math.Abs(float64(last-origin-trace.Seconds(f.records-1)*f.RecordDuration)) <= tolerance
	if !f.Discontinuous && (err != nil || lastErr != nil || punctual) {
		return nil
	}
	f.Stretches = nil
	var due trace.Seconds
	for record := range f.records {
		onset, err := f.onset(record)
		if err != nil {
			return err
		}
		switch gap := float64(onset - due); {
		case record == 0 || gap > tolerance:
			f.Stretches = append(f.Stretches, Stretch{Onset: onset - origin, first: record})
		case gap < -tolerance:
			return fmt.Errorf("the file is damaged: record %d starts at %g s, before the one before it ends at %g s", record+1, onset, due)
		}
		s := &f.Stretches[len(f.Stretches)-1]
		s.records++
		s.Duration = trace.Seconds(s.records) * f.RecordDuration
		due = onset + f.RecordDuration
	}
	return nil
}
