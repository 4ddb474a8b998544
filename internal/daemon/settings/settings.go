// Package settings declares the daemon section of a bench file.
package settings

import (
	"errors"
	"fmt"
	"net"
	"net/mail"
	"net/url"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// The values of keys that are left out.
const (
	DefaultListen        = "127.0.0.1:8089"
	DefaultPromptTimeout = 15 * time.Minute
	DefaultRetry         = 5 * time.Second
	DefaultUploadMiB     = 512
	DefaultRunUploadMiB  = 8192
)

// Settings is the daemon section. Its zero value is valid.
type Settings struct {
	// Listen is HOST:PORT. Without it the daemon takes DefaultListen, or any
	// free loopback port if that is busy.
	Listen string `json:"listen,omitempty"`
	// Data is the folder of the database and the runs. For bench.yaml it
	// defaults to bench-data.
	Data string `json:"data,omitempty"`
	// Devices is the folder of the device profiles that operators may choose
	// from. It defaults to the bench file's.
	Devices string `json:"devices,omitempty"`
	TLS     TLS    `json:"tls,omitzero"`
	// Hosts lists the names, besides loopback's, by which clients may call.
	Hosts []string `json:"hosts,omitempty"`
	// PromptTimeout is how long a prompt waits before the run goes on.
	PromptTimeout time.Duration `json:"prompt-timeout,omitempty"`
	// Retry is the first wait before a run that stopped by itself is tried
	// again. Later waits double, up to 128 times this.
	Retry time.Duration `json:"retry,omitempty"`
	// UploadMiB limits one uploaded scan, and RunUploadMiB all of a run's.
	UploadMiB    int    `json:"upload-mib,omitempty"`
	RunUploadMiB int    `json:"run-upload-mib,omitempty"`
	Notify       Notify `json:"notify,omitzero"`
}

// TLS names the PEM files of the server's certificate chain and key.
type TLS struct {
	Certificate string `json:"certificate,omitempty"`
	Key         string `json:"key,omitempty"`
}

// Notify says where a run's end, and its need for a person, are announced.
type Notify struct {
	// Webhook is a URL that is sent a JSON message by POST.
	Webhook string `json:"webhook,omitempty"`
	// WebhookSecretFile holds a secret with which each message is signed.
	WebhookSecretFile string `json:"webhook-secret-file,omitempty"`
	Email             Email  `json:"email,omitzero"`
}

// Email describes an SMTP submission.
type Email struct {
	// Server is HOST:PORT. Port 465 speaks TLS from the start; any other
	// changes to it if the server offers that.
	Server       string   `json:"server,omitempty"`
	From         string   `json:"from,omitempty"`
	To           []string `json:"to,omitempty"`
	User         string   `json:"user,omitempty"`
	PasswordFile string   `json:"password-file,omitempty"`
}

// Validate reports every problem, joined. Each begins with its key, as in
// "daemon.listen: ".
func (s Settings) Validate() error {
	var problems []error
	require := func(ok bool, key, format string, args ...any) {
		if !ok {
			problems = append(problems, fmt.Errorf("daemon.%s: %s", key, fmt.Sprintf(format, args...)))
		}
	}
	if s.Listen != "" {
		ok := isAddress(s.Listen)
		require(ok, "listen", "%q is not an address; write HOST:PORT, such as %s", s.Listen, DefaultListen)
		require(!ok || s.Loopback() || s.TLS.Certificate != "", "listen",
			"%s is beyond loopback, where passwords would travel in the clear; set daemon.tls", s.Listen)
	}
	require((s.TLS.Certificate == "") == (s.TLS.Key == ""), "tls", "give both certificate and key")
	for _, h := range s.Hosts {
		require(net.ParseIP(h) != nil || h != "" && !strings.ContainsAny(h, "/:* "), "hosts",
			"%q is not a host; write a name or an address with no scheme, port or wildcard", h)
	}
	require(s.PromptTimeout >= 0, "prompt-timeout", "must not be negative")
	require(s.Retry >= 0, "retry", "must not be negative")
	require(s.UploadMiB >= 0, "upload-mib", "must not be negative")
	require(s.RunUploadMiB >= 0, "run-upload-mib", "must not be negative")
	if hook := s.Notify.Webhook; hook != "" {
		u, err := url.Parse(hook)
		require(err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Host != "",
			"notify.webhook", "is not a URL; begin it with https:// or http://")
	}
	if e := s.Notify.Email; e.Server != "" || e.From != "" || len(e.To) > 0 {
		require(isAddress(e.Server), "notify.email.server", "%q is not an address; write HOST:PORT, such as localhost:25", e.Server)
		require(isMailbox(e.From), "notify.email.from", "%q is not an e-mail address", e.From)
		require(len(e.To) > 0, "notify.email.to", "list at least one e-mail address")
		for _, to := range e.To {
			require(isMailbox(to), "notify.email.to", "%q is not an e-mail address", to)
		}
		require((e.User == "") == (e.PasswordFile == ""), "notify.email", "give both user and password-file, or neither")
	}
	return errors.Join(problems...)
}

// Resolve fills in the defaults, all but Listen, and makes every path
// absolute, counting from the folder of the bench file.
func (s Settings) Resolve(benchFile string) (Settings, error) {
	benchFile, err := filepath.Abs(benchFile)
	if err != nil {
		return s, err
	}
	setDefault(&s.Data, strings.TrimSuffix(benchFile, filepath.Ext(benchFile))+"-data")
	setDefault(&s.Devices, ".")
	setDefault(&s.PromptTimeout, DefaultPromptTimeout)
	setDefault(&s.Retry, DefaultRetry)
	setDefault(&s.UploadMiB, DefaultUploadMiB)
	setDefault(&s.RunUploadMiB, DefaultRunUploadMiB)
	for _, path := range []*string{&s.Data, &s.Devices, &s.TLS.Certificate, &s.TLS.Key, &s.Notify.WebhookSecretFile, &s.Notify.Email.PasswordFile} {
		if *path != "" && !filepath.IsAbs(*path) {
			*path = filepath.Join(filepath.Dir(benchFile), *path)
		}
	}
	return s, nil
}

// Loopback reports whether only this machine can reach Listen.
func (s Settings) Loopback() bool {
	host, _, _ := net.SplitHostPort(s.Listen)
	return s.Listen == "" || strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}

func setDefault[T comparable](field *T, value T) {
	var zero T
	if *field == zero {
		*field = value
	}
}

func isAddress(s string) bool {
	_, port, err := net.SplitHostPort(s)
	if err != nil {
		return false
	}
	_, err = strconv.ParseUint(port, 10, 16)
	return err == nil
}

func isMailbox(s string) bool {
	_, err := mail.ParseAddress(s)
	return err == nil
}
