//go:build !linux && !windows

package link

import "errors"

func openTarm(string, serialMode) (port, error) {
	return nil, errors.New("backend tarm works only on Linux and Windows; use bugst")
}
