//go:build unix

package link

import (
	"errors"
	"os"
	"syscall"
)

// lockPort keeps a second user off the port, since two readers would take each
// other's replies. The terminal's own exclusive mode does not bind root.
func lockPort(path string) (unlock func(), err error) {
	f, err := os.OpenFile(path, os.O_RDWR|syscall.O_NOCTTY|syscall.O_NONBLOCK, 0)
	if err == nil {
		if err = syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err == nil {
			return func() {
				_ = syscall.Flock(int(f.Fd()), syscall.LOCK_UN)
				_ = f.Close()
			}, nil
		}
		_ = f.Close()
	}
	if errors.Is(err, syscall.EWOULDBLOCK) || errors.Is(err, syscall.EBUSY) {
		err = errors.New("it is in use; stop the program that has it open")
	}
	return nil, err
}
