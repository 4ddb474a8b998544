// Package ieee488 holds the message syntax of IEEE 488.2: blocks, strings and
// separators.
package ieee488

import (
	"errors"
	"strconv"
)

// MessageAvailable is the status byte's MAV bit.
const MessageAvailable = 0x10

// MaxMessage is the longest message that is taken from a peer, in bytes.
const MaxMessage = 64 << 20

// Block wraps data as a definite-length block.
func Block(data []byte) []byte {
	count := strconv.Itoa(len(data))
	return append([]byte("#"+strconv.Itoa(len(count))+count), data...)
}

// ErrShort means that more bytes are needed.
var ErrShort = errors.New("the block is cut short")

// BlockHeader reads the header of a definite-length block at the start of b,
// and returns its length and that of the data.
func BlockHeader(b []byte) (header, size int, err error) {
	bad := errors.New("not a definite-length block")
	if len(b) > 0 && b[0] != '#' || len(b) > 1 && (b[1] < '1' || b[1] > '9') {
		return 0, 0, bad
	}
	if len(b) < 2 {
		return 0, 0, ErrShort
	}
	header = 2 + int(b[1]-'0')
	for i := 2; i < header; i++ {
		if i == len(b) {
			return 0, 0, ErrShort
		}
		if b[i] < '0' || b[i] > '9' {
			return 0, 0, bad
		}
		size = size*10 + int(b[i]-'0')
	}
	if size > MaxMessage {
		return 0, 0, errors.New("the block claims more than 64 MiB")
	}
	return header, size, nil
}

// Index returns the position of the first sep that is outside strings, blocks
// and parentheses, or -1. A line feed also ends a string or a parenthesis.
func Index(b []byte, sep byte) int {
	var closer byte
	for i := 0; i < len(b); i++ {
		switch c := b[i]; {
		case c == sep && (closer == 0 || sep == '\n'):
			return i
		case closer != 0:
			if c == closer {
				closer = 0
			}
		case c == '"' || c == '\'':
			closer = c
		case c == '(':
			closer = ')'
		case c == '#':
			header, size, err := BlockHeader(b[i:])
			if errors.Is(err, ErrShort) {
				return -1
			}
			if err == nil {
				i += header + size - 1
			}
		}
	}
	return -1
}

// Split cuts s at every sep that Index finds.
func Split(s string, sep byte) []string {
	var parts []string
	for b := []byte(s); ; {
		i := Index(b, sep)
		if i < 0 {
			return append(parts, string(b))
		}
		parts, b = append(parts, string(b[:i])), b[i+1:]
	}
}
