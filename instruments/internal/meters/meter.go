// Package meters drives multimeters.
package meters

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/turn"
	"github.com/eegbench/eegbench/instruments/scpi"
)

type volts = instruments.Measurement[instruments.Volts]

func measured(value, uncertainty float64) volts {
	return volts{Value: instruments.Volts(value), Uncertainty: instruments.Volts(uncertainty)}
}

var errOverload = errors.New("the input overloads the meter")

// Meter is an open multimeter.
type Meter struct {
	conn     *scpi.Conn
	family   *Family
	identity instruments.Identity
	// character is how long one takes on RS-232, and 0 on other links.
	character time.Duration
	lock      turn.Lock
	isRemote  atomic.Bool
	// bursting says that a burst was started and its readings not fetched.
	bursting bool
}

// New returns the driver of an identified meter. It sends nothing. baud is 0
// unless the link may end at the meter's RS-232 port.
func New(conn *scpi.Conn, f *Family, id instruments.Identity, baud int) *Meter {
	m := &Meter{conn: conn, family: f, identity: id}
	if baud > 0 {
		m.character = 12 * time.Second / time.Duration(baud)
	}
	return m
}

// Identity implements instruments.Instrument.
func (m *Meter) Identity() instruments.Identity { return m.identity }

// Close gives the front panel back, if that is quickly done, and closes the link.
func (m *Meter) Close() error {
	if m.isRemote.Swap(false) {
		ctx, cancel := context.WithTimeout(context.Background(), 250*time.Millisecond)
		defer cancel()
		_ = m.conn.Write(ctx, m.family.local)
	}
	return m.conn.Close()
}

// with runs f with the meter to itself, and no longer busy with an old burst.
func (m *Meter) with(ctx context.Context, f func() error) error {
	err := m.lock.Do(ctx, func() error {
		if m.bursting {
			if err := m.conn.Clear(ctx); err != nil {
				return err
			}
			m.bursting = false
		}
		return f()
	})
	if err != nil {
		return m.conn.Errorf("%w", err)
	}
	return nil
}

// Halt abandons a measurement whose call was cancelled. A 34401A has no command
// for that: the device clear does it, which follows any such call.
func (m *Meter) Halt(ctx context.Context) error {
	return m.with(ctx, func() error {
		if m.family.abort != "" {
			if err := m.conn.Write(ctx, m.family.abort); err != nil {
				return err
			}
		}
		return m.conn.Wait(ctx, 0)
	})
}

// configure sets a function up from scratch. A fullScale of 0 lets the meter
// choose the range. CONF resets the other settings, so they come after it.
func (m *Meter) configure(ctx context.Context, function string, fullScale float64, settings ...string) error {
	commands := []string{"*CLS"}
	if m.character > 0 && m.family.remote != "" {
		m.isRemote.Store(true)
		commands = append(commands, m.family.remote)
	}
	commands = append(append(commands, m.family.idle...), "CONF:"+function)
	if fullScale > 0 {
		commands = append(commands, function+":RANG "+scpi.FormatNumber(fullScale))
	}
	// Without a handshake a 34401A holds only about 100 characters, so each
	// message is kept short and is waited for.
	for batch := range slices.Chunk(append(commands, settings...), 4) {
		message := batch[0]
		for _, command := range batch[1:] {
			message += ";:" + command
		}
		if err := m.conn.Write(ctx, message); err != nil {
			return err
		}
		if err := m.conn.Errors(ctx); err != nil {
			return fmt.Errorf("%w (after %s)", err, message)
		}
	}
	return nil
}

// read returns n readings, which take about so long.
func (m *Meter) read(ctx context.Context, query string, n int, takes time.Duration) ([]float64, error) {
	reply, err := m.conn.QuerySlow(ctx, query, takes+time.Duration(17*n)*m.character)
	if err != nil {
		return nil, err
	}
	m.bursting = false
	readings, err := scpi.ParseNumbers(reply)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", query, err)
	case len(readings) != n:
		return nil, fmt.Errorf("%s gave %d readings, not %d", query, len(readings), n)
	case slices.ContainsFunc(readings, math.IsNaN):
		return nil, fmt.Errorf("%s gave no valid reading", query)
	case slices.ContainsFunc(readings, func(x float64) bool { return math.IsInf(x, 0) }):
		return nil, errOverload
	}
	return readings, nil
}

// steady takes one reading over ten cycles of the mains, in a range of the
// meter's choice, and returns it with its limit of error.
func (m *Meter) steady(ctx context.Context, function string, r ranges, settings ...string) (value, limit float64, err error) {
	if err := m.configure(ctx, function, 0, append(slices.Clone(settings), function+":NPLC 10")...); err != nil {
		return 0, 0, err
	}
	readings, err := m.read(ctx, "READ?", 1, 2*time.Second)
	if err != nil {
		return 0, 0, err
	}
	return readings[0], r.holding(readings[0])[0].limit(readings[0]), nil
}

// Level implements instruments.Meter.
func (m *Meter) Level(ctx context.Context) (level volts, err error) {
	err = m.with(ctx, func() error {
		value, limit, err := m.steady(ctx, "VOLT:DC", m.family.dcVolts, m.family.dc...)
		level = measured(value, standard(limit))
		return err
	})
	return level, err
}

// Resistance implements instruments.Meter.
func (m *Meter) Resistance(ctx context.Context) (r instruments.Measurement[instruments.Ohms], err error) {
	err = m.with(ctx, func() error {
		value, limit, err := m.steady(ctx, "RES", m.family.ohms)
		if errors.Is(err, errOverload) {
			r.Value = instruments.Ohms(math.Inf(1))
			return nil
		}
		if err == nil {
			r.Value, r.Uncertainty = instruments.Ohms(value), instruments.Ohms(standard(limit+m.family.leads))
		}
		return err
	})
	return r, err
}
