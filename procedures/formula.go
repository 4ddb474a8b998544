package procedures

import (
	"errors"
	"math"
)

// formula computes a reading as the standard writes it. It asks the record for
// the same inputs in the same order on every call, since it is called again with
// each input displaced to find its sensitivity coefficient.
type formula func(r *record) float64

// input is a measured quantity, and its uncertainties in its own unit.
type input struct {
	value  float64
	budget Budget
}

// record hands a formula the inputs of one reading of one channel. After the
// first error every input is NaN, so formulas need not check.
type record struct {
	evidence        Evidence
	channel, repeat int
	inputs          []input
	next            int
	err             error
	// replay is set once the inputs are known.
	replay             bool
	bound, hint, doubt string
	// ceiling stands in for a length that the record does not resolve.
	ceiling float64
}

// input measures the formula's next input, or repeats it on a later call.
func (r *record) input(measure func() (input, error)) float64 {
	if r.err != nil {
		return math.NaN()
	}
	if r.next == len(r.inputs) {
		in, err := measure()
		if err != nil {
			r.err = err
			return math.NaN()
		}
		r.inputs = append(r.inputs, in)
	}
	r.next++
	return r.inputs[r.next-1].value
}

// evaluate returns the formula's value and its budget (JCGM 100, 5.1 and 5.2).
// Errors of reading are independent from one input to the next. The others have
// one cause for all inputs, so they add with their signs, and cancel in a ratio.
func (f formula) evaluate(e Evidence, channel, repeat int) (Reading, error) {
	r := &record{evidence: e, channel: channel, repeat: repeat}
	value := f(r)
	if r.err != nil {
		return Reading{}, r.err
	}
	reading := Reading{Value: value, Bound: r.bound, Hint: r.hint, Doubt: r.doubt}
	r.replay = true
	sum := &reading.Budget
	for i, in := range r.inputs {
		step := in.budget.Combined() / 1000
		if step == 0 {
			continue
		}
		at := func(v float64) float64 {
			r.inputs[i].value, r.next = v, 0
			return f(r)
		}
		c := (at(in.value+step) - at(in.value-step)) / (2 * step)
		r.inputs[i] = in
		sum.Meter = math.Hypot(sum.Meter, c*in.budget.Meter)
		sum.Reading = math.Hypot(sum.Reading, c*in.budget.Reading)
		sum.Divider += c * in.budget.Divider
		sum.Fixture += c * in.budget.Fixture
		sum.TimeBase += c * in.budget.TimeBase
		sum.ScannerScale += c * in.budget.ScannerScale
	}
	if !finite(value) || !finite(sum.Combined()) {
		return Reading{}, errors.New("the record gives no finite value")
	}
	for _, u := range sum.terms() {
		// What is left of a term that cancels is rounding.
		if *u = math.Abs(*u); *u < 1e-6*sum.Combined() {
			*u = 0
		}
	}
	return reading, nil
}
