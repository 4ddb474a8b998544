package emulate

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/eegbench/eegbench/instruments/internal/ieee488"
	"github.com/eegbench/eegbench/instruments/internal/pty"
)

// firstAddress is the GPIB address of the first instrument behind an adapter.
const firstAddress = 22

// ServePrologixTCP serves an instrument at GPIB address 22 behind an Ethernet
// adapter. Any others share the bus, at 23 and on.
func ServePrologixTCP(i Instrument, address string, others ...Instrument) (*Server, error) {
	format := func(host string, port int) string {
		return fmt.Sprintf("PRLGX-TCPIP0::%s::%d::%d::INSTR", host, port, firstAddress)
	}
	return serveNetwork(i, address, format, func(s *Server, conn net.Conn) {
		runAdapter(s.life, conn, append([]Instrument{i}, others...))
	})
}

// ServePrologixPTY is ServePrologixTCP for a USB adapter on a pseudo-terminal.
func ServePrologixPTY(i Instrument, others ...Instrument) (*Server, error) {
	t, err := pty.Open()
	if err != nil {
		return nil, err
	}
	s := newServer(i, t, fmt.Sprintf("PRLGX-ASRL%s::%d::INSTR", t.Path, firstAddress), false)
	s.running.Go(func() { runAdapter(s.life, t, append([]Instrument{i}, others...)) })
	return s, nil
}

// adapter is a Prologix controller and its bus.
type adapter struct {
	host     io.Writer
	bus      map[int]*session
	settings map[string]int
}

func runAdapter(ctx context.Context, host io.ReadWriter, bus []Instrument) {
	a := &adapter{host: host, bus: map[int]*session{}, settings: map[string]int{
		"addr": 5, "mode": 1, "auto": 1, "eoi": 1, "eos": 0, "eot_enable": 0, "read_tmo_ms": 500, "savecfg": 1,
	}}
	for n, i := range bus {
		a.bus[firstAddress+n] = newSession(i.base(), overBus, nil)
		defer a.bus[firstAddress+n].end()
	}
	for r := bufio.NewReader(host); ; {
		line, isCommand, err := readEscaped(r)
		switch {
		case err != nil:
			return
		case isCommand:
			a.command(ctx, strings.Fields(string(line)))
		case len(line) > 0:
			a.talk(ctx, line)
		}
	}
}

// readEscaped reads a line. Every "+" that is not escaped is dropped, and two at
// the start make the line a command to the adapter.
func readEscaped(r *bufio.Reader) (line []byte, isCommand bool, err error) {
	const escape = 0x1B
	for pluses := 0; len(line) <= ieee488.MaxMessage; {
		c, err := r.ReadByte()
		switch {
		case err != nil || c == '\r' || c == '\n':
			return line, pluses == 2, err
		case c == escape:
			c, _ = r.ReadByte()
			line = append(line, c)
		case c != '+':
			line = append(line, c)
		case len(line) == 0:
			pluses++
		}
	}
	return nil, false, bufio.ErrTooLong
}

func (a *adapter) talk(ctx context.Context, message []byte) {
	if s := a.bus[a.settings["addr"]]; s != nil {
		s.submit(message)
	}
	if a.settings["auto"] == 1 {
		a.command(ctx, []string{"read"})
	}
}

func (a *adapter) command(ctx context.Context, words []string) {
	if len(words) == 0 {
		return
	}
	s := a.bus[a.settings["addr"]]
	value, isSetting := a.settings[words[0]]
	switch {
	case isSetting && len(words) == 1:
		fmt.Fprintf(a.host, "%d\r\n", value)
	case isSetting:
		if n, err := strconv.Atoi(words[1]); err == nil && n >= 0 && n <= 3000 {
			a.settings[words[0]] = n
		}
	case words[0] == "ver":
		fmt.Fprint(a.host, "Prologix GPIB-USB Controller version 6.107\r\n")
	case words[0] != "read" && words[0] != "spoll" && words[0] != "clr":
		fmt.Fprint(a.host, "Unrecognized command\r\n")
	case s == nil:
		// Nobody is at that address.
	case words[0] == "read":
		reply, _ := s.take(ctx, math.MaxInt, time.Duration(a.settings["read_tmo_ms"])*time.Millisecond)
		_, _ = a.host.Write(reply)
	case words[0] == "spoll":
		fmt.Fprintf(a.host, "%d\r\n", s.status())
	default:
		s.clear()
	}
}
