package bench

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/eegbench/eegbench/procedures"
)

// visit is a run of steps that share one setting of the manual controls.
type visit struct {
	manual []Setting
	steps  []Step
}

// order arranges steps for the fewest visits to the recorder, with the longest
// unattended spell last, so that the operator can leave early. Within that,
// the 300 mV offset is switched as seldom as possible.
func order(steps []Step, d *Device) []Step {
	var visits []*visit
	byPanel := map[string]*visit{}
	for _, s := range steps {
		manual := d.manual(d.settings(s))
		key := fmt.Sprint(manual)
		if byPanel[key] == nil {
			byPanel[key] = &visit{manual: manual}
			visits = append(visits, byPanel[key])
		}
		byPanel[key].steps = append(byPanel[key].steps, s)
	}
	if len(visits) == 0 {
		return nil
	}
	last := slices.MaxFunc(visits, func(a, b *visit) int { return cmp.Compare(a.unattended(d), b.unattended(d)) })
	visits = chain(visits, last)

	var ordered []Step
	var offset procedures.Offset
	for _, v := range visits {
		rank := func(s Step) int {
			switch {
			case d.attended(s):
				return 0
			case s.Route.Offset == offset:
				return 1
			}
			return 2 + slices.Index([]procedures.Offset{procedures.Plus, procedures.Minus, ""}, s.Route.Offset)
		}
		slices.SortStableFunc(v.steps, func(a, b Step) int { return rank(a) - rank(b) })
		ordered = append(ordered, v.steps...)
		offset = ordered[len(ordered)-1].Route.Offset
	}
	return ordered
}

// chain orders visits to end with last, each differing from the next in as few
// knobs as a greedy choice finds.
func chain(visits []*visit, last *visit) []*visit {
	rest := slices.DeleteFunc(slices.Clone(visits), func(v *visit) bool { return v == last })
	chained := []*visit{last}
	for len(rest) > 0 {
		next := chained[len(chained)-1]
		nearest := slices.MinFunc(rest, func(a, b *visit) int { return a.knobsTo(next) - b.knobsTo(next) })
		chained = append(chained, nearest)
		rest = slices.DeleteFunc(rest, func(v *visit) bool { return v == nearest })
	}
	slices.Reverse(chained)
	return chained
}

func (v *visit) knobsTo(next *visit) int {
	n := 0
	for _, s := range next.manual {
		if !slices.Contains(v.manual, s) {
			n++
		}
	}
	return n
}

// unattended returns the seconds of record that the visit makes with nobody there.
func (v *visit) unattended(d *Device) float64 {
	var sum float64
	for _, s := range v.steps {
		if !d.attended(s) {
			sum += float64(s.Stretches) * float64(s.Stretch)
		}
	}
	return sum
}

// attended reports whether a step needs a person while it is under way.
func (d *Device) attended(s Step) bool {
	if s.Panel.Ohmmeter {
		return d.OhmmeterQuery == ""
	}
	if s.Paper && d.manualPaper() {
		return true
	}
	_, remote := d.remote(Setting{Control: ControlCalibrator, Value: float64(s.Panel.Calibrator)})
	return s.Panel.Calibrator != 0 && !remote
}
