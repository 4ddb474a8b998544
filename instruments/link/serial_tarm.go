//go:build linux || windows

package link

import (
	"errors"
	"io"
	"time"

	"github.com/tarm/serial"
)

const tarmTimeout = 100 * time.Millisecond

type tarmPort struct {
	*serial.Port
	character time.Duration
	unsent    int
	// instant counts the reads in a row that gave nothing without waiting.
	instant int
}

func openTarm(path string, m serialMode) (port, error) {
	p, err := serial.OpenPort(&serial.Config{
		Name: path, Baud: m.baud, ReadTimeout: tarmTimeout,
		Size: byte(m.dataBits), Parity: serial.Parity(m.parity), StopBits: serial.StopBits(m.stopBits),
	})
	if err != nil {
		return nil, err
	}
	if err := p.Flush(); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	bits := time.Duration(2 + m.dataBits + m.stopBits)
	return &tarmPort{Port: p, character: bits * time.Second / time.Duration(m.baud)}, nil
}

// Read tells a timeout from a hang-up, which the library reports alike.
func (p *tarmPort) Read(b []byte) (int, error) {
	start := time.Now()
	n, err := p.Port.Read(b)
	if n > 0 || err != nil && !errors.Is(err, io.EOF) {
		p.instant = 0
		return n, err
	}
	if p.instant++; time.Since(start) > tarmTimeout/4 {
		p.instant = 0
	}
	if p.instant > 10 {
		return 0, io.EOF
	}
	return 0, nil
}

func (p *tarmPort) Write(b []byte) (int, error) {
	n, err := p.Port.Write(b)
	p.unsent += n
	return n, err
}

// Drain can only work out how long the characters take.
func (p *tarmPort) Drain() error {
	time.Sleep(time.Duration(p.unsent) * p.character)
	p.unsent = 0
	return nil
}

func (p *tarmPort) DSR() (bool, error) { return false, errors.ErrUnsupported }
