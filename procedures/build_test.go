package procedures

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	_ "github.com/eegbench/eegbench/internal/needs/seeded"
	"github.com/eegbench/eegbench/trace"
)

func clauses(s *Suite) string {
	var numbers []string
	for _, p := range s.Procedures {
		numbers = append(numbers, p.Clause)
	}
	return strings.Join(numbers, " ")
}

func TestKinds(t *testing.T) {
	const (
		all    = "5.1 5.2 5.3.1 5.3.2 5.3.3 5.3.4 5.3.5 5.3.6 5.3.7 5.3.8 5.3.9 5.3.10 5.3.11 5.3.12 5.3.13 5.3.14 5.3.15 5.3.16 5.4"
		marked = "5.1 5.2 5.3.1 5.3.3 5.3.6 5.3.9 5.3.11 5.3.13 5.3.14"
		method = "B4.1 B4.2 B4.3.1 B4.3.2 B4.3.3 B4.3.4 B4.3.5 B4.3.6"
	)
	vietnamese := strings.NewReplacer("5.4", "7.3.17", "5.", "7.").Replace
	for standard, want := range map[string][2]string{
		"r89": {all, marked}, "isiri13125": {all, marked}, "dlvn44": {vietnamese(all), vietnamese(marked)}, "encephalan": {method, method},
	} {
		for kind, want := range map[string]string{"initial": want[0], "repair": want[0], "subsequent": want[1], "Periodic": want[1]} {
			suite, err := Build(Selection{Standard: standard, Kind: kind}, digitalRecorder(), testSite, nil)
			if err != nil || clauses(suite) != want {
				t.Errorf("%s %s: %v, %v", standard, kind, err, suite)
			}
		}
	}
}

func TestOnlyPicksFromTheWholeStandard(t *testing.T) {
	suite, err := Build(Selection{" R89", "periodic", []string{"5.4", "sensitivity", " 5.4"}}, penRecorder(), testSite, nil)
	if want := (Selection{"r89", "subsequent", []string{"5.3.2", "5.4"}}); err != nil || !reflect.DeepEqual(suite.Selection, want) || clauses(suite) != "5.3.2 5.4" {
		t.Errorf("%v, %+v", err, suite)
	}
	if got := clauses(mustBuild(t, "encephalan", digitalRecorder(), nil, "Б4.3.1")); got != "B4.3.1" {
		t.Errorf("the Cyrillic spelling picks %q", got)
	}
}

func TestConditionsAndValidity(t *testing.T) {
	for standard, want := range map[string]struct {
		months     int
		warmUp     time.Duration
		conditions [][2]float64
	}{
		"r89":        {12, 0, [][2]float64{{15, 25}, {96, 104}, {50, 80}, {225.4, 234.6}, {49, 51}}},
		"isiri13125": {12, 0, [][2]float64{{15, 25}, {96, 104}, {50, 80}, {225.4, 234.6}, {49, 51}}},
		"dlvn44":     {24, 15 * time.Minute, [][2]float64{{18, 28}, {96, 104}, {50, 80}, {215.6, 224.4}, {49.5, 50.5}}},
		"encephalan": {12, 0, [][2]float64{{15, 25}, {97.3, 105.3}, {45, 75}, {225.4, 234.6}}},
	} {
		suite := mustBuild(t, standard, digitalRecorder(), nil)
		var got [][2]float64
		for _, c := range suite.Conditions {
			got = append(got, [2]float64{c.Lower, c.Upper})
		}
		if suite.ValidMonths != want.months || suite.WarmUp != want.warmUp || !slices.Equal(got, want.conditions) {
			t.Errorf("%s: %d months, warm-up %v, conditions %v", standard, suite.ValidMonths, suite.WarmUp, got)
		}
	}
}

func TestDLVNDifferences(t *testing.T) {
	response := labels(clauseOf(t, "dlvn44", "7.3.9"))
	if len(response) != 8+2*6 || slices.Contains(response, "15 Hz") || slices.Contains(response, "low-pass 70 Hz, Fc") {
		t.Errorf("7.3.9 has %q", response)
	}
	p := clauseOf(t, "dlvn44", "7.3.15")
	wantSetUp(t, p, p.Points[0], "square 1000 µV 10 Hz, divider//signal, S 200, V 15, 1 s 150 Hz")
	if !slices.ContainsFunc(clauseOf(t, "dlvn44", "7.1").Checklist, func(i Item) bool { return i.Key == "mark" }) {
		t.Error("7.1 does not ask about the old verification mark")
	}
}

