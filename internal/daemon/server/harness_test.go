package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/daemon/client"
	"github.com/eegbench/eegbench/internal/evidence"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

const (
	// patience only bounds a test that would otherwise hang.
	patience = 2 * time.Minute
	password = "a long password"
)

// outcome is what a scripted call of the engine does.
type outcome func(context.Context, job.Hooks) (procedures.Verdict, error)

func verdict(v procedures.Verdict) outcome {
	return func(context.Context, job.Hooks) (procedures.Verdict, error) { return v, nil }
}

func failure(err error) outcome {
	return func(context.Context, job.Hooks) (procedures.Verdict, error) { return "", err }
}

// endless records until it is stopped.
func endless(ctx context.Context, h job.Hooks) (procedures.Verdict, error) {
	h.Progress(bench.Progress{Stage: "recording", Total: 9, Left: time.Minute})
	<-ctx.Done()
	return "", ctx.Err()
}

// script is an engine with real folders and no instruments. Each Execute or
// Evaluate takes the next outcome, and passes if none is left.
type script struct {
	daemon.Engine
	mu       sync.Mutex
	outcomes []outcome
	calls    []string
	unsafe   error
}

func (s *script) then(outcomes ...outcome) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outcomes = append(s.outcomes, outcomes...)
}

func (s *script) setUnsafe(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unsafe = err
}

// log returns the calls since it was last called.
func (s *script) log() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer func() { s.calls = nil }()
	return strings.Join(s.calls, ", ")
}

func (s *script) MakeSafe(_ context.Context, _ *bench.Config, d *bench.Device) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.calls = append(s.calls, map[bool]string{true: "safe", false: "safe and paper stopped"}[d == nil])
	return s.unsafe
}

func (s *script) Open(dir string) (daemon.Job, error) {
	j, err := job.Open(dir)
	return scripted{j, s}, err
}

type scripted struct {
	*job.Job
	script *script
}

func (j scripted) Execute(ctx context.Context, h job.Hooks) (*bench.Result, error) {
	return j.play(ctx, h, "execute")
}

func (j scripted) Evaluate(ctx context.Context, h job.Hooks) (*bench.Result, error) {
	return j.play(ctx, h, "evaluate")
}

func (j scripted) play(ctx context.Context, h job.Hooks, call string) (*bench.Result, error) {
	s, next := j.script, verdict(procedures.Pass)
	s.mu.Lock()
	s.calls = append(s.calls, call+" "+j.Plan.Run)
	if len(s.outcomes) > 0 {
		next, s.outcomes = s.outcomes[0], s.outcomes[1:]
	}
	s.mu.Unlock()
	v, err := next(ctx, h)
	if err != nil {
		return nil, err
	}
	now := time.Now().UTC()
	r := &bench.Result{Format: bench.ResultFormat, Verdict: v, Run: j.Plan.Run, Started: now, Finished: now, Title: "OIML R 89:1990", ValidMonths: 12,
		Selection: procedures.Selection{Standard: "r89", Kind: "subsequent"}, Rule: procedures.SimpleAcceptance,
		Device: j.Plan.Device.Nameplate, Channels: 1, Laboratory: j.Plan.Config.Laboratory,
		References: []bench.Reference{{Name: "meter", Traceable: true, Calibration: bench.Calibration{Certificate: "M-1", Due: now.AddDate(1, 0, 0)}}},
		Procedures: []bench.ProcedureResult{{ID: "voltage", Clause: "5.3.2", Verdict: v,
			Points: []bench.PointResult{{Label: "10 µV/mm", Channel: 1, Unit: "%", Readings: []float64{1, 1, 1}, Verdict: v}}}}}
	data, _ := json.Marshal(r)
	return r, errors.Join(os.WriteFile(filepath.Join(j.Dir, job.ResultFile), data, 0o644), evidence.Seal(j.Dir, ""))
}

// lab is a daemon on loopback, whose bench file names ports that do not exist.
type lab struct {
	*testing.T
	*client.Client
	engine   *script
	dir, url string
	stop     func()
}

