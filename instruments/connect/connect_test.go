package connect_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/instruments/instrumenttest"
	"github.com/eegbench/eegbench/instruments/internal/rig"
	"github.com/eegbench/eegbench/instruments/link"
	"github.com/eegbench/eegbench/internal/needs"
)

func mentions(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v; want an error that says %q", err, words)
	}
}

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestValidate(t *testing.T) {
	const r = "ASRL1::INSTR"
	for words, d := range map[string]connect.Description{
		"not a VISA resource":  {},
		"keysight-34970a":      {Resource: r, Driver: "33500b"},
		"only driver modbus":   {Resource: r, Unit: 2},
		"from 1 to 255":        {Resource: r, Driver: "modbus", Unit: 300},
		"up to 64":             {Resource: r, Driver: "numato", Relays: 65},
		"corrupt":              {Resource: r, Driver: "modbus", Flow: "xon-xoff"},
		"lf, cr, crlf":         {Resource: r, Terminator: "nl"},
		"give a unit":          {Resource: r, Timeout: 5},
		"commands.break":       {Resource: r, Commands: &connect.Commands{Make: "ON {relay}", Break: "OFF"}},
		"commands.relays":      {Resource: r, Commands: &connect.Commands{}},
		"must differ":          {Resource: r, Commands: &connect.Commands{Closed: "0"}},
		"that has no driver":   {Resource: r, Driver: "numato", Commands: &connect.Commands{}},
		"hold no line break":   {Resource: r, Commands: &connect.Commands{Make: "ON {relay}\r"}},
		"parity (N, E or O) a": {Resource: r, Framing: "8"},
	} {
		mentions(t, connect.Validate(connect.ClassSwitch, d), words)
	}
	mentions(t, connect.Validate("scope", connect.Description{Resource: r}), "use generator")
	d := connect.Description{Resource: r, Driver: "Modbus", Unit: 3, Relays: 16, Framing: "8e1", Pacing: time.Millisecond}
	var back connect.Description
	check(t, connect.Validate(connect.ClassSwitch, d), json.Unmarshal(rig.Must(json.Marshal(d)), &back))
	if !reflect.DeepEqual(d, back) {
		t.Errorf("JSON gave %+v", back)
	}
}

func TestOpeningChecksWhoAnswersAndChangesNothing(t *testing.T) {
	onlyQueries := func(message string) {
		if !strings.HasSuffix(message, "?") {
			t.Errorf("opening sent %q", message)
		}
	}
	resource := rig.Serve(t, "tcp", rig.Must(emulate.NewGenerator("33522B", emulate.Config{Serial: "MY007", OnCommand: onlyQueries}))).Description().Resource
	for _, d := range []connect.Description{{Model: "33522b", Serial: "my007"}, {Model: "33500B"}, {Driver: "33500B"}} {
		d.Resource = resource
		if id := rig.Open(t, connect.OpenGenerator, d, connect.Options{}).Identity(); id.Serial != "MY007" || id.Vendor != "Agilent Technologies" {
			t.Errorf("the identity is %+v", id)
		}
	}
	for _, d := range []connect.Description{{Model: "33220A"}, {Serial: "MY7"}, {Driver: "rigol-dg1000z"}} {
		d.Resource = resource
		if _, err := connect.OpenGenerator(t.Context(), d, connect.Options{}); !errors.Is(err, instruments.ErrWrongInstrument) {
			t.Errorf("%+v gave %v", d, err)
		}
	}
	// Two adapters swap their numbers at a restart, and the meter's is now this.
	_, err := connect.OpenMeter(t.Context(), connect.Description{Resource: resource, Driver: "34401a"}, connect.Options{Name: "meter"})
	mentions(t, err, "meter ("+resource+"): wrong instrument: the 33522B is a generator, not a meter")

	d := rig.Serve(t, "tcp", emulate.NewLine(func(q string) string { return map[string]string{"*IDN?": "ACME,G9,1,1", "*OPC?": "1"}[q] })).Description()
	_, err = connect.OpenGenerator(t.Context(), d, connect.Options{})
	mentions(t, err, "no driver knows the ACME G9")
	d.Driver = "keysight-33220a"
	rig.Open(t, connect.OpenGenerator, d, connect.Options{})
}