func TestDigitalRecorderSkipsOnlyPenClauses(t *testing.T) {
	suite := mustBuild(t, "r89", digitalRecorder(), nil)
	var skipped []string
	for _, p := range suite.Procedures {
		if p.NotApplicable != "" {
			skipped = append(skipped, p.Clause)
		}
	}
	if !slices.Equal(skipped, []string{"5.3.4", "5.3.5", "5.3.12"}) || !strings.Contains(strings.Join(suite.Notes, " "), "scope is analogue") {
		t.Errorf("not applicable: %q; notes: %q", skipped, suite.Notes)
	}
}

func TestMissingSettingsAdapt(t *testing.T) {
	d := penRecorder()
	d.Sensitivities, d.Speeds, d.Calibrator = []Sensitivity{2, 7, 70}, []Speed{12.5, 25, 50}, []trace.Microvolts{30, 50}
	suite := mustBuild(t, "r89", d, nil, "5.3.1", "5.3.2", "5.3.6")
	voltage, sensitivity, calibrator := suite.Procedures[0], suite.Procedures[1], suite.Procedures[2]
	// 1 and 5 become 2; 10, 20 and 50 become 7; 100 becomes 70.
	if want := []string{"2 µV/mm", "7 µV/mm", "70 µV/mm"}; !slices.Equal(labels(sensitivity), want) {
		t.Errorf("5.3.2 has %q", labels(sensitivity))
	}
	wantSetUp(t, sensitivity, pointOf(t, sensitivity, "70 µV/mm", 1), "sine 1400 µV 10 Hz, divider//signal, S 70, V 25, 1 s 150 Hz")
	wantLimits(t, voltage, map[string]string{"2 µV/mm, 10 µV": "±15 %"})
	if !slices.Contains(sensitivity.Adaptations, "The device has no 100 µV/mm: 70 µV/mm is used.") {
		t.Errorf("adaptations %q", sensitivity.Adaptations)
	}
	if want := []string{"50 µV, 7 µV/mm", "30 µV, 2 µV/mm", "time marker"}; !slices.Equal(labels(calibrator), want) {
		t.Errorf("5.3.6 has %q", labels(calibrator))
	}
}

