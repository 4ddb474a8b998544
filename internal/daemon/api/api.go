// Package api serves a daemon over HTTP: the API, its OpenAPI description, the
// live events, health, metrics and the console.
package api

import (
	"context"
	"errors"
	"net/http"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
	"github.com/rs/zerolog"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/daemon/console"
	"github.com/eegbench/eegbench/internal/store"
)

// Prefix begins the path of every operation.
const Prefix = "/api/v1"

// LocalUserHeader carries the name of a local command's user, percent-encoded.
const LocalUserHeader = "X-Eegbench-Local-User"

// Options are what the handler is made of.
type Options struct {
	Daemon *daemon.Daemon
	Store  *store.Store
	Gate   *access.Gate
	// Hosts lists the names, besides loopback's, that a request may bear.
	Hosts []string
	// UploadMiB is stated to clients. The daemon enforces it.
	UploadMiB int
	// Stopping, once closed, ends the streams of events.
	Stopping <-chan struct{}
	Log      zerolog.Logger
}

type server struct {
	Options
	api huma.API
}

// New returns the handler of every route.
func New(o Options) http.Handler {
	mux := http.NewServeMux()
	config := huma.DefaultConfig("eegbench", "1")
	// The documentation page would load scripts from elsewhere.
	config.OpenAPIPath, config.DocsPath, config.SchemasPath, config.CreateHooks = Prefix+"/openapi", "", "", nil
	config.Info.Description = "Queue, follow and approve verifications of electroencephalographs."
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{
		"token":    {Type: "http", Scheme: "bearer"},
		"password": {Type: "http", Scheme: "basic"},
	}
	s := &server{Options: o, api: humago.New(mux, config)}
	s.api.UseMiddleware(s.authorize)
	s.sessionRoutes()
	s.benchRoutes()
	s.runRoutes()
	s.resultRoutes()
	s.recordRoutes()
	s.eventRoutes()
	s.monitorRoutes()
	mux.HandleFunc("GET /{$}", console.Serve)
	mux.HandleFunc("GET /{file}", console.Serve)
	return s.guard(mux)
}

// anyone is the role that an operation needs if it needs no sign-in.
const anyone store.Role = ""

// operation describes a route that needs at least the role given.
func operation(role store.Role, method, path, id, summary string) huma.Operation {
	op := huma.Operation{Method: method, Path: Prefix + path, OperationID: id, Summary: summary, Metadata: map[string]any{"role": role}}
	if role != anyone {
		op.Security = []map[string][]string{{"token": {}}, {"password": {}}}
	}
	if role == store.Supervisor {
		op.Description = "Supervisors only."
	}
	return op
}

type body[T any] struct{ Body T }

// handle registers an operation that answers in JSON.
func handle[I, O any](s *server, op huma.Operation, f func(context.Context, access.Caller, *I) (O, error)) {
	huma.Register(s.api, op, func(ctx context.Context, in *I) (*body[O], error) {
		out, err := f(ctx, caller(ctx), in)
		if err != nil {
			return nil, s.problem(err)
		}
		return &body[O]{out}, nil
	})
}

// problem gives an error its HTTP status.
func (s *server) problem(err error) huma.StatusError {
	for kind, status := range map[error]int{
		access.ErrSignIn:    http.StatusUnauthorized,
		access.ErrPassword:  http.StatusUnauthorized,
		access.ErrThrottled: http.StatusTooManyRequests,
		daemon.ErrForbidden: http.StatusForbidden,
		daemon.ErrInvalid:   http.StatusUnprocessableEntity,
		daemon.ErrConflict:  http.StatusConflict,
		daemon.ErrTooLarge:  http.StatusRequestEntityTooLarge,
		store.ErrNotFound:   http.StatusNotFound,
	} {
		if errors.Is(err, kind) {
			return huma.NewError(status, err.Error())
		}
	}
	if !errors.Is(err, context.Canceled) {
		s.Log.Error().Err(err).Msg("a request failed")
	}
	if daemon.DiskFull(err) {
		return huma.Error507InsufficientStorage("the daemon's disk is full; make room and try again: " + err.Error())
	}
	return huma.Error500InternalServerError(err.Error())
}
