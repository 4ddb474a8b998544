package config

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// deviceFile is the layout of a device profile.
type deviceFile struct {
	Model         string                   `json:"model" required:"true" doc:"the recorder's name"`
	Serial        string                   `json:"serial" required:"true" doc:"its serial number"`
	Maker         string                   `json:"maker" required:"true" doc:"who made it"`
	Country       string                   `json:"country" doc:"its country of origin"`
	Owner         string                   `json:"owner"`
	Channels      int                      `json:"channels" doc:"the number of pens, 8 to 32"`
	Digital       bool                     `json:"digital" doc:"the record is an exported EDF or BDF file"`
	Prints        bool                     `json:"prints" doc:"a digital recorder's printout is scanned too"`
	Leads         []string                 `json:"leads" doc:"a digital recorder's lead on each channel"`
	WarmUp        time.Duration            `json:"warm-up" required:"true" doc:"the maker's warm-up time, such as 15 min"`
	Sensitivities []procedures.Sensitivity `json:"sensitivities" required:"true" doc:"each position, in µV/mm"`
	Speeds        []procedures.Speed       `json:"speeds" required:"true" doc:"each position, in mm/s"`
	TimeConstants []trace.Seconds          `json:"time-constants" required:"true" doc:"each position, in s"`
	LowPasses     []trace.Hertz            `json:"low-passes" required:"true" doc:"each position, in Hz"`
	WorkingBand   struct {
		TimeConstant trace.Seconds `json:"time-constant" required:"true" doc:"one of time-constants"`
		LowPass      trace.Hertz   `json:"low-pass" required:"true" doc:"one of low-passes"`
	} `json:"working-band" required:"true" doc:"the time-constant and low-pass that most procedures use"`
	Calibrator *struct {
		Shape     word               `json:"shape" doc:"square (the default) or sine"`
		Frequency trace.Hertz        `json:"frequency" required:"true" doc:"such as 1 Hz"`
		Voltages  []trace.Microvolts `json:"voltages" required:"true" doc:"each position, in µV peak to peak"`
	} `json:"calibrator" doc:"the built-in calibrator"`
	Marker *struct {
		Interval trace.Seconds `json:"interval" required:"true" doc:"such as 1 s"`
		Pen      word          `json:"pen" doc:"the margin where it writes: bottom (the default) or top"`
	} `json:"marker" doc:"the time marker, if there is one"`
	Ohmmeter *struct {
		Query string `json:"query" doc:"answered in kΩ; {channel} stands for the channel"`
	} `json:"ohmmeter" doc:"present if the recorder measures electrode resistance"`
	Paper struct {
		Page   trace.Millimetres `json:"page" doc:"from fold to fold; 300 mm by default"`
		Ruling trace.Millimetres `json:"ruling" doc:"the pitch of the heavy lines, which then give the scale"`
		Arm    trace.Millimetres `json:"arm" doc:"the length of a curvilinear pen"`
		Travel trace.Millimetres `json:"travel" doc:"between a pen's two stops; a wave that fills it is clipped"`
	} `json:"paper"`
	Controls map[string]controlEntry `json:"controls" doc:"how each control is worked; one not listed needs a person"`
}

// LoadDevice reads and validates a device profile.
func LoadDevice(path string) (*bench.Device, error) {
	data, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	return ParseDevice(path, data)
}

