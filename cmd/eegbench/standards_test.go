package main

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func runStandards(t *testing.T, status int, args ...string) string {
	t.Helper()
	var out bytes.Buffer
	if got := run(t.Context(), append([]string{"standards"}, args...), strings.NewReader(""), &out, &out); got != status {
		t.Fatalf("standards %q: status %d, want %d\n%s", args, got, status, &out)
	}
	return strings.Join(strings.Fields(out.String()), " ")
}

func TestStandardsPrintsWhatWillBeApplied(t *testing.T) {
	for _, c := range []struct {
		args   string
		status int
		want   string
	}{
		{"", 0, "dlvn44 ĐLVN 44:2017"},
		{"r89", 0, "10 µV/mm ±5 % 3 sine 200 µV 10 Hz; 10 µV/mm, 30 mm/s"},
		{"dlvn44 --kind periodic", 0, "Valid for 24 months"},
		{"isiri13125 --only 5.3.11", 0, "balanced ≥ 10000"},
		{"encephalan", 0, "mode 1, 1-1' ±44 ms"},
		{"r89 --device ../../configs/device-digital.yaml", 0, "Not applicable: A digital recorder has no pens."},
		{"r90", exitUsage, "use r89, dlvn44, isiri13125, encephalan"},
		{"--only 5.4", exitUsage, "name a standard"},
	} {
		if out := runStandards(t, c.status, strings.Fields(c.args)...); !strings.Contains(out, c.want) {
			t.Errorf("standards %s does not print %q:\n%s", c.args, c.want, out)
		}
	}
}

func TestStandardsManual(t *testing.T) {
	manual, err := os.ReadFile("../../docs/standards.md")
	if err != nil {
		t.Fatal(err)
	}
	variants := regexp.MustCompile("(?s)```yaml\r?\n(.*?)```").FindAllSubmatch(manual, -1)
	for i, c := range []struct{ standard, want string }{
		{"r89", "5.3.2: limit ±3 % instead of ±5 %, for 5 µV/mm;"},
		{"encephalan", "own waveform (16 samples)"},
	} {
		file := filepath.Join(t.TempDir(), "variant.yaml")
		if err := os.WriteFile(file, variants[i][1], 0o600); err != nil {
			t.Fatal(err)
		}
		if out := runStandards(t, 0, c.standard, "--variant", file); !strings.Contains(out, c.want) {
			t.Errorf("the manual's variant of %s does not give %q:\n%s", c.standard, c.want, out)
		}
	}

	rows := regexp.MustCompile("\\| `(\\w+\\.go)` \\| `(Test\\w+)`").FindAllStringSubmatch(string(manual), -1)
	var tests []byte
	for _, name := range []string{"r89_test.go", "encephalan_test.go"} {
		source, err := os.ReadFile("../../procedures/" + name)
		if err != nil {
			t.Fatal(err)
		}
		tests = append(tests, source...)
	}
	for _, row := range rows {
		if _, err := os.Stat("../../procedures/" + row[1]); err != nil || !bytes.Contains(tests, []byte("func "+row[2]+"(")) {
			t.Errorf("the manual names %s and %s, and one is not there", row[1], row[2])
		}
	}
	if len(rows) < 26 {
		t.Errorf("the manual's tables have only %d rows", len(rows))
	}
}
