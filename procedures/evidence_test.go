package procedures

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/eegbench/eegbench/trace"
)

var testSite = Site{Mains: 50, MainsVolts: 230}

func penRecorder() Device {
	return Device{
		Channels:      8,
		Sensitivities: []Sensitivity{1, 2, 5, 10, 20, 50, 100, 200},
		Speeds:        []Speed{15, 30, 60},
		TimeConstants: []trace.Seconds{0.1, 0.3, 1},
		LowPasses:     []trace.Hertz{15, 70, 150},
		WorkingBand:   Band{TimeConstant: 1, LowPass: 150},
		Calibrator:    []trace.Microvolts{2, 5, 10, 20, 50, 100, 200, 500, 1000},
		Marker:        1,
		Ohmmeter:      true,
	}
}

func digitalRecorder() Device {
	d := penRecorder()
	d.Channels, d.Leads, d.Digital, d.Prints, d.Marker = 3, []string{"Fp1", "Fp2", "A1-A2"}, true, true, 0
	d.Speeds = []Speed{15, 30, 60, 120, 240}
	d.TimeConstants, d.LowPasses = []trace.Seconds{0.3, 1, 3, 10}, []trace.Hertz{15, 30, 70, 150}
	d.Calibrator, d.CalibratorShape, d.CalibratorFrequency = []trace.Microvolts{50}, Sine, 5
	return d
}

func mustBuild(t *testing.T, standard string, d Device, v *Variant, only ...string) *Suite {
	t.Helper()
	suite, err := Build(Selection{Standard: standard, Kind: "initial", Only: only}, d, testSite, v)
	if err != nil {
		t.Fatal(err)
	}
	return suite
}

// clauseOf builds one clause for a device that has every setting.
func clauseOf(t *testing.T, standard, number string) Procedure {
	t.Helper()
	d := penRecorder()
	if standard == "encephalan" {
		d = digitalRecorder()
	}
	return mustBuild(t, standard, d, nil, number).Procedures[0]
}

func pointOf(t *testing.T, p Procedure, label string, channel int) Point {
	t.Helper()
	i := slices.IndexFunc(p.Points, func(q Point) bool { return q.Label == label && q.Channel == channel })
	if i < 0 {
		t.Fatalf("%s has no point %q on channel %d; it has %q", p.Clause, label, channel, labels(p))
	}
	return p.Points[i]
}

func segmentOf(p Procedure, key string) Segment {
	return p.Segments[slices.IndexFunc(p.Segments, func(s Segment) bool { return s.Key == key })]
}

func labels(p Procedure) []string {
	var list []string
	for _, point := range p.Points {
		if !slices.Contains(list, point.Label) {
			list = append(list, point.Label)
		}
	}
	return list
}

// curve gives y for x, both in mm.
type curve func(x float64) float64

// drawn is evidence whose traces are exact curves, with lengths that a test states
// in mm as a person would read them with a ruler.
type drawn struct {
	Procedure
	// draw returns nil for the nominal sine of the segment.
	draw func(s Segment, channel int) curve
	// applied is the meter's reading over the nominal amplitude; 0 means 1.
	applied  float64
	budget   Applied
	accuracy trace.Accuracy
	pen      trace.Millimetres
	shown    float64
	answers  map[string]bool
}

func (d drawn) Stretch(key string, channel, _ int) (trace.Trace, error) {
	s := segmentOf(d.Procedure, key)
	y := d.draw(s, channel)
	if y == nil {
		y = sine(float64(s.Stimulus.Amplitude)/float64(s.Panel.Sensitivity), periodOf(s))
	}
	length := s.Panel.length(s.Stretch)
	t := trace.Trace{Channel: channel, Step: max(0.01, length/30_000), Accuracy: d.accuracy, Pen: d.pen}
	for i := 0; t.X(i) < length; i++ {
		t.Y = append(t.Y, float32(y(float64(t.X(i)))))
	}
	if d.pen > 0 {
		t.Low, t.High, t.Ink = t.Y, t.Y, slices.Repeat([]float32{float32(d.pen)}, len(t.Y))
	}
	return t, nil
}

