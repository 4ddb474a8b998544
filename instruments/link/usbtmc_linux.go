package link

import (
	"fmt"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The requests of linux/usb/tmc.h, in the encoding of x86, ARM and RISC-V.
const (
	tmcClear       = 0x00005B02
	tmcAbortBulkIn = 0x00005B04
	tmcSetTimeout  = 0x40045B0A
	tmcReadStatus  = 0x80015B12
)

type tmcFile struct{ *os.File }

func openTMCDevice(r resource) (device tmcDevice, err error) {
	if r.path == "" {
		if r.path, err = findUSBTMC("/sys/class/usbmisc", r); err != nil {
			return nil, err
		}
	}
	f, err := os.OpenFile(r.path, os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		return nil, err
	}
	if err := (tmcFile{f}).setTimeout(tmcPatience); err != nil {
		_ = f.Close()
		return nil, fmt.Errorf("%s is not a USBTMC device of Linux 4.20 or later: %w", r.path, err)
	}
	return tmcFile{f}, nil
}

func (f tmcFile) ioctl(request uintptr, argument unsafe.Pointer) error {
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, f.Fd(), request, uintptr(argument)); errno != 0 {
		return errno
	}
	return nil
}

func (f tmcFile) setTimeout(d time.Duration) error {
	milliseconds := uint32(max(d.Milliseconds(), 100))
	return f.ioctl(tmcSetTimeout, unsafe.Pointer(&milliseconds))
}

func (f tmcFile) statusByte() (status byte, err error) {
	err = f.ioctl(tmcReadStatus, unsafe.Pointer(&status))
	return status, err
}

func (f tmcFile) abortRead() error { return f.ioctl(tmcAbortBulkIn, nil) }
func (f tmcFile) clear() error     { return f.ioctl(tmcClear, nil) }
