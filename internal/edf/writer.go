package edf

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/eegbench/eegbench/trace"
)

// noteRoom is the bytes of a record that hold its time and its annotations.
const noteRoom = 120

// Writer writes an EDF+ or BDF+ file, record by record.
type Writer struct {
	file   io.WriteSeeker
	buffer *bufio.Writer
	header Header
	// origin is the start's fraction of a second, and skipped the gaps so far.
	origin, skipped trace.Seconds
	records         int
	record          []byte
}

// NewWriter writes the header. Until Close it states an unknown length.
func NewWriter(file io.WriteSeeker, h Header) (*Writer, error) {
	h.Signals = slices.Clone(h.Signals)
	if h.Start.IsZero() {
		h.Start = time.Date(1985, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	if len(h.Signals) == 0 || len(h.Signals) > 9998 {
		return nil, fmt.Errorf("a file cannot have %d signals", len(h.Signals))
	}
	if stored := asStored(float64(h.RecordDuration)); !(stored > 0) || stored != float64(h.RecordDuration) {
		return nil, fmt.Errorf("a record's duration of %g s cannot be stored exactly", h.RecordDuration)
	}
	top := 1<<(8*h.sampleSize()-1) - 1
	for i := range h.Signals {
		s := &h.Signals[i]
		if s.DigitalMin == 0 && s.DigitalMax == 0 {
			s.DigitalMin, s.DigitalMax = -top-1, top
		}
		// Samples are scaled by the range that a reader will see.
		s.PhysicalMin, s.PhysicalMax = asStored(s.PhysicalMin), asStored(s.PhysicalMax)
		if s.Samples < 1 || s.DigitalMin >= s.DigitalMax || s.DigitalMin < -top-1 || s.DigitalMax > top || !(math.Abs(s.step()) > 0) {
			return nil, fmt.Errorf("signal %q needs samples, and ranges that the format can hold", s.Label)
		}
	}
	w := &Writer{file: file, buffer: bufio.NewWriterSize(file, 1<<16), header: h, origin: trace.Seconds(h.Start.Nanosecond()) / 1e9}
	_, err := w.buffer.Write(h.encode(top))
	return w, err
}

// formatNumber writes a number in at most 8 characters, or returns "".
func formatNumber(value float64) string {
	for digits := 7; digits >= 0; digits-- {
		text := strconv.FormatFloat(value, 'f', digits, 64)
		if digits > 0 {
			text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
		}
		if len(text) <= 8 {
			return text
		}
	}
	return ""
}

func asStored(value float64) float64 {
	stored, err := parseNumber(formatNumber(value))
	if err != nil {
		return math.NaN()
	}
	return stored
}

func (h Header) encode(top int) []byte {
	magic, format, continuity := edfMagic, "EDF", "+C"
	if h.BDF {
		magic, format = bdfMagic, "BDF"
	}
	if h.Discontinuous {
		continuity = "+D"
	}
	signals := append(slices.Clone(h.Signals), Signal{
		Label: format + " Annotations", PhysicalMin: -1, PhysicalMax: 1,
		DigitalMin: -top - 1, DigitalMax: top, Samples: noteRoom / int(h.sampleSize()),
	})
	b := []byte(magic)
	put := func(width int, text string) { b = fmt.Appendf(b, "%-*.*s", width, width, ascii(text)) }
	word := func(text string) string { return cmp.Or(strings.ReplaceAll(text, " ", "_"), "X") }
	put(80, "X X X "+word(h.Patient))
	put(80, "Startdate "+strings.ToUpper(h.Start.Format("02-Jan-2006"))+" X X "+word(h.Equipment))
	put(16, h.Start.Format("02.01.0615.04.05"))
	put(8, strconv.Itoa(blockSize*(len(signals)+1)))
	put(44, format+continuity)
	put(8, strconv.Itoa(unknownCount))
	put(8, formatNumber(float64(h.RecordDuration)))
	put(4, strconv.Itoa(len(signals)))
	column := func(width int, field func(Signal) string) {
		for _, s := range signals {
			put(width, field(s))
		}
	}
	blank := func(Signal) string { return "" }
	column(16, func(s Signal) string { return s.Label })
	column(80, blank)
	column(8, func(s Signal) string { return s.Unit })
	column(8, func(s Signal) string { return formatNumber(s.PhysicalMin) })
	column(8, func(s Signal) string { return formatNumber(s.PhysicalMax) })
	column(8, func(s Signal) string { return strconv.Itoa(s.DigitalMin) })
	column(8, func(s Signal) string { return strconv.Itoa(s.DigitalMax) })
	column(80, func(s Signal) string { return s.Prefilter })
	column(8, func(s Signal) string { return strconv.Itoa(s.Samples) })
	column(32, blank)
	return b
}

// ascii keeps a text to the characters that a header may hold.
func ascii(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == 'µ' || r == 'μ':
			return 'u'
		case r < ' ' || r > '~':
			return '_'
		}
		return r
	}, text)
}

// WriteRecord writes one record: for each signal its samples, in its physical
// unit. A value beyond the range is stored as the range's end.
func (w *Writer) WriteRecord(samples [][]float64, notes ...Annotation) error {
	if len(samples) != len(w.header.Signals) {
		return fmt.Errorf("a record has %d signals, not %d", len(w.header.Signals), len(samples))
	}
	b := w.record[:0]
	for i, s := range w.header.Signals {
		if len(samples[i]) != s.Samples {
			return fmt.Errorf("signal %q has %d samples in a record, not %d", s.Label, s.Samples, len(samples[i]))
		}
		perUnit, steps := 1/s.step(), float64(s.DigitalMax-s.DigitalMin)
		for _, value := range samples[i] {
			if math.IsNaN(value) {
				return fmt.Errorf("a sample of signal %q is not a number", s.Label)
			}
			digital := s.DigitalMin + int(min(max((value-s.PhysicalMin)*perUnit, 0), steps)+0.5)
			if b = append(b, byte(digital), byte(digital>>8)); w.header.BDF {
				b = append(b, byte(digital>>16))
			}
		}
	}
	end := len(b) + noteRoom
	b = Annotation{Onset: w.origin + w.skipped + trace.Seconds(w.records)*w.header.RecordDuration}.appendTo(b)
	for _, a := range notes {
		if strings.ContainsAny(a.Text, beforeDuration+afterText+afterList) {
			return fmt.Errorf("the annotation %q holds a control character", a.Text)
		}
		a.Onset += w.origin
		b = a.appendTo(b)
	}
	if len(b) > end {
		return fmt.Errorf("the annotations of one record exceed %d bytes", noteRoom)
	}
	w.record = append(b, make([]byte, end-len(b))...)
	w.records++
	_, err := w.buffer.Write(w.record)
	return err
}

// Skip leaves a gap before the next record of a discontinuous file.
func (w *Writer) Skip(gap trace.Seconds) error {
	if !w.header.Discontinuous || w.records == 0 || !(gap >= 0) {
		return errors.New("a gap must be positive, and follow a record of a discontinuous file")
	}
	w.skipped += gap
	return nil
}

// Close states the number of records. It leaves the underlying file open.
func (w *Writer) Close() error {
	if err := w.buffer.Flush(); err != nil {
		return err
	}
	if _, err := w.file.Seek(countOffset, io.SeekStart); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w.file, "%-8d", w.records)
	return err
}
