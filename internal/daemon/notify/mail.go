package notify

import (
	"bytes"
	"context"
	"crypto/tls"
	"fmt"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"net/smtp"
	"strings"
	"time"

	"github.com/eegbench/eegbench/internal/daemon/settings"
)

func sendMail(ctx context.Context, e settings.Email, a Announcement) error {
	from, err := mail.ParseAddress(e.From)
	if err != nil {
		return err
	}
	to, err := mail.ParseAddressList(strings.Join(e.To, ", "))
	if err != nil {
		return err
	}
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", e.Server)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	c, err := greet(conn, e)
	if err != nil {
		return fmt.Errorf("%s: %w", e.Server, err)
	}
	if err := c.Mail(from.Address); err != nil {
		return err
	}
	for _, address := range to {
		if err := c.Rcpt(address.Address); err != nil {
			return fmt.Errorf("%s: %w", address.Address, err)
		}
	}
	w, err := c.Data()
	if err != nil {
		return err
	}
	if _, err := w.Write(compose(from, to, a)); err != nil {
		return err
	}
	if err := w.Close(); err != nil {
		return err
	}
	_ = c.Quit() // The server has accepted the message.
	return nil
}

// greet opens the session. smtp.PlainAuth keeps the password off a link that is
// neither encrypted nor to this machine.
func greet(conn net.Conn, e settings.Email) (*smtp.Client, error) {
	host, port, _ := net.SplitHostPort(e.Server)
	secure := &tls.Config{ServerName: host}
	if port == "465" {
		conn = tls.Client(conn, secure)
	}
	c, err := smtp.NewClient(conn, host)
	if err != nil {
		return nil, err
	}
	// A relay on this machine seldom has a certificate that names it.
	local := settings.Settings{Listen: e.Server}.Loopback()
	if offered, _ := c.Extension("STARTTLS"); offered && !local {
		if err := c.StartTLS(secure); err != nil {
			return nil, err
		}
	}
	if e.User == "" {
		return c, nil
	}
	password, err := readSecret(e.PasswordFile)
	if err != nil {
		return nil, err
	}
	return c, c.Auth(smtp.PlainAuth("", e.User, string(password), host))
}

func compose(from *mail.Address, to []*mail.Address, a Announcement) []byte {
	var b bytes.Buffer
	names := make([]string, len(to))
	for i, address := range to {
		names[i] = address.String()
	}
	subject := fmt.Sprintf("[eegbench] %.120s", strings.Join(strings.Fields(a.Text), " "))
	fmt.Fprintf(&b, "From: %s\r\nTo: %s\r\nDate: %s\r\nSubject: %s\r\n", from, strings.Join(names, ", "),
		a.At.Format(time.RFC1123Z), strings.ReplaceAll(mime.BEncoding.Encode("utf-8", subject), "?= =?", "?=\r\n =?"))
	b.WriteString("MIME-Version: 1.0\r\nAuto-Submitted: auto-generated\r\n" +
		"Content-Type: text/plain; charset=utf-8\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n")
	body := quotedprintable.NewWriter(&b)
	fmt.Fprintf(body, "%s\n\nRun:    %s\nBench:  %s\nDevice: %s\nSuite:  %s, %s\n\n%s\n",
		a.Text, a.Run.ID, a.Run.Bench, a.Run.Device, a.Run.Standard, a.Run.Kind, a.URL)
	body.Close()
	return b.Bytes()
}
