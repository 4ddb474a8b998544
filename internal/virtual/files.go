package virtual

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/internal/atomicfile"
	"github.com/eegbench/eegbench/internal/virtual/internal/circuit"
	"github.com/eegbench/eegbench/internal/virtual/internal/recorder"
	"github.com/eegbench/eegbench/internal/virtual/paper"
)

const (
	// banner starts each file, and marks it as one that may be replaced.
	banner = "# Written by the simulator of eegbench."
	// dividerUncertainty is expanded (k = 2), in per cent.
	dividerUncertainty = 0.05
)

// text builds a file line by line.
type text struct{ bytes.Buffer }

func (t *text) line(format string, args ...any) { fmt.Fprintf(t, format+"\n", args...) }

// writeFiles writes the device profile and then the bench file, whose
// appearance tells others that the bench is ready.
func (b *Bench) writeFiles(h *harness) error {
	for _, path := range []string{b.BenchFile, b.DeviceFile} {
		old, err := os.ReadFile(path)
		if err == nil && !bytes.Contains(old, []byte(banner)) {
			return fmt.Errorf("%s was not written by the simulator, and would be lost; choose another folder", path)
		} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if err := os.MkdirAll(b.Scans, 0o755); err != nil {
		return err
	}
	if err := atomicfile.Write(b.DeviceFile, b.deviceFile(h), 0o644); err != nil {
		return err
	}
	return atomicfile.Write(b.BenchFile, b.benchFile(h), 0o644)
}

func (b *Bench) deviceFile(h *harness) []byte {
	o, m := &b.options, b.model
	list := func(values []float64) string { return strings.ReplaceAll(fmt.Sprint(values), " ", ", ") }
	var t text
	t.line("%s It describes no real recorder.", banner)
	shape := "square"
	if o.Digital {
		shape = "sine"
		t.line("model: Simulated Digital 19\ndigital: true\nprints: true\nleads: [%s]\nwarm-up: 5 min", strings.Join(recorder.Leads, ", "))
	} else {
		t.line("model: Simulated EEG-%d\nchannels: %[1]d\nwarm-up: 15 min", o.Channels)
	}
	t.line("serial: \"SIM-%06d\"\nmaker: eegbench simulator\ncountry: Simulated\nowner: Simulated Hospital\n", o.Seed)
	t.line("sensitivities: %s # µV/mm", list(m.Positions[recorder.Sensitivity]))
	t.line("speeds: %s # mm/s", list(m.Positions[recorder.Speed]))
	t.line("time-constants: %s # s", list(m.Positions[recorder.TimeConstant]))
	t.line("low-passes: %s # Hz", list(m.Positions[recorder.LowPass]))
	t.line("working-band: {time-constant: %g s, low-pass: %g Hz}\n", recorder.WorkingTimeConstant, recorder.WorkingLowPass)
	t.line("calibrator: {shape: %s, frequency: %g Hz, voltages: %s} # µV", shape, m.CalibratorHz, list(m.Positions[recorder.Calibrator][1:]))
	if !o.Digital {
		t.line("marker: {interval: %g s, pen: bottom}", recorder.MarkerInterval)
	}
	if o.Panel == PanelSerial {
		t.line(`ohmmeter: {query: "OHM? {channel}"}`)
	} else {
		t.line("ohmmeter: {}")
	}
	t.line("\npaper:\n  page: %g mm", m.Page)
	if o.Look.Rulings != paper.Plain {
		t.line("  ruling: %g mm", o.Look.Heavy)
	}
	t.line("  travel: %g mm", 2*recorder.Travel)
	if o.Arm != 0 {
		t.line("  arm: %g mm", o.Arm)
	}
	if o.Panel != PanelManual {
		t.line("\ncontrols:")
		for _, c := range recorder.Controls {
			b.writeControl(&t, h, c)
		}
	}
	return t.Bytes()
}

func (b *Bench) writeControl(t *text, h *harness, c recorder.Control) {
	switch {
	case b.options.Panel == PanelRelays:
		t.line("  %s:\n    positions:", c)
		for _, value := range b.model.Positions[c] {
			t.line("      - {value: %g, relays: [%q]}", value, h.lines[position{c, value}])
		}
	case c == recorder.Paper:
		t.line("  paper: {reply: OK, positions: [{value: on, command: RUN}, {value: off, command: STOP}]}")
	case c == recorder.Sensitivity:
		t.line(`  %s: {command: "%s {value}", channel-command: "%[2]s {value},{channel}", reply: OK}`, c, mnemonics[c])
	default:
		t.line(`  %s: {command: "%s {value}", reply: OK}`, c, mnemonics[c])
	}
}

func (b *Bench) benchFile(h *harness) []byte {
	var t text
	calibration := func(indent, name string) {
		t.line("%scalibration: {certificate: SIMULATED-%s, due: %d-12-31}", indent, name, b.world.epoch.Year()+10)
	}
	t.line("%s It holds only while that simulator runs.", banner)
	t.line("name: virtual\nsimulator: %s\n", b.control.resource())
	t.line("laboratory: {name: Simulated Laboratory}")
	t.line("mains: {frequency: %g Hz, voltage: %g V}\n", room["mains-frequency"], room["mains-voltage"])
	t.line("generators:")
	for i, link := range b.links.generators {
		t.line("  g%d:", i+1)
		t.link("    ", link, true)
		t.line("    output: %d", b.links.outputs[i])
		calibration("    ", fmt.Sprint("G", i+2-b.links.outputs[i]))
	}
	t.line("meter:")
	t.link("  ", b.links.meter, true)
	calibration("  ", "M1")
	t.line("switches:")
	for i, link := range b.links.switches {
		t.line("  %s:", switchName(i))
		t.link("    ", link, true)
	}
	if b.links.recorder.Resource != "" {
		t.line("recorder:")
		t.link("  ", b.links.recorder, false)
	}
	t.line("\ndivider:\n  ratio: %g\n  uncertainty: %g %%", b.options.ratio(), dividerUncertainty)
	calibration("  ", "D1")
	t.line("parts:")
	for n := 7; n <= 12; n++ {
		t.line("  r%d: {value: %g kΩ, uncertainty: 0.1 %%}", n, circuit.Resistor(n)/1000)
	}
	b.writeRoutes(&t, h)
	t.line("\nscans:\n  folder: %s", strconv.Quote(b.Scans))
	return t.Bytes()
}

func (t *text) link(indent string, d connect.Description, driven bool) {
	t.line("%sresource: %s", indent, d.Resource)
	if driven && d.Driver != "" {
		t.line("%sdriver: %q", indent, d.Driver)
	}
	if d.Relays != 0 {
		t.line("%srelays: %d", indent, d.Relays)
	}
	var settings []string
	for _, s := range [][2]string{
		{"baud", strconv.Itoa(d.Baud)}, {"framing", d.Framing}, {"flow", d.Flow}, {"terminator", d.Terminator}, {"unit", strconv.Itoa(d.Unit)},
	} {
		if s[1] != "" && s[1] != "0" {
			settings = append(settings, s[0]+": "+s[1])
		}
	}
	// Timeouts run in real time, and a simulator shares the machine.
	t.line("%slink: {%s}", indent, strings.Join(append(settings, "timeout: 10 s"), ", "))
}

func (b *Bench) writeRoutes(t *text, h *harness) {
	relays := func(contacts ...circuit.Contact) string {
		var names []string
		for _, c := range contacts {
			names = append(names, strconv.Quote(h.drawn[c].String()))
		}
		return "[" + strings.Join(names, ", ") + "]"
	}
	t.line("\nroutes:")
	last := ""
	for _, c := range circuit.Actuators() {
		group, name, _ := strings.Cut(string(c), ".")
		if group != last {
			t.line("  %s:", group)
		}
		switch last = group; c {
		case circuit.Reference:
		case "path.common-mode":
			t.line("    %s: %s", name, relays(c, circuit.Reference))
		default:
			t.line("    %s: %s", name, relays(c))
		}
	}
	t.line("  inputs:")
	for n := 1; n <= b.options.Channels; n++ {
		var rows []string
		for _, row := range circuit.Rows {
			rows = append(rows, row+": "+relays(circuit.InputContact(n, row)))
		}
		t.line("    - {%s}", strings.Join(rows, ", "))
	}
	t.line("interlocks:")
	t.line("  - %s", relays("source.g1", "source.g2"))
	t.line("  - %s", relays("offset.plus", "offset.minus"))
	t.line("  - %s", relays("path.common-mode", "load.short"))
}
