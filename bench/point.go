package bench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/eegbench/eegbench/procedures"
)

// point judges one point over all attempts at its segments. A failed reading
// stands whatever later attempts show. Otherwise the first whole attempt counts.
func (a *assessor) point(clause string, p procedures.Point, shelf *shelf) PointResult {
	attempts := 1
	for _, key := range p.Segments {
		attempts = max(attempts, len(a.history.takes[key]))
	}
	var result PointResult
	for attempt := range attempts {
		e := &evidence{
			steps: a.steps, history: a.history, shelf: shelf, attempt: attempt,
			paper: !a.plan.Device.Digital || p.Printout, places: map[int]*Place{},
		}
		if len(p.Segments) > 0 {
			e.telling = p.Segments[0]
		}
		r := a.attempt(p, e)
		if r.Verdict == procedures.Fail {
			return r
		}
		if result.Verdict != procedures.Pass {
			result = r
		}
	}
	if result.Verdict == procedures.Incomplete {
		return a.byRuler(clause, p, result)
	}
	return result
}

func (a *assessor) attempt(p procedures.Point, e *evidence) PointResult {
	var readings []procedures.Reading
	var repeats []int
	var missing string
	for repeat := range p.Repeats {
		r, err := read(p, e, repeat)
		if err != nil {
			missing = cmp.Or(missing, err.Error())
			continue
		}
		readings, repeats = append(readings, r), append(repeats, repeat)
	}
	result, worst := a.judge(p, readings)
	result.Place = e.places[0]
	if len(repeats) > 0 {
		result.Place = e.places[repeats[worst]]
	}
	if e.doubt != "" && result.Verdict == procedures.Pass {
		result.Verdict = procedures.Incomplete
	}
	result.Reason = cmp.Or(e.doubt, result.Reason, missing)
	return result
}

// read takes one reading. A record so odd that it breaks a measurement costs
// that reading, and not the night's work.
func read(p procedures.Point, e *evidence, repeat int) (r procedures.Reading, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error in the measurement: %v", cause)
		}
	}()
	if r, err = p.Read(e, repeat); err == nil && !(finite(r.Value) && finite(r.Budget.Combined())) {
		err = fmt.Errorf("the measurement gave no number")
	}
	return r, err
}

// judge returns a point's result, and the index of its worst reading.
func (a *assessor) judge(p procedures.Point, readings []procedures.Reading) (PointResult, int) {
	j := procedures.Judge(p, readings, a.plan.Config.Rule)
	b := j.Budget
	for _, u := range []*float64{&b.Meter, &b.Divider, &b.Fixture, &b.TimeBase, &b.ScannerScale, &b.Reading, &b.Repeatability} {
		*u = significant(*u, 3)
	}
	result := PointResult{
		Label: p.Label, Channel: p.Channel, Unit: p.Unit, Lower: p.Lower, Upper: p.Upper, Curve: p.Curve, At: p.At,
		Readings: []float64{}, Uncertainty: significant(j.Uncertainty, 3), Budget: b, Coarse: j.Coarse, Verdict: j.Verdict, Reason: j.Reason,
	}
	for _, r := range readings {
		result.Readings = append(result.Readings, significant(r.Value, 6))
		result.Bounds = append(result.Bounds, r.Bound)
	}
	if !slices.ContainsFunc(result.Bounds, func(b string) bool { return b != "" }) {
		result.Bounds = nil
	}
	return result, j.Worst
}

// byRuler puts a supervisor's readings, if there are any, in place of a point
// that could not be read. Of several entries, one that fails stands.
func (a *assessor) byRuler(clause string, p procedures.Point, result PointResult) PointResult {
	for _, entry := range a.rulers {
		if entry.Clause != clause || entry.Label != p.Label || entry.Channel != p.Channel || result.Verdict == procedures.Fail {
			continue
		}
		var readings []procedures.Reading
		for _, value := range entry.Readings {
			readings = append(readings, procedures.Reading{Value: value, Budget: procedures.Budget{Reading: entry.Uncertainty / 2}})
		}
		place := result.Place
		result, _ = a.judge(p, readings)
		result.Ruler, result.Place = entry, place
	}
	return result
}

// significant rounds away the digits that differ between processors, so that a
// run evaluated elsewhere gives the same numbers.
func significant(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	if math.Abs(rounded) < 1e-12 {
		return 0
	}
	return rounded
}
