// Package needs lets a test state what it needs beyond Go. What is missing
// skips the test with a reason, and fails it in CI.
package needs

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Full reports whether the wide, slow sweeps are wanted.
func Full() bool { return os.Getenv("EEGBENCH_FULL") != "" }

// Skip skips the test for the reason given, unless skipping is forbidden.
func Skip(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("EEGBENCH_NO_SKIP") != "" {
		t.Fatal("may not skip: " + reason)
	}
	t.Skip(reason)
}

// Tool returns the path of a program.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Skip(t, name+" is not installed")
	}
	return path
}

// Root returns the module's folder.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("no go.mod above the test's folder")
	return ""
}

// Shared returns the path of a public test file, kept in ../shared beside the
// checkout.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(t), "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		Skip(t, "../shared/"+name+" is absent")
	}
	return path
}
