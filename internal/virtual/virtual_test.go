package virtual_test

import (
	"context"
	"errors"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/internal/virtual"
)

type relay = instruments.Relay

func TestEveryKindOfBenchProvesItsWiring(t *testing.T) {
	all := []virtual.Options{{}, {Channels: 32, Panel: virtual.PanelRelays, TCPOnly: true}, {Standard: "encephalan"}}
	generators, switches, meters := emulate.Models(connect.ClassGenerator), emulate.Models(connect.ClassSwitch), emulate.Models(connect.ClassMeter)
	for i := range max(len(generators), len(switches), len(meters)) {
		all = append(all, virtual.Options{
			Generator: generators[i%len(generators)], Switch: switches[i%len(switches)], Meter: meters[i%len(meters)], Panel: virtual.PanelRelays,
		})
	}
	for i, o := range all {
		t.Run(fmt.Sprint(o.Channels, o.Standard, o.Generator, ",", o.Switch, ",", o.Meter), func(t *testing.T) {
			t.Parallel()
			o.Seed = uint64(i)
			s := start(t, o)
			if s.Safe() {
				t.Error("a bench with open inputs counts as safe")
			}
			must(bench.Prove(t.Context(), s.config, s.rig))(t)
			if !s.Safe() {
				t.Error("the bench is not safe")
			}
		})
	}
}

func TestDefectsOfTheBenchReachTheMeter(t *testing.T) {
	for _, o := range []virtual.Options{
		{Miswiring: []string{"series.z1=series.z2"}}, {Miswiring: []string{"offset.plus=open"}},
		{Miswiring: []string{"series.none=stuck"}}, {Miswiring: []string{"inputs.3.z1=inputs.3.ground"}}, {StuckAt50Ohms: true},
	} {
		o.TCPOnly = true
		s := start(t, o)
		if _, err := bench.Prove(t.Context(), s.config, s.rig); !errors.Is(err, bench.ErrWiring) {
			t.Errorf("%v, at 50 Ω %v: %v", o.Miswiring, o.StuckAt50Ohms, err)
		}
	}
}

func TestSignalReachesTheFileThroughTheFixture(t *testing.T) {
	s := start(t, virtual.Options{Standard: "encephalan", TCPOnly: true}, "gain=0", "gain=6@2", "impedance=1@3")
	s.set(bench.ControlTimeConstant, 1)
	s.route("source.g1", "path.divider", "offset.none", "series.z2", "inputs.3.signal")
	check(t, s.rig.G1.Apply(t.Context(), 1, instruments.Signal{Shape: instruments.Sine, Frequency: 10, Amplitude: 2}))
	check(t, s.rig.G1.Enable(t.Context(), 1, true))
	behindZ2 := s.lastSecond()
	s.route("series.none", "inputs.1.signal", "inputs.2.signal")
	direct := s.lastSecond()
	near(t, "channel 1", size(direct[0]), 100, 1.5)
	near(t, "the gain of channel 2", size(direct[1])/size(direct[0]), 1.06, 0.003)
	near(t, "an input that is not joined", size(direct[3]), 0, 0.7)
	near(t, "the loss in Z2", size(direct[2])/size(behindZ2[2]), 1.604, 0.01)
}

func TestDigitalRecordSpansFilesAndPrintsOnDemand(t *testing.T) {
	s := start(t, virtual.Options{Digital: true, FileLength: 20 * time.Second, TCPOnly: true})
	s.sleep(30 * time.Second)
	s.set(bench.ControlPaper, 1)
	s.set(bench.ControlPaper, 0)
	var kinds []string
	for _, name := range s.scan() {
		kinds = append(kinds, filepath.Ext(name))
	}
	if got := strings.Join(kinds, ""); got != ".edf.edf.jpg" {
		t.Errorf("the folder holds %s", got)
	}
}

func TestPagesFollowThePaperOverSeveralRuns(t *testing.T) {
	s := start(t, virtual.Options{})
	for run, pages := range []int{4, 8} {
		for _, command := range []string{"SPEED 60", "RUN", "", "STOP"} {
			if command == "" {
				s.sleep(17 * time.Second)
			} else if reply := must(s.rig.Recorder.Ask(t.Context(), command))(t); reply != "OK" {
				t.Fatalf("%s: %s", command, reply)
			}
		}
		s.sleep(100 * time.Hour)
		files := s.scan()
		if len(files) != pages || len(s.scan()) != pages {
			t.Fatalf("after run %d the folder holds %q", run+1, files)
		}
		f := must(os.Open(files[pages-1]))(t)
		c, _, err := image.DecodeConfig(f)
		check(t, errors.Join(err, f.Close()))
		near(t, "the scan's width in mm", float64(c.Width)*25.4/50, 307, 2)
	}
	for _, command := range []string{"SPEED 61", "SENS 1,9", "OHM? 1", "FLY"} {
		if reply := must(s.rig.Recorder.Ask(t.Context(), command))(t); !strings.HasPrefix(reply, "ERR") {
			t.Errorf("%s: %s", command, reply)
		}
	}
}

