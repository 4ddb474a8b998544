package bench

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// ErrNeedsPerson reports that all is recorded that can be with nobody there.
var ErrNeedsPerson = errors.New("the rest of the run needs a person at the bench")

// runner records a plan.
type runner struct {
	*fixture
	plan     *Plan
	panel    *panel
	operator Operator
	journal  Journal
	history  *history
	progress func(Progress)
	// away is set once a prompt has gone unanswered.
	away   bool
	sensed time.Time
	// pending is the largest step at the inputs since the pens last settled.
	pending trace.Microvolts
	// last is the route of the last take.
	last procedures.Route
	// feeds lists when the paper ran since the last take. While it runs, the
	// last span is open and feeding is set.
	feeds   []Span
	feeding bool
}

// Record records whatever of a plan its journal lacks, and commits each take as
// it ends. It starts from the safe state, and returns to it on every way out.
// After any error it may be called again to go on.
func Record(ctx context.Context, p *Plan, rig *Rig, operator Operator, j Journal, progress func(Progress)) error {
	return newRunner(p, rig, operator, j, progress).run(ctx)
}

// Recorded reports whether nothing is left for Record to do.
func (p *Plan) Recorded(entries []Entry) bool {
	h := replay(entries)
	if _, halted := h.halted(p.suite); halted {
		return true
	}
	for _, procedure := range p.suite.Procedures {
		if len(h.unanswered(procedure)) > 0 {
			return false
		}
	}
	_, missing := h.span(p.suite.Conditions)
	return len(missing) == 0 && len(p.due(h)) == 0
}

func (p *Plan) due(h *history) []Step {
	var due []Step
	for _, s := range p.Steps {
		if h.due(s.Key) {
			due = append(due, s)
		}
	}
	return due
}

func newRunner(p *Plan, rig *Rig, operator Operator, j Journal, progress func(Progress)) *runner {
	if progress == nil {
		progress = func(Progress) {}
	}
	r := &runner{fixture: newFixture(&p.Config, rig), plan: p, operator: operator, journal: j, history: replay(j.Entries()), progress: progress}
	r.panel = &panel{device: &p.Device, link: rig.Recorder, relays: r.relays, ask: r.ask, at: map[ControlName]float64{}}
	return r
}

func (r *runner) run(ctx context.Context) (err error) {
	if err := r.makeSafe(ctx, &r.plan.Device); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, r.makeSafe(ctx, &r.plan.Device), r.stopManualPaper(ctx)) }()
	if err := r.prepare(ctx); err != nil {
		return err
	}
	if _, halted := r.history.halted(r.plan.suite); halted {
		return nil
	}
	due := r.plan.due(r.history)
	var left time.Duration
	for _, s := range due {
		left += s.Duration
	}
	for i, s := range due {
		r.progress(Progress{Stage: "recording", Done: len(r.plan.Steps) - len(due) + i, Total: len(r.plan.Steps), Text: s.Key, Left: left})
		if err := r.sense(ctx); err != nil {
			return err
		}
		if err := r.step(ctx, s); err != nil && !errors.Is(err, ErrUnanswered) {
			return fmt.Errorf("%s: %w", s.Key, err)
		}
		left -= s.Duration
	}
	if !r.plan.Recorded(r.journal.Entries()) {
		return ErrNeedsPerson
	}
	r.progress(Progress{Stage: "recording", Done: len(r.plan.Steps), Total: len(r.plan.Steps)})
	return nil
}

// step records one segment, unless it needs a person who is not there.
func (r *runner) step(ctx context.Context, s Step) error {
	d := &r.plan.Device
	if r.away && (d.attended(s) || len(d.manual(r.panel.changes(d.settings(s)))) > 0) {
		return ErrUnanswered
	}
	if !s.Paper {
		if err := r.setPaper(ctx, false); err != nil {
			return err
		}
	}
	if s.Panel.Ohmmeter {
		return r.readOhmmeter(ctx, s)
	}
	return r.draw(ctx, s)
}

// ask puts a prompt and checks that the answer is whole. After one prompt has
// gone unanswered, no more are put.
func (r *runner) ask(ctx context.Context, p Prompt) (Answer, error) {
	if r.away {
		return Answer{}, ErrUnanswered
	}
	answer, err := r.operator.Ask(ctx, p)
	if err != nil {
		r.away = errors.Is(err, ErrUnanswered)
		return Answer{}, err
	}
	values := map[string]float64{}
	for _, f := range p.Fields {
		value, ok := answer.Values[f.Key]
		if !ok || !finite(value) {
			return Answer{}, fmt.Errorf("the answer lacks %q", f.Text)
		}
		values[f.Key] = value
	}
	answer.Values = values
	return answer, nil
}

// stopManualPaper has a person stop paper that a person started.
func (r *runner) stopManualPaper(ctx context.Context) error {
	if !r.plan.Device.manualPaper() || !r.feeding {
		return nil
	}
	if ctx.Err() != nil || r.setPaper(ctx, false) != nil {
		return errors.New("the paper is still running: stop it by hand")
	}
	return nil
}

func (r *runner) commit(e Entry) error {
	e.At = r.now()
	if err := r.journal.Append(e); err != nil {
		return err
	}
	r.history.add(e)
	return nil
}

func (r *runner) now() time.Time { return r.rig.Clock.Now().UTC() }

func (r *runner) sleep(ctx context.Context, d time.Duration) error {
	if d <= 0 {
		return ctx.Err()
	}
	return r.rig.Clock.Sleep(ctx, d)
}

func (r *runner) until(ctx context.Context, t time.Time) error { return r.sleep(ctx, t.Sub(r.now())) }
