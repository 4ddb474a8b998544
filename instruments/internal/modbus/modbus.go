// Package modbus holds the framing of Modbus RTU.
package modbus

import "encoding/binary"

// The functions that relay boards have.
const (
	ReadCoils     = 0x01
	ReadRegisters = 0x03
	WriteCoil     = 0x05
	WriteCoils    = 0x0F
	// Exception is added to the function of a refused request.
	Exception = 0x80
)

// CoilOn is the value that energises a coil.
const CoilOn = 0xFF00

func crc(b []byte) uint16 {
	sum := uint16(0xFFFF)
	for _, c := range b {
		sum ^= uint16(c)
		for range 8 {
			sum = sum>>1 ^ 0xA001*(sum&1)
		}
	}
	return sum
}

// Frame puts a unit and a function before data, and the checksum after it.
func Frame(unit, function byte, data ...byte) []byte {
	b := append([]byte{unit, function}, data...)
	return binary.LittleEndian.AppendUint16(b, crc(b))
}

// Words is two numbers as a request carries them.
func Words(a, b int) []byte { return []byte{byte(a >> 8), byte(a), byte(b >> 8), byte(b)} }

// FindReply returns the bounds of the first intact reply in b, or two zeros.
func FindReply(b []byte) (start, end int) {
	return find(b, func(b []byte) int {
		switch {
		case b[1]&Exception != 0:
			return 5
		case b[1] == ReadCoils || b[1] == ReadRegisters:
			return 5 + int(b[2])
		}
		return 8
	})
}

// FindRequest returns the bounds of the first intact request in b, or two zeros.
func FindRequest(b []byte) (start, end int) {
	return find(b, func(b []byte) int {
		if b[1] == WriteCoils && len(b) > 6 {
			return 9 + int(b[6])
		}
		return 8
	})
}

// find goes by checksums, since a USB adapter or a network does not keep the
// silences that part frames on the wire.
func find(b []byte, size func([]byte) int) (start, end int) {
	for ; start+5 <= len(b); start++ {
		if end = start + size(b[start:]); end <= len(b) && crc(b[start:end]) == 0 {
			return start, end
		}
	}
	return 0, 0
}
