// Package scpi is a connection to an SCPI instrument that never gives one query
// the answer to another.
//
// After a timeout, a cancelled call, a lost link or bytes that nobody asked for,
// the next call clears the link and proves that it is in step, and that the same
// instrument is there, before it sends anything else. No command is ever sent
// twice: the call that met the fault returns its error.
package scpi

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/ieee488"
	"github.com/eegbench/eegbench/instruments/internal/wire"
	"github.com/eegbench/eegbench/instruments/link"
)

// Options adjusts a connection. Its zero value is ready for use.
type Options struct {
	// Name, such as "G1", stands in errors and in the transcript.
	Name string
	// Link adjusts the link. Its Clock also stamps the transcript.
	Link link.Options
	// Timeout bounds each exchange: 5 s unless given.
	Timeout time.Duration
	// Terminator ends each command: "lf" (the default), "cr", "crlf" or "none".
	Terminator string
	// Transcript receives every exchange, one Write for each line.
	Transcript io.Writer
	// Dial, if given, stands in for link.Open.
	Dial func(ctx context.Context, resource string, o link.Options) (link.Link, error)
}

// Conn is a connection to one instrument. It is safe for concurrent use.
type Conn struct {
	wire *wire.Wire
	// identity is the answer to *IDN?, once that is known.
	identity string
	// owed lists the queries whose replies may yet arrive, oldest first.
	owed []debt
}

// Open connects to the instrument at a VISA resource, and sends nothing.
func Open(ctx context.Context, resource string, o Options) (*Conn, error) {
	if o.Link.SerialClear == "" {
		// Ctrl-C is the device clear of RS-232, and white space to the rest.
		o.Link.SerialClear = "\x03\n"
	}
	w, err := wire.Open(ctx, wire.Config{
		Resource: resource, Name: o.Name, Link: o.Link, Timeout: o.Timeout,
		Terminator: o.Terminator, Transcript: o.Transcript, Dial: o.Dial,
	})
	if err != nil {
		return nil, err
	}
	return &Conn{wire: w}, nil
}

// Close ends any call under way and closes the link.
func (c *Conn) Close() error { return c.wire.Close() }

// Errorf is fmt.Errorf with the instrument named in front, once.
func (c *Conn) Errorf(format string, args ...any) error {
	return c.wire.Wrap(fmt.Errorf(format, args...))
}

// Identify brings the link in step, whatever its last user left behind, and
// returns the instrument's identity. From then on, another instrument at the
// same resource gives [instruments.ErrWrongInstrument].
func (c *Conn) Identify(ctx context.Context) (id instruments.Identity, err error) {
	err = c.wire.Do(ctx, func(ctx context.Context) error {
		// A new network connection needs no clearing, and some instruments are
		// slow to take another.
		start := c.recover
		if strings.HasPrefix(strings.ToUpper(strings.TrimSpace(c.wire.Resource)), "TCPIP") && !c.wire.Dirty {
			start = c.prove
		}
		if err := start(ctx); err != nil {
			return err
		}
		// The last user may have been waiting for the identity too.
		if _, err := c.askUntil(ctx, "*OPC?", isOne); err != nil {
			return err
		}
		c.owed = c.owed[:0]
		id, _ = parseIdentity(c.identity)
		return nil
	})
	return id, err
}

// Clear sends a device clear, as far as the link has one, and proves that the
// connection is in step. After a failed call that happens by itself.
func (c *Conn) Clear(ctx context.Context) error { return c.wire.Do(ctx, c.recover) }

// IsQuery reports whether a message holds a query, and so has a reply.
func IsQuery(message string) bool {
	for _, unit := range ieee488.Split(message, ';') {
		if words := strings.Fields(unit); len(words) > 0 && strings.Contains(words[0], "?") {
			return true
		}
	}
	return false
}

// Write sends a message that has no reply.
func (c *Conn) Write(ctx context.Context, command string) error {
	if IsQuery(command) {
		return c.Errorf("%s is a query: its reply must be read", brief(command))
	}
	return c.exchange(ctx, command, nil, 0, nil)
}

