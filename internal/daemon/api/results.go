package api

import (
	"context"
	"image/png"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/store"
)

type fileInput struct {
	ID   string `path:"id"`
	Name string `path:"name" enum:"result.json,report.html,report.pdf,results.csv,dcc.xml,form.html,form.pdf,manifest.json"`
}

type excerptInput struct {
	ID     string `path:"id"`
	Clause string `query:"clause" required:"true"`
	Point  int    `query:"point" minimum:"0" doc:"The point's index in the grid"`
}

type documentInput struct {
	Number string `path:"number"`
	Format string `path:"format" enum:"pdf,html"`
}

type devicesInput struct {
	Days int  `query:"days" minimum:"0" maximum:"36500" default:"60" doc:"How long before its expiry a device is due"`
	Due  bool `query:"due" doc:"Only devices that are due, expired or unfit"`
}

func (s *server) resultRoutes() {
	handle(s, operation(store.Operator, "GET", "/runs/{id}/grid", "get-grid", "Give a finished run's points by clause and channel"),
		func(ctx context.Context, _ access.Caller, in *byID) (daemon.Grid, error) {
			return s.Daemon.Grid(ctx, in.ID)
		})
	download(s, operation(store.Operator, "GET", "/runs/{id}/excerpt", "get-excerpt", "Draw the piece of record behind a point, as PNG"),
		func(*excerptInput) string { return "excerpt.png" },
		func(ctx context.Context, in *excerptInput, w io.Writer) error {
			picture, err := s.Daemon.Picture(ctx, in.ID, in.Clause, in.Point)
			if err != nil {
				return err
			}
			return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
		})
	download(s, operation(store.Operator, "GET", "/runs/{id}/files/{name}", "get-file", "Give a finished run's result or report"),
		func(in *fileInput) string { return in.ID + "-" + in.Name },
		func(ctx context.Context, in *fileInput, w io.Writer) error {
			f, err := s.Daemon.Open(ctx, in.ID, in.Name)
			if err != nil {
				return err
			}
			defer f.Close()
			_, err = io.Copy(w, f)
			return err
		})
	download(s, operation(store.Operator, "GET", "/runs/{id}/export", "export", "Give a run's whole folder, as a zip archive"),
		func(in *byID) string { return in.ID + ".zip" },
		func(ctx context.Context, in *byID, w io.Writer) error {
			return s.Daemon.Export(ctx, caller(ctx), in.ID, w)
		})
}

// recordRoutes are those of the laboratory's records, which outlast a run.
func (s *server) recordRoutes() {
	handle(s, operation(store.Operator, "GET", "/runs/{id}/documents", "list-documents", "List a run's documents, and say which it may have"),
		func(ctx context.Context, _ access.Caller, in *byID) (daemon.Paperwork, error) {
			return s.Daemon.Paperwork(ctx, in.ID)
		})
	approve := operation(store.Supervisor, "POST", "/runs/{id}/documents", "approve", "Issue a certificate, a notice or an amendment")
	approve.DefaultStatus = http.StatusCreated
	handle(s, approve, func(ctx context.Context, who access.Caller, in *toRun[daemon.Approval]) (store.Document, error) {
		return s.Daemon.Approve(ctx, who, in.ID, in.Body)
	})
	download(s, operation(store.Operator, "GET", "/documents/{number}/{format}", "get-document", "Give a document as it was issued"),
		func(in *documentInput) string { return in.Number + "." + in.Format },
		func(ctx context.Context, in *documentInput, w io.Writer) error {
			content, err := s.Daemon.DocumentFile(ctx, in.Number, in.Format)
			if err == nil {
				_, err = w.Write(content)
			}
			return err
		})
	handle(s, operation(store.Operator, "GET", "/devices", "list-devices", "List the devices, and say which are due"),
		func(ctx context.Context, _ access.Caller, in *devicesInput) ([]daemon.DeviceStatus, error) {
			devices, err := s.Daemon.Devices(ctx, in.Days)
			return slices.DeleteFunc(devices, func(d daemon.DeviceStatus) bool { return in.Due && !d.Due }), err
		})
	handle(s, operation(store.Operator, "GET", "/devices/{id}", "get-device", "Give a device's history"),
		func(ctx context.Context, _ access.Caller, in *byID) (daemon.History, error) {
			return s.Daemon.History(ctx, in.ID)
		})
	handle(s, operation(store.Supervisor, "GET", "/audit", "list-audit", "List the audit trail, newest first"),
		func(ctx context.Context, _ access.Caller, in *store.AuditFilter) ([]store.Entry, error) {
			return s.Store.Audit(ctx, *in)
		})
	download(s, operation(store.Supervisor, "GET", "/backup", "back-up", "Give the database and every run, as a zip archive"),
		func(*struct{}) string { return time.Now().Format("eegbench-20060102-1504.zip") },
		func(ctx context.Context, _ *struct{}, w io.Writer) error {
			return s.Daemon.Backup(ctx, caller(ctx), w)
		})
}
