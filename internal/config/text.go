package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

// maxFile bounds a typed file, so that a wrong path is refused quickly.
const maxFile = 4 << 20

// ReadFile returns a typed file's bytes.
func ReadFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err == nil {
		defer f.Close()
		var data []byte
		if data, err = io.ReadAll(io.LimitReader(f, maxFile+1)); err == nil && len(data) <= maxFile {
			return data, nil
		} else if err == nil {
			err = fmt.Errorf("is larger than %d MiB, so it is not a file that eegbench reads as text", maxFile>>20)
		}
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return nil, fmt.Errorf("%s: %w", path, err)
}

var tidy = strings.NewReplacer(
	"\r\r\n", "\n", "\r\n", "\n", "\r", "\n",
	"\ufeff", "", "\u200b", "", "\x1a", "", // stray byte-order marks, zero-width spaces, DOS's end of file
	"\u00a0", " ", "\u202f", " ", "\u2009", " ",
)

// plainText turns UTF-8 or UTF-16, with any line ends, into plain UTF-8.
func plainText(name string, data []byte) (string, error) {
	head := data[:min(len(data), 2)]
	var err error
	switch {
	case bytes.Equal(head, []byte{0xff, 0xfe}), len(head) == 2 && head[0] != 0 && head[1] == 0:
		data, err = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(data)
	case bytes.Equal(head, []byte{0xfe, 0xff}), len(head) == 2 && head[0] == 0 && head[1] != 0:
		data, err = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Bytes(data)
	}
	if err != nil {
		return "", Problem{File: name, Text: "is damaged UTF-16; save it as UTF-8"}
	}
	text := tidy.Replace(string(data))
	for i, line := range strings.Split(text, "\n") {
		if strings.ContainsRune(line, 0) {
			return "", Problem{File: name, Line: i + 1, Text: "is not text in UTF-8 or UTF-16; save it as UTF-8"}
		}
		if !utf8.ValidString(line) {
			return "", Problem{File: name, Line: i + 1, Text: "is in a legacy code page, whose letters could be misread; save the file as UTF-8"}
		}
	}
	return norm.NFC.String(text), nil
}
