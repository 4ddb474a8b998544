package virtual

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/eegbench/eegbench/internal/virtual/internal/wire"
)

// longestSleep keeps the virtual clock far from overflowing.
const longestSleep = 366 * 24 * time.Hour

// control serves the clock and the operator on loopback.
type control struct {
	bench    *Bench
	listener net.Listener
	cancel   context.CancelFunc
	busy     sync.WaitGroup
}

func listen(ctx context.Context, b *Bench) (*control, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("the simulator's port: %w", err)
	}
	c := &control{bench: b, listener: listener}
	ctx, c.cancel = context.WithCancel(ctx)
	c.busy.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			c.busy.Go(func() { c.serve(ctx, conn) })
		}
	})
	return c, nil
}

func (c *control) resource() string {
	return fmt.Sprintf("TCPIP0::127.0.0.1::%d::SOCKET", c.listener.Addr().(*net.TCPAddr).Port)
}

func (c *control) Close() error {
	c.cancel()
	err := c.listener.Close()
	c.busy.Wait()
	return err
}

// serve answers one client. It goes on reading while it works, so that the
// work ends as soon as the client does.
func (c *control) serve(ctx context.Context, conn net.Conn) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	context.AfterFunc(ctx, func() { conn.Close() })
	requests := make(chan string)
	c.busy.Go(func() {
		defer close(requests)
		defer cancel()
		for lines := bufio.NewScanner(conn); lines.Scan(); {
			select {
			case requests <- lines.Text():
			case <-ctx.Done():
				return
			}
		}
	})
	for line := range requests {
		values, err := c.act(ctx, line)
		reply := wire.Reply{Now: c.bench.world.Now(), Values: values}
		if err != nil {
			reply.Error = err.Error()
		}
		if json.NewEncoder(conn).Encode(reply) != nil {
			return
		}
	}
}

func (c *control) act(ctx context.Context, line string) (map[string]float64, error) {
	var r wire.Request
	switch err := json.Unmarshal([]byte(line), &r); {
	case err != nil:
		return nil, fmt.Errorf("this is the port of the simulator's clock, not of an instrument: %w", err)
	case r.Prompt != nil:
		return c.bench.operate(ctx, *r.Prompt)
	case r.Sleep > longestSleep:
		return nil, fmt.Errorf("cannot sleep for %v, which is over a year", r.Sleep)
	case r.Sleep > 0:
		w := c.bench.world
		// A driver's short pauses are part of one command.
		defer w.do(func() { w.waited = w.waited || r.Sleep >= 100*time.Millisecond })
		return nil, c.bench.sleep(ctx, r.Sleep)
	}
	return nil, nil
}
