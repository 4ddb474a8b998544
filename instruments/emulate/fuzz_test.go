package emulate

import (
	"bytes"
	"context"
	"io"
	"math"
	"net"
	"testing"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/internal/oncrpc"
)

type instant struct{ instruments.SystemClock }

func (instant) Sleep(context.Context, time.Duration) error { return nil }

// FuzzMessages sends any bytes to every model. No generator may exceed its rails.
func FuzzMessages(f *testing.F) {
	for _, seed := range []string{
		"VOLT MAX;:VOLT:OFFS 9;:FUNC DC;:VOLT 20;:FUNC SIN\n", "OUTP:LOAD 1;:APPL:SQU INF,DEF,-1e99\n", "DATA:DAC VOLATILE,#14abcd\n",
		"C1:BSWV AMP,NaN,OFST,Inf\nC2:WVDT WVNM,a,WAVEDATA,0123456789abcdef\n", "ROUT:CLOS (@101:348);CLOS? (@1!1)\n",
		"SYST:REM;:SAMP:COUN 5;:READ?\n\x03", "relay on V\r", "\x01\x05\x00\x00\xFF\x00\x8C\x3A",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		feed := func(i Instrument) {
			newSession(i.base(), overRS232, func([]byte, bool) {}).listen(bytes.NewReader(data))
		}
		for _, model := range Models(connect.ClassGenerator) {
			g, _ := NewGenerator(model, Config{})
			feed(g)
			if o := g.Output(1); !(math.Abs(float64(o.Offset))+float64(o.Amplitude)/2 < maxPeak+0.02) {
				t.Errorf("the %s gives %+v", model, o)
			}
		}
		for _, model := range Models(connect.ClassSwitch) {
			s, _ := NewSwitch(model, Config{})
			feed(s)
		}
		for _, model := range Models(connect.ClassMeter) {
			m, _ := NewMeter(model, Config{Clock: instant{}})
			feed(m)
		}
	})
}

// FuzzAdapters sends any bytes to the Prologix adapter and to the VXI-11 server,
// which must neither panic nor hang.
func FuzzAdapters(f *testing.F) {
	var link bytes.Buffer
	_ = oncrpc.WriteRecord(&link, oncrpc.Opaque(oncrpc.Words(nil, 1, 0, 2, oncrpc.CoreProgram, 1, oncrpc.CreateLink, 0, 0, 0, 0, 0, 0, 0), []byte("inst0")))
	f.Add(link.Bytes())
	f.Add([]byte("++addr 22\n*IDN?\x1b\n\n++read eoi\n++spoll\n++\n"))
	f.Fuzz(func(_ *testing.T, data []byte) {
		gone, cancel := context.WithCancel(context.Background())
		cancel()
		s, _ := NewSwitch("7001", Config{})
		host := func() io.ReadWriter {
			return struct {
				io.Reader
				io.Writer
			}{bytes.NewReader(data), io.Discard}
		}
		runAdapter(gone, host(), []Instrument{s})
		v := &vxi11{session: newSession(s.base(), overBus, nil), address: new(net.TCPAddr)}
		defer v.end()
		v.serve(gone, host())
	})
}
