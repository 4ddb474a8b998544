package source

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/scanner/pagefile"
)

// state is what a file's content says about whether its writer has finished.
type state int

const (
	// ended files close with their format's end marker.
	ended state = iota
	// consistent files hold all that they promise, but their writer may be
	// about to add a page or a record, or may only have reserved the space.
	consistent
	// open files are recorder files that do not state their length.
	open
	// broken files cannot be read as they are.
	broken
	// foreign files are neither scans nor exports.
	foreign
)

// examine returns a file's state, and for a broken file the reason.
func examine(path string) (state, error) {
	file, err := os.Open(path)
	if err != nil {
		return unreadable(path, err)
	}
	defer file.Close()
	var buffer [8]byte
	n, _ := io.ReadFull(file, buffer[:]) // pagefile reports a file too short for it
	head := string(buffer[:n])
	if head == "0       " || head == "\xffBIOSEMI" {
		s, err := examineExport(file, head[0] != '0')
		if err != nil {
			err = fmt.Errorf("%s: %w", path, err)
		}
		return s, err
	}
	pages, err := pagefile.Open(path)
	switch {
	case n == 0 || errors.Is(err, pagefile.ErrFormat):
		return unreadable(path, err)
	case err != nil:
		return broken, err
	}
	pages.Close()
	if strings.HasPrefix(head, "\x89PNG") || strings.HasPrefix(head, "\xff\xd8") {
		return ended, nil
	}
	return consistent, nil
}

func unreadable(path string, err error) (state, error) {
	if meantAsScan(path) {
		return broken, err
	}
	return foreign, nil
}

// examineExport compares the size of an EDF or BDF file with its header.
func examineExport(file *os.File, wide bool) (state, error) {
	number := func(offset, width int64) int64 {
		field := make([]byte, width)
		if _, err := file.ReadAt(field, offset); err != nil {
			return 0
		}
		n, _ := strconv.ParseInt(strings.Trim(string(field), " \x00"), 10, 64) // 0 is refused below
		return n
	}
	records, signals := number(236, 8), number(252, 4)
	var recordSize int64
	for i := range signals {
		recordSize += number(256+216*signals+8*i, 8)
	}
	if wide {
		recordSize *= 3
	} else {
		recordSize *= 2
	}
	info, err := file.Stat()
	if err != nil {
		return broken, err
	}
	data := info.Size() - 256*(signals+1)
	switch {
	case recordSize <= 0 || data < recordSize:
		return broken, errors.New("the export's header is damaged, or no record follows it; export it again")
	case records > data/recordSize:
		return broken, fmt.Errorf("the export is truncated: it holds %d of its %d records; export it again", data/recordSize, records)
	case records != data/recordSize:
		return open, nil
	}
	return consistent, nil
}
