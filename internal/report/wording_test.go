package report

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/eegbench/eegbench/bench"
	_ "github.com/eegbench/eegbench/internal/needs/seeded"
	"github.com/eegbench/eegbench/internal/report/internal/lang"
	"github.com/eegbench/eegbench/procedures"
	"pgregory.net/rapid"
)

func point(lower, upper *float64, verdict procedures.Verdict, readings ...float64) bench.PointResult {
	return bench.PointResult{Unit: "%", Lower: lower, Upper: upper, Verdict: verdict, Readings: readings, Uncertainty: 0.3}
}

func TestWorst(t *testing.T) {
	wide, narrow := point(new(-20.0), new(20.0), procedures.Pass, 1, -9, 3), point(new(-5.0), new(5.0), procedures.Pass, 1, 3, -2)
	floor := point(new(200.0), nil, procedures.Pass, 900, 250)
	reported, missing := point(nil, nil, procedures.Pass, 1e6), point(nil, new(1.0), procedures.Incomplete)
	guarded := point(nil, new(1.0), procedures.Fail, 0.1)
	for want, points := range map[float64][]bench.PointResult{
		3: {wide, narrow, reported}, -9: {reported, wide}, 250: {narrow, floor}, 0.1: {floor, guarded, missing}, 1e6: {reported},
	} {
		if _, got, ok := Worst(points); got != want || !ok {
			t.Errorf("the worst reading is %g, want %g", got, want)
		}
	}
	if q, got, _ := Worst([]bench.PointResult{narrow, missing}); q.Verdict != procedures.Incomplete || !math.IsNaN(got) {
		t.Errorf("a missing reading gave %+v", q)
	}
	if _, _, ok := Worst(nil); ok {
		t.Error("no points have a worst")
	}
}

func TestValuesAreRoundedToTheirUncertainty(t *testing.T) {
	for want, v := range map[string]float64{"1.23": 1.2345, "0.00": -0.001, "−4.50": -4.5, "5.004": 5.004, "5.00": 4.999} {
		if got := Value(point(new(-5.0), new(5.0), procedures.Pass, v)); got != want+"\u00a0%" {
			t.Errorf("%g is written %q, want %q", v, got, want)
		}
	}
	for want, u := range map[string]float64{"0.31": 0.301, "0.30": 0.3, "0.0001": 1e-9, "124": 123.2, "0": 0} {
		if got := english.uncertainty(bench.PointResult{Readings: []float64{1}, Uncertainty: u}); got != want {
			t.Errorf("U = %g is written %q, want %q", u, got, want)
		}
	}
}

func TestRoundingNeverCrossesALimit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		limit := rapid.Float64Range(0.05, 1e4).Draw(t, "limit")
		v := limit * (1 + rapid.Float64Range(-1e-3, 1e-3).Draw(t, "excess"))
		q := bench.PointResult{Upper: &limit, Readings: []float64{v}, Uncertainty: rapid.Float64Range(0, 100).Draw(t, "U")}
		shown, err := strconv.ParseFloat(Value(q), 64)
		if err != nil || shown <= limit != (v <= limit) {
			t.Fatalf("%v against %v is written %s", v, limit, Value(q))
		}
	})
}

// Russian leaves no English word or unit standing, so it shows what the
// catalogue lacks; the catalogue's own test holds the others to the same keys.
func TestEverythingIsTranslated(t *testing.T) {
	sources, _ := filepath.Glob("*.go")
	for _, name := range slices.DeleteFunc(sources, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		code, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range regexp.MustCompile(`\.T\(\s*"([^"]*)"`).FindAllStringSubmatch(string(code), -1) {
			if lang.Russian.T(m[1]) == m[1] {
				t.Errorf("%s: no translation of %q", name, m[1])
			}
		}
	}
	cyrillic := func(r rune) bool { return unicode.Is(unicode.Cyrillic, r) }
	for _, standard := range procedures.Standards() {
		for _, c := range passed(t, standard.ID, "initial", digitalRecorder(8)).Procedures {
			if !strings.ContainsFunc(lang.Russian.Title(c.ID, c.Title), cyrillic) {
				t.Errorf("no translation of the title of %s", c.ID)
			}
		}
	}
}
