package scpi

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/eegbench/eegbench/instruments"
)

// How a connection gets back in step.
//
// An instrument answers in order, but any reply may be late or lost. So once the
// reply to the last query is seen, and cannot be that of an earlier one, nothing
// more is under way. The identity is such a reply, provided that no earlier *IDN?
// is unanswered. While one is, *OPC? is asked until its answers show that the
// instrument has got past it. No step relies on waiting long enough.

// debt is the kind of reply that a query is owed.
type debt int

const (
	owesOther debt = iota
	owesIdentity
)

// clearTime is what an instrument is given to act on a device clear.
const clearTime = 20 * time.Millisecond

// ask sends a query and notes that its reply is owed.
func (c *Conn) ask(ctx context.Context, query string) error {
	d := owesOther
	if strings.Contains(strings.ToUpper(query), "*IDN?") {
		d = owesIdentity
	}
	c.owed = append(c.owed, d)
	return c.wire.SendLine(ctx, query)
}

// settle strikes off the oldest debt of a kind, and all before it.
func (c *Conn) settle(d debt) {
	c.owed = c.owed[slices.Index(c.owed, d)+1:]
}

func (c *Conn) recover(ctx context.Context) error {
	if err := c.wire.Clear(ctx); err != nil {
		return err
	}
	if err := c.wire.Link.Clock.Sleep(ctx, clearTime); err != nil {
		return err
	}
	return c.prove(ctx)
}

func (c *Conn) prove(ctx context.Context) error {
	if err := c.outlastIdentities(ctx); err != nil {
		return err
	}
	if c.identity == "" {
		doubtful := len(c.owed) > 0
		first, err := c.askIdentity(ctx)
		if err != nil {
			return err
		}
		if doubtful {
			// A late reply may have looked like an identity. The true one is the
			// last such line before the answer to *OPC?.
			if first, err = c.lastIdentity(ctx, first); err != nil {
				return err
			}
		}
		c.identity = first
	} else if _, err := c.askIdentity(ctx); err != nil {
		return err
	}
	c.owed, c.wire.Dirty = c.owed[:0], false
	return nil
}

// isIdentity reports whether a line is the instrument's identity. It may follow
// the remains of a reply that was cut short.
func (c *Conn) isIdentity(line string) bool {
	if c.identity != "" {
		return strings.HasSuffix(line, c.identity)
	}
	_, ok := parseIdentity(line)
	return ok
}

// outlastIdentities returns once no answer to *IDN? can be under way.
func (c *Conn) outlastIdentities(ctx context.Context) error {
	for n := 2*len(c.owed) + 100; slices.Contains(c.owed, owesIdentity); n-- {
		if n == 0 {
			return errors.New("the replies make no sense; check the baud rate and that nothing else uses the link")
		}
		err := c.wire.Within(ctx, "to *IDN? or *OPC?", 0, func(ctx context.Context) error {
			if err := c.ask(ctx, "*OPC?"); err != nil {
				return err
			}
			line, err := c.wire.ReadLine(ctx)
			if isOne(line) {
				c.settle(owesOther)
			} else if c.identity != "" && c.isIdentity(line) {
				c.settle(owesIdentity)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// askIdentity asks *IDN? and reads up to its answer.
func (c *Conn) askIdentity(ctx context.Context) (line string, err error) {
	var last string
	err = c.wire.Within(ctx, "to *IDN?", 0, func(ctx context.Context) error {
		err := c.ask(ctx, "*IDN?")
		for err == nil {
			if line, err = c.wire.ReadLine(ctx); err == nil && c.isIdentity(line) {
				return nil
			} else if err == nil {
				last = line
			}
		}
		return err
	})
	if !errors.Is(err, instruments.ErrTimeout) || last == "" {
		return line, err
	}
	if _, ok := parseIdentity(last); ok {
		return "", fmt.Errorf("%w: %q answers where %q did", instruments.ErrWrongInstrument, last, c.identity)
	}
	return "", fmt.Errorf("%w (it sent %q)", err, brief(last))
}

// lastIdentity asks *OPC? and returns the last identity before its answer.
func (c *Conn) lastIdentity(ctx context.Context, identity string) (string, error) {
	err := c.wire.Within(ctx, "to *OPC?", 0, func(ctx context.Context) error {
		err := c.ask(ctx, "*OPC?")
		for line := ""; err == nil && !isOne(line); {
			if line, err = c.wire.ReadLine(ctx); c.isIdentity(line) {
				identity = line
			}
		}
		return err
	})
	return identity, err
}
