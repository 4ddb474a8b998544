package edf

import (
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/eegbench/eegbench/trace"
)

// windowSize is the most bytes that are read from the file at a time.
const windowSize = 256 << 10

// Recordings returns one recording for each stretch, whose channels are the
// given leads in order. See [File.Match] for their names.
func (f *File) Recordings(leads []string) ([]trace.Recording, error) {
	signals, err := f.Match(leads)
	if err != nil {
		return nil, err
	}
	for _, i := range signals {
		if _, _, err := f.Signals[i].scale(); err != nil {
			return nil, fmt.Errorf("%s: %w", f.name, err)
		}
	}
	recordings := make([]trace.Recording, len(f.Stretches))
	for i, s := range f.Stretches {
		recordings[i] = recording{f, s, signals}
	}
	return recordings, nil
}

type recording struct {
	file    *File
	stretch Stretch
	signals []int
}

func (r recording) Name() string {
	if len(r.file.Stretches) == 1 {
		return r.file.name
	}
	return fmt.Sprintf("%s from %.1f s", r.file.name, r.stretch.Onset)
}

func (r recording) Duration() trace.Seconds { return r.stretch.Duration }

// Began returns the recorder's clock at the first sample, or zero if unknown.
func (r recording) Began() time.Time {
	if r.file.Start.IsZero() {
		return time.Time{}
	}
	return r.file.Start.Add(time.Duration(float64(r.stretch.Onset) * float64(time.Second)))
}

func (r recording) Read(from, to trace.Seconds) ([]trace.Trace, error) {
	return r.file.Read(r.stretch, r.signals, from, to)
}

// Read returns the samples of a stretch with from <= t < to, drawn as a
// [trace.Recording] draws them. The signals are indices into Signals, and the
// traces count from 1 in that order. One that is no voltage, or that never
// leaves the end of its range, is unreadable.
func (f *File) Read(s Stretch, signals []int, from, to trace.Seconds) ([]trace.Trace, error) {
	if math.IsNaN(float64(from)) || math.IsNaN(float64(to)) {
		return nil, errors.New("the time to read is not a number")
	}
	traces := make([]trace.Trace, len(signals))
	var cursors []*cursor
	firstRecord, endRecord := s.records, int64(0)
	for n, i := range signals {
		t := &traces[n]
		t.Channel = n + 1
		c, err := f.newCursor(f.Signals[i], t, s, from, to)
		if err != nil {
			t.Unreadable = err.Error()
			continue
		}
		cursors = append(cursors, c)
		each := int64(c.signal.Samples)
		firstRecord, endRecord = min(firstRecord, c.next/each), max(endRecord, (c.end+each-1)/each)
	}
	w := window{file: f.data, end: f.dataStart + (s.first+endRecord)*f.recordSize}
	size := f.sampleSize()
	for record := firstRecord; record < endRecord; record++ {
		for _, c := range cursors {
			each := int64(c.signal.Samples)
			for end := min(c.end, (record+1)*each); c.next < end; {
				count := min(end-c.next, windowSize/size)
				b, err := w.bytes(f.dataStart+(s.first+record)*f.recordSize+c.signal.offset+(c.next-record*each)*size, count*size)
				if err != nil {
					return nil, fmt.Errorf("%s: record %d cannot be read: %w", f.name, s.first+record+1, err)
				}
				c.decode(b, int(size))
			}
		}
	}
	for _, c := range cursors {
		if len(c.trace.Y) > 1 && (c.highest <= c.signal.DigitalMin || c.lowest >= c.signal.DigitalMax) {
			c.trace.Unreadable = fmt.Sprintf("signal %q is saturated: it stays at the end of its range", c.signal.Label)
		}
	}
	return traces, nil
}

// cursor fills one trace.
type cursor struct {
	signal     Signal
	trace      *trace.Trace
	zero, step float64
	// next and end count the signal's samples from the start of the stretch.
	next, end       int64
	lowest, highest int
}

func (f *File) newCursor(signal Signal, t *trace.Trace, s Stretch, from, to trace.Seconds) (*cursor, error) {
	zero, step, err := signal.scale()
	if err != nil {
		return nil, err
	}
	interval := float64(f.RecordDuration) / float64(signal.Samples)
	index := func(at trace.Seconds) int64 {
		return int64(min(max(math.Ceil(float64(at)/interval-1e-6), 0), float64(s.records*int64(signal.Samples))))
	}
	c := &cursor{signal: signal, trace: t, zero: zero, step: step, next: index(from), end: index(max(from, to)), lowest: math.MaxInt, highest: math.MinInt}
	t.Start, t.Step = trace.Millimetres(float64(c.next)*interval), trace.Millimetres(interval)
	t.Y = make([]float32, 0, c.end-c.next)
	a, b := c.height(signal.DigitalMin), c.height(signal.DigitalMax)
	t.Floor, t.Ceiling = min(a, b), max(a, b)
	t.Accuracy.Edge = trace.Millimetres(math.Abs(step) / math.Sqrt(12))
	return c, nil
}

func (c *cursor) height(digital int) float32 { return float32(-c.zero - c.step*float64(digital)) }

// decode appends little-endian samples of size bytes each.
func (c *cursor) decode(b []byte, size int) {
	y, lowest, highest := c.trace.Y, c.lowest, c.highest
	c.next += int64(len(b) / size)
	for ; len(b) >= size; b = b[size:] {
		digital := int(b[0]) | int(int8(b[1]))<<8
		if size == 3 {
			digital = digital&0xffff | int(int8(b[2]))<<16
		}
		lowest, highest = min(lowest, digital), max(highest, digital)
		y = append(y, c.height(digital))
	}
	c.trace.Y, c.lowest, c.highest = y, lowest, highest
}

// window reads ahead, but not past end.
type window struct {
	file       io.ReaderAt
	start, end int64
	data       []byte
}

func (w *window) bytes(offset, n int64) ([]byte, error) {
	if offset < w.start || offset+n > w.start+int64(len(w.data)) {
		size := min(windowSize, w.end-offset)
		if int64(cap(w.data)) < size {
			w.data = make([]byte, size)
		}
		w.start, w.data = offset, w.data[:size]
		if _, err := w.file.ReadAt(w.data, offset); err != nil {
			return nil, err
		}
	}
	return w.data[offset-w.start:][:n], nil
}
