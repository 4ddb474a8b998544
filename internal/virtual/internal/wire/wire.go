// Package wire is the protocol of the simulator's own port: one line of JSON
// for each request, and one for its reply.
package wire

import "time"

// Request asks for the time, after a sleep or after the operator has acted.
type Request struct {
	Sleep  time.Duration `json:"sleep_ns,omitempty"`
	Prompt *Prompt       `json:"prompt,omitempty"`
}

// Reply answers a Request.
type Reply struct {
	Now    time.Time          `json:"now"`
	Values map[string]float64 `json:"values,omitempty"`
	Error  string             `json:"error,omitempty"`
}

// Prompt is what the simulated operator is shown.
type Prompt struct {
	Kind     string    `json:"kind"`
	Channel  int       `json:"channel,omitempty"`
	Settings []Setting `json:"settings,omitempty"`
	Fields   []Field   `json:"fields,omitempty"`
}

// Setting is a position of a control, for one channel or, with 0, for all.
type Setting struct {
	Control string  `json:"control"`
	Value   float64 `json:"value"`
	Channel int     `json:"channel,omitempty"`
}

// Field is one question of a prompt.
type Field struct {
	Key    string `json:"key"`
	Number bool   `json:"number,omitempty"`
	Unit   string `json:"unit,omitempty"`
}
