package systemtest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/evidence"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/procedures"
)

// The recorder fails the suite on one channel, so that both verdicts are at stake.
const (
	fault   = "gain=7@3"
	clause  = "5.3.2"
	moments = 20
)

// night holds the program, and what an undisturbed run gave.
type night struct {
	program string
	calm    *bench.Result
	// segments counts that run's, and traffic is the size of its transcript.
	segments int
	traffic  int64
}

func TestBadNight(t *testing.T) {
	if !needs.Full() {
		t.Skip("set EEGBENCH_FULL=1")
	}
	n := &night{program: filepath.Join(t.TempDir(), "eegbench")}
	if out, err := exec.Command("go", "build", "-o", n.program, filepath.Join(needs.Root(t), "cmd", "eegbench")).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	b := startBench(t, virtual.Options{}, fault)
	n.serve(t, b.BenchFile)
	u := newUser(t, b.BenchFile)
	dir := u.dir(u.finish(u.submit(clause)).ID)
	var err error
	if n.calm, err = job.ReadResult(dir); err != nil || n.calm.Verdict != procedures.Fail {
		t.Fatalf("the undisturbed run: %v", err)
	}
	n.segments, n.traffic = committed(dir), size(dir, "transcript.log")

	t.Run("killed", n.killed)
	t.Run("dropped links", n.droppedLinks)
	t.Run("full disk", n.fullDisk)
	t.Run("safe after signals", n.safeAfterSignals)
}

// start starts the program. Its log goes through a pipe, which no full disk stops.
func (n *night) start(t *testing.T, args ...string) *exec.Cmd {
	c, log := exec.Command(n.program, args...), new(bytes.Buffer)
	c.Stderr = log
	must(t, c.Start())
	t.Cleanup(func() {
		signal(c, syscall.SIGKILL)
		if t.Failed() {
			t.Logf("eegbench %s:\n%s", args[0], log)
		}
	})
	return c
}

func (n *night) serve(t *testing.T, benchFile string) *exec.Cmd {
	return n.start(t, "serve", "--config", benchFile, "--listen", "127.0.0.1:0")
}

// signal ends a process, and returns its exit status.
func signal(c *exec.Cmd, s syscall.Signal) int {
	if c.ProcessState == nil {
		_ = c.Process.Signal(s)
		_ = c.Wait()
	}
	return c.ProcessState.ExitCode()
}

func size(dir, name string) int64 {
	info, err := os.Stat(filepath.Join(dir, name))
	if err != nil {
		return 0
	}
	return info.Size()
}

// journalled counts the journal's entries of a kind.
func journalled(dir, kind string) int {
	journal, _ := os.ReadFile(filepath.Join(dir, "journal.jsonl"))
	return bytes.Count(journal, []byte(`"`+kind+`":`))
}

func committed(dir string) int { return journalled(dir, "end") }

// awaitMoment waits for a seeded moment of the recording, once so many segments
// are committed. A quarter of the moments fall in the proof of the wiring, which
// is most of the traffic, and the rest in a take. Moments are counted in bytes
// exchanged with the instruments, so the machine's speed does not move them.
// It reports false if the recording ended first.
func (n *night) awaitMoment(t testing.TB, dir string, segments int, random *rand.Rand) bool {
	recorded := func() bool { return committed(dir) >= n.segments }
	span := n.traffic / 2
	if random.IntN(4) > 0 || committed(dir) < segments {
		begun := journalled(dir, "begin")
		eventually(t, "a take", func() bool { return committed(dir) >= segments && journalled(dir, "begin") > begun || recorded() })
		span = n.traffic / int64(n.segments) / 10
	}
	mark := size(dir, "transcript.log") + 1 + random.Int64N(span)
	eventually(t, "more traffic", func() bool { return size(dir, "transcript.log") >= mark || recorded() })
	return !recorded()
}

// disturb calls strike at seeded moments of a run: while it records, and lastly
// as it reaches the given stages. If the run gets away first, as it may on a busy
// machine, another takes the remaining blows. It returns the runs' ids.
func (n *night) disturb(u user, id string, seed uint64, stages []string, strike func(id string, random *rand.Rand)) []string {
	random, ids := rand.New(rand.NewPCG(seed, 0)), []string{id}
	recording := moments - len(stages)
	for i := 0; i < moments; {
		var caught bool
		if i < recording {
			caught = n.awaitMoment(u, u.dir(id), i*(n.segments-1)/recording, random)
		} else {
			reached := func(r daemon.Run) bool {
				return r.Progress != nil && slices.Contains(stages[i-recording:], r.Progress.Stage)
			}
			caught = u.until(id, reached).Verdict == ""
		}
		if caught {
			strike(id, random)
			i++
		} else {
			id = u.submit(clause)
			ids = append(ids, id)
		}
	}
	return ids
}

