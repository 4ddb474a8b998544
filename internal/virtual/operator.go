package virtual

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/eegbench/eegbench/internal/virtual/internal/recorder"
	"github.com/eegbench/eegbench/internal/virtual/internal/wire"
)

const (
	// reaction is how long the operator takes over a prompt. A control moves,
	// and the paper is torn off, at the end of it.
	reaction = 3 * time.Second
	// warmedUp is how long the recorder has been on when the bench starts.
	warmedUp = 30 * time.Minute
)

// room is within the conditions of every standard.
var room = map[string]float64{"temperature": 21, "humidity": 60, "pressure": 100.5, "mains-voltage": 220, "mains-frequency": 50}

// sleep lets time pass, but no faster than the pages can be drawn.
func (b *Bench) sleep(ctx context.Context, d time.Duration) error {
	return b.world.wait(ctx, d, b.spool.keepUp)
}

// operate plays the operator.
func (b *Bench) operate(ctx context.Context, p wire.Prompt) (map[string]float64, error) {
	if err := b.sleep(ctx, reaction); err != nil {
		return nil, err
	}
	for _, s := range p.Settings {
		if err := b.world.set(recorder.Control(s.Control), s.Value, s.Channel); err != nil {
			return nil, err
		}
	}
	var read func(f wire.Field) (float64, error)
	switch p.Kind {
	case "panel":
		return nil, nil
	case "scan":
		b.world.do(b.world.recorder.Deliver)
		return nil, b.spool.drain(ctx)
	case "checklist":
		read = b.confirm
	case "conditions":
		read = b.condition
	case "reading":
		read = func(wire.Field) (float64, error) { return b.world.shown(p.Channel) }
	default:
		return nil, fmt.Errorf("the simulated operator knows no prompt of the kind %q", p.Kind)
	}
	values := map[string]float64{}
	for _, f := range p.Fields {
		var err error
		if values[f.Key], err = read(f); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// confirm answers an item of a checklist.
func (b *Bench) confirm(f wire.Field) (float64, error) {
	// The Encephalan method's trial has the ohmmeter show 22 ± 2 kΩ.
	misreads := strings.Contains(f.Key, "resistance") && slices.ContainsFunc(b.Truth.Channels, func(c recorder.Channel) bool {
		return math.Abs(22*c.Ohmmeter/100) > 2
	})
	if misreads || slices.Contains(b.options.Denied, f.Key) {
		return 0, nil
	}
	return 1, nil
}

func (b *Bench) condition(f wire.Field) (float64, error) {
	for _, known := range []map[string]float64{b.options.Conditions, room} {
		if v, ok := known[f.Key]; ok {
			return v, nil
		}
	}
	if f.Key == "powered" {
		return math.Floor((warmedUp + b.world.Now().Sub(b.world.epoch)).Minutes()), nil
	}
	return 0, fmt.Errorf("the simulated room has no condition %q", f.Key)
}
