package wire

import (
	"context"
	"fmt"
	"strings"
	"time"
)

// Line talks to a device that takes lines of text and has no query by which a
// connection could prove that it is in step. It does what can be done without:
// it drops whatever came before a question, and after a failure it first waits
// for the device to be silent for a whole timeout.
type Line struct{ *Wire }

// Send writes a command that has no reply.
func (l Line) Send(ctx context.Context, command string) error {
	return l.exchange(ctx, command, func(context.Context) error { return nil }, false)
}

// Ask writes a command and returns the first line that answers it.
func (l Line) Ask(ctx context.Context, command string) (reply string, err error) {
	err = l.exchange(ctx, command, func(ctx context.Context) (err error) {
		for reply == "" && err == nil {
			reply, err = l.ReadLine(ctx)
		}
		return err
	}, true)
	return reply, err
}

func (l Line) exchange(ctx context.Context, command string, read func(context.Context) error, asks bool) error {
	if strings.ContainsAny(command, "\r\n") {
		return l.Wrap(fmt.Errorf("command %q holds a line break", command))
	}
	return l.Do(ctx, func(ctx context.Context) error {
		var quiet time.Duration
		if asks && l.Dirty && l.owed {
			quiet = l.Timeout
		}
		return l.Within(ctx, "to "+command, 2*quiet, func(ctx context.Context) error {
			if err := l.Discard(ctx, quiet); err != nil {
				return err
			}
			if asks {
				l.Dirty, l.owed = false, true
			}
			if err := l.SendLine(ctx, command); err != nil {
				return err
			}
			return read(ctx)
		})
	})
}
