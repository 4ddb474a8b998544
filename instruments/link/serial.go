package link

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/eegbench/eegbench/instruments/internal/turn"
)

const (
	flowNone    = "none"
	flowXONXOFF = "xon-xoff"
	flowDSR     = "dsr"

	xon  = 0x11
	xoff = 0x13

	// flowChunk is how much is sent between two looks at the flow control. A
	// 34401A allows 10 characters after it has dropped DTR.
	flowChunk = 8
)

// serialMode is the serial part of Options, checked and with its defaults.
type serialMode struct {
	baud, dataBits, stopBits int
	parity                   byte
	flow, backend            string
}

var framingSyntax = regexp.MustCompile(`^[5-8][NEO][12]$`)

func (o Options) serialMode() (serialMode, error) {
	m := serialMode{
		baud:    cmp.Or(o.Baud, 9600),
		flow:    cmp.Or(strings.ToLower(o.Flow), flowNone),
		backend: cmp.Or(strings.ToLower(o.Backend), "bugst"),
	}
	var errs []error
	if m.baud < 50 || m.baud > 4_000_000 {
		errs = append(errs, fmt.Errorf("baud %d is not a serial rate; use for example 9600", o.Baud))
	}
	if f := cmp.Or(strings.ToUpper(o.Framing), "8N1"); framingSyntax.MatchString(f) {
		m.dataBits, m.parity, m.stopBits = int(f[0]-'0'), f[1], int(f[2]-'0')
	} else {
		errs = append(errs, fmt.Errorf("framing %q: write data bits, parity (N, E or O) and stop bits, as in 8N1 or 7E2", o.Framing))
	}
	if m.flow != flowNone && m.flow != flowXONXOFF && m.flow != flowDSR {
		errs = append(errs, fmt.Errorf("flow %q: use none, xon-xoff or dsr", o.Flow))
	}
	if m.backend != "bugst" && m.backend != "tarm" {
		errs = append(errs, fmt.Errorf("backend %q: use bugst or tarm", o.Backend))
	}
	if m.backend == "tarm" && m.flow == flowDSR {
		errs = append(errs, errors.New("backend tarm cannot see DSR; use bugst with flow dsr"))
	}
	return m, errors.Join(errs...)
}

// port is what a serial library must give. Read may return nothing, but ends
// with an error soon after Close or a hang-up.
type port interface {
	io.ReadWriteCloser
	// Drain waits until what was written has left.
	Drain() error
	DSR() (bool, error)
}

// serialLink adds flow control and cancelling, which neither library has.
type serialLink struct {
	*inbox
	port    port
	flow    string
	clear   string
	writing turn.Lock
	held    atomic.Bool // by XOFF
	closed  atomic.Bool
	close   func() error
}

func openSerial(path string, o Options) (Link, error) {
	m, _ := o.serialMode()
	unlock, err := lockPort(path)
	if err != nil {
		return nil, explainPort(path, err)
	}
	open := openBugst
	if m.backend == "tarm" {
		open = openTarm
	}
	p, err := open(path, m)
	if err != nil {
		unlock()
		return nil, explainPort(path, err)
	}
	s := newSerialLink(p, m.flow, o.SerialClear, unlock)
	if _, err := s.mayWrite(); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func explainPort(path string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w; is the adapter plugged in? Names under /dev/serial/by-id outlast a restart", err)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("%w; add the user to the port's group, usually dialout", err)
	}
	return fmt.Errorf("serial port %s: %w", path, err)
}

func newSerialLink(p port, flow, clear string, unlock func()) *serialLink {
	s := &serialLink{port: p, flow: flow, clear: clear}
	s.inbox = newInbox(s.receive)
	s.close = sync.OnceValue(func() error {
		defer unlock()
		s.closed.Store(true)
		done := make(chan error, 1)
		go func() {
			err := p.Close()
			// A read still under way would take bytes from the port's next user.
			<-s.stopped
			done <- err
		}()
		select {
		case err := <-done:
			return err
		case <-time.After(time.Second):
			return errors.New("the serial port still holds data that the instrument does not take")
		}
	})
	return s
}

func (s *serialLink) receive(p []byte) (int, error) {
	n, err := s.port.Read(p)
	if s.flow != flowXONXOFF {
		return n, err
	}
	data := p[:0]
	for _, c := range p[:n] {
		if c == xon || c == xoff {
			s.held.Store(c == xoff)
		} else {
			data = append(data, c)
		}
	}
	return len(data), err
}

func (s *serialLink) mayWrite() (bool, error) {
	if err := s.failure(); err != nil {
		return false, err
	}
	if s.flow != flowDSR {
		return !s.held.Load(), nil
	}
	ready, err := s.port.DSR()
	if err != nil {
		return false, fmt.Errorf("this port has no DSR line (%w); use another flow control", err)
	}
	return ready, nil
}

func (s *serialLink) Write(ctx context.Context, message []byte) error {
	size := flowChunk
	if s.flow == flowNone {
		size = 256
	}
	for chunk := range slices.Chunk(bytes.Clone(message), size) {
		for {
			ready, err := s.mayWrite()
			if err != nil {
				return err
			}
			if ready {
				break
			}
			if err := pause(ctx, 2*time.Millisecond); err != nil {
				return err
			}
		}
		if err := s.send(ctx, chunk); err != nil {
			return err
		}
	}
	return nil
}

func (s *serialLink) send(ctx context.Context, chunk []byte) error {
	return detach(ctx, &s.writing, func() error {
		for len(chunk) > 0 {
			// Once closed, the port's descriptor may be another file's.
			if s.closed.Load() {
				return fs.ErrClosed
			}
			n, err := s.port.Write(chunk)
			if err != nil && !interrupted(err) {
				return err
			}
			chunk = chunk[n:]
		}
		for s.flow != flowNone && !s.closed.Load() {
			if err := s.port.Drain(); !interrupted(err) {
				return err
			}
		}
		return nil
	})
}

// Clear overrides the flow control: a busy instrument holds the line, and an
// XON may have been lost.
func (s *serialLink) Clear(ctx context.Context) error {
	s.held.Store(false)
	return s.send(ctx, []byte(s.clear))
}

func (s *serialLink) Close() error { return s.close() }
