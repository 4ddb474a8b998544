package acceptance

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/procedures"
)

// faultRun is one simulated device. As a rule one channel has a fault a little
// past a limit and another a little inside it, and several clauses share the run.
type faultRun struct {
	name           string
	standard, kind string
	digital        bool
	faults         string
	// failing gives, for each clause of the run, the channels that must fail.
	// All the others must pass. Channel 0 is the whole device.
	failing map[string][]int
	// shown lists readings that must match the faults.
	shown []shown
	// shorter, unless nil, cuts the clauses down to spare paper.
	shorter *procedures.Variant
	// profile, unless nil, changes the device's profile, to spare paper too.
	profile func(*bench.Device)
	// whole runs the standard's whole suite, of which no other clause may fail.
	whole bool
	quick bool
}

// shown is a value that every reading of a point must be near.
type shown struct {
	clause, label    string
	channel          int
	value, tolerance float64
}

var allPens = []int{1, 2, 3, 4, 5, 6, 7, 8}

// once takes one reading of each point, with the given tables.
func once(tables map[string][]procedures.Row) *procedures.Variant {
	v := &procedures.Variant{Repeats: new(1)}
	for _, clause := range slices.Sorted(maps.Keys(tables)) {
		v.Clauses = append(v.Clauses, procedures.ClauseVariant{Clause: clause, Points: tables[clause]})
	}
	return v
}