// tamper changes the commands on their way, as an instrument that ignores or
// clamps one seems to.
type tamper struct {
	link.Link
	*strings.Replacer
}

func (l tamper) Write(ctx context.Context, message []byte) error {
	return l.Link.Write(ctx, []byte(l.Replace(string(message))))
}

func tampering(pairs ...string) connect.Options {
	return connect.Options{Clock: new(rig.Clock), Dial: func(ctx context.Context, resource string, o link.Options) (link.Link, error) {
		l, err := link.Open(ctx, resource, o)
		return tamper{l, strings.NewReplacer(pairs...)}, err
	}}
}

func TestEverySettingIsReadBack(t *testing.T) {
	steady := instruments.Signal{Shape: instruments.Square, Frequency: 17, Amplitude: 1.25, Offset: 0.375}
	sweep := instruments.Signal{Shape: instruments.Sine, Frequency: 17, SweepTo: 61, SweepTime: 43 * time.Second, Amplitude: 1}
	for _, model := range emulate.Models(connect.ClassGenerator) {
		for name, pairs := range map[string][]string{
			"load": {" INF", " 50", "LOAD,HZ", "LOAD,50"}, "shape": {" SQU", " SIN", ",SQUARE", ",SINE"},
			"frequency": {"17", "17.001"}, "amplitude": {"1.25", "1.24"}, "offset": {"0.375", "0.37"},
			"stop frequency": {"61", "62"}, "sweep time": {"43", "42"},
		} {
			d := rig.Serve(t, "tcp", rig.Must(emulate.NewGenerator(model, emulate.Config{}))).Description()
			s := steady
			if strings.Contains(name, " ") {
				s = sweep
			}
			mentions(t, rig.Open(t, connect.OpenGenerator, d, tampering(pairs...)).Apply(t.Context(), 1, s), "the "+name+" was set to")
		}
	}
}

// pymeasure issue 1258: offsets beyond 5 V were refused, as if into 50 ohms.
func TestGeneratorLeftInAnyStateIsBroughtToTheSignal(t *testing.T) {
	e := rig.Must(emulate.NewGenerator("33522B", emulate.Config{}))
	d := rig.Serve(t, "tcp", e).Description()
	person := rig.Open(t, connect.OpenLine, d, connect.Options{})
	state := func(query string) string { return rig.Must(person.Ask(t.Context(), query)) }
	state("VOLT 9;:VOLT:UNIT VRMS;:VOLT:LIM:STAT ON;:AM:STAT ON;:SWE:STAT ON;:OUTP:POL INV;*OPC?;NONSENSE")

	g := rig.Open(t, connect.OpenGenerator, d, connect.Options{})
	s := instruments.Signal{Shape: instruments.Sine, Frequency: 10, Amplitude: 1, Offset: 9}
	check(t, g.Apply(t.Context(), 1, s))
	truth(e)(t, 1, s, false)
	if got := state("AM:STAT?;:OUTP:POL?"); got != "0;NORM" {
		t.Errorf("modulation and polarity are %s", got)
	}

	// After a power cut the load is 50 ohms again, and the output must stay off.
	state("*RST;*OPC?")
	mentions(t, g.Enable(t.Context(), 1, true), "reads back as")
	mentions(t, g.SetFrequency(t.Context(), 1, 5), "apply one first")
	check(t, g.Apply(t.Context(), 1, s))
	truth(e)(t, 1, s, false)
}

// The driver does not listen to complaints about its first commands, so this does.
func TestGeneratorsAreSentNothingUnknown(t *testing.T) {
	for _, model := range emulate.Models(connect.ClassGenerator) {
		d := rig.Serve(t, "tcp", rig.Must(emulate.NewGenerator(model, emulate.Config{}))).Description()
		g := rig.Open(t, connect.OpenGenerator, d, tampering("*CLS", "*WAI"))
		check(t, g.Apply(t.Context(), g.Limits().Outputs, instruments.Signal{Shape: instruments.DC}))
	}
}

