package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
	"github.com/eegbench/eegbench/procedures"
)

// Kind is the kind of document that a result earns.
type Kind string

// The kinds.
const (
	Certificate Kind = "certificate"
	// Notice is a notice of unfitness.
	Notice Kind = "notice"
)

// Document holds what an approval adds to a result.
type Document struct {
	Number     string
	Issued     time.Time
	ApprovedBy string
	// Amends, unless empty, is the number of the document that this one
	// replaces, and Reason says why.
	Amends, Reason string
	// Manifest is the SHA-256 of the run's manifest.json.
	Manifest string
	// Language is one of Languages, or empty for the standard's own.
	Language string
}

// Issued is a finished document.
type Issued struct {
	Kind Kind
	// Specimen is set if the run was simulated, as every page then says.
	Specimen bool
	// Expires is a certificate's last valid day, and zero for a notice.
	Expires   time.Time
	PDF, HTML []byte
}

// Eligible returns the document that a result earns, or an error that gives
// every reason why it earns none. A simulated result is held to the same
// rules, and its document is a specimen.
func Eligible(r *bench.Result) (Kind, error) {
	var reasons []string
	if len(r.Only) > 0 {
		reasons = append(reasons, "only chosen clauses were run ("+strings.Join(r.Only, ", ")+"), not the whole suite")
	}
	kind := Certificate
	failures := where(allPoints(r), failed)
	if r.Verdict == procedures.Fail && len(failures) > 0 {
		kind = Notice
	} else if open := unpassed(r); len(open) > 0 {
		reasons = append(reasons, "the verification is incomplete in "+strings.Join(open, ", "))
	} else if r.Verdict != procedures.Pass || !slices.ContainsFunc(allPoints(r), measured) {
		reasons = append(reasons, "the verification is incomplete")
	}
	// What a person found wrong on inspection rests on no reference.
	if !slices.ContainsFunc(failures, isItem) {
		reasons = append(reasons, untraceable(r)...)
	}
	if strings.TrimSpace(r.Device.Serial) == "" {
		reasons = append(reasons, "the device profile gives no serial number")
	}
	if strings.TrimSpace(r.Laboratory.Name) == "" {
		reasons = append(reasons, "the bench file names no laboratory")
	}
	if kind == Certificate && r.ValidMonths < 1 {
		reasons = append(reasons, "the standard gives no period of validity")
	}
	if len(reasons) > 0 {
		return "", fmt.Errorf("no %s can be issued: %s", kind, strings.Join(reasons, "; "))
	}
	return kind, nil
}

// unpassed lists the clauses that apply and did not pass in every point.
func unpassed(r *bench.Result) []string {
	var clauses []string
	for _, c := range r.Procedures {
		open := slices.ContainsFunc(c.Points, func(q bench.PointResult) bool {
			return q.Verdict != procedures.Pass && q.Verdict != procedures.NotApplicable
		})
		if open || c.Verdict != procedures.Pass && c.Verdict != procedures.NotApplicable {
			clauses = append(clauses, c.Clause)
		}
	}
	return clauses
}

// untraceable says why a result's measurements cannot be relied on.
func untraceable(r *bench.Result) []string {
	var reasons []string
	if !slices.ContainsFunc(r.References, func(ref bench.Reference) bool { return ref.Traceable }) {
		reasons = append(reasons, "no traceable reference is on record")
	}
	if lapsed := lapsedReferences(r); len(lapsed) > 0 {
		reasons = append(reasons, "these references had no valid calibration certificate: "+strings.Join(lapsed, ", "))
	}
	for _, c := range r.Conditions {
		if !conditionHolds(c) {
			reasons = append(reasons, "the "+c.Name+" left its allowed range")
		}
	}
	return reasons
}

func lapsedReferences(r *bench.Result) []string {
	var names []string
	for _, ref := range r.References {
		if ref.Traceable && !ref.Holds(r.Finished) {
			names = append(names, ref.Name)
		}
	}
	return names
}

// Expiry returns the last day on which a verification holds, at 00:00 UTC: the
// eve of the same date ValidMonths later, or that month's end if it is shorter.
func Expiry(r *bench.Result) time.Time {
	year, month, day := r.Finished.Date()
	month += time.Month(r.ValidMonths)
	length := time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day()
	return time.Date(year, month, min(day-1, length), 0, 0, 0, 0, time.UTC)
}

