package link

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"time"

	"github.com/eegbench/eegbench/instruments/internal/ieee488"
	"github.com/eegbench/eegbench/instruments/internal/turn"
)

// inbox reads a byte stream all the time, so that a Read can be cancelled
// whatever lies below, and so that bytes nobody asked for can be noticed.
type inbox struct {
	mu      sync.Mutex
	data    []byte
	err     error
	arrived chan struct{}
	stopped chan struct{}
}

// newInbox calls read until it fails.
func newInbox(read func([]byte) (int, error)) *inbox {
	in := &inbox{arrived: make(chan struct{}, 1), stopped: make(chan struct{})}
	go func() {
		defer close(in.stopped)
		chunk := make([]byte, 4096)
		for {
			n, err := read(chunk)
			if errors.Is(err, io.EOF) {
				err = errors.New("the instrument closed the connection")
			}
			in.mu.Lock()
			if in.data = append(in.data, chunk[:n]...); len(in.data) > ieee488.MaxMessage {
				in.data, err = nil, errors.New("the instrument sends without end")
			}
			in.err = err
			in.mu.Unlock()
			select {
			case in.arrived <- struct{}{}:
			default:
			}
			if err != nil {
				return
			}
		}
	}()
	return in
}

func (in *inbox) Read(ctx context.Context, p []byte) (int, error) {
	for ctx.Err() == nil {
		in.mu.Lock()
		n, err := copy(p, in.data), in.err
		in.data = in.data[n:]
		in.mu.Unlock()
		if n > 0 || len(p) == 0 {
			return n, nil
		}
		if err != nil {
			return 0, err
		}
		select {
		case <-in.arrived:
		case <-ctx.Done():
		}
	}
	return 0, ctx.Err()
}

// Buffered tells how many bytes have arrived and not been read.
func (in *inbox) Buffered() int {
	in.mu.Lock()
	defer in.mu.Unlock()
	return len(in.data)
}

// failure returns the error that ended the stream, if it has ended.
func (in *inbox) failure() error {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.err
}

// socket is raw TCP.
type socket struct {
	*inbox
	address string
	conn    net.Conn
	// cut says that this end gave the connection up, and is to make another.
	cut bool
}

func openSocket(ctx context.Context, address string) (Link, error) {
	s := &socket{address: address, cut: true}
	if err := s.dial(ctx); err != nil {
		return nil, err
	}
	return s, nil
}

// dial connects, unless there is a connection.
func (s *socket) dial(ctx context.Context) error {
	if !s.cut {
		return nil
	}
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", s.address)
	if err == nil {
		s.conn, s.inbox, s.cut = conn, newInbox(conn.Read), false
	}
	return err
}

func (s *socket) Read(ctx context.Context, p []byte) (int, error) {
	if err := s.dial(ctx); err != nil {
		return 0, err
	}
	return s.inbox.Read(ctx, p)
}

func (s *socket) Write(ctx context.Context, message []byte) error {
	if err := cmp.Or(s.dial(ctx), s.failure()); err != nil {
		return err
	}
	return interruptible(ctx, s.conn, s.conn.SetWriteDeadline, func() error {
		_, err := s.conn.Write(message)
		s.cut = err != nil && ctx.Err() != nil
		return err
	})
}

// Clear connects anew, which is all that a raw socket has for a device clear.
func (s *socket) Clear(ctx context.Context) error {
	_ = s.conn.Close()
	s.cut = true
	return s.dial(ctx)
}

func (s *socket) Close() error {
	s.cut = false
	if err := s.conn.Close(); !errors.Is(err, net.ErrClosed) {
		return err
	}
	return nil
}

// interruptible runs transfer, and breaks it off through a deadline if ctx ends.
// A transfer that failed may have been partial, so conn is then closed.
func interruptible(ctx context.Context, conn io.Closer, setDeadline func(time.Time) error, transfer func() error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	fired := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		_ = setDeadline(time.Unix(1, 0))
		close(fired)
	})
	err := transfer()
	if !stop() {
		<-fired
		_ = setDeadline(time.Time{})
	}
	if err != nil {
		_ = conn.Close()
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return err
}

// detach runs a system call that cannot be interrupted, and stops waiting for
// it when ctx ends. The next call on the same lock waits for it to finish.
func detach(ctx context.Context, lock *turn.Lock, call func() error) error {
	if err := lock.Take(ctx); err != nil {
		return err
	}
	done := make(chan error, 1)
	go func() {
		defer lock.Release()
		done <- call()
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}
