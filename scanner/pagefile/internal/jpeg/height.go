package jpeg

import "errors"

// huffman is a table as it is stored: the number of codes of each length from 1
// to 16, then their values.
type huffman []byte

// readTables keeps the tables of a DHT segment, by class and number.
func (s *Stream) readTables(body []byte) {
	for len(body) >= 17 {
		size := 16
		for _, n := range body[1:17] {
			size += int(n)
		}
		if 1+size > len(body) {
			return
		}
		s.tables[body[0]] = huffman(body[1 : 1+size])
		body = body[1+size:]
	}
}

// bitReader reads entropy-coded data, and stops for good at a marker.
type bitReader struct {
	data    []byte
	current byte
	left    int
	stopped bool
}

func (r *bitReader) bit() int {
	if r.left == 0 {
		if len(r.data) < 2 || r.data[0] == 0xff && r.data[1] != 0 {
			r.stopped = true
			return 0
		}
		r.current, r.left, r.data = r.data[0], 8, r.data[1:]
		if r.current == 0xff {
			r.data = r.data[1:]
		}
	}
	r.left--
	return int(r.current>>r.left) & 1
}

// symbol reads a code, and passes over the bits of the value that follows it.
func (r *bitReader) symbol(table huffman) byte {
	code, index := 0, 16
	for _, n := range table[:min(16, len(table))] {
		if code = code<<1 | r.bit(); code < int(n) {
			symbol := table[index+code]
			for range symbol & 15 {
				r.bit()
			}
			return symbol
		}
		code, index = code-int(n), index+int(n)
	}
	r.stopped = true
	return 0
}

func (r *bitReader) block(dc, ac huffman) {
	r.symbol(dc)
	for k := 1; k < 64 && !r.stopped; k++ {
		symbol := r.symbol(ac)
		if symbol == 0 {
			return
		}
		k += int(symbol >> 4)
	}
}

// restart passes a restart marker.
func (r *bitReader) restart() {
	if len(r.data) < 2 || r.data[0] != 0xff || r.data[1]&^7 != rst0 {
		r.stopped = true
		return
	}
	r.data, r.left = r.data[2:], 0
}

// countLines finds the height of an image that states none, by walking the
// codes of its one scan without decoding them.
func (s *Stream) countLines() (int, error) {
	frame := s.data[s.frame:]
	components := int(frame[5])
	if s.data[s.frame-3] == sof2 || len(s.scan) != 4+2*components {
		return 0, errors.New("the JPEG states no height, and is coded in several passes; scan as PNG, or set the page's length")
	}
	var blocks []byte // each block's pair of table numbers, in one unit
	unitWidth, unitHeight := 8, 8
	for c := range components {
		h, v := int(frame[7+3*c]>>4), int(frame[7+3*c]&15)
		if components == 1 {
			h, v = 1, 1
		}
		unitWidth, unitHeight = max(unitWidth, 8*h), max(unitHeight, 8*v)
		for range max(1, h*v) {
			blocks = append(blocks, s.scan[2+2*c])
		}
	}
	across := max(1, (s.Width+unitWidth-1)/unitWidth)
	r := bitReader{data: s.data[s.scanStart:]}
	for units := 0; ; units++ {
		if s.restartInterval > 0 && units > 0 && units%s.restartInterval == 0 {
			r.restart()
		}
		for _, numbers := range blocks {
			r.block(s.tables[numbers>>4], s.tables[0x10|numbers&15])
		}
		if lines := units / across * unitHeight; r.stopped || lines >= unknownHeight {
			return min(lines, unknownHeight), nil
		}
	}
}
