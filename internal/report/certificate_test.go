package report

import (
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/procedures"
)

func TestEligible(t *testing.T) {
	fail := func(r *bench.Result) { spoil(r, "drift", channel(1)) }
	lapse := func(r *bench.Result) { r.References[1].Due = r.Finished.AddDate(0, 0, -2) }
	for name, c := range map[string]struct {
		change func(*bench.Result)
		want   string
	}{
		"passed":          {func(*bench.Result) {}, "certificate"},
		"simulated":       {func(r *bench.Result) { r.Simulated = true }, "certificate"},
		"failed":          {fail, "notice"},
		"partial":         {func(r *bench.Result) { r.Only = []string{"5.1"} }, "only chosen clauses"},
		"incomplete":      {func(r *bench.Result) { r.Verdict = procedures.Incomplete }, "incomplete"},
		"point left open": {func(r *bench.Result) { r.Procedures[3].Points[5].Verdict = procedures.Incomplete }, "incomplete in 5.3.3"},
		"pass over fail":  {func(r *bench.Result) { fail(r); r.Verdict = procedures.Pass }, "5.3.13"},
		"nothing run":     {func(r *bench.Result) { r.Procedures = nil }, "incomplete"},
		"lapsed":          {lapse, "certificate: meter"},
		"uncertified":     {func(r *bench.Result) { r.References[2].Certificate = "" }, "certificate: divider"},
		"no references":   {func(r *bench.Result) { r.References = r.References[3:] }, "no traceable"},
		"failed, lapsed":  {func(r *bench.Result) { fail(r); lapse(r) }, "no notice"},
		"too hot":         {func(r *bench.Result) { r.Conditions[0].Max = 26 }, "temperature"},
		"anonymous":       {func(r *bench.Result) { r.Device.Serial = " " }, "serial number"},
		"failed on sight": {func(r *bench.Result) {
			r.References, r.Verdict = nil, procedures.Fail
			r.Procedures[0].Verdict, r.Procedures[0].Points[0].Verdict = procedures.Fail, procedures.Fail
		}, "notice"},
	} {
		r := passed(t, "r89", "subsequent", penRecorder(8))
		c.change(r)
		kind, err := Eligible(r)
		earns := c.want == string(Certificate) || c.want == string(Notice)
		if earns && string(kind) != c.want || !earns && (err == nil || kind != "" || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%s: got %q, %v; want %q", name, kind, err, c.want)
		}
		if _, issueErr := Issue(r, approval()); (issueErr == nil) != earns {
			t.Errorf("%s: Issue gave %v", name, issueErr)
		}
	}
}

func approval() Document {
	return Document{Number: "C-17", Issued: time.Date(2025, 3, 24, 9, 0, 0, 0, time.UTC), ApprovedBy: "the supervisor", Manifest: "abc123"}
}

func TestExpiry(t *testing.T) {
	for _, c := range []struct {
		finished string
		months   int
		want     string
	}{
		{"2025-03-21T01:00:00+07:00", 12, "2026-03-20"},
		{"2025-01-01T12:00:00Z", 24, "2026-12-31"},
		{"2024-02-29T12:00:00Z", 12, "2025-02-28"},
		{"2025-08-31T12:00:00Z", 6, "2026-02-28"},
	} {
		finished, _ := time.Parse(time.RFC3339, c.finished)
		if got := Expiry(&bench.Result{Finished: finished, ValidMonths: c.months}).Format(time.DateOnly); got != c.want {
			t.Errorf("%s and %d months: %s, want %s", c.finished, c.months, got, c.want)
		}
	}
}

func TestIssue(t *testing.T) {
	r := passed(t, "r89", "subsequent", penRecorder(8))
	for _, spoilt := range []func(*Document){
		func(d *Document) { d.Number = "" }, func(d *Document) { d.ApprovedBy = " " }, func(d *Document) { d.Issued = time.Time{} },
		func(d *Document) { d.Amends = "C-16" }, func(d *Document) { d.Amends, d.Reason = d.Number, "typo" }, func(d *Document) { d.Language = "xx" },
	} {
		d := approval()
		spoilt(&d)
		if _, err := Issue(r, d); err == nil {
			t.Errorf("%+v was issued", d)
		}
	}
	issue := func(d Document, wanted ...string) (Issued, []string) {
		issued, err := Issue(r, d)
		if err != nil {
			t.Fatal(err)
		}
		pages := pdfPages(t, string(issued.PDF))
		contains(t, "the HTML", string(issued.HTML), wanted...)
		contains(t, "the PDF", pages[0], wanted...)
		return issued, pages
	}
	issued, pages := issue(approval(), "Verification certificate", "No. C-17", "Valid until 2026-03-20", "the supervisor", "abc123", "C-103")
	if issued.Specimen || strings.Contains(pages[0], "SPECIMEN") || !issued.Expires.Equal(Expiry(r)) {
		t.Errorf("a real certificate: specimen %v, expires %v", issued.Specimen, issued.Expires)
	}

	r.Simulated = true
	amendment := approval()
	amendment.Amends, amendment.Reason = "C-16", "the owner was misspelt"
	issued, pages = issue(amendment, "replaces No. C-16", "the owner was misspelt", "attests nothing")
	for _, text := range pages {
		contains(t, "a specimen's page", text, "SPECIMEN")
	}
	if !issued.Specimen || len(pages) != 2 {
		t.Errorf("specimen %v of %d pages", issued.Specimen, len(pages))
	}

	spoil(r, "drift", channel(5))
	issued, pages = issue(approval(), "Notice of unfitness", "Baseline drift", "1.250 mm")
	if issued.Kind != Notice || !issued.Expires.IsZero() || strings.Contains(pages[0], "Valid until 20") {
		t.Errorf("a failure gave a %s that expires %v", issued.Kind, issued.Expires)
	}
}