func TestRelayLinesWorkThePanel(t *testing.T) {
	s := start(t, virtual.Options{Panel: virtual.PanelRelays, TCPOnly: true})
	line := s.device.Controls[bench.ControlPaper].Positions[1].Relays[0]
	s.make(line)
	s.sleep(15 * time.Second)
	check(t, s.rig.Switches[line.Switch].Halt(t.Context()))
	s.sleep(time.Minute)
	if files := s.scan(); len(files) != 2 {
		t.Errorf("450 mm of paper gave %q", files)
	}
}

func TestOperator(t *testing.T) {
	s := start(t, virtual.Options{TCPOnly: true, Denied: []string{"ink"}, Conditions: map[string]float64{"humidity": 90}}, "ohmmeter=12@2")
	fields := func(keys ...string) (all []bench.Field) {
		for _, key := range keys {
			all = append(all, bench.Field{Key: key})
		}
		return all
	}
	if got := fmt.Sprint(s.ask(bench.Prompt{Kind: bench.PromptChecklist, Fields: fields("ink", "manual", "resistance")})); got != "map[ink:0 manual:1 resistance:0]" {
		t.Error(got)
	}
	if got := fmt.Sprint(s.ask(bench.Prompt{Kind: bench.PromptConditions, Fields: fields("humidity", "powered", "temperature")})); got != "map[humidity:90 powered:30 temperature:21]" {
		t.Error(got)
	}
	s.route("load.r11", "inputs.2.signal")
	s.set(bench.ControlOhmmeter, 1)
	near(t, "R11", s.ask(bench.Prompt{Kind: bench.PromptReading, Channel: 2, Fields: fields("1")})["1"], 22.4, 0.1)
	for _, p := range []bench.Prompt{
		{Kind: "dance"}, {Kind: bench.PromptConditions, Fields: fields("wind")},
		{Kind: bench.PromptPanel, Settings: []bench.Setting{{Control: bench.ControlSpeed, Value: 7}}},
	} {
		if _, err := s.client.Ask(t.Context(), p); err == nil {
			t.Errorf("%+v was answered", p)
		}
	}
}

func TestClockMovesOnlyWhenAsked(t *testing.T) {
	s := start(t, virtual.Options{TCPOnly: true, Jitter: 250 * time.Millisecond})
	var latest time.Duration
	for range 30 {
		before := s.client.Now()
		s.sleep(time.Second)
		if got := s.client.Now().Sub(before); got != time.Second {
			t.Fatalf("a second took %v", got)
		}
		must(s.rig.Recorder.Ask(t.Context(), "STOP"))(t)
		latest = max(latest, s.client.Now().Sub(before)-time.Second)
	}
	near(t, "the worst latency", latest.Seconds(), 0.22, 0.03)
}

func TestAbandonedSleepStopsTheClock(t *testing.T) {
	s := start(t, virtual.Options{TCPOnly: true})
	s.set(bench.ControlPaper, 1)
	began := s.client.Now()
	ctx, cancel := context.WithCancel(t.Context())
	slept := make(chan error)
	go func() { slept <- s.client.Sleep(ctx, 1000*time.Hour) }()
	for s.client.Now().Equal(began) {
		time.Sleep(time.Millisecond)
	}
	cancel()
	if err := <-slept; !errors.Is(err, context.Canceled) {
		t.Errorf("the sleep ended with %v", err)
	}
	// The folder could never be complete while the paper ran on.
	s.set(bench.ControlPaper, 0)
	s.scan()
	now := s.client.Now()
	s.sleep(time.Second)
	if got := s.client.Now().Sub(now); got != time.Second {
		t.Errorf("the clock ran on: a second took %v", got)
	}
	check(t, s.Close())
	if err := s.client.Sleep(t.Context(), time.Second); err == nil || !strings.Contains(err.Error(), "eegbench sim") || s.client.Now().Before(now) {
		t.Errorf("with the simulator gone: %v", err)
	}
}

func TestBadOptionsAreNamedAndNothingIsLost(t *testing.T) {
	dir := t.TempDir()
	own := filepath.Join(dir, "bench.yaml")
	check(t, os.WriteFile(own, []byte("name: mine\n"), 0o600))
	for want, o := range map[string]virtual.Options{
		"8 to 32": {Channels: 40}, "19 channels": {Digital: true, Channels: 8}, "dead pens": {DeadPens: []int{9}},
		"standard": {Standard: "r90"}, "panel": {Panel: "voice"}, "ROUTE=open": {Miswiring: []string{"series.z3=open"}},
		"33999": {Generator: "33999"}, "digital": {Digital: true, Faults: []virtual.Fault{{Name: "marker", Value: 3}}},
		"would be lost": {},
	} {
		o.Dir = dir
		if _, err := virtual.Start(t.Context(), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v, want %q", o, err, want)
		}
	}
	if files := must(os.ReadDir(dir))(t); len(files) != 1 || string(must(os.ReadFile(own))(t)) != "name: mine\n" {
		t.Errorf("the folder now holds %v", files)
	}
}
