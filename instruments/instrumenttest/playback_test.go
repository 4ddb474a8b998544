package instrumenttest_test

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/instruments/instrumenttest"
	"github.com/eegbench/eegbench/instruments/internal/rig"
	"github.com/eegbench/eegbench/instruments/scpi"
)

func TestARecordedSessionPlaysBack(t *testing.T) {
	server := rig.Serve(t, "tcp", rig.Must(emulate.NewGenerator("33220A", emulate.Config{})))
	session := func(o connect.Options, amplitude instruments.Volts) error {
		s := instruments.Signal{Shape: instruments.Arbitrary, Frequency: 1, Amplitude: amplitude, Samples: []float64{-1, 1}}
		return rig.Open(t, connect.OpenGenerator, server.Description(), o).Apply(t.Context(), 1, s)
	}
	var recorder instrumenttest.Recorder
	if err := session(connect.Options{Dial: recorder.Dial}, 1); err != nil {
		t.Fatal(err)
	}
	_ = server.Close()
	var stored []instrumenttest.Exchange
	if err := json.Unmarshal(rig.Must(json.Marshal(recorder.Exchanges())), &stored); err != nil || !slices.Equal(stored, recorder.Exchanges()) {
		t.Fatalf("JSON changed the recording: %v", err)
	}

	same, other := &instrumenttest.Playback{Exchanges: stored}, &instrumenttest.Playback{Exchanges: stored}
	if same.Done() == nil {
		t.Error("a playback that has not begun is done")
	}
	if err := session(connect.Options{Dial: same.Dial}, 1); err != nil || same.Done() != nil {
		t.Error(err, same.Done())
	}
	if err := session(connect.Options{Dial: other.Dial}, 2); err == nil || !strings.Contains(fmt.Sprint(other.Done()), "VOLT 2") {
		t.Error(err, other.Done())
	}
}

func FuzzExchange(f *testing.F) {
	f.Add(`"A?\n" "1\xff\r"`, "1 \"2\"\n")
	f.Fuzz(func(t *testing.T, sent, received string) {
		var back instrumenttest.Exchange
		_ = back.UnmarshalText([]byte(sent))
		e := instrumenttest.Exchange{Sent: sent, Received: received}
		if err := back.UnmarshalText(rig.Must(e.MarshalText())); err != nil || back != e {
			t.Errorf("%q became %q, %v", e, back, err)
		}
	})
}

func ExamplePlayback() {
	ctx := context.Background()
	meter := &instrumenttest.Playback{Exchanges: []instrumenttest.Exchange{{Sent: "MEAS:RES?\n", Received: "+9.90000000E+37\r\n"}}}
	conn, err := scpi.Open(ctx, "ASRL1::INSTR", scpi.Options{Dial: meter.Dial})
	if err != nil {
		panic(err)
	}
	defer conn.Close()
	fmt.Println(conn.QueryNumber(ctx, "MEAS:RES?"))
	fmt.Println(meter.Done())
	// Output:
	// +Inf <nil>
	// <nil>
}
