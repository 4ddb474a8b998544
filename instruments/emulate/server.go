package emulate

import (
	"context"
	"fmt"
	"io"
	"net"
	"sync"
	"sync/atomic"

	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/internal/pty"
)

// Server serves an instrument on one link. An instrument may have several.
type Server struct {
	description connect.Description
	// entrance is the listener or the terminal.
	entrance io.Closer
	running  sync.WaitGroup
	life     context.Context
	end      context.CancelFunc
	// lose says that the next reply on a terminal is to be lost.
	lose atomic.Bool

	mu      sync.Mutex
	clients map[net.Conn]bool
}

func newServer(i Instrument, entrance io.Closer, resource string, rs232 bool) *Server {
	d := i.base().description
	if !rs232 {
		d = connect.Description{Driver: d.Driver, Relays: d.Relays}
	}
	d.Resource = resource
	s := &Server{description: d, entrance: entrance, clients: map[net.Conn]bool{}}
	s.life, s.end = context.WithCancel(context.Background())
	return s
}

// Description tells how to open the instrument.
func (s *Server) Description() connect.Description { return s.description }

// Drop cuts every network connection, and goes on listening. An instrument's
// pseudo-terminal has none to cut, and loses the next reply that is not a reading.
func (s *Server) Drop() {
	s.lose.Store(true)
	s.mu.Lock()
	defer s.mu.Unlock()
	for conn := range s.clients {
		_ = conn.Close()
	}
}

// Close stops serving, and returns once no message is being run.
func (s *Server) Close() (err error) {
	if s.life.Err() == nil {
		s.end()
		err = s.entrance.Close()
		s.Drop()
	}
	s.running.Wait()
	return err
}

// serveNetwork calls serve for each client. format makes the resource string
// from the host and the port.
func serveNetwork(i Instrument, address string, format func(host string, port int) string, serve func(*Server, net.Conn)) (*Server, error) {
	l, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	bound := l.Addr().(*net.TCPAddr)
	host := bound.IP.String()
	if bound.IP.IsUnspecified() {
		host = "127.0.0.1"
	} else if bound.IP.To4() == nil {
		host = "[" + host + "]"
	}
	s := newServer(i, l, format(host, bound.Port), false)
	s.running.Go(func() {
		for {
			conn, err := l.Accept()
			if err != nil {
				return
			}
			s.track(conn, true)
			s.running.Go(func() {
				defer s.track(conn, false)
				serve(s, conn)
			})
		}
	})
	return s, nil
}

func (s *Server) track(conn net.Conn, open bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.clients[conn] = true; !open || s.life.Err() != nil {
		delete(s.clients, conn)
		_ = conn.Close()
	}
}

// ServeTCP serves an instrument on a raw socket at an address such as
// "127.0.0.1:0".
func ServeTCP(i Instrument, address string) (*Server, error) {
	format := func(host string, port int) string { return fmt.Sprintf("TCPIP0::%s::%d::SOCKET", host, port) }
	return serveNetwork(i, address, format, func(_ *Server, conn net.Conn) {
		newSession(i.base(), overSocket, func(reply []byte, _ bool) { _, _ = conn.Write(reply) }).listen(conn)
	})
}

// ServePTY serves an instrument's RS-232 port on a new pseudo-terminal. Where
// there are none, the error is errors.ErrUnsupported.
func ServePTY(i Instrument) (*Server, error) {
	t, err := pty.Open()
	if err != nil {
		return nil, err
	}
	s := newServer(i, t, "ASRL"+t.Path+"::INSTR", true)
	s.running.Go(func() {
		newSession(i.base(), overRS232, func(reply []byte, slow bool) {
			if slow || !s.lose.Swap(false) {
				_, _ = t.Write(reply)
			}
		}).listen(t)
	})
	return s, nil
}
