package api

import (
	"context"
	"encoding/json"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/store"
)

// guard refuses what a page from another site could make a browser send.
func (s *server) guard(next http.Handler) http.Handler {
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("Referrer-Policy", "same-origin")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Cache-Control", "no-store")
		// A link in an announcement may lead to the console, but to nothing else.
		site := r.Header.Get("Sec-Fetch-Site")
		foreign := (site == "cross-site" || site == "same-site") && r.URL.Path != "/"
		switch {
		case !s.knownHost(r.Host):
			writeProblem(w, huma.Error421MisdirectedRequest("this daemon does not go by that host name; list it under daemon.hosts"))
		case foreign || origins.Check(r) != nil:
			writeProblem(w, huma.Error403Forbidden("requests from other sites are refused"))
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// knownHost defeats DNS rebinding, by which a foreign name comes to mean us.
func (s *server) knownHost(header string) bool {
	host := strings.TrimSuffix((&url.URL{Host: header}).Hostname(), ".")
	same := func(name string) bool { return strings.EqualFold(name, host) }
	return same("localhost") || net.ParseIP(host).IsLoopback() || slices.ContainsFunc(s.Hosts, same)
}

func writeProblem(w http.ResponseWriter, problem huma.StatusError) {
	w.Header().Set("Content-Type", "application/problem+json")
	w.WriteHeader(problem.GetStatus())
	_ = json.NewEncoder(w).Encode(problem) // The client may have gone.
}

type contextKey int

const (
	callerKey contextKey = iota
	requestKey
)

func caller(ctx context.Context) access.Caller {
	who, _ := ctx.Value(callerKey).(access.Caller)
	return who
}

// request returns the request that an operation is serving.
func request(ctx context.Context) *http.Request { return ctx.Value(requestKey).(*http.Request) }

// authorize stands before every operation. One that names no role is taken to
// need a supervisor.
func (s *server) authorize(ctx huma.Context, next func(huma.Context)) {
	r, w := humago.Unwrap(ctx)
	ctx = huma.WithValue(ctx, requestKey, r)
	role, named := ctx.Operation().Metadata["role"].(store.Role)
	if named && role == anyone {
		next(ctx)
		return
	}
	who, err := s.identify(r)
	switch {
	case err != nil:
		writeProblem(w, s.problem(err))
	case role != store.Operator && who.Role != store.Supervisor:
		writeProblem(w, huma.Error403Forbidden("only a supervisor may do this"))
	default:
		next(huma.WithValue(ctx, callerKey, who))
	}
}
