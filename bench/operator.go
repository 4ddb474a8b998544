package bench

import (
	"context"
	"errors"
	"time"
)

// Operator is the person at the bench, or whatever stands in for one.
type Operator interface {
	// Ask waits for an answer to every field of p. It returns ErrUnanswered
	// when nobody is there, and the run goes on with what needs no person.
	Ask(ctx context.Context, p Prompt) (Answer, error)
}

// ErrUnanswered reports that a prompt got no answer.
var ErrUnanswered = errors.New("nobody answered")

// PromptKind says what a prompt is about.
type PromptKind string

// The kinds of prompt, and their fields.
const (
	// PromptChecklist has a yes-or-no field for each item.
	PromptChecklist PromptKind = "checklist"
	// PromptConditions has a number for each ambient condition, keyed by its
	// name, and "powered": the minutes since the recorder was switched on.
	PromptConditions PromptKind = "conditions"
	// PromptPanel has no fields: the operator makes the Settings and confirms.
	PromptPanel PromptKind = "panel"
	// PromptReading has a number for each reading of the recorder's ohmmeter
	// on Channel, in kΩ.
	PromptReading PromptKind = "reading"
	// PromptScan has no fields: the operator tears off and scans the paper, or
	// exports the recorder's files, and confirms when all is delivered.
	PromptScan PromptKind = "scan"
)

// Prompt is a request to the operator.
type Prompt struct {
	Kind     PromptKind `json:"kind"`
	Text     string     `json:"text"`
	Channel  int        `json:"channel,omitempty"`
	Settings []Setting  `json:"settings,omitempty"`
	Fields   []Field    `json:"fields,omitempty"`
}

// Field is one thing that a prompt asks: a number, or yes or no.
type Field struct {
	Key    string `json:"key"`
	Text   string `json:"text"`
	Number bool   `json:"number,omitempty"`
	Unit   string `json:"unit,omitempty"`
}

// Answer holds a value for each field's key: the number, or 1 for yes and 0
// for no.
type Answer struct {
	Values map[string]float64 `json:"values,omitempty"`
	By     string             `json:"by,omitempty"`
	Note   string             `json:"note,omitempty"`
}

// Progress says how far a run has come.
type Progress struct {
	// Stage is "preparing", "recording", "scanning", "evaluating" or
	// "reporting".
	Stage string `json:"stage"`
	// Done and Total count segments, pages or clauses. Total may be 0.
	Done  int    `json:"done"`
	Total int    `json:"total"`
	Text  string `json:"text"`
	// Left estimates the recording time that remains.
	Left time.Duration `json:"left_ns"`
}
