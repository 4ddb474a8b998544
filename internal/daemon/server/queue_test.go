package server

import (
	"context"
	"crypto/rand"
	"errors"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/client"
	"github.com/eegbench/eegbench/internal/daemon/settings"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

func TestQueueKeepsOrderAndStartTimes(t *testing.T) {
	l := newLab(t).start()
	l.engine.then(endless)
	first := l.submit()
	l.awaitRecording(first)
	tomorrow := l.submit(func(o *daemon.Order) { o.StartAt = time.Now().Add(24 * time.Hour) })
	second, third := l.submit(), l.submit()
	if r := l.do(first, "cancel"); r.State != store.Cancelled || r.Verdict != "" {
		t.Errorf("cancelled: %+v", r)
	}
	l.await(third, "pass")
	l.called("safe", "execute "+first, "safe and paper stopped", "execute "+second, "execute "+third)

	start := time.Now().Add(300 * time.Millisecond)
	soon := l.submit(func(o *daemon.Order) { o.StartAt = start })
	if r := l.await(soon, "pass"); r.Started.Before(start.Truncate(time.Millisecond)) || l.get(tomorrow).State != store.Queued {
		t.Errorf("a run began before its time: %+v", r)
	}
	_, err := l.post(first, "resume", nil)
	l.refused(err, http.StatusConflict, "cancelled")
}

func TestPauseHoldsTheBenchAcrossARestart(t *testing.T) {
	l := newLab(t).start()
	l.engine.then(endless)
	paused, behind := l.submit(), l.submit()
	l.awaitRecording(paused)
	if r := l.do(paused, "pause"); r.Cause != store.CauseRequest || !r.Holds || r.Stalled() {
		t.Errorf("paused: %+v", r)
	}
	l.stop()
	l.engine.log()
	l.start()
	if r := l.get(paused); r.State != store.Paused {
		t.Errorf("after the restart: %+v", r)
	}
	l.do(paused, "resume")
	l.await(behind, "pass")
	l.called("safe and paper stopped", "execute "+paused, "execute "+behind)
}

func TestARunIsNotShownPausedUntilItHasLeftTheBench(t *testing.T) {
	l := newLab(t).start()
	leave := make(chan struct{})
	l.engine.then(func(ctx context.Context, h job.Hooks) (procedures.Verdict, error) {
		defer func() { <-leave }()
		return endless(ctx, h)
	})
	id := l.submit()
	l.awaitRecording(id)
	answered := make(chan daemon.Run)
	go func() { r, _ := l.post(id, "pause", nil); answered <- r }()
	if r := l.until(id, func(r daemon.Run) bool { return r.Reason != "" }); r.State != store.Running {
		t.Errorf("while stopping: %+v", r)
	}
	close(leave)
	if r := <-answered; r.State != store.Paused {
		t.Errorf("after stopping: %+v", r)
	}
}

func TestStoppedDaemonMakesSafeAndThenResumes(t *testing.T) {
	l := newLab(t).start()
	l.engine.then(endless, verdict(procedures.Fail))
	id := l.submit()
	l.awaitRecording(id)
	l.stop()
	if _, err := client.Get[daemon.Run](t.Context(), l.Client, client.RunPath(id)); !errors.Is(err, client.ErrAbsent) {
		t.Errorf("with the daemon stopped: %v", err)
	}
	l.engine.log()
	l.start().await(id, "fail")
	l.called("safe and paper stopped", "execute "+id)
	var actions []string
	for _, e := range get[[]store.Entry](l, "/audit?run="+id) {
		actions = append(actions, e.Actor+" "+e.Action)
	}
	if got, want := strings.Join(actions, ", "), "(daemon) finish, (daemon) begin, (daemon) recover, (daemon) begin, tester (local) submit"; got != want {
		t.Errorf("audit trail: %s", got)
	}
}

func TestPromptIsAnsweredOnceAndWhole(t *testing.T) {
	l := newLab(t).start()
	answers := make(chan bench.Answer, 1)
	l.engine.then(func(ctx context.Context, h job.Hooks) (procedures.Verdict, error) {
		a, err := h.Operator.Ask(ctx, bench.Prompt{Kind: bench.PromptChecklist, Fields: []bench.Field{{Key: "seal"}, {Key: "t", Number: true}}})
		answers <- a
		return procedures.Pass, err
	})
	id := l.submit()
	prompt := l.await(id, "running (prompt)").Prompt.ID
	answer := func(prompt string, values map[string]float64) error {
		_, err := l.post(id, "answer", daemon.Reply{Prompt: prompt, Values: values, Note: "n"})
		return err
	}
	good := map[string]float64{"seal": 0, "t": 21.5}
	l.refused(answer("an older one", good), http.StatusConflict, "no longer open")
	l.refused(answer(prompt, map[string]float64{"t": 21.5}), http.StatusUnprocessableEntity, "seal")
	l.refused(answer(prompt, map[string]float64{"seal": 2, "t": 1}), http.StatusUnprocessableEntity, "yes or no")
	l.refused(answer(prompt, map[string]float64{"seal": 1, "t": 1, "x": 1}), http.StatusUnprocessableEntity, "did not ask")
	l.must(answer(prompt, good))
	l.refused(answer(prompt, good), http.StatusConflict, "no longer open")
	if a := <-answers; a.By != "tester (local)" || a.Values["t"] != 21.5 || a.Values["seal"] != 0 || a.Note != "n" {
		t.Errorf("the engine got %+v", a)
	}
}

func TestAnotherRecorderIsNotRecordedUntilAPersonConnectsIt(t *testing.T) {
	l := newLab(t, "prompt-timeout: 0.05 s").start()
	first := l.submit()
	other := l.submit(func(o *daemon.Order) { o.Serial = "other" })
	same := l.submit()
	l.await(same, "pass")
	if r := l.get(other); !r.Stalled() || !strings.Contains(r.Reason, "no. other is connected") {
		t.Errorf("the other recorder's run: %+v", r)
	}
	l.called("safe", "execute "+first, "safe and paper stopped", "execute "+same)

	l.stop()
	text, err := os.ReadFile(l.BenchFile)
	l.must(err)
	l.write("bench.yaml", strings.Replace(string(text), "0.05 s", "10 min", 1))
	l.start().do(other, "resume")
	_, err = l.post(other, "answer", daemon.Reply{Prompt: l.await(other, "running (prompt)").Prompt.ID})
	l.must(err)
	l.await(other, "pass")
}

func TestBenchesWorkSideBySide(t *testing.T) {
	l, second := newLab(t), newLab(t)
	if err := Serve(t.Context(), l.options(second.BenchFile)); err == nil || !strings.Contains(err.Error(), "another bench is called") {
		t.Fatalf("two benches of one name: %v", err)
	}
	text, err := os.ReadFile(second.BenchFile)
	l.must(err)
	second.write("bench.yaml", strings.Replace(string(text), "name: bench-1", "name: bench-2", 1))
	l.start(second.BenchFile).engine.then(endless)
	l.awaitRecording(l.submit(func(o *daemon.Order) { o.Bench = "bench-1" }))
	name, err := second.Bench(t.Context(), "")
	l.must(err)
	second.await(second.submit(func(o *daemon.Order) { o.Bench = name }), "pass")

	if _, err := OpenStore(t.Context(), second.BenchFile); err == nil {
		t.Error("accounts could be made where the daemon would not see them")
	}
	if err := Serve(t.Context(), second.options()); !errors.Is(err, job.ErrLocked) {
		t.Errorf("a second controller: %v", err)
	}
	l.stop()
	if err := Serve(t.Context(), second.options(l.BenchFile)); err == nil || !strings.Contains(err.Error(), "name this file first") {
		t.Errorf("an order that would hide the database: %v", err)
	}
}

func TestDaemonsOnOneMachineFindFreePorts(t *testing.T) {
	var addresses []string
	for range 2 {
		door, err := listen(settings.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		defer door.Close()
		addresses = append(addresses, door.local)
	}
	if addresses[0] == addresses[1] || !strings.HasPrefix(addresses[1], "http://127.0.0.1:") {
		t.Errorf("addresses: %q", addresses)
	}
}

func TestServiceManagerIsToldOfStartAndStop(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("systemd runs on Linux")
	}
	socket := "@eegbench-test-" + rand.Text()
	manager, err := net.ListenPacket("unixgram", socket)
	if err != nil {
		t.Fatal(err)
	}
	defer manager.Close()
	t.Setenv("NOTIFY_SOCKET", socket)
	newLab(t).start().stop()
	_ = manager.SetDeadline(time.Now().Add(patience))
	for _, want := range []string{"READY=1", "STOPPING=1"} {
		message := make([]byte, 64)
		if n, _, err := manager.ReadFrom(message); string(message[:n]) != want {
			t.Fatalf("got %q, %v; want %s", message[:n], err, want)
		}
	}
}

func TestBadOrdersLeaveNothing(t *testing.T) {
	l := newLab(t).start()
	outside := newLab(t)
	for text, change := range map[string]func(*daemon.Order){
		"9.9":              func(o *daemon.Order) { o.Only = []string{"9.9"} },
		"year 9999":        func(o *daemon.Order) { o.StartAt = time.Date(9999, 12, 31, 23, 0, 0, 0, time.FixedZone("", -7200)) },
		"exactly one":      func(o *daemon.Order) { o.ProfileName = "" },
		"no valid profile": func(o *daemon.Order) { o.ProfileName = filepath.Join(outside.dir, "device.yaml") },
		"mine.yaml": func(o *daemon.Order) {
			o.ProfileName, o.Profile = "", &daemon.Upload{Name: "mine.yaml", Content: []byte("chanels: 8")}
		},
	} {
		o := order()
		change(&o)
		_, err := client.Post[daemon.Run](t.Context(), l.Client, "/runs", o)
		l.refused(err, http.StatusUnprocessableEntity, text)
	}
	folders, _ := os.ReadDir(filepath.Join(l.Settings.Data, "runs"))
	if runs := get[[]daemon.Run](l, "/runs"); len(runs)+len(folders) > 0 {
		t.Errorf("left behind: %v, %v", runs, folders)
	}
}