// WriteBlock sends a command that ends in a definite-length block.
func (c *Conn) WriteBlock(ctx context.Context, command string, data []byte) error {
	return c.WriteBytes(ctx, command, ieee488.Block(data))
}

// WriteBytes sends a command that ends in bytes as they are, for instruments
// that take binary data without a block's header.
func (c *Conn) WriteBytes(ctx context.Context, command string, data []byte) error {
	// The slowest links carry about a byte a millisecond.
	return c.exchange(ctx, command, data, time.Duration(len(data))*time.Millisecond, nil)
}

// Query sends a message and returns its reply, without the line ending. A
// block in the reply is kept whole, with its header.
func (c *Conn) Query(ctx context.Context, query string) (string, error) {
	return c.QuerySlow(ctx, query, 0)
}

// QuerySlow is Query for a reply that is known to take a while, which is added
// to the timeout.
func (c *Conn) QuerySlow(ctx context.Context, query string, takes time.Duration) (reply string, err error) {
	err = c.exchange(ctx, query, nil, takes, func(ctx context.Context) (err error) {
		reply, err = c.wire.ReadReply(ctx)
		if isName(reply) && c.identity == "" && strings.EqualFold(query, "*IDN?") {
			c.identity = reply
		}
		return err
	})
	return reply, err
}

// QueryBlock returns the data of a reply that is a definite-length block.
func (c *Conn) QueryBlock(ctx context.Context, query string) (data []byte, err error) {
	err = c.exchange(ctx, query, nil, 0, func(ctx context.Context) (err error) {
		data, err = c.wire.ReadBlock(ctx)
		return err
	})
	return data, err
}

// QueryNumber returns a reply that is one number, as ParseNumber reads it.
func (c *Conn) QueryNumber(ctx context.Context, query string) (float64, error) {
	reply, err := c.Query(ctx, query)
	if err != nil {
		return 0, err
	}
	x, err := ParseNumber(reply)
	if err != nil {
		return 0, c.Errorf("%s: %w", query, err)
	}
	return x, nil
}

// Wait returns once the instrument has finished all that it was told to do,
// which may take that much longer than the timeout.
func (c *Conn) Wait(ctx context.Context, takes time.Duration) error {
	reply, err := c.QuerySlow(ctx, "*OPC?", takes)
	if err == nil && !isOne(reply) {
		err = c.Errorf("*OPC? was answered by %q", brief(reply))
	}
	return err
}

// Errors empties the instrument's error queue, and returns what it held, each
// as an [*Error], or nil.
func (c *Conn) Errors(ctx context.Context) error {
	var errs []error
	for range 100 {
		reply, err := c.Query(ctx, "SYST:ERR?")
		if err != nil {
			return err
		}
		e, err := parseError(reply)
		if err != nil {
			return c.wire.Wrap(err)
		}
		if e.Code == 0 {
			break
		}
		errs = append(errs, e)
	}
	return c.wire.Wrap(errors.Join(errs...))
}

// exchange sends one message, once the link is in step, and calls read if the
// message has a reply.
func (c *Conn) exchange(ctx context.Context, text string, data []byte, extra time.Duration, read func(context.Context) error) error {
	if strings.ContainsAny(text, "\r\n") {
		return c.Errorf("%q holds a line break: send one message at a time", brief(text))
	}
	return c.wire.Do(ctx, func(ctx context.Context) error {
		unasked, err := c.wire.Unasked(ctx)
		if err != nil {
			return err
		}
		if unasked {
			c.owed = append(c.owed, owesOther)
		}
		if unasked || c.wire.Dirty {
			if err := c.recover(ctx); err != nil {
				return err
			}
		}
		return c.wire.Within(ctx, "to "+brief(text), extra, func(ctx context.Context) error {
			if read == nil {
				return c.wire.SendLine(ctx, text+string(data))
			}
			if err := c.ask(ctx, text); err != nil {
				return err
			}
			if err := read(ctx); err != nil {
				return err
			}
			c.owed = c.owed[:0]
			return nil
		})
	})
}

// brief shortens a message for an error.
func brief(s string) string {
	if len(s) > 60 {
		return s[:57] + "..."
	}
	return s
}
