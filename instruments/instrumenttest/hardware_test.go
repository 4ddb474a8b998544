package instrumenttest_test

import (
	"encoding/json"
	"flag"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/instruments/instrumenttest"
	"github.com/eegbench/eegbench/instruments/internal/rig"
)

// Each instrument is a resource string, or a connect.Description in JSON.
var (
	generator = flag.String("generator", "", "a generator to test; it will give up to 20 Vpp")
	meter     = flag.String("meter", "", "a meter to test; with -generator, wire it to that one's output 1")
	relayBox  = flag.String("switch", "", "a switch to test")
	relays    = flag.String("relays", "101,102", "the relays that may be closed, in any combination")
)

func describe(t *testing.T, text string) (d connect.Description) {
	if !strings.HasPrefix(text, "{") {
		return connect.Description{Resource: text}
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&d); err != nil {
		t.Fatal(err)
	}
	return d
}

// TestInstruments runs the suites on the instruments that the flags name. With
// none, it names emulated ones, and so keeps this way in working order.
func TestInstruments(t *testing.T) {
	g, m, s := *generator, *meter, *relayBox
	var o connect.Options
	if g+m+s == "" {
		t.Log("no instrument was named: these are emulated")
		o.Clock = new(rig.Clock)
		c := emulate.Config{Clock: o.Clock, Seed: 1}
		source := rig.Must(emulate.NewGenerator("SDG2042X", c))
		c.Probe = rig.Lead(func() emulate.Output { return source.Output(1) })
		g = rig.Serve(t, "vxi11", source).Description().Resource
		m = rig.Serve(t, "tcp", rig.Must(emulate.NewMeter("34461A", c))).Description().Resource
		s = string(rig.Must(json.Marshal(rig.Serve(t, "pty", rig.Must(emulate.NewSwitch("34970A", c))).Description())))
	}
	var source instruments.Generator
	if g != "" {
		source = rig.Open(t, connect.OpenGenerator, describe(t, g), o)
		t.Run("generator", func(t *testing.T) { instrumenttest.TestGenerator(t, source, nil) })
	}
	if m != "" {
		t.Run("meter", func(t *testing.T) {
			instrumenttest.TestMeter(t, rig.Open(t, connect.OpenMeter, describe(t, m), o), source)
		})
	}
	if s != "" {
		var names []instruments.Relay
		for name := range strings.SplitSeq(*relays, ",") {
			names = append(names, instruments.Relay(strings.TrimSpace(name)))
		}
		t.Run("switch", func(t *testing.T) {
			instrumenttest.TestSwitch(t, rig.Open(t, connect.OpenSwitch, describe(t, s), o), names, nil)
		})
	}
}
