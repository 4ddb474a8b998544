package store

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/procedures"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openIn(t *testing.T, dir string) *Store {
	t.Helper()
	s, err := Open(t.Context(), dir)
	must(t, err)
	t.Cleanup(func() { s.Close() })
	return s
}

func sampleRun(id string) Run {
	return Run{
		ID: id, Bench: "b", State: Queued, Operator: "Оператор",
		Device:    Identify(bench.Nameplate{Maker: "M", Model: "EEG-8", Serial: "007"}, false),
		Selection: procedures.Selection{Standard: "r89", Kind: "initial", Only: []string{"5.3.2", "5.4"}},
		Submitted: time.Date(2026, 3, 1, 20, 0, 0, 0, time.UTC),
	}
}

func TestRunsSurviveReopeningAndSnapshots(t *testing.T) {
	dir, backup := filepath.Join(t.TempDir(), "a b#c?%"), t.TempDir()
	s := openIn(t, dir)
	first, second := sampleRun("z"), sampleRun("a")
	must(t, s.Commit(t.Context(), Change{Run: &first}))
	must(t, s.Commit(t.Context(), Change{Run: &second}))
	first.State, first.Verdict, first.Finished = Finished, procedures.Fail, first.Submitted.Add(time.Hour)
	must(t, s.Commit(t.Context(), Change{Run: &first, Connected: true}))
	must(t, s.Snapshot(t.Context(), filepath.Join(backup, FileName)))
	must(t, s.Close())

	for _, dir := range []string{dir, backup} {
		s := openIn(t, dir)
		for _, c := range []struct {
			filter Filter
			want   []Run
		}{
			{Filter{}, []Run{second, first}},
			{Filter{Limit: 1, Device: first.Device.ID}, []Run{second}},
			{Filter{Before: "a"}, []Run{first}},
			{Filter{Bench: "other"}, []Run{}},
		} {
			if got, err := s.Runs(t.Context(), c.filter); err != nil || !reflect.DeepEqual(got, c.want) {
				t.Errorf("%+v: got %+v, %v", c.filter, got, err)
			}
		}
		if got, _ := s.OpenRuns(t.Context()); len(got) != 1 || got[0].ID != "a" {
			t.Errorf("open runs: %+v", got)
		}
		if got, _ := s.Connected(t.Context(), "b"); got.Serial != "007" {
			t.Errorf("connected: %+v", got)
		}
	}
}

func TestOnlyAFinishedRunHasAVerdict(t *testing.T) {
	s, r := openIn(t, t.TempDir()), sampleRun("a")
	r.Verdict = procedures.Pass
	if err := s.Commit(t.Context(), Change{Run: &r, Entry: Entry{Action: "submit"}}); err == nil {
		t.Error("a queued run was stored with a verdict")
	}
	if entries, _ := s.Audit(t.Context(), AuditFilter{}); len(entries) != 0 {
		t.Errorf("half of the change was kept: %+v", entries)
	}
}

func TestDocumentsAreNumberedAndFixed(t *testing.T) {
	s, r := openIn(t, t.TempDir()), sampleRun("a")
	must(t, s.Commit(t.Context(), Change{Run: &r}))
	issue := func(amends string) (string, error) {
		number, err := s.NextNumber(t.Context(), 2026, false)
		must(t, err)
		d := Document{Number: number, Kind: Certificate, Run: "a", Amends: amends}
		return number, s.Issue(t.Context(), d, map[string][]byte{"pdf": []byte(number)}, Entry{Action: "issue"})
	}
	first, err := issue("")
	must(t, err)
	if _, err := issue(""); err == nil {
		t.Error("a run got two originals")
	}
	second, err := issue(first)
	must(t, err)
	specimen, _ := s.NextNumber(t.Context(), 2026, true)
	if first != "2026-0001" || second != "2026-0002" || specimen != "SPECIMEN-2026-0001" {
		t.Errorf("numbers %s, %s, %s", first, second, specimen)
	}
	if all, _ := s.Documents(t.Context(), "a"); len(all) != 2 || all[0].AmendedBy != second || all[1].AmendedBy != "" {
		t.Errorf("documents: %+v", all)
	}
	for _, statement := range []string{
		`DELETE FROM audit`, `UPDATE audit SET actor = 'x'`, `DELETE FROM documents`,
		`UPDATE documents SET approver = 'x'`, `DELETE FROM document_files`, `UPDATE document_files SET content = x'00'`,
	} {
		if _, err := s.db.Exec(statement); err == nil {
			t.Errorf("%s was allowed", statement)
		}
	}
}