// newLab takes lines for the bench file's daemon section. It starts nothing.
func newLab(t *testing.T, section ...string) *lab {
	l := &lab{T: t, engine: &script{Engine: daemon.JobEngine}, dir: t.TempDir()}
	example := func(name string) string {
		data, err := os.ReadFile(filepath.Join(needs.Root(t), "configs", name))
		l.must(err)
		return string(data)
	}
	text := regexp.MustCompile(`resource: \S+`).ReplaceAllStringFunc(example("bench-remote.yaml"), func(old string) string {
		return fmt.Sprintf("resource: ASRL%s/port%x::INSTR", filepath.ToSlash(l.dir), old)
	})
	text += "\ndaemon:\n  retry: 0.01 s\n  " + strings.Join(section, "\n  ") + "\n"
	l.Client = &client.Client{BenchFile: l.write("bench.yaml", text), LocalUser: "tester"}
	l.write("device.yaml", example("device-remote.yaml"))
	var err error
	l.Settings, err = Settings(l.BenchFile)
	l.must(err)
	return l
}

func (l *lab) write(name, text string) string {
	path := filepath.Join(l.dir, name)
	l.must(errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)))
	return path
}

func (l *lab) must(err error) {
	l.Helper()
	if err != nil {
		l.Fatal(err)
	}
}

func (l *lab) options(more ...string) Options {
	return Options{BenchFiles: append([]string{l.BenchFile}, more...), Listen: "127.0.0.1:0", Engine: l.engine}
}

func (l *lab) start(more ...string) *lab {
	ctx, cancel := context.WithCancel(context.Background())
	ready, done := make(chan string), make(chan error, 1)
	o := l.options(more...)
	o.Ready = func(url string) { ready <- url }
	go func() { done <- Serve(ctx, o) }()
	l.stop = sync.OnceFunc(func() { cancel(); l.must(<-done) })
	select {
	case l.url = <-ready:
		l.Cleanup(l.stop)
	case err := <-done:
		l.Fatal(err)
	}
	return l
}

// addUser returns a client that acts as a new user.
func (l *lab) addUser(name string, role store.Role) *client.Client {
	db, err := store.Open(l.Context(), l.Settings.Data)
	l.must(err)
	defer db.Close()
	u, err := access.NewUser(name, role, password)
	l.must(err)
	l.must(db.PutUser(l.Context(), u, store.Entry{}))
	c := *l.Client
	c.User, c.Password = name, password
	return &c
}

func order() daemon.Order {
	return daemon.Order{ProfileName: "device.yaml", Selection: procedures.Selection{Standard: "r89", Kind: "subsequent", Only: []string{"5.1"}}}
}

func (l *lab) submit(changes ...func(*daemon.Order)) string {
	l.Helper()
	o := order()
	for _, change := range changes {
		change(&o)
	}
	r, err := client.Post[daemon.Run](l.Context(), l.Client, "/runs", o)
	l.must(err)
	return r.ID
}

func (l *lab) post(id, verb string, body any) (daemon.Run, error) {
	return client.Post[daemon.Run](l.Context(), l.Client, client.RunPath(id)+"/"+verb, body)
}

func (l *lab) do(id, verb string) daemon.Run {
	l.Helper()
	r, err := l.post(id, verb, nil)
	l.must(err)
	return r
}

func get[T any](l *lab, path string) T {
	l.Helper()
	answer, err := client.Get[T](l.Context(), l.Client, path)
	l.must(err)
	return answer
}

func (l *lab) get(id string) daemon.Run { return get[daemon.Run](l, client.RunPath(id)) }

func (l *lab) until(id string, reached func(daemon.Run) bool) daemon.Run {
	l.Helper()
	ctx, cancel := context.WithTimeout(l.Context(), patience)
	defer cancel()
	r, err := l.Follow(ctx, id, reached)
	if err != nil {
		l.Fatalf("%v; %s", err, client.Outlook(l.get(id)))
	}
	return r
}

// await waits for a standing, such as "pass" or "paused (disk)".
func (l *lab) await(id, standing string) daemon.Run {
	l.Helper()
	return l.until(id, func(r daemon.Run) bool { return client.Standing(r) == standing })
}

func (l *lab) awaitRecording(id string) {
	l.Helper()
	l.until(id, func(r daemon.Run) bool { return r.Progress != nil })
}

func (l *lab) eventually(what string, ok func() bool) {
	l.Helper()
	for deadline := time.Now().Add(patience); !ok(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			l.Fatal("never: " + what)
		}
	}
}

func (l *lab) refused(err error, status int, text string) {
	l.Helper()
	if refusal, _ := errors.AsType[client.Refusal](err); refusal.Status != status || !strings.Contains(refusal.Text, text) {
		l.Errorf("got %d %v, want %d with %q", refusal.Status, err, status, text)
	}
}

func (l *lab) called(want ...string) {
	l.Helper()
	if got := l.engine.log(); got != strings.Join(want, ", ") {
		l.Errorf("the engine was called with: %s\nwant: %s", got, strings.Join(want, ", "))
	}
}
