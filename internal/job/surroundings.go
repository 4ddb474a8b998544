package job

import (
	"context"
	"fmt"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/internal/virtual/remote"
)

// Surroundings are the time and the person at a bench. They are all that
// differs between a real run and a simulated one.
type Surroundings struct {
	Clock    instruments.Clock
	Operator bench.Operator

	simulator *remote.Client
}

// Surround returns a bench's surroundings. The caller closes them.
func Surround(ctx context.Context, c *bench.Config, h Hooks) (*Surroundings, error) {
	s := &Surroundings{Clock: instruments.SystemClock{}, Operator: h.Operator}
	if s.Operator == nil {
		s.Operator = nobody{}
	}
	if c.Simulator == "" {
		return s, nil
	}
	simulator, err := remote.Dial(ctx, c.Simulator)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrBench, err)
	}
	if h.OwnOperator {
		return &Surroundings{simulator, shared{s.Operator, simulator}, simulator}, nil
	}
	return &Surroundings{simulator, simulator, simulator}, nil
}

// Close drops the link to a simulator.
func (s *Surroundings) Close() {
	if s.simulator != nil {
		_ = s.simulator.Close()
	}
}

type nobody struct{}

func (nobody) Ask(context.Context, bench.Prompt) (bench.Answer, error) {
	return bench.Answer{}, bench.ErrUnanswered
}

// shared lets a person answer what needs no hands on a simulated recorder.
type shared struct{ person, simulator bench.Operator }

func (s shared) Ask(ctx context.Context, p bench.Prompt) (bench.Answer, error) {
	if p.Kind == bench.PromptChecklist || p.Kind == bench.PromptConditions {
		return s.person.Ask(ctx, p)
	}
	return s.simulator.Ask(ctx, p)
}