func TestSharedWaveformMemoryIsNotOverwritten(t *testing.T) {
	d := rig.Serve(t, "tcp", rig.Must(emulate.NewGenerator("AFG3022C", emulate.Config{}))).Description()
	g := rig.Open(t, connect.OpenGenerator, d, connect.Options{})
	s := instruments.Signal{Shape: instruments.Arbitrary, Frequency: 1, Amplitude: 1, Samples: []float64{-1, 1}}
	check(t, g.Apply(t.Context(), 1, s))
	mentions(t, g.Apply(t.Context(), 2, s), "output 1 is using")
}

func TestRelayThatDoesNotFollowIsAnError(t *testing.T) {
	for model, c := range map[string]struct {
		relay    instruments.Relay
		from, to string
	}{
		"34970A": {"101", "CLOS (@101", "CLOS (@102"}, "2700": {"101", "CLOS (@101", "CLOS (@102"},
		"7001": {"1!1", "CLOS (@1!1", "CLOS (@1!2"}, "numato": {"1", "relay on 1", "xrelay on 1"},
	} {
		d := rig.Serve(t, "tcp", rig.Must(emulate.NewSwitch(model, emulate.Config{}))).Description()
		mentions(t, rig.Open(t, connect.OpenSwitch, d, tampering(c.from, c.to)).Make(t.Context(), c.relay), fmt.Sprintf("relay %s did not close", c.relay))
		if model != "numato" {
			s := rig.Open(t, connect.OpenSwitch, d, tampering("SYST:CPON ALL", "SYST:CPON 300", "ROUT:OPEN:ALL", "ROUT:MULT:OPEN (@105)", "OPEN ALL", "OPEN (@1!5)"))
			mentions(t, s.Halt(t.Context()), "did not open")
		}
	}
}

func TestRelaysThatDoNotExist(t *testing.T) {
	open := func(model string, c emulate.Config) connect.Switch {
		return rig.Open(t, connect.OpenSwitch, rig.Serve(t, "tcp", rig.Must(emulate.NewSwitch(model, c))).Description(), connect.Options{})
	}
	s := open("34970A", emulate.Config{Cards: []string{"34903A", "34904A"}})
	mentions(t, s.Make(t.Context(), "219"), "no relay 219 on the 34904A in slot 2")
	mentions(t, s.Make(t.Context(), "301"), "slot 3 is empty")
	mentions(t, open("2700", emulate.Config{}).Make(t.Context(), "141"), "-222")
	mentions(t, open("numato", emulate.Config{Relays: 8}).Make(t.Context(), "8"), "relays 0 to 7")
	check(t, open("numato", emulate.Config{Relays: 64}).Make(t.Context(), "7", "63"))
	d := rig.Serve(t, "tcp", rig.Must(emulate.NewSwitch("modbus", emulate.Config{Relays: 8}))).Description()
	d.Relays = 16
	_, err := connect.OpenSwitch(t.Context(), d, connect.Options{})
	mentions(t, err, "how many relays")
}

func TestSwitchesRecoverFromADroppedLink(t *testing.T) {
	everyModel(t, connect.ClassSwitch, func(t *testing.T, model, link string) {
		if link == "prologix-pty" {
			return
		}
		e := rig.Must(emulate.NewSwitch(model, emulate.Config{}))
		server := rig.Serve(t, link, e)
		d := server.Description()
		if link == "pty" {
			d.Timeout = 2 * time.Second
		}
		s := rig.Open(t, connect.OpenSwitch, d, connect.Options{Clock: new(rig.Clock)})
		server.Drop()
		if s.Make(t.Context(), e.Relays()[0]) == nil {
			t.Error("the drop went unnoticed")
		}
		check(t, s.Halt(t.Context()), s.Make(t.Context(), e.Relays()[1]))
		if closed := e.Closed(); !slices.Equal(closed, e.Relays()[1:2]) {
			t.Errorf("%v are closed", closed)
		}
	})
}

func playing(messages ...string) (*instrumenttest.Playback, connect.Options) {
	p := new(instrumenttest.Playback)
	for pair := range slices.Chunk(messages, 2) {
		p.Exchanges = append(p.Exchanges, instrumenttest.Exchange{Sent: pair[0], Received: pair[1]})
	}
	return p, connect.Options{Dial: p.Dial}
}

