// Package rig holds what the tests of these packages share.
package rig

import (
	"context"
	"errors"
	"io"
	"math"
	"sync"
	"testing"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/emulate"
)

// Clock is a time that passes only when somebody sleeps.
type Clock struct {
	mu      sync.Mutex
	elapsed time.Duration
}

// Now implements instruments.Clock.
func (c *Clock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return time.Unix(1e9, 0).Add(c.elapsed)
}

// Sleep implements instruments.Clock.
func (c *Clock) Sleep(ctx context.Context, d time.Duration) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.elapsed += d
	return ctx.Err()
}

// Lead is a probe on whatever output it returns.
type Lead func() emulate.Output

// Volts implements emulate.Probe.
func (l Lead) Volts(at time.Time) instruments.Volts { return l().At(at) }

// RMS implements emulate.Probe.
func (l Lead) RMS() instruments.Volts { return l().RMS() }

// Ohms implements emulate.Probe.
func (Lead) Ohms() instruments.Ohms { return instruments.Ohms(math.Inf(1)) }

// Must returns a value whose making cannot fail in a sound test.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Keep closes v when the test ends.
func Keep[T io.Closer](t testing.TB, v T) T {
	t.Cleanup(func() { _ = v.Close() })
	return v
}

// Links names the ways in which Serve can serve.
var Links = []string{"tcp", "pty", "vxi11", "prologix-tcp", "prologix-pty"}

// Serve serves an instrument on loopback or a pseudo-terminal until the test ends.
func Serve(t testing.TB, link string, i emulate.Instrument) (s *emulate.Server) {
	t.Helper()
	const loopback = "127.0.0.1:0"
	err := errors.New("unknown link " + link)
	switch link {
	case "tcp":
		s, err = emulate.ServeTCP(i, loopback)
	case "pty":
		s, err = emulate.ServePTY(i)
	case "vxi11":
		s, err = emulate.ServeVXI11(i, loopback)
	case "prologix-tcp":
		s, err = emulate.ServePrologixTCP(i, loopback)
	case "prologix-pty":
		s, err = emulate.ServePrologixPTY(i)
	}
	if errors.Is(err, errors.ErrUnsupported) {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}
	return Keep(t, s)
}

// Open opens an instrument with one of package connect's functions, until the
// test ends. Its timeout suits a busy machine unless d gives one.
func Open[T io.Closer](t testing.TB, open func(context.Context, connect.Description, connect.Options) (T, error), d connect.Description, o connect.Options) T {
	t.Helper()
	if d.Timeout == 0 {
		d.Timeout = 30 * time.Second
	}
	v, err := open(t.Context(), d, o)
	if err != nil {
		t.Fatal(err)
	}
	return Keep(t, v)
}
