package jpeg

import "bytes"

// quickBits is the length up to which a code is found by one look-up.
const quickBits = 10

// codes is a Huffman table made ready for decoding (ITU-T T.81, annex C).
type codes struct {
	// quick holds, for each start of the data, the code's value above its length,
	// or 0 if the code is longer.
	quick [1 << quickBits]uint16
	// The codes of each length lie under limit, aligned to 16 bits. Their values
	// are found by adding offset.
	limit, offset [17]int32
	values        []byte
}

// newCodes returns nil for a table that is missing or impossible.
func newCodes(table huffman) *codes {
	if len(table) < 16 {
		return nil
	}
	c := &codes{values: table[16:]}
	var code, index int32
	for length := 1; length <= 16; length++ {
		n := int32(table[length-1])
		if code+n > 1<<length {
			return nil
		}
		c.offset[length] = index - code
		for i := int32(0); i < n && length <= quickBits; i++ {
			spare := quickBits - length
			for rest := range int32(1) << spare {
				c.quick[(code+i)<<spare|rest] = uint16(c.values[index+i])<<8 | uint16(length)
			}
		}
		code, index = code+n, index+n
		c.limit[length] = code << (16 - length)
		code <<= 1
	}
	return c
}

// long returns what quick would hold for a longer code, or 0 if there is none.
func (c *codes) long(window uint64) uint16 {
	start := int32(window >> 48)
	for length := quickBits + 1; length <= 16; length++ {
		if start < c.limit[length] {
			return uint16(c.values[start>>(16-length)+c.offset[length]])<<8 | uint16(length)
		}
	}
	return 0
}

// blockBytes is the most that one block can take: 64 codes of 16 bits, each with
// 15 more, and a word to look ahead.
const blockBytes = 64*4 + 8

// unstuff returns a scan's data without its stuffed bytes and restart markers,
// and the bit at which each interval between those ends. A block may be read
// from anywhere in it without running out of bytes.
func unstuff(scan []byte) (data []byte, ends []int) {
	data = make([]byte, 0, len(scan)+blockBytes)
	for {
		i := bytes.IndexByte(scan, 0xff)
		if i < 0 || i+1 == len(scan) {
			break
		}
		if data = append(data, scan[:i]...); scan[i+1] == 0 {
			data = append(data, 0xff)
		} else if ends = append(ends, 8*len(data)); scan[i+1] != rst0+byte(len(ends)-1)&7 {
			break
		}
		scan = scan[i+2:]
	}
	return data[:len(data)+blockBytes], ends
}
