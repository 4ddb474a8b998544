package job

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/evidence"
	"github.com/eegbench/eegbench/internal/excerpt"
	"github.com/eegbench/eegbench/internal/report"
	"github.com/eegbench/eegbench/procedures"
)

// Evaluate judges the run by its folder alone, and stores the result, the
// reports and the manifest before it returns. If ink was laid and no scan has
// come, it returns the incomplete result together with ErrAwaitingScans.
func (j *Job) Evaluate(ctx context.Context, h Hooks) (*bench.Result, error) {
	r, done, err := j.begin()
	if err != nil {
		return nil, err
	}
	defer done()
	result, err := j.assess(ctx, r, h)
	if err != nil {
		return nil, err
	}
	if err := j.store(result, h); err != nil {
		return nil, err
	}
	if len(r.added) == 0 && inked(j.Entries()) {
		return result, ErrAwaitingScans
	}
	return result, nil
}

// begin takes the run for one Execute or Evaluate.
func (j *Job) begin() (r *reader, done func(), err error) {
	release, err := j.lockRun()
	if err != nil {
		return nil, nil, err
	}
	if err = j.journal.repair(); err == nil {
		r, err = j.newReader()
	}
	if err != nil {
		release()
		return nil, nil, err
	}
	return r, func() { _ = r.Close(); release() }, nil
}

func inked(entries []bench.Entry) bool {
	return slices.ContainsFunc(entries, func(e bench.Entry) bool { return e.Begin != nil })
}

func (j *Job) assess(ctx context.Context, r *reader, h Hooks) (*bench.Result, error) {
	if err := r.catchUp(); err != nil {
		return nil, err
	}
	result, err := r.Evaluate(ctx, j.Entries(), h.progress)
	if err != nil {
		return nil, err
	}
	result.Problems = append(result.Problems, r.problems...)
	return result, nil
}

// Pictures returns the source of the run's annotated pieces of record.
func (j *Job) Pictures() *excerpt.Source {
	return excerpt.New(j.Dir, excerpt.Options{Scanner: j.Plan.ScannerOptions(), Leads: j.Plan.Device.Leads})
}

// store writes the reports, then the result, then the seal.
func (j *Job) store(result *bench.Result, h Hooks) error {
	h.progress(bench.Progress{Stage: "reporting"})
	findings, err := evidence.Check(j.Dir)
	if err != nil {
		return err
	}
	for _, f := range findings {
		result.Problems = append(result.Problems, f.String())
		// Pages speak for themselves, through their codes. The rest is taken on trust.
		if path.Dir(f.Path) != pagesFolder && result.Verdict == procedures.Pass {
			result.Verdict = procedures.Incomplete
		}
	}
	if err := j.diskFault("report.html"); err != nil {
		return err
	}
	if err := report.Write(j.Dir, result, report.Options{Language: j.Plan.Config.Language, Picture: j.Pictures().Picture}); err != nil {
		return err
	}
	if err := j.writeJSON(ResultFile, result); err != nil {
		return err
	}
	key := j.Plan.Config.SigningKey
	if _, err := os.Stat(key); key != "" && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission)) {
		h.Log.Warn().Str("key", key).Msg("the laboratory's key is not at hand, so the manifest is not signed")
		key = ""
	}
	return evidence.Seal(j.Dir, key)
}

// AddRulerEntry puts a supervisor's readings on record for a point that the
// stored result leaves incomplete. They count from the next evaluation on.
func (j *Job) AddRulerEntry(e bench.RulerEntry) error {
	if strings.TrimSpace(e.By) == "" || strings.TrimSpace(e.Reason) == "" {
		return errors.New("a ruler reading needs the supervisor's name and a reason")
	}
	if !(e.Uncertainty >= 0) || slices.ContainsFunc(append([]float64{e.Uncertainty}, e.Readings...), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
		return errors.New("readings must be numbers, and their uncertainty cannot be negative")
	}
	point, ok := j.point(e)
	switch {
	case !ok:
		return fmt.Errorf("clause %s has no point %q on channel %d", e.Clause, e.Label, e.Channel)
	case len(point.Segments) == 0:
		return errors.New("this point is not read from the record")
	case len(e.Readings) < point.Repeats:
		return fmt.Errorf("this point needs %d readings", point.Repeats)
	}
	for _, key := range point.Segments {
		if !slices.ContainsFunc(j.Entries(), func(e bench.Entry) bool { return e.End != nil && e.End.Key == key }) {
			return fmt.Errorf("%s was never drawn, so there is nothing to read with a ruler", key)
		}
	}
	result, err := ReadResult(j.Dir)
	if err != nil {
		return fmt.Errorf("evaluate the run first: %w", err)
	}
	for _, p := range result.Procedures {
		for _, r := range p.Points {
			if p.Clause == e.Clause && r.Label == e.Label && r.Channel == e.Channel && r.Verdict != procedures.Incomplete {
				return fmt.Errorf("this point already has the verdict %q; only an unreadable one takes a ruler reading", r.Verdict)
			}
		}
	}
	if e.At.IsZero() {
		e.At = time.Now().UTC()
	}
	return j.journal.Append(bench.Entry{At: e.At, Ruler: &e})
}

func (j *Job) point(e bench.RulerEntry) (procedures.Point, bool) {
	for _, p := range j.Plan.Suite().Procedures {
		for _, point := range p.Points {
			if p.Clause == e.Clause && point.Label == e.Label && point.Channel == e.Channel {
				return point, true
			}
		}
	}
	return procedures.Point{}, false
}
