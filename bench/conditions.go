package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/eegbench/eegbench/procedures"
)

// ErrConditions reports an ambient condition outside the standard's range.
var ErrConditions = errors.New("conditions out of range")

const (
	// entryHolds is how long conditions that a person entered stay valid.
	entryHolds = 24 * time.Hour
	senseEvery = time.Minute
	poweredKey = "powered"
)

// enterConditions asks for the conditions that no sensor reads, unless a valid
// entry stands. It returns how long the recorder is known to have been on.
func (r *runner) enterConditions(ctx context.Context) (time.Duration, error) {
	prompt := Prompt{Kind: PromptConditions, Text: "Enter the conditions at the bench."}
	for _, c := range r.plan.suite.Conditions {
		if r.sensorQuery(c) == "" {
			text := fmt.Sprintf("%s (%g to %g %s)", strings.ReplaceAll(c.Name, "-", " "), c.Lower, c.Upper, c.Unit)
			prompt.Fields = append(prompt.Fields, Field{Key: c.Name, Text: text, Number: true, Unit: c.Unit})
		}
	}
	if len(prompt.Fields) == 0 {
		return 0, nil
	}
	for _, e := range slices.Backward(r.history.conditions) {
		if _, entered := e.Conditions.Values[poweredKey]; !entered {
			continue
		}
		if r.now().Sub(e.At) < entryHolds && inRange(r.plan.suite.Conditions, e.Conditions.Values) == nil {
			return 0, nil
		}
		break
	}
	prompt.Fields = append(prompt.Fields, Field{Key: poweredKey, Text: "time since the recorder was switched on", Number: true, Unit: "min"})
	answer, err := r.ask(ctx, prompt)
	if errors.Is(err, ErrUnanswered) {
		// Nothing may be recorded while conditions last known to be wrong stand.
		return 0, r.history.lastEntered(r.plan.suite.Conditions)
	}
	if err != nil {
		return 0, err
	}
	const year = 365 * 24 * 60
	powered := time.Duration(min(max(answer.Values[poweredKey], 0), year) * float64(time.Minute))
	return powered, r.note(answer)
}

// lastEntered checks the last conditions that a person entered.
func (h *history) lastEntered(ranges []procedures.Condition) error {
	for _, e := range slices.Backward(h.conditions) {
		if _, entered := e.Conditions.Values[poweredKey]; entered {
			return inRange(ranges, e.Conditions.Values)
		}
	}
	return nil
}

func (r *runner) sensorQuery(c procedures.Condition) string {
	if r.config.Sensor == nil {
		return ""
	}
	return r.config.Sensor.Queries[c.Name]
}

// sense reads the sensor, if there is one and it is due.
func (r *runner) sense(ctx context.Context) error {
	if r.config.Sensor == nil || r.now().Sub(r.sensed) < senseEvery {
		return nil
	}
	answer := Answer{Values: map[string]float64{}, By: "sensor"}
	for _, c := range r.plan.suite.Conditions {
		query := r.sensorQuery(c)
		switch {
		case query == "":
		case r.rehearsal:
			answer.Values[c.Name] = c.Lower
		default:
			reply, err := r.rig.Sensor.Ask(ctx, query)
			if err != nil {
				return err
			}
			if answer.Values[c.Name], err = number(query, reply); err != nil {
				return fmt.Errorf("sensor: %w", err)
			}
		}
	}
	r.sensed = r.now()
	return r.note(answer)
}

// note puts conditions on record, and then checks them.
func (r *runner) note(a Answer) error {
	if err := r.commit(Entry{Conditions: &a}); err != nil || r.rehearsal {
		return err
	}
	return inRange(r.plan.suite.Conditions, a.Values)
}

func inRange(ranges []procedures.Condition, values map[string]float64) error {
	var outside []string
	for _, c := range ranges {
		if v, ok := values[c.Name]; ok && (v < c.Lower || v > c.Upper) {
			outside = append(outside, fmt.Sprintf("%s is %g %s, not %g to %g", c.Name, v, c.Unit, c.Lower, c.Upper))
		}
	}
	if len(outside) > 0 {
		return fmt.Errorf("%w: %s", ErrConditions, strings.Join(outside, "; "))
	}
	return nil
}

// span returns the span of each condition, and the names of those never noted.
// It leaves out entries that were out of range, since those stop the recording.
func (h *history) span(ranges []procedures.Condition) (spans []ConditionResult, missing []string) {
	for _, c := range ranges {
		span := ConditionResult{Condition: c, Min: math.Inf(1), Max: math.Inf(-1)}
		for _, e := range h.conditions {
			if v, ok := e.Conditions.Values[c.Name]; ok && inRange(ranges, e.Conditions.Values) == nil {
				span.Min, span.Max = min(span.Min, v), max(span.Max, v)
			}
		}
		if span.Min > span.Max {
			missing = append(missing, c.Name)
			continue
		}
		spans = append(spans, span)
	}
	return spans, missing
}

// number reads a reply that is one finite number.
func number(query, reply string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(reply), 64)
	if err != nil || !finite(v) {
		return 0, fmt.Errorf("%q was answered with %q, which is not a number", query, reply)
	}
	return v, nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
