package acceptance

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/internal/selftest"
	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/procedures"
)

// wantBenchFault checks that a run stops before any ink is laid.
func wantBenchFault(t *testing.T, r *trial, cause string) {
	t.Helper()
	if _, err := r.Execute(t.Context(), impatient()); !errors.Is(err, bench.ErrWiring) || !strings.Contains(err.Error(), cause) {
		t.Fatalf("got %v, want a bench fault naming %q", err, cause)
	}
	for _, e := range r.Entries() {
		if e.Begin != nil {
			t.Fatal("ink was laid")
		}
	}
}

func TestAMiswiredRelayIsABenchFault(t *testing.T) {
	routes := bench.RouteNames(8)
	// The first and the last input stand for all.
	routes = append(routes[:len(routes)-21:len(routes)-21], routes[len(routes)-3:]...)
	for i, route := range routes {
		defects := []string{"open", "stuck", routes[(i+1)%len(routes)], routes[(i+7)%len(routes)]}
		if !needs.Full() {
			defects = defects[i%4 : i%4+1]
		}
		for _, defect := range defects {
			t.Run(route+"="+defect, func(t *testing.T) {
				t.Parallel()
				wantBenchFault(t, newTrial(t, virtual.Options{Miswiring: []string{route + "=" + defect}}, only("5.3.2")), "")
			})
		}
	}
}

// The meter cannot reach the changeover that lifts input 2, so the clause fails.
func TestADeadCommonModeChangeoverNeverPasses(t *testing.T) {
	t.Parallel()
	r := newTrial(t, virtual.Options{Miswiring: []string{"path.reference=open"}}, only("5.3.11"))
	if result := r.execute(t); result.Verdict == procedures.Pass {
		t.Error("it passed")
	}
}

func TestAGeneratorAt50OhmsIsABenchFault(t *testing.T) {
	t.Parallel()
	r := newTrial(t, virtual.Options{StuckAt50Ohms: true}, only("5.3.2"))
	wantBenchFault(t, r, "50 Ω")
	result, err := r.Evaluate(t.Context(), job.Hooks{})
	if err != nil || result.Verdict != procedures.Incomplete || !strings.Contains(fmt.Sprint(result.Problems), "50 Ω") || !r.bench.Safe() {
		t.Errorf("%+v, %v", result, err)
	}
}

func TestAWrongDividerRatioIsABenchFault(t *testing.T) {
	t.Parallel()
	wantBenchFault(t, newTrial(t, virtual.Options{}, only("5.3.2"), func(r *job.Request) { r.Config.Divider.Ratio *= 0.96 }), "path.divider")
}

func TestOneProcedureWithEachInstrument(t *testing.T) {
	generators, switches, meters := emulate.Models(connect.ClassGenerator), emulate.Models(connect.ClassSwitch), emulate.Models(connect.ClassMeter)
	for i := range max(len(generators), len(switches)) {
		o := virtual.Options{Seed: uint64(i), Generator: generators[i%len(generators)], Switch: switches[i%len(switches)], Meter: meters[i%len(meters)]}
		t.Run(o.Generator+"+"+o.Switch+"+"+o.Meter, func(t *testing.T) {
			t.Parallel()
			wantVerdict(t, newTrial(t, o, only("5.3.7")).execute(t), procedures.Pass)
		})
	}
}

func TestEachKindOfPanelAndManyChannels(t *testing.T) {
	for name, o := range map[string]virtual.Options{
		"manual": {Panel: virtual.PanelManual}, "relays": {Panel: virtual.PanelRelays}, "32 channels": {Channels: 32},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			clauses := []string{"5.3.7", "5.3.12", "5.3.16"}
			switch {
			case o.Channels != 0:
				clauses = clauses[:1]
			case needs.Full():
				clauses = append(clauses, "5.3.15", "5.3.4")
			}
			wantVerdict(t, newTrial(t, o, only(clauses...)).execute(t), procedures.Pass)
		})
	}
}

func TestAWrongKnobIsNamedAndNeverPasses(t *testing.T) {
	t.Parallel()
	// The knob goes to 200 µV/mm where 100 is asked, which would halve any drift or hum.
	r := newTrial(t, virtual.Options{}, only("5.3.11"), func(r *job.Request) {
		c := r.Device.Controls[bench.ControlSensitivity]
		c.Positions = []bench.Position{{Value: 100, Command: strings.ReplaceAll(c.Command, "{value}", "200")}}
		r.Device.Controls[bench.ControlSensitivity], r.Config.Retakes = c, 0
	})
	result := r.execute(t)
	wantVerdict(t, result, procedures.Incomplete)
	for _, p := range result.Procedures[0].Points {
		if p.Verdict != procedures.Pass && !strings.Contains(p.Reason, "was the sensitivity at 100 µV/mm?") {
			t.Fatalf("%s: %s", p.Label, p.Reason)
		}
	}
}

