package switches

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"sync/atomic"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/modbus"
	"github.com/eegbench/eegbench/instruments/internal/turn"
	"github.com/eegbench/eegbench/instruments/internal/wire"
)

// buses lets the boards on one RS-485 line share it.
var buses turn.Pool[*wire.Wire]

// board is a Modbus RTU relay board, whose relays are its coils.
type board struct {
	numbered
	bus   *wire.Wire
	unit  byte
	leave func() error
	left  atomic.Bool
	// stale says that a reply from this unit may be under way.
	stale bool
}

// OpenModbus opens a board, and checks that it has so many relays.
func OpenModbus(ctx context.Context, c wire.Config, unit byte, relays int) (*Switch, error) {
	b := &board{numbered: numbered(relays), unit: unit}
	b.bus, b.leave = buses.Get(c.Resource, func() *wire.Wire { return wire.New(c) })
	if _, err := b.read(ctx, b.all()); err != nil {
		return nil, errors.Join(b.wrap(err), b.Close())
	}
	id := instruments.Identity{Model: "Modbus RTU"}
	return &Switch{device: b, identity: id, clock: b.bus.Link.Clock, settle: boardSettle}, nil
}

func (b *board) wrap(err error) error { return b.bus.Wrap(err) }

func (b *board) Close() error {
	b.left.Store(true)
	return b.leave()
}

// request returns the data of the reply. After a failure it first reads a
// register, which it does at no other time: the answer, or the refusal, marks
// the end of what is stale.
func (b *board) request(ctx context.Context, function byte, data []byte) ([]byte, error) {
	if b.left.Load() {
		return nil, net.ErrClosed
	}
	var reply []byte
	err := b.bus.Do(ctx, func(ctx context.Context) (err error) {
		if b.stale {
			if _, err := b.exchange(ctx, modbus.ReadRegisters, modbus.Words(0x8000, 1)); err != nil {
				return err
			}
		}
		reply, err = b.exchange(ctx, function, data)
		b.stale = err != nil
		return err
	})
	if err != nil {
		return nil, err
	}
	if reply[1]&modbus.Exception != 0 {
		return nil, fmt.Errorf("unit %d refused function %d with exception %d; check how many relays it has", b.unit, function, reply[2])
	}
	return reply[2 : len(reply)-2], nil
}

func (b *board) exchange(ctx context.Context, function byte, data []byte) (reply []byte, err error) {
	// Frames are parted by 3.5 characters of silence, and by 1.75 ms at least.
	silence := max(40*time.Second/time.Duration(cmp.Or(b.bus.Link.Baud, 9600)), 2*time.Millisecond)
	if err := b.bus.Link.Clock.Sleep(ctx, silence); err != nil {
		return nil, err
	}
	err = b.bus.Within(ctx, fmt.Sprint("from Modbus unit ", b.unit), 0, func(ctx context.Context) error {
		err := b.bus.Send(ctx, modbus.Frame(b.unit, function, data...))
		for err == nil && (reply == nil || reply[0] != b.unit || reply[1]&^modbus.Exception != function) {
			var start int
			reply, err = b.bus.Receive(ctx, func(received []byte) (end int, _ error) {
				start, end = modbus.FindReply(received)
				return end, nil
			})
			reply = reply[start:]
		}
		return err
	})
	return reply, err
}

func (b *board) set(ctx context.Context, closed bool, relays []instruments.Relay) error {
	value := 0
	if closed {
		value = modbus.CoilOn
	}
	for _, r := range relays {
		data := modbus.Words(b.index(r), value)
		echo, err := b.request(ctx, modbus.WriteCoil, data)
		if err != nil {
			return err
		}
		if !bytes.Equal(echo, data) {
			b.stale = true
			return fmt.Errorf("unit %d answered % X to % X", b.unit, echo, data)
		}
	}
	return nil
}

func (b *board) read(ctx context.Context, relays []instruments.Relay) ([]bool, error) {
	data, err := b.request(ctx, modbus.ReadCoils, modbus.Words(0, int(b.numbered)))
	if err != nil {
		return nil, err
	}
	if len(data)-1 != (int(b.numbered)+7)/8 {
		return nil, fmt.Errorf("unit %d gave %d bytes for %d relays", b.unit, len(data)-1, b.numbered)
	}
	return readEach(relays, func(r instruments.Relay) (bool, error) {
		i := b.index(r)
		return data[1+i/8]>>(i%8)&1 == 1, nil
	})
}

func (b *board) release(ctx context.Context) ([]instruments.Relay, error) {
	zeros := make([]byte, (b.numbered+7)/8)
	data := append(append(modbus.Words(0, int(b.numbered)), byte(len(zeros))), zeros...)
	_, err := b.request(ctx, modbus.WriteCoils, data)
	return b.all(), err
}
