package jpeg

import (
	"encoding/binary"
	"image"
	"sync"
)

// The digitizer needs only the brightness of a scan, and the standard library
// spends most of its time on the rest. So the usual kind of JPEG is decoded here:
// one core reads the codes, passing over those of the colours, while another
// turns them into pixels. All other kinds, and all damage, are left to the library.

// block holds the coefficients of 8 × 8 pixels, row by row.
type block [64]int16

// component is one block's place in a unit of the scan.
type component struct {
	dc, ac *codes
	// luma is set for a block of brightness, which lies x and y blocks into the unit.
	luma bool
	x, y int
}

// layout describes a sequential scan that holds all components, brightness first.
type layout struct {
	unit []component
	// A unit is wide × high blocks of brightness.
	wide, high int
	quantiser  []byte
}

func (s *Stream) lumaLayout() (l layout, ok bool) {
	frame := s.data[s.frame:]
	n := int(frame[5])
	if s.data[s.frame-3] == sof2 || frame[0] != 8 || s.scans != 1 || len(s.scan) != 4+2*n || n != 1 && (n != 3 || s.adobe || frame[6] == 'R') {
		return l, false
	}
	for c := range n {
		id, wide, high, tables := frame[6+3*c], int(frame[7+3*c]>>4), int(frame[7+3*c]&15), s.scan[2+2*c]
		if n == 1 {
			wide, high = 1, 1
		}
		if c == 0 {
			l.wide, l.high, l.quantiser = wide, high, s.quantisers[frame[8]]
		}
		dc, ac := newCodes(s.tables[tables>>4]), newCodes(s.tables[0x10|tables&15])
		if id != s.scan[1+2*c] || dc == nil || ac == nil || wide < 1 || high < 1 || wide > min(l.wide, 4) || high > min(l.high, 2) {
			return l, false
		}
		for i := range wide * high {
			l.unit = append(l.unit, component{dc, ac, c == 0, i % wide, i / wide})
		}
	}
	return l, l.quantiser != nil
}

// luma decodes the brightness alone. It returns nil if it cannot.
func (s *Stream) luma() *image.Gray {
	l, ok := s.lumaLayout()
	if !ok {
		return nil
	}
	across, down := (s.Width-1)/(8*l.wide)+1, (s.Height-1)/(8*l.high)+1
	img := image.NewGray(image.Rect(0, 0, 8*l.wide*across, 8*l.high*down))
	// A band is some rows of units. A few of them go round between the two cores.
	type band struct {
		top    int
		blocks []block
	}
	const bands = 4
	stride, rows := l.wide*across, max(1024/(l.wide*across*l.high), 1)
	free, full := make(chan []block, bands), make(chan band, bands)
	for range bands {
		free <- make([]block, stride*l.high*rows)
	}
	var painter sync.WaitGroup
	painter.Go(func() {
		scale := newScale(l.quantiser)
		for b := range full {
			for i := range b.blocks {
				scale.paint(&b.blocks[i], img.Pix[8*(b.top+i/stride)*img.Stride+8*(i%stride):], img.Stride)
			}
			clear(b.blocks)
			free <- b.blocks
		}
	})
	defer painter.Wait()
	defer close(full)

	data, ends := unstuff(s.data[s.scanStart:])
	at, level := 0, int16(0)
	for top := 0; top < down; top += rows {
		n := min(rows, down-top)
		blocks := (<-free)[:stride*l.high*n]
		for i := range n * across {
			if unit := top*across + i; unit > 0 && s.restartInterval > 0 && unit%s.restartInterval == 0 {
				if len(ends) < 2 || ends[0]-at >= 8 {
					return nil
				}
				at, ends, level = ends[0], ends[1:], 0
			}
			for _, c := range l.unit {
				if c.luma {
					b := &blocks[(i/across*l.high+c.y)*stride+i%across*l.wide+c.x]
					at = c.read(data, at, b)
					level += b[0]
					b[0] = level
				} else {
					at = c.skip(data, at)
				}
				if at < 0 || len(ends) == 0 || at > ends[0] {
					return nil
				}
			}
		}
		full <- band{top * l.high, blocks}
	}
	img.Rect = image.Rect(0, 0, s.Width, s.Height)
	return img
}

// unzigzag gives the place in a block of each coefficient as it is coded (ITU-T
// T.81, figure A.6).
var unzigzag = func() (places [64]uint8) {
	k := 0
	for sum := range 15 {
		for i := range sum + 1 {
			x, y := i, sum-i
			if sum%2 == 1 {
				x, y = y, x
			}
			if x < 8 && y < 8 {
				places[k] = uint8(8*y + x)
				k++
			}
		}
	}
	return places
}()

// read decodes the block that starts at a bit of the data, and returns the bit
// after it, or -1 (ITU-T T.81, F.2.2).
func (c *component) read(data []byte, at int, b *block) int {
	table := c.dc
	for k := 0; k < 64; k++ {
		window := binary.BigEndian.Uint64(data[at>>3:]) << (at & 7)
		code := table.quick[window>>(64-quickBits)]
		if code == 0 {
			if code = table.long(window); code == 0 {
				return -1
			}
		}
		length, size, zeros := code&31, code>>8&15, int(code>>12)
		at += int(length + size)
		if size == 0 && zeros != 15 && k > 0 {
			break
		}
		if k += zeros; k > 63 {
			return -1
		}
		window <<= length
		// A value whose first bit is 0 is negative.
		value := int64(window >> 1 >> (63 - size))
		b[unzigzag[k]&63] = int16(value - (1<<size-1)&^(int64(window)>>63))
		table = c.ac
	}
	return at
}

// skip is like read, but keeps nothing.
func (c *component) skip(data []byte, at int) int {
	table := c.dc
	for k := 0; k < 64; k++ {
		window := binary.BigEndian.Uint64(data[at>>3:]) << (at & 7)
		code := table.quick[window>>(64-quickBits)]
		if code == 0 {
			if code = table.long(window); code == 0 {
				return -1
			}
		}
		if at += int(code&31 + code>>8&15); code>>8 == 0 && k > 0 {
			break
		}
		k, table = k+int(code>>12), c.ac
	}
	return at
}
