package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/needs"
)

func run(t *testing.T, dir, name string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", name, args, err, out)
	}
	return string(out)
}

func TestTheDebianPackageRunsTheDemoOutsideTheCheckout(t *testing.T) {
	dpkg, dir := needs.Tool(t, "dpkg-deb"), t.TempDir()
	// Without -trimpath the build reuses what the tests have compiled.
	run(t, needs.Root(t), "go", "build", "-o", dir, "./cmd/eegbench")
	binary, err := os.ReadFile(filepath.Join(dir, "eegbench"))
	if err != nil {
		t.Fatal(err)
	}
	deb, err := debianPackage(needs.Root(t), binary, "1.2.3", runtime.GOARCH)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "e.deb"), deb, 0o600); err != nil {
		t.Fatal(err)
	}
	if got := run(t, dir, dpkg, "--field", "e.deb", "Version"); got != "1.2.3\n" {
		t.Errorf("version %q", got)
	}
	listing := run(t, dir, dpkg, "--vextract", "e.deb", "root")
	for _, want := range []string{"lib/systemd/system/eegbench.service", "lib/udev/rules.d/60-eegbench.rules"} {
		if !strings.Contains(listing, want) {
			t.Errorf("the package lacks %s", want)
		}
	}
	if out := run(t, dir, filepath.Join(dir, "root/usr/bin/eegbench"), "demo", "--only", "5.3.7"); !strings.Contains(out, "Verdict: PASS") {
		t.Error(out)
	}
}

func TestDebianVersion(t *testing.T) {
	for described, want := range map[string]string{"v1.2.0": "1.2.0", "v1.2.0-3-gabc123-dirty": "1.2.0+3+gabc123+dirty", "abc123": "0.0.0+abc123", "": "0.0.0"} {
		if got := debianVersion(described); got != want {
			t.Errorf("%q gave %q, want %q", described, got, want)
		}
	}
}
