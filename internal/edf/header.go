// Package edf reads and writes the files of digital recorders: EDF, EDF+
// (continuous or not) and BDF. It holds no more of a file in memory than the
// caller asks for.
package edf

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/eegbench/eegbench/trace"
)

const (
	edfMagic = "0       "
	bdfMagic = "\xffBIOSEMI"
	// blockSize is the size of the fixed header, and of each signal's part.
	blockSize = 256
	// countOffset is where the header states the number of records.
	countOffset  = 236
	unknownCount = -1
)

// ErrFormat marks a file that is neither EDF nor BDF.
var ErrFormat = errors.New("not an EDF or BDF file")

// Header describes a file.
type Header struct {
	Patient, Equipment string
	// Start is the recorder's clock at the first sample, or zero if unreadable.
	Start          time.Time
	RecordDuration trace.Seconds
	// BDF is set for 24-bit samples, and Discontinuous if there may be gaps.
	BDF, Discontinuous bool
	// Signals leaves out the annotations.
	Signals []Signal
}

func (h Header) sampleSize() int64 {
	if h.BDF {
		return 3
	}
	return 2
}

// Signal describes one signal.
type Signal struct {
	Label, Unit, Prefilter string
	// The ends of the digital range stand for those of the physical range, which
	// may be inverted. A Writer takes an empty digital range for the widest.
	PhysicalMin, PhysicalMax float64
	DigitalMin, DigitalMax   int
	// Samples is the number of samples in a record.
	Samples int

	offset int64 // bytes from the start of a record
}

// step returns the physical value of one digital step.
func (s Signal) step() float64 {
	return (s.PhysicalMax - s.PhysicalMin) / float64(s.DigitalMax-s.DigitalMin)
}

// layout is a header with what is needed to find the samples.
type layout struct {
	Header
	plus                           bool
	notes                          []Signal
	dataStart, records, recordSize int64
}

// fields reads a header's fixed-width fields, and keeps the first error.
type fields struct {
	rest []byte
	err  error
}

func (f *fields) text(width int) string {
	field := f.rest[:width]
	f.rest = f.rest[width:]
	return strings.Trim(decodeText(field), " \x00")
}

func (f *fields) number(width int, name string) float64 {
	text := f.text(width)
	value, err := parseNumber(text)
	if err != nil && f.err == nil {
		f.err = fmt.Errorf("the header is damaged: %s is %q, which is no number", name, text)
	}
	return value
}

func (f *fields) integer(width int, name string) int {
	value := f.number(width, name)
	if (value != math.Trunc(value) || math.Abs(value) >= 1e8) && f.err == nil {
		f.err = fmt.Errorf("the header is damaged: %s is %g, which is no usable whole number", name, value)
	}
	return int(value)
}

// parseNumber also takes the decimal comma that some recorders write.
func parseNumber(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil || !(math.Abs(value) < 1e15) {
		return 0, strconv.ErrSyntax
	}
	return value, nil
}

// decodeText reads UTF-8, or else Latin-1. The format asks for ASCII.
func decodeText(b []byte) string {
	if utf8.Valid(b) {
		return string(b)
	}
	runes := make([]rune, len(b))
	for i, c := range b {
		runes[i] = rune(c)
	}
	return string(runes)
}

