package daemon

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/evidence"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/report"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

// Paperwork is the documents that a finished run has, or may have.
type Paperwork struct {
	Documents []store.Document   `json:"documents" doc:"Oldest first"`
	Eligible  store.DocumentKind `json:"eligible,omitempty" enum:"certificate,notice"`
	Obstacle  string             `json:"obstacle,omitempty" doc:"Why none can be issued"`
}

// Approval is a supervisor's word to issue a document.
type Approval struct {
	Language string `json:"language,omitempty" doc:"en, fr, vi, ru or fa; by default that of the report"`
	Amends   string `json:"amends,omitempty" doc:"The number of the run's latest document, to replace it"`
	Reason   string `json:"reason,omitempty" maxLength:"1000" doc:"Required for an amendment"`
	Owner    string `json:"owner,omitempty" maxLength:"300" doc:"In an amendment, the owner's corrected name"`
}

// Paperwork returns a finished run's.
func (d *Daemon) Paperwork(ctx context.Context, id string) (Paperwork, error) {
	p, _, err := d.paperwork(ctx, id)
	return p, err
}

func (d *Daemon) paperwork(ctx context.Context, id string) (p Paperwork, result *bench.Result, err error) {
	if result, err = d.result(ctx, id); err != nil {
		return p, nil, err
	}
	if p.Documents, err = d.opt.Store.Documents(ctx, id); err != nil {
		return p, nil, err
	}
	kind, obstacle := report.Eligible(result)
	if obstacle == nil && kind == report.Certificate {
		obstacle = d.failedSince(ctx, id)
	}
	if obstacle != nil {
		p.Obstacle = obstacle.Error()
	} else {
		p.Eligible = store.DocumentKind(kind)
	}
	return p, result, nil
}

// failedSince keeps an old pass from certifying a device that later failed.
func (d *Daemon) failedSince(ctx context.Context, id string) error {
	passed, err := d.Get(ctx, id)
	if err != nil {
		return err
	}
	runs, err := d.List(ctx, store.Filter{Device: passed.Device.ID})
	for _, r := range runs {
		if r.Verdict == procedures.Fail && r.Started.After(passed.Started) {
			return fmt.Errorf("the device has since failed in run %s", r.ID)
		}
	}
	return err
}

// Approve issues the certificate or the notice that a run has earned, or an
// amendment of it, in the caller's name.
func (d *Daemon) Approve(ctx context.Context, who access.Caller, id string, a Approval) (store.Document, error) {
	d.issuing.Lock()
	defer d.issuing.Unlock()
	var document store.Document
	var signed store.Run
	_, err := d.edit(ctx, id, func(_ context.Context, r *run) error {
		signed = r.Run
		return maySign(who, r)
	}, func(Job) (err error) {
		document, err = d.issue(ctx, who, signed, a)
		return err
	}, d.publish)
	return document, err
}

func (d *Daemon) issue(ctx context.Context, who access.Caller, r store.Run, a Approval) (document store.Document, err error) {
	p, result, err := d.paperwork(ctx, r.ID)
	if err != nil {
		return document, err
	}
	if err := a.check(p); err != nil {
		return document, err
	}
	manifest, err := d.intact(r)
	if err != nil {
		return document, err
	}
	j, err := job.Open(d.dir(r.ID))
	if err != nil {
		return document, err
	}
	document = store.Document{Kind: p.Eligible, Run: r.ID, Specimen: result.Simulated, Approver: who.Name, Issued: time.Now(),
		Language: cmp.Or(a.Language, j.Plan.Config.Language), Amends: a.Amends, Reason: a.Reason, Owner: strings.TrimSpace(a.Owner)}
	if n := len(p.Documents); n > 0 {
		document.Owner = cmp.Or(document.Owner, p.Documents[n-1].Owner)
	}
	document.Owner = cmp.Or(document.Owner, result.Device.Owner)
	result.Device.Owner = document.Owner
	if document.Number, err = d.opt.Store.NextNumber(ctx, document.Issued.Year(), document.Specimen); err != nil {
		return document, err
	}
	issued, err := report.Issue(result, report.Document{Number: document.Number, Issued: document.Issued, ApprovedBy: who.Name,
		Amends: a.Amends, Reason: a.Reason, Manifest: manifest, Language: document.Language})
	if err != nil {
		return document, invalid(err)
	}
	document.Expires = issued.Expires
	detail := document.Number
	if a.Amends != "" {
		detail += fmt.Sprintf(", amending %s: %s", a.Amends, a.Reason)
	}
	files := map[string][]byte{"pdf": issued.PDF, "html": issued.HTML}
	return document, d.opt.Store.Issue(ctx, document, files, entry(who.Name, "issue "+string(document.Kind), r.ID, detail))
}

func (a Approval) check(p Paperwork) error {
	latest := ""
	if n := len(p.Documents); n > 0 {
		latest = p.Documents[n-1].Number
	}
	switch {
	case p.Obstacle != "":
		return refuse(ErrConflict, "%s", p.Obstacle)
	case a.Amends != latest && latest == "":
		return refuse(ErrConflict, "the run has no document to amend")
	case a.Amends != latest:
		return refuse(ErrConflict, "the run's document is %s; to replace it, amend that number and give a reason", latest)
	case a.Amends != "" && strings.TrimSpace(a.Reason) == "":
		return refuse(ErrInvalid, "an amendment needs a reason")
	case a.Amends == "" && (a.Reason != "" || a.Owner != ""):
		return refuse(ErrInvalid, "only an amendment takes a reason or an owner")
	}
	return nil
}

// intact checks a run's evidence, and returns the hash of its manifest. If the
// bench has a key, that key must have signed it.
func (d *Daemon) intact(r store.Run) (manifest string, err error) {
	var trusted ed25519.PublicKey
	if s := d.station(r.Bench); s != nil && s.Config.SigningKey != "" {
		if trusted, err = evidence.ReadPublicKey(s.Config.SigningKey); err != nil {
			return "", err
		}
	}
	found, err := evidence.Verify(d.dir(r.ID), trusted)
	if err != nil {
		return "", err
	}
	if !found.Intact() {
		return "", refuse(ErrConflict, "the evidence of run %s is not intact: %v", r.ID, found.Findings)
	}
	return found.Manifest, nil
}

// DocumentFile returns a document as it was issued, as "pdf" or "html".
func (d *Daemon) DocumentFile(ctx context.Context, number, format string) ([]byte, error) {
	content, err := d.opt.Store.DocumentFile(ctx, number, format)
	if errors.Is(err, store.ErrNotFound) {
		err = refuse(store.ErrNotFound, "there is no document %q", number)
	}
	return content, err
}
