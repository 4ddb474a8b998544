package setup

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/procedures"
)

func TestEveryChoiceGivesFilesThatPlan(t *testing.T) {
	generators, meters := connect.Drivers(connect.ClassGenerator), connect.Drivers(connect.ClassMeter)
	n := 0
	for _, s := range connect.Drivers(connect.ClassSwitch) {
		for _, channels := range []int{8, 21, 32} {
			n++
			c := Choice{generators[n%len(generators)], s, meters[n%len(meters)], channels, []string{"manual", "serial"}[n%2], n%4 == 0}
			dir := t.TempDir()
			if _, err := Write(dir, c); err != nil {
				t.Fatal(err)
			}
			b, err := config.LoadBench(filepath.Join(dir, "bench.yaml"))
			if err != nil {
				t.Fatalf("%+v: %v", c, err)
			}
			d, err := config.LoadDevice(filepath.Join(dir, "device.yaml"))
			if err != nil {
				t.Fatalf("%+v: %v", c, err)
			}
			plan, err := job.Preview(job.Request{Config: b, Device: d, Selection: procedures.Selection{Standard: "r89", Kind: "subsequent"}})
			if err != nil || plan.Device.Channels != channels || b.Wiring.Inputs != channels {
				t.Fatalf("%+v: %v", c, err)
			}
		}
	}
}

func TestNothingIsOverwritten(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "device.yaml")
	if err := os.WriteFile(path, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := Write(dir, Choice{"33500B", "34970a", "34401a", 8, "manual", false})
	if kept, _ := os.ReadFile(path); err == nil || string(kept) != "mine" {
		t.Fatalf("got %v, and the file holds %q", err, kept)
	}
}

func TestAnUnknownDriverListsTheKnown(t *testing.T) {
	_, err := Write(t.TempDir(), Choice{"33500b", "acme", "34401a", 8, "manual", false})
	if err == nil || !strings.Contains(err.Error(), "keithley-2700") {
		t.Fatal(err)
	}
}