func readLayout(file io.ReaderAt) (layout, error) {
	var l layout
	block := make([]byte, blockSize)
	n, err := file.ReadAt(block, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return l, err
	}
	l.BDF = string(block[:8]) == bdfMagic
	if !l.BDF && string(block[:8]) != edfMagic {
		return l, ErrFormat
	}
	if n < blockSize {
		return l, errors.New("the file is truncated within its header")
	}
	f := &fields{rest: block[8:]}
	l.Patient, l.Equipment = f.text(80), f.text(80)
	l.Start = parseStart(f.text(8), f.text(8))
	l.dataStart = int64(f.integer(8, "the header's size"))
	kind := f.text(44)
	l.plus = strings.HasPrefix(kind, "EDF+") || strings.HasPrefix(kind, "BDF+")
	l.Discontinuous = l.plus && strings.HasPrefix(kind[4:], "D")
	l.records = int64(f.integer(8, "the number of records"))
	l.RecordDuration = trace.Seconds(f.number(8, "a record's duration"))
	count := f.integer(4, "the number of signals")
	switch {
	case f.err != nil:
		return l, f.err
	case count < 1 || l.dataStart != blockSize*int64(count+1):
		return l, fmt.Errorf("the header is damaged: %d bytes do not suit %d signals", l.dataStart, count)
	case l.records < unknownCount:
		return l, fmt.Errorf("the header is damaged: it states %d records", l.records)
	}
	block = make([]byte, blockSize*count)
	if _, err := file.ReadAt(block, blockSize); errors.Is(err, io.EOF) {
		return l, errors.New("the file is truncated within its header")
	} else if err != nil {
		return l, err
	}
	if err := l.readSignals(&fields{rest: block}, count); err != nil {
		return l, err
	}
	switch {
	case len(l.Signals) == 0:
		return l, errors.New("it holds annotations but no signal")
	case l.RecordDuration < 1e-6:
		return l, fmt.Errorf("the header is damaged: a record lasts %g s", l.RecordDuration)
	case l.Discontinuous && len(l.notes) == 0:
		return l, errors.New("the header is damaged: the file has gaps, but no annotations that say where")
	}
	return l, nil
}

// readSignals reads the signals' fields, which are stored column by column.
func (l *layout) readSignals(f *fields, count int) error {
	signals := make([]Signal, count)
	column := func(name string, read func(s *Signal, name string)) {
		for i := range signals {
			read(&signals[i], fmt.Sprintf("%s of signal %d (%s)", name, i+1, signals[i].Label))
		}
	}
	column("the label", func(s *Signal, _ string) { s.Label = f.text(16) })
	f.text(80 * count) // transducers
	column("the unit", func(s *Signal, _ string) { s.Unit = f.text(8) })
	column("the physical minimum", func(s *Signal, name string) { s.PhysicalMin = f.number(8, name) })
	column("the physical maximum", func(s *Signal, name string) { s.PhysicalMax = f.number(8, name) })
	column("the digital minimum", func(s *Signal, name string) { s.DigitalMin = f.integer(8, name) })
	column("the digital maximum", func(s *Signal, name string) { s.DigitalMax = f.integer(8, name) })
	column("the filter", func(s *Signal, _ string) { s.Prefilter = f.text(80) })
	column("the number of samples", func(s *Signal, name string) { s.Samples = f.integer(8, name) })
	if f.err != nil {
		return f.err
	}
	for i, s := range signals {
		if s.Samples < 1 {
			return fmt.Errorf("the header is damaged: signal %d (%s) has %d samples in a record", i+1, s.Label, s.Samples)
		}
		s.offset = l.recordSize
		l.recordSize += int64(s.Samples) * l.sampleSize()
		if s.Label == "EDF Annotations" || s.Label == "BDF Annotations" {
			l.notes = append(l.notes, s)
		} else {
			l.Signals = append(l.Signals, s)
		}
	}
	return nil
}

// parseStart reads dd.mm.yy and hh.mm.ss, with any separators. Nothing is
// measured from the result, so a damaged one is no error.
func parseStart(date, clock string) time.Time {
	var n []int
	for _, part := range strings.FieldsFunc(date+" "+clock, func(r rune) bool { return r < '0' || r > '9' }) {
		value, _ := strconv.Atoi(part) // at most 8 digits
		n = append(n, value)
	}
	if len(n) != 6 {
		return time.Time{}
	}
	year := 1985 + (n[2]+15)%100
	return time.Date(year, time.Month(n[1]), n[0], n[3], n[4], n[5], 0, time.UTC)
}
