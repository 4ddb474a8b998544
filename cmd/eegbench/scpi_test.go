package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/internal/needs"
)

// emulatedResource serves an instrument on loopback until the test ends.
func emulatedResource(t *testing.T, i emulate.Instrument) string {
	s, err := emulate.ServeTCP(i, "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s.Description().Resource
}

func expectInstrumentOutput(t *testing.T, status int, pattern string, args ...string) {
	t.Helper()
	var stdout, stderr strings.Builder
	got := run(t.Context(), args, nil, &stdout, &stderr)
	if got != status || !regexp.MustCompile(pattern).MatchString(stdout.String()) {
		t.Errorf("%q: status %d, want %d and %s\n%s%s", args, got, status, pattern, &stdout, &stderr)
	}
}

func TestSCPICommand(t *testing.T) {
	g, _ := emulate.NewGenerator("33220A", emulate.Config{})
	r := strings.ToLower(emulatedResource(t, g))
	expectInstrumentOutput(t, 0, `^Agilent.*\n\+1\.0+E\+01\n$`, "scpi", r, "--timeout", "1m", "--sync", "*IDN?", "FREQ 10", "FREQ?")
	expectInstrumentOutput(t, 3, `^error: .*no reply to NO\? in 100ms.*\n$`, "scpi", r, "--timeout", "100ms", "NO?", "FUNC?")
	expectInstrumentOutput(t, 3, `^error: .*\nSIN\n$`, "scpi", r, "--keep-going", "NO?", "FUNC?")
	expectInstrumentOutput(t, 3, `^$`, "scpi", r, "--timeout", "1m", "--errors", "*CLS", "VOLT 99", "FUNC?")
	expectInstrumentOutput(t, 2, `^$`, "scpi", "nowhere", "*IDN?")
	expectInstrumentOutput(t, 2, `^$`, "scpi", r, "--framing", "9Z9", "*IDN?")
	expectInstrumentOutput(t, 3, `^$`, "scpi", "ASRL"+filepath.Join(t.TempDir(), "absent")+"::INSTR", "*IDN?")
	binary := emulatedResource(t, emulate.NewLine(func(string) string { return "#13a\nb" }))
	expectInstrumentOutput(t, 0, `^"#13a\\nb"\n$`, "scpi", binary, "--timeout", "1m", "DATA?")
}

func TestInstrumentsList(t *testing.T) {
	expectInstrumentOutput(t, 0, `(?s)^Serial ports:.*keysight-33500b.*modbus.*keithley-2000\n$`, "instruments", "list")

	example, err := os.ReadFile(filepath.Join(needs.Root(t), "configs", "bench-remote.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	g, _ := emulate.NewGenerator("33522B", emulate.Config{Serial: "MY007"})
	s, _ := emulate.NewSwitch("34970A", emulate.Config{})
	for model, want := range map[string]struct {
		status int
		text   string
	}{"34401A": {0, "HEWLETT-PACKARD 34401A"}, "2000": {3, "error: wrong instrument"}} {
		m, _ := emulate.NewMeter(model, emulate.Config{})
		// Every resource of the example gives way to an emulated one.
		bench := regexp.MustCompile(`resource: \S+`).ReplaceAllStringFunc(string(example), func(entry string) string {
			var i emulate.Instrument = g
			if strings.Contains(entry, "meter") {
				i = m
			} else if strings.Contains(entry, "switch") {
				i = s
			}
			return "resource: " + emulatedResource(t, i)
		})
		path := filepath.Join(t.TempDir(), "bench.yaml")
		if err := os.WriteFile(path, []byte(bench), 0o600); err != nil {
			t.Fatal(err)
		}
		expectInstrumentOutput(t, want.status, `G1 .*33522B, serial MY007.*\n.*G2 .*\n.*meter .*`+want.text+`.*\n.*k1 .*34970A`, "instruments", "list", "--config", path)
	}
}
