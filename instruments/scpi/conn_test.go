package scpi_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/instruments/instrumenttest"
	"github.com/eegbench/eegbench/instruments/internal/rig"
	"github.com/eegbench/eegbench/instruments/link"
	"github.com/eegbench/eegbench/instruments/scpi"
)

// trickle gives a reply one byte at a time.
type trickle struct{ link.Link }

func (l trickle) Read(ctx context.Context, p []byte) (int, error) { return l.Link.Read(ctx, p[:1]) }

// script runs a test in simulated time against an instrument that takes and gives
// the messages, in turn. Replies come whole, and then byte by byte.
func script(t *testing.T, o scpi.Options, test func(*testing.T, *scpi.Conn), messages ...string) {
	for _, split := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			p := new(instrumenttest.Playback)
			for i := 0; i < len(messages); i += 2 {
				p.Exchanges = append(p.Exchanges, instrumenttest.Exchange{Sent: messages[i], Received: messages[i+1]})
			}
			o.Dial = func(ctx context.Context, resource string, o link.Options) (link.Link, error) {
				l, err := p.Dial(ctx, resource, o)
				if split {
					l = trickle{l}
				}
				return l, err
			}
			test(t, rig.Keep(t, rig.Must(scpi.Open(t.Context(), "ASRL1::INSTR", o))))
			if err := p.Done(); err != nil {
				t.Error(err)
			}
		})
	}
}

func expect(t *testing.T, c *scpi.Conn, query, want string) {
	t.Helper()
	if got, err := c.Query(t.Context(), query); got != want || err != nil {
		t.Errorf("%s gave %q, %v; want %q", query, got, err, want)
	}
}

func expectError(t *testing.T, c *scpi.Conn, query string, want error) {
	t.Helper()
	if got, err := c.Query(t.Context(), query); !errors.Is(err, want) {
		t.Errorf("%s gave %q, %v; want %v", query, got, err, want)
	}
}

// pyvisa-py issue 376: *IDN? returned the late answer to *OPC?.
func TestLateAnswerIsNotGivenToTheNextQuery(t *testing.T) {
	script(t, scpi.Options{}, func(t *testing.T, c *scpi.Conn) {
		expectError(t, c, "*OPC?", instruments.ErrTimeout)
		expect(t, c, "*IDN?", identity)
	}, "*OPC?\n", "", "*IDN?\n", "1\n"+identity+"\n", "*IDN?\n", identity+"\n", "*IDN?\n", identity+"\n")
}

func TestLateIdentityProvesNothing(t *testing.T) {
	script(t, scpi.Options{}, func(t *testing.T, c *scpi.Conn) {
		expect(t, c, "*IDN?", identity)
		expectError(t, c, "*IDN?", instruments.ErrTimeout)
		expect(t, c, "FREQ?", "10")
	}, "*IDN?\n", identity+"\n", "*IDN?\n", "", "*OPC?\n", identity+"\n1\n", "*IDN?\n", identity+"\n", "FREQ?\n", "10\n")
}

// pymeasure pull 242: a Keithley 2000 ends its replies in CR alone.
func TestEveryLineEnding(t *testing.T) {
	for _, ending := range []string{"\n", "\r", "\r\n", "\n\r"} {
		script(t, scpi.Options{}, func(t *testing.T, c *scpi.Conn) {
			expect(t, c, "A?", "1.5")
			expect(t, c, "B?", "")
			expect(t, c, "C?", `"a,#19"`)
		}, "A?\n", "1.5  "+ending, "B?\n", ending, "C?\n", `"a,#19"`+ending)
	}
}

// pyvisa-py issue 301 and InstrumentKit issue 359: a socket needs a terminator,
// and some other links must have none.
func TestTerminators(t *testing.T) {
	for name, sent := range map[string]string{"": "A?\n", "LF": "A?\n", "cr": "A?\r", "crlf": "A?\r\n", "none": "A?"} {
		script(t, scpi.Options{Terminator: name}, func(t *testing.T, c *scpi.Conn) { expect(t, c, "A?", "1") }, sent, "1\n")
	}
}

func TestBlocks(t *testing.T) {
	const data = "\n\r#\x00;\"\n"
	script(t, scpi.Options{}, func(t *testing.T, c *scpi.Conn) {
		if err := c.WriteBlock(t.Context(), "DATA ", []byte(data)); err != nil {
			t.Error(err)
		}
		for range 2 {
			if got, err := c.QueryBlock(t.Context(), "DATA?"); string(got) != data || err != nil {
				t.Errorf("got %q, %v", got, err)
			}
		}
		expect(t, c, "A?;DATA?", "1;#17"+data)
		if _, err := c.QueryBlock(t.Context(), "HUGE?"); err == nil || !strings.Contains(err.Error(), "64 MiB") {
			t.Errorf("a block of 1 GB gave %v", err)
		}
	}, "DATA #17"+data+"\n", "", "DATA?\n", "#17"+data+"\r\n", "DATA?\n", "#3007"+data, "A?;DATA?\n", "1;#17"+data+"\n", "HUGE?\n", "#9999999999")
}

