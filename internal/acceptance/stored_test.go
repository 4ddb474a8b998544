package acceptance

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/evidence"
	"github.com/eegbench/eegbench/internal/job"
)

// The folder was written by the first release, and must never be changed. A
// better digitizer may move a reading, but only within its uncertainty.
func TestARunOfTheFirstReleaseOpensWhole(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "run")
	if err := os.CopyFS(dir, os.DirFS("testdata/release-1/run")); err != nil {
		t.Fatal(err)
	}
	key, err := evidence.ReadPublicKey("testdata/release-1/laboratory.pub")
	if err != nil {
		t.Fatal(err)
	}
	if report, err := evidence.Verify(dir, key); err != nil || !report.Intact() {
		t.Fatalf("%+v, %v", report, err)
	}
	if _, err := config.LoadDevice(filepath.Join(dir, "config", "device.yaml")); err != nil {
		t.Error(err)
	}
	// The bench file names the laboratory's private key, which is not kept.
	if _, err := config.LoadBench(filepath.Join(dir, "config", "bench.yaml")); err == nil || strings.Count(err.Error(), "bench.yaml") != 1 || !strings.Contains(err.Error(), "signing-key") {
		t.Error(err)
	}
	stored, err := job.ReadResult(dir)
	if err != nil {
		t.Fatal(err)
	}
	j, err := job.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	again, err := j.Evaluate(t.Context(), job.Hooks{})
	if err != nil {
		t.Fatal(err)
	}
	wantVerdict(t, again, stored.Verdict)
	if again.Device != stored.Device || len(again.Procedures) != len(stored.Procedures) || len(again.References) != len(stored.References) {
		t.Fatalf("got %+v\nwant %+v", again, stored)
	}
	compared := 0
	for i, procedure := range stored.Procedures {
		for k, was := range procedure.Points {
			now := again.Procedures[i].Points[k]
			if now.Label != was.Label || now.Channel != was.Channel || now.Verdict != was.Verdict || len(now.Readings) != len(was.Readings) {
				t.Fatalf("%s: %+v became %+v", procedure.Clause, was, now)
			}
			for n, reading := range was.Readings {
				if compared++; math.Abs(now.Readings[n]-reading) > was.Uncertainty {
					t.Errorf("%s channel %d: %v became %v", procedure.Clause, was.Channel, reading, now.Readings[n])
				}
			}
		}
	}
	if compared == 0 {
		t.Error("the stored run has no readings")
	}
}