func TestBuildRefuses(t *testing.T) {
	for want, change := range map[string]func(*Selection, *Device, *Site){
		"use r89, dlvn44, isiri13125, encephalan": func(s *Selection, _ *Device, _ *Site) { s.Standard = "r90" },
		"use initial, subsequent":                 func(s *Selection, _ *Device, _ *Site) { s.Kind = "yearly" },
		`no clause "5.3.17": use 5.1, 5.2`:        func(s *Selection, _ *Device, _ *Site) { s.Only = []string{"5.3.17"} },
		`no clause ""`:                            func(s *Selection, _ *Device, _ *Site) { s.Only = []string{""} },
		"is a pen recorder":                       func(s *Selection, _ *Device, _ *Site) { s.Standard = "encephalan" },
		"for 50 Hz mains":                         func(s *Selection, _ *Device, site *Site) { s.Standard, site.Mains = "dlvn44", 60 },
		"no channels":                             func(_ *Selection, d *Device, _ *Site) { d.Channels = 0 },
		"no time constants":                       func(_ *Selection, d *Device, _ *Site) { d.TimeConstants = nil },
		"not among the positions":                 func(_ *Selection, d *Device, _ *Site) { d.WorkingBand.LowPass = 100 },
		"no calibrator voltages":                  func(_ *Selection, d *Device, _ *Site) { d.Calibrator = nil },
		"use 50 or 60":                            func(_ *Selection, _ *Device, site *Site) { site.Mains = 0 },
		"part r8":                                 func(_ *Selection, _ *Device, site *Site) { site.Parts = map[string]Part{"r8": {}} },
	} {
		sel, d, site := Selection{Standard: "r89", Kind: "initial"}, penRecorder(), testSite
		change(&sel, &d, &site)
		if _, err := Build(sel, d, site, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func someOf[T ~float64](t *rapid.T, name string, all ...T) []T {
	return slices.Sorted(slices.Values(rapid.SliceOfNDistinct(rapid.SampledFrom(all), 1, len(all), rapid.ID).Draw(t, name)))
}

func TestAnyDeviceGetsASoundSuite(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := Device{
			Channels:      rapid.IntRange(2, 4).Draw(t, "channels"),
			Digital:       rapid.Bool().Draw(t, "digital"),
			Sensitivities: someOf[Sensitivity](t, "sensitivities", 1, 2, 3, 5, 7, 10, 15, 20, 50, 75, 100, 200),
			Speeds:        someOf[Speed](t, "speeds", 7.5, 15, 25, 30, 60),
			TimeConstants: someOf[trace.Seconds](t, "time constants", 0.03, 0.1, 0.3, 1, 5),
			LowPasses:     someOf[trace.Hertz](t, "low-passes", 15, 35, 70, 120),
			Calibrator:    someOf[trace.Microvolts](t, "calibrator", 2, 25, 50, 100),
		}
		d.Prints, d.WorkingBand = d.Digital, Band{d.TimeConstants[0], d.LowPasses[0]}
		std := rapid.SampledFrom(standards).Draw(t, "standard")
		suite, err := Build(Selection{Standard: std.ID, Kind: "initial"}, d, testSite, nil)
		if err != nil {
			if std != &encephalan || d.Digital {
				t.Fatal(err)
			}
			return
		}
		if len(suite.Procedures) != len(std.clauses) {
			t.Fatalf("only %s", clauses(suite))
		}
		known := map[string]Segment{}
		for _, p := range suite.Procedures {
			checkProcedure(t, p, d, known)
		}
	})
}

func checkProcedure(t *rapid.T, p Procedure, d Device, known map[string]Segment) {
	if (p.NotApplicable == "") != (len(p.Points) > 0) {
		t.Fatalf("%s has %d points, and the reason %q", p.Clause, len(p.Points), p.NotApplicable)
	}
	for _, s := range p.Segments {
		if old, ok := known[s.Key]; ok && !reflect.DeepEqual(old, s) {
			t.Fatalf("%s names two set-ups", s.Key)
		}
		known[s.Key] = s
		if !slices.Contains(d.Sensitivities, s.Panel.Sensitivity) || !slices.Contains(d.Speeds, s.Panel.Speed) ||
			!slices.Contains(d.TimeConstants, s.Panel.Band.TimeConstant) || !slices.Contains(d.LowPasses, s.Panel.Band.LowPass) {
			t.Fatalf("%s asks for %+v", s.Key, s.Panel)
		}
		if height := float64(s.Stimulus.Amplitude) / float64(s.Panel.Sensitivity); s.Route.Path == Divider && p.ID != "calibrator" && p.ID != "calibration-signal" && height > 20.001 {
			t.Fatalf("%s draws %g mm", s.Key, height)
		}
	}
	type place struct {
		label   string
		channel int
	}
	seen := map[place]bool{}
	for _, point := range p.Points {
		if seen[place{point.Label, point.Channel}] || point.Repeats < 1 {
			t.Fatalf("%s: %+v is there twice, or has no readings", p.Clause, point)
		}
		seen[place{point.Label, point.Channel}] = true
		for _, key := range point.Segments {
			if !slices.ContainsFunc(p.Segments, Segment{Key: key}.sameKey) {
				t.Fatalf("%s %s uses the unlisted %s", p.Clause, point.Label, key)
			}
		}
	}
	for at := range seen {
		if at.channel != 0 && (!seen[place{at.label, 1}] || !seen[place{at.label, d.Channels}]) {
			t.Fatalf("%s %s misses a channel", p.Clause, at.label)
		}
	}
}

func variantOf(t *testing.T, text string) *Variant {
	t.Helper()
	var v Variant
	if err := json.Unmarshal([]byte(text), &v); err != nil {
		t.Fatal(err)
	}
	return &v
}

func TestVariantListsEachDeviation(t *testing.T) {
	v := variantOf(t, `{"name": "LAB-7", "standard": "r89", "repeats": 5, "valid-months": 12,
		"conditions": {"pressure": {"lower": 75}, "humidity": {"lower": 50}},
		"clauses": [
			{"clause": "5.3.4", "points": [{"speed": 30}, {"speed": 7.5}], "limits": [{"lower": -2, "upper": 2}]},
			{"clause": "5.3.9", "limits": [{"label": "75 hz", "lower": 80}, {"label": "5 Hz", "upper": 110}]},
			{"clause": "5.3.13", "repeats": 1},
			{"clause": "5.3.16", "limits": [{"label": "1 kOhm", "upper": 15}]}]}`)
	d := penRecorder()
	d.Speeds = []Speed{7.5, 15, 30, 60}
	suite := mustBuild(t, "r89", d, v)
	want := []string{
		"Readings of each point: 5 instead of 3.",
		"Condition pressure: 75 to 104 kPa instead of 96 to 104 kPa.",
		"5.3.4: points left out: 15 mm/s; 60 mm/s.",
		"5.3.4: points added: 7.5 mm/s.",
		"5.3.4: limit ±2 % instead of ±5 %, for 30 mm/s; 7.5 mm/s.",
		"5.3.9: limit ≥ 80 % instead of none, for 75 Hz.",
		"5.3.13: readings of each point: 1 instead of 3.",
		"5.3.16: limit -10 to 15 % instead of ±10 %, for 1 kΩ.",
	}
	if !slices.Equal(suite.Deviations, want) {
		t.Errorf("deviations:\n%s", strings.Join(suite.Deviations, "\n"))
	}
	speed, drift := suite.Procedures[5], suite.Procedures[14]
	wantLimits(t, speed, map[string]string{"7.5 mm/s": "±2 %"})
	if speed.Points[0].Repeats != 5 || speed.Segments[0].Stretches != 5 || drift.Points[0].Repeats != 1 || suite.Conditions[1].Lower != 75 {
		t.Error("the variant is listed but not applied")
	}
	wantLimits(t, clauseOf(t, "r89", "5.3.4"), map[string]string{"30 mm/s": "±5 %"})
}

func TestVariantRefuses(t *testing.T) {
	for text, want := range map[string]string{
		`{"standard": "dlvn44"}`:                                                           "a variant of",
		`{"repeats": 0}`:                                                                   "repeats is 0",
		`{"valid-months": -1}`:                                                             "valid-months",
		`{"conditions": {"wind": {"upper": 3}}}`:                                           "use temperature, pressure",
		`{"conditions": {"humidity": {"lower": 90}}}`:                                      "must be below",
		`{"waveform": {"samples": [1, 2]}}`:                                                "no test waveform",
		`{"clauses": [{"clause": "9"}]}`:                                                   "no clause",
		`{"clauses": [{"clause": "5.4"}, {"clause": "patient-current"}]}`:                  "twice",
		`{"clauses": [{"clause": "5.4", "repeats": -1}]}`:                                  "repeats is -1",
		`{"clauses": [{"clause": "5.4", "points": [{"speed": 1}]}]}`:                       "no table",
		`{"clauses": [{"clause": "5.3.2", "points": []}]}`:                                 "is empty",
		`{"clauses": [{"clause": "5.3.2", "points": [{"sensitivity": 1}]}]}`:               "needs its amplitude",
		`{"clauses": [{"clause": "5.3.4", "points": [{"speed": 15, "frequency": 2}]}]}`:    "does not have",
		`{"clauses": [{"clause": "5.3.2", "limits": [{}]}]}`:                               "neither",
		`{"clauses": [{"clause": "5.3.2", "limits": [{"lower": 6}]}]}`:                     "must be below",
		`{"clauses": [{"clause": "5.3.2", "limits": [{"label": "3 uV/mm", "upper": 1}]}]}`: "the labels are: 1 µV/mm; 5 µV/mm",
		`{"clauses": [{"clause": "5.3.1", "limits": [{"lower": -8}]}]}`:                    "different units",
		`{"clauses": [{"clause": "5.1", "limits": [{"lower": 0}]}]}`:                       "checklist",
	} {
		_, err := Build(Selection{Standard: "r89", Kind: "subsequent"}, penRecorder(), testSite, variantOf(t, text))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", text, err, want)
		}
	}
	for want, w := range map[string]Waveform{
		"it has 2 samples":      {Samples: []float64{1, 2}},
		"spans 0 µV":            {Samples: make([]float64, 64)},
		"no harmonic 3":         {Samples: eeg7.Samples, Harmonics: []int{3}},
		"no point 99":           {Samples: eeg7.Samples, Intervals: []Span{{From: 1, To: 99}}},
		"the samples give 29.5": {Samples: eeg7.Samples, Voltages: []Span{{1, 4, 44.1}}},
	} {
		_, err := Build(Selection{Standard: "encephalan", Kind: "initial"}, digitalRecorder(), testSite, &Variant{Waveform: &w})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