var faultRuns = []faultRun{
	{
		name: "voltage and polarity", quick: true,
		faults:  "gain=10.9@1 gain=9.6@2 gain=0@3 gain=0@4 offset-gain=-11@3 offset-gain=-9.7@4 offset-gain=0@2 polarity=-1@5",
		shorter: once(map[string][]procedures.Row{"5.3.1": {{Sensitivity: 10, Amplitude: 200}}}),
		failing: map[string][]int{"5.3.1": {1, 3, 5}},
		shown: []shown{
			{"5.3.1", "10 µV/mm, 200 µV", 1, 10.9, 0.4}, {"5.3.1", "10 µV/mm, 200 µV", 2, 9.6, 0.4},
			{"5.3.1", "10 µV/mm, 200 µV", 3, 0, 0.4}, {"5.3.1", "10 µV/mm, 200 µV, +300 mV", 3, -11, 0.4},
			{"5.3.1", "10 µV/mm, 200 µV, -300 mV", 4, -9.7, 0.4}, {"5.3.1", "polarity", 5, -8, 0.3},
		},
	},
	{
		name: "sensitivity, overshoot, width, common mode, resistance", quick: true,
		faults: "gain=5.9@1 gain=4.9@2 overshoot=10.8@3 overshoot=9.2@4 line-width=0.55@5 line-width=0.45@6 " +
			"cmrr=9500@7 cmrr=10500@8 ohmmeter=-10.5@1 ohmmeter=9.5@2",
		shorter: &procedures.Variant{Clauses: []procedures.ClauseVariant{{Clause: "5.3.2", Points: []procedures.Row{{Sensitivity: 10, Amplitude: 200}}}}},
		failing: map[string][]int{"5.3.2": {1}, "5.3.7": {3}, "5.3.11": {7}, "5.3.12": {5}, "5.3.16": {1}},
		shown: []shown{
			// Formula 3 divides by the height: 100 (1 - 1/1.059) and 100 (1 - 1/1.049).
			{"5.3.2", "10 µV/mm", 1, 5.57, 0.4}, {"5.3.2", "10 µV/mm", 2, 4.67, 0.4},
			{"5.3.7", "overshoot", 3, 10.8, 0.5}, {"5.3.7", "overshoot", 4, 9.2, 0.5},
			{"5.3.12", "width", 5, 0.55, 0.04}, {"5.3.12", "width", 6, 0.45, 0.04},
			{"5.3.11", "balanced", 7, 9500, 200}, {"5.3.11", "balanced", 8, 10_500, 200},
			{"5.3.16", "20 kΩ", 1, -10.5, 0.4}, {"5.3.16", "1 kΩ", 2, 9.5, 0.4},
		},
	},
	{
		name: "speed past the limit, hysteresis", quick: true,
		faults:  "speed=5.7 hysteresis=0.56@1 hysteresis=0.44@2",
		shorter: once(map[string][]procedures.Row{"5.3.3": {{Speed: 15, Frequency: 3}}, "5.3.4": {{Speed: 30}}}),
		failing: map[string][]int{"5.3.3": allPens, "5.3.4": allPens, "5.3.5": {1}},
		shown: []shown{
			{"5.3.3", "15 mm/s, 3 Hz", 8, 5.7, 0.3}, {"5.3.4", "30 mm/s", 8, 5.7, 0.1},
			{"5.3.5", "hysteresis", 1, 0.56, 0.04}, {"5.3.5", "hysteresis", 2, 0.44, 0.04},
		},
	},
	{
		name:    "speed and marker inside the limit, calibrator",
		faults:  "speed=-4.7 marker=1.7 calibrator=2.7@1 calibrator=-1.3@2",
		shorter: once(nil),
		failing: map[string][]int{"5.3.3": nil, "5.3.4": nil, "5.3.6": {1}},
		shown: []shown{
			{"5.3.3", "60 mm/s, 60 Hz", 1, -4.7, 0.3}, {"5.3.4", "15 mm/s", 1, -4.7, 0.15}, {"5.3.6", "time marker", 0, 1.7, 0.2},
			{"5.3.6", "100 µV, 10 µV/mm", 1, 2.7, 0.3}, {"5.3.6", "2 µV, 1 µV/mm", 2, -1.3, 0.7},
		},
	},
	{
		name:    "marker past the limit, time constant, patient current",
		faults:  "marker=-2.3 time-constant=11.5@1 time-constant=-8.5@2 gain=0@3 gain=0@4 patient-current=0.105@3 patient-current=-0.095@4",
		shorter: once(nil),
		profile: func(d *bench.Device) { d.Calibrator = d.Calibrator[5:6] },
		failing: map[string][]int{"5.3.6": {0}, "5.3.8": {1}, "5.4": {3}},
		shown: []shown{
			{"5.3.6", "time marker", 0, -2.3, 0.2}, {"5.3.8", "1 s", 1, 1.115, 0.02}, {"5.3.8", "0.3 s", 2, 0.2745, 0.006},
			{"5.4", "current", 3, 0.105, 0.002}, {"5.4", "current", 4, 0.095, 0.002},
		},
	},
	{
		name:    "cut-offs and noise",
		faults:  "low-pass=12@1 low-pass=8@2 time-constant=-12@3 time-constant=-7@4 noise=1.65@5 noise=1.35@6",
		shorter: once(nil),
		failing: map[string][]int{"5.3.9": {1, 3}, "5.3.14": {5}},
		shown:   []shown{{"5.3.14", "other deflections", 5, 1.65, 0.1}, {"5.3.14", "other deflections", 6, 1.35, 0.1}},
	},
	{
		name:    "input impedance and crosstalk",
		faults:  "impedance=0.95@1 impedance=1.05@2 crosstalk=2.1@3 crosstalk=1.9@4",
		shorter: once(nil),
		failing: map[string][]int{"5.3.10": {1}, "5.3.15": {3}},
		shown: []shown{
			{"5.3.10", "10 Hz", 1, 0.95, 0.03}, {"5.3.10", "10 Hz, -300 mV", 2, 1.05, 0.03},
			{"5.3.15", "10-40 Hz", 3, 2.1, 0.06}, {"5.3.15", "10-40 Hz", 4, 1.9, 0.06},
		},
	},
	{
		name: "drift", faults: "drift=-1.1@1 drift=0.9@2", shorter: once(nil),
		failing: map[string][]int{"5.3.13": {1}},
		shown:   []shown{{"5.3.13", "drift", 1, 1.1, 0.06}, {"5.3.13", "drift", 2, 0.9, 0.06}, {"5.3.13", "6 min", 1, -0.66, 0.06}},
	},
	{
		name: "dlvn44", standard: "dlvn44", kind: "repair",
		faults:  "noise=1.65@1 noise=1.35@2 crosstalk=2.2@3 crosstalk=1.7@4",
		shorter: once(nil),
		failing: map[string][]int{"7.1": nil, "7.2": nil, "7.3.14": {1}, "7.3.15": {3}},
	},
	{
		name: "isiri13125", standard: "isiri13125", kind: "subsequent", faults: "cmrr=9500@1 cmrr=10500@2",
		failing: map[string][]int{"5.1": nil, "5.2": nil, "5.3.11": {1}},
	},
	{
		name: "r89 on a digital recorder", digital: true,
		faults:  "gain=5.6@1 gain=4.9@2 overshoot=10.8@3 overshoot=9.2@4 cmrr=9500@5 cmrr=10500@6 noise=1.65@7 noise=1.35@8",
		shorter: once(nil),
		failing: map[string][]int{"5.3.2": {1}, "5.3.3": nil, "5.3.5": nil, "5.3.6": nil, "5.3.7": {3}, "5.3.8": nil, "5.3.11": {5}, "5.3.14": {7}},
	},
	{
		name: "encephalan", standard: "encephalan", whole: true,
		faults:  "calibrator=5.4@1 calibrator=-4.6@2 polarity=-1@3 gain=2.6@4 gain=1@5 gain=8@8 gain=6.8@9 speed=-1",
		failing: map[string][]int{"B4.3.1": {1}, "B4.3.2": {3}, "B4.3.3": {4, 8, 9}, "B4.3.5": {8}},
		shown: []shown{
			{"B4.3.1", "50 µV, 10 µV/mm", 1, 5.4, 0.2}, {"B4.3.1", "50 µV, 10 µV/mm", 2, -4.6, 0.2},
			{"B4.3.5", "mode 1, harmonic 8, power", 8, 16.6, 0.8}, {"B4.3.4", "mode 2, 1-1', printout", 19, -20, 2},
			// 8 % of 61.44 µV, less a little that the high-pass takes.
			{"B4.3.3", "mode 1, 1-20", 8, 4.9, 0.5}, {"B4.3.3", "mode 1, 1-20, printout", 8, 4.9, 0.5},
		},
	},
	{
		// The noise is set here, since so much of it also spoils a printout's voltages.
		name: "encephalan, a slow clock and noise", standard: "encephalan", kind: "periodic", faults: "speed=-1.15 noise=2.8@6 noise=2.2@7",
		failing: map[string][]int{"B4.3.4": {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19}, "B4.3.6": {6}},
		shown:   []shown{{"B4.3.4", "mode 1, 1-1'", 1, -46, 0.2}},
		profile: func(d *bench.Device) { d.Prints = false },
	},
}

