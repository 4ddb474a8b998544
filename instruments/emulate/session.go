package emulate

import (
	"bytes"
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"github.com/eegbench/eegbench/instruments/internal/ieee488"
)

// session runs one client's messages in order, while the client can still be
// heard clearing the device.
type session struct {
	core *core
	via  transport
	// send, if set, passes a reply on. Otherwise replies wait in output.
	send func(reply []byte, slow bool)

	queue chan request
	done  chan struct{}
	// arrived is signalled when output has grown.
	arrived chan struct{}

	mu sync.Mutex
	// work ends at a device clear and when the client leaves. Only the first
	// forgets the messages that wait.
	work   context.Context
	cancel context.CancelCauseFunc
	output []byte
}

// errCleared is the cause of a device clear.
var errCleared = errors.New("device clear")

func newSession(c *core, via transport, send func([]byte, bool)) *session {
	s := &session{core: c, via: via, send: send, queue: make(chan request, 256), done: make(chan struct{}), arrived: make(chan struct{}, 1)}
	s.work, s.cancel = context.WithCancelCause(context.Background())
	go func() {
		defer close(s.done)
		for r := range s.queue {
			if !cleared(r.ctx) {
				reply, slow := c.execute(r, via)
				s.deliver(r.ctx, reply, slow)
			}
		}
	}()
	return s
}

func cleared(ctx context.Context) bool { return errors.Is(context.Cause(ctx), errCleared) }

func (s *session) deliver(ctx context.Context, reply []byte, slow bool) {
	if len(reply) == 0 || cleared(ctx) {
		return
	}
	if s.send != nil {
		s.send(reply, slow)
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if !cleared(ctx) {
		s.output = append(s.output, reply...)
	}
	select {
	case s.arrived <- struct{}{}:
	default:
	}
}

// submit queues a message. On a bus it destroys a reply that was not read.
func (s *session) submit(message []byte) {
	s.mu.Lock()
	r := request{ctx: s.work, message: bytes.Clone(message), interrupts: len(s.output) > 0}
	s.output = nil
	s.mu.Unlock()
	s.queue <- r
}

// clear is a device clear.
func (s *session) clear() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cancel(errCleared)
	s.work, s.cancel = context.WithCancelCause(context.Background())
	s.output = nil
}

// end abandons any measurement, and waits for the other messages to be run.
func (s *session) end() {
	s.mu.Lock()
	s.cancel(nil)
	s.mu.Unlock()
	close(s.queue)
	<-s.done
}

// status is the status byte.
func (s *session) status() byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.output) > 0 {
		return ieee488.MessageAvailable
	}
	return 0
}

// take waits for a reply and returns up to most bytes of it, and whether they
// are its last. It returns nothing after the timeout, or once ctx has ended.
func (s *session) take(ctx context.Context, most int, timeout time.Duration) (part []byte, last bool) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	for s.status() == 0 {
		select {
		case <-s.arrived:
		case <-ctx.Done():
			return nil, false
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	n := min(most, len(s.output))
	part, s.output = s.output[:n:n], s.output[n:]
	return part, len(s.output) == 0
}

// listen runs the messages of a stream until it ends.
func (s *session) listen(r io.Reader) {
	defer s.end()
	var pending []byte
	chunk := make([]byte, 1<<15)
	for len(pending) <= ieee488.MaxMessage {
		n, err := r.Read(chunk)
		if err != nil {
			return
		}
		pending = append(pending, chunk[:n]...)
		if i := bytes.LastIndexByte(pending, 0x03); i >= 0 && s.via == overRS232 && s.core.rs232 {
			s.clear()
			pending = pending[i+1:]
		}
		pending = s.drain(pending)
	}
}

// drain submits the whole messages of b, and returns the rest.
func (s *session) drain(b []byte) []byte {
	for {
		start, end, next := s.core.split(b)
		if next == 0 {
			return b
		}
		s.submit(b[start:end])
		b = b[next:]
	}
}
