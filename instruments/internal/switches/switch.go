// Package switches drives relay switches.
package switches

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/turn"
)

// device is what differs between switches.
type device interface {
	// check reports why there is no such relay.
	check(ctx context.Context, r instruments.Relay) error
	set(ctx context.Context, closed bool, relays []instruments.Relay) error
	read(ctx context.Context, relays []instruments.Relay) ([]bool, error)
	// release opens every relay, and returns those to be read back.
	release(ctx context.Context) ([]instruments.Relay, error)
	// wrap names the instrument in an error.
	wrap(err error) error
	Close() error
}

// Switch is an open switch of any make.
type Switch struct {
	device   device
	identity instruments.Identity
	clock    instruments.Clock
	// settle is how long the contacts move and bounce after a command.
	settle time.Duration
	lock   turn.Lock
}

// Identity implements instruments.Instrument.
func (s *Switch) Identity() instruments.Identity { return s.identity }

// Close closes the link.
func (s *Switch) Close() error { return s.device.Close() }

// with runs f with the switch to itself, if it has all the relays.
func (s *Switch) with(ctx context.Context, relays []instruments.Relay, f func() error) error {
	err := s.lock.Do(ctx, func() error {
		for _, r := range relays {
			if err := s.device.check(ctx, r); err != nil {
				return err
			}
		}
		return f()
	})
	if err != nil {
		return s.device.wrap(err)
	}
	return nil
}

// Make implements instruments.Switch.
func (s *Switch) Make(ctx context.Context, relays ...instruments.Relay) error {
	return s.move(ctx, true, relays)
}

// Break implements instruments.Switch.
func (s *Switch) Break(ctx context.Context, relays ...instruments.Relay) error {
	return s.move(ctx, false, relays)
}

func (s *Switch) move(ctx context.Context, closed bool, relays []instruments.Relay) error {
	return s.with(ctx, relays, func() error {
		if len(relays) == 0 {
			return nil
		}
		if err := s.device.set(ctx, closed, relays); err != nil {
			return err
		}
		return s.verify(ctx, closed, relays)
	})
}

// verify reads before it waits: only the reply shows that the command has
// arrived and the contacts have begun to move.
func (s *Switch) verify(ctx context.Context, closed bool, relays []instruments.Relay) error {
	states, err := s.device.read(ctx, relays)
	if err == nil {
		err = s.clock.Sleep(ctx, s.settle)
	}
	if err == nil && slices.Contains(states, !closed) {
		states, err = s.device.read(ctx, relays)
	}
	if err != nil {
		return err
	}
	var errs []error
	for i, state := range states {
		if state != closed {
			errs = append(errs, fmt.Errorf("relay %s did not %s", relays[i], map[bool]string{true: "close", false: "open"}[closed]))
		}
	}
	return errors.Join(errs...)
}

// Made implements instruments.Switch.
func (s *Switch) Made(ctx context.Context, relays ...instruments.Relay) (states []bool, err error) {
	err = s.with(ctx, relays, func() error {
		states, err = s.device.read(ctx, relays)
		return err
	})
	return states, err
}

// Halt opens every relay.
func (s *Switch) Halt(ctx context.Context) error {
	return s.with(ctx, nil, func() error {
		relays, err := s.device.release(ctx)
		if err != nil {
			return err
		}
		return s.verify(ctx, false, relays)
	})
}

// boardSettle covers the operate and bounce times of a small power relay.
const boardSettle = 20 * time.Millisecond

// numbered is a board whose relays count from 0.
type numbered int

func (n numbered) index(r instruments.Relay) int {
	i, err := strconv.ParseUint(string(r), 10, 16)
	if err != nil || int(i) >= int(n) {
		return -1
	}
	return int(i)
}

func (n numbered) check(_ context.Context, r instruments.Relay) error {
	if n.index(r) < 0 {
		return fmt.Errorf("there is no relay %q: the board is described as having relays 0 to %d", r, n-1)
	}
	return nil
}

func (n numbered) all() []instruments.Relay {
	relays := make([]instruments.Relay, n)
	for i := range relays {
		relays[i] = instruments.Relay(strconv.Itoa(i))
	}
	return relays
}

// readEach reads relays one at a time.
func readEach(relays []instruments.Relay, read func(instruments.Relay) (bool, error)) (states []bool, err error) {
	states = make([]bool, len(relays))
	for i, r := range relays {
		if states[i], err = read(r); err != nil {
			return nil, err
		}
	}
	return states, nil
}
