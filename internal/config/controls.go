package config

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/bench"
)

type controlEntry struct {
	Command        string `json:"command" doc:"a template in which {value} stands for the position"`
	ChannelCommand string `json:"channel-command" doc:"likewise for the channel {channel} alone"`
	Reply          string `json:"reply" doc:"the line that acknowledges each command"`
	Positions      []struct {
		Value   string   `json:"value" required:"true" doc:"the position: a value, on or off"`
		Command string   `json:"command"`
		Relays  []string `json:"relays" doc:"the relays that are closed in this position"`
	} `json:"positions" doc:"positions that have their own command or relays"`
}

// knob is a control's unit and the positions that a device has.
type knob struct {
	unit   unit
	values []float64
}

func knobs(device *bench.Device) map[bench.ControlName]knob {
	all := map[bench.ControlName]knob{
		bench.ControlSensitivity:  {sensitivityUnit, floats(device.Sensitivities)},
		bench.ControlSpeed:        {speedUnit, floats(device.Speeds)},
		bench.ControlTimeConstant: {secondUnit, floats(device.TimeConstants)},
		bench.ControlLowPass:      {hertzUnit, floats(device.LowPasses)},
		bench.ControlPaper:        {plainUnit, []float64{0, 1}},
	}
	if len(device.Calibrator) > 0 {
		all[bench.ControlCalibrator] = knob{microvoltUnit, append(floats(device.Calibrator), 0)}
	}
	if device.Ohmmeter {
		all[bench.ControlOhmmeter] = knob{plainUnit, []float64{0, 1}}
	}
	return all
}

func floats[Q ~float64](values []Q) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = float64(v)
	}
	return out
}

func (d *document) controls(entries map[string]controlEntry, device *bench.Device) map[bench.ControlName]bench.Control {
	knobs := knobs(device)
	var names []string
	for name := range knobs {
		names = append(names, string(name))
	}
	slices.Sort(names)
	controls := map[bench.ControlName]bench.Control{}
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		key := "controls." + name
		k, ok := knobs[bench.ControlName(name)]
		if !ok {
			d.report(key, "this recorder has no such control; %s", advise(name, names))
			continue
		}
		controls[bench.ControlName(name)] = d.control(key, entries[name], k)
	}
	return controls
}

func (d *document) control(key string, e controlEntry, k knob) bench.Control {
	c := bench.Control{Command: e.Command, ChannelCommand: e.ChannelCommand, Reply: e.Reply}
	d.template(key+".command", e.Command, "{value}")
	d.template(key+".channel-command", e.ChannelCommand, "{value}", "{channel}")
	lacking := slices.Clone(k.values)
	for i, p := range e.Positions {
		item := key + ".positions." + strconv.Itoa(i+1)
		value, err := k.unit.parse(p.Value)
		if on, notSwitch := ParseSwitch(p.Value); err != nil && notSwitch == nil {
			if err = nil; on {
				value = 1
			}
		}
		switch {
		case err != nil:
			d.report(item+".value", "%v", err)
		case !slices.Contains(lacking, value):
			d.report(item+".value", "%s is listed twice, or is not one of this control's positions", p.Value)
		}
		d.oneLine(item+".command", p.Command)
		lacking = slices.DeleteFunc(lacking, func(v float64) bool { return v == value })
		c.Positions = append(c.Positions, bench.Position{Value: value, Command: p.Command, Relays: d.contacts(item+".relays", p.Relays, nil)})
	}
	if e.Command == "" && len(lacking) > 0 {
		d.report(key, missing+" a command, or positions for %v; leave the control out if a person works it", lacking)
	}
	return c
}

func (d *document) template(key, text string, fields ...string) {
	d.oneLine(key, text)
	for _, f := range fields {
		if text != "" && !strings.Contains(text, f) {
			d.report(key, "lacks %s", f)
		}
	}
}

func (d *document) oneLine(key, text string) {
	if strings.ContainsAny(text, "\r\n") {
		d.report(key, "must be one line; the bench file's link sets the line ending")
	}
}

// Fit checks that a device can be worked by a bench, and returns it with the
// switch filled in for relay lines that name none.
func Fit(c *bench.Config, device bench.Device) (bench.Device, error) {
	d := &document{name: "device profile"}
	if c.Wiring.Inputs < device.Channels {
		d.report("channels", "the recorder has %d, and the bench file's routes.inputs lists %d", device.Channels, c.Wiring.Inputs)
	}
	switches := slices.Sorted(maps.Keys(c.Switches))
	user := map[bench.Contact]string{}
	for route, contacts := range c.Wiring.Routes {
		for _, contact := range contacts {
			user[contact] = "the bench file's routes." + route
		}
	}
	serial := device.OhmmeterQuery != ""
	device.Controls = maps.Clone(device.Controls)
	for _, name := range slices.Sorted(maps.Keys(device.Controls)) {
		control, key := device.Controls[name], fmt.Sprint("controls.", name)
		serial = serial || control.Command+control.ChannelCommand != ""
		control.Positions = slices.Clone(control.Positions)
		for i, p := range control.Positions {
			serial = serial || p.Command != ""
			var relays []string
			for _, contact := range p.Relays {
				relays = append(relays, strings.TrimPrefix(contact.String(), "/"))
			}
			control.Positions[i].Relays = d.contacts(key, relays, switches)
			for _, contact := range control.Positions[i].Relays {
				if other := user[contact]; other != "" && other != key {
					d.report(key, "relay %s is already used by %s", contact, other)
				}
				user[contact] = key
			}
		}
		device.Controls[name] = control
	}
	if serial && c.Recorder == nil {
		d.report("controls", "serial commands need a `recorder` link in the bench file")
	}
	return device, d.err()
}