func TestSessionsEndWithTheirUserOrTime(t *testing.T) {
	s, ctx := openIn(t, t.TempDir()), t.Context()
	u := User{Name: "op", Role: Operator, Hash: "h"}
	must(t, s.PutUser(ctx, u, Entry{}))
	must(t, s.StartSession(ctx, "live", "op", time.Now().Add(time.Hour)))
	must(t, s.StartSession(ctx, "old", "op", time.Now().Add(-time.Hour)))
	if got, err := s.Session(ctx, "live"); err != nil || got != u {
		t.Errorf("got %+v, %v", got, err)
	}
	if _, err := s.Session(ctx, "old"); !errors.Is(err, ErrNotFound) {
		t.Errorf("an expired session: %v", err)
	}
	must(t, s.PutUser(ctx, u, Entry{}))
	if _, err := s.Session(ctx, "live"); !errors.Is(err, ErrNotFound) {
		t.Errorf("after a new password: %v", err)
	}
}

func TestNewerDatabaseIsRefused(t *testing.T) {
	dir := t.TempDir()
	_, err := openIn(t, dir).db.Exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, 1)`)
	must(t, err)
	if _, err := Open(t.Context(), dir); err == nil || !strings.Contains(err.Error(), "newer eegbench") {
		t.Errorf("got %v", err)
	}
}

func TestFullDatabaseIsRecognised(t *testing.T) {
	s := openIn(t, t.TempDir())
	_, err := s.db.Exec(`PRAGMA max_page_count = 1`)
	must(t, err)
	if err := s.Commit(t.Context(), Change{Entry: Entry{Action: "x", Detail: strings.Repeat("x", 1<<16)}}); !Unwritable(err) {
		t.Errorf("got %v", err)
	}
}

func TestClaimAdmitsOneDaemon(t *testing.T) {
	dir := t.TempDir()
	for range 2 {
		release, err := Claim(dir)
		must(t, err)
		if _, err := Claim(dir); err == nil || !strings.Contains(err.Error(), "another daemon") {
			t.Errorf("second claim: %v", err)
		}
		release()
	}
}

func TestIdentify(t *testing.T) {
	plate := bench.Nameplate{Maker: "Acme", Model: "EEG 8", Serial: "007"}
	id := Identify(plate, false).ID
	if Identify(bench.Nameplate{Maker: "ACME", Model: " eeg  8", Serial: "007", Owner: "new"}, false).ID != id {
		t.Error("case, spacing or the owner made another device")
	}
	if Identify(plate, true).ID == id || Identify(bench.Nameplate{Maker: "Acme", Model: "EEG 8", Serial: "7"}, false).ID == id {
		t.Error("different devices share an id")
	}
}

// The file was written by the first release, and is never made again.
func TestDatabaseOfVersion1Opens(t *testing.T) {
	dir, ctx := t.TempDir(), t.Context()
	data, err := os.ReadFile("testdata/version1.db")
	must(t, errors.Join(err, os.WriteFile(filepath.Join(dir, FileName), data, 0o600)))
	s, want := openIn(t, dir), sampleRun("20260301-k7f3qa")
	want.State, want.Verdict, want.Finished = Finished, procedures.Pass, want.Submitted.Add(time.Hour)
	if got, err := s.Run(ctx, want.ID); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the run: %+v, %v", got, err)
	}
	if got, err := s.Documents(ctx, want.ID); err != nil || len(got) != 1 || got[0].Expires.Format(time.DateOnly) != "2027-02-28" {
		t.Errorf("the certificate: %+v, %v", got, err)
	}
	next, _ := s.NextNumber(ctx, 2026, false)
	user, _ := s.User(ctx, "chief")
	entries, _ := s.Audit(ctx, AuditFilter{})
	outbox, _ := s.Outbox(ctx)
	if next != "2026-0002" || user.Role != Supervisor || len(entries) != 1 || len(outbox) != 1 {
		t.Errorf("next number %s, user %+v, audit trail %+v, outbox %+v", next, user, entries, outbox)
	}
}
