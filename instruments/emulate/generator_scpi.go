package emulate

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/scpiserver"
)

type call = scpiserver.Call

// dialect is the SCPI of one make of generator.
type dialect struct {
	*Generator
	// source and output begin the headers.
	source, output string
	// format writes a number, infinity stands for a high impedance, and state
	// writes a switch.
	format, infinity string
	state            func(bool) string
	// arbitrary is the function that plays a waveform.
	arbitrary string
	// silent says that a value out of range is clamped with no error.
	silent bool
}

// short is a word's short form.
func short(word string) string { return strings.TrimRightFunc(word, unicode.IsLower) }

func (d dialect) at(c *call) *channel { return &d.channels[c.N-1] }

func (d dialect) complain(c *call, fine bool, f scpiserver.Fault) {
	if !fine && !d.silent {
		c.Fail(f)
	}
}

// number adds a numeric setting.
func (d dialect) number(pattern string, set func(*channel, float64) bool, get func(*channel) float64) {
	d.parser.Setting(pattern, func(c *call) {
		// MIN and MAX come as numbers beyond every limit, and are no error.
		const beyond = 1e30
		if x := c.Number(-beyond, beyond); c.Done() {
			d.complain(c, set(d.at(c), x) || math.Abs(x) == beyond, scpiserver.OutOfRange)
		}
	}, func(c *call) string {
		if x := get(d.at(c)); !math.IsInf(x, 0) {
			return fmt.Sprintf(d.format, x)
		}
		return d.infinity
	})
}

// bounded adds a numeric setting with fixed limits.
func (d dialect) bounded(pattern string, field func(*channel) *float64, least, most float64) {
	d.number(pattern, func(ch *channel, x float64) bool { return clamp(field(ch), x, least, most) },
		func(ch *channel) float64 { return *field(ch) })
}

func (d dialect) hertz(pattern string, field func(*channel) *float64) {
	d.number(pattern, func(ch *channel, f float64) bool { return d.setHertz(field(ch), f) },
		func(ch *channel) float64 { return *field(ch) })
}

// option adds a setting that is only kept. The first choice is the default.
func (d dialect) option(pattern string, choices ...string) {
	d.parser.Setting(pattern, func(c *call) {
		if w := c.Word(choices...); c.Done() {
			d.at(c).options[pattern] = w
		}
	}, func(c *call) string {
		if w := d.at(c).options[pattern]; w != "" {
			return w
		}
		return short(choices[0])
	})
}

// switches adds features that are only kept, and are off by default.
func (d dialect) switches(prefix string, patterns ...string) {
	for _, pattern := range patterns {
		d.parser.Setting(prefix+pattern, func(c *call) {
			if on := c.Bool(); c.Done() {
				d.at(c).options[pattern] = flag(on)
			}
		}, func(c *call) string { return d.state(d.at(c).options[pattern] == "1") })
	}
}

// peakToPeak is the amplitude of a signal whose amplitude reads 1 in its unit.
func (ch *channel) peakToPeak() float64 {
	switch {
	case !ch.rms:
		return 1
	case ch.shape == instruments.Sine:
		return math.Sqrt(8)
	}
	return 2
}

// common adds what all the makes share. function is the header for the shape.
func (d dialect) common(function string) {
	p, s := d.parser, d.source
	p.Suffixes = len(d.channels)
	shapes := map[string]instruments.Shape{"SIN": instruments.Sine, "SQU": instruments.Square, "DC": instruments.DC}
	shapes[short(d.arbitrary)] = instruments.Arbitrary
	p.Setting(s+function, func(c *call) {
		if w := c.Word("SINusoid", "SQUare", "DC", d.arbitrary); c.Done() {
			d.complain(c, d.at(c).setShape(shapes[w]), scpiserver.Conflict)
		}
	}, func(c *call) (word string) {
		for w, shape := range shapes {
			if shape == d.at(c).shape {
				word = w
			}
		}
		return word
	})
	p.Setting(d.output+"[:STATe]", func(c *call) {
		if on := c.Bool(); c.Done() {
			d.at(c).on = on
		}
	}, func(c *call) string { return d.state(d.at(c).on) })
	p.Setting(s+"VOLTage:UNIT", func(c *call) {
		if w := c.Word("VPP", "VRMS"); c.Done() {
			d.at(c).rms = w == "VRMS"
		}
	}, func(c *call) string { return map[bool]string{false: "VPP", true: "VRMS"}[d.at(c).rms] })
	d.number(s+"VOLTage[:LEVel][:IMMediate][:AMPLitude]",
		func(ch *channel, v float64) bool { return d.setAmplitude(ch, v*ch.peakToPeak()) },
		func(ch *channel) float64 { return ch.amplitude * ch.scale() / ch.peakToPeak() })
	d.number(s+"VOLTage[:LEVel][:IMMediate]:OFFSet", (*channel).setOffset, func(ch *channel) float64 { return ch.offset * ch.scale() })
	d.hertz(s+"FREQuency[:CW][:FIXed]", func(ch *channel) *float64 { return &ch.frequency })
	d.hertz(s+"FREQuency:STARt", func(ch *channel) *float64 { return &ch.start })
	d.hertz(s+"FREQuency:STOP", func(ch *channel) *float64 { return &ch.stop })
	d.option(s+"SWEep:SPACing", "LINear", "LOGarithmic")
	d.option(d.output+":POLarity", "NORMal", "INVerted")
}