// Issue sets the document that a result earns. It refuses a result that is not
// eligible, and a document without a number, a date or an approver.
func Issue(r *bench.Result, d Document) (Issued, error) {
	kind, err := Eligible(r)
	if err != nil {
		return Issued{}, err
	}
	l, err := language(d.Language, r.Standard)
	empty := func(s string) bool { return strings.TrimSpace(s) == "" }
	switch {
	case err != nil:
		return Issued{}, err
	case empty(d.Number) || d.Issued.IsZero():
		return Issued{}, fmt.Errorf("a %s needs a number and a date of issue", kind)
	case empty(d.ApprovedBy):
		return Issued{}, fmt.Errorf("a %s needs a supervisor's approval", kind)
	case d.Amends != "" && (empty(d.Reason) || d.Amends == d.Number):
		return Issued{}, errors.New("an amendment needs a reason and a number of its own")
	}
	document := page{r, wording{l}}.certificate(kind, d)
	issued := Issued{Kind: kind, Specimen: r.Simulated, HTML: document.HTML()}
	if kind == Certificate {
		issued.Expires = Expiry(r)
	}
	issued.PDF, err = document.PDF()
	return issued, err
}

func (p page) certificate(kind Kind, d Document) *doc.Document {
	title, banner := p.T("Verification certificate"), p.T("Valid until {1}", p.Date(Expiry(p.r)))
	statement := p.T("The instrument identified below was verified under {1} and meets its requirements.", p.Phrase(p.r.Title))
	if kind == Notice {
		title, banner = p.T("Notice of unfitness"), p.T("Unfit for use")
		statement = p.T("The instrument identified below was verified under {1} and does not meet its requirements. Any earlier verification certificate or mark is void.", p.Phrase(p.r.Title))
	}
	out := p.document(title, d.Number)
	out.Date = d.Issued.UTC()
	blocks := p.letterhead(title, p.T("No. {1}", d.Number))
	if d.Amends != "" {
		blocks = append(blocks, doc.Text{Style: doc.Subheading, Tone: doc.Doubtful, Text: p.T("Amendment: this document replaces No. {1}.", d.Amends)},
			doc.Text{Text: p.T("Reason: {1}", d.Reason)})
	}
	blocks = append(blocks, doc.Text{Style: doc.Banner, Tone: tone(p.r.Verdict), Text: banner}, doc.Text{Text: statement})
	out.Blocks = slices.Concat(blocks, p.warningBlocks(doc.Body), []doc.Block{
		p.identity(),
		fields(1, p.T("Ambient conditions"), cmp.Or(p.conditionsInShort(), p.T("not recorded")), p.T("Verification report"), p.r.Run,
			p.T("Evidence (SHA-256)"), d.Manifest, p.T("Date of issue"), p.Date(d.Issued)),
		doc.Text{Style: doc.Subheading, Text: p.T("Traceability")},
		p.references(slices.DeleteFunc(slices.Clone(p.r.References), func(ref bench.Reference) bool { return !ref.Traceable })),
	}, p.findings(kind, d))
	return out
}

// findings ends a document. A certificate is signed on its first page and has
// its results overleaf; a notice gives its grounds before the signatures.
func (p page) findings(kind Kind, d Document) []doc.Block {
	signed := []doc.Block{
		doc.Signatures{{Role: p.T("Verified by"), Name: p.r.Operator}, {Role: p.T("Approved by"), Name: d.ApprovedBy}},
		note(p.T("The results relate only to the instrument identified, as it was on the date of verification. This document may be reproduced only in full.")),
	}
	remarks := slices.Concat([]doc.Block{p.legend(allPoints(p.r))},
		list(p.T("Deviations from the regulation"), p.phrases(p.r.Deviations)), list(p.T("Notes"), p.phrases(p.r.Notes)))
	if kind == Certificate {
		return slices.Concat(signed, []doc.Block{doc.NewPage{}, heading(p.T("Results")), p.summary(p.r.Procedures)}, remarks)
	}
	clauses := slices.DeleteFunc(slices.Clone(p.r.Procedures), func(c bench.ProcedureResult) bool { return c.Verdict != procedures.Fail })
	grounds := []doc.Block{doc.Text{Style: doc.Subheading, Text: p.T("Requirements not met")}, p.summary(clauses)}
	if items := where(allPoints(p.r), func(q bench.PointResult) bool { return failed(q) && isItem(q) }); len(items) > 0 {
		grounds = append(grounds, p.checklist(items))
	}
	return slices.Concat(grounds, remarks, signed)
}
