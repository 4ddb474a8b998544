package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/store"
)

// Session tells a client who it is.
type Session struct {
	access.Caller
	UploadMiB int    `json:"upload_mib" doc:"The largest scan that may be sent"`
	Token     string `json:"token,omitempty" doc:"Given once, on signing in"`
}

type credentials struct {
	Name     string `json:"name" maxLength:"200"`
	Password string `json:"password"`
}

type signedIn struct {
	Cookie http.Cookie `header:"Set-Cookie"`
	Body   Session
}

type signedOut struct {
	Cookie http.Cookie `header:"Set-Cookie"`
}

func (s *server) sessionRoutes() {
	handle(s, operation(store.Operator, "GET", "/session", "get-session", "Say who the caller is"),
		func(_ context.Context, who access.Caller, _ *struct{}) (Session, error) {
			return Session{Caller: who, UploadMiB: s.UploadMiB}, nil
		})

	signIn := operation(anyone, "POST", "/session", "sign-in", "Exchange a password for a token and a cookie")
	signIn.MaxBodyBytes = 4096
	huma.Register(s.api, signIn, func(ctx context.Context, in *body[credentials]) (*signedIn, error) {
		r := request(ctx)
		who, err := s.checkPassword(r, in.Body.Name, in.Body.Password)
		if err != nil {
			return nil, s.problem(err)
		}
		token, err := s.Gate.StartSession(ctx, who)
		if err != nil {
			return nil, s.problem(err)
		}
		s.Daemon.Note(who.Name, "sign in", "from "+address(r))
		return &signedIn{cookie(r, token, int(access.SessionLife.Seconds())), Session{who, s.UploadMiB, token}}, nil
	})

	huma.Register(s.api, operation(store.Operator, "DELETE", "/session", "sign-out", "End the caller's session"),
		func(ctx context.Context, _ *struct{}) (*signedOut, error) {
			r := request(ctx)
			if err := s.Gate.EndSession(ctx, cmp.Or(bearer(r), cookieToken(r))); err != nil {
				return nil, s.problem(err)
			}
			s.Daemon.Note(caller(ctx).Name, "sign out", "")
			return &signedOut{cookie(r, "", -1)}, nil
		})
}

// identify never takes a caller with a wrong Authorization header for a guest.
func (s *server) identify(r *http.Request) (access.Caller, error) {
	if name, password, ok := r.BasicAuth(); ok {
		return s.checkPassword(r, name, password)
	}
	if r.Header.Get("Authorization") != "" {
		name, _ := url.QueryUnescape(r.Header.Get(LocalUserHeader))
		return s.Gate.Token(r.Context(), bearer(r), fmt.Sprintf("%.100s", cmp.Or(name, "someone")))
	}
	if who, err := s.Gate.Token(r.Context(), cookieToken(r), "someone"); !errors.Is(err, access.ErrSignIn) {
		return who, err
	}
	return s.Gate.Guest(r.Context())
}

func (s *server) checkPassword(r *http.Request, name, password string) (access.Caller, error) {
	who, err := s.Gate.Password(r.Context(), name, password, address(r))
	if errors.Is(err, access.ErrPassword) {
		s.Daemon.Note("(unknown)", "wrong password", fmt.Sprintf("for %.100q from %s", name, address(r)))
	}
	return who, err
}

func address(r *http.Request) string {
	host, _, _ := net.SplitHostPort(r.RemoteAddr)
	return host
}

func bearer(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return token
}

// cookie is named after the port, since browsers share cookies between the
// daemons of one host.
func cookie(r *http.Request, token string, seconds int) http.Cookie {
	return http.Cookie{Name: "eegbench" + (&url.URL{Host: r.Host}).Port(), Value: token, Path: "/", MaxAge: seconds,
		HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteStrictMode}
}

func cookieToken(r *http.Request) string {
	if c, err := r.Cookie(cookie(r, "", 0).Name); err == nil {
		return c.Value
	}
	return ""
}
