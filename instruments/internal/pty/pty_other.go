//go:build !unix

// Package pty makes pseudo-terminals that stand in for serial ports.
package pty

import (
	"errors"
	"fmt"
	"io"
)

// Terminal is the instrument's end of a pseudo-terminal.
type Terminal struct {
	// Path is the port for a client to open.
	Path string
	io.ReadWriteCloser
}

// Open fails, since this system has no pseudo-terminals.
func Open() (*Terminal, error) { return nil, fmt.Errorf("pseudo-terminals: %w", errors.ErrUnsupported) }
