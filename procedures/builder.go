package procedures

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"

	"github.com/eegbench/eegbench/trace"
)

// builder adapts one method to a device, and collects its segments and points.
type builder struct {
	Procedure
	device  Device
	site    Site
	repeats int
	table   []Row
	// partTolerance is that of a resistor with no calibration, relative.
	partTolerance float64
	// waveform, unless nil, is the laboratory's own test signal.
	waveform *Waveform
	// err, unless nil, says why the clause cannot be applied to the device.
	err error
	// known holds the segments of the whole suite so far.
	known *[]Segment
	// turns holds each mode's measurement of turning points, which is slow and
	// serves three clauses.
	turns map[string]func(trace.Trace) (trace.Turns, error)
}

// toAll routes the divider's output to every channel through a plain wire.
var toAll = Route{Path: Divider, Inputs: Signal}

// record adds a segment. A set-up that the suite has already keeps its key, and
// so is recorded once.
func (b *builder) record(name string, s Segment) Segment {
	s.Stretches = b.repeats
	s.Stretch = trace.Seconds(math.Ceil(max(0, float64(s.Stretch)*100-1e-6)) / 100)
	i := slices.IndexFunc(*b.known, func(old Segment) bool {
		old.Key = ""
		return reflect.DeepEqual(old, s)
	})
	if i >= 0 {
		s = (*b.known)[i]
	} else {
		s.Key = b.Clause + " " + name
		for n := 2; slices.ContainsFunc(*b.known, s.sameKey); n++ {
			s.Key = fmt.Sprintf("%s %s (%d)", b.Clause, name, n)
		}
		*b.known = append(*b.known, s)
	}
	if !slices.ContainsFunc(b.Segments, s.sameKey) {
		b.Segments = append(b.Segments, s)
	}
	return s
}

func (s Segment) sameKey(other Segment) bool { return s.Key == other.Key }

// eachChannel adds p for every channel.
func (b *builder) eachChannel(p Point, f formula, uses ...Segment) {
	for channel := 1; channel <= b.device.Channels; channel++ {
		b.onChannel(channel, p, f, uses...)
	}
}

// onChannel adds p for one channel, unless it is there already, as happens when
// two rows of a table adapt to the same setting.
func (b *builder) onChannel(channel int, p Point, f formula, uses ...Segment) {
	if slices.ContainsFunc(b.Points, func(q Point) bool { return q.Channel == channel && q.Label == p.Label }) {
		return
	}
	p.Channel, p.Repeats = channel, b.repeats
	for _, s := range uses {
		if !slices.Contains(p.Segments, s.Key) {
			p.Segments = append(p.Segments, s.Key)
		}
	}
	p.Read = func(e Evidence, repeat int) (Reading, error) { return f.evaluate(e, channel, repeat) }
	b.Points = append(b.Points, p)
}

func (b *builder) adapt(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(b.Adaptations, text) {
		b.Adaptations = append(b.Adaptations, text)
	}
}

func (b *builder) interpret(texts ...string) {
	b.Interpretations = append(b.Interpretations, texts...)
}

// panel returns the settings nearest to those wanted, in the working band.
func (b *builder) panel(s Sensitivity, v Speed) Panel {
	return Panel{Sensitivity: b.sensitivity(s), Speed: b.speed(v), Band: b.device.WorkingBand}
}

// sensitivity returns the device's next lower setting (R 89, note to Table 3),
// or its lowest if it has none so low.
func (b *builder) sensitivity(want Sensitivity) Sensitivity {
	have := slices.Min(b.device.Sensitivities)
	for _, s := range b.device.Sensitivities {
		if s <= want {
			have = max(have, s)
		}
	}
	if have != want {
		b.adapt("The device has no %s µV/mm: %s µV/mm is used.", number(want), number(have))
	}
	return have
}

// speed returns the device's nearest speed.
func (b *builder) speed(want Speed) Speed {
	have := nearest(want, b.device.Speeds)
	if have != want {
		b.adapt("The device has no %s mm/s: %s mm/s is used.", number(want), number(have))
	}
	return have
}

