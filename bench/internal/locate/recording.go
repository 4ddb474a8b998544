package locate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/trace"
)

const (
	// A recording is read in chunks that overlap by more than any tone lasts.
	chunk, overlap trace.Seconds = 120, 3
)

// inRecording covers every code in a recording, in seconds and microvolts.
var inRecording = code.Range{Shortest: 0.035, Longest: 1, Lowest: 1.5}

// recording is an unbroken stretch of a recorder's file.
type recording struct {
	name string
	// mu lets one goroutine at a time read source.
	mu     sync.Mutex
	source trace.Recording
	// heard holds the tones up to done. If err is set, the rest cannot be read.
	heard []code.Heard
	done  trace.Seconds
	err   error
}

func (r *recording) read(from, to trace.Seconds) (traces []trace.Trace, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.source.Read(max(from, 0), min(to, r.source.Duration()))
}

// listen finds the tones in what has not been listened to yet.
func (r *recording) listen(ctx context.Context) error {
	for ; r.err == nil && r.done < r.source.Duration(); r.done += chunk {
		if err := ctx.Err(); err != nil {
			return err
		}
		var traces []trace.Trace
		if traces, r.err = r.read(r.done-overlap, r.done+chunk+overlap); r.err != nil {
			break
		}
		for _, h := range code.Listen(someLeads(traces), inRecording) {
			if at := trace.Seconds(h.From+h.To) / 2; at >= r.done && at < r.done+chunk {
				r.heard = append(r.heard, h)
			}
		}
	}
	return nil
}

// someLeads picks a few leads to listen to. In a file all leads show the code at
// one size, so it takes typical ones, and the largest in case most are dead.
func someLeads(traces []trace.Trace) []trace.Trace {
	if len(traces) <= 4 {
		return traces
	}
	type lead struct {
		trace.Trace
		travel float64
	}
	leads := make([]lead, len(traces))
	for i, t := range traces {
		leads[i].Trace = t
		// A stride of about 30 ms follows the tones, and little of the noise.
		stride := max(int(0.03/float64(t.Step)), 1)
		for j := stride; j < len(t.Y); j += stride {
			if d := math.Abs(float64(t.Y[j] - t.Y[j-stride])); !math.IsNaN(d) {
				leads[i].travel += d
			}
		}
	}
	slices.SortStableFunc(leads, func(a, b lead) int { return cmp.Compare(a.travel, b.travel) })
	n := len(leads)
	return []trace.Trace{leads[n/4].Trace, leads[n/2].Trace, leads[n-2].Trace, leads[n-1].Trace}
}

func (r *Reel) locateInRecordings(ctx context.Context, takes []Take, codes map[int]code.Code, x *Index) error {
	missing := "its code is in none of the recorder's files"
	if len(r.recordings) == 0 {
		missing = "no file of the recorder has been added"
	}
	var expected []code.Code
	byNumber := map[int]Take{}
	for _, t := range takes {
		if t.Clock != (Timing{}) {
			expected, byNumber[t.Number] = append(expected, codes[t.Number]), t
			x.files[t.Number] = failure(missing)
		}
	}
	seen, whole := map[int]bool{}, map[int]bool{}
	for _, rec := range r.recordings {
		if err := rec.listen(ctx); err != nil {
			return err
		}
		if rec.err != nil {
			x.Problems = append(x.Problems, fmt.Sprintf("%s cannot be read beyond %.0f s: %v", rec.source.Name(), rec.done, rec.err))
		}
		found := code.Find(rec.heard, expected)
		if len(found) == 0 && slices.ContainsFunc(code.Decode(rec.heard), func(c code.Label) bool { return c.Run != r.run }) {
			x.Problems = append(x.Problems, rec.source.Name()+" is from another run")
		}
		for i, m := range found {
			t := byNumber[m.Code.Take()]
			end := clockAt(t, m, t.Clock.BodyEnd)
			holder := r.lasting(rec, end)
			switch seen[t.Number] = true; {
			case whole[t.Number]:
			case end > holder.source.Duration():
				x.files[t.Number] = failure(rec.source.Name() + " ends before the take does")
			case i+1 < len(found) && end > trace.Seconds(found[i+1].Start):
				x.files[t.Number] = failure("a part of the take is missing from " + rec.source.Name() + ", in which the next code comes too soon")
			default:
				whole[t.Number] = true
				x.files[t.Number] = func() (*Body, error) { return holder.body(t, m) }
			}
		}
	}
	var lost []string
	for _, t := range takes {
		if _, recorded := byNumber[t.Number]; recorded && t.Interrupted {
			x.files[t.Number] = failure(interrupted)
		} else if recorded && !seen[t.Number] && len(r.recordings) > 0 {
			lost = append(lost, t.Name)
		}
	}
	if len(lost) > 0 {
		x.Problems = append(x.Problems, "the recorder's files lack "+listed(lost))
	}
	return nil
}

// clockAt returns where a moment of a take is in the recording that has its code.
func clockAt(t Take, m code.Match, moment trace.Seconds) trace.Seconds {
	return trace.Seconds(m.Start) + trace.Seconds(m.Pace)*(moment-t.Clock.CodeStart)
}

// body reads a take, and draws it at its nominal speed and sensitivities.
func (r *recording) body(t Take, m code.Match) (*Body, error) {
	from, to := clockAt(t, m, t.Clock.BodyStart), clockAt(t, m, t.Clock.BodyEnd)
	mark, err := r.read(trace.Seconds(m.Start)-code.Jitter, trace.Seconds(m.End())+code.Jitter)
	if err != nil {
		return nil, err
	}
	traces, err := r.read(from, to)
	if err != nil {
		return nil, err
	}
	if len(t.Sensitivities) < len(traces) || len(mark) != len(traces) {
		return nil, fmt.Errorf("%s has %d leads, and the take %d", r.source.Name(), len(traces), len(t.Sensitivities))
	}
	speed := trace.Millimetres(t.Speed)
	b := &Body{Speed: m.Pace, pieces: []piece{{
		to: trace.Millimetres(to-from) * speed, scale: 1 / float64(speed), place: Place{File: r.name, From: float64(from)},
	}}}
	for i, tr := range traces {
		sensitivity := trace.Millimetres(t.Sensitivities[i])
		tr.Start, tr.Step = (tr.Start-trace.Millimetres(from))*speed, tr.Step*speed
		tr.Accuracy.Edge, tr.Accuracy.Datum = tr.Accuracy.Edge/sensitivity, tr.Accuracy.Datum/sensitivity
		tr.Floor, tr.Ceiling = tr.Floor/float32(sensitivity), tr.Ceiling/float32(sensitivity)
		tr.Y = slices.Clone(tr.Y)
		for j := range tr.Y {
			tr.Y[j] /= float32(sensitivity)
		}
		b.Traces, b.Heights = append(b.Traces, tr), append(b.Heights, m.Height(mark[i])/sensitivity)
	}
	return b, nil
}
