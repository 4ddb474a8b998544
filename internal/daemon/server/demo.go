package server

import (
	"context"
	"os"
	"path/filepath"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/internal/virtual/remote"
)

// Demo serves a virtual bench from a temporary folder, in place of o.BenchFiles.
// Its checklists are put to the console, and each segment lasts at least pace.
func Demo(ctx context.Context, o Options, simulation virtual.Options, pace time.Duration) error {
	dir, err := os.MkdirTemp("", "eegbench-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	simulation.Dir = dir
	// The bench outlives ctx, so that a run can leave it safe.
	simulated, err := virtual.Start(context.WithoutCancel(ctx), simulation)
	if err != nil {
		return err
	}
	defer simulated.Close()
	o.BenchFiles = []string{filepath.Join(dir, "bench.yaml")}
	o.Log.Info().Str("config", o.BenchFiles[0]).Msg("the bench is simulated, and nothing is kept after the daemon stops")
	o.demo = func(b *daemon.Bench) {
		b.Adapt = func(h *job.Hooks) {
			h.Operator, h.OwnOperator = visitor{h.Operator, b.Config.Simulator}, true
			h.Progress = paced(h.Progress, pace)
		}
	}
	return Serve(ctx, o)
}

func paced(show func(bench.Progress), pace time.Duration) func(bench.Progress) {
	var next time.Time
	return func(p bench.Progress) {
		if p.Stage == "recording" {
			time.Sleep(time.Until(next))
			next = time.Now().Add(pace)
		}
		show(p)
	}
}

// visitor leaves the conditions to the simulator, since only it knows its room.
type visitor struct {
	console   bench.Operator
	simulator string
}

func (v visitor) Ask(ctx context.Context, p bench.Prompt) (bench.Answer, error) {
	if p.Kind != bench.PromptConditions {
		return v.console.Ask(ctx, p)
	}
	simulator, err := remote.Dial(ctx, v.simulator)
	if err != nil {
		return bench.Answer{}, err
	}
	defer simulator.Close()
	return simulator.Ask(ctx, p)
}
