package recorder

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// Truth holds the true properties of a recorder, in the units of its faults.
type Truth struct {
	// Speed is the error of the paper's speed, or of the sampling clock, and
	// Marker that of the marker's interval, in per cent.
	Speed, Marker float64
	Channels      []Channel
}

// Channel holds the true properties of one channel.
type Channel struct {
	// Errors in per cent. OffsetGain is added by an offset of ±300 mV.
	Gain, OffsetGain, Calibrator, TimeConstant, LowPass, Ohmmeter float64
	// Overshoot is in per cent by the formula of R 89, 5.3.7.
	Overshoot float64
	// Crosstalk is in per cent of the signal on all the other channels.
	Crosstalk float64
	// Polarity is 1, or -1 for a channel that is upside down.
	Polarity float64
	// Impedance is in MΩ, and CMRR is the balanced ratio at 50 Hz.
	Impedance, CMRR float64
	// Friction is the pen's dead band in mm. Hysteresis is the distance between
	// the baselines in R 89, 5.3.5, to which the high-pass contributes too.
	Friction, Hysteresis float64
	// LineWidth is in mm, and Drift in mm in 10 min, upward.
	LineWidth, Drift float64
	// Noise is the largest deflection in µV, and PatientCurrent is in µA.
	Noise, PatientCurrent float64
}

// Fault sets one true property, on one channel or, with 0, on all.
type Fault struct {
	Name    string
	Value   float64
	Channel int
}

func (f Fault) String() string {
	s := f.Name + "=" + strconv.FormatFloat(f.Value, 'f', -1, 64)
	if f.Channel != 0 {
		s += "@" + strconv.Itoa(f.Channel)
	}
	return s
}

// property is something that a fault can set.
type property struct {
	name, unit  string
	least, most float64
	penOnly     bool
	// One of these finds the property.
	ofChannel func(*Channel) *float64
	ofDevice  func(*Truth) *float64
}

var properties = []property{
	{"gain", "% error", -100, 400, false, func(c *Channel) *float64 { return &c.Gain }, nil},
	{"speed", "% error", -75, 200, false, nil, func(t *Truth) *float64 { return &t.Speed }},
	{"hysteresis", "mm", 0, 5, true, func(c *Channel) *float64 { return &c.Hysteresis }, nil},
	{"calibrator", "% error", -100, 400, false, func(c *Channel) *float64 { return &c.Calibrator }, nil},
	{"marker", "% error", -50, 200, true, nil, func(t *Truth) *float64 { return &t.Marker }},
	{"overshoot", "%", 0, 70, false, func(c *Channel) *float64 { return &c.Overshoot }, nil},
	{"time-constant", "% error", -90, 400, false, func(c *Channel) *float64 { return &c.TimeConstant }, nil},
	{"low-pass", "% error", -75, 200, false, func(c *Channel) *float64 { return &c.LowPass }, nil},
	{"offset-gain", "% error", -100, 400, false, func(c *Channel) *float64 { return &c.OffsetGain }, nil},
	{"polarity", "(-1 inverts)", -1, 1, false, func(c *Channel) *float64 { return &c.Polarity }, nil},
	{"impedance", "MΩ", 0.001, 10000, false, func(c *Channel) *float64 { return &c.Impedance }, nil},
	{"cmrr", "(a ratio)", 1, 1e9, false, func(c *Channel) *float64 { return &c.CMRR }, nil},
	{"line-width", "mm", 0.05, 3, true, func(c *Channel) *float64 { return &c.LineWidth }, nil},
	{"drift", "mm in 10 min", -100, 100, false, func(c *Channel) *float64 { return &c.Drift }, nil},
	{"noise", "µV", 0, 1000, false, func(c *Channel) *float64 { return &c.Noise }, nil},
	{"crosstalk", "%", 0, 100, false, func(c *Channel) *float64 { return &c.Crosstalk }, nil},
	{"ohmmeter", "% error", -100, 400, false, func(c *Channel) *float64 { return &c.Ohmmeter }, nil},
	{"patient-current", "µA", -100, 100, false, func(c *Channel) *float64 { return &c.PatientCurrent }, nil},
}

// FaultNames lists the faults.
func FaultNames() []string {
	names := make([]string, len(properties))
	for i, p := range properties {
		names[i] = p.name
	}
	return names
}

