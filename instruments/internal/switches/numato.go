package switches

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/wire"
)

// numato is a Numato USB relay board. It echoes each command, and ends its
// answer with a prompt; the line endings differ from unit to unit.
type numato struct {
	*wire.Wire
	numbered
	id string
}

// OpenNumato opens and identifies a board of so many relays.
func OpenNumato(ctx context.Context, c wire.Config, relays int) (*Switch, error) {
	c.Terminator = "cr"
	w, err := wire.Open(ctx, c)
	if err != nil {
		return nil, err
	}
	w.Dirty = true
	n := &numato{Wire: w, numbered: numbered(relays)}
	version, err := n.ask(ctx, "ver")
	if err != nil {
		return nil, errors.Join(err, w.Close())
	}
	id := instruments.Identity{Vendor: "Numato", Model: "USB relay", Serial: n.id, Firmware: version}
	return &Switch{device: n, identity: id, clock: w.Link.Clock, settle: boardSettle}, nil
}

func (n *numato) wrap(err error) error { return n.Wrap(err) }

// ask sends a command and returns its answer. After a failure it first asks
// for the board's id, whose echo marks the end of what is stale.
func (n *numato) ask(ctx context.Context, command string) (answer string, err error) {
	err = n.Do(ctx, func(ctx context.Context) error {
		if n.Dirty {
			// An empty line ends whatever half of a command the board holds.
			if err := n.Within(ctx, "to an empty line", 0, func(ctx context.Context) error { return n.SendLine(ctx, "") }); err != nil {
				return err
			}
			id, err := n.exchange(ctx, "id get")
			if err != nil {
				return err
			}
			if n.id != "" && id != n.id {
				return fmt.Errorf("%w: board %q answers where %q did", instruments.ErrWrongInstrument, id, n.id)
			}
			n.id, n.Dirty = id, false
		}
		answer, err = n.exchange(ctx, command)
		return err
	})
	return answer, err
}

func (n *numato) exchange(ctx context.Context, command string) (answer string, err error) {
	err = n.Within(ctx, "to "+command, 0, func(ctx context.Context) error {
		if err := n.SendLine(ctx, command); err != nil {
			return err
		}
		for {
			reply, err := n.Receive(ctx, func(b []byte) (int, error) { return bytes.IndexByte(b, '>') + 1, nil })
			if err != nil {
				return err
			}
			lines := strings.FieldsFunc(string(reply), func(r rune) bool { return r == '\r' || r == '\n' || r == '>' })
			if len(lines) > 0 && strings.HasSuffix(strings.TrimSpace(lines[0]), command) {
				answer = strings.TrimSpace(strings.Join(lines[1:], " "))
				return nil
			}
		}
	})
	return answer, err
}

// address is a relay's number as the board wants it: one character up to 32
// relays, and two digits beyond.
func (n *numato) address(r instruments.Relay) string {
	if n.numbered > 32 {
		return fmt.Sprintf("%02d", n.index(r))
	}
	return strings.ToUpper(strconv.FormatInt(int64(n.index(r)), 32))
}

func (n *numato) set(ctx context.Context, closed bool, relays []instruments.Relay) error {
	verb := "relay off "
	if closed {
		verb = "relay on "
	}
	for _, r := range relays {
		if _, err := n.ask(ctx, verb+n.address(r)); err != nil {
			return err
		}
	}
	return nil
}

func (n *numato) read(ctx context.Context, relays []instruments.Relay) ([]bool, error) {
	return readEach(relays, func(r instruments.Relay) (bool, error) {
		answer, err := n.ask(ctx, "relay read "+n.address(r))
		if err == nil && answer != "on" && answer != "off" {
			err = fmt.Errorf("relay %s reads %q; check how many relays the board has", r, answer)
		}
		return answer == "on", err
	})
}

func (n *numato) release(ctx context.Context) ([]instruments.Relay, error) {
	return n.all(), n.set(ctx, false, n.all())
}
