// Package oncrpc holds as much of ONC RPC over TCP (RFC 5531) and of XDR
// (RFC 4506) as VXI-11 needs, and the numbers of VXI-11 itself.
package oncrpc

import (
	"encoding/binary"
	"errors"
	"io"
)

// The port mapper.
const (
	MapperProgram = 100000
	MapperVersion = 2
	MapperPort    = 111
	GetPort       = 3
	ProtocolTCP   = 6
)

// VXI-11's core channel and its procedures.
const (
	CoreProgram = 0x0607AF
	CoreVersion = 1

	CreateLink  = 10
	DeviceWrite = 11
	DeviceRead  = 12
	ReadStatus  = 13
	DeviceClear = 15
	DestroyLink = 23
)

// VXI-11's flags, reasons for the end of a read, and errors.
const (
	FlagEnd = 8

	ReasonCount = 1
	ReasonChar  = 2
	ReasonEnd   = 4

	NotAccessible = 3
	InvalidLink   = 4
	NotSupported  = 8
	Locked        = 11
	IOTimeout     = 15
)

const (
	lastFragment = 1 << 31
	maxRecord    = 4 << 20
)

// Words appends unsigned integers to b.
func Words(b []byte, words ...uint32) []byte {
	for _, w := range words {
		b = binary.BigEndian.AppendUint32(b, w)
	}
	return b
}

// Opaque appends counted, padded bytes to b.
func Opaque(b, data []byte) []byte {
	b = append(Words(b, uint32(len(data))), data...)
	return append(b, make([]byte, -len(data)&3)...)
}

// Decoder takes values off a record. After a failure it gives zeros.
type Decoder struct {
	rest []byte
	// Err is the first failure.
	Err error
}

func (d *Decoder) take(n uint64) []byte {
	if d.Err != nil || n > uint64(len(d.rest)) {
		d.Err = errors.New("an RPC record is cut short")
		return nil
	}
	b := d.rest[:n]
	d.rest = d.rest[n:]
	return b
}

// Word takes an unsigned integer.
func (d *Decoder) Word() uint32 {
	if b := d.take(4); b != nil {
		return binary.BigEndian.Uint32(b)
	}
	return 0
}

// Opaque takes counted, padded bytes.
func (d *Decoder) Opaque() []byte {
	n := uint64(d.Word())
	b := d.take(n)
	d.take(-n & 3)
	return b
}

// WriteRecord sends a record as one fragment.
func WriteRecord(w io.Writer, record []byte) error {
	_, err := w.Write(append(Words(nil, lastFragment|uint32(len(record))), record...))
	return err
}

// ReadRecord receives the fragments of a record.
func ReadRecord(r io.Reader) (*Decoder, error) {
	var record []byte
	for {
		var mark [4]byte
		if _, err := io.ReadFull(r, mark[:]); err != nil {
			return nil, err
		}
		word := binary.BigEndian.Uint32(mark[:])
		size, start := int(word&^lastFragment), len(record)
		if size > maxRecord-start {
			return nil, errors.New("the peer does not speak ONC RPC")
		}
		record = append(record, make([]byte, size)...)
		if _, err := io.ReadFull(r, record[start:]); err != nil {
			return nil, err
		}
		if word&lastFragment != 0 {
			return &Decoder{rest: record}, nil
		}
	}
}