func TestAPausedRunLeavesTheBenchSafeAndGoesOn(t *testing.T) {
	t.Parallel()
	r := newTrial(t, virtual.Options{}, only("5.3.4"))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var writes atomic.Int32
	r.DiskFault = func(string) error {
		// The seventh entry of the journal begins the second take.
		if writes.Add(1) == 7 {
			cancel()
		}
		return nil
	}
	if _, err := r.Execute(ctx, impatient()); !errors.Is(err, context.Canceled) || !r.bench.Safe() {
		t.Fatalf("%v; safe: %v", err, r.bench.Safe())
	}
	r.DiskFault = nil
	wantVerdict(t, r.execute(t), procedures.Pass)
	if transcript, err := os.ReadFile(filepath.Join(r.Dir, "transcript.log")); err != nil || !strings.Contains(string(transcript), "*IDN?") {
		t.Errorf("the run kept no transcript: %v", err)
	}
}

func TestConditionsOutOfRangeStopTheRun(t *testing.T) {
	t.Parallel()
	r := newTrial(t, virtual.Options{Conditions: map[string]float64{"temperature": 25.5}}, only("5.3.7"))
	if _, err := r.Execute(t.Context(), impatient()); !errors.Is(err, job.ErrConditions) || !strings.Contains(err.Error(), "temperature is 25.5") {
		t.Fatal(err)
	}
	result, err := r.Evaluate(t.Context(), job.Hooks{})
	if err != nil {
		t.Fatal(err)
	}
	wantVerdict(t, result, procedures.Incomplete)
}

func TestADeniedChecklistItemFails(t *testing.T) {
	t.Parallel()
	healthy := newTrial(t, virtual.Options{}, only("5.1", "5.2"))
	wantVerdict(t, healthy.execute(t), procedures.Pass)
	item := healthy.Plan.Suite().Procedures[0].Checklist[0]
	wantVerdict(t, newTrial(t, virtual.Options{Denied: []string{item.Key}}, only("5.1", "5.2")).execute(t), procedures.Fail)
}

func TestADeadPenIsIncompleteUntilReadByRuler(t *testing.T) {
	t.Parallel()
	r := newTrial(t, virtual.Options{DeadPens: []int{3}}, only("5.3.7"))
	result := r.execute(t)
	wantVerdict(t, result, procedures.Incomplete)
	for _, p := range result.Procedures[0].Points {
		entry := bench.RulerEntry{Clause: "5.3.7", Label: p.Label, Channel: p.Channel, Readings: []float64{4, 5, 4}, Uncertainty: 0.5, By: "supervisor", Reason: "faint ink"}
		if err := r.AddRulerEntry(entry); (err == nil) != (p.Channel == 3) {
			t.Fatalf("channel %d: %v", p.Channel, err)
		}
	}
	result, err := r.Evaluate(t.Context(), job.Hooks{})
	if err != nil {
		t.Fatal(err)
	}
	wantVerdict(t, result, procedures.Pass)
	for _, p := range result.Procedures[0].Points {
		if (p.Ruler != nil) != (p.Channel == 3) {
			t.Errorf("channel %d is marked %+v", p.Channel, p.Ruler)
		}
	}
}

func TestSelftest(t *testing.T) {
	failures := func(o virtual.Options, edit func(*bench.Config)) string {
		r := newTrial(t, o, only("5.3.2"))
		edit(&r.Plan.Config)
		var failed []string
		request := job.Request{Config: &r.Plan.Config, Device: &r.Plan.Device, Selection: r.Plan.Selection}
		if err := selftest.Run(t.Context(), request, r.Dir, func(f selftest.Finding) {
			if f.Err != nil {
				failed = append(failed, f.Name)
			}
		}); err != nil || !r.bench.Safe() {
			t.Fatalf("%v; safe: %v", err, r.bench.Safe())
		}
		return strings.Join(failed, ", ")
	}
	for want, got := range map[string]string{
		"":                   failures(virtual.Options{}, func(*bench.Config) {}),
		"wiring":             failures(virtual.Options{Miswiring: []string{"series.z2=stuck", "load.r9=open"}}, func(*bench.Config) {}),
		"wiring, generators": failures(virtual.Options{StuckAt50Ohms: true}, func(*bench.Config) {}),
		"instruments":        failures(virtual.Options{}, func(c *bench.Config) { c.Meter.Model = "34461A" }),
		"meter calibration, scanner": failures(virtual.Options{}, func(c *bench.Config) {
			c.Meter.Calibration.Due = c.Meter.Calibration.Due.AddDate(-50, 0, 0)
			c.Scans.Folder = filepath.Join(c.Scans.Folder, "absent")
		}),
	} {
		if got != want {
			t.Errorf("failed checks %q, want %q", got, want)
		}
	}
}
