package link

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"time"

	"github.com/eegbench/eegbench/instruments/internal/ieee488"
	"github.com/eegbench/eegbench/instruments/internal/turn"
)

// tmcDevice is a node of the kernel's usbtmc driver. One Write is one message,
// a short Read ends one, and neither can be interrupted.
type tmcDevice interface {
	io.ReadWriteCloser
	setTimeout(time.Duration) error
	statusByte() (byte, error)
	abortRead() error
	clear() error
}

// tmcPatience is the longest that the kernel is left waiting for a reply.
const tmcPatience = 5 * time.Second

type usbtmc struct {
	reply
	device tmcDevice
	busy   turn.Lock
}

func openUSBTMC(r resource) (Link, error) {
	device, err := openTMCDevice(r)
	if errors.Is(err, fs.ErrPermission) {
		err = fmt.Errorf("%w; install a udev rule that lets this user open usbtmc devices", err)
	}
	if err != nil {
		return nil, err
	}
	return &usbtmc{device: device}, nil
}

// findUSBTMC returns the node of the device with the resource's ids and serial
// number, given the directory /sys/class/usbmisc.
func findUSBTMC(class string, r resource) (string, error) {
	entries, _ := os.ReadDir(class)
	var seen []string
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), "usbtmc") {
			continue
		}
		attribute := func(name string) string {
			// "device" is a symbolic link to the interface, so ".." must reach the kernel.
			b, _ := os.ReadFile(class + "/" + e.Name() + "/device/../" + name)
			return strings.TrimSpace(string(b))
		}
		found := fmt.Sprintf("0x%s::0x%s::%s", attribute("idVendor"), attribute("idProduct"), attribute("serial"))
		if strings.EqualFold(found, fmt.Sprintf("0x%04x::0x%04x::%s", r.vendor, r.product, r.serial)) {
			return path.Join("/dev", e.Name()), nil
		}
		seen = append(seen, "USB0::"+found+"::INSTR")
	}
	if len(seen) == 0 {
		return "", errors.New("no USBTMC instrument is plugged in")
	}
	return "", fmt.Errorf("that instrument is not plugged in; these are: %s", strings.Join(seen, ", "))
}

func (u *usbtmc) Write(ctx context.Context, message []byte) error {
	message = bytes.Clone(message)
	return detach(ctx, &u.busy, func() error {
		if err := u.device.setTimeout(tmcPatience); err != nil {
			return err
		}
		_, err := u.device.Write(message)
		return err
	})
}

func (u *usbtmc) Read(ctx context.Context, p []byte) (int, error) { return u.read(ctx, p, u.fetch) }

func (u *usbtmc) fetch(ctx context.Context) ([]byte, error) {
	var message []byte
	err := detach(ctx, &u.busy, func() error {
		u.await(ctx)
		for chunk := make([]byte, 1<<16); len(message) <= ieee488.MaxMessage; {
			if err := errors.Join(ctx.Err(), u.device.setTimeout(time.Duration(patience(ctx))*time.Millisecond)); err != nil {
				return err
			}
			n, err := u.device.Read(chunk)
			if err != nil {
				// Unless the transfer is aborted, every later one times out too.
				return errors.Join(err, u.device.abortRead())
			}
			if message = append(message, chunk[:n]...); n < len(chunk) {
				return nil
			}
		}
		return errors.New("the instrument sends without end")
	})
	if err != nil {
		return nil, err
	}
	return message, nil
}

// await polls the status byte through the first part of a long wait, so that a
// cancelled measurement does not leave the device blocked in the kernel.
func (u *usbtmc) await(ctx context.Context) {
	for time.Duration(patience(ctx))*time.Millisecond > tmcPatience+time.Second {
		status, err := u.device.statusByte()
		if err != nil || status&ieee488.MessageAvailable != 0 || pause(ctx, 5*time.Millisecond) != nil {
			return
		}
	}
}

func (u *usbtmc) Clear(ctx context.Context) error {
	u.rest = nil
	return detach(ctx, &u.busy, u.device.clear)
}

func (u *usbtmc) Close() error { return u.device.Close() }
