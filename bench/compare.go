package bench

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/eegbench/eegbench/instruments"
)

// Compare plays signals from across the standards' range on both generators,
// and checks each against the meter, with the recorder's inputs grounded. It
// describes the largest difference, and leaves the bench in its safe state.
func Compare(ctx context.Context, c *Config, rig *Rig) (description string, err error) {
	f := newFixture(c, rig)
	defer func() { err = errors.Join(err, f.makeSafe(ctx, nil)) }()
	var worst float64
	for _, trial := range []struct {
		*output
		instruments.Signal
	}{
		{f.g1, instruments.Signal{Shape: instruments.Sine, Frequency: 10, Amplitude: 0.2}},
		{f.g1, instruments.Signal{Shape: instruments.Sine, Frequency: 0.5, Amplitude: 1.8}},
		{f.g1, instruments.Signal{Shape: instruments.Sine, Frequency: 60, Amplitude: 18}},
		{f.g2, instruments.Signal{Shape: instruments.Square, Frequency: 1, Amplitude: 0.5}},
		{f.g2, instruments.Signal{Shape: instruments.Square, Frequency: 10, Amplitude: 10}},
	} {
		if err := f.route(ctx, append(c.Wiring.grounds(0), trial.route, meterSource)); err != nil {
			return "", err
		}
		if err := trial.start(ctx, trial.Signal); err != nil {
			return "", err
		}
		read, err := rig.Meter.Amplitude(ctx, trial.Signal)
		if err != nil {
			return "", err
		}
		if err := f.agree(trial.output, trial.Amplitude, read); err != nil {
			return "", err
		}
		worst = max(worst, math.Abs(float64(read.Value/trial.Amplitude)-1))
	}
	return fmt.Sprintf("within %.2f %% of the meter, from 0.2 to 18 V and 0.5 to 60 Hz", 100*worst), nil
}
