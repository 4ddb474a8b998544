// Package evidence seals a run's folder under a hash manifest, signs the
// manifest with the laboratory's key, and checks a folder against it.
//
// The plan, the configuration, the journal, the transcript and the pages are
// evidence: once sealed, they may only be added to. Everything else is derived
// from them, and is replaced whenever the run is evaluated.
package evidence

import (
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

const (
	manifestFormat = 1
	manifestName   = "manifest.json"
	signatureName  = "manifest.sig"
	// pendingName holds a signature while its manifest is put in place.
	pendingName = ".manifest.sig.next"
	// archiveName is the folder of signed manifests that later ones replaced.
	archiveName = "seals"
)

// manifest lists a folder. It holds no time, so the same files always give the
// same manifest.
type manifest struct {
	Format int `json:"format"`
	// Key is the public key that signs the manifest, if any does.
	Key   ed25519.PublicKey `json:"key,omitempty"`
	Files []entry           `json:"files"`
	// Breaches keeps on record what earlier seals showed to be wrong.
	Breaches []breach `json:"breaches,omitempty"`
}

// content identifies a run of bytes.
type content struct {
	Size   int64  `json:"size"`
	SHA256 string `json:"sha256"`
}

// entry is one file. Its path is relative to the folder, with slashes.
type entry struct {
	Path string `json:"path"`
	content
	// Lines covers the complete lines of a log whose last line is torn, since
	// the engine drops such a line when it resumes.
	Lines *content `json:"lines,omitempty"`
}

// breach is a piece of evidence that changed after it was sealed.
type breach struct {
	Path   string `json:"path"`
	Change Change `json:"change"`
	// Was is the file as it was sealed, if that is known.
	Was *entry `json:"was,omitempty"`
}

func hidden(name string) bool {
	base := path.Base(name)
	return strings.HasPrefix(base, ".") || strings.HasSuffix(base, ".tmp")
}

// isLock reports whether a file is empty and hidden. A copy need not have it.
func isLock(name string, size int64) bool { return size == 0 && hidden(name) }

func isLog(name string) bool { return name == "journal.jsonl" || name == "transcript.log" }

// isInput reports whether a file is fixed when the run is created.
func isInput(name string) bool {
	return name == "plan.json" || strings.HasPrefix(name, "config/") && !hidden(name)
}

func isPage(name string) bool { return strings.HasPrefix(name, "pages/") && !hidden(name) }

func isArchive(name string) bool { return strings.HasPrefix(name, archiveName+"/") && !hidden(name) }

func isEvidence(name string) bool {
	return isLog(name) || isInput(name) || isPage(name) || isArchive(name)
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

func parseManifest(data []byte) (manifest, error) {
	var m manifest
	if err := json.Unmarshal(data, &m); err != nil {
		return manifest{}, err
	}
	if m.Format > manifestFormat {
		return manifest{}, fmt.Errorf("%w: format %d; install a newer eegbench", errTooNew, m.Format)
	}
	if m.Format < 1 || len(m.Key) != 0 && len(m.Key) != ed25519.PublicKeySize {
		return manifest{}, errors.New("not a manifest")
	}
	return m, nil
}

var errTooNew = errors.New("the manifest was written by a later version")

// seal is a manifest as it was found on the disk.
type seal struct {
	manifest
	raw []byte
	// signature is set if it is that of Key over raw.
	signature []byte
	// faults says what is wrong with the manifest or its signature.
	faults []Finding
}

// readSeal reads a manifest and the first of the signatures that fits it. It
// returns nil if there is no such manifest.
func readSeal(dir, name string, signatures ...string) (*seal, error) {
	raw, err := os.ReadFile(filepath.Join(dir, name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	s := &seal{raw: raw}
	if s.manifest, err = parseManifest(raw); errors.Is(err, errTooNew) {
		return nil, fmt.Errorf("%s: %w", filepath.Join(dir, name), err)
	} else if err != nil {
		s.faults = []Finding{{Path: name, Change: Altered}}
	}
	if len(s.Key) == 0 {
		return s, nil
	}
	fault := Finding{Path: signatures[0], Change: Missing}
	for _, candidate := range signatures {
		signature, err := os.ReadFile(filepath.Join(dir, candidate))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, err
		}
		if ed25519.Verify(s.Key, raw, signature) {
			s.signature = signature
			return s, nil
		}
		fault = Finding{Path: name, Change: BadSignature}
	}
	s.faults = []Finding{fault}
	return s, nil
}