func TestErrorQueueAndOverload(t *testing.T) {
	script(t, scpi.Options{Name: "M"}, func(t *testing.T, c *scpi.Conn) {
		err := c.Errors(t.Context())
		if e, ok := errors.AsType[*scpi.Error](err); !ok || *e != (scpi.Error{Code: -113, Message: "Undefined header"}) || !strings.Contains(err.Error(), "+550") {
			t.Errorf("got %v", err)
		}
		if x, err := c.QueryNumber(t.Context(), "READ?"); !math.IsInf(x, -1) || err != nil {
			t.Errorf("an overload gave %v, %v", x, err)
		}
		if err := c.Wait(t.Context(), time.Minute); err != nil {
			t.Error(err)
		}
	}, "SYST:ERR?\n", "-113,\"Undefined header\"\n", "SYST:ERR?\n", "+550,\"Not in local, sorry\"\n", "SYST:ERR?\n", "+0, No error\n",
		"READ?\n", "-9.90000000E+37\n", "*OPC?\n", "+1\n")
}

func TestMessagesThatWouldBreakThePairingAreRefused(t *testing.T) {
	script(t, scpi.Options{}, func(t *testing.T, c *scpi.Conn) {
		if c.Write(t.Context(), "FREQ 1;FREQ?") == nil || c.Write(t.Context(), "A\nB") == nil {
			t.Error("a query or two messages were written")
		}
		if err := c.Write(t.Context(), `DISP:TEXT "who;is? it"`); err != nil {
			t.Error(err)
		}
	}, "DISP:TEXT \"who;is? it\"\n", "")
}

func TestTimeoutSaysWhatToDoAndIsInTheTranscript(t *testing.T) {
	var transcript strings.Builder
	o := scpi.Options{Name: "G1", Timeout: 2 * time.Second, Transcript: &transcript}
	script(t, o, func(t *testing.T, c *scpi.Conn) {
		transcript.Reset()
		expect(t, c, "A?", "\x01")
		const advice = "no reply to *IDN? in 2s; check the baud rate, the framing and the null-modem cable"
		if _, err := c.Query(t.Context(), "*IDN?"); fmt.Sprint(err) != "G1 (ASRL1::INSTR): "+advice {
			t.Error(err)
		}
		const want = "2000-01-01T00:00:00.000Z G1 > A?\n2000-01-01T00:00:00.000Z G1 < \"\\x01\"\n" +
			"2000-01-01T00:00:00.000Z G1 > *IDN?\n2000-01-01T00:00:02.000Z G1 ! " + advice + "\n"
		if transcript.String() != want {
			t.Errorf("the transcript is\n%s", &transcript)
		}
	}, "A?\n", "\x01\n", "*IDN?\n", "")
}

func TestReplyThatNobodyAskedForIsSkipped(t *testing.T) {
	d := rig.Serve(t, "pty", emulate.NewLine(func(query string) string {
		if query == "TWO?" {
			return "first\r\nsecond"
		}
		return truth(query)
	})).Description()
	c := rig.Keep(t, rig.Must(scpi.Open(t.Context(), d.Resource, scpi.Options{Timeout: time.Minute})))
	expect(t, c, "TWO?", "first")
	expect(t, c, "ECHO? 7", "7")
}

// A port's number may pass to another adapter, and an address to another host.
func TestReconnectingChecksTheIdentity(t *testing.T) {
	var mu sync.Mutex
	who, heard := identity, ""
	s := rig.Serve(t, "tcp", emulate.NewLine(func(query string) string {
		mu.Lock()
		defer mu.Unlock()
		if heard += query; query == "*IDN?" {
			return who
		}
		return truth(query)
	}))
	c := rig.Keep(t, rig.Must(scpi.Open(t.Context(), s.Description().Resource, scpi.Options{Timeout: time.Second})))
	// until retries, since a busy machine can add timeouts of its own.
	until := func(query string, want error) {
		t.Helper()
		var err error
		for range 10 {
			if _, err = c.Query(t.Context(), query); errors.Is(err, want) {
				return
			}
		}
		t.Fatalf("%s gave %v, want %v", query, err, want)
	}
	until("*IDN?", nil)
	s.Drop()
	until("ECHO? 2", nil)
	mu.Lock()
	who = "ACME,X1,43,1.1"
	mu.Unlock()
	s.Drop()
	until("ECHO? 3", instruments.ErrWrongInstrument)
	mu.Lock()
	if who = identity; strings.Contains(heard, "ECHO? 3") {
		t.Error("the stranger was sent a command")
	}
	mu.Unlock()
	until("ECHO? 4", nil)
}

func TestConcurrentQueriesAndClose(t *testing.T) {
	asked := make(chan bool)
	d := rig.Serve(t, "tcp", emulate.NewLine(func(query string) string {
		if query == "NEVER?" {
			close(asked)
		}
		return truth(query)
	})).Description()
	c := rig.Must(scpi.Open(t.Context(), d.Resource, scpi.Options{Timeout: time.Hour}))
	var all sync.WaitGroup
	for i := range 50 {
		all.Go(func() { expect(t, c, fmt.Sprint("ECHO? ", i), fmt.Sprint(i)) })
	}
	all.Wait()
	all.Go(func() { expectError(t, c, "NEVER?", net.ErrClosed) })
	<-asked
	if err := c.Close(); err != nil {
		t.Error(err)
	}
	all.Wait()
	expectError(t, c, "ECHO? 1", net.ErrClosed)
}
