//go:build unix

// Package pty makes pseudo-terminals that stand in for serial ports.
package pty

import (
	"errors"
	"os"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// Terminal is the instrument's end of a pseudo-terminal.
type Terminal struct {
	// Path is the port for a client to open.
	Path   string
	master *os.File
	// slave is held open, so that clients can come and go without a hang-up.
	slave *os.File
}

// Open makes a pseudo-terminal in raw mode.
func Open() (*Terminal, error) {
	master, slave, err := pty.Open()
	if err != nil {
		return nil, err
	}
	defer master.Close()
	// Only a file that was non-blocking when it was made lets Close end a Read.
	fd, err := unix.FcntlInt(master.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, errors.Join(err, slave.Close())
	}
	err = unix.SetNonblock(fd, true)
	t := &Terminal{Path: slave.Name(), master: os.NewFile(uintptr(fd), master.Name()), slave: slave}
	if err == nil {
		_, err = term.MakeRaw(int(slave.Fd()))
	}
	if err != nil {
		return nil, errors.Join(err, t.Close())
	}
	return t, nil
}

// Read also lifts the port's exclusive mode, which on a pseudo-terminal would
// outlive a client that was killed.
func (t *Terminal) Read(p []byte) (int, error) {
	n, err := t.master.Read(p)
	if raw, rawErr := t.slave.SyscallConn(); rawErr == nil {
		_ = raw.Control(func(fd uintptr) { _ = unix.IoctlSetInt(int(fd), unix.TIOCNXCL, 0) })
	}
	return n, err
}

func (t *Terminal) Write(p []byte) (int, error) { return t.master.Write(p) }

// Close hangs up.
func (t *Terminal) Close() error { return errors.Join(t.master.Close(), t.slave.Close()) }
