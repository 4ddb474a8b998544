package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace/internal/harmonic"
)

// Fractions of a waveform's range, and the reach of its Fourier series.
const (
	// turnSwing is the least swing between turning points of a given shape: a
	// little more than one step of an 8-bit memory.
	turnSwing = 0.005
	// waveSwing is the least rise and fall of a wave of a shape. A record is held
	// to half of it, so that a filter does not tip a wave over the line.
	waveSwing = 0.2
	// shapeTerm is the least amplitude of a harmonic that belongs to a shape.
	shapeTerm = 0.001
	// shapeOrders is the highest harmonic that is fitted.
	shapeOrders = 160
)

// Turns holds the turning points of a periodic waveform, such as the test signal
// EEG-7. They are numbered by the waveform that was applied: 1 is its highest
// voltage, 0 the point before, and the numbers go on into the next period.
type Turns struct {
	Period Estimate
	// Count is the number of turning points in a period of the record. A pair
	// so shallow that noise may have made or hidden it counts as in the shape.
	Count int
	// Waves is the number of large waves in a period, without the ripples on them.
	Waves int
	// Match is the record's correlation with the shape, from 0 to 1.
	Match float64
	// Inverted is set if the record is the shape upside down, once "negative
	// up" is allowed for. The other results are then those of the righted record.
	Inverted bool

	points   []turningPoint
	accuracy Accuracy
}

// turningPoint has its phase in periods.
type turningPoint struct{ phase, level, uPhase, uLevel float64 }

// TurningPoints returns the turning points of one period of evenly spaced
// voltages. Its intervals are in periods, and its heights in the shape's unit.
func TurningPoints(shape []float64) Turns {
	turns := Turns{Period: Estimate{Value: 1}, Match: 1, Waves: len(shapeExtremes(shape, waveSwing)) / 2}
	for _, e := range shapeExtremes(shape, turnSwing) {
		turns.points = append(turns.points, turningPoint{phase: e.Phase, level: e.Value})
	}
	turns.Count = len(turns.points)
	return turns
}

func shapeRange(shape []float64) float64 {
	if len(shape) == 0 {
		return 0
	}
	return slices.Max(shape) - slices.Min(shape)
}

func shapeExtremes(shape []float64, swing float64) []harmonic.Extreme {
	return harmonic.Extremes(shape, swing*shapeRange(shape))
}

// point returns a point by number, with the whole periods that lie before it.
func (t Turns) point(number int) (p turningPoint, periods float64, err error) {
	n := len(t.points)
	if n == 0 || number < 0 || number > 2*n {
		return p, 0, fmt.Errorf("the waveform has %d turning points, and no point %d", n, number)
	}
	return t.points[(number-1+n)%n], float64((number-1+n)/n - 1), nil
}

// Height returns the distance across the paper between two points.
func (t Turns) Height(from, to int) (Estimate, error) {
	a, _, errFrom := t.point(from)
	b, _, errTo := t.point(to)
	height := math.Abs(b.level - a.level)
	return Estimate{height, math.Hypot(a.uLevel, b.uLevel), height * t.accuracy.ScaleY}, cmp.Or(errFrom, errTo)
}

// Interval returns the distance along the paper between two points.
func (t Turns) Interval(from, to int) (Estimate, error) {
	a, periodsA, errFrom := t.point(from)
	b, periodsB, errTo := t.point(to)
	periods := math.Abs(b.phase + periodsB - a.phase - periodsA)
	u := periods * t.Period.U
	if a != b {
		u = math.Hypot(u, t.Period.Value*math.Hypot(a.uPhase, b.uPhase))
	}
	return Estimate{periods * t.Period.Value, u, periods * t.Period.Scale}, cmp.Or(errFrom, errTo)
}

