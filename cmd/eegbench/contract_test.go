package main

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/internal/job"
)

// output is what a command printed.
type output struct{ stdout, stderr string }

// expect runs a command line, and checks its exit status.
func expect(t *testing.T, status int, args ...string) output {
	t.Helper()
	var stdout, stderr strings.Builder
	if got := run(t.Context(), args, strings.NewReader(""), &stdout, &stderr); got != status {
		t.Fatalf("%q: status %d, want %d\n%s%s", args, got, status, &stdout, &stderr)
	}
	return output{stdout.String(), stderr.String()}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

// simulate serves a virtual bench, and returns the flags that name its files.
func simulate(t *testing.T, flags ...string) []string {
	t.Helper()
	dir := t.TempDir()
	ctx, stop := context.WithCancel(t.Context())
	var out strings.Builder
	done := make(chan struct{})
	go func() {
		defer close(done)
		run(ctx, append([]string{"sim", "--dir", dir}, flags...), nil, &out, &out)
	}()
	t.Cleanup(func() { stop(); <-done })
	for bench := filepath.Join(dir, "bench.yaml"); ; {
		if _, err := os.Stat(bench); err == nil {
			return []string{"--config", bench, "--device", filepath.Join(dir, "device.yaml")}
		}
		select {
		case <-done:
			t.Fatal(out.String())
		case <-time.After(10 * time.Millisecond):
		}
	}
}

func TestRunThenEvaluateElsewhere(t *testing.T) {
	t.Parallel()
	files, dir := simulate(t, "--fault", "overshoot=13@5"), filepath.Join(t.TempDir(), "run")
	suite := append([]string{"--only", "5.3.7"}, files...)
	contains(t, expect(t, 0, append([]string{"plan"}, suite...)...).stdout, "Paper:", "Operator can leave:")
	contains(t, expect(t, 0, append([]string{"selftest"}, suite...)...).stdout, "ok    wiring")
	command := append([]string{"run", "--out", dir}, suite...)
	contains(t, expect(t, exitFailed, command...).stdout, "FAIL", "SIMULATED", filepath.Join(dir, "report.html"))
	contains(t, expect(t, exitUsage, command...).stderr, "already holds a run")
	expect(t, 0, "verify", dir)

	copied := filepath.Join(t.TempDir(), "copy")
	if err := os.CopyFS(copied, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	if err := os.RemoveAll(filepath.Join(copied, "pages")); err != nil {
		t.Fatal(err)
	}
	expect(t, exitIncomplete, "evaluate", copied)
	expect(t, exitFailed, "evaluate", copied, "--scans", filepath.Join(dir, "pages"))
	first, _ := os.ReadFile(filepath.Join(dir, job.ResultFile))
	again, _ := os.ReadFile(filepath.Join(copied, job.ResultFile))
	if len(first) == 0 || string(first) != string(again) {
		t.Errorf("evaluating again changed the result:\n%s", again)
	}
}

// interrupter cancels a command once it has printed a text.
type interrupter struct {
	strings.Builder
	at     string
	cancel func()
}

func (i *interrupter) Write(p []byte) (int, error) {
	if strings.Contains(string(p), i.at) {
		i.cancel()
	}
	return i.Builder.Write(p)
}

func TestAnInterruptedRunResumes(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "run")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	out := &interrupter{at: "] 1/3", cancel: cancel}
	if status := run(ctx, append([]string{"run", "--only", "5.3.4", "--out", dir}, simulate(t)...), nil, out, out); status != exitIncomplete {
		t.Fatalf("status %d\n%s", status, out)
	}
	contains(t, out.String(), "eegbench resume "+dir)
	contains(t, expect(t, 0, "resume", dir).stdout, "PASS")
}

func TestBadInputGivesStatus2AndMakesNothing(t *testing.T) {
	dir := t.TempDir()
	out := filepath.Join(dir, "run")
	expect(t, 0, "init", "--dir", dir)
	bench, device := filepath.Join(dir, "bench.yaml"), filepath.Join(dir, "device.yaml")
	broken := filepath.Join(dir, "broken.yaml")
	text, _ := os.ReadFile(bench)
	if err := os.WriteFile(broken, []byte(strings.Replace(string(text), "z2: 109", "zz: 109", 1)), 0o600); err != nil {
		t.Fatal(err)
	}
	for cause, args := range map[string][]string{
		"routes.series.z2: is missing": {"run", "--config", broken, "--device", device, "--out", out},
		"routes.series.zz: unknown":    {"check", "--config", broken},
		"absent.yaml":                  {"plan", "--config", bench, "--device", "absent.yaml"},
		"9.9":                          {"demo", "--only", "9.9", "--out", out},
		"yearly":                       {"demo", "--kind", "yearly", "--out", out},
		"gian":                         {"demo", "--fault", "gian=3", "--out", out},
		"not a run's folder":           {"evaluate", dir},
		"unknown command":              {"frobnicate"},
	} {
		if got := expect(t, exitUsage, args...); got.stdout != "" || !strings.Contains(got.stderr, cause) {
			t.Errorf("%q printed %+v, want an error with %q", args, got, cause)
		}
	}
	if _, err := os.Stat(out); err == nil {
		t.Error("a run's folder was made")
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)(?:#([^)]*))?\)`).FindAllStringSubmatch(string(text), -1) {
			target := filepath.Join(filepath.Dir(page), link[1])
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if link[2] != "" && !slices.Contains(anchors(target), link[2]) {
				t.Errorf("%s: %s has no heading %s", page, link[1], link[2])
			}
		}
	}
}

func anchors(page string) (anchors []string) {
	text, _ := os.ReadFile(page)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(string(text), -1) {
		words := regexp.MustCompile(`[^\pL\pN -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}
