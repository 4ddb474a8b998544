package evidence

import (
	"bytes"
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// Fingerprint names a key by the start of its SHA-256.
func Fingerprint(key ed25519.PublicKey) string { return digest(key)[:32] }

func publicOf(key ed25519.PrivateKey) ed25519.PublicKey {
	return ed25519.PublicKey(key[ed25519.SeedSize:])
}

// GenerateKey writes a new Ed25519 key to path, as PKCS #8 that only its owner
// can read, and the public half to path + ".pub". It replaces neither file.
func GenerateKey(path string) (ed25519.PublicKey, error) {
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		return nil, err
	}
	privateDER, err1 := x509.MarshalPKCS8PrivateKey(private)
	publicDER, err2 := x509.MarshalPKIXPublicKey(public)
	if err := errors.Join(err1, err2); err != nil {
		return nil, err
	}
	if err := createPEM(path, "PRIVATE KEY", privateDER, 0o600); err != nil {
		return nil, err
	}
	if err := createPEM(path+".pub", "PUBLIC KEY", publicDER, 0o644); err != nil {
		_ = os.Remove(path)
		return nil, err
	}
	return public, nil
}

func createPEM(path, kind string, der []byte, perm os.FileMode) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists, and a key is never overwritten; choose another name", path)
	} else if err != nil {
		return fmt.Errorf("writing the key: %w", err)
	}
	if err := errors.Join(pem.Encode(f, &pem.Block{Type: kind, Bytes: der}), f.Sync(), f.Close()); err != nil {
		_ = os.Remove(path)
		return fmt.Errorf("writing the key: %w", err)
	}
	return nil
}

// CheckKey reports whether path holds a key that Seal can sign with.
func CheckKey(path string) error {
	_, err := readPrivateKey(path)
	return err
}

func readPrivateKey(path string) (ed25519.PrivateKey, error) {
	block, err := readPEM(path)
	if err != nil {
		return nil, err
	}
	if block.Type == "PUBLIC KEY" {
		return nil, fmt.Errorf("%s is a public key; signing needs the private one, usually the same name without .pub", path)
	}
	parsed, _ := x509.ParsePKCS8PrivateKey(block.Bytes)
	key, ok := parsed.(ed25519.PrivateKey)
	if !ok {
		return nil, notAKey(path)
	}
	return key, nil
}

// ReadPublicKey reads a public key, or the public half of a private one.
func ReadPublicKey(path string) (ed25519.PublicKey, error) {
	block, err := readPEM(path)
	if err != nil {
		return nil, err
	}
	if block.Type != "PUBLIC KEY" {
		key, err := readPrivateKey(path)
		if err != nil {
			return nil, err
		}
		return publicOf(key), nil
	}
	parsed, _ := x509.ParsePKIXPublicKey(block.Bytes)
	key, ok := parsed.(ed25519.PublicKey)
	if !ok {
		return nil, notAKey(path)
	}
	return key, nil
}

func readPEM(path string) (*pem.Block, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("reading the key: %w", err)
	}
	block, _ := pem.Decode(bytes.TrimPrefix(data, []byte("\ufeff")))
	if block == nil {
		return nil, notAKey(path)
	}
	return block, nil
}

func notAKey(path string) error {
	return fmt.Errorf("%s is not an unencrypted Ed25519 key in PEM form; 'eegbench keygen' makes one", path)
}
