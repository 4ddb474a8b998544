package systemtest

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/client"
	"github.com/eegbench/eegbench/internal/daemon/server"
	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/procedures"
)

// patience only bounds a test that would otherwise hang.
const patience = 8 * time.Minute

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t testing.TB, what string, ok func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !ok(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never: " + what)
		}
	}
}

// startBench returns a virtual bench whose daemon retries at once.
func startBench(t testing.TB, o virtual.Options, faults ...string) *virtual.Bench {
	parsed, err := virtual.ParseFaults(faults)
	must(t, err)
	o.Dir, o.Seed, o.Faults = t.TempDir(), 1, parsed
	b, err := virtual.Start(context.Background(), o)
	must(t, err)
	t.Cleanup(func() { _ = b.Close() })
	text, err := os.ReadFile(b.BenchFile)
	must(t, err)
	must(t, os.WriteFile(b.BenchFile, append(text, "\ndaemon: {retry: 0.02 s}\n"...), 0o644))
	return b
}

func serving(b *virtual.Bench) func(context.Context, server.Options) error {
	return func(ctx context.Context, o server.Options) error {
		o.BenchFiles = []string{b.BenchFile}
		return server.Serve(ctx, o)
	}
}

// serveInProcess returns the console's URL, and a function that stops the daemon.
func serveInProcess(t testing.TB, serve func(context.Context, server.Options) error) (url string, stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	ready, done := make(chan string), make(chan struct{})
	var err error
	go func() {
		defer close(done)
		err = serve(ctx, server.Options{Listen: "127.0.0.1:0", Ready: func(url string) { ready <- url }})
	}()
	stop = func() { cancel(); <-done; must(t, err) }
	select {
	case url = <-ready:
		t.Cleanup(stop)
	case <-done:
		stop()
	}
	return url, stop
}

// user works the daemon of a bench file.
type user struct {
	testing.TB
	*client.Client
}

func newUser(t testing.TB, benchFile string) user {
	settings, err := server.Settings(benchFile)
	must(t, err)
	return user{t, &client.Client{BenchFile: benchFile, Settings: settings, Patience: patience}}
}

func (u user) submit(clauses ...string) string {
	order := daemon.Order{ProfileName: "device.yaml", Selection: procedures.Selection{Standard: "r89", Kind: "initial", Only: clauses}}
	r, err := client.Post[daemon.Run](u.Context(), u.Client, "/runs", order)
	must(u, err)
	return r.ID
}

func (u user) dir(id string) string { return filepath.Join(u.Settings.Data, "runs", id) }

// until waits for a state of a run, or else for its verdict.
func (u user) until(id string, reached func(daemon.Run) bool) daemon.Run {
	u.Helper()
	ctx, cancel := context.WithTimeout(u.Context(), patience)
	defer cancel()
	r, err := u.Follow(ctx, id, func(r daemon.Run) bool { return r.Verdict != "" || r.Stalled() || reached(r) })
	must(u, err)
	if r.Stalled() {
		u.Fatal(client.Outlook(r))
	}
	return r
}

func (u user) finish(id string) daemon.Run {
	u.Helper()
	return u.until(id, func(daemon.Run) bool { return false })
}
