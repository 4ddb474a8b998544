package layout_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/needs"
)

// The commands run in a folder of their own, so that what they
// write stays out of the checkout. Without EEGBENCH_FULL, the demo does one clause.
func TestTheREADMEsCommands(t *testing.T) {
	needs.Tool(t, "make")
	root, dir := needs.Root(t), t.TempDir()
	if err := os.Symlink(filepath.Join(root, "Makefile"), filepath.Join(dir, "Makefile")); err != nil {
		needs.Skip(t, "no symbolic links: "+err.Error())
	}
	// This go builds in the checkout, into the test's folder.
	wrapper := "#!/bin/sh\nfor a; do shift; case $a in bin/*) a=$PWD/$a;; esac; set -- \"$@\" \"$a\"; done\ncd \"$CHECKOUT\" && exec go \"$@\"\n"
	if err := os.WriteFile(filepath.Join(dir, "go"), []byte(wrapper), 0o700); err != nil {
		t.Fatal(err)
	}
	env := append(os.Environ(), "GO="+filepath.Join(dir, "go"), "CHECKOUT="+root, "MAKEFLAGS=")
	if !needs.Full() {
		env = append(env, "DEMO=--only 5.3.7")
	}
	readme, err := os.ReadFile(filepath.Join(root, "README.md"))
	if err != nil {
		t.Fatal(err)
	}
	var printed strings.Builder
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(readme), -1) {
		for line := range strings.Lines(block[1]) {
			// This test is itself part of `make test`.
			cmd := exec.CommandContext(t.Context(), "sh", "-c", strings.Replace(line, "make test", "make -n test", 1))
			cmd.Dir, cmd.Env = dir, env
			out, err := cmd.CombinedOutput()
			status, want := 0, strings.Count(line, "# exits 1")
			if exit, ok := errors.AsType[*exec.ExitError](err); ok {
				status = exit.ExitCode()
			}
			if status != want || status == 0 && err != nil {
				t.Fatalf("%s%v\n%s", line, err, out)
			}
			printed.Write(out)
		}
	}
	for _, want := range []string{"Verdict: PASS", "Verdict: FAIL", "report.html", "No problems found", "Operator can leave"} {
		if !strings.Contains(printed.String(), want) {
			t.Errorf("the commands never printed %q", want)
		}
	}
}
