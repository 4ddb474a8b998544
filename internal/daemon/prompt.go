package daemon

import (
	"context"
	"crypto/rand"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/daemon/notify"
	"github.com/eegbench/eegbench/internal/store"
)

// promptConnect has no fields: the operator connects the run's recorder.
const promptConnect bench.PromptKind = "connect"

// grace is the longest that a prompt waits before it is announced. A person at
// the bench answers sooner, and needs no e-mail.
const grace = 2 * time.Minute

// OpenPrompt is a prompt that awaits its answer.
type OpenPrompt struct {
	ID string `json:"id"`
	bench.Prompt
	Deadline time.Time `json:"deadline" doc:"When the run goes on without an answer"`

	answer chan bench.Answer
}

// Reply answers a prompt.
type Reply struct {
	Prompt string             `json:"prompt" doc:"The prompt's id, so that a late answer cannot meet another question"`
	Values map[string]float64 `json:"values,omitempty" doc:"For each field's key, the number, or 1 for yes and 0 for no"`
	Note   string             `json:"note,omitempty" maxLength:"1000"`
}

// people is the bench.Operator made of whoever uses the console and commands.
type people struct {
	daemon    *Daemon
	run       *run
	limit     time.Duration
	announced bool
}

func (p *people) Ask(ctx context.Context, question bench.Prompt) (bench.Answer, error) {
	d, r := p.daemon, p.run
	open := &OpenPrompt{ID: rand.Text(), Prompt: question, Deadline: time.Now().Add(p.limit), answer: make(chan bench.Answer, 1)}
	d.mu.Lock()
	r.prompt = open
	d.publish(r)
	d.mu.Unlock()

	ctx, cancel := context.WithTimeoutCause(ctx, p.limit, bench.ErrUnanswered)
	defer cancel()
	remind := time.After(min(grace, p.limit/2))
	for {
		select {
		case a := <-open.answer:
			return a, nil
		case <-remind:
			p.remind(question.Text)
		case <-ctx.Done():
			return p.withdraw(open, context.Cause(ctx))
		}
	}
}

func (p *people) remind(text string) {
	p.daemon.mu.Lock()
	defer p.daemon.mu.Unlock()
	if !p.announced {
		p.announced = true
		p.daemon.record(store.Change{Messages: p.daemon.announce(p.run.Run, notify.NeedsPerson, "a prompt is waiting: "+text)})
	}
}

// withdraw closes a prompt, unless it was answered at the last moment.
func (p *people) withdraw(open *OpenPrompt, why error) (bench.Answer, error) {
	d, r := p.daemon, p.run
	d.mu.Lock()
	defer d.mu.Unlock()
	if r.prompt != open {
		return <-open.answer, nil
	}
	r.prompt = nil
	d.record(store.Change{Entry: entry(self, "withdraw prompt", r.ID, fmt.Sprintf("%s (%v)", open.Text, why))})
	d.publish(r)
	return bench.Answer{}, why
}

// Answer answers a run's open prompt in the caller's name.
func (d *Daemon) Answer(ctx context.Context, who access.Caller, id string, reply Reply) (Run, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	r, err := d.load(ctx, id)
	if err == nil {
		err = d.answer(r, who, reply)
	}
	if err != nil {
		return Run{}, err
	}
	return r.view(), nil
}

func (d *Daemon) answer(r *run, who access.Caller, reply Reply) error {
	open := r.prompt
	if open == nil || open.ID != reply.Prompt {
		return refuse(ErrConflict, "that prompt is no longer open: it was answered, or its time ran out")
	}
	if r.editors > 0 {
		return refuse(ErrConflict, "a scan is still arriving; answer once it is in")
	}
	said := []string{open.Text}
	for _, f := range open.Fields {
		v, ok := reply.Values[f.Key]
		switch {
		case !ok || math.IsNaN(v) || math.IsInf(v, 0):
			return refuse(ErrInvalid, "%s (%s) has no answer", f.Key, f.Text)
		case !f.Number && v != 0 && v != 1:
			return refuse(ErrInvalid, "%s (%s) takes yes or no", f.Key, f.Text)
		}
		said = append(said, fmt.Sprintf("%s=%g", f.Key, v))
	}
	if len(reply.Values) > len(open.Fields) {
		return refuse(ErrInvalid, "the answer has a value that the prompt did not ask for")
	}
	r.prompt = nil
	open.answer <- bench.Answer{Values: reply.Values, By: who.Name, Note: reply.Note}
	d.record(store.Change{Entry: entry(who.Name, "answer", r.ID, sentence(strings.Join(said, " "), reply.Note))})
	d.publish(r)
	return nil
}
