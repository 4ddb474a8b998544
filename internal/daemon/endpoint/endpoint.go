// Package endpoint is the private file by which local commands find a daemon.
package endpoint

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"

	"github.com/eegbench/eegbench/internal/atomicfile"
)

const fileName = "endpoint.json"

// Endpoint says where a daemon listens, and lets its reader in.
type Endpoint struct {
	URL   string `json:"url"`
	Token string `json:"token"`
	// Certificate is the fingerprint of the daemon's, if it speaks TLS.
	Certificate string `json:"certificate,omitempty"`
	// Benches gives the name of the bench of each bench file, by Key.
	Benches map[string]string `json:"benches"`
}

// Key returns one spelling for all paths of a bench file.
func Key(benchFile string) string {
	if abs, err := filepath.Abs(benchFile); err == nil {
		benchFile = abs
	}
	if resolved, err := filepath.EvalSymlinks(benchFile); err == nil {
		return resolved
	}
	return benchFile
}

// Fingerprint returns that of a certificate in DER.
func Fingerprint(der []byte) string {
	sum := sha256.Sum256(der)
	return hex.EncodeToString(sum[:])
}

// Write leaves e in a data folder, for the folder's owner alone to read.
func Write(dir string, e Endpoint) error {
	data, err := json.MarshalIndent(e, "", "  ")
	if err = errors.Join(err, os.MkdirAll(dir, 0o750)); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, fileName), data, 0o600)
}

// Read returns what a daemon left in a data folder.
func Read(dir string) (e Endpoint, err error) {
	data, err := os.ReadFile(filepath.Join(dir, fileName))
	if err != nil {
		return e, err
	}
	err = json.Unmarshal(data, &e)
	return e, err
}

// Remove takes the file away. One that stays behind holds a dead token.
func Remove(dir string) { _ = os.Remove(filepath.Join(dir, fileName)) }
