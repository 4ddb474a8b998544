package procedures

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/eegbench/eegbench/trace"
)

func readings(u float64, values ...float64) []Reading {
	var list []Reading
	for _, v := range values {
		list = append(list, Reading{Value: v, Budget: Budget{Reading: u}})
	}
	return list
}

func TestJudge(t *testing.T) {
	five, least, reported := within("", "%", 5), atLeast("", "MΩ", 1), Point{}
	three := func(r Reading) []Reading { return []Reading{r, r, r} }
	for _, c := range []struct {
		name     string
		point    Point
		readings []Reading
		rule     Rule
		verdict  Verdict
		worst    int
	}{
		{"inside", five, readings(0.1, 1, -3, 2), "", Pass, 1},
		{"on the limit", five, readings(0.1, 5, 4.9, 4.9), SimpleAcceptance, Pass, 0},
		{"a good mean does not help", five, readings(0.1, 0, 0, 5.01), SimpleAcceptance, Fail, 2},
		{"too few", five, readings(0.1, 1, 1), SimpleAcceptance, Incomplete, 0},
		{"too few, but one fails", five, readings(0.1, 1, -6), SimpleAcceptance, Fail, 1},
		{"none", five, nil, SimpleAcceptance, Incomplete, 0},
		{"not a number", five, readings(0.1, 1, math.NaN(), 1), SimpleAcceptance, Incomplete, 0},
		{"infinite", least, readings(0.1, 2, 2, math.Inf(1)), SimpleAcceptance, Incomplete, 0},
		{"only reported", reported, readings(0.1, 1e9, 0, 0), SimpleAcceptance, Pass, 0},
		{"reported but missing", reported, readings(0.1, 1), SimpleAcceptance, Incomplete, 0},
		{"clear of the guard band", five, readings(0.25, 4.5, 4.5, 4.5), GuardBand, Pass, 0},
		{"in the guard band", five, readings(0.25, -4.5, -4.51, -4.5), GuardBand, Fail, 1},
		{"unknown rule", five, readings(0.1, 0, 0, 0), "lenient", Incomplete, 0},
		{"bound that passes", least, three(Reading{Value: 40, Bound: ">"}), SimpleAcceptance, Pass, 0},
		{"bound that settles nothing", least, three(Reading{Value: 0.8, Bound: ">"}), SimpleAcceptance, Incomplete, 0},
		{"bound from the other side", least, three(Reading{Value: 3, Bound: "<"}), SimpleAcceptance, Incomplete, 0},
		{"bound that fails", least, three(Reading{Value: 0.8, Bound: "<"}), SimpleAcceptance, Fail, 0},
		{"doubted", five, three(Reading{Doubt: "dead"}), SimpleAcceptance, Incomplete, 0},
		{"doubted and outside", five, three(Reading{Value: 9, Doubt: "dead"}), SimpleAcceptance, Fail, 0},
	} {
		c.point.Repeats = 3
		if j := Judge(c.point, c.readings, c.rule); j.Verdict != c.verdict || j.Worst != c.worst || !finite(j.Uncertainty) {
			t.Errorf("%s: %+v, want %s with reading %d the worst", c.name, j, c.verdict, c.worst)
		}
	}
}

func TestCombine(t *testing.T) {
	for _, c := range [][]Verdict{ // the first is the whole of the others
		{Incomplete}, {Pass, Pass, NotApplicable}, {NotApplicable, NotApplicable}, {Incomplete, Pass, Incomplete, Pass},
		{Fail, Incomplete, Fail, Pass}, {Incomplete, Pass, ""},
	} {
		if got := Combine(c[1:]...); got != c[0] {
			t.Errorf("Combine(%q) = %s, want %s", c[1:], got, c[0])
		}
	}
}

func TestRepeatabilityIsNotCountedTwice(t *testing.T) {
	p := within("", "%", 5)
	// 1, 1.5 and 2 have a standard deviation of 0.5.
	j := Judge(p, readings(0.3, 1, 1.5, 2), SimpleAcceptance)
	near(t, "repeatability", j.Budget.Repeatability, 0.4, 1e-9)
	near(t, "the uncertainty", j.Uncertainty, 1, 1e-9)
	if j.Coarse {
		t.Error("1 is flagged against a limit of 5")
	}
	j = Judge(p, readings(0.9, 1, 1.5, 2), SimpleAcceptance)
	if j.Budget.Repeatability != 0 || !j.Coarse {
		t.Errorf("%+v, want no repeatability and a flag: 1.8 exceeds 5/3", j)
	}
}

func TestIntervalsHoldTheTrueValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const points = 4000
	held := 0
	for range points {
		meter := 0.2 * random.NormFloat64()
		var list []Reading
		for range 3 {
			list = append(list, Reading{Value: meter + 0.3*random.NormFloat64(), Budget: Budget{Meter: 0.2, Reading: 0.3}})
		}
		if math.Abs(list[0].Value) <= Judge(within("", "%", 5), list, SimpleAcceptance).Uncertainty {
			held++
		}
	}
	near(t, "the share of intervals that hold", float64(held)/points, 0.965, 0.02)
}

func TestBudgetOfAFormula(t *testing.T) {
	references := Applied{Meter: 0.002, Divider: 0.001, TimeBase: 0.0001}
	accuracy := trace.Accuracy{ScaleX: 0.004, ScaleY: 0.003}

	// 100 (hS - U)/U changes by 105 times a relative change of h or U.
	p := clauseOf(t, "r89", "5.3.1")
	point := pointOf(t, p, "10 µV/mm, 100 µV", 1)
	r := drawn{Procedure: p, budget: references, accuracy: accuracy}.first(point, flatSquare(10.5, 3)).expect(t, point, 5, 0.01, Pass)
	near(t, "voltage: meter", r.Budget.Meter, 0.21, 0.001)
	near(t, "voltage: divider", r.Budget.Divider, 0.105, 0.001)
	near(t, "voltage: scale", r.Budget.ScannerScale, 0.315, 0.001)
	near(t, "voltage: time base", r.Budget.TimeBase, 0, 0)

	p = clauseOf(t, "r89", "5.3.4")
	point = pointOf(t, p, "30 mm/s", 1)
	r = drawn{Procedure: p, budget: references, accuracy: accuracy}.first(point, nil).expect(t, point, 0, 0.01, Pass)
	near(t, "speed: time base", r.Budget.TimeBase, 0.01, 0.0001)
	near(t, "speed: scale", r.Budget.ScannerScale, 0.4, 0.001)
	near(t, "speed: meter", r.Budget.Meter, 0, 0)

	// In a ratio of two heights the divider and the scale cancel; the meter, read
	// at two frequencies, does not.
	p = clauseOf(t, "r89", "5.3.9")
	point = pointOf(t, p, "5 Hz", 1)
	r = drawn{Procedure: p, budget: references, accuracy: accuracy}.first(point, nil).expect(t, point, 100, 0.01, Pass)
	near(t, "response: meter", r.Budget.Meter, 0.2828, 0.001)
	near(t, "response: divider", r.Budget.Divider, 0, 1e-6)
	near(t, "response: scale", r.Budget.ScannerScale, 0, 1e-6)
}
