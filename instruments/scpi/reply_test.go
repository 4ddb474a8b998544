package scpi_test

import (
	"math"
	"strings"
	"testing"
	"testing/synctest"

	"pgregory.net/rapid"

	"github.com/eegbench/eegbench/instruments/instrumenttest"
	"github.com/eegbench/eegbench/instruments/internal/rig"
	"github.com/eegbench/eegbench/instruments/scpi"
	_ "github.com/eegbench/eegbench/internal/needs/seeded"
)

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]float64{
		"+1.0000000000000E+03": 1000, " -2.5e-3 ": -0.0025, "1.000": 1, ".5": 0.5, "+0": 0,
		"9.9E37": math.Inf(1), "99.0E+36": math.Inf(1), "-9.90000000E+37": math.Inf(-1), "INFINITY": math.Inf(1),
	} {
		if got, err := scpi.ParseNumber(text); got != want || err != nil {
			t.Errorf("%q gave %v, %v", text, got, err)
		}
	}
	if got, err := scpi.ParseNumber("+9.91000000E+37"); !math.IsNaN(got) || err != nil {
		t.Errorf("SCPI's NaN gave %v, %v", got, err)
	}
	// ThunderScope issue 251: a locale's separators changed values a thousandfold.
	for _, text := range []string{"", "1,5", "1.000,5", "1 000", "1_000", "0x10p0", "nan", "+inf", "1e999", "1V", "ON"} {
		if got, err := scpi.ParseNumber(text); err == nil {
			t.Errorf("%q gave %v", text, got)
		}
	}
}

func TestNumbersSurviveTheRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(-1e9, 1e9).Draw(t, "x")
		text := scpi.FormatNumber(x)
		got, err := scpi.ParseNumbers(text + "," + text)
		if err != nil || len(got) != 2 || math.Abs(got[1]-x) > 1e-11*math.Abs(x) {
			t.Fatalf("%v became %q, and then %v, %v", x, text, got, err)
		}
	})
}

// FuzzReply gives each kind of query any bytes for its reply.
func FuzzReply(f *testing.F) {
	for _, seed := range []string{"1\n", "+1.0E+03,-9.9E37\r\n", "#15a\nb\rc\n", "#9", `-113,"Undefined"` + "\n", identity + "\r", "1;#11\n\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, reply string) {
		if numbers, err := scpi.ParseNumbers(reply); err == nil && len(numbers) != strings.Count(reply, ",")+1 {
			t.Errorf("%q gave %v", reply, numbers)
		}
		scpi.IsQuery(reply)
		synctest.Test(t, func(t *testing.T) {
			open := func(query string) *scpi.Conn {
				p := &instrumenttest.Playback{Exchanges: []instrumenttest.Exchange{{Sent: query + "\n", Received: reply}}}
				return rig.Keep(t, rig.Must(scpi.Open(t.Context(), "ASRL1::INSTR", scpi.Options{Dial: p.Dial})))
			}
			line, _ := open("A?").Query(t.Context(), "A?")
			block, _ := open("A?").QueryBlock(t.Context(), "A?")
			if !strings.Contains(reply, line) || !strings.Contains(reply, string(block)) {
				t.Errorf("%q gave %q and %q", reply, line, block)
			}
			_ = open("SYST:ERR?").Errors(t.Context())
			_, _ = open("*IDN?").Identify(t.Context())
		})
	})
}