// scaled returns the voltage that draws, at the panel's sensitivity, the height
// that u would at the sensitivity wanted.
func (b *builder) scaled(u trace.Microvolts, want Sensitivity, p Panel) trace.Microvolts {
	if p.Sensitivity == want {
		return u
	}
	b.adapt("The voltages for %s µV/mm are scaled by %s/%s.", number(want), number(p.Sensitivity), number(want))
	return u * trace.Microvolts(p.Sensitivity) / trace.Microvolts(want)
}

// nearest returns the position whose ratio to want is nearest to 1.
func nearest[T ~float64](want T, positions []T) T {
	distance := func(v T) float64 { return math.Abs(math.Log(float64(v / want))) }
	best := positions[0]
	for _, v := range positions {
		if distance(v) < distance(best) {
			best = v
		}
	}
	return best
}

// tone returns a segment of a sine wave on all channels, of at least n cycles and
// 15 mm.
func tone(p Panel, u trace.Microvolts, f trace.Hertz, n float64) Segment {
	return Segment{
		Panel: p, Route: toAll, Stimulus: Stimulus{Shape: Sine, Amplitude: u, Frequency: f},
		Stretch: max(trace.Seconds(n/float64(f)), p.time(15)),
	}
}

// reference records the sine of 180 µV and 10 Hz at 10 µV/mm that several clauses
// share: 10 whole cycles at any phase.
func (b *builder) reference() Segment {
	panel := b.panel(10, 30)
	return b.record("10 Hz", tone(panel, b.scaled(180, 10, panel), 10, 12))
}

// witness returns the reference sine for a clause that needs it only to see that
// the channels respond, and so has no adaptation to report.
func (b *builder) witness() Segment {
	adaptations := b.Adaptations
	defer func() { b.Adaptations = adaptations }()
	return b.reference()
}

// offsets lists the electrode potentials under which a clause is repeated.
var offsets = []Offset{"", Plus, Minus}

// suffix returns the offset as the last part of a label.
func (o Offset) suffix() string { return map[Offset]string{Plus: ", +300 mV", Minus: ", -300 mV"}[o] }

// time returns the time in which a length of paper passes.
func (p Panel) time(l trace.Millimetres) trace.Seconds {
	return trace.Seconds(float64(l) / float64(p.Speed))
}

// length returns the length of paper that passes in a time.
func (p Panel) length(t trace.Seconds) trace.Millimetres {
	return trace.Millimetres(float64(t) * float64(p.Speed))
}

// penOnly marks the clause as not applicable to a digital recorder, and reports
// whether the device is one.
func (b *builder) penOnly(what string) bool {
	if b.device.Digital {
		b.NotApplicable = "A digital recorder has no " + what + "."
	}
	return b.device.Digital
}

// part returns a resistor of the fixture, as calibrated or else as specified.
func (b *builder) part(name string, nominal float64) Part {
	if p, ok := b.site.Parts[name]; ok {
		return p
	}
	return Part{nominal, nominal * b.partTolerance / math.Sqrt(3)}
}

// cycles returns a time that holds n whole cycles, whatever the phase at which
// it starts, with room for the edges at both ends.
func cycles(n float64, f trace.Hertz) trace.Seconds {
	return trace.Seconds((n + 1) / float64(f))
}

// within returns a point whose limits are ±limit.
func within(label, unit string, limit float64) Point { return between(label, unit, -limit, limit) }

func between(label, unit string, lower, upper float64) Point {
	return Point{Label: label, Unit: unit, Lower: &lower, Upper: &upper}
}

func atMost(label, unit string, upper float64) Point {
	return Point{Label: label, Unit: unit, Upper: &upper}
}

func atLeast(label, unit string, lower float64) Point {
	return Point{Label: label, Unit: unit, Lower: &lower}
}

// number writes v for a label, to four figures and with no exponent.
func number[T ~float64](v T) string {
	return strconv.FormatFloat(float64(rounded(v, 4)), 'f', -1, 64)
}
