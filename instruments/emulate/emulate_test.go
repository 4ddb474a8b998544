package emulate_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/instruments/internal/rig"
	"github.com/eegbench/eegbench/instruments/scpi"
)

func create(model string, c emulate.Config) emulate.Instrument {
	if g, err := emulate.NewGenerator(model, c); err == nil {
		return g
	}
	if s, err := emulate.NewSwitch(model, c); err == nil {
		return s
	}
	return rig.Must(emulate.NewMeter(model, c))
}

// talk sends each line of a dialogue. A line "query => reply" must be answered by
// what begins with reply.
func talk(t *testing.T, s *emulate.Server, dialogue string) {
	t.Helper()
	ctx := t.Context()
	c := rig.Must(scpi.Open(ctx, s.Description().Resource, scpi.Options{Timeout: time.Minute}))
	defer c.Close()
	for line := range strings.Lines(strings.TrimSpace(dialogue)) {
		message, want, asks := strings.Cut(strings.TrimSpace(line), " => ")
		var got string
		var err error
		if asks {
			got, err = c.Query(ctx, message)
		} else {
			err = c.Write(ctx, message)
		}
		if err != nil || !strings.HasPrefix(got, want) {
			t.Fatalf("%s gave %q, %v; want %q", message, got, err, want)
		}
	}
}

var dialogues = map[string]string{
	"33522B": `
		*idn? => Agilent Technologies,33522B,
		source2:frequency 2.5 kHz;FREQ? => +2.500000000000000E+03
		FREQU 5;:FREQ 7
		SYST:ERR?;:FREQ? => -113,"Undefined header";+1.0
		VOLT:OFFS 1;VOLT 2
		SYST:ERR? => -113
		SOUR3:FREQ 1
		FREQ 1,5
		FREQ
		FREQ ten
		FUNC WIGGLE
		SYST:ERR?;ERR?;ERR? => -114,"Header suffix out of range";-108,"Parameter not allowed";-109
		SYST:ERR?;ERR?;ERR? => -104,"Data type error";-224,"Illegal parameter value";+0,"No error"
		VOLT:OFFS 0;:VOLT 12;:VOLT?;:SYST:ERR? => +1.000000000000000E+01;-222
		OUTP:LOAD INF;LOAD?;:VOLT? => +9.900000000000000E+37;+2.0
		*IDN?;*OPC? => Agilent
		SYST:ERR? => -440
		DATA:ARB:DAC A,1,2,3
		DATA:ARB A,0,0,0,0,0,0,0,1
		DATA:ARB A,0,0,0,0,0,0,0,1
		FUNC:ARB B
		SYST:ERR?;ERR?;ERR? => -222,"Data out of range";+786,"Specified arb waveform already exists";+785`,
	"33220A": `
		SOUR1:FREQ 5
		SYST:ERR? => -113
		VOLT 1mV;VOLT?;:SYST:ERR? => +1.0000000000000E-02;-222
		FUNC DC;:SWE:STAT ON;:SYST:ERR? => -221
		APPL:SQU 10,2,0.5;:OUTP?;:FUNC? => 1;SQU`,
	"DG1062Z": `
		:SOUR1:VOLT 30
		:SOUR1:VOLT? => 2.000000E+01
		:SYST:ERR? => 0,"No error"
		:OUTP1:IMP? => 9.900000E+37
		:OUTP1? => OFF`,
	"SDG2042X": `
		C1:BSWV AMP,30,FRQ,1e-9,DUTY,10,NONSENSE,1
		SYST:ERR? => +0, No error
		C1:BSWV? => C1:BSWV WVTP,SINE,FRQ,1e-06HZ,PERI,1e+06S,AMP,20V,AMPVRMS,7.07107Vrms,OFST,0V
		C1:OUTP LOAD,50
		C1:OUTP? => C1:OUTP OFF,LOAD,50,PLRT,NOR
		C1:BSWV WVTP,DC,OFST,9
		C1:BSWV? => C1:BSWV WVTP,DC,OFST,5V`,
	"AFG3022C": `
		OUTP1:LOAD INF
		SYST:ERR? => -113
		OUTP1:IMP INF;IMP? => 99.0E+36
		DATA:DATA EMEM,0,16383
		SYST:ERR? => -222`,
	"34970A": `
		ROUT:CLOS (@101:103,248);CLOS? (@101,104,248) => 1,0,1
		ROUT:CLOS (@104,219);CLOS? (@104);:SYST:ERR? => 0;+112
		ROUT:OPEN:ALL
		SYST:ERR? => -113
		SYST:CPON 100;:ROUT:CLOS? (@101,248) => 0,1`,
	"2700": `
		ROUT:CLOS (@101);:SYST:ERR? => -222
		ROUT:MULT:CLOS (@101,240);CLOS? => (@101,240)`,
	"7001": `
		:CLOS (@ 1!5, 2!2!9);*RST;:CLOS:STAT? => (@1!5,2!2!9)`,
	"34401A": `
		READ?;:SYST:ERR? => +550
		SYST:REM;:MEAS:RES? => +9.90000000E+37
		ABOR
		SYST:ERR? => -113
		DET:BAND 3;:CONF:VOLT:AC;:DET:BAND? => +2.00000000E+01
		SAMP:COUN 513;:INIT;:FETC?;:SYST:ERR?;ERR? => +531,"Insufficient memory";-230`,
	"2000": `
		READ?;:SYST:ERR? => -213
		INIT:CONT OFF;:SAMP:COUN 2;:READ? => +0.00000000E+00,+0.0
		READ?;:SYST:ERR? => -225`,
}

