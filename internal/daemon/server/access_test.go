package server

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"io"
	"math/big"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/api"
	"github.com/eegbench/eegbench/internal/daemon/client"
	"github.com/eegbench/eegbench/internal/daemon/endpoint"
	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/internal/store"
)

// request calls the lab's daemon with no credentials but those in the headers,
// which come as names and values in turn.
func (l *lab) request(method, path, body string, headers ...string) (int, string) {
	l.Helper()
	req, err := http.NewRequestWithContext(l.Context(), method, l.url+path, strings.NewReader(body))
	l.must(err)
	req.Close = true
	req.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(headers); i += 2 {
		req.Header.Set(headers[i], headers[i+1])
	}
	req.Host = req.Header.Get("Host")
	resp, err := http.DefaultTransport.RoundTrip(req)
	l.must(err)
	defer resp.Body.Close()
	text, err := io.ReadAll(resp.Body)
	l.must(err)
	return resp.StatusCode, string(text)
}

func (l *lab) signIn(name, password string) (status int, token string) {
	status, body := l.request("POST", "/api/v1/session", `{"name":"`+name+`","password":"`+password+`"}`)
	var session api.Session
	l.must(json.Unmarshal([]byte(body), &session))
	return status, session.Token
}

// described returns the operations of the OpenAPI description, by path and method.
func (l *lab) described() map[string]map[string]struct{ OperationID string } {
	var description struct {
		Paths map[string]map[string]struct{ OperationID string }
	}
	_, text := l.request("GET", "/api/v1/openapi.json", "")
	l.must(json.Unmarshal([]byte(text), &description))
	return description.Paths
}

func TestPromisedRoutesStay(t *testing.T) {
	var routes []string
	for path, methods := range newLab(t).start().described() {
		for method := range methods {
			routes = append(routes, strings.ToUpper(method)+" "+path)
		}
	}
	slices.Sort(routes)
	needs.Promised(t, "testdata/routes.txt", routes)
}

func TestEveryDescribedOperationNeedsItsRole(t *testing.T) {
	l := newLab(t).start()
	l.addUser("op", store.Operator)
	_, token := l.signIn("op", password)
	open := map[string]bool{"sign-in": true, "get-health": true}
	supervisors := map[string]bool{"approve": true, "enter-ruler-reading": true, "list-audit": true, "back-up": true}
	for pattern, methods := range l.described() {
		for method, op := range methods {
			method, path := strings.ToUpper(method), regexp.MustCompile(`\{\w+\}`).ReplaceAllString(pattern, "x")
			if status, _ := l.request(method, path, "{}"); (status == http.StatusUnauthorized) == open[op.OperationID] {
				t.Errorf("%s with no credentials: %d", op.OperationID, status)
			}
			if op.OperationID == "follow-events" || op.OperationID == "sign-out" {
				continue
			}
			status, _ := l.request(method, path, "{}", "Authorization", "Bearer "+token)
			if (status == http.StatusForbidden) != supervisors[op.OperationID] || status == http.StatusUnauthorized || status >= 500 {
				t.Errorf("%s as an operator: %d", op.OperationID, status)
			}
		}
	}
}

func TestOperatorsChooseProfilesButDoNotWriteThem(t *testing.T) {
	l := newLab(t).start()
	if status, body := l.request("GET", "/api/v1/session", ""); status != http.StatusOK || !strings.Contains(body, `"operator"`) {
		t.Errorf("a guest: %d %s", status, body)
	}
	if status, _ := l.request("GET", "/api/v1/session", "", "Authorization", "Bearer wrong"); status != http.StatusUnauthorized {
		t.Errorf("a wrong token: %d", status)
	}
	operator, o := l.addUser("Kỹ thuật viên", store.Operator), order()
	r, err := client.Post[daemon.Run](t.Context(), operator, "/runs", o)
	if err != nil || r.Operator != "Kỹ thuật viên" {
		t.Errorf("%+v, %v", r, err)
	}
	o.ProfileName, o.Profile = "", &daemon.Upload{Content: []byte("model: x")}
	_, err = client.Post[daemon.Run](t.Context(), operator, "/runs", o)
	l.refused(err, http.StatusForbidden, "supervisor")
}

