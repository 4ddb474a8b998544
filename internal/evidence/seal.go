package evidence

import (
	"bytes"
	"crypto/ed25519"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/eegbench/eegbench/internal/atomicfile"
)

// Check names the evidence that has been altered or lost since it was sealed,
// now or at any earlier time. Call it before an evaluation writes anything. It
// gives a folder without a manifest its first one, so that a result is never
// found without a manifest unless somebody removed it.
func Check(dir string) ([]Finding, error) {
	f, err := readFolder(dir)
	if err != nil {
		return nil, err
	}
	breaches, err := f.audit()
	if err != nil {
		return nil, err
	}
	if f.current != nil {
		return findings(breaches), nil
	}
	if _, evaluated := f.byPath["result.json"]; evaluated {
		breaches = append(breaches, breach{Path: manifestName, Change: Missing})
	}
	return findings(breaches), f.write(breaches, nil)
}

// Seal writes the folder's manifest, and signs it with the private key at
// keyPath unless that is empty. Evidence that no longer matches an earlier seal
// stays on record in the new one. A signed manifest is left in force if no key
// is given and nothing has changed, and is otherwise kept under seals/ unless
// the same key signs again.
func Seal(dir, keyPath string) error {
	var key ed25519.PrivateKey
	if keyPath != "" {
		var err error
		if key, err = readPrivateKey(keyPath); err != nil {
			return err
		}
	}
	f, err := readFolder(dir)
	if err != nil {
		return err
	}
	breaches, err := f.audit()
	if err != nil {
		return err
	}
	if old := f.current; old != nil && old.signature != nil {
		// Finish a sealing that a crash cut short, before its signature is reused.
		if err := f.settle(old.signature); err != nil {
			return err
		}
		if key == nil && bytes.Equal(old.raw, f.encode(breaches, old.Key)) {
			return nil
		}
		if key == nil || !old.Key.Equal(key.Public()) {
			if err := f.archive(old); err != nil {
				return err
			}
		}
	}
	return f.write(breaches, key)
}

func (f *folder) encode(breaches []breach, key ed25519.PublicKey) []byte {
	files := slices.Clone(f.files)
	slices.SortFunc(files, func(a, b entry) int { return strings.Compare(a.Path, b.Path) })
	// These types hold nothing that JSON cannot encode.
	data, _ := json.MarshalIndent(manifest{Format: manifestFormat, Key: key, Files: files, Breaches: breaches}, "", " ")
	return append(data, '\n')
}

// write replaces the manifest in such an order that, wherever a crash falls,
// the manifest on the disk has its signature beside it.
func (f *folder) write(breaches []breach, key ed25519.PrivateKey) error {
	var public ed25519.PublicKey
	if key != nil {
		public = publicOf(key)
	}
	data := f.encode(breaches, public)
	var signature []byte
	if key != nil {
		signature = ed25519.Sign(key, data)
		if err := f.put(pendingName, signature); err != nil {
			return err
		}
	}
	if err := f.put(manifestName, data); err != nil {
		return err
	}
	return f.settle(signature)
}

// settle leaves the given signature, or with nil none, as the folder's only one.
func (f *folder) settle(signature []byte) error {
	stale := []string{pendingName}
	if signature == nil {
		stale = append(stale, signatureName)
	} else if have, _ := os.ReadFile(filepath.Join(f.dir, signatureName)); !bytes.Equal(have, signature) {
		if err := f.put(signatureName, signature); err != nil {
			return err
		}
	}
	for _, name := range stale {
		if err := os.Remove(filepath.Join(f.dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("sealing: %w", err)
		}
	}
	return nil
}

// archive keeps a signed manifest under seals/, named by its hash.
func (f *folder) archive(s *seal) error {
	if err := os.MkdirAll(filepath.Join(f.dir, archiveName), 0o755); err != nil {
		return fmt.Errorf("keeping the signed manifest: %w", err)
	}
	stem := archiveName + "/" + digest(s.raw)[:16]
	for _, file := range []struct {
		name string
		data []byte
	}{{stem + ".sig", s.signature}, {stem + ".json", s.raw}} {
		if _, kept := f.byPath[file.name]; kept {
			continue
		}
		if err := f.put(file.name, file.data); err != nil {
			return err
		}
		if err := f.add(file.name, int64(len(file.data))); err != nil {
			return err
		}
	}
	return nil
}

func (f *folder) put(name string, data []byte) error {
	return atomicfile.Write(filepath.Join(f.dir, name), data, 0o644)
}
