//go:build !unix

package link

// lockPort has nothing to do: Windows opens a serial port for one user only.
func lockPort(string) (unlock func(), err error) { return func() {}, nil }