// ParseDevice validates a device profile's bytes. It reads no file, and name
// only stands in errors.
func ParseDevice(name string, data []byte) (*bench.Device, error) {
	f, d, err := decode[deviceFile](name, data)
	if err != nil {
		return nil, err
	}
	device := &bench.Device{
		Nameplate: bench.Nameplate{Model: f.Model, Serial: strings.TrimSpace(f.Serial), Maker: f.Maker, Country: f.Country, Owner: f.Owner},
		WarmUp:    f.WarmUp,
		Paper:     bench.Paper{Page: cmp.Or(f.Paper.Page, 300), Ruling: f.Paper.Ruling, Arm: f.Paper.Arm, Travel: f.Paper.Travel},
	}
	device.Device = procedures.Device{
		Channels: d.channels(f), Digital: f.Digital, Prints: f.Prints, Leads: f.Leads,
		Sensitivities: positions(d, "sensitivities", f.Sensitivities, 0.1, 10_000),
		Speeds:        positions(d, "speeds", f.Speeds, 0.1, 1000),
		TimeConstants: positions(d, "time-constants", f.TimeConstants, 0.001, 30),
		LowPasses:     positions(d, "low-passes", f.LowPasses, 1, 10_000),
		WorkingBand:   procedures.Band(f.WorkingBand),
	}
	if device.Nameplate.Serial == "" {
		d.report("serial", "is empty; a report must identify the recorder")
	}
	if f.WarmUp < 0 || f.WarmUp > 24*time.Hour {
		d.report("warm-up", "must be from 0 to 24 h")
	}
	if len(f.TimeConstants) > 0 && !slices.Contains(f.TimeConstants, f.WorkingBand.TimeConstant) {
		d.report("working-band.time-constant", "%g s is not among time-constants", f.WorkingBand.TimeConstant)
	}
	if len(f.LowPasses) > 0 && !slices.Contains(f.LowPasses, f.WorkingBand.LowPass) {
		d.report("working-band.low-pass", "%g Hz is not among low-passes", f.WorkingBand.LowPass)
	}
	d.paper(device.Paper)
	d.accessories(f, device)
	device.Controls = d.controls(f.Controls, device)
	if err := d.err(); err != nil {
		return nil, err
	}
	return device, nil
}

func (d *document) channels(f *deviceFile) int {
	if !f.Digital {
		for _, key := range []string{"leads", "prints"} {
			if d.has(key) && (f.Prints || key == "leads") {
				d.report(key, "is for a digital recorder; add `digital: true`, or take it out")
			}
		}
		if f.Channels < 8 || f.Channels > 32 {
			d.report("channels", "must be from 8 to 32")
		}
		return f.Channels
	}
	switch n := len(f.Leads); {
	case n == 0 || n > 32:
		d.report("leads", "must name the lead on each channel, at most 32, like [Fp1, Fp2]")
	case f.Channels != 0 && f.Channels != n:
		d.report("channels", "is %d, but %d leads are listed", f.Channels, n)
	}
	for i, lead := range f.Leads {
		if slices.ContainsFunc(f.Leads[:i], func(other string) bool { return strings.EqualFold(lead, other) }) {
			d.report("leads."+strconv.Itoa(i+1), "%s is listed twice", lead)
		}
	}
	return len(f.Leads)
}

// positions checks a control's positions, and sorts them.
func positions[Q ~float64](d *document, key string, values []Q, least, most Q) []Q {
	if len(values) == 0 {
		d.report(key, "lists no position")
	}
	for i, v := range values {
		item := key + "." + strconv.Itoa(i+1)
		if v < least || v > most {
			d.report(item, "%g is not from %g to %g; check its unit, and use a decimal point within brackets", v, least, most)
		} else if slices.Contains(values[:i], v) {
			d.report(item, "%g is listed twice", v)
		}
	}
	return slices.Sorted(slices.Values(values))
}

func (d *document) paper(p bench.Paper) {
	if p.Page < 50 {
		d.report("paper.page", "must be 50 mm or more")
	}
	if p.Ruling < 0 || p.Ruling > 100 {
		d.report("paper.ruling", "must be from 0 to 100 mm")
	}
	if p.Arm != 0 && max(p.Arm, -p.Arm) < 30 {
		d.report("paper.arm", "must be 30 mm or more, or be left out for a pen that writes straight")
	}
	if p.Travel != 0 && p.Travel < 5 {
		d.report("paper.travel", "must be 5 mm or more, from one stop to the other")
	}
}

func (d *document) accessories(f *deviceFile, device *bench.Device) {
	if c := f.Calibrator; c != nil {
		device.Calibrator = positions(d, "calibrator.voltages", c.Voltages, 0.1, 100_000)
		device.CalibratorShape = procedures.Shape(d.choice("calibrator.shape", c.Shape, "square", "sine"))
		if device.CalibratorFrequency = c.Frequency; c.Frequency < 0.05 || c.Frequency > 100 {
			d.report("calibrator.frequency", "must be from 0.05 Hz to 100 Hz")
		}
	}
	if m := f.Marker; m != nil {
		device.Paper.MarkerPen = d.choice("marker.pen", m.Pen, "bottom", "top")
		if device.Marker = m.Interval; m.Interval < 0.05 || m.Interval > 60 {
			d.report("marker.interval", "must be from 0.05 s to 60 s")
		}
	}
	if o := f.Ohmmeter; o != nil {
		device.Ohmmeter, device.OhmmeterQuery = true, o.Query
		d.oneLine("ohmmeter.query", o.Query)
	}
}
