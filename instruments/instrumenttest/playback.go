// Package instrumenttest is a kit for testing drivers and the programs that use
// them: a recorder of links and its playback, and a conformance suite for each
// class of instrument.
package instrumenttest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/eegbench/eegbench/instruments/link"
)

// Exchange is one message and all that was read before the next. As text, and so
// in JSON, it is the two quoted, which keeps binary data whole.
type Exchange struct{ Sent, Received string }

// MarshalText implements encoding.TextMarshaler.
func (e Exchange) MarshalText() ([]byte, error) {
	return fmt.Appendf(nil, "%+q %+q", e.Sent, e.Received), nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (e *Exchange) UnmarshalText(text []byte) error {
	if _, err := fmt.Sscanf(string(text), "%q %q", &e.Sent, &e.Received); err != nil {
		return fmt.Errorf("an exchange is two quoted strings, not %q", text)
	}
	return nil
}

// Recorder notes what passes over the links to one instrument. Its zero value is
// ready for use.
type Recorder struct {
	mu        sync.Mutex
	exchanges []Exchange
}

// Dial is link.Open for a link that is recorded. It suits the Dial option of
// packages connect and scpi.
func (r *Recorder) Dial(ctx context.Context, resource string, o link.Options) (link.Link, error) {
	l, err := link.Open(ctx, resource, o)
	if err != nil {
		return nil, err
	}
	return recorded{l, r}, nil
}

// Exchanges returns what has been recorded.
func (r *Recorder) Exchanges() []Exchange {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.exchanges)
}

type recorded struct {
	link.Link
	*Recorder
}

func (r recorded) Write(ctx context.Context, message []byte) error {
	err := r.Link.Write(ctx, message)
	r.mu.Lock()
	defer r.mu.Unlock()
	if err == nil {
		r.exchanges = append(r.exchanges, Exchange{Sent: string(message)})
	}
	return err
}

func (r recorded) Read(ctx context.Context, p []byte) (int, error) {
	n, err := r.Link.Read(ctx, p)
	r.mu.Lock()
	defer r.mu.Unlock()
	if last := len(r.exchanges) - 1; last >= 0 {
		r.exchanges[last].Received += string(p[:n])
	}
	return n, err
}

// Playback stands in for an instrument. It takes the messages of its Exchanges,
// in their order and no others, and gives their replies.
type Playback struct {
	Exchanges []Exchange

	mu     sync.Mutex
	next   int
	unread string
	errs   []error
}

// Dial returns the link to the playback, whatever the resource. It suits the
// Dial option of packages connect and scpi.
func (p *Playback) Dial(context.Context, string, link.Options) (link.Link, error) {
	return played{p}, nil
}

// Done reports every unexpected message, and any that is still expected.
func (p *Playback) Done() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.errs) == 0 && p.next < len(p.Exchanges) {
		return fmt.Errorf("playback: message %d, %q, was never sent", p.next+1, p.Exchanges[p.next].Sent)
	}
	return errors.Join(p.errs...)
}

type played struct{ *Playback }

func (p played) Write(ctx context.Context, message []byte) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case p.next == len(p.Exchanges):
		p.errs = append(p.errs, fmt.Errorf("playback: %q comes after the end", message))
	case p.Exchanges[p.next].Sent != string(message):
		p.errs = append(p.errs, fmt.Errorf("playback: message %d is %q, not %q", p.next+1, message, p.Exchanges[p.next].Sent))
	default:
		p.unread += p.Exchanges[p.next].Received
		p.next++
		return nil
	}
	return p.errs[len(p.errs)-1]
}

// Read waits in vain, as the recorded one did, if there is nothing to read.
func (p played) Read(ctx context.Context, b []byte) (int, error) {
	p.mu.Lock()
	n := copy(b, p.unread)
	p.unread = p.unread[n:]
	p.mu.Unlock()
	if n > 0 {
		return n, nil
	}
	<-ctx.Done()
	return 0, ctx.Err()
}

func (played) Clear(ctx context.Context) error { return ctx.Err() }
func (played) Close() error                    { return nil }
