package client

import (
	"maps"
	"math"
	"testing"
	"time"

	"github.com/eegbench/eegbench/bench"
)

var (
	evening = time.Date(2030, 1, 31, 18, 30, 20, 0, time.FixedZone("east", 7*3600))
	prompt  = bench.Prompt{Fields: []bench.Field{{Key: "seal"}, {Key: "t", Number: true}}}
)

func TestParseStart(t *testing.T) {
	for text, want := range map[string]string{
		"22:00":                "2030-01-31T22:00:00+07:00",
		"18:30":                "2030-01-31T18:30:00+07:00",
		"6:00":                 "2030-02-01T06:00:00+07:00",
		"2030-03-01 08:15":     "2030-03-01T08:15:00+07:00",
		"2030-03-01T08:15:00Z": "2030-03-01T08:15:00Z",
		"25:00":                "",
		"01/02/2030 08:00":     "",
	} {
		if got, err := ParseStart(text, evening); (err != nil) != (want == "") || err == nil && got.Format(time.RFC3339) != want {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
}

func TestParseAnswers(t *testing.T) {
	if got, err := ParseAnswers(prompt, []string{"t=21,5", "seal=No"}); err != nil || !maps.Equal(got, map[string]float64{"t": 21.5, "seal": 0}) {
		t.Errorf("%v, %v", got, err)
	}
	for _, args := range [][]string{{"seal"}, {"seal=maybe"}, {"t=yes"}, {"other=1"}, {"seal=no", "seal=yes"}} {
		if got, err := ParseAnswers(prompt, args); err == nil {
			t.Errorf("%q gave %v", args, got)
		}
	}
}

func FuzzArguments(f *testing.F) {
	for _, seed := range []string{"22:00", "2030-03-01 08:15", "t=21,5", "t=NaN", "seal=yes"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if at, err := ParseStart(text, evening); err == nil && len(text) <= 5 && (at.Sub(evening) < -time.Minute || at.Sub(evening) > 24*time.Hour) {
			t.Errorf("%q is %v, not within the next day", text, at)
		}
		values, _ := ParseAnswers(prompt, []string{text})
		if math.IsNaN(values["t"]) || math.IsInf(values["t"], 0) || values["seal"] != 0 && values["seal"] != 1 {
			t.Errorf("%q gave %v", text, values)
		}
	})
}