func TestFaults(t *testing.T) {
	var tally coverage
	ran := 0
	for i, run := range faultRuns {
		t.Run(run.name, func(t *testing.T) {
			if !run.quick && !needs.Full() {
				t.Skip("slow: set EEGBENCH_FULL=1")
			}
			ran++
			run.check(t, uint64(i+1), &tally)
		})
	}
	t.Log("\n" + tally.String())
	if ran == len(faultRuns) {
		if held, all := tally.totals(); 100*held < 93*all {
			t.Errorf("the intervals hold the true value in only %d of %d readings", held, all)
		}
	}
}

func (run faultRun) check(t *testing.T, seed uint64, tally *coverage) {
	sel := procedures.Selection{Standard: cmp.Or(run.standard, "r89"), Kind: cmp.Or(run.kind, "initial")}
	if !run.whole {
		sel.Only = slices.Sorted(maps.Keys(run.failing))
	}
	var suite *procedures.Suite
	options := virtual.Options{Seed: seed, Digital: run.digital, Faults: faults(t, strings.Fields(run.faults)...)}
	r := newTrial(t, options, sel, func(request *job.Request) {
		request.Variant = run.shorter
		if run.profile != nil {
			run.profile(request.Device)
		}
		var err error
		if suite, err = procedures.Build(sel, request.Device.Device, request.Config.Site, run.shorter); err != nil {
			t.Fatal(err)
		}
	})
	result := r.execute(t)
	tally.add(r.bench.Truth, suite, result)
	for _, problem := range result.Problems {
		t.Log(problem)
	}
	if result.Verdict != procedures.Fail {
		t.Errorf("the verdict is %s", result.Verdict)
	}
	for _, p := range result.Procedures {
		run.checkChannels(t, p)
	}
	for _, want := range run.shown {
		point := pointIn(t, result, want.clause, want.label, want.channel)
		if len(point.Readings) == 0 || slices.ContainsFunc(point.Readings, func(v float64) bool { return math.Abs(v-want.value) > want.tolerance }) {
			t.Errorf("%s %q on channel %d reads %v, want %g ± %g", want.clause, want.label, want.channel, point.Readings, want.value, want.tolerance)
		}
	}
}

// checkChannels demands that just the faulty channels fail, and the others pass.
func (run faultRun) checkChannels(t *testing.T, p bench.ProcedureResult) {
	want, failed, complaints := run.failing[p.Clause], map[int]bool{}, 0
	for _, point := range p.Points {
		if point.Verdict == procedures.Fail {
			failed[point.Channel] = true
		}
		if point.Verdict == procedures.Incomplete || point.Verdict == procedures.Fail && !slices.Contains(want, point.Channel) {
			if complaints++; complaints <= 6 {
				t.Errorf("%s %q on channel %d is %s: %v %s", p.Clause, point.Label, point.Channel, point.Verdict, point.Readings, point.Reason)
			}
		}
	}
	if got := slices.Sorted(maps.Keys(failed)); !slices.Equal(got, want) {
		t.Errorf("%s fails on channels %v, want %v", p.Clause, got, want)
	}
}

func pointIn(t *testing.T, r *bench.Result, clause, label string, channel int) bench.PointResult {
	t.Helper()
	for _, p := range r.Procedures {
		for _, point := range p.Points {
			if p.Clause == clause && point.Label == label && point.Channel == channel {
				return point
			}
		}
	}
	t.Fatalf("%s has no point %q on channel %d", clause, label, channel)
	return bench.PointResult{}
}
