package emulate

import (
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"time"

	"github.com/eegbench/eegbench/instruments/internal/ieee488"
	"github.com/eegbench/eegbench/instruments/internal/oncrpc"
)

// ServeVXI11 serves an instrument over VXI-11. The one port is both the core
// channel and its port mapper, so at port 111 any client can find it.
func ServeVXI11(i Instrument, address string) (*Server, error) {
	format := func(host string, port int) string {
		if port != oncrpc.MapperPort {
			host += fmt.Sprint(",", port)
		}
		return "TCPIP0::" + host + "::inst0::INSTR"
	}
	return serveNetwork(i, address, format, func(s *Server, conn net.Conn) {
		v := &vxi11{session: newSession(i.base(), overBus, nil), address: conn.LocalAddr().(*net.TCPAddr)}
		defer v.end()
		v.serve(s.life, conn)
	})
}

// The outcomes of a call that was accepted.
const (
	rpcSuccess = iota
	rpcNoProgram
	rpcWrongVersion
	rpcNoProcedure
	rpcGarbage
)

const (
	linkID = 7
	// maxWrite is small, as on real instruments, so that clients must split.
	maxWrite = 1024
)

// vxi11 is one connection, which may hold one link.
type vxi11 struct {
	*session
	address *net.TCPAddr
	linked  bool
	message []byte
}

func (v *vxi11) serve(ctx context.Context, conn io.ReadWriter) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	// Reading ahead shows when the client has gone, which ends a waiting read.
	calls := make(chan *oncrpc.Decoder)
	go func() {
		defer close(calls)
		defer cancel()
		for d, err := oncrpc.ReadRecord(conn); err == nil; d, err = oncrpc.ReadRecord(conn) {
			calls <- d
		}
	}()
	for d := range calls {
		id, _, _, program, version, procedure := d.Word(), d.Word(), d.Word(), d.Word(), d.Word(), d.Word()
		for range 2 { // The credentials and the verifier.
			d.Word()
			d.Opaque()
		}
		status, result := v.dispatch(ctx, program, version, procedure, d)
		if d.Err != nil {
			status, result = rpcGarbage, nil
		}
		_ = oncrpc.WriteRecord(conn, append(oncrpc.Words(nil, id, 1, 0, 0, 0, status), result...))
	}
}

func (v *vxi11) dispatch(ctx context.Context, program, version, procedure uint32, d *oncrpc.Decoder) (status uint32, result []byte) {
	switch {
	case program != oncrpc.MapperProgram && program != oncrpc.CoreProgram:
		return rpcNoProgram, nil
	case procedure == 0:
		return rpcSuccess, nil
	case program == oncrpc.CoreProgram && version != oncrpc.CoreVersion:
		return rpcWrongVersion, oncrpc.Words(nil, oncrpc.CoreVersion, oncrpc.CoreVersion)
	case program == oncrpc.CoreProgram:
		return rpcSuccess, v.device(ctx, procedure, d)
	case version != oncrpc.MapperVersion:
		return rpcWrongVersion, oncrpc.Words(nil, oncrpc.MapperVersion, oncrpc.MapperVersion)
	case procedure != oncrpc.GetPort:
		return rpcNoProcedure, nil
	case d.Word() == oncrpc.CoreProgram:
		return rpcSuccess, oncrpc.Words(nil, uint32(v.address.Port))
	}
	return rpcSuccess, oncrpc.Words(nil, 0)
}

// device answers a procedure of the core channel.
func (v *vxi11) device(ctx context.Context, procedure uint32, d *oncrpc.Decoder) []byte {
	// A failure is followed by zeros in place of the procedure's results.
	failure := func(code uint32) []byte {
		results := map[uint32]int{oncrpc.CreateLink: 3, oncrpc.DeviceWrite: 1, oncrpc.DeviceRead: 2, oncrpc.ReadStatus: 1}[procedure]
		return append(oncrpc.Words(nil, code), make([]byte, 4*results)...)
	}
	if first := d.Word(); procedure != oncrpc.CreateLink && (!v.linked || first != linkID) {
		return failure(oncrpc.InvalidLink)
	}
	switch procedure {
	case oncrpc.CreateLink:
		if _, _, name := d.Word(), d.Word(), d.Opaque(); !strings.EqualFold(string(name), "inst0") {
			return failure(oncrpc.NotAccessible)
		}
		v.linked = true
		return oncrpc.Words(nil, 0, linkID, 0, maxWrite)
	case oncrpc.DeviceWrite:
		_, _, flags, data := d.Word(), d.Word(), d.Word(), d.Opaque()
		taken := min(len(data), maxWrite)
		if v.message = append(v.message, data[:taken]...); len(v.message) > ieee488.MaxMessage {
			v.message = nil
		}
		if flags&oncrpc.FlagEnd != 0 && taken == len(data) {
			v.submit(v.message)
			v.message = nil
		}
		return oncrpc.Words(nil, 0, uint32(taken))
	case oncrpc.DeviceRead:
		most, timeout := d.Word(), d.Word()
		part, last := v.take(ctx, int(min(most, maxWrite)), time.Duration(timeout)*time.Millisecond)
		if part == nil {
			return failure(oncrpc.IOTimeout)
		}
		var reason uint32
		if last {
			reason = oncrpc.ReasonEnd
		} else if len(part) == int(most) {
			reason = oncrpc.ReasonCount
		}
		return oncrpc.Opaque(oncrpc.Words(nil, 0, reason), part)
	case oncrpc.ReadStatus:
		return oncrpc.Words(nil, 0, uint32(v.status()))
	case oncrpc.DeviceClear:
		v.message = nil
		v.clear()
	case oncrpc.DestroyLink:
		v.linked = false
	default:
		return failure(oncrpc.NotSupported)
	}
	return oncrpc.Words(nil, 0)
}
