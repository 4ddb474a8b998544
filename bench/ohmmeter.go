package bench

import (
	"context"
	"fmt"
	"strconv"
	"time"
)

// ohmmeterSettling lets the recorder's display come to rest.
const ohmmeterSettling = 2 * time.Second

// readOhmmeter puts a resistor on one channel and reads the recorder's display.
func (r *runner) readOhmmeter(ctx context.Context, s Step) error {
	d := &r.plan.Device
	if err := r.switchTo(ctx, s.Route, ""); err != nil {
		return err
	}
	if err := r.panel.set(ctx, d.settings(s)...); err != nil {
		return err
	}
	r.disturb(ohmmeterSwing)
	t := Take{Key: s.Key}
	var err error
	if d.OhmmeterQuery == "" {
		t.Shown, err = r.askOhmmeter(ctx, s)
	} else {
		t.Shown, err = r.queryOhmmeter(ctx, s)
	}
	if err != nil {
		return err
	}
	return r.commit(Entry{Display: &t})
}

func (r *runner) askOhmmeter(ctx context.Context, s Step) ([]float64, error) {
	prompt := Prompt{
		Kind: PromptReading, Channel: s.Route.Solo,
		Text: fmt.Sprintf("Read the electrode resistance that the recorder shows for channel %d.", s.Route.Solo),
	}
	for i := range s.Stretches {
		n := strconv.Itoa(i + 1)
		prompt.Fields = append(prompt.Fields, Field{Key: n, Text: "reading " + n, Number: true, Unit: "kΩ"})
	}
	answer, err := r.ask(ctx, prompt)
	var shown []float64
	for _, f := range prompt.Fields {
		shown = append(shown, answer.Values[f.Key])
	}
	return shown, err
}

func (r *runner) queryOhmmeter(ctx context.Context, s Step) ([]float64, error) {
	if r.rig.Recorder == nil {
		return nil, errNoRecorderLink
	}
	query := fill(r.plan.Device.OhmmeterQuery, 0, s.Route.Solo)
	shown := make([]float64, s.Stretches)
	for i := range shown {
		if err := r.sleep(ctx, ohmmeterSettling); err != nil {
			return nil, err
		}
		reply, err := r.rig.Recorder.Ask(ctx, query)
		if err != nil {
			return nil, err
		}
		if shown[i], err = number(query, reply); err != nil && !r.rehearsal {
			return nil, fmt.Errorf("the recorder's ohmmeter: %w", err)
		}
	}
	return shown, nil
}
