package needs

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// Promised fails the test for each line of a file that is not among the lines
// that hold now. With EEGBENCH_PROMISE set, it first adds the new ones.
func Promised(t testing.TB, path string, now []string) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' || r == '\r' })
	if os.Getenv("EEGBENCH_PROMISE") != "" {
		promised = slices.Compact(slices.Sorted(slices.Values(append(promised, now...))))
		if err := os.WriteFile(path, []byte(strings.Join(promised, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if len(promised) == 0 {
		t.Fatalf("%s promises nothing", path)
	}
	for _, line := range promised {
		if !slices.Contains(now, line) {
			t.Errorf("a release promised: %s", line)
		}
	}
}
