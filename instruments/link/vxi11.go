package link

import (
	"context"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/eegbench/eegbench/instruments/internal/ieee488"
	"github.com/eegbench/eegbench/instruments/internal/oncrpc"
)

// rpcClient calls one program over one TCP connection.
type rpcClient struct {
	conn                 net.Conn
	program, version, id uint32
}

func dialRPC(ctx context.Context, address string, program, version uint32) (*rpcClient, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	return &rpcClient{conn: conn, program: program, version: version}, nil
}

func (c *rpcClient) call(ctx context.Context, procedure uint32, args []byte) (d *oncrpc.Decoder, err error) {
	c.id++
	// A call in RPC version 2, with empty credentials and an empty verifier.
	record := append(oncrpc.Words(nil, c.id, 0, 2, c.program, c.version, procedure, 0, 0, 0, 0), args...)
	err = interruptible(ctx, c.conn, c.conn.SetDeadline, func() (err error) {
		if err = oncrpc.WriteRecord(c.conn, record); err != nil {
			return err
		}
		if d, err = oncrpc.ReadRecord(c.conn); err != nil {
			return err
		}
		id, isReply, denied := d.Word(), d.Word(), d.Word()
		d.Word()
		d.Opaque()
		if status := d.Word(); id != c.id || isReply != 1 || denied != 0 || status != 0 {
			return fmt.Errorf("the peer refused RPC procedure %d of program %d", procedure, c.program)
		}
		return d.Err
	})
	return d, err
}

// vxi11 is a link on VXI-11's core channel. It never asks for a lock or waits
// for one: some instruments answer any lock timeout but 0 with "locked".
type vxi11 struct {
	reply
	resource resource
	rpc      *rpcClient
	id       uint32
	maxWrite int
}

func openVXI11(ctx context.Context, r resource) (Link, error) {
	v := &vxi11{resource: r}
	if err := v.connect(ctx); err != nil {
		return nil, err
	}
	return v, nil
}

// corePort asks the port mapper at an address where VXI-11 is served.
func corePort(ctx context.Context, address string) (int, error) {
	mapper, err := dialRPC(ctx, address, oncrpc.MapperProgram, oncrpc.MapperVersion)
	if err != nil {
		return 0, err
	}
	defer mapper.conn.Close()
	d, err := mapper.call(ctx, oncrpc.GetPort, oncrpc.Words(nil, oncrpc.CoreProgram, oncrpc.CoreVersion, oncrpc.ProtocolTCP, 0))
	if err != nil {
		return 0, err
	}
	if port := d.Word(); port > 0 && port <= 65535 {
		return int(port), nil
	}
	return 0, errors.New("the host does not serve VXI-11; switch it on, or use ::5025::SOCKET")
}

func (v *vxi11) connect(ctx context.Context) (err error) {
	r := v.resource
	if r.port == 0 {
		r.port = oncrpc.MapperPort
		if r.port, err = corePort(ctx, r.address()); err != nil {
			return err
		}
	}
	rpc, err := dialRPC(ctx, r.address(), oncrpc.CoreProgram, oncrpc.CoreVersion)
	if err != nil {
		return err
	}
	v.rpc = rpc
	d, err := v.call(ctx, oncrpc.CreateLink, oncrpc.Opaque(oncrpc.Words(nil, 0, 0, 0), []byte(r.device)))
	if err != nil {
		_ = rpc.conn.Close()
		return err
	}
	v.id = d.Word()
	d.Word() // The abort channel's port.
	v.maxWrite = int(min(max(d.Word(), 64), 1<<20))
	return nil
}

// vxiError is an error code of VXI-11.
type vxiError uint32

func (e vxiError) Error() string {
	switch e {
	case oncrpc.NotAccessible:
		return "VXI-11: no such device; the usual name is inst0"
	case oncrpc.Locked:
		return "VXI-11: another controller has locked the instrument"
	case oncrpc.IOTimeout:
		return "VXI-11: the instrument timed out"
	}
	return fmt.Sprintf("VXI-11: error %d", uint32(e))
}

func (v *vxi11) call(ctx context.Context, procedure uint32, args []byte) (*oncrpc.Decoder, error) {
	d, err := v.rpc.call(ctx, procedure, args)
	if err != nil {
		return nil, err
	}
	if code := d.Word(); code != 0 {
		return nil, vxiError(code)
	}
	return d, d.Err
}

// patience is how many milliseconds the instrument may take: a little more
// than the caller will wait.
func patience(ctx context.Context) uint32 {
	left := time.Minute
	if deadline, ok := ctx.Deadline(); ok {
		left = min(max(time.Until(deadline), 0), time.Hour)
	}
	return uint32(left.Milliseconds()) + 100
}

func (v *vxi11) Write(ctx context.Context, message []byte) error {
	for len(message) > 0 {
		chunk, flags := message[:min(len(message), v.maxWrite)], uint32(0)
		if len(chunk) == len(message) {
			flags = oncrpc.FlagEnd
		}
		d, err := v.call(ctx, oncrpc.DeviceWrite, oncrpc.Opaque(oncrpc.Words(nil, v.id, patience(ctx), 0, flags), chunk))
		if err != nil {
			return err
		}
		taken := min(d.Word(), uint32(len(chunk)))
		if taken == 0 {
			return errors.New("VXI-11: the instrument takes no data")
		}
		message = message[taken:]
	}
	return nil
}

func (v *vxi11) Read(ctx context.Context, p []byte) (int, error) { return v.read(ctx, p, v.fetch) }

func (v *vxi11) fetch(ctx context.Context) (message []byte, err error) {
	for len(message) <= ieee488.MaxMessage {
		d, err := v.call(ctx, oncrpc.DeviceRead, oncrpc.Words(nil, v.id, 1<<16, patience(ctx), 0, 0, 0))
		if errors.Is(err, vxiError(oncrpc.IOTimeout)) {
			if err := pause(ctx, 10*time.Millisecond); err != nil {
				return nil, err
			}
			continue
		}
		if err != nil {
			return nil, err
		}
		reason := d.Word()
		message = append(message, d.Opaque()...)
		if d.Err != nil || reason&(oncrpc.ReasonEnd|oncrpc.ReasonChar) != 0 {
			return message, d.Err
		}
	}
	return nil, errors.New("VXI-11: the instrument sends without end")
}

// Clear sends a device clear, on a new connection if the old one was cut to
// cancel a call.
func (v *vxi11) Clear(ctx context.Context) error {
	v.rest = nil
	clear := func() error {
		_, err := v.call(ctx, oncrpc.DeviceClear, oncrpc.Words(nil, v.id, 0, 0, patience(ctx)))
		if errors.Is(err, vxiError(oncrpc.NotSupported)) {
			return nil
		}
		return err
	}
	if clear() == nil {
		return nil
	}
	_ = v.rpc.conn.Close()
	if err := v.connect(ctx); err != nil {
		return err
	}
	return clear()
}

func (v *vxi11) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), 250*time.Millisecond)
	defer cancel()
	// Closing the connection ends the link too, should this go unanswered.
	_, _ = v.call(ctx, oncrpc.DestroyLink, oncrpc.Words(nil, v.id))
	_ = v.rpc.conn.Close()
	return nil
}
