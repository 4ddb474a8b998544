// Package wire is what every protocol needs above a link: timeouts, lines,
// dialling again, a transcript, and errors that name the instrument.
package wire

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/turn"
	"github.com/eegbench/eegbench/instruments/link"
)

// Config is what a Wire is made from. Only Resource is required.
type Config struct {
	Resource, Name string
	Link           link.Options
	Timeout        time.Duration
	Terminator     string
	Transcript     io.Writer
	Dial           func(ctx context.Context, resource string, o link.Options) (link.Link, error)
}

var terminators = map[string]string{
	"": "\n", "lf": "\n", "cr": "\r", "crlf": "\r\n", "none": "",
	"\n": "\n", "\r": "\r", "\r\n": "\r\n",
}

// Validate reports everything that is wrong with c.
func (c Config) Validate() error {
	errs := []error{link.Validate(c.Resource, c.Link)}
	if _, ok := terminators[strings.ToLower(c.Terminator)]; !ok {
		errs = append(errs, fmt.Errorf("terminator %q: use lf, cr, crlf or none", c.Terminator))
	}
	if c.Timeout != 0 && c.Timeout < time.Millisecond {
		errs = append(errs, fmt.Errorf("timeout %v is too short; give a unit, as in 5s", c.Timeout))
	}
	return errors.Join(errs...)
}

// Label names the instrument in errors.
func (c Config) Label() string {
	if c.Name == "" {
		return c.Resource
	}
	return c.Name + " (" + c.Resource + ")"
}

// Wire is a link that is dialled when needed. Its methods, but for Do, Wrap and
// Close, may be called only within Do.
type Wire struct {
	Config
	// Dirty says that a reply may be under way that nobody waits for. Do sets
	// it after a failure, and the protocol resets it once it is in step again.
	Dirty bool

	lock     turn.Lock
	life     context.Context
	end      context.CancelFunc
	link     link.Link
	received []byte
	// skip holds the line-ending characters that may still follow the last reply.
	skip  string
	chunk [4096]byte
	// owed says that a Line has asked something since the link was dialled.
	owed bool
}

// New returns a Wire that is not yet dialled.
func New(c Config) *Wire {
	c.Timeout = cmp.Or(c.Timeout, 5*time.Second)
	if c.Link.Clock == nil {
		c.Link.Clock = instruments.SystemClock{}
	}
	if c.Dial == nil {
		c.Dial = link.Open
	}
	w := &Wire{Config: c}
	w.life, w.end = context.WithCancel(context.Background())
	return w
}

// Open validates c and dials.
func Open(ctx context.Context, c Config) (*Wire, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	w := New(c)
	if err := w.Do(ctx, func(context.Context) error { return nil }); err != nil {
		return nil, errors.Join(err, w.Close())
	}
	return w, nil
}

// Do gives f the link to itself, dialling first if it was lost.
func (w *Wire) Do(ctx context.Context, f func(context.Context) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(w.life, cancel)()
	err := w.lock.Do(ctx, func() (err error) {
		if w.life.Err() != nil {
			return net.ErrClosed
		}
		if w.link == nil {
			err = w.dial(ctx)
		}
		if err == nil {
			err = f(ctx)
		}
		if err != nil {
			w.Dirty = true
			w.note('!', []byte(err.Error()))
		}
		return err
	})
	if err != nil && w.life.Err() != nil {
		err = net.ErrClosed
	}
	return w.Wrap(err)
}

// labelled is an error that names its instrument.
type labelled struct {
	label string
	err   error
}

func (e *labelled) Error() string { return e.label + ": " + e.err.Error() }
func (e *labelled) Unwrap() error { return e.err }

// Wrap names the instrument in err, unless it is named already.
func (w *Wire) Wrap(err error) error {
	if _, named := errors.AsType[*labelled](err); err == nil || named {
		return err
	}
	return &labelled{w.Label(), err}
}

func (w *Wire) dial(ctx context.Context) error {
	return w.Within(ctx, "while connecting", 0, func(ctx context.Context) error {
		l, err := w.Dial(ctx, w.Resource, w.Link)
		if err == nil {
			w.link, w.received, w.skip, w.owed = l, nil, "", false
		}
		return err
	})
}

// Within runs f under the timeout, lengthened by extra. what completes the
// words "no reply".
func (w *Wire) Within(ctx context.Context, what string, extra time.Duration, f func(context.Context) error) error {
	limit := w.Timeout + extra
	timed, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	err := f(timed)
	if err == nil || timed.Err() == nil {
		return err
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	advice := "check the address, the terminator and that the instrument is on"
	if strings.HasPrefix(strings.ToUpper(w.Resource), "ASRL") {
		advice = "check the baud rate, the framing and the null-modem cable"
	}
	return fmt.Errorf("%w %s in %v; %s", instruments.ErrTimeout, what, limit.Round(time.Millisecond), advice)
}

// check gives up a link that failed by itself, so that it is dialled again.
func (w *Wire) check(ctx context.Context, err error) error {
	if err == nil || ctx.Err() != nil {
		return err
	}
	_ = w.link.Close()
	w.link = nil
	return fmt.Errorf("link lost: %w", err)
}

// Clear clears the link.
func (w *Wire) Clear(ctx context.Context) error {
	w.note('!', []byte("clearing the link"))
	return w.Within(ctx, "to a device clear", 0, func(ctx context.Context) error { return w.check(ctx, w.link.Clear(ctx)) })
}

// Send writes a message as it is.
func (w *Wire) Send(ctx context.Context, message []byte) error {
	w.note('>', message)
	return w.check(ctx, w.link.Write(ctx, message))
}

// SendLine writes a message and the terminator.
func (w *Wire) SendLine(ctx context.Context, message string) error {
	w.note('>', []byte(message))
	return w.check(ctx, w.link.Write(ctx, []byte(message+terminators[strings.ToLower(w.Terminator)])))
}

// transcripts keeps the lines of wires that share a writer apart.
var transcripts sync.Mutex

// note writes a line of the transcript. Text that is not plain is quoted.
func (w *Wire) note(mark byte, text []byte) {
	if w.Transcript == nil {
		return
	}
	line := w.Link.Clock.Now().UTC().AppendFormat(nil, "2006-01-02T15:04:05.000Z ")
	line = append(append(line, cmp.Or(w.Name, w.Resource)...), ' ', mark, ' ')
	if bytes.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		line = strconv.AppendQuoteToASCII(line, string(text))
	} else {
		line = append(line, text...)
	}
	transcripts.Lock()
	defer transcripts.Unlock()
	// A full disk must not keep anybody from switching an output off.
	_, _ = w.Transcript.Write(append(line, '\n'))
}

// Close ends the call under way, if any, and closes the link for good.
func (w *Wire) Close() error {
	w.end()
	return w.lock.Do(context.Background(), func() error {
		l := w.link
		if w.link = nil; l == nil {
			return nil
		}
		return l.Close()
	})
}
