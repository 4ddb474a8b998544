package bench

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/eegbench/eegbench/trace"
)

// stillWarm is the longest break after which the recorder counts as having
// stayed on. After a longer one the power may have failed.
const stillWarm = 2 * time.Minute

// prepare does all that comes before the first take: conditions, the proof of
// the wiring, warm-up, and then the checklists, which need a warm recorder.
func (r *runner) prepare(ctx context.Context) error {
	say := func(text string) { r.progress(Progress{Stage: "preparing", Text: text}) }
	if err := r.commit(Entry{References: r.rig.References(r.config)}); err != nil {
		return err
	}
	if err := r.checkRanges(); err != nil {
		return err
	}
	warm := !r.history.last.IsZero() && r.now().Sub(r.history.last) < stillWarm

	say("ambient conditions")
	powered, err := r.enterConditions(ctx)
	if err != nil {
		return err
	}
	switchedOn := r.now().Add(-powered)
	if err := r.sense(ctx); err != nil {
		return err
	}

	if len(r.plan.due(r.history)) > 0 {
		say("proving the wiring")
		proofs, err := r.prove(ctx)
		if len(proofs) > 0 {
			err = errors.Join(err, r.commit(Entry{Proofs: proofs}))
		}
		if err != nil {
			return err
		}
		r.pending = ohmmeterSwing
		if err := r.route(ctx, r.config.Wiring.grounds(0)); err != nil {
			return err
		}
	}

	if !warm {
		say("warm-up")
		if err := r.until(ctx, switchedOn.Add(r.plan.WarmUp())); err != nil {
			return err
		}
		on := trace.Seconds(r.now().Sub(switchedOn).Seconds())
		if err := r.commit(Entry{WarmUp: &on}); err != nil {
			return err
		}
	}
	say("checklists")
	return r.checklists(ctx)
}

// checkRanges refuses, before any paper is spent, a suite that the generators
// cannot play.
func (r *runner) checkRanges() error {
	for _, s := range r.plan.Steps {
		if _, _, err := r.signal(s); err != nil {
			return fmt.Errorf("%s: %w", s.Key, err)
		}
	}
	return nil
}

func (r *runner) checklists(ctx context.Context) error {
	for _, p := range r.plan.suite.Procedures {
		if _, halted := r.history.halted(r.plan.suite); halted {
			return nil
		}
		prompt := Prompt{Kind: PromptChecklist, Text: p.Clause + " " + p.Title}
		for _, item := range r.history.unanswered(p) {
			prompt.Fields = append(prompt.Fields, Field{Key: item.Key, Text: item.Text})
		}
		if len(prompt.Fields) == 0 {
			continue
		}
		answer, err := r.ask(ctx, prompt)
		if errors.Is(err, ErrUnanswered) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := r.commit(Entry{Checklist: &answer}); err != nil {
			return err
		}
	}
	return nil
}
