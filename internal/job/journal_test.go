package job

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/procedures"
)

// planned returns a run on the example bench, whose instruments it never touches.
func planned(t *testing.T) (*Job, Request) {
	t.Helper()
	r := Request{Selection: procedures.Selection{Standard: "r89", Kind: "initial", Only: []string{"5.3.2"}}}
	var errs [2]error
	r.Config, errs[0] = config.LoadBench("../../configs/bench-remote.yaml")
	r.Device, errs[1] = config.LoadDevice("../../configs/device-remote.yaml")
	if err := errors.Join(errs[:]...); err != nil {
		t.Fatal(err)
	}
	j, err := Create(t.TempDir(), r)
	if err != nil {
		t.Fatal(err)
	}
	return j, r
}

func reopen(t *testing.T, j *Job) *Job {
	t.Helper()
	again, err := Open(j.Dir)
	if err != nil {
		t.Fatal(err)
	}
	return again
}

func TestALineCutShortNeverHappened(t *testing.T) {
	j, _ := planned(t)
	path := filepath.Join(j.Dir, journalFile)
	if err := os.WriteFile(path, []byte("{\"fault\":\"one\"}\n{\"fault\":\"two, and a long one, cut before its end of line\"}"), 0o600); err != nil {
		t.Fatal(err)
	}
	j = reopen(t, j)
	j.DiskFault = func(string) error { return syscall.ENOSPC }
	if err := j.journal.Append(bench.Entry{Fault: "lost"}); !errors.Is(err, syscall.ENOSPC) {
		t.Fatal(err)
	}
	j.DiskFault = nil
	if err := j.journal.Append(bench.Entry{Fault: "three"}); err != nil {
		t.Fatal(err)
	}
	if e := reopen(t, j).Entries(); len(e) != 2 || e[0].Fault != "one" || e[1].Fault != "three" {
		t.Errorf("got %+v", e)
	}

	if err := os.WriteFile(path, []byte("{}\nnonsense\n{}\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(j.Dir); err == nil || !strings.Contains(err.Error(), "journal.jsonl:2 is damaged") {
		t.Errorf("got %v", err)
	}
}

func TestScansAreKeptOnceAndInOrder(t *testing.T) {
	j, _ := planned(t)
	var wg sync.WaitGroup
	for range 3 {
		other := reopen(t, j)
		wg.Go(func() {
			for n := range 10 {
				if err := other.AddScan(fmt.Sprintf("../../page %d.JPG", n), strings.NewReader(fmt.Sprint(n))); err != nil {
					t.Error(err)
				}
			}
		})
	}
	wg.Wait()
	pages, err := j.pages()
	if err != nil || len(pages) != 10 || len(j.Entries()) != 10 {
		t.Fatal(pages, err)
	}
	for n, page := range pages {
		if content, _ := os.ReadFile(filepath.Join(j.Dir, page)); string(content) != fmt.Sprint(n) || !strings.HasSuffix(page, ".jpg") {
			t.Errorf("%s holds %q", page, content)
		}
	}
	if err := errors.Join(os.Remove(filepath.Join(j.Dir, pages[4])), j.AddScan("found.jpg", strings.NewReader("4"))); err != nil {
		t.Fatal(err)
	}
	if again, _ := j.pages(); !slices.Equal(again, pages) {
		t.Errorf("a page that was found again lost its place: %v", again)
	}
}

func TestARunIsNotOverwritten(t *testing.T) {
	j, r := planned(t)
	if _, err := Create(j.Dir, r); !errors.Is(err, ErrExists) {
		t.Fatal(err)
	}
}

func TestBenchesThatShareAnInstrumentExcludeEachOther(t *testing.T) {
	own := func(names ...string) *bench.Config {
		c := &bench.Config{}
		for i, instrument := range []*bench.Instrument{&c.G1, &c.G2, &c.Meter} {
			instrument.Resource = fmt.Sprint("test/", os.Getpid(), names[i])
		}
		return c
	}
	release, err := Lock(own("a", "a", "m"))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Lock(own("b", "b", "M")); !errors.Is(err, ErrLocked) {
		t.Fatal(err)
	}
	release()
	if release, err = Lock(own("b", "b", "m")); err != nil {
		t.Fatal(err)
	}
	release()
}

func TestARunWithNothingRecordedIsIncomplete(t *testing.T) {
	j, _ := planned(t)
	r, err := j.Evaluate(t.Context(), Hooks{})
	if err != nil || r.Verdict != procedures.Incomplete || r.Procedures[0].Points[0].Reason != "not recorded" {
		t.Fatalf("%+v, %v", r, err)
	}
	entry := bench.RulerEntry{Clause: "5.3.2", Label: "10 µV/mm", Channel: 1, Readings: []float64{0, 0, 0}, By: "supervisor", Reason: "a blot"}
	if err := j.AddRulerEntry(entry); err == nil || !strings.Contains(err.Error(), "never drawn") {
		t.Errorf("a ruler reading of no paper: %v", err)
	}
}
