package server

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/client"
	"github.com/eegbench/eegbench/internal/daemon/notify"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

func TestPassingTroubleKeepsARunsPlace(t *testing.T) {
	l := newLab(t).start()
	l.engine.then(failure(job.ErrBench), failure(fmt.Errorf("writing: %w", syscall.ENOSPC)), failure(job.ErrConditions))
	first, second := l.submit(), l.submit()
	l.await(second, "pass")
	again := "execute " + first + ", safe and paper stopped"
	l.called("safe", again, again, again, "execute "+first, "execute "+second)
}

func TestLastingTroubleFreesTheBenchAndWaitsForAPerson(t *testing.T) {
	l := newLab(t).start()
	for standing, trouble := range map[string]outcome{
		"paused (bench)":        failure(fmt.Errorf("%w: %w", job.ErrBench, bench.ErrWiring)),
		"paused (needs-person)": failure(job.ErrNeedsPerson),
		"paused (error)":        func(context.Context, job.Hooks) (procedures.Verdict, error) { panic("a defect") },
	} {
		l.engine.then(trouble)
		stuck := l.submit()
		l.await(l.submit(), "pass")
		if r := l.get(stuck); client.Standing(r) != standing || !r.Stalled() {
			t.Errorf("want %s: %+v", standing, r)
		}
		_, err := client.Get[daemon.Grid](t.Context(), l.Client, client.RunPath(stuck)+"/grid")
		l.refused(err, http.StatusConflict, "no result")
		l.do(stuck, "resume")
		l.await(stuck, "pass")
	}
}

func TestNoVerdictIsShownThatIsNotStored(t *testing.T) {
	l := newLab(t).start()
	db, err := sql.Open("sqlite", filepath.Join(l.Settings.Data, store.FileName)+"?_pragma=busy_timeout(10000)")
	l.must(err)
	defer db.Close()
	l.engine.then(func(context.Context, job.Hooks) (procedures.Verdict, error) {
		_, err := db.Exec(`CREATE TRIGGER broken BEFORE INSERT ON audit BEGIN SELECT RAISE(ABORT, 'broken'); END`)
		return procedures.Pass, err
	})
	id := l.submit()
	if r := l.await(id, "paused (error)"); r.Verdict != "" || !strings.Contains(r.Reason, "storing the result") {
		t.Errorf("with the store broken: %+v", r)
	}
	if status, _ := l.request("GET", "/healthz", ""); status != http.StatusServiceUnavailable {
		t.Errorf("health: %d", status)
	}
	_, err = client.Post[daemon.Run](t.Context(), l.Client, "/runs", order())
	l.refused(err, http.StatusInternalServerError, "broken")

	_, err = db.Exec(`DROP TRIGGER broken`)
	l.must(err)
	l.await(id, "pass")
	if entries := get[[]store.Entry](l, "/audit?run="+id); len(entries) != 6 || entries[3].Action != "pause" {
		t.Errorf("what happened meanwhile is not on record: %+v", entries)
	}
}

func TestUnsafeBenchIsReportedAndTriedAgain(t *testing.T) {
	l := newLab(t)
	l.engine.setUnsafe(errors.New("G1: no reply"))
	l.start().eventually("the fault shows", func() bool {
		return strings.Contains(get[[]daemon.BenchStatus](l, "/benches")[0].Fault, "G1: no reply")
	})
	status, _ := l.request("GET", "/healthz", "")
	_, metrics := l.request("GET", "/metrics", "")
	if status != http.StatusServiceUnavailable || !strings.Contains(metrics, `eegbench_bench_fault{bench="bench-1"} 1`) {
		t.Errorf("health %d, and metrics:\n%s", status, metrics)
	}
	l.engine.setUnsafe(nil)
	l.eventually("health returns", func() bool { status, _ := l.request("GET", "/healthz", ""); return status == http.StatusOK })
}

