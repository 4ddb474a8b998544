package server

import (
	"archive/zip"
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/client"
	"github.com/eegbench/eegbench/internal/evidence"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

func (l *lab) finish(v procedures.Verdict) string {
	l.engine.then(verdict(v))
	id := l.submit()
	l.await(id, string(v))
	return id
}

func (l *lab) approve(as *client.Client, id string, a daemon.Approval) (store.Document, error) {
	return client.Post[store.Document](l.Context(), as, client.RunPath(id)+"/documents", a)
}

func TestCertificateAmendmentAndNotice(t *testing.T) {
	l := newLab(t).start()
	supervisor := l.addUser("chief", store.Supervisor)
	refuses := func(as *client.Client, id string, a daemon.Approval, status int, text string) {
		t.Helper()
		_, err := l.approve(as, id, a)
		l.refused(err, status, text)
	}
	standing := func(query string, want daemon.Standing) {
		t.Helper()
		if devices := get[[]daemon.DeviceStatus](l, "/devices"+query); len(devices) != 1 || devices[0].Standing != want {
			t.Errorf("want %s: %+v", want, devices)
		}
	}
	refuses(supervisor, l.finish(procedures.Incomplete), daemon.Approval{}, http.StatusConflict, "incomplete")
	passed, altered, overtaken := l.finish(procedures.Pass), l.finish(procedures.Pass), l.finish(procedures.Pass)
	standing("", daemon.Uncertified)
	refuses(l.Client, passed, daemon.Approval{}, http.StatusForbidden, "named supervisor")
	refuses(supervisor, passed, daemon.Approval{Language: "xx"}, http.StatusUnprocessableEntity, "xx")
	l.must(os.WriteFile(filepath.Join(l.Settings.Data, "runs", altered, "config", "device.yaml"), nil, 0o644))
	refuses(supervisor, altered, daemon.Approval{}, http.StatusConflict, "not intact")

	series := time.Now().Format("2006-")
	certificate, err := l.approve(supervisor, passed, daemon.Approval{})
	if err != nil || certificate.Number != series+"0001" || certificate.Kind != store.Certificate || certificate.Approver != "chief" {
		t.Fatalf("%+v, %v", certificate, err)
	}
	standing("", daemon.Valid)
	standing("?due=true&days=400", daemon.Due)
	refuses(supervisor, passed, daemon.Approval{}, http.StatusConflict, certificate.Number)
	refuses(supervisor, passed, daemon.Approval{Amends: certificate.Number}, http.StatusUnprocessableEntity, "reason")
	amendment, err := l.approve(supervisor, passed, daemon.Approval{Amends: certificate.Number, Reason: "misspelt", Owner: "City Hospital"})
	l.must(err)
	file := filepath.Join(l.dir, "amendment.html")
	l.must(l.Download(t.Context(), "/documents/"+amendment.Number+"/html", file))
	html, _ := os.ReadFile(file)
	for _, want := range []string{series + "0002", certificate.Number, "City Hospital", "chief"} {
		if !bytes.Contains(html, []byte(want)) {
			t.Errorf("the amendment lacks %q", want)
		}
	}

	failed := l.finish(procedures.Fail)
	standing("?due=true", daemon.Unfit)
	refuses(supervisor, overtaken, daemon.Approval{}, http.StatusConflict, "since failed")
	if notice, err := l.approve(supervisor, failed, daemon.Approval{}); err != nil || notice.Kind != store.Notice || notice.Number != series+"0003" {
		t.Errorf("%+v, %v", notice, err)
	}
	_, err = l.AddScan(t.Context(), failed, l.write("late.png", page(t, 100)), false)
	l.refused(err, http.StatusConflict, "closed")
}

func TestBackupRestoresOnAnotherMachine(t *testing.T) {
	l := newLab(t).start()
	passed := l.finish(procedures.Pass)
	_, err := l.approve(l.addUser("chief", store.Supervisor), passed, daemon.Approval{})
	l.must(err)
	l.engine.then(endless)
	interrupted := l.submit()
	l.awaitRecording(interrupted)
	file := filepath.Join(l.dir, "backup.zip")
	l.must(l.Download(t.Context(), "/backup", file))

	restored := newLab(t)
	archive, err := zip.OpenReader(file)
	l.must(err)
	defer archive.Close()
	l.must(os.CopyFS(restored.Settings.Data, archive))
	restored.start().await(interrupted, "pass")
	if p := get[daemon.Paperwork](restored, client.RunPath(passed)+"/documents"); len(p.Documents) != 1 {
		t.Errorf("documents: %+v", p)
	}
	out := filepath.Join(l.dir, "out")
	l.must(restored.Export(t.Context(), passed, out))
	if found, err := evidence.Verify(out, nil); err != nil || !found.Intact() {
		t.Errorf("%+v, %v", found, err)
	}
	if client.CheckOut(out, passed) != nil || client.CheckOut(out, interrupted) == nil {
		t.Error("a folder must take its own run again, and no other")
	}
}
