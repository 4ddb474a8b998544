// Package escl drives a network scanner through the eSCL (AirScan) protocol.
package escl

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/eegbench/eegbench/scanner/source/internal/feed"
)

const maxReply = 1 << 20

// Driver implements [feed.Driver].
type Driver struct {
	root     url.URL
	settings feed.Settings
	client   *http.Client

	model  string
	feeder bool
	ticket []byte
	// localhost says that the device takes a job only with "Host: localhost".
	localhost bool
}

// New returns a driver for a host name, or for the URL of the eSCL root.
func New(address string, settings feed.Settings) (*Driver, error) {
	full := address
	if !strings.Contains(address, "://") {
		full = "http://" + address
	}
	root, err := url.Parse(full)
	if err != nil || root.Hostname() == "" || root.Scheme != "http" && root.Scheme != "https" || root.User != nil || root.RawQuery != "" {
		return nil, fmt.Errorf("%q is not an address such as scanner.local or http://192.0.2.7:8080/eSCL", address)
	}
	// The port is always named, since Epson's devices want it in Host.
	root.Host = net.JoinHostPort(root.Hostname(), cmp.Or(root.Port(), map[string]string{"http": "80", "https": "443"}[root.Scheme]))
	root.Path = cmp.Or(strings.TrimRight(root.Path, "/"), "/eSCL")
	return &Driver{root: *root, settings: settings, client: &http.Client{
		// No proxy and no redirection: only the configured host is spoken to.
		Transport:     &http.Transport{DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// reply is an answer whose body has been dealt with.
type reply struct {
	status int
	header http.Header
}

// exchange makes one request, and gives the body of a 200 answer to read.
func (d *Driver) exchange(ctx context.Context, method, path string, body []byte, read func(io.Reader) error) (reply, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, d.settings.Timeout, fmt.Errorf("%w after %s", feed.ErrHung, d.settings.Timeout))
	defer cancel()
	target := d.root
	target.Path = path
	request, err := http.NewRequestWithContext(ctx, method, target.String(), bytes.NewReader(body))
	if err != nil {
		return reply{}, err
	}
	if method == http.MethodPost {
		request.Header.Set("Content-Type", "text/xml")
		if d.localhost {
			request.Host = "localhost"
		}
	}
	response, err := d.client.Do(request)
	if err != nil {
		return reply{}, cmp.Or(context.Cause(ctx), fmt.Errorf("%w (%w)", feed.ErrHung, errors.Unwrap(err)))
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusOK && read != nil {
		if err := read(response.Body); err != nil {
			return reply{}, cmp.Or(context.Cause(ctx), err)
		}
	}
	return reply{response.StatusCode, response.Header}, nil
}

// get decodes an XML resource, asking again while the device says it is busy.
func get[T any](ctx context.Context, d *Driver, name string) (T, http.Header, error) {
	var value T
	for try := 1; ; try++ {
		r, err := d.exchange(ctx, http.MethodGet, d.root.Path+"/"+name, nil, func(body io.Reader) error {
			if err := decode(body, &value); err != nil {
				return fmt.Errorf("its %s is not eSCL (%w); check the address", name, err)
			}
			return nil
		})
		switch {
		case err != nil || r.status == http.StatusOK:
			return value, r.header, err
		case r.status != http.StatusServiceUnavailable:
			return value, nil, fmt.Errorf("it answers %s with HTTP status %d; check the address, and that eSCL (AirScan) is switched on", name, r.status)
		case try == busyTries:
			return value, nil, feed.ErrBusy
		}
		if err := feed.Sleep(ctx, d.settings.Pause); err != nil {
			return value, nil, err
		}
	}
}

func decode[T any](body io.Reader, value *T) error {
	decoder := xml.NewDecoder(io.LimitReader(body, maxReply))
	// Everything that we read is ASCII, whatever encoding is declared.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return decoder.Decode(value)
}

// jobPath returns the path of a job from its Location. The host is never used:
// devices name one that cannot be reached, or break off an IPv6 address.
func (d *Driver) jobPath(location string) (string, bool) {
	if _, rest, absolute := strings.Cut(location, "://"); absolute {
		_, rest, _ = strings.Cut(rest, "/")
		location = "/" + rest
	} else if location != "" && location[0] != '/' {
		location = d.root.Path + "/" + location
	}
	path, err := url.PathUnescape(strings.TrimRight(location, "/"))
	return path, err == nil && path != ""
}
