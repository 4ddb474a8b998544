package bench

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/bench/internal/locate"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// Evaluator turns a run's evidence into its result. It needs no instrument.
type Evaluator struct {
	plan *Plan
	reel *locate.Reel
}

// NewEvaluator returns an evaluator with no pages yet. The caller closes it.
func NewEvaluator(p *Plan) (*Evaluator, error) {
	reel, err := locate.NewReel(code.TagOf(p.Run), p.ScannerOptions())
	return &Evaluator{plan: p, reel: reel}, err
}

// AddPages starts to digitize an image file, and returns at once. Add files in
// scan order, if that is known. The result calls the file name.
func (e *Evaluator) AddPages(path, name string) { e.reel.AddPages(path, name) }

// AddRecording adds a stretch of a recorder's file, which must stay open until
// the evaluator is closed.
func (e *Evaluator) AddRecording(r trace.Recording, name string) { e.reel.AddRecording(r, name) }

// Close removes the evaluator's temporary files.
func (e *Evaluator) Close() error { return e.reel.Close() }

// assessor holds what one evaluation works from.
type assessor struct {
	plan    *Plan
	steps   map[string]Step
	history *history
	rulers  []*RulerEntry
}

// Evaluate judges every point by the journal and the files added so far. It
// may be called again after more have been added.
func (e *Evaluator) Evaluate(ctx context.Context, entries []Entry, progress func(Progress)) (*Result, error) {
	if progress == nil {
		progress = func(Progress) {}
	}
	a := &assessor{plan: e.plan, steps: map[string]Step{}, history: replay(entries)}
	for _, s := range e.plan.Steps {
		a.steps[s.Key] = s
	}
	for _, entry := range entries {
		if entry.Ruler != nil {
			a.rulers = append(a.rulers, entry.Ruler)
		}
	}
	progress(Progress{Stage: "evaluating", Text: "reading the record"})
	index, err := e.reel.Locate(ctx, a.takes())
	if err != nil {
		return nil, err
	}

	result := a.head(entries)
	result.Problems = append(result.Problems, index.Problems...)
	all := e.plan.suite.Procedures
	result.Procedures = make([]ProcedureResult, len(all))
	var group errgroup.Group
	var mu sync.Mutex
	done := 0
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	for i, p := range all {
		group.Go(func() error {
			result.Procedures[i] = a.procedure(ctx, p, &shelf{index: index})
			mu.Lock()
			defer mu.Unlock()
			done++
			progress(Progress{Stage: "evaluating", Done: done, Total: len(all), Text: p.Clause})
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	a.conclude(result)
	return result, nil
}

// takes tells the locator what the journal knows of each take.
func (a *assessor) takes() []locate.Take {
	var takes []locate.Take
	attempts := map[string]int{}
	var origin time.Time
	for _, t := range a.history.order {
		s := a.steps[t.Key]
		take := locate.Take{Number: t.Number, Name: t.Key, Speed: s.Panel.Speed, Band: s.Panel.Band, Interrupted: t.Body.To.IsZero()}
		if attempts[t.Key]++; attempts[t.Key] > 1 {
			take.Name = fmt.Sprintf("%s (attempt %d)", t.Key, attempts[t.Key])
		}
		take.Manual = a.plan.Device.manualPaper()
		if st := s.Stimulus; st.SweepTo == 0 {
			take.Frequency, take.Harmonics = st.Frequency, st.Shape == procedures.Arbitrary
		}
		for channel := 1; channel <= a.plan.Device.Channels; channel++ {
			take.Sensitivities = append(take.Sensitivities, s.sensitivity(channel))
		}
		switch {
		case !s.Paper:
		case take.Interrupted:
			take.Paper.CodeStart = code.Rest
		default:
			take.Paper = locate.Timing{
				CodeStart: t.fed(t.Code.From), BodyStart: t.fed(t.Body.From), BodyEnd: t.fed(t.Body.To), End: t.fed(t.Body.To.AddDate(1, 0, 0)),
			}
		}
		if a.plan.Device.Digital && !take.Interrupted {
			if origin.IsZero() {
				origin = t.Code.From.Add(-time.Minute)
			}
			since := func(at time.Time) trace.Seconds { return trace.Seconds(at.Sub(origin).Seconds()) }
			take.Clock = locate.Timing{CodeStart: since(t.Code.From), BodyStart: since(t.Body.From), BodyEnd: since(t.Body.To)}
		}
		takes = append(takes, take)
	}
	return takes
}

// head fills in all of a result that comes from the plan and the journal.
func (a *assessor) head(entries []Entry) *Result {
	p, suite := a.plan, a.plan.suite
	r := &Result{
		Format: ResultFormat, Simulated: p.Config.Simulator != "", Run: p.Run, Operator: p.Operator, Software: p.Software,
		Selection: p.Selection, Title: suite.Title, ValidMonths: suite.ValidMonths, Rule: p.Config.Rule,
		Device: p.Device.Nameplate, Channels: p.Device.Channels, Leads: p.Device.Leads, Laboratory: p.Config.Laboratory,
		Deviations: suite.Deviations, Notes: slices.Clone(suite.Notes), References: []Reference{},
	}
	var fault string
	inked := false
	for _, e := range entries {
		if e.Scan == nil && e.Ruler == nil && !e.Delivered {
			if r.Finished = e.At; r.Started.IsZero() {
				r.Started = e.At
			}
		}
		for _, ref := range e.References {
			if !slices.Contains(r.References, ref) {
				r.References = append(r.References, ref)
			}
		}
		switch {
		case e.WarmUp != nil && !inked:
			r.WarmUp = *e.WarmUp
		case e.Begin != nil:
			inked = true
		case e.Retake != nil:
			r.Retakes = append(r.Retakes, *e.Retake)
		case e.References != nil:
			fault = ""
		case e.Fault != "":
			fault = e.Fault
		case e.Checklist != nil && e.Checklist.Note != "":
			r.Notes = append(r.Notes, "Operator's note: "+e.Checklist.Note)
		}
	}
	attempts := map[string]int{}
	for _, t := range a.history.order {
		if attempts[t.Key]++; t.Body.To.IsZero() && len(a.history.takes[t.Key]) > 0 {
			r.Retakes = append(r.Retakes, Retake{Segment: t.Key, Attempt: attempts[t.Key], Reason: "interrupted"})
		}
	}
	if c := p.Config.Scanner; c != nil {
		r.References = append(r.References, Reference{Name: "scanner", Model: c.Reference})
	}
	if fault != "" {
		r.Problems = append(r.Problems, "recording stopped: "+fault)
	}
	return r
}

func (a *assessor) procedure(ctx context.Context, p procedures.Procedure, shelf *shelf) ProcedureResult {
	r := ProcedureResult{
		ID: p.ID, Clause: p.Clause, Title: p.Title, Adaptations: p.Adaptations, Interpretations: p.Interpretations,
		Verdict: procedures.NotApplicable, Reason: p.NotApplicable, Points: []PointResult{},
	}
	if p.NotApplicable != "" {
		return r
	}
	var verdicts []procedures.Verdict
	for _, point := range p.Points {
		if ctx.Err() != nil {
			break
		}
		result := a.point(p.Clause, point, shelf)
		r.Points, verdicts = append(r.Points, result), append(verdicts, result.Verdict)
	}
	r.Verdict = procedures.Combine(verdicts...)
	if clause, halted := a.history.halted(a.plan.suite); halted && r.Verdict == procedures.Incomplete {
		r.Reason = "not carried out, since " + clause + " failed"
	}
	return r
}

// conclude gives the verdict. Conditions that were never noted leave it open.
func (a *assessor) conclude(r *Result) {
	var verdicts []procedures.Verdict
	for _, p := range r.Procedures {
		verdicts = append(verdicts, p.Verdict)
	}
	var missing []string
	if r.Conditions, missing = a.history.span(a.plan.suite.Conditions); len(missing) > 0 {
		r.Problems = append(r.Problems, "no value within range was noted for: "+strings.Join(missing, ", "))
		verdicts = append(verdicts, procedures.Incomplete)
	}
	if r.Verdict = procedures.Combine(verdicts...); r.Verdict == procedures.NotApplicable {
		r.Verdict = procedures.Incomplete
		r.Problems = append(r.Problems, "none of the chosen clauses applies to this device")
	}
}
