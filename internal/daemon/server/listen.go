package server

import (
	"crypto/tls"
	"fmt"
	"net"
	"os"
	"slices"

	"github.com/eegbench/eegbench/internal/daemon/endpoint"
	"github.com/eegbench/eegbench/internal/daemon/settings"
)

// door is where the daemon listens.
type door struct {
	net.Listener
	// local is the URL for commands on this machine, and public that for people.
	local, public string
	hosts         []string
	fingerprint   string
}

func listen(s settings.Settings) (*door, error) {
	d := &door{hosts: slices.Clone(s.Hosts)}
	var secure *tls.Config
	if s.TLS.Certificate != "" {
		pair, err := tls.LoadX509KeyPair(s.TLS.Certificate, s.TLS.Key)
		if err != nil {
			return nil, fmt.Errorf("daemon.tls: %w", err)
		}
		secure = &tls.Config{Certificates: []tls.Certificate{pair}, NextProtos: []string{"h2", "http/1.1"}}
		d.fingerprint = endpoint.Fingerprint(pair.Certificate[0])
		d.hosts = append(d.hosts, pair.Leaf.DNSNames...)
		for _, ip := range pair.Leaf.IPAddresses {
			d.hosts = append(d.hosts, ip.String())
		}
	}
	var err error
	if s.Listen != "" {
		d.Listener, err = net.Listen("tcp", s.Listen)
	} else if d.Listener, err = net.Listen("tcp", settings.DefaultListen); err != nil {
		d.Listener, err = net.Listen("tcp", "127.0.0.1:0")
	}
	if err != nil {
		return nil, fmt.Errorf("daemon.listen: %w", err)
	}
	scheme := "http://"
	if secure != nil {
		scheme, d.Listener = "https://", tls.NewListener(d.Listener, secure)
	}
	host, port, _ := net.SplitHostPort(d.Addr().String())
	if net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	d.hosts = append(d.hosts, host)
	d.local = scheme + net.JoinHostPort(host, port)
	if d.public = d.local; !s.Loopback() {
		d.public = scheme + net.JoinHostPort(d.hosts[0], port)
	}
	return d, nil
}

// tellSystemd sends a state to the service manager, if there is one
// (sd_notify(3)).
func tellSystemd(state string) {
	socket := os.Getenv("NOTIFY_SOCKET")
	if socket == "" {
		return
	}
	if conn, err := net.Dial("unixgram", socket); err == nil {
		_, _ = conn.Write([]byte(state))
		conn.Close()
	}
}