func (d drawn) Applied(key string) (Applied, error) {
	a := d.budget
	a.Amplitude = segmentOf(d.Procedure, key).Stimulus.Amplitude
	if d.applied != 0 {
		a.Amplitude *= trace.Microvolts(d.applied)
	}
	return a, nil
}

func (d drawn) Shown(string, int) (float64, error) { return d.shown, nil }

func (d drawn) Confirmed(key string) (bool, error) {
	yes, ok := d.answers[key]
	if !ok {
		return false, errors.New("not answered")
	}
	return yes, nil
}

// first draws y in the point's telling segment, and nominal sines in the others.
func (d drawn) first(point Point, y curve) drawn {
	d.draw = func(s Segment, channel int) curve {
		switch {
		case s.Key != point.Segments[0]:
			return nil
		case channel != point.Channel:
			return level(0)
		}
		return y
	}
	return d
}

// judged reads a point once, and judges that reading as each of its repeats.
func (d drawn) judged(t *testing.T, p Point) (Reading, Judgement) {
	t.Helper()
	r, err := p.Read(d, 0)
	if err != nil {
		t.Fatalf("%s %s: %v", d.Clause, p.Label, err)
	}
	return r, Judge(p, slices.Repeat([]Reading{r}, p.Repeats), SimpleAcceptance)
}

func (d drawn) expect(t *testing.T, p Point, value, tolerance float64, verdict Verdict) Reading {
	t.Helper()
	r, j := d.judged(t, p)
	if !(math.Abs(r.Value-value) <= tolerance) || j.Verdict != verdict {
		t.Errorf("%s %s: %s%.6g %s, %s (%s); want %g, %s", d.Clause, p.Label, r.Bound, r.Value, p.Unit, j.Verdict, j.Reason, value, verdict)
	}
	return r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g, want %g", what, got, want)
	}
}

func wantLimits(t *testing.T, p Procedure, want map[string]string) {
	t.Helper()
	for label, limits := range want {
		if got := pointOf(t, p, label, 1).Limits(); got != limits {
			t.Errorf("%s %s: limit %s, want %s", p.Clause, label, got, limits)
		}
	}
}

// wantSetUp compares a point's telling segment with the standard's words.
func wantSetUp(t *testing.T, p Procedure, point Point, want string) {
	t.Helper()
	s := segmentOf(p, point.Segments[0])
	got := fmt.Sprintf("%s %g µV %g Hz, %s/%s/%s, S %g, V %g, %g s %g Hz", s.Stimulus.Shape, s.Stimulus.Amplitude, s.Stimulus.Frequency,
		s.Route.Path, s.Route.Series, s.Route.Inputs, s.Panel.Sensitivity, s.Panel.Speed, s.Panel.Band.TimeConstant, s.Panel.Band.LowPass)
	if got != want {
		t.Errorf("%s %s is recorded as\n%s, want\n%s", p.Clause, point.Label, got, want)
	}
}

func periodOf(s Segment) float64 { return float64(s.Panel.Speed) / float64(s.Stimulus.Frequency) }

func level(y float64) curve { return func(float64) float64 { return y } }

func sine(height, period float64) curve {
	return func(x float64) float64 { return height / 2 * math.Sin(2*math.Pi*x/period+1) }
}

// square is a square wave behind a high-pass, whose edges have the given height.
func square(height, period, decay float64) curve {
	return func(x float64) float64 {
		half, since := math.Modf((x + 0.3037*period) / (period / 2))
		y := height / (1 + math.Exp(-period/2/decay)) * math.Exp(-since*period/2/decay)
		return y * (1 - 2*math.Mod(half, 2))
	}
}

func flatSquare(height, period float64) curve { return square(height, period, math.Inf(1)) }

// pulse is a pulse from 21 to 42 mm behind a high-pass of 15 mm.
func pulse(height float64) curve {
	return func(x float64) (y float64) {
		if x > 21.005 {
			y = height * math.Exp(-(x-21)/15)
		}
		if x > 42.005 {
			y -= height * math.Exp(-(x-42)/15)
		}
		return y
	}
}
