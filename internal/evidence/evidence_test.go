package evidence

import (
	"bytes"
	"crypto/ed25519"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var page = "pages/0001-" + digest([]byte("scan")) + ".png"

// run is a run's folder under test.
type run struct {
	*testing.T
	dir string
}

func newRun(t *testing.T) run {
	r := run{t, t.TempDir()}
	r.put("plan.json", "{}")
	r.put("config/bench.yaml", "a: 1")
	r.put("journal.jsonl", "one\ntwo\n")
	r.put("transcript.log", "*IDN?\n")
	r.put(page, "scan")
	r.put("pages/Скан 2.png", "other")
	return r
}

func (r run) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r run) put(name, text string) {
	path := filepath.Join(r.dir, name)
	r.must(os.MkdirAll(filepath.Dir(path), 0o755))
	r.must(os.WriteFile(path, []byte(text), 0o644))
}

func (r run) get(name string) string {
	data, err := os.ReadFile(filepath.Join(r.dir, name))
	r.must(err)
	return string(data)
}

func (r run) remove(name string) { r.must(os.Remove(filepath.Join(r.dir, name))) }

func (r run) key() (string, ed25519.PublicKey) {
	path := filepath.Join(r.TempDir(), "lab.key")
	public, err := GenerateKey(path)
	r.must(err)
	return path, public
}

// evaluate does what the engine does.
func (r run) evaluate(key, result string) []Finding {
	r.Helper()
	found, err := Check(r.dir)
	r.must(err)
	r.put("result.json", result)
	r.must(Seal(r.dir, key))
	return found
}

func (r run) expect(trusted ed25519.PublicKey, want ...Finding) *Report {
	r.Helper()
	report, err := Verify(r.dir, trusted)
	r.must(err)
	if !slices.Equal(report.Findings, want) || report.Intact() != (len(want) == 0) {
		r.Errorf("found %v, want %v", report.Findings, want)
	}
	return report
}

func TestTamperingIsNamedAndSurvivesEvaluation(t *testing.T) {
	for name, c := range map[string]struct {
		tamper func(run)
		path   string
		change Change
	}{
		"page altered":     {func(r run) { r.put(page, "scam") }, page, Altered},
		"page lost":        {func(r run) { r.remove("pages/Скан 2.png") }, "pages/Скан 2.png", Missing},
		"plan altered":     {func(r run) { r.put("plan.json", "{} ") }, "plan.json", Altered},
		"config added":     {func(r run) { r.put("config/variant.yaml", "x") }, "config/variant.yaml", Added},
		"journal edited":   {func(r run) { r.put("journal.jsonl", "one\ntwO\nthree\n") }, "journal.jsonl", Altered},
		"journal cut":      {func(r run) { r.put("journal.jsonl", "one\n") }, "journal.jsonl", Altered},
		"manifest lost":    {func(r run) { r.remove(manifestName) }, manifestName, Missing},
		"manifest garbled": {func(r run) { r.put(manifestName, "{") }, manifestName, Altered},
		"manifest edited":  {func(r run) { r.put(manifestName, r.get(manifestName)+" ") }, manifestName, BadSignature},
		"signature lost":   {func(r run) { r.remove(signatureName) }, signatureName, Missing},
		"key struck out": {func(r run) {
			r.put(manifestName, strings.Replace(r.get(manifestName), `"key"`, `"x"`, 1))
		}, manifestName, BadSignature},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRun(t)
			key, public := r.key()
			r.evaluate(key, "pass")
			r.expect(public)
			c.tamper(r)
			want := Finding{Path: c.path, Change: c.change}
			r.expect(nil, want)
			for _, key := range []string{key, "", key} {
				if found := r.evaluate(key, "again"+key); !slices.Equal(found, []Finding{want}) {
					t.Errorf("Check found %v, want %v", found, want)
				}
				r.expect(nil, Finding{Path: c.path, Change: c.change, Earlier: true})
			}
		})
	}
}

func TestWorkThatGoesOnIsNoTampering(t *testing.T) {
	r := newRun(t)
	r.put("journal.jsonl", "one\ntwo\nthr")
	r.put("pages/.upload.tmp", "half")
	r.put(".run.lock", "")
	r.evaluate("", "incomplete")
	r.remove(".run.lock")
	r.put("journal.jsonl", "one\ntwo\nfour\n")
	r.remove("pages/.upload.tmp")
	r.put("pages/0003.png", "new")
	r.put("result.json", "edited")
	r.expect(nil, Finding{Path: "journal.jsonl", Change: Altered}, Finding{Path: "pages/.upload.tmp", Change: Missing},
		Finding{Path: "result.json", Change: Altered}, Finding{Path: "pages/0003.png", Change: Added})
	if found := r.evaluate("", "pass"); found != nil {
		t.Errorf("Check found %v", found)
	}
	r.expect(nil)
}

