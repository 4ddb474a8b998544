// Package layout_test holds the module to the import rules of docs/architecture.md.
package layout_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/needs"
)

const module = "github.com/eegbench/eegbench/"

// dependencies maps each package to all that it imports, directly or not.
func dependencies(t *testing.T) map[string][]string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...")
	cmd.Dir = needs.Root(t)
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	all := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		words := strings.Fields(line)
		all[strings.TrimPrefix(words[0], module)] = words[1:]
	}
	return all
}

func under(pkg string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(f string) bool { return pkg == f || strings.HasPrefix(pkg, f+"/") })
}

func TestImports(t *testing.T) {
	allowed := map[string][]string{
		"instruments": nil, "trace": nil, "configs": nil,
		"scanner": {"trace"}, "procedures": {"trace"},
		"bench": {"instruments", "trace", "scanner", "procedures"},
	}
	all := dependencies(t)
	if len(all["bench"]) == 0 {
		t.Fatal("go list found no package bench")
	}
	for pkg, deps := range all {
		top, _, _ := strings.Cut(pkg, "/")
		may, ruled := allowed[top]
		simulator := under(pkg, "internal/virtual") && pkg != "internal/virtual/remote"
		for _, dep := range deps {
			own, ours := strings.CutPrefix(dep, module)
			switch {
			case ruled && ours && !under(own, append(may, top)...):
				t.Errorf("%s imports %s", pkg, own)
			case ruled && under(dep, "github.com/spf13", "modernc.org"):
				t.Errorf("%s imports %s, which belongs to the program", pkg, dep)
			case simulator && ours && under(own, "procedures", "scanner", "bench"):
				t.Errorf("the simulator's %s shares %s with the evaluator", pkg, own)
			case pkg == "internal/job" && ours && under(own, "internal/virtual") && own != "internal/virtual/remote" && !under(own, "internal/virtual/internal/wire"):
				t.Errorf("the engine imports the simulator's %s", own)
			}
		}
	}
}
