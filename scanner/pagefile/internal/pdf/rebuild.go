package pdf

import (
	"bufio"
	"bytes"
	"io"
	"regexp"
	"strconv"
)

// rebuildDocument finds the objects by reading the whole file. Some scanners
// need it: scanimage, for one, may write a cross-reference of zeros.
func rebuildDocument(file *io.SectionReader) (*document, error) {
	d := newDocument(file)
	heading := regexp.MustCompile(`^(\d{1,9}) +\d+ +obj\b`)
	lines := bufio.NewScanner(io.NewSectionReader(file, 0, file.Size()))
	lines.Split(func(data []byte, _ bool) (int, []byte, error) {
		n := bytes.IndexAny(data, "\r\n") + 1
		if n == 0 && len(data) >= 1024 {
			n = len(data)
		}
		if n == 0 {
			return 0, nil, nil
		}
		return n, data[:n], nil
	})
	trailer := int64(-1)
	for at := int64(0); lines.Scan() && len(d.locations) <= maxObjects; at += int64(len(lines.Bytes())) {
		if m := heading.FindSubmatch(lines.Bytes()); m != nil {
			id, _ := strconv.Atoi(string(m[1])) // nine digits at most
			d.locations[reference(id)] = location{offset: at}
		} else if bytes.HasPrefix(lines.Bytes(), []byte("trailer")) {
			trailer = at + int64(len("trailer"))
		}
	}
	if trailer < 0 || lines.Err() != nil {
		return nil, errSyntax
	}
	o, _ := d.parserAt(trailer).object(0) // without a trailer no page is found
	d.trailer, _ = o.(dict)
	return d, nil
}
