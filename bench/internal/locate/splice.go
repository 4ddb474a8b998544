package locate

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/eegbench/eegbench/trace"
)

// dated is a recording that knows the recorder's clock at its first sample.
type dated interface{ Began() time.Time }

func began(r trace.Recording) time.Time {
	if d, ok := r.(dated); ok {
		return d.Began()
	}
	return time.Time{}
}

// lasting returns a recording that goes on into the files that follow it with
// no gap, by the recorder's own clock, until it lasts to end or there are none.
func (r *Reel) lasting(rec *recording, end trace.Seconds) *recording {
	start := began(rec.source)
	for !start.IsZero() && rec.source.Duration() < end {
		i := slices.IndexFunc(r.recordings, func(next *recording) bool {
			gap := began(next.source).Sub(start).Seconds() - float64(rec.source.Duration())
			return math.Abs(gap) < 1e-4 && next.source.Duration() > 0
		})
		if i < 0 {
			break
		}
		rec = &recording{name: rec.name, source: spliced{rec, r.recordings[i]}}
	}
	return rec
}

// spliced is two recordings, the second of which continues the first.
type spliced struct{ first, second *recording }

func (s spliced) Name() string { return s.first.source.Name() + " with " + s.second.source.Name() }

func (s spliced) Duration() trace.Seconds {
	return s.first.source.Duration() + s.second.source.Duration()
}

func (s spliced) Read(from, to trace.Seconds) ([]trace.Trace, error) {
	cut := s.first.source.Duration()
	head, err := s.first.read(min(from, cut), to)
	if err != nil || to <= cut {
		return head, err
	}
	tail, err := s.second.read(from-cut, to-cut)
	if err != nil {
		return nil, err
	}
	if !slices.EqualFunc(head, tail, func(a, b trace.Trace) bool { return a.Step == b.Step }) {
		return nil, errors.New(s.Name() + ": the leads or their sample rates change between the files")
	}
	for i, t := range tail {
		if len(head[i].Y) == 0 {
			head[i].Start = t.Start + trace.Millimetres(cut)
		}
		head[i].Y = slices.Concat(head[i].Y, t.Y)
		head[i].Unreadable = cmp.Or(head[i].Unreadable, t.Unreadable)
		head[i].Accuracy.Edge = max(head[i].Accuracy.Edge, t.Accuracy.Edge)
	}
	return head, nil
}
