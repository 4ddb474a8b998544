package emulate_test

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/simonvetter/modbus"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/instruments/internal/rig"
	"github.com/eegbench/eegbench/internal/needs"
)

// These tests drive the emulated instruments with other people's clients, so that
// our own client and server cannot share a mistake.

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	out, err := exec.CommandContext(ctx, program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return strings.TrimSpace(string(out))
}

// serveAtPort111 serves VXI-11 where these clients look for it. The address is
// one of loopback's that no other test uses.
func serveAtPort111(t *testing.T, i emulate.Instrument) (s *emulate.Server) {
	var err error
	for n := 1; n < 16; n++ {
		if s, err = emulate.ServeVXI11(i, fmt.Sprintf("127.0.11.%d:111", n)); err == nil {
			return rig.Keep(t, s)
		}
	}
	needs.Skip(t, "the port mapper's port cannot be had; run as root and stop rpcbind: "+err.Error())
	return nil
}

func TestLXITools(t *testing.T) {
	lxi := needs.Tool(t, "lxi")
	for _, link := range []string{"raw", "vxi11"} {
		t.Run(link, func(t *testing.T) {
			g := rig.Must(emulate.NewGenerator("33522B", emulate.Config{Serial: "MY1"}))
			server, args := rig.Serve(t, "tcp", g), []string{"scpi", "--timeout", "60"}
			if link == "vxi11" {
				server = serveAtPort111(t, g)
			}
			fields := strings.Split(server.Description().Resource, "::")
			if args = append(args, "--address", fields[1]); link == "raw" {
				args = append(args, "--raw", "--port", fields[2])
			}
			for message, want := range map[string]string{
				"*IDN?": "Agilent Technologies,33522B,MY1,4.00-1.19-2.00-58-00", "APPL:SQU 12.5,1;:FREQ?": "+1.250000000000000E+01",
			} {
				if got := run(t, lxi, append(args, message)...); got != want {
					t.Errorf("%s gave %q", message, got)
				}
			}
			if o := g.Output(1); !o.On || o.Shape != instruments.Square || o.Amplitude != 2 {
				t.Errorf("the output is %+v", o)
			}
			// Our client, by the same way, sees what theirs did.
			talk(t, server, "FUNC? => SQU")
		})
	}
}

const pyvisaScript = `
import sys, pyvisa
manager = pyvisa.ResourceManager("@py")
generator, switch, meter = (
    manager.open_resource(r, timeout=60000, read_termination="\n", write_termination="\n") for r in sys.argv[1:])

assert generator.query("*IDN?").split(",")[1] == "33522B"
generator.write("OUTP:LOAD INF;:VOLT 3;:OUTP ON")
generator.write_binary_values("DATA:ARB:DAC RAMP,", [10 * i for i in range(400)], datatype="h", is_big_endian=True)
generator.write("FUNC:ARB RAMP;:FUNC ARB;:FUNC:ARB:FREQ 0.25")
assert generator.query("SYST:ERR?") == '+0,"No error"'

switch.write("ROUT:CLOS (@101,234)")
assert switch.query_ascii_values("ROUT:CLOS? (@101,102,234)", converter="d") == [1, 0, 1]

meter.write("SYST:REM")
meter.write("CONF:VOLT:DC 10;:SAMP:COUN 300")
readings = meter.query_ascii_values("READ?")
assert len(readings) == 300 and 0.17 < max(readings) < 0.19, readings

if "INSTR" in sys.argv[1] and "TCPIP" in sys.argv[1]:
    generator.write("FREQ?")
    generator.clear()
    assert generator.read_stb() == 0
    assert generator.query("*OPC?") == "1"
`

func TestPyVISA(t *testing.T) {
	python := needs.Tool(t, "/usr/bin/python3")
	if exec.Command(python, "-c", "import pyvisa_py, serial").Run() != nil {
		needs.Skip(t, "python3-pyvisa-py and python3-serial are not installed")
	}
	for _, link := range []string{"tcp", "pty", "vxi11"} {
		t.Run(link, func(t *testing.T) {
			c := emulate.Config{Clock: new(rig.Clock)}
			g, s := rig.Must(emulate.NewGenerator("33522B", c)), rig.Must(emulate.NewSwitch("34970A", c))
			c.Probe = rig.Lead(func() emulate.Output { return g.Output(1) })
			args := []string{"-c", pyvisaScript}
			for _, i := range []emulate.Instrument{g, s, rig.Must(emulate.NewMeter("34401A", c))} {
				if link == "vxi11" {
					args = append(args, serveAtPort111(t, i).Description().Resource)
				} else {
					args = append(args, rig.Serve(t, link, i).Description().Resource)
				}
			}
			run(t, python, args...)
			if o := g.Output(1); len(o.Samples) != 400 || o.Amplitude != 3 || !slices.Equal(s.Closed(), []instruments.Relay{"101", "234"}) {
				t.Errorf("%d samples of %g V, and %v closed", len(o.Samples), o.Amplitude, s.Closed())
			}
		})
	}
}

func TestModbusLibrary(t *testing.T) {
	s := rig.Must(emulate.NewSwitch("modbus", emulate.Config{Relays: 12}))
	fields := strings.Split(rig.Serve(t, "tcp", s).Description().Resource, "::")
	c := rig.Must(modbus.NewClient(&modbus.ClientConfiguration{URL: "rtuovertcp://" + fields[1] + ":" + fields[2], Timeout: time.Minute}))
	if err := c.Open(); err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	if err := errors.Join(c.WriteCoil(2, true), c.WriteCoils(7, []bool{true, false, true})); err != nil {
		t.Fatal(err)
	}
	coils, err := c.ReadCoils(1, 9)
	if want := []bool{1: true, 6: true, 8: true}; !slices.Equal(coils, want) || !slices.Equal(s.Closed(), []instruments.Relay{"2", "7", "9"}) {
		t.Error(coils, err, s.Closed())
	}
	if err := c.WriteCoil(12, true); !errors.Is(err, modbus.ErrIllegalDataAddress) {
		t.Errorf("a coil beyond the last gave %v", err)
	}
}
