package wire

import (
	"bytes"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/eegbench/eegbench/instruments/internal/ieee488"
)

func (w *Wire) fill(ctx context.Context) error {
	if len(w.received) > ieee488.MaxMessage+16 {
		return w.check(ctx, errors.New("the instrument sends without end"))
	}
	n, err := w.link.Read(ctx, w.chunk[:])
	w.received = append(w.received, w.chunk[:n]...)
	return w.check(ctx, err)
}

func (w *Wire) skipEnding() {
	for w.skip != "" && len(w.received) > 0 {
		i := strings.IndexByte(w.skip, w.received[0])
		if i < 0 {
			w.skip = ""
			return
		}
		w.received, w.skip = w.received[1:], w.skip[i+1:]
	}
}

// Receive reads until size, which sees all that has arrived, returns the length
// of a whole reply, or an error.
func (w *Wire) Receive(ctx context.Context, size func(received []byte) (int, error)) ([]byte, error) {
	for {
		w.skipEnding()
		n, err := size(w.received)
		if err != nil {
			return nil, err
		}
		if n > 0 {
			reply := w.received[:n:n]
			w.received = w.received[n:]
			w.note('<', bytes.TrimRight(reply, "\r\n"))
			return reply, nil
		}
		if err := w.fill(ctx); err != nil {
			return nil, err
		}
	}
}

// ReadLine reads a line that ends in LF, CR, CR LF or LF CR, and trims it.
func (w *Wire) ReadLine(ctx context.Context) (string, error) { return w.readLine(ctx, false) }

// ReadReply is ReadLine for SCPI, where a block may hold any byte.
func (w *Wire) ReadReply(ctx context.Context) (string, error) { return w.readLine(ctx, true) }

func (w *Wire) readLine(ctx context.Context, blocks bool) (string, error) {
	i, blockEnd, quoted := 0, 0, false
	line, err := w.Receive(ctx, func(b []byte) (int, error) {
		for ; i < len(b); i++ {
			switch c := b[i]; {
			case c == '\r' || c == '\n':
				return i + 1, nil
			case c == '"':
				quoted = !quoted
			case c == '#' && blocks && !quoted && (i == 0 || b[i-1] == ',' || b[i-1] == ';'):
				header, size, err := ieee488.BlockHeader(b[i:])
				if errors.Is(err, ieee488.ErrShort) {
					return 0, nil
				}
				if err == nil {
					blockEnd = i + header + size
					i = blockEnd - 1
				}
			}
		}
		return 0, nil
	})
	if err != nil {
		return "", err
	}
	if w.skip = "\n"; line[len(line)-1] == '\n' {
		w.skip = "\r"
	}
	const blank = " \t\r\n\x00"
	end := max(len(bytes.TrimRight(line, blank)), blockEnd)
	return strings.TrimLeft(string(line[:end]), blank), nil
}

// ReadBlock reads a definite-length block, with or without a line ending.
func (w *Wire) ReadBlock(ctx context.Context) ([]byte, error) {
	var start int
	block, err := w.Receive(ctx, func(b []byte) (int, error) {
		header, size, err := ieee488.BlockHeader(b)
		if errors.Is(err, ieee488.ErrShort) || err == nil && len(b) < header+size {
			return 0, nil
		}
		start = header
		return header + size, err
	})
	if err != nil {
		return nil, err
	}
	w.skip = "\r\n"
	return block[start:], nil
}

// Unasked reports whether anything has arrived that was not read.
func (w *Wire) Unasked(ctx context.Context) (bool, error) {
	if b, ok := w.link.(interface{ Buffered() int }); ok && b.Buffered() > 0 {
		if err := w.fill(ctx); err != nil {
			return false, err
		}
	}
	w.skipEnding()
	return len(w.received) > 0, nil
}

// Discard drops what has arrived, and what arrives until the link has been
// silent for quiet.
func (w *Wire) Discard(ctx context.Context, quiet time.Duration) error {
	for {
		more, err := w.Unasked(ctx)
		if err == nil && !more && quiet > 0 {
			brief, cancel := context.WithTimeout(ctx, quiet)
			err = w.fill(brief)
			if more = err == nil; !more && brief.Err() != nil {
				err = ctx.Err()
			}
			cancel()
		}
		if err != nil || !more {
			return err
		}
		w.note('~', w.received)
		w.received = nil
	}
}
