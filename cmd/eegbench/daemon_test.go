package main

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/procedures"
)

// daemonShell runs commands on the files of one virtual bench.
type daemonShell struct {
	*testing.T
	*virtual.Bench
}

// serveVirtual starts a virtual bench and its daemon, with the bench file edited.
func serveVirtual(t *testing.T, o virtual.Options, edit func(string) string) daemonShell {
	o.Dir = t.TempDir()
	b, err := virtual.Start(context.Background(), o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = b.Close() })
	text, err := os.ReadFile(b.BenchFile)
	if err == nil {
		err = os.WriteFile(b.BenchFile, []byte(edit(string(text))), 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	stdout, announce := io.Pipe()
	var log bytes.Buffer
	status := make(chan int, 1)
	go func() {
		status <- run(ctx, []string{"serve", "--config", b.BenchFile, "--listen", "127.0.0.1:0"}, strings.NewReader(""), announce, &log)
		announce.Close()
	}()
	t.Cleanup(func() {
		if stop(); <-status != 0 || t.Failed() {
			t.Errorf("the daemon's log:\n%s", &log)
		}
	})
	if _, err := stdout.Read(make([]byte, 200)); err != nil {
		t.FailNow()
	}
	return daemonShell{t, b}
}

// expect runs a command with the supervisor's password on its input.
func (s daemonShell) expect(status int, want, command string, args ...string) string {
	s.Helper()
	var stdout, stderr bytes.Buffer
	args = slices.Concat(strings.Fields(command), args, []string{"--config", s.BenchFile})
	got := run(s.Context(), args, strings.NewReader("a long password\n"), &stdout, &stderr)
	if got != status || !strings.Contains(stdout.String()+stderr.String(), want) {
		s.Fatalf("%q: status %d, want %d and %q:\n%s%s", args, got, status, want, &stdout, &stderr)
	}
	return strings.TrimSpace(stdout.String())
}

func (s daemonShell) until(id string, reached func(daemon.Run) bool) (r daemon.Run) {
	for ; !reached(r); time.Sleep(20 * time.Millisecond) {
		r = daemon.Run{}
		if err := json.Unmarshal([]byte(s.expect(0, id, "status --json", id)), &r); err != nil || r.Stalled() || r.State.Final() {
			s.Fatalf("%+v, %v", r, err)
		}
	}
	return r
}

func TestDaemonFromQueueToRulerReading(t *testing.T) {
	s := serveVirtual(t, virtual.Options{DeadPens: []int{3}}, func(text string) string { return text })
	s.expect(2, "9.9", "submit --only 9.9 --device", s.DeviceFile)
	s.expect(2, "no run", "wait", "nothing")

	later := s.expect(0, "", "submit --only 5.1 --at 2100-01-01T08:00 --device", s.DeviceFile)
	s.expect(0, "starts at 2100-01-01 08:00", "status")
	s.expect(3, "has not ended", "wait --timeout 50ms", later)
	s.expect(0, "paused", "pause", later)
	s.expect(0, "queued", "resume", later)
	s.expect(0, "cancelled", "cancel", later)
	s.expect(3, "cancelled by", "wait", later)

	id, out := s.expect(0, "", "submit --only 5.3.7 --serial 007 --device", s.DeviceFile), filepath.Join(t.TempDir(), "out")
	s.expect(3, "INCOMPLETE", "wait", id, "--out", out)
	s.expect(2, "not empty", "export", later, "--out", out)
	s.expect(2, "only chosen clauses", "approve", id)
	result, err := job.ReadResult(out)
	if err != nil {
		t.Fatal(err)
	}
	s.expect(0, "", "users add chief --role supervisor")
	s.expect(2, "has an account", "users add chief")
	s.expect(0, "chief  supervisor", "users list")
	s.expect(0, "evaluating", "ruler --user chief --clause 5.3.7 --channel 3 --uncertainty 1 --reason faint --label", result.Procedures[0].Points[2].Label, id, "14", "14,5", "15")
	s.expect(1, "FAIL", "wait", id, "--out", out)
	if result, err = job.ReadResult(out); err != nil || result.Procedures[0].Points[2].Ruler.By != "chief" {
		t.Errorf("the ruler reading is not marked: %v", err)
	}
	s.expect(0, "", "users remove chief")
	s.expect(2, "password is wrong", "list --user chief")
}

// A failed inspection ends this method's verification, so the whole suite is short.
func TestDaemonIssuesANotice(t *testing.T) {
	o := virtual.Options{Standard: "encephalan"}
	device, err := config.LoadDevice("../../configs/device-digital.yaml")
	if err != nil {
		t.Fatal(err)
	}
	suite, err := procedures.Build(procedures.Selection{Standard: o.Standard, Kind: "subsequent"}, device.Device, procedures.Site{Mains: 50, MainsVolts: 220}, nil)
	if err != nil {
		t.Fatal(err)
	}
	o.Denied = []string{suite.Procedures[0].Checklist[0].Key}
	s := serveVirtual(t, o, func(text string) string { return text })
	id := s.expect(0, "", "submit --standard encephalan --serial 007 --device", s.DeviceFile)
	s.expect(1, id+": fail", "wait", id)

	number, pdf := s.expect(0, "SPECIMEN-", "approve", id), filepath.Join(t.TempDir(), "notice.pdf")
	s.expect(0, pdf, "document", number, "--out", pdf)
	if data, _ := os.ReadFile(pdf); !bytes.HasPrefix(data, []byte("%PDF")) {
		t.Error("the notice is not a PDF")
	}
	s.expect(2, "exists", "backup --out", pdf)
	s.expect(0, "backup.zip", "backup --out", filepath.Join(t.TempDir(), "backup.zip"))
	s.expect(0, "no. 007 (simulated)", "due")
	s.expect(0, "fail", "list")
	s.expect(0, "issue notice", "audit", id)
}

// With no scan source in the bench file, the pages come by hand next morning.
func TestDaemonTakesScansLater(t *testing.T) {
	s := serveVirtual(t, virtual.Options{}, func(text string) string {
		before, after, _ := strings.Cut(text, "\nscans:")
		_, after, _ = strings.Cut(after[strings.Index(after, "folder"):], "\n")
		return before + "\n" + after
	})
	id := s.expect(0, "", "submit --only 5.3.7 --device", s.DeviceFile)
	s.until(id, func(r daemon.Run) bool { return r.State == "awaiting-scans" })
	s.expect(2, "no such prompt", "answer", id)
	s.expect(0, "evaluating", "scans add", id, s.Scans)
	s.expect(0, id+": pass", "wait", id)
}
