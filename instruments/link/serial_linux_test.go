package link_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/eegbench/eegbench/instruments/internal/pty"
	"github.com/eegbench/eegbench/instruments/internal/rig"
	"github.com/eegbench/eegbench/instruments/link"
)

// port is a pseudo-terminal and the backend to open it with.
type port struct {
	*pty.Terminal
	backend string
}

func (p port) open(t *testing.T, o link.Options) (link.Link, error) {
	o.Backend = p.backend
	l, err := link.Open(t.Context(), "asrl"+p.Path+"::instr", o)
	if err == nil {
		rig.Keep(t, l)
	}
	return l, err
}

func (p port) expect(t *testing.T, want string) {
	t.Helper()
	got := make([]byte, len(want))
	if _, err := io.ReadFull(p, got); err != nil || string(got) != want {
		t.Fatalf("the instrument got %q, %v; want %q", got, err, want)
	}
}

func receive(t *testing.T, l link.Link, want string) {
	t.Helper()
	got := make([]byte, len(want))
	for n := 0; n < len(got); {
		n += rig.Must(l.Read(t.Context(), got[n:]))
	}
	if string(got) != want {
		t.Fatalf("the link gave %q, want %q", got, want)
	}
}

// briefly expects a call to last until its context ends.
func briefly(t *testing.T, what string, call func(context.Context) error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 250*time.Millisecond)
	defer cancel()
	if err := call(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("%s gave %v", what, err)
	}
}

var serialContract = map[string]func(*testing.T, port){
	"every byte passes": func(t *testing.T, p port) {
		l, all := rig.Must(p.open(t, link.Options{})), make([]byte, 1024)
		for i := range all {
			all[i] = byte(i)
		}
		if err := l.Write(t.Context(), all); err != nil {
			t.Fatal(err)
		}
		p.expect(t, string(all))
		rig.Must(p.Write(all))
		receive(t, l, string(all))
	},
	// go-serial issue 148: a timeout looks like an empty read, and callers hang.
	"silence can be cancelled and loses nothing": func(t *testing.T, p port) {
		l := rig.Must(p.open(t, link.Options{}))
		briefly(t, "a read of silence", func(ctx context.Context) error { _, err := l.Read(ctx, make([]byte, 1)); return err })
		rig.Must(p.Write([]byte("late")))
		receive(t, l, "late")
	},
	"a write that nobody takes can be cancelled": func(t *testing.T, p port) {
		l := rig.Must(p.open(t, link.Options{}))
		briefly(t, "a blocked write", func(ctx context.Context) error { return l.Write(ctx, bytes.Repeat([]byte("x"), 1<<20)) })
	},
	// pyvisa-py pull 205: two stop bits were asked for and not applied.
	"rate and stop bits are applied": func(t *testing.T, p port) {
		observer := rig.Keep(t, rig.Must(os.OpenFile(p.Path, os.O_RDWR|unix.O_NOCTTY, 0)))
		for framing, stop := range map[string]uint32{"7e2": unix.CSTOPB, "8N1": 0} {
			l := rig.Must(p.open(t, link.Options{Baud: 4800, Framing: framing}))
			if c := rig.Must(unix.IoctlGetTermios(int(observer.Fd()), unix.TCGETS)).Cflag; c&unix.CSTOPB != stop || c&unix.CBAUD != unix.B4800 {
				t.Errorf("%s gave the flags %#o", framing, c)
			}
			_ = l.Close()
		}
	},
	"XOFF holds a write, but not a clear": func(t *testing.T, p port) {
		l := rig.Must(p.open(t, link.Options{Flow: "xon-xoff", SerialClear: "\x03"}))
		hold := func() {
			rig.Must(p.Write([]byte("a\x13b")))
			receive(t, l, "ab")
			briefly(t, "a write after XOFF", func(ctx context.Context) error { return l.Write(ctx, []byte("held")) })
		}
		hold()
		rig.Must(p.Write([]byte("\x11")))
		if err := l.Write(t.Context(), []byte("more than one chunk")); err != nil {
			t.Fatal(err)
		}
		p.expect(t, "more than one chunk")
		hold()
		if err := errors.Join(l.Clear(t.Context()), l.Write(t.Context(), []byte("on"))); err != nil {
			t.Fatal(err)
		}
		p.expect(t, "\x03on")
	},
	"DSR is refused where there is none": func(t *testing.T, p port) {
		if _, err := p.open(t, link.Options{Flow: "dsr"}); err == nil || !strings.Contains(err.Error(), "DSR") {
			t.Fatal(err)
		}
	},
	"messages are paced": func(t *testing.T, p port) {
		clock := new(rig.Clock)
		l, start := rig.Must(p.open(t, link.Options{Pacing: time.Hour, Clock: clock})), clock.Now()
		if err := errors.Join(l.Write(t.Context(), []byte("a")), l.Write(t.Context(), []byte("b"))); err != nil || clock.Now().Sub(start) != time.Hour {
			t.Fatal(err, clock.Now().Sub(start))
		}
		p.expect(t, "ab")
	},
	"a hang-up is an error": func(t *testing.T, p port) {
		l := rig.Must(p.open(t, link.Options{}))
		_ = p.Close()
		if _, err := l.Read(t.Context(), make([]byte, 1)); err == nil || l.Write(t.Context(), []byte("x")) == nil {
			t.Fatal("the link goes on")
		}
	},
	"one user at a time": func(t *testing.T, p port) {
		first := rig.Must(p.open(t, link.Options{}))
		if _, err := p.open(t, link.Options{}); err == nil || !strings.Contains(err.Error(), "in use") {
			t.Fatalf("a second user got %v", err)
		}
		_ = first.Close()
		second := rig.Must(p.open(t, link.Options{}))
		rig.Must(p.Write([]byte("yours")))
		receive(t, second, "yours")
	},
}

func TestSerialContract(t *testing.T) {
	for _, backend := range []string{"bugst", "tarm"} {
		for name, test := range serialContract {
			t.Run(backend+"/"+name, func(t *testing.T) {
				t.Parallel()
				test(t, port{rig.Keep(t, rig.Must(pty.Open())), backend})
			})
		}
	}
}

func TestPathsThatAreNoDevice(t *testing.T) {
	file := t.TempDir() + "/notes"
	if err := os.WriteFile(file, []byte("kept"), 0o600); err != nil {
		t.Fatal(err)
	}
	for resource, hint := range map[string]string{"ASRL" + file + "x": "plugged in", "ASRL" + file: "serial port", "USB::" + file: "not a USBTMC"} {
		if _, err := link.Open(t.Context(), resource, link.Options{}); err == nil || !strings.Contains(err.Error(), hint) {
			t.Errorf("%s gave %v", resource, err)
		}
	}
}
