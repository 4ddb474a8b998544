package locate

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/trace"
)

// spool is a folder of digitized pages, each named by the hash of its content.
type spool string

// spooled is what is kept of a sheet.
type spooled struct {
	Traces []trace.Trace
	Marker *trace.Trace
	// Counts holds the length of each array of samples.
	Counts []int
}

// samples lists the sheet's arrays, which are stored raw since gob is slow at them.
func (s *spooled) samples() []*[]float32 {
	var all []*[]float32
	add := func(t *trace.Trace) { all = append(all, &t.Y, &t.Low, &t.High, &t.Ink) }
	for i := range s.Traces {
		add(&s.Traces[i])
	}
	if s.Marker != nil {
		add(s.Marker)
	}
	return all
}

// put stores a sheet and returns its name. Equal sheets get the same name.
func (s spool) put(sheet *scanner.Sheet) (string, error) {
	head := spooled{Traces: slices.Clone(sheet.Traces)}
	if sheet.Marker != nil {
		head.Marker = new(*sheet.Marker)
	}
	var raw []byte
	for _, samples := range head.samples() {
		head.Counts = append(head.Counts, len(*samples))
		for _, y := range *samples {
			raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(y))
		}
		*samples = nil
	}
	var content bytes.Buffer
	if err := gob.NewEncoder(&content).Encode(head); err != nil {
		return "", err
	}
	content.Write(raw)
	sum := sha256.Sum256(content.Bytes())
	name := hex.EncodeToString(sum[:16])
	f, err := os.OpenFile(filepath.Join(string(s), name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, os.ErrExist) {
		return name, nil
	}
	if err == nil {
		_, err = f.Write(content.Bytes())
		err = errors.Join(err, f.Close())
	}
	if err != nil {
		return "", fmt.Errorf("storing a digitized page: %w", err)
	}
	return name, nil
}

func (s spool) get(name string) (spooled, error) {
	var sheet spooled
	content, err := os.ReadFile(filepath.Join(string(s), name))
	rest := bytes.NewBuffer(content)
	if err == nil {
		err = gob.NewDecoder(rest).Decode(&sheet)
	}
	for i, samples := range sheet.samples() {
		if err != nil || sheet.Counts[i] == 0 {
			continue
		}
		raw := rest.Next(4 * sheet.Counts[i])
		if len(raw) < 4*sheet.Counts[i] {
			err = io.ErrUnexpectedEOF
		}
		*samples = make([]float32, len(raw)/4)
		for j := range *samples {
			(*samples)[j] = math.Float32frombits(binary.LittleEndian.Uint32(raw[4*j:]))
		}
	}
	if err != nil {
		return spooled{}, fmt.Errorf("reading back a digitized page: %w", err)
	}
	return sheet, nil
}
