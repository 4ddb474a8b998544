package connect_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/instruments/instrumenttest"
	"github.com/eegbench/eegbench/instruments/internal/rig"
	"github.com/eegbench/eegbench/instruments/internal/waveform"
)

// everyModel runs a test on each emulated model of a class, over each link.
func everyModel(t *testing.T, class connect.Class, test func(t *testing.T, model, link string)) {
	for _, model := range emulate.Models(class) {
		for _, link := range rig.Links {
			if isBoard := model == "numato" || model == "modbus"; !isBoard || link == "tcp" || link == "pty" {
				t.Run(model+"/"+link, func(t *testing.T) {
					t.Parallel()
					test(t, model, link)
				})
			}
		}
	}
}

func near[T ~float64](a, b T, tolerance float64) bool { return math.Abs(float64(a-b)) <= tolerance }

// truth checks a generator by its emulated output.
func truth(e *emulate.Generator) func(*testing.T, int, instruments.Signal, bool) {
	return func(t *testing.T, output int, want instruments.Signal, on bool) {
		t.Helper()
		got := e.Output(output)
		for i, x := range got.Samples {
			if y := waveform.At(want.Samples, float64(i)/float64(len(got.Samples))); !near(x, y, 0.004) {
				t.Fatalf("sample %d is %g, not %g", i, x, y)
			}
		}
		if got.On != on || got.Shape != want.Shape || !near(got.Frequency, want.Frequency, 1e-6) ||
			!near(got.Amplitude, want.Amplitude, 1e-6) || !near(got.Offset, want.Offset, 1e-6) ||
			!near(got.SweepTo, want.SweepTo, 1e-6) || got.SweepTime != want.SweepTime || len(got.Samples) < len(want.Samples) {
			got.Samples, want.Samples = nil, nil
			t.Fatalf("output %d gives %+v, want %+v, on %v", output, got, want, on)
		}
	}
}

func TestGeneratorsConform(t *testing.T) {
	everyModel(t, connect.ClassGenerator, func(t *testing.T, model, link string) {
		clock := new(rig.Clock)
		e := rig.Must(emulate.NewGenerator(model, emulate.Config{Clock: clock}))
		g := rig.Open(t, connect.OpenGenerator, rig.Serve(t, link, e).Description(), connect.Options{Clock: clock})
		instrumenttest.TestGenerator(t, g, truth(e))
	})
}

func TestSwitchesConform(t *testing.T) {
	everyModel(t, connect.ClassSwitch, func(t *testing.T, model, link string) {
		e := rig.Must(emulate.NewSwitch(model, emulate.Config{}))
		s := rig.Open(t, connect.OpenSwitch, rig.Serve(t, link, e).Description(), connect.Options{Clock: new(rig.Clock)})
		// Some of every card, and more than fit one command.
		var relays []instruments.Relay
		for i := range 14 {
			relays = append(relays, e.Relays()[i*(len(e.Relays())-1)/13])
		}
		instrumenttest.TestSwitch(t, s, relays, func(t *testing.T, closed []instruments.Relay) {
			if got := e.Closed(); !slices.Equal(got, closed) {
				t.Fatalf("%v are closed, want %v", got, closed)
			}
		})
	})
}

func TestMetersConform(t *testing.T) {
	everyModel(t, connect.ClassMeter, func(t *testing.T, model, link string) {
		o := connect.Options{Clock: new(rig.Clock)}
		source := rig.Must(emulate.NewGenerator("33522B", emulate.Config{Clock: o.Clock, Seed: 1}))
		probe := rig.Lead(func() emulate.Output { return source.Output(1) })
		e := rig.Must(emulate.NewMeter(model, emulate.Config{Clock: o.Clock, Seed: 2, Probe: probe}))
		instrumenttest.TestMeter(t,
			rig.Open(t, connect.OpenMeter, rig.Serve(t, link, e).Description(), o),
			rig.Open(t, connect.OpenGenerator, rig.Serve(t, "tcp", source).Description(), o))
	})
}

// Each driver is the one chosen for some emulated model, so none goes untested.
func TestEveryDriverHasAnEmulatedModel(t *testing.T) {
	for _, class := range []connect.Class{connect.ClassGenerator, connect.ClassSwitch, connect.ClassMeter} {
		drivers, models := connect.Drivers(class), emulate.Models(class)
		for _, driver := range drivers {
			if !slices.ContainsFunc(models, func(model string) bool { return opens(t, class, model, driver) }) {
				t.Errorf("driver %s opens none of %v", driver, models)
			}
		}
	}
}

func opens(t *testing.T, class connect.Class, model, driver string) bool {
	if isBoard := !strings.Contains(driver, "-"); isBoard || model == "numato" || model == "modbus" {
		return model == driver
	}
	describe := func(i emulate.Instrument) connect.Description {
		return connect.Description{Resource: rig.Serve(t, "tcp", i).Description().Resource, Driver: driver}
	}
	var opened interface{ Close() error }
	switch class {
	case connect.ClassGenerator:
		opened, _ = connect.OpenGenerator(t.Context(), describe(rig.Must(emulate.NewGenerator(model, emulate.Config{}))), connect.Options{})
	case connect.ClassSwitch:
		opened, _ = connect.OpenSwitch(t.Context(), describe(rig.Must(emulate.NewSwitch(model, emulate.Config{}))), connect.Options{})
	default:
		opened, _ = connect.OpenMeter(t.Context(), describe(rig.Must(emulate.NewMeter(model, emulate.Config{}))), connect.Options{})
	}
	return opened != nil && opened.Close() == nil
}

func TestDescribedSwitchesConform(t *testing.T) {
	t.Run("scpi", func(t *testing.T) {
		e := rig.Must(emulate.NewSwitch("7001", emulate.Config{}))
		d := rig.Serve(t, "tcp", e).Description()
		d.Model = "7001"
		d.Commands = &connect.Commands{
			Make: ":CLOS (@{relay})", Break: ":OPEN (@{relay})", Query: ":CLOS? (@{relay})", BreakAll: ":OPEN ALL",
			Identify: "*IDN?", Relays: []instruments.Relay{"1!1", "2!4!10"},
		}
		instrumenttest.TestSwitch(t, rig.Open(t, connect.OpenSwitch, d, connect.Options{}), d.Commands.Relays, func(t *testing.T, closed []instruments.Relay) {
			if got := e.Closed(); !slices.Equal(got, closed) {
				t.Fatalf("%v are closed, want %v", got, closed)
			}
		})
	})
	t.Run("plain lines", func(t *testing.T) {
		state := map[string]string{"A": "OFF", "B": "OFF", "C": "OFF"}
		d := rig.Serve(t, "pty", emulate.NewLine(func(command string) string {
			switch words := strings.Fields(command); words[0] {
			case "SET":
				state[words[1]] = words[2]
				return "OK"
			case "GET":
				return words[1] + "=" + state[words[1]]
			}
			return "?"
		})).Description()
		d.Terminator = "cr"
		d.Commands = &connect.Commands{
			Make: "SET {relay} ON", Break: "SET {relay} OFF", Query: "GET {relay}", Closed: "{relay}=on", Open: "{relay}=off",
			Acknowledge: "ok", Relays: []instruments.Relay{"A", "B", "C"},
		}
		instrumenttest.TestSwitch(t, rig.Open(t, connect.OpenSwitch, d, connect.Options{}), d.Commands.Relays, nil)
	})
}
