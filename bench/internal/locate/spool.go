package locate

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/trace"
)

// spool is a folder of digitized pages, each named by the hash of its content.
type spool string

// spooled is what is kept of a sheet.
type spooled struct {
	Traces []trace.Trace
	Marker *trace.Trace
}

// put stores a sheet and returns its name. Equal sheets get the same name.
func (s spool) put(sheet *scanner.Sheet) (string, error) {
	var content bytes.Buffer
	if err := gob.NewEncoder(&content).Encode(spooled{sheet.Traces, sheet.Marker}); err != nil {
		return "", err
	}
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
	if err == nil {
		err = gob.NewDecoder(bytes.NewReader(content)).Decode(&sheet)
	}
	if err != nil {
		return spooled{}, fmt.Errorf("reading back a digitized page: %w", err)
	}
	return sheet, nil
}