func TestSessionsAndWrongPasswords(t *testing.T) {
	l := newLab(t).start()
	l.addUser("op", store.Operator)
	_, token := l.signIn("op", password)
	cookie := "eegbench" + l.url[strings.LastIndex(l.url, ":")+1:] + "=" + token
	for _, want := range []int{http.StatusNoContent, http.StatusUnauthorized} {
		if status, _ := l.request("DELETE", "/api/v1/session", "", "Cookie", cookie); status != want {
			t.Errorf("signing out: %d, want %d", status, want)
		}
	}
	for _, name := range []string{"op", "op", "op", "nobody", ""} {
		if status, _ := l.signIn(name, ""); status != http.StatusUnauthorized {
			t.Errorf("a wrong password for %q: %d", name, status)
		}
	}
	if status, _ := l.signIn("op", password); status != http.StatusTooManyRequests {
		t.Errorf("after five wrong passwords: %d", status)
	}
	files, _ := filepath.Glob(filepath.Join(l.Settings.Data, "e*"))
	for _, file := range files {
		data, _ := os.ReadFile(file)
		info, _ := os.Stat(file)
		if strings.Contains(string(data), password) || strings.Contains(string(data), token) || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
			t.Errorf("%s (%v) is not private, or holds a secret in the clear", file, info.Mode())
		}
	}
}

func TestOtherSitesAndHostsAreRefused(t *testing.T) {
	l := newLab(t, "hosts: [bench.example]").start()
	id := l.submit()
	l.await(id, "pass")
	for _, c := range []struct {
		method, path string
		headers      []string
		want         int
	}{
		{"GET", "/", nil, http.StatusOK},
		{"GET", "/main.js", []string{"Host", "Bench.example:443"}, http.StatusOK},
		{"GET", "/", []string{"Host", "other.example"}, http.StatusMisdirectedRequest},
		{"GET", "/healthz", []string{"Host", "localhost.other.example"}, http.StatusMisdirectedRequest},
		{"GET", "/", []string{"Sec-Fetch-Site", "cross-site"}, http.StatusOK},
		{"GET", "/api/v1/runs", []string{"Sec-Fetch-Site", "same-site"}, http.StatusForbidden},
		{"POST", "/api/v1/runs/x/cancel", []string{"Sec-Fetch-Site", "cross-site"}, http.StatusForbidden},
		{"POST", "/api/v1/runs/x/cancel", []string{"Origin", "http://other.example"}, http.StatusForbidden},
		{"POST", "/api/v1/runs/x/cancel", []string{"Origin", l.url}, http.StatusNotFound},
		{"GET", "/api/v1/runs/" + id + "/files/result.json", nil, http.StatusOK},
		{"GET", "/api/v1/runs/" + id + "/files/..%2F..%2Fendpoint.json", nil, http.StatusUnprocessableEntity},
		{"GET", "/api/v1/runs/%2E%2E/export", nil, http.StatusNotFound},
	} {
		if status, _ := l.request(c.method, c.path, "", c.headers...); status != c.want {
			t.Errorf("%s %s %v: %d, want %d", c.method, c.path, c.headers, status, c.want)
		}
	}
}

func TestBeyondLoopbackNeedsTLSAndAUser(t *testing.T) {
	refuses := func(l *lab, text string) {
		o := l.options()
		o.Listen = "0.0.0.0:0"
		if err := Serve(t.Context(), o); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %q", err, text)
		}
	}
	refuses(newLab(t), "set daemon.tls")

	l := newLab(t, "tls: {certificate: cert.pem, key: key.pem}")
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{SerialNumber: big.NewInt(1)}
	certificate, err := x509.CreateCertificate(nil, template, template, public, private)
	l.must(err)
	key, _ := x509.MarshalPKCS8PrivateKey(private)
	l.write("cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})))
	l.write("key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
	refuses(l, "there is no user")
	l.called("safe")

	l.start().await(l.submit(), "pass")
	e, err := endpoint.Read(l.Settings.Data)
	l.must(err)
	e.Certificate = "another"
	l.must(endpoint.Write(l.Settings.Data, e))
	if _, err := client.Get[[]daemon.Run](t.Context(), l.Client, "/runs"); err == nil || !strings.HasPrefix(l.url, "https:") {
		t.Errorf("another certificate was trusted at %s", l.url)
	}
}
