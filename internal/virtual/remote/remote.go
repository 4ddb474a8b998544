// Package remote is the client of a virtual bench's clock and operator.
package remote

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"strings"
	"sync"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/virtual/internal/wire"
)

// patience bounds a connection attempt, and a reading of the clock.
const patience = 30 * time.Second

// Client is an instruments.Clock and a bench.Operator. It is safe for
// concurrent use, and dials again after a drop.
type Client struct {
	resource, address string

	mu     sync.Mutex
	idle   *session
	now    time.Time
	closed bool
}

type session struct {
	net.Conn
	replies *json.Decoder
}

// Dial connects to the resource that a bench file gives as "simulator".
func Dial(ctx context.Context, resource string) (*Client, error) {
	parts := strings.Split(resource, "::")
	if len(parts) != 4 || !strings.HasPrefix(strings.ToUpper(parts[0]), "TCPIP") || !strings.EqualFold(parts[3], "SOCKET") {
		return nil, fmt.Errorf("simulator %q: write it as TCPIP0::HOST::PORT::SOCKET", resource)
	}
	c := &Client{resource: resource, address: net.JoinHostPort(parts[1], parts[2])}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if _, err := c.call(ctx, wire.Request{}); err != nil {
		return nil, err
	}
	return c, nil
}

// Now returns the virtual time, or the last that was heard if the simulator
// cannot be reached.
func (c *Client) Now() time.Time {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	_, _ = c.call(ctx, wire.Request{})
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.now
}

// Sleep moves the virtual time on by d.
func (c *Client) Sleep(ctx context.Context, d time.Duration) error {
	_, err := c.call(ctx, wire.Request{Sleep: max(d, 0)})
	return err
}

// Ask has the simulated operator act on a prompt and answer it.
func (c *Client) Ask(ctx context.Context, p bench.Prompt) (bench.Answer, error) {
	shown := &wire.Prompt{Kind: string(p.Kind), Channel: p.Channel}
	for _, s := range p.Settings {
		shown.Settings = append(shown.Settings, wire.Setting{Control: string(s.Control), Value: s.Value, Channel: s.Channel})
	}
	for _, f := range p.Fields {
		shown.Fields = append(shown.Fields, wire.Field{Key: f.Key, Number: f.Number, Unit: f.Unit})
	}
	reply, err := c.call(ctx, wire.Request{Prompt: shown})
	if err != nil {
		return bench.Answer{}, err
	}
	return bench.Answer{Values: reply.Values, By: "simulated operator"}, nil
}

// Close drops the connection. The virtual bench stays up.
func (c *Client) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	s := c.idle
	c.idle, c.closed = nil, true
	if s == nil {
		return nil
	}
	return s.Close()
}

func (c *Client) call(ctx context.Context, request wire.Request) (wire.Reply, error) {
	reply, err := c.try(ctx, request)
	if err != nil && ctx.Err() == nil {
		reply, err = c.try(ctx, request)
	}
	switch {
	case err != nil && ctx.Err() != nil:
		return reply, fmt.Errorf("simulator (%s): %w", c.resource, ctx.Err())
	case err != nil:
		return reply, fmt.Errorf("simulator (%s): %w; check that the 'eegbench sim' that wrote the bench file is still running", c.resource, err)
	case reply.Error != "":
		return reply, fmt.Errorf("simulator (%s): %s", c.resource, reply.Error)
	}
	return reply, nil
}

// try makes one exchange. A connection that failed is never used again, so no
// request can get another's reply.
func (c *Client) try(ctx context.Context, request wire.Request) (reply wire.Reply, err error) {
	if err := ctx.Err(); err != nil {
		return reply, err
	}
	s, err := c.take(ctx)
	if err != nil {
		return reply, err
	}
	stop := context.AfterFunc(ctx, func() { s.Close() })
	if err = json.NewEncoder(s).Encode(request); err == nil {
		err = s.replies.Decode(&reply)
	}
	intact := stop() && err == nil

	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil && reply.Now.After(c.now) {
		c.now = reply.Now
	}
	if intact && c.idle == nil && !c.closed {
		c.idle = s
	} else {
		s.Close()
	}
	return reply, err
}

func (c *Client) take(ctx context.Context) (*session, error) {
	c.mu.Lock()
	s, closed := c.idle, c.closed
	c.idle = nil
	c.mu.Unlock()
	if closed {
		return nil, net.ErrClosed
	}
	if s != nil {
		return s, nil
	}
	conn, err := (&net.Dialer{Timeout: patience}).DialContext(ctx, "tcp", c.address)
	if err != nil {
		return nil, err
	}
	return &session{conn, json.NewDecoder(conn)}, nil
}
