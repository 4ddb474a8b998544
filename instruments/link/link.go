// Package link moves bytes to and from an instrument, over a serial port, raw
// TCP, VXI-11, Linux USBTMC or a Prologix GPIB adapter.
//
// A link is opened from a VISA resource string, in any letter case:
//
//	ASRL/dev/ttyUSB0::INSTR                 a serial port; ASRL3::INSTR is COM3 or /dev/ttyS2
//	TCPIP0::host::5025::SOCKET              raw TCP
//	TCPIP0::host::inst0::INSTR              VXI-11; "host,port" skips the port mapper
//	USB0::0x0957::0x2807::MY123::INSTR      USBTMC; also USB0::/dev/usbtmc0::INSTR
//	PRLGX-ASRL/dev/ttyUSB0::22::INSTR       GPIB address 22 behind a Prologix on USB
//	PRLGX-TCPIP0::host::1234::22::INSTR     the same on Ethernet
package link

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/eegbench/eegbench/instruments"
)

// Link is a way to one instrument. It serves one caller at a time, and every
// call returns promptly, with the context's error, once its context ends.
type Link interface {
	// Write sends one whole message.
	Write(ctx context.Context, message []byte) error
	// Read waits for at least one byte. A link that marks the end of a reply
	// by other means makes sure that the reply ends in a line feed.
	Read(ctx context.Context, p []byte) (int, error)
	// Clear asks the instrument to abandon what it is doing, as far as the link
	// can. Replies that were under way may still arrive.
	Clear(ctx context.Context) error
	Close() error
}

// Options adjusts a link. Its zero value is ready for use.
type Options struct {
	// Baud is a serial port's rate: 9600 unless given.
	Baud int
	// Framing is data bits, parity and stop bits: "8N1" unless given.
	Framing string
	// Flow is "none" (the default), "xon-xoff" or "dsr".
	Flow string
	// Backend is the serial library: "bugst" (the default) or "tarm".
	Backend string
	// SerialClear is what Clear sends on a serial port, which has no device
	// clear of its own.
	SerialClear string
	// Pacing is the least time from a write to the next write or read.
	Pacing time.Duration
	// Clock times the pacing. It is the system's unless given.
	Clock instruments.Clock
}

// Validate reports what is wrong with a resource string and its options. It
// touches nothing.
func Validate(resource string, o Options) error {
	_, badResource := parseResource(resource)
	_, badSerial := o.serialMode()
	var badPacing error
	if o.Pacing < 0 {
		badPacing = fmt.Errorf("pacing %v is negative", o.Pacing)
	}
	return errors.Join(badResource, badSerial, badPacing)
}

// Open opens the link that a VISA resource string names. ctx bounds only the
// opening.
func Open(ctx context.Context, resource string, o Options) (Link, error) {
	if err := errors.Join(Validate(resource, o), ctx.Err()); err != nil {
		return nil, err
	}
	r, _ := parseResource(resource)
	l, err := r.open(ctx, o)
	if err != nil {
		return nil, err
	}
	if o.Pacing > 0 {
		if o.Clock == nil {
			o.Clock = instruments.SystemClock{}
		}
		l = &paced{Link: l, gap: o.Pacing, clock: o.Clock}
	}
	return l, nil
}

func (r resource) open(ctx context.Context, o Options) (Link, error) {
	switch {
	case r.prologix:
		return openPrologix(ctx, r, o)
	case r.kind == kindSerial:
		return openSerial(r.path, o)
	case r.kind == kindSocket:
		return openSocket(ctx, r.address())
	case r.kind == kindVXI11:
		return openVXI11(ctx, r)
	default:
		return openUSBTMC(r)
	}
}

// paced leaves a slow instrument alone for a while after each message.
type paced struct {
	Link
	gap   time.Duration
	clock instruments.Clock
	ready time.Time
}

func (p *paced) wait(ctx context.Context) error {
	if left := p.ready.Sub(p.clock.Now()); left > 0 {
		return p.clock.Sleep(ctx, min(left, p.gap))
	}
	return nil
}

func (p *paced) Write(ctx context.Context, message []byte) error {
	if err := p.wait(ctx); err != nil {
		return err
	}
	err := p.Link.Write(ctx, message)
	p.ready = p.clock.Now().Add(p.gap)
	return err
}

func (p *paced) Read(ctx context.Context, b []byte) (int, error) {
	if err := p.wait(ctx); err != nil {
		return 0, err
	}
	return p.Link.Read(ctx, b)
}

// Buffered tells how many bytes have arrived and not been read.
func (p *paced) Buffered() int {
	if b, ok := p.Link.(interface{ Buffered() int }); ok {
		return b.Buffered()
	}
	return 0
}

// pause waits between two polls of hardware.
func pause(ctx context.Context, d time.Duration) error {
	return instruments.SystemClock{}.Sleep(ctx, d)
}

// reply is the unread part of a message that was received whole.
type reply struct{ rest []byte }

func (r *reply) set(message []byte) {
	if n := len(message); n == 0 || message[n-1] != '\n' {
		message = append(message, '\n')
	}
	r.rest = message
}

// read serves p from the message, which it first fetches if none is left.
func (r *reply) read(ctx context.Context, p []byte, fetch func(context.Context) ([]byte, error)) (int, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	if len(r.rest) == 0 {
		message, err := fetch(ctx)
		if err != nil {
			return 0, err
		}
		r.set(message)
	}
	n := copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}

// Buffered tells how many bytes have arrived and not been read.
func (r *reply) Buffered() int { return len(r.rest) }
