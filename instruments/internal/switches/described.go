package switches

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/wire"
	"github.com/eegbench/eegbench/instruments/scpi"
)

const placeholder = "{relay}"

// Commands mirrors connect.Commands, which says what each field means.
type Commands struct {
	Make, Break, Query, Closed, Open string
	Relays                           []instruments.Relay
	BreakAll, Acknowledge, Identify  string
	Settle                           time.Duration
}

func (c Commands) replies() (closed, open string) { return cmp.Or(c.Closed, "1"), cmp.Or(c.Open, "0") }

// Validate reports everything that is wrong with c.
func (c Commands) Validate() error {
	var errs []error
	for _, t := range [][2]string{{"make", c.Make}, {"break", c.Break}, {"query", c.Query}} {
		if !strings.Contains(t[1], placeholder) {
			errs = append(errs, fmt.Errorf("commands.%s must be given and hold %s", t[0], placeholder))
		}
	}
	if closed, open := c.replies(); strings.EqualFold(closed, open) {
		errs = append(errs, errors.New("commands.closed and commands.open must differ"))
	}
	if len(c.Relays) == 0 {
		errs = append(errs, errors.New("commands.relays must list every relay"))
	}
	if strings.ContainsAny(fmt.Sprint(c), "\r\n") {
		errs = append(errs, errors.New("commands must hold no line break; choose the ending with terminator"))
	}
	return errors.Join(errs...)
}

// SCPI reports whether the switch can be kept in step as an SCPI instrument.
func (c Commands) SCPI() bool {
	return strings.EqualFold(c.Identify, "*IDN?") && c.Acknowledge == "" && !scpi.IsQuery(c.Make) && !scpi.IsQuery(c.Break)
}

// described is a switch that its user has described.
type described struct {
	Commands
	send    func(context.Context, string) error
	ask     func(context.Context, string) (string, error)
	wrapper func(error) error
	closer  func() error
}

// NewDescribedSCPI returns the driver of an identified SCPI switch.
func NewDescribedSCPI(conn *scpi.Conn, c Commands, id instruments.Identity, clock instruments.Clock) *Switch {
	wrap := func(err error) error { return conn.Errorf("%w", err) }
	return &Switch{device: &described{c, conn.Write, conn.Query, wrap, conn.Close}, identity: id, clock: clock, settle: c.Settle}
}

// OpenDescribed opens a switch that takes plain lines.
func OpenDescribed(ctx context.Context, config wire.Config, c Commands) (*Switch, error) {
	w, err := wire.Open(ctx, config)
	if err != nil {
		return nil, err
	}
	line := wire.Line{Wire: w}
	d := &described{c, line.Send, line.Ask, w.Wrap, w.Close}
	id := instruments.Identity{Model: "described switch"}
	if c.Identify != "" {
		id.Model, err = d.ask(ctx, c.Identify)
	} else {
		_, err = d.read(ctx, c.Relays[:1])
	}
	if err != nil {
		return nil, errors.Join(w.Wrap(err), w.Close())
	}
	return &Switch{device: d, identity: id, clock: w.Link.Clock, settle: c.Settle}, nil
}

func (d *described) wrap(err error) error { return d.wrapper(err) }
func (d *described) Close() error         { return d.closer() }

func fill(template string, r instruments.Relay) string {
	return strings.ReplaceAll(template, placeholder, string(r))
}

func (d *described) check(_ context.Context, r instruments.Relay) error {
	if !slices.Contains(d.Relays, r) {
		return fmt.Errorf("relay %q is not in commands.relays", r)
	}
	return nil
}

func (d *described) command(ctx context.Context, template string, r instruments.Relay) error {
	text := fill(template, r)
	if d.Acknowledge == "" {
		return d.send(ctx, text)
	}
	reply, err := d.ask(ctx, text)
	if want := fill(d.Acknowledge, r); err == nil && !strings.EqualFold(reply, want) {
		err = fmt.Errorf("%s was answered by %q, not %q", text, reply, want)
	}
	return err
}

func (d *described) set(ctx context.Context, closed bool, relays []instruments.Relay) error {
	template := d.Break
	if closed {
		template = d.Make
	}
	for _, r := range relays {
		if err := d.command(ctx, template, r); err != nil {
			return err
		}
	}
	return nil
}

func (d *described) read(ctx context.Context, relays []instruments.Relay) ([]bool, error) {
	closed, open := d.replies()
	return readEach(relays, func(r instruments.Relay) (bool, error) {
		reply, err := d.ask(ctx, fill(d.Query, r))
		isClosed := strings.EqualFold(reply, fill(closed, r))
		if err == nil && !isClosed && !strings.EqualFold(reply, fill(open, r)) {
			err = fmt.Errorf("%s was answered by %q, which is neither %q nor %q", fill(d.Query, r), reply, fill(closed, r), fill(open, r))
		}
		return isClosed, err
	})
}

func (d *described) release(ctx context.Context) ([]instruments.Relay, error) {
	if d.BreakAll != "" {
		return d.Relays, d.command(ctx, d.BreakAll, "")
	}
	return d.Relays, d.set(ctx, false, d.Relays)
}
