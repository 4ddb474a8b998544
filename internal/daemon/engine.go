package daemon

import (
	"context"
	"io"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/job"
)

// Engine makes runs and works benches, as package job does.
type Engine interface {
	Create(dir string, r job.Request) (*bench.Plan, error)
	Open(dir string) (Job, error)
	MakeSafe(ctx context.Context, c *bench.Config, d *bench.Device) error
}

// Job is one run in its folder, as a job.Job is.
type Job interface {
	Execute(ctx context.Context, h job.Hooks) (*bench.Result, error)
	Evaluate(ctx context.Context, h job.Hooks) (*bench.Result, error)
	AddScan(name string, r io.Reader) error
	AddRulerEntry(e bench.RulerEntry) error
	Recorded() bool
}

// JobEngine is the Engine of package job.
var JobEngine Engine = jobEngine{}

type jobEngine struct{}

func (jobEngine) Create(dir string, r job.Request) (*bench.Plan, error) {
	j, err := job.Create(dir, r)
	if err != nil {
		return nil, err
	}
	return j.Plan, nil
}

func (jobEngine) Open(dir string) (Job, error) { return job.Open(dir) }

func (jobEngine) MakeSafe(ctx context.Context, c *bench.Config, d *bench.Device) error {
	return job.MakeSafe(ctx, c, d)
}
