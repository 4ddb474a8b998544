package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/evidence"
)

// outcomeChecker returns a check of a command's status and of a text it prints.
func outcomeChecker(t *testing.T) func(status int, text string, args ...string) {
	return func(status int, text string, args ...string) {
		t.Helper()
		var out strings.Builder
		if got := run(t.Context(), args, strings.NewReader(""), &out, &out); got != status || !strings.Contains(out.String(), text) {
			t.Errorf("%v: status %d, want %d with %q:\n%s", args, got, status, text, &out)
		}
	}
}

func TestReportLeavesTheSealedFolderAlone(t *testing.T) {
	dir, expect := filepath.Join(t.TempDir(), "run"), outcomeChecker(t)
	expect(0, "PASS", "demo", "--only", "5.1", "--out", dir)
	expect(0, "run-fr", "report", dir, "--language", "fr")
	if html, err := os.ReadFile(filepath.Join(dir+"-fr", "report.html")); err != nil || !strings.Contains(string(html), "Examen externe") {
		t.Errorf("no French report: %v", err)
	}
	expect(exitUsage, "seal", "report", dir, "--out", filepath.Join(dir, "fr"))
	expect(exitUsage, "use en, fr", "report", dir, "--language", "de")
	expect(0, "intact", "verify", dir)

	path := filepath.Join(dir, "result.json")
	result, err := os.ReadFile(path)
	if err != nil || os.WriteFile(path, append(result, '\n'), 0o644) != nil {
		t.Fatal(err)
	}
	expect(exitFailed, `"result.json" was altered`, "report", dir)
}

func TestVerifyAndKeygen(t *testing.T) {
	dir, keys := t.TempDir(), t.TempDir()
	ours, theirs := filepath.Join(keys, "ours"), filepath.Join(keys, "theirs")
	expect := outcomeChecker(t)
	plan := func(text string) {
		if err := os.WriteFile(filepath.Join(dir, "plan.json"), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	expect(0, "fingerprint", "keygen", ours)
	expect(0, "fingerprint", "keygen", theirs)
	expect(exitUsage, "never overwritten", "keygen", ours)
	expect(exitUsage, "holds no run", "verify", dir)
	plan("{}")
	if err := evidence.Seal(dir, ours); err != nil {
		t.Fatal(err)
	}
	expect(0, "could be anybody's", "verify", dir)
	expect(0, "signed by the trusted key", "verify", dir, "--key", ours+".pub")
	expect(exitFailed, "signed by another key", "verify", dir, "--key", theirs+".pub")
	expect(exitUsage, "reading the key", "verify", dir, "--key", "")
	plan("[]")
	expect(exitFailed, `"plan.json" was altered`, "verify", dir)
	expect(exitFailed, `"change":"altered"`, "verify", dir, "--json")
}