func TestDialects(t *testing.T) {
	for model, dialogue := range dialogues {
		t.Run(model, func(t *testing.T) {
			talk(t, rig.Serve(t, "pty", create(model, emulate.Config{Clock: new(rig.Clock)})), dialogue)
		})
	}
}

func TestRulesOfTheBusAndTheQueue(t *testing.T) {
	talk(t, rig.Serve(t, "vxi11", create("34401A", emulate.Config{})), "SYST:REM;ERR? => +514\n"+
		strings.Repeat("NONSENSE\n", 25)+strings.Repeat("SYST:ERR? => -113\n", 19)+"SYST:ERR? => -350\nSYST:ERR? => +0")
}

func TestALoadSettingOf50OhmsDoublesTheOutput(t *testing.T) {
	for _, c := range []struct {
		load  string
		stuck bool
		want  instruments.Volts
	}{{"50", false, 2}, {"INF", false, 1}, {"INF", true, 2}} {
		g := rig.Must(emulate.NewGenerator("33522B", emulate.Config{StuckAt50Ohms: c.stuck}))
		talk(t, rig.Serve(t, "tcp", g), "OUTP:LOAD "+c.load+";:VOLT 1;:VOLT:OFFS 1;:VOLT? => +1.000")
		if o := g.Output(1); o.Amplitude != c.want || o.Offset != c.want {
			t.Errorf("%+v gives %+v", c, o)
		}
	}
}

func TestHooksAndPhase(t *testing.T) {
	clock := new(rig.Clock)
	var g *emulate.Generator
	seen := make(chan emulate.Output, 10)
	g = rig.Must(emulate.NewGenerator("33220A", emulate.Config{
		Clock: clock, Seed: 3,
		OnCommand: func(string) { _ = clock.Sleep(context.Background(), 130*time.Millisecond) },
		OnChange:  func() { seen <- g.Output(1) },
	}))
	talk(t, rig.Serve(t, "tcp", g), "APPL:SIN 1,1\nFREQ 1\nFREQ 3;*OPC? => 1")
	if len(seen) != 2 {
		t.Fatalf("%d changes were told", len(seen))
	}
	first, second := <-seen, <-seen
	if second.Since.Sub(first.Since) != 260*time.Millisecond || math.Abs(float64(first.At(second.Since)-second.At(second.Since))) > 1e-9 {
		t.Errorf("%+v does not go on from %+v", second, first)
	}
	if miss := math.Abs(float64(first.Amplitude) - 2); miss == 0 || miss > 0.02 {
		t.Errorf("the amplitude is %g, and should be within 1 %% of 2 V", first.Amplitude)
	}
}

func TestSweep(t *testing.T) {
	// From 1 to 3 Hz in 1 s, the phase is t + t², and 2 cycles for each whole sweep.
	o := emulate.Output{On: true, Signal: instruments.Signal{Shape: instruments.Sine, Amplitude: 2, Frequency: 1, SweepTo: 3, SweepTime: time.Second}}
	if got := o.At(o.Since.Add(7500 * time.Millisecond)); math.Abs(float64(got)+1) > 1e-9 {
		t.Errorf("at 14.75 cycles it gives %g", got)
	}
}

func TestBadConfigurations(t *testing.T) {
	_, model := emulate.NewMeter("33522B", emulate.Config{})
	_, card := emulate.NewSwitch("34970A", emulate.Config{Cards: []string{"7705"}})
	_, slots := emulate.NewSwitch("2700", emulate.Config{Cards: []string{"", "", ""}})
	_, relays := emulate.NewSwitch("numato", emulate.Config{Relays: 65})
	if errs := []error{model, card, slots, relays}; slices.Contains(errs, nil) {
		t.Error(errs)
	}
}
