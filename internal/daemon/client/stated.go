package client

import (
	"cmp"
	"encoding/pem"
	"fmt"
	"net"
	"os"

	"github.com/eegbench/eegbench/internal/daemon/endpoint"
	"github.com/eegbench/eegbench/internal/daemon/settings"
)

// stated returns the address that the bench file states, for a user who may not
// read the data folder.
func stated(s settings.Settings) (e endpoint.Endpoint, err error) {
	host, port, _ := net.SplitHostPort(cmp.Or(s.Listen, settings.DefaultListen))
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	if s.TLS.Certificate == "" {
		return endpoint.Endpoint{URL: "http://" + net.JoinHostPort(host, port)}, nil
	}
	data, err := os.ReadFile(s.TLS.Certificate)
	if err != nil {
		return e, err
	}
	block, _ := pem.Decode(data)
	if block == nil {
		return e, fmt.Errorf("%s holds no certificate", s.TLS.Certificate)
	}
	return endpoint.Endpoint{URL: "https://" + net.JoinHostPort(host, port), Certificate: endpoint.Fingerprint(block.Bytes)}, nil
}
