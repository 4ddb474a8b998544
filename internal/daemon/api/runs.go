package api

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

// maxOrder leaves room for a variant with a waveform of its own, in base 64.
const maxOrder = 8 << 20

type byID struct {
	ID string `path:"id"`
}

type toRun[T any] struct {
	ID   string `path:"id"`
	Body T
}

type scanInput struct {
	ID   string `path:"id"`
	Name string `query:"name" required:"true" minLength:"1" maxLength:"255" doc:"The file's own name, for the record"`
	More bool   `query:"more" doc:"More files follow, so the run is not yet to be evaluated"`
}

type standard struct {
	ID    string `json:"id"`
	Title string `json:"title"`
}

func (s *server) benchRoutes() {
	handle(s, operation(store.Operator, "GET", "/benches", "list-benches", "List the benches with their open runs"),
		func(context.Context, access.Caller, *struct{}) ([]daemon.BenchStatus, error) {
			return s.Daemon.Status().Benches, nil
		})
	handle(s, operation(store.Operator, "GET", "/benches/{name}/profiles", "list-profiles", "List the device profiles that a bench offers"),
		func(_ context.Context, _ access.Caller, in *struct {
			Name string `path:"name"`
		}) ([]daemon.Profile, error) {
			return s.Daemon.Profiles(in.Name)
		})
	handle(s, operation(store.Operator, "GET", "/standards", "list-standards", "List the standards"),
		func(context.Context, access.Caller, *struct{}) (list []standard, _ error) {
			for _, known := range procedures.Standards() {
				list = append(list, standard{known.ID, known.Title})
			}
			return list, nil
		})
	preview := operation(store.Operator, "POST", "/plans", "preview", "Say what an order would cost in time and paper")
	preview.MaxBodyBytes = maxOrder
	handle(s, preview, func(ctx context.Context, who access.Caller, in *body[daemon.Order]) (daemon.Estimate, error) {
		return s.Daemon.Preview(ctx, who, in.Body)
	})
}

func (s *server) runRoutes() {
	submit := operation(store.Operator, "POST", "/runs", "submit", "Queue a run")
	submit.MaxBodyBytes, submit.DefaultStatus = maxOrder, http.StatusCreated
	handle(s, submit, func(ctx context.Context, who access.Caller, in *body[daemon.Order]) (daemon.Run, error) {
		return s.Daemon.Submit(ctx, who, in.Body)
	})
	handle(s, operation(store.Operator, "GET", "/runs", "list-runs", "List runs, newest first"),
		func(ctx context.Context, _ access.Caller, in *store.Filter) ([]daemon.Run, error) {
			return s.Daemon.List(ctx, *in)
		})
	handle(s, operation(store.Operator, "GET", "/runs/{id}", "get-run", "Say how a run stands"),
		func(ctx context.Context, _ access.Caller, in *byID) (daemon.Run, error) {
			return s.Daemon.Get(ctx, in.ID)
		})

	control := func(verb, summary string, f func(context.Context, access.Caller, string) (daemon.Run, error)) {
		handle(s, operation(store.Operator, "POST", "/runs/{id}/"+verb, verb, summary),
			func(ctx context.Context, who access.Caller, in *byID) (daemon.Run, error) { return f(ctx, who, in.ID) })
	}
	control("pause", "Stop a run until it is resumed", s.Daemon.Pause)
	control("resume", "Put a run back in the queue", s.Daemon.Resume)
	control("cancel", "End a run with no verdict", s.Daemon.Cancel)

	handle(s, operation(store.Operator, "POST", "/runs/{id}/answer", "answer", "Answer a run's open prompt"),
		func(ctx context.Context, who access.Caller, in *toRun[daemon.Reply]) (daemon.Run, error) {
			return s.Daemon.Answer(ctx, who, in.ID, in.Body)
		})
	handle(s, operation(store.Supervisor, "POST", "/runs/{id}/ruler", "enter-ruler-reading", "Enter a ruler reading for an unreadable point"),
		func(ctx context.Context, who access.Caller, in *toRun[daemon.RulerReading]) (daemon.Run, error) {
			return s.Daemon.AddRuler(ctx, who, in.ID, in.Body)
		})

	// The body is streamed to the disk, so it is no part of the input's type.
	upload := operation(store.Operator, "POST", "/runs/{id}/scans", "add-scan", "Add a scan or a recorder's file")
	upload.RequestBody = &huma.RequestBody{Content: binary("application/octet-stream")}
	upload.Middlewares = huma.Middlewares{patientUpload}
	handle(s, upload, func(ctx context.Context, who access.Caller, in *scanInput) (daemon.Run, error) {
		return s.Daemon.AddScan(ctx, who, in.ID, in.Name, request(ctx).Body, in.More)
	})
}
