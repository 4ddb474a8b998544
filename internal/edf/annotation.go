package edf

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/eegbench/eegbench/trace"
)

// The separators within a list of annotations.
const (
	beforeDuration = "\x15"
	afterText      = "\x14"
	afterList      = "\x00"
)

// Annotation is a note on a moment or an interval.
type Annotation struct {
	// Onset counts from the file's first sample.
	Onset, Duration trace.Seconds
	Text            string
}

// noteBytes returns at most limit bytes of an annotation signal in a record.
func (f *File) noteBytes(s Signal, record, limit int64) ([]byte, error) {
	b := make([]byte, min(limit, int64(s.Samples)*f.sampleSize()))
	_, err := f.data.ReadAt(b, f.dataStart+record*f.recordSize+s.offset)
	return b, err
}

// onset returns when a record starts, from the header's whole second.
func (f *File) onset(record int64) (trace.Seconds, error) {
	b, err := f.noteBytes(f.notes[0], record, 64)
	if err != nil {
		return 0, err
	}
	stamp, _, found := bytes.Cut(b, []byte(afterText))
	a, ok := parseStamp(stamp)
	if !found || !ok {
		return 0, fmt.Errorf("the file is damaged: record %d does not say when it starts", record+1)
	}
	return a.Onset, nil
}

func parseStamp(stamp []byte) (a Annotation, ok bool) {
	onset, duration, lasts := bytes.Cut(stamp, []byte(beforeDuration))
	value, err := parseNumber(string(onset))
	if err != nil || onset[0] != '+' && onset[0] != '-' {
		return a, false
	}
	a.Onset = trace.Seconds(value)
	if lasts {
		value, err = parseNumber(string(duration))
		a.Duration = trace.Seconds(value)
	}
	return a, err == nil
}

// Annotations returns the file's annotations in the order of storage.
func (f *File) Annotations() ([]Annotation, error) {
	if len(f.notes) == 0 {
		return nil, nil
	}
	origin, err := f.onset(0)
	if err != nil {
		return nil, err
	}
	var all []Annotation
	for record := range f.records {
		for _, s := range f.notes {
			b, err := f.noteBytes(s, record, windowSize)
			if err != nil {
				return nil, err
			}
			for list := range bytes.FieldsFuncSeq(b, func(r rune) bool { return r == 0 }) {
				stamp, texts, _ := bytes.Cut(list, []byte(afterText))
				a, ok := parseStamp(stamp)
				if !ok {
					return nil, fmt.Errorf("%s: an annotation in record %d is damaged", f.name, record+1)
				}
				for text := range bytes.SplitSeq(texts, []byte(afterText)) {
					if len(text) > 0 {
						all = append(all, Annotation{a.Onset - origin, a.Duration, decodeText(text)})
					}
				}
			}
		}
	}
	return all, nil
}

// appendTo appends the annotation as a list of one.
func (a Annotation) appendTo(b []byte) []byte {
	seconds := func(s trace.Seconds) []byte {
		text := strconv.AppendFloat(nil, float64(s), 'f', 7, 64)
		return bytes.TrimSuffix(bytes.TrimRight(text, "0"), []byte("."))
	}
	if a.Onset >= 0 {
		b = append(b, '+')
	}
	b = append(b, seconds(a.Onset)...)
	if a.Duration > 0 {
		b = append(append(b, beforeDuration...), seconds(a.Duration)...)
	}
	return append(b, afterText+a.Text+afterText+afterList...)
}