// load adds the load setting, which cannot change while voltage limits are on.
func (d dialect) load(header string) {
	d.number(d.output+header, func(ch *channel, ohms float64) bool {
		switch {
		case ch.options["VOLTage:LIMit:STATe"] == "1":
			return false
		case ohms > 9e37:
			ch.load = highZ
			return true
		}
		return clamp(&ch.load, ohms, 1, 10e3)
	}, func(ch *channel) float64 { return ch.load })
}

func (d dialect) sweepTimes(longest float64, pauses ...string) {
	d.bounded(d.source+"SWEep:TIME", func(ch *channel) *float64 { return &ch.sweepTime }, 1e-3, longest)
	for _, pattern := range pauses {
		d.bounded(d.source+pattern, func(*channel) *float64 { return new(float64) }, 0, longest)
	}
}

func (d dialect) setSweep(c *call, on bool) {
	if ch := d.at(c); c.Done() {
		ch.sweep = on && ch.shape != instruments.DC
		d.complain(c, ch.sweep == on, scpiserver.Conflict)
	}
}

func (d dialect) sweepMode() {
	d.parser.Setting(d.source+"FREQuency:MODE", func(c *call) { d.setSweep(c, c.Word("CW", "FIXed", "SWEep") == "SWE") },
		func(c *call) string { return map[bool]string{false: "CW", true: "SWE"}[d.at(c).sweep] })
}

// hewlett adds what the makes that follow the 33120A share.
func (d dialect) hewlett() {
	d.load(":LOAD")
	d.bounded(d.source+"FUNCtion:SQUare:DCYCle", func(ch *channel) *float64 { return &ch.duty }, 20, 80)
	d.parser.Setting(d.source+"SWEep:STATe", func(c *call) { d.setSweep(c, c.Bool()) }, func(c *call) string { return d.state(d.at(c).sweep) })
	for word, shape := range map[string]instruments.Shape{"SINusoid": instruments.Sine, "SQUare": instruments.Square, "DC": instruments.DC} {
		d.parser.Do(d.source+"APPLy:"+word, func(c *call) { d.apply(c, shape) })
	}
}

// apply carries out APPLy, which on a Keysight also switches the output on.
func (d dialect) apply(c *call, shape instruments.Shape) {
	values := [3]float64{math.NaN(), math.NaN(), math.NaN()}
	for i := 0; i < len(values) && c.More(); i++ {
		values[i] = c.Number(-1e30, 1e30)
	}
	if ch := d.at(c); c.OK() {
		ch.sweep, ch.on = false, ch.on || !d.silent
		if !math.IsNaN(values[2]) {
			ch.offset = 0
		}
		ch.setShape(shape)
		frequency, amplitude := d.setHertz(&ch.frequency, values[0]), d.setAmplitude(ch, values[1]*ch.peakToPeak())
		d.complain(c, ch.setOffset(values[2]) && frequency && amplitude, scpiserver.OutOfRange)
	}
}

// takeCodes takes a waveform, as a block of 16-bit words or a list of numbers,
// in which low and high stand for -1 and +1.
func takeCodes(c *call, order binary.ByteOrder, low, high float64, fewest, most int) (samples []float64) {
	if c.IsBlock() {
		data := c.Block()
		if len(data)%2 != 0 {
			c.Fail(scpiserver.InvalidBlock)
		}
		for i := 0; i+1 < len(data); i += 2 {
			samples = append(samples, float64(int16(order.Uint16(data[i:]))))
		}
	}
	for c.More() {
		samples = append(samples, c.Number(low, high))
	}
	if len(samples) < fewest || len(samples) > most {
		c.Fail(scpiserver.OutOfRange)
	}
	for i, code := range samples {
		if samples[i] = 2*(code-low)/(high-low) - 1; !(code >= low && code <= high) {
			c.Fail(scpiserver.OutOfRange)
		}
	}
	return samples
}