// MeasureTurns averages two periods or more of a trace, and finds in the mean
// the turning points of shape, which is one period of the applied voltage at any
// scale. period and hum are as for [MeasureHarmonics].
//
// A record of another shape is no error: it shows in Count and Match. Where a
// turning point has been smoothed away, the record is read at its place.
func MeasureTurns(t Trace, shape []float64, period, hum Millimetres) (Turns, error) {
	nominal := shapeExtremes(shape, turnSwing)
	reference := harmonic.Analyse(shape, shapeOrders)
	if len(nominal) == 0 || !(reference.Power() > 0) {
		return Turns{}, errors.New("the applied waveform has no turning points")
	}
	record, series, err := meanPeriod(t, reference, shapeRange(shape), period, hum)
	if err != nil {
		return Turns{}, err
	}
	turns := Turns{Period: lockedPeriod(t, record), accuracy: t.Accuracy}
	grid := 64 * max(32, series[len(series)-1].Order)

	// The trace is negative up, so a faithful record correlates negatively.
	lag, sign := 0.0, -1.0
	fits := harmonic.Extremes(series.Correlate(reference).Sample(grid), 0)
	if len(fits) > 0 {
		best := slices.MinFunc(fits, func(a, b harmonic.Extreme) int { return cmp.Compare(a.Value, b.Value) })
		if turns.Inverted = fits[0].Value > 0.02-best.Value; turns.Inverted {
			best, sign = fits[0], 1
		}
		lag, turns.Match = best.Phase, min(1, math.Abs(best.Value))
	}
	for i := range series {
		series[i].Coefficient *= complex(sign, 0)
	}
	mean := series.Sample(grid)
	seen := harmonic.Extremes(mean, 0)
	for i := range nominal {
		p := matchTurn(series, seen, nominal, i, lag)
		if t.Pen > 0 {
			p.uLevel = math.Hypot(p.uLevel, float64(t.Accuracy.Edge))
		}
		turns.points = append(turns.points, p)
	}
	waves := len(shapeExtremes(shape, waveSwing)) / 2
	smooth := slices.DeleteFunc(slices.Clone(series), func(term harmonic.Term) bool { return term.Order > 2*waves })
	turns.Waves = len(shapeExtremes(smooth.Sample(grid), waveSwing/2)) / 2

	uLevel, uSlope := series.Noise()
	turns.Count = len(harmonic.Extremes(mean, 4*uLevel))
	switch resolved := 2*uLevel/shapeRange(mean) < leastSwing(nominal)/shapeRange(shape); {
	case resolved:
		turns.Count = min(max(len(nominal), turns.Count), len(seen)+2*harmonic.Shoulders(mean, 3*uSlope))
	case turns.Match > 0.9:
		return Turns{}, errors.New("the record is too noisy to show the waveform's smallest waves")
	}
	return turns, nil
}

// meanPeriod fits the shape's harmonics, and any others that stand out of the
// noise: those are the recorder's distortion.
func meanPeriod(t Trace, reference harmonic.Series, span float64, period, hum Millimetres) (*harmonic.Record, harmonic.Series, error) {
	inShape := func(order int) bool {
		return order <= len(reference) && reference[order-1].Amplitude() > shapeTerm*span
	}
	strongest := slices.SortedFunc(slices.Values(reference), func(a, b harmonic.Term) int { return cmp.Compare(b.Amplitude(), a.Amplitude()) })
	var main []int
	top := 1
	for i, term := range strongest {
		if i < 12 && term.Amplitude() >= strongest[0].Amplitude()/10 {
			main = append(main, term.Order)
		}
		if inShape(term.Order) {
			top = max(top, term.Order)
		}
	}
	slices.Sort(main)
	record, err := lockHarmonics(t, period, main, hum)
	if err != nil {
		return nil, nil, err
	}
	var orders []int
	for order := 1; order <= min(max(3*top, 24), shapeOrders, max(record.Highest(), main[len(main)-1])); order++ {
		if inShape(order) || slices.Contains(main, order) || !record.NearHum(float64(order)*record.Frequency) {
			orders = append(orders, order)
		}
	}
	fit, err := record.Fit(orders)
	if err != nil {
		return nil, nil, err
	}
	return record, slices.DeleteFunc(fit.Series, func(term harmonic.Term) bool {
		return !inShape(term.Order) && !slices.Contains(main, term.Order) && term.Amplitude() < 4.5*term.U
	}), nil
}

// matchTurn finds the seen turning point that answers to nominal point i.
func matchTurn(series harmonic.Series, seen, nominal []harmonic.Extreme, i int, lag float64) turningPoint {
	n := len(nominal)
	apart := func(a, b float64) float64 { return math.Remainder(a-b, 1) }
	due := nominal[i].Phase + lag
	reach := min(math.Abs(apart(nominal[(i+1)%n].Phase, nominal[i].Phase)), math.Abs(apart(nominal[(i+n-1)%n].Phase, nominal[i].Phase)))
	uLevel, uSlope := series.Noise()
	p := turningPoint{phase: due, uPhase: reach / 2, uLevel: uLevel}
	p.level, _ = series.At(due)
	nearest := reach
	for _, e := range seen {
		if off := apart(e.Phase, due); e.Peak == nominal[i].Peak && math.Abs(off) < nearest {
			const h = 1e-5
			_, before := series.At(e.Phase - h)
			_, after := series.At(e.Phase + h)
			nearest, p.phase, p.level = math.Abs(off), due+off, e.Value
			p.uPhase = min(reach/2, uSlope*2*h/(math.Abs(after-before)+1e-300))
		}
	}
	return p
}

func leastSwing(points []harmonic.Extreme) float64 {
	least := math.Inf(1)
	for i, p := range points {
		least = min(least, math.Abs(p.Value-points[(i+1)%len(points)].Value))
	}
	return least
}