// ParseFault reads NAME=VALUE or NAME=VALUE@CHANNEL.
func ParseFault(text string) (Fault, error) {
	name, rest, ok := strings.Cut(text, "=")
	if !ok {
		return Fault{}, fmt.Errorf("fault %q: write NAME=VALUE or NAME=VALUE@CHANNEL, such as gain=6@3", text)
	}
	value, channel, single := strings.Cut(rest, "@")
	f := Fault{Name: strings.ToLower(strings.TrimSpace(name))}
	var err error
	if f.Value, err = strconv.ParseFloat(strings.TrimSpace(value), 64); err != nil {
		return Fault{}, fmt.Errorf("fault %q: %q is not a number; write it without a unit", text, value)
	}
	if single {
		if f.Channel, err = strconv.Atoi(strings.TrimSpace(channel)); err != nil || f.Channel < 1 {
			return Fault{}, fmt.Errorf("fault %q: the channel after @ is a number from 1", text)
		}
	}
	if _, err := f.property(); err != nil {
		return Fault{}, err
	}
	return f, nil
}

func (f Fault) property() (property, error) {
	i := slices.IndexFunc(properties, func(p property) bool { return p.name == f.Name })
	if i < 0 {
		return property{}, fmt.Errorf("unknown fault %q: use one of %s", f.Name, strings.Join(FaultNames(), ", "))
	}
	p := properties[i]
	switch {
	case p.name == "polarity" && math.Abs(f.Value) != 1:
		return p, fmt.Errorf("fault %s: the value is -1 for an inverted channel, or 1", f)
	case !(f.Value >= p.least && f.Value <= p.most):
		return p, fmt.Errorf("fault %s: the value must be from %g to %g %s", f, p.least, p.most, p.unit)
	case p.ofDevice != nil && f.Channel != 0:
		return p, fmt.Errorf("fault %s: %s belongs to the whole recorder; leave out @%d", f, f.Name, f.Channel)
	}
	return p, nil
}

// NewTruth returns a healthy recorder that varies with the seed, changed by
// the faults in their order.
func NewTruth(m Model, channels int, seed uint64, faults []Fault) (Truth, error) {
	t := healthy(m, channels, seed)
	for _, f := range faults {
		p, err := f.property()
		switch {
		case err != nil:
			return Truth{}, err
		case p.penOnly && m.Digital:
			return Truth{}, fmt.Errorf("fault %s does not apply to a digital recorder, which has no pens", f)
		case f.Channel < 0 || f.Channel > channels:
			return Truth{}, fmt.Errorf("fault %s: the recorder has channels 1 to %d", f, channels)
		case p.ofDevice != nil:
			*p.ofDevice(&t) = f.Value
			continue
		}
		for i := range t.Channels {
			if f.Channel == 0 || f.Channel == i+1 {
				*p.ofChannel(&t.Channels[i]) = f.Value
			}
		}
	}
	for i := range t.Channels {
		c := &t.Channels[i]
		if !math.IsNaN(c.Hysteresis) && !m.Digital {
			c.Friction = solve(0, 10, func(friction float64) float64 { return c.baselines(friction) - c.Hysteresis })
		}
		c.Hysteresis = math.Abs(c.baselines(c.Friction))
		c.Overshoot = c.overshoot(c.damping())
	}
	return t, nil
}

func healthy(m Model, channels int, seed uint64) Truth {
	r := rand.New(rand.NewPCG(seed, 0xee9))
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*r.Float64() }
	within := func(most float64) float64 { return between(-most, most) }
	either := func(lo, hi float64) float64 { return math.Copysign(between(lo, hi), within(1)) }
	t := Truth{Speed: within(0.8), Marker: within(0.4)}
	calibrator := within(0.25)
	for range channels {
		c := Channel{
			Gain: within(1.5), OffsetGain: within(0.5), Calibrator: calibrator,
			TimeConstant: within(1.5), LowPass: within(1.5), Ohmmeter: within(2.5),
			Overshoot: between(3.5, 5.5), Crosstalk: between(0.15, 0.4), Polarity: 1,
			Impedance: between(30, 60), CMRR: between(30e3, 60e3),
			Friction: between(0.015, 0.03), Hysteresis: math.NaN(),
			LineWidth: between(0.28, 0.34), Drift: either(0.1, 0.3),
			Noise: between(0.12, 0.18), PatientCurrent: either(5e-6, 20e-6),
		}
		if m.Digital {
			// The Encephalan method leaves little room: the high-pass alone takes
			// 70 % of its limit on one voltage of mode 3.
			c.Gain, c.TimeConstant = c.Gain/6, 1.5+c.TimeConstant/2
			c.Friction, c.LineWidth, c.Drift, c.Noise = 0, 0.25, 0, 1.5*c.Noise
		}
		t.Channels = append(t.Channels, c)
	}
	if m.Digital {
		t.Speed, t.Marker = t.Speed/200, 0
	}
	return t
}

// factor turns an error in per cent into a multiplier.
func factor(percent float64) float64 { return 1 + percent/100 }
