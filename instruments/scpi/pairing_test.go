package scpi_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/pty"
	"github.com/eegbench/eegbench/instruments/internal/rig"
	"github.com/eegbench/eegbench/instruments/link"
	"github.com/eegbench/eegbench/instruments/scpi"
)

const identity = "ACME,X1,42,1.1"

// truth is the one right answer to a query. Some look like the connection's own
// markers, and one hides them in a block.
func truth(query string) string {
	n := strings.TrimLeft(query, "ABCDEFGHIJKLMNOPQRSTUVWXYZ*? ")
	switch head, _, _ := strings.Cut(query, "?"); head {
	case "*IDN":
		return identity
	case "*OPC":
		return "1"
	case "CARD":
		return "ACME,CARD,0," + n
	case "BLOCK":
		return fmt.Sprintf("#2%02d%s\n1\r\n", len(n)+4, n)
	case "ECHO":
		return n
	}
	return ""
}

// flaky answers in order, but late, in pieces or not at all. It ignores every
// device clear, and gives a late reply to whoever is connected by then.
type flaky struct {
	random *rand.Rand
	// rate is how often a reply is late, and how often one is dropped.
	rate    float64
	timeout time.Duration
	queries chan string

	mu                   sync.Mutex
	client               io.Writer
	late, split, dropped int
}

func newFlaky(t *testing.T, seed uint64, rate float64, timeout time.Duration) *flaky {
	f := &flaky{random: rand.New(rand.NewPCG(seed, 0)), rate: rate, timeout: timeout, queries: make(chan string, 1<<16)}
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	t.Cleanup(func() { stop(); running.Wait() })
	running.Go(func() {
		for {
			select {
			case query := <-f.queries:
				f.answer(truth(query) + []string{"\n", "\r\n", "\r", "\n\r"}[seed%4])
			case <-ctx.Done():
				return
			}
		}
	})
	return f
}

func (f *flaky) attend(client io.ReadWriter) {
	f.mu.Lock()
	f.client = client
	f.mu.Unlock()
	for lines := bufio.NewScanner(client); lines.Scan(); {
		if query := strings.Trim(lines.Text(), "\x03"); truth(query) != "" {
			f.queries <- query
		}
	}
}

func (f *flaky) answer(reply string) {
	cut, pause, count := 0, time.Duration(0), new(int)
	switch x := f.random.Float64(); {
	case x < f.rate:
		reply, count = "", &f.dropped
	case x < 2*f.rate:
		// The whole or the rest of it comes up to three timeouts on.
		cut, count = f.random.IntN(2)*f.random.IntN(len(reply)), &f.late
		pause = time.Duration((0.9 + 2*f.random.Float64()) * float64(f.timeout))
	case x < 2*f.rate+0.1:
		cut, pause, count = f.random.IntN(len(reply)), 50*time.Microsecond, &f.split
	}
	f.mu.Lock()
	*count++
	f.mu.Unlock()
	f.send(reply[:cut])
	time.Sleep(pause)
	f.send(reply[cut:])
}

func (f *flaky) send(text string) {
	f.mu.Lock()
	client := f.client
	f.mu.Unlock()
	if text != "" {
		_, _ = io.WriteString(client, text)
	}
}

// interrogate asks n queries, and fails at the first wrong answer.
func (f *flaky) interrogate(t *testing.T, resource string, o scpi.Options, seed uint64, n int) {
	if o.Dial == nil {
		// Opening is not under test, and a busy machine may be slow at it.
		o.Dial = func(_ context.Context, resource string, o link.Options) (link.Link, error) {
			return link.Open(t.Context(), resource, o)
		}
	}
	o.Timeout = f.timeout
	conn := rig.Keep(t, rig.Must(scpi.Open(t.Context(), resource, o)))
	random, failed := rand.New(rand.NewPCG(seed, 1)), 0
	for i := 0; i < n; {
		query := []string{"*IDN?", "*OPC?", fmt.Sprint("CARD? ", i+2), fmt.Sprint("BLOCK? ", i+2), fmt.Sprint("ECHO? ", i+2)}[min(random.IntN(8), 4)]
		reply, err := conn.Query(t.Context(), query)
		switch {
		case err == nil && reply != truth(query):
			t.Fatalf("query %d, %s, got %q", i, query, reply)
		case err == nil:
			i++
		case failed > 3*n:
			t.Fatalf("the connection does not recover: %v", err)
		case !errors.Is(err, instruments.ErrTimeout) && !errors.Is(err, instruments.ErrWrongInstrument):
			t.Fatalf("query %d, %s: %v", i, query, err)
		default:
			failed++
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	t.Logf("%d right answers and %d errors, from %d late, %d split and %d dropped replies", n, failed, f.late, f.split, f.dropped)
	if f.late == 0 || f.split == 0 || f.dropped == 0 || failed == 0 {
		t.Error("some kind of fault never happened")
	}
}

// pipe is a link within the process, so that time can be simulated.
type pipe struct {
	toInstrument *io.PipeWriter
	replies      chan byte
}

func (p pipe) Write(_ context.Context, message []byte) error {
	_, err := p.toInstrument.Write(message)
	return err
}

func (p pipe) Read(ctx context.Context, b []byte) (n int, err error) {
	select {
	case b[0] = <-p.replies:
		for n = 1; n < len(b) && len(p.replies) > 0; n++ {
			b[n] = <-p.replies
		}
		return n, nil
	case <-ctx.Done():
		return 0, ctx.Err()
	}
}

func (p pipe) Clear(context.Context) error { return nil }
func (p pipe) Close() error                { return p.toInstrument.Close() }

type farEnd struct {
	io.Reader
	replies chan byte
}

func (e farEnd) Write(b []byte) (int, error) {
	for _, c := range b {
		e.replies <- c
	}
	return len(b), nil
}

// A fifth of all replies go wrong, those of the recovery too.
func TestNoWrongPairingUnderHeavyFaults(t *testing.T) {
	for seed := range uint64(4) {
		synctest.Test(t, func(t *testing.T) {
			f := newFlaky(t, seed, 0.1, time.Second)
			dial := func(context.Context, string, link.Options) (link.Link, error) {
				r, w := io.Pipe()
				p := pipe{w, make(chan byte, 1<<16)}
				go f.attend(farEnd{r, p.replies})
				return p, nil
			}
			f.interrogate(t, "ASRL1::INSTR", scpi.Options{Dial: dial}, seed, 10_000)
		})
	}
}

func TestNoWrongPairingOverRealLinks(t *testing.T) {
	const timeout, rate = 25 * time.Millisecond, 0.003
	t.Run("tcp", func(t *testing.T) {
		t.Parallel()
		f, l := newFlaky(t, 4, rate, timeout), rig.Keep(t, rig.Must(net.Listen("tcp", "127.0.0.1:0")))
		go func() {
			for conn, err := l.Accept(); err == nil; conn, err = l.Accept() {
				f.attend(conn)
				_ = conn.Close()
			}
		}()
		f.interrogate(t, socket(l), scpi.Options{}, 4, 10_000)
	})
	t.Run("pty", func(t *testing.T) {
		t.Parallel()
		terminal, err := pty.Open()
		if err != nil {
			t.Skip(err)
		}
		f := newFlaky(t, 5, rate, timeout)
		go f.attend(rig.Keep(t, terminal))
		f.interrogate(t, "ASRL"+terminal.Path+"::INSTR", scpi.Options{}, 5, 10_000)
	})
}

func socket(l net.Listener) string {
	return fmt.Sprintf("TCPIP0::127.0.0.1::%d::SOCKET", l.Addr().(*net.TCPAddr).Port)
}