// compare checks that disturbed runs have every reading once, and the calm
// run's verdict at every point.
func (n *night) compare(t *testing.T, u user, ids []string) {
	for _, id := range ids {
		u.finish(id)
		j, err := job.Open(u.dir(id))
		must(t, err)
		takes, interrupted, retaken := map[string]int{}, 0, 0
		for _, e := range j.Entries() {
			switch {
			case e.Begin != nil:
				interrupted++
			case e.End != nil:
				takes[e.End.Key]++
				interrupted--
			case e.Retake != nil:
				takes[e.Retake.Segment]--
				retaken++
			}
		}
		t.Logf("run %s: %d takes interrupted, %d retaken as unreadable", id, interrupted, retaken)
		for _, s := range j.Plan.Steps {
			if takes[s.Key] != 1 {
				t.Errorf("%s counts %d times", s.Key, takes[s.Key])
			}
		}
		got, err := job.ReadResult(j.Dir)
		must(t, err)
		found, err := evidence.Verify(j.Dir, nil)
		must(t, err)
		if got.Verdict != n.calm.Verdict || len(got.Problems) > 0 || !found.Intact() {
			t.Errorf("verdict %s, problems %q, findings %v", got.Verdict, got.Problems, found.Findings)
		}
		for i, want := range n.calm.Procedures[0].Points {
			p := got.Procedures[0].Points[i]
			agree := func(a, b float64) bool { return math.Abs(a-b) <= 2*max(p.Uncertainty, want.Uncertainty) }
			if p.Verdict != want.Verdict || !slices.EqualFunc(p.Readings, want.Readings, agree) {
				t.Errorf("%s, channel %d: %s %v (%s), but undisturbed %s %v", p.Label, p.Channel, p.Verdict, p.Readings, p.Reason, want.Verdict, want.Readings)
			}
		}
	}
}

// killed uses the program alone, on the files of eegbench sim as they come.
func (n *night) killed(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	benchFile, out := filepath.Join(dir, "bench.yaml"), filepath.Join(dir, "out")
	n.start(t, "sim", "--dir", dir, "--fault", fault)
	eventually(t, "the simulator is ready", func() bool { return size(dir, "bench.yaml") > 0 })
	serving, u := n.serve(t, benchFile), newUser(t, benchFile)
	_, err := u.Bench(t.Context(), "")
	must(t, err)
	printed, err := exec.Command(n.program, "submit", "--config", benchFile, "--device", filepath.Join(dir, "device.yaml"), "--only", clause).Output()
	must(t, err)
	id := string(bytes.TrimSpace(printed))
	waiting := n.start(t, "wait", "--config", benchFile, id, "--out", out, "--timeout", patience.String())

	n.compare(t, u, n.disturb(u, id, 1, []string{"scanning", "evaluating", "reporting"}, func(string, *rand.Rand) {
		signal(serving, syscall.SIGKILL)
		serving = n.serve(t, benchFile)
	}))
	if exit, ok := errors.AsType[*exec.ExitError](waiting.Wait()); !ok || exit.ExitCode() != 1 {
		t.Errorf("wait ended with %v, not with the verdict's status", exit)
	}
	if found, err := evidence.Verify(out, nil); err != nil || !found.Intact() {
		t.Errorf("what wait copied: %+v, %v", found, err)
	}
}

func (n *night) droppedLinks(t *testing.T) {
	t.Parallel()
	// A serial line shows its loss only by a timeout, and twenty would take minutes.
	b := startBench(t, virtual.Options{TCPOnly: true}, fault)
	n.serve(t, b.BenchFile)
	u := newUser(t, b.BenchFile)
	n.compare(t, u, n.disturb(u, u.submit(clause), 2, nil, func(string, *rand.Rand) { b.DropLinks() }))
	if !b.Safe() {
		t.Error("the bench is not safe")
	}
}

// fullDisk has the kernel refuse the daemon's writes beyond a size, which is
// chosen to tear the journal's next line. The database is larger already.
func (n *night) fullDisk(t *testing.T) {
	t.Parallel()
	b := startBench(t, virtual.Options{}, fault)
	serving, u := n.serve(t, b.BenchFile), newUser(t, b.BenchFile)
	var usual unix.Rlimit
	must(t, unix.Getrlimit(unix.RLIMIT_FSIZE, &usual))
	n.compare(t, u, n.disturb(u, u.submit(clause), 3, []string{"evaluating", "reporting"}, func(id string, random *rand.Rand) {
		full := unix.Rlimit{Cur: uint64(size(u.dir(id), "journal.jsonl") + random.Int64N(60)), Max: usual.Max}
		must(t, unix.Prlimit(serving.Process.Pid, unix.RLIMIT_FSIZE, &full, nil))
		u.until(id, func(r daemon.Run) bool { return r.Cause == store.CauseDisk })
		eventually(t, "the bench is safe", b.Safe)
		must(t, unix.Prlimit(serving.Process.Pid, unix.RLIMIT_FSIZE, &usual, nil))
		u.until(id, func(r daemon.Run) bool { return r.State == store.Running })
	}))
}

func (n *night) safeAfterSignals(t *testing.T) {
	t.Parallel()
	b := startBench(t, virtual.Options{})
	serving, u := n.serve(t, b.BenchFile), newUser(t, b.BenchFile)
	id := u.submit("5.3.1")
	live := func() {
		before := committed(u.dir(id))
		eventually(t, "the bench is live", func() bool { return committed(u.dir(id)) > before && !b.Safe() })
	}
	live()
	if status := signal(serving, syscall.SIGTERM); status != 0 || !b.Safe() {
		t.Fatalf("after SIGTERM: status %d, safe %t", status, b.Safe())
	}
	for b.Safe() {
		serving = n.serve(t, b.BenchFile)
		live()
		signal(serving, syscall.SIGKILL)
	}

	// With the run out of the way, only the daemon's own start can make it safe.
	db, err := store.Open(context.Background(), u.Settings.Data)
	must(t, err)
	r, err := db.Run(t.Context(), id)
	r.State = store.Cancelled
	must(t, errors.Join(err, db.Commit(t.Context(), store.Change{Run: &r}), db.Close()))
	n.serve(t, b.BenchFile)
	eventually(t, fmt.Sprint("the next daemon makes safe what run ", id, " left"), b.Safe)
}
