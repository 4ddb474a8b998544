package paper

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"slices"
)

// Encode writes the scan in its look's format, tagged with s.DPI. A DPI of 0
// leaves the tag out.
func (s *Scan) Encode(w io.Writer) error {
	var file bytes.Buffer
	var tag []byte
	var head int // the length of what must come before the tag
	switch s.format {
	case JPEG:
		if err := jpeg.Encode(&file, s.Image, &jpeg.Options{Quality: s.quality}); err != nil {
			return err
		}
		dpi := binary.BigEndian.AppendUint16(nil, uint16(math.Round(s.DPI)))
		head, tag = 2, slices.Concat([]byte("\xff\xe0\x00\x10JFIF\x00\x01\x02\x01"), dpi, dpi, []byte{0, 0})
	case PNG:
		if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, s.Image); err != nil {
			return err
		}
		perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(s.DPI/0.0254)))
		tag = slices.Concat([]byte("\x00\x00\x00\x09pHYs"), perMetre, perMetre, []byte{1})
		head, tag = 33, binary.BigEndian.AppendUint32(tag, crc32.ChecksumIEEE(tag[4:]))
	default:
		return fmt.Errorf("unknown image format %q: use %s or %s", s.format, JPEG, PNG)
	}
	if s.DPI == 0 {
		tag = nil
	}
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(file.Next(head)), bytes.NewReader(tag), &file))
	return err
}