func TestAnnouncementsOutlastARestartAndKeepTheirOrder(t *testing.T) {
	var up atomic.Bool
	heard := make(chan notify.Announcement, 10)
	hook := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var a notify.Announcement
		if !up.Load() || json.NewDecoder(r.Body).Decode(&a) != nil {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		heard <- a
	}))
	defer hook.Close()
	l := newLab(t, "notify: {webhook: '"+hook.URL+"/secret'}").start()
	l.engine.then(failure(job.ErrBench), failure(job.ErrBench), failure(job.ErrNeedsPerson), verdict(procedures.Incomplete), verdict(procedures.Fail))
	id := l.submit()
	l.await(id, "paused (needs-person)")
	l.do(id, "resume")
	l.await(id, "fail")
	l.stop()
	up.Store(true)
	l.start()
	for _, want := range []notify.Event{notify.Fault, notify.NeedsPerson, notify.Finished} {
		if a := <-heard; a.Event != want || a.Run.ID != id || (a.Run.Verdict == procedures.Fail) != (want == notify.Finished) {
			t.Errorf("want %s: %+v", want, a)
		}
	}
	kept, err := os.ReadFile(filepath.Join(l.Settings.Data, "runs", id, "config", "bench.yaml"))
	if err != nil || bytes.Contains(kept, []byte("/secret")) {
		t.Errorf("the evidence gives the webhook away: %v", err)
	}
}

func page(t *testing.T, width int) string {
	var b bytes.Buffer
	if err := png.Encode(&b, image.NewGray(image.Rect(0, 0, width, 100))); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestScansAreEvaluatedWhileAnotherRunHasTheBench(t *testing.T) {
	l := newLab(t, "upload-mib: 1", "run-upload-mib: 2").start()
	l.engine.then(failure(job.ErrAwaitingScans), endless, verdict(procedures.Incomplete))
	waiting, busy := l.submit(), l.submit()
	l.awaitRecording(busy)
	add := func(id, content string, more bool) error {
		_, err := l.AddScan(t.Context(), id, l.write("upload.png", content), more)
		return err
	}
	l.refused(add(busy, page(t, 100), false), http.StatusConflict, "at work")
	l.refused(add(waiting, "", false), http.StatusUnprocessableEntity, "empty")
	l.refused(add(waiting, strings.Repeat("a", 1<<20+1), false), http.StatusRequestEntityTooLarge, "daemon.upload-mib")
	l.must(add(waiting, strings.Repeat("a", 1<<20), true))
	l.must(add(waiting, strings.Repeat("b", 1<<19), true))
	l.refused(add(waiting, strings.Repeat("c", 1<<20), true), http.StatusRequestEntityTooLarge, "daemon.run-upload-mib")
	if r := l.get(waiting); r.State != store.AwaitingScans {
		t.Fatalf("with more to come: %+v", r)
	}
	l.must(add(waiting, page(t, 100), false))
	l.await(waiting, "incomplete")
	if status, _ := l.request("POST", "/api/v1/runs/"+waiting+"/scans?name=../../../late.png", page(t, 101)); status != http.StatusOK {
		t.Fatalf("a late page: %d", status)
	}
	l.await(waiting, "pass")
	l.refused(add(waiting, page(t, 102), false), http.StatusConflict, "has passed")
	if pages, _ := os.ReadDir(filepath.Join(l.Settings.Data, "runs", waiting, "pages")); len(pages) != 4 || l.get(busy).State != store.Running {
		t.Errorf("pages: %v", pages)
	}
}

func TestWatchedFolderFeedsTheRunThatItIsMeantFor(t *testing.T) {
	l := newLab(t).start()
	l.engine.then(failure(job.ErrAwaitingScans), failure(job.ErrAwaitingScans), verdict(procedures.Incomplete))
	first, second := l.submit(), l.submit()
	l.await(second, "awaiting-scans")
	unclaimed := l.write("scans/1.png", page(t, 100))
	l.write("scans/"+second+"/1.png", page(t, 101))
	l.until(second, func(r daemon.Run) bool { return strings.Contains(r.Reason, "add the rest") })
	if _, err := os.Stat(unclaimed); err != nil {
		t.Errorf("a page that could be either run's was taken: %v", err)
	}
	l.write("scans/"+second+"/2.png", page(t, 102))
	l.await(second, "pass")
	l.await(first, "pass")
}
