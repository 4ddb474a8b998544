package link

import (
	"errors"
	"syscall"

	"go.bug.st/serial"
)

// SerialPorts lists this computer's serial ports without opening them for use.
func SerialPorts() ([]string, error) { return serial.GetPortsList() }

type bugstPort struct{ serial.Port }

func openBugst(path string, m serialMode) (port, error) {
	mode := &serial.Mode{
		BaudRate: m.baud,
		DataBits: m.dataBits,
		Parity:   map[byte]serial.Parity{'N': serial.NoParity, 'E': serial.EvenParity, 'O': serial.OddParity}[m.parity],
		StopBits: map[int]serial.StopBits{1: serial.OneStopBit, 2: serial.TwoStopBits}[m.stopBits],
	}
	p, err := serial.Open(path, mode)
	if err != nil {
		return nil, err
	}
	if err := p.ResetInputBuffer(); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return bugstPort{p}, nil
}

func (p bugstPort) DSR() (bool, error) {
	bits, err := p.GetModemStatusBits()
	if err != nil {
		return false, err
	}
	return bits.DSR, nil
}

// interrupted reports whether a signal broke a system call off, which this
// library leaves to its caller when writing.
func interrupted(err error) bool { return errors.Is(err, syscall.EINTR) }
