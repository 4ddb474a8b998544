package bench

import (
	"time"

	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// Journal is a run's append-only record. An entry is durable once Append has
// returned nil.
type Journal interface {
	Append(e Entry) error
	Entries() []Entry
}

// Entry is one event of a run. Exactly one field besides At is set.
type Entry struct {
	At time.Time `json:"at"`
	// References opens each spell of recording with the instruments found.
	References []Reference `json:"references,omitempty"`
	// Proofs holds the meter's readings that proved the wiring.
	Proofs     []Proof `json:"proofs,omitempty"`
	Checklist  *Answer `json:"checklist,omitempty"`
	Conditions *Answer `json:"conditions,omitempty"`
	// WarmUp is how long the recorder has been on when recording begins.
	WarmUp *trace.Seconds `json:"warm_up_s,omitempty"`
	// Begin reserves a take's number before any ink is laid.
	Begin *Take `json:"begin,omitempty"`
	// End commits a take. One that began and never ended was interrupted.
	End *Take `json:"end,omitempty"`
	// Display commits a take that read the recorder's ohmmeter and laid no ink.
	Display *Take `json:"display,omitempty"`
	// Retake asks for a segment to be recorded again.
	Retake *Retake `json:"retake,omitempty"`
	// Fault tells why recording stopped.
	Fault string `json:"fault,omitempty"`
	// Delivered marks that all paper recorded so far has been handed over.
	Delivered bool        `json:"delivered,omitempty"`
	Scan      *Scan       `json:"scan,omitempty"`
	Ruler     *RulerEntry `json:"ruler,omitempty"`
}

// Scan says under which name a delivered file is kept.
type Scan struct {
	Original string `json:"original"`
	File     string `json:"file"`
}

// Take is one attempt at a segment.
type Take struct {
	// Number is unique in a run, and is what the code on the paper carries.
	Number int    `json:"number"`
	Key    string `json:"key"`
	// Feeds lists when the paper ran since the take before.
	Feeds []Span `json:"feeds,omitempty"`
	Code  Span   `json:"code,omitzero"`
	// CodeAmplitude is the code's size at the inputs, peak to peak.
	CodeAmplitude trace.Microvolts `json:"code_uv,omitempty"`
	// Body holds the stretches, back to back.
	Body    Span                `json:"body,omitzero"`
	Applied *procedures.Applied `json:"applied,omitempty"`
	// Shown holds the readings of the recorder's ohmmeter, in kΩ.
	Shown []float64 `json:"shown_kohm,omitempty"`
}

// Span is an interval of time.
type Span struct {
	From time.Time `json:"from"`
	To   time.Time `json:"to"`
}

// fed returns for how long the paper had run, since the take before, at a time.
func (t *Take) fed(at time.Time) trace.Seconds {
	var sum time.Duration
	for _, f := range t.Feeds {
		sum += min(max(at.Sub(f.From), 0), f.To.Sub(f.From))
	}
	return trace.Seconds(sum.Seconds())
}

// history is what a journal amounts to.
type history struct {
	// takes holds each segment's finished takes, oldest first.
	takes map[string][]*Take
	// order holds every take that laid ink, as last written.
	order []*Take
	// wanted holds the segments for which a retake is due.
	wanted    map[string]bool
	confirmed map[string]bool
	// conditions holds each entry of conditions.
	conditions []Entry
	last       time.Time
}

func replay(entries []Entry) *history {
	h := &history{takes: map[string][]*Take{}, wanted: map[string]bool{}, confirmed: map[string]bool{}}
	for _, e := range entries {
		h.add(e)
	}
	return h
}

func (h *history) add(e Entry) {
	switch {
	case e.Begin != nil:
		h.order = append(h.order, e.Begin)
		h.last = e.At
	case e.End != nil && len(h.order) > 0 && h.order[len(h.order)-1].Number == e.End.Number:
		h.order[len(h.order)-1] = e.End
		h.finish(e.End, e.At)
	case e.Display != nil:
		h.finish(e.Display, e.At)
	case e.Retake != nil:
		h.wanted[e.Retake.Segment] = true
	case e.Conditions != nil:
		h.conditions = append(h.conditions, e)
	case e.Checklist != nil:
		for key, value := range e.Checklist.Values {
			h.confirmed[key] = value == 1
		}
	}
}

func (h *history) finish(t *Take, at time.Time) {
	h.takes[t.Key] = append(h.takes[t.Key], t)
	delete(h.wanted, t.Key)
	h.last = at
}

// due reports whether a segment has yet to be recorded.
func (h *history) due(key string) bool { return len(h.takes[key]) == 0 || h.wanted[key] }

// unanswered returns the items of a checklist that have no answer.
func (h *history) unanswered(p procedures.Procedure) []procedures.Item {
	var open []procedures.Item
	for _, item := range p.Checklist {
		if _, answered := h.confirmed[item.Key]; !answered {
			open = append(open, item)
		}
	}
	return open
}

// halted returns the clause whose failed checklist ended the verification.
func (h *history) halted(s *procedures.Suite) (clause string, ok bool) {
	for _, p := range s.Procedures {
		for _, item := range p.Checklist {
			if yes, answered := h.confirmed[item.Key]; p.Halts && answered && !yes {
				return p.Clause, true
			}
		}
	}
	return "", false
}
