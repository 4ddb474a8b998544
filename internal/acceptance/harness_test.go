package acceptance

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/procedures"
)

// trial is a run that is planned on a virtual bench of its own.
type trial struct {
	*job.Job
	bench *virtual.Bench
}

// only selects clauses of R 89.
func only(clauses ...string) procedures.Selection {
	return procedures.Selection{Standard: "r89", Kind: "initial", Only: clauses}
}

func faults(t testing.TB, texts ...string) []virtual.Fault {
	t.Helper()
	parsed, err := virtual.ParseFaults(texts)
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}

// newTrial starts a virtual bench and plans a run on it. Each edit may change
// the request first.
func newTrial(t testing.TB, o virtual.Options, sel procedures.Selection, edits ...func(*job.Request)) *trial {
	t.Helper()
	o.Dir, o.Standard = t.TempDir(), sel.Standard
	b, err := virtual.Start(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = b.Close() })
	r := job.Request{Selection: sel, ID: t.Name()}
	if r.Config, err = config.LoadBench(b.BenchFile); err != nil {
		t.Fatal(err)
	}
	if r.Device, err = config.LoadDevice(b.DeviceFile); err != nil {
		t.Fatal(err)
	}
	for _, edit := range edits {
		edit(&r)
	}
	j, err := job.Create(filepath.Join(t.TempDir(), "run"), r)
	if err != nil {
		t.Fatal(err)
	}
	return &trial{j, b}
}

// impatient tries a lost instrument again at once, a few times.
func impatient() job.Hooks { return job.Hooks{Backoff: make([]time.Duration, 3)} }

// execute runs to the end, and checks that the bench was left safe.
func (r *trial) execute(t testing.TB) *bench.Result {
	t.Helper()
	result, err := r.Execute(t.Context(), impatient())
	if err != nil {
		t.Fatal(err)
	}
	if !r.bench.Safe() {
		t.Error("the bench was not left in its safe state")
	}
	return result
}

// wantVerdict fails the test, showing the first points that did not pass.
func wantVerdict(t testing.TB, r *bench.Result, want procedures.Verdict) {
	t.Helper()
	if r.Verdict == want {
		return
	}
	shown := 0
	for _, p := range r.Procedures {
		for _, point := range p.Points {
			if point.Verdict != procedures.Pass && shown < 12 {
				shown++
				t.Logf("%s %q channel %d: %s %v %s", p.Clause, point.Label, point.Channel, point.Verdict, point.Readings, point.Reason)
			}
		}
	}
	t.Fatalf("verdict %s, want %s; problems: %q", r.Verdict, want, r.Problems)
}