// Home Assistant issue 99508: Numato's line endings and versions vary. The echo
// of "relay on" must not pass for a state either.
func TestNumatoTakesAnyLineEnding(t *testing.T) {
	for _, end := range []string{"\n\r", "\r\n", "\r", "\n", "\r\r\n"} {
		p, o := playing("\r", "relay on 1"+end+">"+end+">", "id get\r", "id get"+end+"0000002A"+end+">", "ver\r", "ver"+end+"A0M12.04"+end+">",
			"relay read B\r", "relay read B"+end+"off"+end+">")
		s := rig.Open(t, connect.OpenSwitch, connect.Description{Resource: "ASRL1", Driver: "numato", Relays: 16, Serial: "0000002a"}, o)
		if made, err := s.Made(t.Context(), "11"); err != nil || made[0] || s.Identity().Firmware != "A0M12.04" {
			t.Errorf("%q: %v, %v, %+v", end, made, err, s.Identity())
		}
		check(t, p.Done())
	}
}

// The frames are those of Waveshare's manual, and of its second unit.
func TestModbusSkipsALateReplyAndSharesTheBus(t *testing.T) {
	const read, none, first = "\x01\x01\x00\x00\x00\x08\x3D\xCC", "\x01\x01\x01\x00\x51\x88", "\x01\x01\x01\x01\x90\x48"
	const on = "\x01\x05\x00\x00\xFF\x00\x8C\x3A"
	synctest.Test(t, func(t *testing.T) {
		p, o := playing(read, none, "\x02\x01\x00\x00\x00\x08\x3D\xFF", "\x02\x01\x01\x00\x51\xCC", read, "",
			"\x01\x03\x80\x00\x00\x01\xAD\xCA", none+"\x01\x83\x02\xC0\xF1", on, "\xFF\x00"+on, read, first)
		s := rig.Open(t, connect.OpenSwitch, connect.Description{Resource: "ASRL1", Driver: "modbus"}, o)
		rig.Open(t, connect.OpenSwitch, connect.Description{Resource: "ASRL1", Driver: "modbus", Unit: 2}, connect.Options{Dial: new(instrumenttest.Playback).Dial})
		if _, err := s.Made(t.Context(), "0"); !errors.Is(err, instruments.ErrTimeout) {
			t.Error(err)
		}
		check(t, s.Make(t.Context(), "0"), p.Done())
	})
}

func TestLineDropsWhatCameBeforeAQuestion(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, o := playing("SLOW\r\n", "", "GO\r\n", "late\r\n", "T?\r\n", "\r\n21.5\r\n")
		l := rig.Open(t, connect.OpenLine, connect.Description{Resource: "ASRL1", Terminator: "crlf"}, o)
		_, err := l.Ask(t.Context(), "SLOW")
		mentions(t, err, "no reply to SLOW")
		check(t, l.Send(t.Context(), "GO"))
		if got, err := l.Ask(t.Context(), "T?"); got != "21.5" {
			t.Error(got, err)
		}
		check(t, p.Done())
	})
}

func TestLibraryImportsLittle(t *testing.T) {
	list := exec.Command(needs.Tool(t, "go"), "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", "../...")
	allowed := []string{"github.com/eegbench/eegbench/instruments", "go.bug.st/serial", "github.com/tarm/serial", "github.com/creack/", "golang.org/x/", "gonum.org/"}
	for _, path := range strings.Fields(string(rig.Must(list.Output()))) {
		if !slices.ContainsFunc(allowed, func(prefix string) bool { return strings.HasPrefix(path, prefix) }) {
			t.Errorf("the library imports %s", path)
		}
	}
}

func TestExampleBenchRuns(t *testing.T) {
	run := exec.Command(needs.Tool(t, "go"), "run", ".")
	run.Dir, run.Env = needs.Root(t)+"/examples/filterbench", append(os.Environ(), "GOWORK=off")
	out, err := run.CombinedOutput()
	// A first-order low-pass at 100 Hz is 3.01 dB down there, and 20.04 dB at 1 kHz.
	for _, line := range []string{"    100 Hz   -3.01 dB", "   1000 Hz  -20.04 dB"} {
		if err != nil || !strings.Contains(string(out), line) {
			t.Fatalf("%v; no %q in\n%s", err, line, out)
		}
	}
}
