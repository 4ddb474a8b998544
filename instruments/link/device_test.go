package link

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// handshaker is a port whose instrument drops DSR at 100 characters, as a
// 34401A does, and takes 10 more.
type handshaker struct {
	*io.PipeReader
	mu             sync.Mutex
	buffered, took int
	overrun        bool
}

func (h *handshaker) Write(p []byte) (int, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.buffered, h.took = h.buffered+len(p), h.took+len(p)
	h.overrun = h.overrun || h.buffered > 110
	return len(p), nil
}

func (h *handshaker) Drain() error { return nil }

func (h *handshaker) DSR() (bool, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	ready := h.buffered < 100
	if !ready {
		h.buffered--
	}
	return ready, nil
}

// A pseudo-terminal has no modem lines, so DSR is tested on a stand-in.
func TestDSRKeepsTheInstrumentFromOverrunning(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		silent, _ := io.Pipe()
		h := &handshaker{PipeReader: silent}
		l := newSerialLink(h, flowDSR, "", func() {})
		defer l.Close()
		if err := l.Write(t.Context(), make([]byte, 1000)); err != nil || h.overrun || h.took != 1000 {
			t.Errorf("%v; %d bytes taken, overrun %v", err, h.took, h.overrun)
		}
		h.buffered = 1 << 30
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if err := l.Write(ctx, []byte("x")); !errors.Is(err, context.DeadlineExceeded) || h.took != 1000 {
			t.Errorf("with DSR low: %v", err)
		}
	})
}

// kernel stands in for the usbtmc driver. Its instrument echoes a message after
// the delay that the message names, and is stuck once a read has timed out.
type kernel struct {
	timeout time.Duration
	reply   string
	ready   time.Time
	stuck   bool
	// noStatus is an instrument without the USB488 status byte.
	noStatus bool
}

func (k *kernel) Write(p []byte) (int, error) {
	delay, _ := time.ParseDuration(string(p))
	k.reply, k.ready = string(p), time.Now().Add(delay)
	return len(p), nil
}

func (k *kernel) Read(p []byte) (int, error) {
	if k.stuck = k.stuck || time.Until(k.ready) > k.timeout; k.stuck {
		time.Sleep(k.timeout)
		return 0, errors.New("connection timed out")
	}
	time.Sleep(time.Until(k.ready))
	n := copy(p, k.reply)
	k.reply = k.reply[n:]
	return n, nil
}

func (k *kernel) statusByte() (byte, error) {
	if k.noStatus {
		return 0, errors.ErrUnsupported
	}
	if time.Until(k.ready) > 0 {
		return 0, nil
	}
	return 0x10, nil
}

func (k *kernel) setTimeout(d time.Duration) error { k.timeout = d; return nil }
func (k *kernel) abortRead() error                 { k.stuck = false; return nil }
func (k *kernel) clear() error                     { k.reply = ""; return nil }
func (k *kernel) Close() error                     { return nil }

func echo(ctx context.Context, l Link, message string, limit time.Duration) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	if err := l.Write(ctx, []byte(message)); err != nil {
		return "", err
	}
	b := make([]byte, 1<<20)
	n, err := l.Read(ctx, b)
	return string(b[:n]), err
}

// pyvisa-py issue 177: after one timeout, every USBTMC read timed out.
func TestUSBTMCRecoversFromATimeout(t *testing.T) {
	for _, noStatus := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			l, start := &usbtmc{device: &kernel{noStatus: noStatus}}, time.Now()
			if _, err := echo(t.Context(), l, "1h", time.Second); !errors.Is(err, context.DeadlineExceeded) || time.Since(start) != time.Second {
				t.Fatal(err, time.Since(start))
			}
			if err := l.Clear(t.Context()); err != nil {
				t.Fatal(err)
			}
			for _, message := range []string{"1s", "80s", strings.Repeat("x", 200_000)} {
				if got, err := echo(t.Context(), l, message, 2*time.Minute); got != message+"\n" || err != nil {
					t.Errorf("%.10s gave %.10q, %v", message, got, err)
				}
			}
		})
	}
}

func TestUSBTMCIsFreeSoonAfterALongWaitIsCancelled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l, start := &usbtmc{device: new(kernel)}, time.Now()
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, cancel)
		if _, err := echo(ctx, l, "80s", 2*time.Minute); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		if err := l.Clear(t.Context()); err != nil || time.Since(start) > 2*time.Second {
			t.Fatal(err, time.Since(start))
		}
	})
}

func TestUSBTMCIsFoundByItsSerialNumber(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no sysfs")
	}
	root := t.TempDir()
	class := filepath.Join(root, "usbmisc")
	for node, serial := range map[string]string{"usbtmc0": "MY1", "usbtmc1": "MY2"} {
		device := filepath.Join(root, serial)
		if err := errors.Join(os.MkdirAll(device+"/interface", 0o700), os.MkdirAll(class+"/"+node, 0o700),
			os.Symlink(device+"/interface", class+"/"+node+"/device"), os.WriteFile(device+"/serial", []byte(serial+"\n"), 0o600),
			os.WriteFile(device+"/idVendor", []byte("0957\n"), 0o600), os.WriteFile(device+"/idProduct", []byte("2c07\n"), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	if path, err := findUSBTMC(class, resource{vendor: 0x957, product: 0x2C07, serial: "my2"}); path != "/dev/usbtmc1" {
		t.Error(path, err)
	}
	if _, err := findUSBTMC(class, resource{vendor: 0x957, product: 0x2C07, serial: "MY3"}); err == nil || !strings.Contains(err.Error(), "USB0::0x0957::0x2c07::MY1::INSTR") {
		t.Error(err)
	}
}
