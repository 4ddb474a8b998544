// Package client calls the daemon that serves a bench file.
package client

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/eegbench/eegbench/internal/daemon/api"
	"github.com/eegbench/eegbench/internal/daemon/endpoint"
	"github.com/eegbench/eegbench/internal/daemon/settings"
)

// ErrAbsent reports that no daemon took the request, so it may be made again.
var ErrAbsent = errors.New("no daemon is serving this bench")

// Refusal is the daemon's answer to a request that it did not carry out.
type Refusal struct {
	Status int
	Text   string
}

func (r Refusal) Error() string { return r.Text }

// Client looks for the daemon anew at each call, since a restart may move it.
type Client struct {
	BenchFile string
	// Settings are those of the bench file, resolved.
	Settings settings.Settings
	// LocalUser is the name that goes with the local token.
	LocalUser string
	// User and Password, unless empty, are used in place of the local token.
	User, Password string
	// Patience is how long a call waits for a daemon that is starting.
	Patience time.Duration
}

// Bench returns the daemon's name for the bench, or else fallback.
func (c *Client) Bench(ctx context.Context, fallback string) (string, error) {
	if _, err := Get[api.Session](ctx, c, "/session"); err != nil {
		return "", err
	}
	e, err := c.find()
	return cmp.Or(e.Benches[endpoint.Key(c.BenchFile)], fallback), err
}

func (c *Client) find() (endpoint.Endpoint, error) {
	e, err := endpoint.Read(c.Settings.Data)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return e, c.absent()
	case errors.Is(err, fs.ErrPermission) && c.User == "":
		return e, fmt.Errorf("%w; run this as the daemon's user, or sign in with --user", err)
	case errors.Is(err, fs.ErrPermission):
		return stated(c.Settings)
	}
	return e, err
}

func (c *Client) absent() error {
	return fmt.Errorf("%w; start one with 'eegbench serve --config %s'", ErrAbsent, c.BenchFile)
}

// Get returns the answer to a GET of a path under the API's prefix.
func Get[T any](ctx context.Context, c *Client, path string) (T, error) {
	return decode[T](c.do(ctx, http.MethodGet, path, nil, ""))
}

// Post sends in as JSON, unless it is nil, and returns the answer.
func Post[T any](ctx context.Context, c *Client, path string, in any) (out T, err error) {
	var data []byte
	if in != nil {
		if data, err = json.Marshal(in); err != nil {
			return out, err
		}
	}
	return decode[T](c.do(ctx, http.MethodPost, path, bytes.NewReader(data), "application/json"))
}

func decode[T any](body io.ReadCloser, err error) (out T, _ error) {
	if err != nil {
		return out, err
	}
	defer body.Close()
	err = json.NewDecoder(body).Decode(&out)
	return out, err
}

// do returns the body of a successful answer.
func (c *Client) do(ctx context.Context, method, path string, content io.ReadSeeker, contentType string) (io.ReadCloser, error) {
	for deadline := time.Now().Add(c.Patience); ; {
		body, err := c.try(ctx, method, path, content, contentType)
		if !errors.Is(err, ErrAbsent) || time.Now().After(deadline) {
			return body, err
		}
		if err := pause(ctx); err != nil {
			return nil, err
		}
	}
}

func pause(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(100 * time.Millisecond):
		return nil
	}
}

func (c *Client) try(ctx context.Context, method, path string, content io.ReadSeeker, contentType string) (io.ReadCloser, error) {
	e, err := c.find()
	if err != nil {
		return nil, err
	}
	req, err := http.NewRequestWithContext(ctx, method, e.URL+api.Prefix+path, nil)
	if err != nil {
		return nil, err
	}
	if content != nil {
		if _, err := content.Seek(0, io.SeekStart); err != nil {
			return nil, err
		}
		req.Body = io.NopCloser(content)
		req.Header.Set("Content-Type", contentType)
	}
	if c.User != "" {
		req.SetBasicAuth(c.User, c.Password)
	} else {
		req.Header.Set("Authorization", "Bearer "+e.Token)
		req.Header.Set(api.LocalUserHeader, url.QueryEscape(c.LocalUser))
	}
	resp, err := (&http.Transport{DisableKeepAlives: true, TLSClientConfig: pinned(e.Certificate)}).RoundTrip(req)
	if op, ok := errors.AsType[*net.OpError](err); ok && op.Op == "dial" && ctx.Err() == nil {
		return nil, c.absent()
	} else if err != nil {
		return nil, fmt.Errorf("the daemon at %s: %w", e.URL, err)
	}
	if resp.StatusCode/100 == 2 {
		return resp.Body, nil
	}
	defer resp.Body.Close()
	if resp.StatusCode == http.StatusUnauthorized && c.User == "" {
		// The token is that of a daemon that died, and another has its port.
		return nil, c.absent()
	}
	return nil, refusal(resp)
}

func refusal(resp *http.Response) Refusal {
	problem := huma.ErrorModel{Detail: "the daemon answered " + resp.Status}
	_ = json.NewDecoder(resp.Body).Decode(&problem) // Otherwise the status must do.
	lines := []string{problem.Detail}
	for _, e := range problem.Errors {
		lines = append(lines, strings.TrimPrefix(e.Location, "body.")+": "+e.Message)
	}
	return Refusal{resp.StatusCode, strings.Join(lines, "\n  ")}
}

// pinned trusts the daemon's own certificate and no other. Its names do not
// matter, since a local command calls by address.
func pinned(fingerprint string) *tls.Config {
	return &tls.Config{InsecureSkipVerify: true, VerifyConnection: func(s tls.ConnectionState) error {
		if endpoint.Fingerprint(s.PeerCertificates[0].Raw) != fingerprint {
			return errors.New("its certificate is not that of this bench's daemon")
		}
		return nil
	}}
}
