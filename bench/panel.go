package bench

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/instruments/connect"
)

// String words the setting for an operator.
func (s Setting) String() string {
	value := strconv.FormatFloat(s.Value, 'g', -1, 64)
	switch unit := controlUnits[s.Control]; {
	case s.Value == 0:
		value = "off"
	case unit == "":
		value = "on"
	default:
		value += " " + unit
	}
	text := strings.ReplaceAll(string(s.Control), "time-", "time ") + " " + value
	if s.Channel != 0 {
		text += " on channel " + strconv.Itoa(s.Channel) + " alone"
	}
	return text
}

var controlUnits = map[ControlName]string{
	ControlSensitivity: "µV/mm", ControlSpeed: "mm/s", ControlTimeConstant: "s", ControlLowPass: "Hz", ControlCalibrator: "µV",
}

// settings returns the panel that a step needs while its code is drawn.
func (d *Device) settings(s Step) []Setting {
	var want []Setting
	if len(d.Calibrator) > 0 {
		want = append(want, Setting{Control: ControlCalibrator})
	}
	if s.Panel.Ohmmeter {
		return append(want, Setting{Control: ControlOhmmeter, Value: 1})
	}
	if d.Ohmmeter {
		want = append(want, Setting{Control: ControlOhmmeter})
	}
	if s.Paper {
		want = append(want,
			Setting{Control: ControlSensitivity, Value: float64(s.Panel.Sensitivity)},
			Setting{Control: ControlSpeed, Value: float64(s.Panel.Speed)})
		if s.Panel.SoloSensitivity != 0 {
			want = append(want, Setting{ControlSensitivity, float64(s.Panel.SoloSensitivity), s.Route.Solo})
		}
	}
	return append(want,
		Setting{Control: ControlTimeConstant, Value: float64(s.Panel.Band.TimeConstant)},
		Setting{Control: ControlLowPass, Value: float64(s.Panel.Band.LowPass)})
}

// remote returns how a setting is made from afar, if it can be.
func (d *Device) remote(s Setting) (Position, bool) {
	c := d.Controls[s.Control]
	template := c.Command
	if s.Channel != 0 {
		template = c.ChannelCommand
	} else if i := slices.IndexFunc(c.Positions, func(p Position) bool { return p.Value == s.Value }); i >= 0 {
		return c.Positions[i], true
	}
	return Position{Value: s.Value, Command: fill(template, s.Value, s.Channel)}, template != ""
}

// manual returns those of the settings that need a person.
func (d *Device) manual(settings []Setting) []Setting {
	return slices.DeleteFunc(slices.Clone(settings), func(s Setting) bool {
		_, remote := d.remote(s)
		return remote
	})
}

func (d *Device) manualPaper() bool {
	_, remote := d.remote(Setting{Control: ControlPaper, Value: 1})
	return !remote
}

func fill(template string, value float64, channel int) string {
	return strings.NewReplacer("{value}", strconv.FormatFloat(value, 'f', -1, 64), "{channel}", strconv.Itoa(channel)).Replace(template)
}

// panel works the recorder's controls and remembers where they stand.
type panel struct {
	device *Device
	link   connect.Line
	relays *relayBoard
	ask    func(context.Context, Prompt) (Answer, error)
	// at holds the controls whose position is known.
	at map[ControlName]float64
	// solo is the one channel whose sensitivity differs, if any.
	solo Setting
	// rehearsal is set when nothing is connected and replies mean nothing.
	rehearsal bool
}

// changes returns what must be done to reach want.
func (p *panel) changes(want []Setting) []Setting {
	var changes []Setting
	var all, solo Setting
	for _, s := range want {
		if s.Channel != 0 {
			solo = s
			continue
		}
		if s.Control == ControlSensitivity {
			all = s
		}
		if value, known := p.at[s.Control]; !known || value != s.Value {
			changes = append(changes, s)
		}
	}
	if all.Value == 0 {
		return changes
	}
	if p.solo.Channel != 0 && p.solo.Channel != solo.Channel {
		changes = append(changes, Setting{ControlSensitivity, all.Value, p.solo.Channel})
	}
	if solo.Channel != 0 && (solo != p.solo || slices.Contains(changes, all)) {
		changes = append(changes, solo)
	}
	return changes
}

// set makes the remote settings, then asks for the manual ones in one prompt.
func (p *panel) set(ctx context.Context, want ...Setting) error {
	changes := p.changes(want)
	for _, s := range changes {
		delete(p.at, s.Control)
		if position, remote := p.device.remote(s); remote {
			if err := p.work(ctx, s, position); err != nil {
				return fmt.Errorf("setting the recorder's %s: %w", s, err)
			}
		}
	}
	if manual := p.device.manual(changes); len(manual) > 0 {
		words := make([]string, len(manual))
		for i, s := range manual {
			words[i] = s.String()
		}
		text := "Set the recorder: " + strings.Join(words, "; ") + "."
		if _, err := p.ask(ctx, Prompt{Kind: PromptPanel, Text: text, Settings: manual}); err != nil {
			return err
		}
	}
	for _, s := range want {
		if s.Channel == 0 {
			p.at[s.Control] = s.Value
		}
		if s.Control == ControlSensitivity {
			p.solo = s
		}
	}
	return nil
}

func (p *panel) work(ctx context.Context, s Setting, position Position) error {
	control := p.device.Controls[s.Control]
	if s.Channel == 0 {
		var lines []Contact
		for _, other := range control.Positions {
			lines = append(lines, other.Relays...)
		}
		if err := p.relays.set(ctx, lines, position.Relays); err != nil {
			return err
		}
	}
	switch {
	case position.Command == "":
		return nil
	case p.link == nil:
		return errNoRecorderLink
	case control.Reply == "" || p.rehearsal:
		return p.link.Send(ctx, position.Command)
	}
	reply, err := p.link.Ask(ctx, position.Command)
	if err == nil && strings.TrimSpace(reply) != control.Reply {
		err = fmt.Errorf("%q was answered with %q, not %q; check the device profile's controls", position.Command, reply, control.Reply)
	}
	return err
}
