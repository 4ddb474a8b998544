package evidence

import (
	"crypto/ed25519"
	"fmt"
	"slices"
)

// Change is what has happened to a file.
type Change string

// The changes.
const (
	Altered Change = "altered"
	Missing Change = "missing"
	Added   Change = "added"
	// BadSignature means that a manifest or its signature was altered.
	BadSignature Change = "bad-signature"
	// Untrusted means that the trusted key did not sign the manifest.
	Untrusted Change = "untrusted"
)

// Finding is one thing wrong with a folder.
type Finding struct {
	Path   string `json:"path"`
	Change Change `json:"change"`
	// Earlier is set if the change came before the last sealing.
	Earlier bool `json:"earlier,omitempty"`
}

func (f Finding) String() string {
	what := map[Change]string{
		Altered:      "was altered",
		Missing:      "is missing",
		Added:        "was added",
		BadSignature: "does not match its signature",
		Untrusted:    "is not signed by the trusted key",
	}[f.Change]
	if f.Earlier {
		what += " (on record from before the last seal)"
	}
	return fmt.Sprintf("%q %s", f.Path, what)
}

// Report is the outcome of Verify.
type Report struct {
	// Manifest is the SHA-256 of manifest.json, and Files the number it lists.
	Manifest string    `json:"manifest"`
	Files    int       `json:"files"`
	Findings []Finding `json:"findings,omitempty"`
	// Signer is the fingerprint of the key that signed the manifest, if the
	// signature holds. Anybody can make a key: only Trusted says whose it is.
	Signer  string `json:"signer,omitempty"`
	Trusted bool   `json:"trusted"`
	// EarlierSigners are the keys of the manifests kept under seals/.
	EarlierSigners []string `json:"earlier_signers,omitempty"`
}

// Intact reports whether nothing was found wrong.
func (r *Report) Intact() bool { return len(r.Findings) == 0 }

// Verify holds a folder against its manifest, and changes nothing. Unless
// trusted is nil, the manifest must also bear that key's signature. An error
// means that the check could not be made.
func Verify(dir string, trusted ed25519.PublicKey) (*Report, error) {
	f, err := readFolder(dir)
	if err != nil {
		return nil, err
	}
	s := f.current
	if s == nil {
		if !slices.ContainsFunc(f.files, func(e entry) bool { return isEvidence(e.Path) }) {
			return nil, fmt.Errorf("%s holds no run; give the folder that has %s in it", dir, manifestName)
		}
		return &Report{Findings: []Finding{{Path: manifestName, Change: Missing}}}, nil
	}
	r := &Report{Manifest: digest(s.raw), Files: len(s.Files), Findings: slices.Clone(s.faults)}
	if s.Format == 0 {
		return r, nil // The manifest is unreadable, and lists nothing.
	}
	r.Findings = append(r.Findings, f.differences()...)
	breaches, err := f.audit()
	if err != nil {
		return nil, err
	}
	for _, found := range findings(breaches) {
		if !slices.ContainsFunc(r.Findings, func(o Finding) bool { return o.Path == found.Path }) {
			found.Earlier = true
			r.Findings = append(r.Findings, found)
		}
	}
	if s.signature != nil {
		r.Signer, r.Trusted = Fingerprint(s.Key), s.Key.Equal(trusted)
	}
	for _, old := range f.earlier {
		if old.signature != nil && !slices.Contains(r.EarlierSigners, Fingerprint(old.Key)) {
			r.EarlierSigners = append(r.EarlierSigners, Fingerprint(old.Key))
		}
	}
	if trusted != nil && !r.Trusted {
		r.Findings = append(r.Findings, Finding{Path: manifestName, Change: Untrusted})
	}
	return r, nil
}

// differences compares every file, derived ones too, with the seal in force.
func (f *folder) differences() []Finding {
	var found []Finding
	listed := map[string]bool{}
	for _, was := range f.current.Files {
		if isLock(was.Path, was.Size) {
			continue
		}
		listed[was.Path] = true
		if now, ok := f.byPath[was.Path]; !ok {
			found = append(found, Finding{Path: was.Path, Change: Missing})
		} else if now.content != was.content {
			found = append(found, Finding{Path: was.Path, Change: Altered})
		}
	}
	for _, e := range f.files {
		if !listed[e.Path] {
			found = append(found, Finding{Path: e.Path, Change: Added})
		}
	}
	return found
}
