package link

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/eegbench/eegbench/instruments/internal/ieee488"
	"github.com/eegbench/eegbench/instruments/internal/turn"
)

// adapters lets the instruments on one GPIB bus share their adapter.
var adapters turn.Pool[*adapter]

// adapter is a Prologix controller.
type adapter struct {
	lock     turn.Lock
	resource resource
	options  Options
	link     Link
	received []byte
	// ready says that the adapter is set up and owes no reply.
	ready bool
	// listener is the GPIB address in force, or -1.
	listener int
}

// prologix is one instrument behind an adapter.
type prologix struct {
	reply
	adapter *adapter
	address int
	release func() error
}

func openPrologix(ctx context.Context, r resource, o Options) (Link, error) {
	p := &prologix{address: r.gpib}
	r.prologix, o.SerialClear = false, ""
	p.adapter, p.release = adapters.Get(r.path+r.address(), func() *adapter { return &adapter{resource: r, options: o} })
	if err := p.use(ctx, func() error { return nil }); err != nil {
		return nil, errors.Join(err, p.release())
	}
	return p, nil
}

// use runs f with the bus to itself and this instrument addressed.
func (p *prologix) use(ctx context.Context, f func() error) error {
	a := p.adapter
	return a.lock.Do(ctx, func() (err error) {
		if !a.ready {
			err = a.setUp(ctx)
		}
		if err == nil && a.listener != p.address {
			a.listener, err = p.address, a.command(ctx, "++addr "+strconv.Itoa(p.address))
		}
		if err == nil {
			err = f()
		}
		if a.ready = err == nil; err != nil && ctx.Err() == nil {
			_ = a.Close()
		}
		return err
	})
}

// setUp configures the adapter, sparing its EEPROM, and discards everything up
// to its answer to ++ver.
func (a *adapter) setUp(ctx context.Context) (err error) {
	if a.link == nil {
		if a.link, err = a.resource.open(ctx, a.options); err != nil {
			return err
		}
	}
	a.listener = -1
	if err := a.command(ctx, "\n++savecfg 0\n++mode 1\n++auto 0\n++eoi 1\n++eos 3\n++eot_enable 0\n++read_tmo_ms 1000\n++ver"); err != nil {
		return err
	}
	for {
		line, err := a.receive(ctx, lineEnd)
		if err != nil {
			return fmt.Errorf("no Prologix adapter answers ++ver: %w", err)
		}
		if bytes.Contains(bytes.ToUpper(line), []byte("GPIB")) {
			return nil
		}
	}
}

func (a *adapter) command(ctx context.Context, text string) error {
	return a.link.Write(ctx, []byte(text+"\n"))
}

func lineEnd(b []byte) int { return bytes.IndexByte(b, '\n') }

// receive reads up to and including the byte that end finds.
func (a *adapter) receive(ctx context.Context, end func([]byte) int) ([]byte, error) {
	var chunk [4096]byte
	for len(a.received) <= ieee488.MaxMessage {
		if i := end(a.received); i >= 0 {
			message := bytes.Clone(a.received[:i+1])
			a.received = a.received[i+1:]
			return message, nil
		}
		n, err := a.link.Read(ctx, chunk[:])
		if err != nil {
			return nil, err
		}
		a.received = append(a.received, chunk[:n]...)
	}
	return nil, errors.New("the adapter sends without end")
}

// available serial-polls the instrument for a waiting reply.
func (a *adapter) available(ctx context.Context) (bool, error) {
	if err := a.command(ctx, "++spoll"); err != nil {
		return false, err
	}
	for {
		line, err := a.receive(ctx, lineEnd)
		if err != nil {
			return false, err
		}
		if status, err := strconv.ParseUint(strings.TrimSpace(string(line)), 10, 8); err == nil {
			return status&ieee488.MessageAvailable != 0, nil
		}
	}
}

func (a *adapter) Close() error {
	l := a.link
	if a.link, a.received = nil, nil; l == nil {
		return nil
	}
	return l.Close()
}

func (p *prologix) Write(ctx context.Context, message []byte) error {
	const escape = 0x1B
	escaped := make([]byte, 0, len(message)+8)
	for _, c := range message {
		if c == '\r' || c == '\n' || c == escape || c == '+' {
			escaped = append(escaped, escape)
		}
		escaped = append(escaped, c)
	}
	return p.use(ctx, func() error { return p.adapter.link.Write(ctx, append(escaped, '\n')) })
}

func (p *prologix) Read(ctx context.Context, b []byte) (int, error) { return p.read(ctx, b, p.fetch) }

// fetch polls until the reply is ready, since the adapter's own read gives up
// after 3 s at most. Others may use the bus between polls.
func (p *prologix) fetch(ctx context.Context) (message []byte, err error) {
	a := p.adapter
	for wait := 100 * time.Microsecond; ; wait = min(2*wait, 50*time.Millisecond) {
		err := p.use(ctx, func() error {
			ready, err := a.available(ctx)
			if err != nil || !ready {
				return err
			}
			if err := a.command(ctx, "++read eoi"); err != nil {
				return err
			}
			message, err = a.receive(ctx, func(b []byte) int { return ieee488.Index(b, '\n') })
			return err
		})
		if err != nil || message != nil {
			return message, err
		}
		if err := pause(ctx, wait); err != nil {
			return nil, err
		}
	}
}

func (p *prologix) Clear(ctx context.Context) error {
	p.rest = nil
	return p.use(ctx, func() error { return p.adapter.command(ctx, "++clr") })
}

func (p *prologix) Close() error { return p.release() }
