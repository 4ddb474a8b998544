package raster

import (
	"bufio"
	"io"
)

// The most that LZW and run-length coding can expand their input.
const (
	MaxLZW       = 4096
	MaxRunLength = 64
)

// Pieces returns a reader of the pieces that next returns one after another.
func Pieces(next func() ([]byte, error)) io.Reader { return &pieces{next: next} }

type pieces struct {
	next func() ([]byte, error)
	rest []byte
}

func (p *pieces) Read(b []byte) (int, error) {
	for len(p.rest) == 0 {
		piece, err := p.next()
		if err != nil {
			return 0, err
		}
		p.rest = piece
	}
	n := copy(b, p.rest)
	p.rest = p.rest[n:]
	return n, nil
}

// RunLength decodes TIFF's PackBits, which is PDF's RunLengthDecode.
func RunLength(r io.Reader) io.Reader {
	in := bufio.NewReader(r)
	var run [128]byte
	return Pieces(func() ([]byte, error) {
		code, err := in.ReadByte()
		if err != nil || code == 128 {
			return nil, err
		}
		if code < 128 {
			_, err = io.ReadFull(in, run[:code+1])
			return run[:code+1], err
		}
		value, err := in.ReadByte()
		n := 257 - int(code)
		for i := range n {
			run[i] = value
		}
		return run[:n], err
	})
}
