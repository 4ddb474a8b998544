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
	identity := c.identity
	if identity == "" {
		// A late reply may look like an identity, but only the true one comes twice.
		if _, err := c.askUntil(ctx, "*IDN?", func(line string) bool { identity = line; return isName(line) }); err != nil {
			return err
		}
	}
	last, err := c.askUntil(ctx, "*IDN?", func(line string) bool {
		// It may follow the remains of a reply that was cut short.
		found := strings.HasSuffix(line, identity)
		if !found && c.identity == "" && isName(line) {
			identity = line
		}
		return found
	})
	if _, other := parseIdentity(last); other && c.identity != "" && errors.Is(err, instruments.ErrTimeout) {
		return fmt.Errorf("%w: %q answers where %q did", instruments.ErrWrongInstrument, last, c.identity)
	}
	if err == nil {
		c.identity, c.owed, c.wire.Dirty = identity, c.owed[:0], false
	}
	return err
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
			} else if c.identity != "" && strings.HasSuffix(line, c.identity) {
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

// askUntil sends a query, and reads up to the line that it takes for the answer.
// It returns the last line that it read.
func (c *Conn) askUntil(ctx context.Context, query string, isAnswer func(string) bool) (last string, err error) {
	err = c.wire.Within(ctx, "to "+query, 0, func(ctx context.Context) error {
		if err := c.ask(ctx, query); err != nil {
			return err
		}
		for {
			line, err := c.wire.ReadLine(ctx)
			if err != nil {
				return err
			}
			if last = line; isAnswer(line) {
				return nil
			}
		}
	})
	if last != "" && errors.Is(err, instruments.ErrTimeout) {
		err = fmt.Errorf("%w (it sent %q)", err, brief(last))
	}
	return last, err
}
