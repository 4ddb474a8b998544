//go:build !linux

package link

import "errors"

func openTMCDevice(resource) (tmcDevice, error) {
	return nil, errors.New("USBTMC works only on Linux; use the instrument's LAN or serial port")
}
