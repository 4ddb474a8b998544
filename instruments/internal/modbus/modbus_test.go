package modbus

import (
	"bytes"
	"testing"
)

// The frames are those of Waveshare's manual.
func TestFrames(t *testing.T) {
	for value, want := range map[int]string{CoilOn: "\x01\x05\x00\x00\xFF\x00\x8C\x3A", 0: "\x01\x05\x00\x00\x00\x00\xCD\xCA"} {
		if got := Frame(1, WriteCoil, Words(0, value)...); string(got) != want {
			t.Errorf("% X", got)
		}
	}
}

func FuzzFindReply(f *testing.F) {
	f.Add([]byte("\x00\xFF\x01\x01\x01\x00\x51\x88\x01"))
	f.Fuzz(func(t *testing.T, b []byte) {
		start, end := FindReply(b)
		if frame := b[start:end]; end > 0 && !bytes.Equal(frame, Frame(frame[0], frame[1], frame[2:len(frame)-2]...)) {
			t.Errorf("% X is no frame", frame)
		}
	})
}