func TestEvidencePutBackIsWholeAgain(t *testing.T) {
	r := newRun(t)
	r.put(page, "damaged before any seal")
	if found := r.evaluate("", "a"); len(found) != 1 {
		t.Errorf("Check found %v", found)
	}
	r.put("plan.json", "damaged")
	r.put("config/extra", "x")
	if found := r.evaluate("", "b"); len(found) != 3 {
		t.Errorf("Check found %v", found)
	}
	r.put(page, "scan")
	r.put("plan.json", "{}")
	r.remove("config/extra")
	r.evaluate("", "c")
	r.expect(nil)
}

func TestTrustedKeyIsToldFromAnyKey(t *testing.T) {
	r := newRun(t)
	key, public := r.key()
	_, stranger := r.key()
	r.evaluate(key, "pass")
	if got := r.expect(nil); got.Trusted || got.Signer != Fingerprint(public) {
		t.Errorf("without a key: %+v", got)
	}
	if got := r.expect(public); !got.Trusted || got.Files != 7 {
		t.Errorf("with the key: %+v", got)
	}
	r.expect(stranger, Finding{Path: manifestName, Change: Untrusted})
	if !ed25519.Verify(public, []byte(r.get(manifestName)), []byte(r.get(signatureName))) {
		t.Error("manifest.sig is not a plain signature of manifest.json")
	}
}

func TestSealingWithoutTheKeyKeepsTheSignedManifest(t *testing.T) {
	r := newRun(t)
	key, public := r.key()
	r.evaluate(key, "pass")
	signed, signature := r.get(manifestName), r.get(signatureName)
	r.evaluate("", "pass")
	r.expect(public)

	r.evaluate("", "another result")
	if got := r.expect(nil); got.Signer != "" || !slices.Equal(got.EarlierSigners, []string{Fingerprint(public)}) {
		t.Errorf("report %+v", got)
	}
	r.expect(public, Finding{Path: manifestName, Change: Untrusted})
	stem := "seals/" + digest([]byte(signed))[:16]
	if r.get(stem+".json") != signed || r.get(stem+".sig") != signature {
		t.Error("the signed manifest was not kept")
	}
	r.put(signatureName, signature) // as after a crash just before its removal
	r.expect(nil)

	// A forged unsigned manifest does not hide from the signed one.
	r.put("plan.json", "[]")
	r.put(manifestName, strings.Replace(r.get(manifestName), digest([]byte("{}")), digest([]byte("[]")), 1))
	r.expect(nil, Finding{Path: "plan.json", Change: Altered, Earlier: true})
}

func TestCrashBetweenManifestAndSignature(t *testing.T) {
	r := newRun(t)
	key, public := r.key()
	r.evaluate(key, "first")
	old := r.get(signatureName)
	r.evaluate(key, "second")
	r.put(pendingName, r.get(signatureName))
	r.put(signatureName, old)
	r.expect(public)
	r.evaluate("", "second")
	if r.get(signatureName) == old {
		t.Error("the stale signature stayed")
	}
	r.expect(public)
}

func TestBadInputIsExplained(t *testing.T) {
	r := newRun(t)
	key, public := r.key()
	for _, path := range []string{key, key + ".pub"} {
		if got, err := ReadPublicKey(path); err != nil || !bytes.Equal(got, public) {
			t.Errorf("ReadPublicKey(%s): %v", path, err)
		}
	}
	_, overwrite := GenerateKey(key)
	_, empty := Verify(t.TempDir(), nil)
	r.put(manifestName, `{"format": 2}`)
	for want, err := range map[string]error{
		"never overwritten": overwrite,
		"holds no run":      empty,
		"is a public key":   CheckKey(key + ".pub"),
		"keygen":            Seal(r.dir, filepath.Join(r.dir, "plan.json")),
		"later version":     Seal(r.dir, ""),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func FuzzManifest(f *testing.F) {
	f.Add([]byte(`{"format":1,"files":[{"path":"journal.jsonl","size":-1,"lines":{"size":9}}]}`))
	f.Add([]byte(`{"format":1,"key":"AAAA","breaches":[{"path":"../x","was":{"path":"../x"}}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		r := newRun(t)
		r.put(manifestName, string(data))
		if report, err := Verify(r.dir, nil); err == nil && report.Intact() {
			t.Error("a made-up manifest was accepted")
		}
	})
}
