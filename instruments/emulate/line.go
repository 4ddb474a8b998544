package emulate

import (
	"bytes"
	"context"
)

// Line is a device that takes lines of text, and whose answers are the caller's.
type Line struct{ core }

// NewLine returns a device that calls answer for each command, one at a time and
// without its line ending. An answer that is not empty is sent with CR LF.
func NewLine(answer func(command string) string) *Line {
	l := new(Line)
	l.init(Config{})
	l.split = func(b []byte) (start, end, next int) {
		end = bytes.IndexAny(b, "\r\n")
		return 0, max(end, 0), end + 1
	}
	l.run = func(_ context.Context, message []byte) []byte {
		if message = bytes.TrimRight(message, "\r\n"); len(message) == 0 {
			return nil
		}
		if reply := answer(string(message)); reply != "" {
			return []byte(reply + "\r\n")
		}
		return nil
	}
	return l
}
