package link

import (
	"errors"
	"fmt"
	"net"
	"regexp"
	"runtime"
	"strconv"
	"strings"
)

type kind int

const (
	kindSerial kind = iota + 1
	kindSocket
	kindVXI11
	kindUSB
)

const prologixPort = 1234

// resource is a parsed VISA resource string.
type resource struct {
	kind kind
	// path is the node of a serial port or of a USBTMC device.
	path string
	host string
	port int
	// device is VXI-11's logical device.
	device          string
	vendor, product int
	serial          string
	// prologix says that the link leads to an adapter, and gpib where to go on.
	prologix bool
	gpib     int
}

func (r resource) address() string { return net.JoinHostPort(r.host, strconv.Itoa(r.port)) }

var resourceHead = regexp.MustCompile(`(?is)^(PRLGX-)?(ASRL|TCPIP|USB|GPIB)(.*)$`)

func parseResource(s string) (resource, error) {
	r, err := parseFields(splitResource(strings.TrimSpace(s)))
	if err != nil {
		return resource{}, fmt.Errorf("resource %q: %w", s, err)
	}
	return r, nil
}

// splitResource cuts at each "::" that is not within an IPv6 address's brackets.
func splitResource(s string) []string {
	var fields []string
	start, bracket := 0, false
	for i := 0; i < len(s); i++ {
		switch {
		case s[i] == '[' || s[i] == ']':
			bracket = s[i] == '['
		case !bracket && strings.HasPrefix(s[i:], "::"):
			fields = append(fields, s[start:i])
			i++
			start = i + 1
		}
	}
	return append(fields, s[start:])
}

func parseFields(fields []string) (r resource, err error) {
	head := resourceHead.FindStringSubmatch(fields[0])
	if head == nil {
		return r, errors.New("not a VISA resource; write for example ASRL/dev/ttyUSB0::INSTR or TCPIP0::host::5025::SOCKET")
	}
	family, board, rest := strings.ToUpper(head[2]), head[3], fields[1:]
	socket := false
	if n := len(rest); n > 0 {
		socket = strings.EqualFold(rest[n-1], "SOCKET")
		if socket || strings.EqualFold(rest[n-1], "INSTR") {
			rest = rest[:n-1]
		}
	}
	if r.prologix = head[1] != ""; r.prologix {
		if len(rest) == 0 || socket || family != "ASRL" && family != "TCPIP" {
			return r, errors.New("write PRLGX-ASRL/dev/ttyUSB0::22::INSTR or PRLGX-TCPIP0::host::1234::22::INSTR")
		}
		if r.gpib, err = whole("GPIB address", rest[len(rest)-1], 0, 30); err != nil {
			return r, err
		}
		rest = rest[:len(rest)-1]
	}
	switch {
	case socket && family != "TCPIP":
		err = errors.New("only a TCPIP resource can end in SOCKET")
	case family == "ASRL":
		err = r.parseSerial(board, rest)
	case !digits(board):
		err = fmt.Errorf("%s takes a board number and then \"::\", not %q", family, board)
	case family == "TCPIP":
		err = r.parseNetwork(rest, socket)
	case family == "USB":
		err = r.parseUSB(rest)
	default:
		err = errors.New("GPIB is reached through a Prologix adapter; write PRLGX-ASRL/dev/ttyUSB0::22::INSTR or PRLGX-TCPIP0::host::1234::22::INSTR")
	}
	return r, err
}

func (r *resource) parseSerial(board string, rest []string) error {
	r.kind, r.path = kindSerial, board
	if len(rest) == 1 && digits(board) && !digits(rest[0]) && !strings.EqualFold(rest[0], "INTFC") {
		r.path, rest = rest[0], nil
	}
	if r.path == "" || len(rest) > 0 {
		return errors.New("write a serial port as ASRL/dev/ttyUSB0::INSTR or ASRL3::INSTR")
	}
	if !digits(r.path) {
		return nil
	}
	n, err := whole("serial port", r.path, 1, 256)
	if r.path = "/dev/ttyS" + strconv.Itoa(n-1); runtime.GOOS == "windows" {
		r.path = "COM" + strconv.Itoa(n)
	}
	return err
}

func (r *resource) parseNetwork(rest []string, socket bool) (err error) {
	if len(rest) == 0 || len(rest) > 2 || socket && len(rest) != 2 {
		return errors.New("write TCPIP0::host::5025::SOCKET for raw TCP, or TCPIP0::host::inst0::INSTR for VXI-11")
	}
	host, port, direct := rest[0], "", false
	switch {
	case r.prologix && len(rest) == 1:
		r.kind, r.port = kindSocket, prologixPort
	case r.prologix || socket:
		r.kind, port, direct = kindSocket, rest[1], true
	default:
		r.kind, r.device = kindVXI11, "inst0"
		host, port, direct = strings.Cut(host, ",")
		if len(rest) == 2 {
			r.device = strings.ToLower(rest[1])
		}
		if strings.HasPrefix(r.device, "hislip") {
			return errors.New("HiSLIP is not supported; write inst0::INSTR or 5025::SOCKET after the host")
		}
		if digits(r.device) {
			return errors.New("a resource with a port number ends in ::SOCKET, and one for VXI-11 in ::inst0::INSTR")
		}
	}
	r.host = strings.ToLower(strings.TrimSuffix(strings.TrimPrefix(host, "["), "]"))
	if r.host == "" || strings.ContainsAny(r.host, " \t\r\n/,[]") || strings.Contains(host, ":") && host[0] != '[' {
		return fmt.Errorf("%q is not a host name or an address", host)
	}
	if direct {
		r.port, err = whole("port", port, 1, 65535)
	}
	return err
}

func (r *resource) parseUSB(rest []string) error {
	r.kind = kindUSB
	if len(rest) == 1 && strings.HasPrefix(rest[0], "/") {
		r.path = rest[0]
		return nil
	}
	if len(rest) < 3 || len(rest) > 4 || rest[2] == "" || len(rest) == 4 && !digits(rest[3]) {
		return errors.New("write USB0::vendor::product::serial::INSTR or USB0::/dev/usbtmc0::INSTR")
	}
	for i, id := range []*int{&r.vendor, &r.product} {
		text, base := strings.ToLower(rest[i]), 10
		if hex, ok := strings.CutPrefix(text, "0x"); ok {
			text, base = hex, 16
		}
		n, err := strconv.ParseUint(text, base, 16)
		if err != nil {
			return fmt.Errorf("USB id %q: write it as 0x0957 or 2391", rest[i])
		}
		*id = int(n)
	}
	r.serial = rest[2]
	return nil
}

// digits reports whether s holds nothing but digits.
func digits(s string) bool { return strings.Trim(s, "0123456789") == "" }

func whole(what, s string, least, most int) (int, error) {
	n, err := strconv.Atoi(s)
	if err != nil || !digits(s) || n < least || n > most {
		return 0, fmt.Errorf("%s %q is not a number from %d to %d", what, s, least, most)
	}
	return n, nil
}
