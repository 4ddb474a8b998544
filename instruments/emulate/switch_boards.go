package emulate

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/internal/modbus"
)

// board numbers the relays from 0.
func (s *Switch) board(driver string, most int) error {
	n := cmp.Or(s.config.Relays, 32)
	if n < 1 || n > most {
		return fmt.Errorf("a board has 1 to %d relays, not %d", most, n)
	}
	for i := range n {
		s.relays = append(s.relays, instruments.Relay(strconv.Itoa(i)))
	}
	s.description = connect.Description{Driver: driver, Relays: n}
	return nil
}

func speakNumato(s *Switch) error {
	s.split = func(b []byte) (start, end, next int) {
		end = bytes.IndexByte(b, '\r')
		return 0, max(end, 0), end + 1
	}
	s.run = func(_ context.Context, message []byte) []byte {
		reply := string(message) + "\n\r"
		if answer := s.numato(strings.TrimSpace(string(message))); answer != "" {
			reply += answer + "\n\r"
		}
		return []byte(reply + ">")
	}
	return s.board("numato", 64)
}

// numato answers a command. One that it does not know gets only the prompt.
func (s *Switch) numato(command string) string {
	switch command {
	case "ver":
		return "00000008"
	case "id get":
		return cmp.Or(s.config.Serial, "00000000")
	case "reset":
		s.openAll()
	}
	words := strings.Fields(command)
	if len(words) != 3 || words[0] != "relay" {
		return ""
	}
	base, width := 32, 1
	if len(s.relays) > 32 {
		base, width = 10, 2
	}
	i, err := strconv.ParseUint(words[2], base, 8)
	if err != nil || len(words[2]) != width || int(i) >= len(s.relays) {
		return ""
	}
	switch words[1] {
	case "on", "off":
		s.closed[i] = words[1] == "on"
	case "read":
		return strings.ToLower(onOff(s.closed[i]))
	}
	return ""
}

func speakModbus(s *Switch) error {
	const unit = 1
	s.split = func(b []byte) (start, end, next int) {
		start, end = modbus.FindRequest(b)
		return start, end, end
	}
	s.run = func(_ context.Context, frame []byte) []byte {
		if _, end := modbus.FindRequest(frame); end == 0 || end != len(frame) || frame[0] != unit {
			return nil
		}
		data, exception := s.modbus(frame[1], frame[2:len(frame)-2])
		if exception != 0 {
			return modbus.Frame(unit, frame[1]|modbus.Exception, exception)
		}
		return modbus.Frame(unit, frame[1], data...)
	}
	return s.board("modbus", 255)
}

func (s *Switch) modbus(function byte, request []byte) (data []byte, exception byte) {
	const illegalFunction, illegalAddress, illegalValue, toggle = 1, 2, 3, 0x5500
	address, value := int(binary.BigEndian.Uint16(request)), int(binary.BigEndian.Uint16(request[2:]))
	switch {
	case function == modbus.ReadRegisters && address == 0x8000 && value == 1:
		return []byte{2, 0, 200}, 0 // The firmware's version.
	case function == modbus.WriteCoil && address < len(s.closed):
		if value != 0 && value != modbus.CoilOn && value != toggle {
			return nil, illegalValue
		}
		s.closed[address] = value == modbus.CoilOn || value == toggle && !s.closed[address]
		return request, 0
	case function == modbus.WriteCoil || function == modbus.ReadRegisters:
		return nil, illegalAddress
	case function != modbus.ReadCoils && function != modbus.WriteCoils:
		return nil, illegalFunction
	case value == 0 || function == modbus.WriteCoils && len(request) != 5+(value+7)/8:
		return nil, illegalValue
	case address+value > len(s.closed):
		return nil, illegalAddress
	case function == modbus.WriteCoils:
		for i := range value {
			s.closed[address+i] = request[5+i/8]>>(i%8)&1 == 1
		}
		return request[:4], 0
	}
	data = make([]byte, 1+(value+7)/8)
	data[0] = byte(len(data) - 1)
	for i := range value {
		if s.closed[address+i] {
			data[1+i/8] |= 1 << (i % 8)
		}
	}
	return data, 0
}
