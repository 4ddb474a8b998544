package notify

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/http"
	"net/http/httptest"
	"net/mail"
	"net/textproto"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/internal/daemon/settings"
	"github.com/eegbench/eegbench/internal/store"
)

func secretFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "secret")
	if err := os.WriteFile(path, []byte("sesame\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWebhookIsSignedAndItsRefusalReported(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		mac := hmac.New(sha256.New, []byte("sesame"))
		mac.Write(body)
		if r.Header.Get("X-Eegbench-Signature") != fmt.Sprintf("sha256=%x", mac.Sum(nil)) || !bytes.Contains(body, []byte(`"event":"finished"`)) {
			w.WriteHeader(http.StatusForbidden)
		}
	}))
	defer server.Close()
	to := settings.Notify{Webhook: server.URL + "/private", WebhookSecretFile: secretFile(t)}
	m := Messages(to, Announcement{Event: Finished})[0]
	if err := Send(t.Context(), to, m); err != nil {
		t.Error(err)
	}
	to.WebhookSecretFile = ""
	if err := Send(t.Context(), to, m); err == nil || !strings.Contains(err.Error(), "403") || strings.Contains(err.Error(), "private") {
		t.Errorf("unsigned: %v", err)
	}
}

// receiveMail plays an SMTP server for one message.
func receiveMail(l net.Listener) (commands []string, data []byte) {
	conn, err := l.Accept()
	if err != nil {
		return nil, nil
	}
	c := textproto.NewConn(conn)
	defer c.Close()
	for reply := "220 ready"; c.PrintfLine("%s", reply) == nil; {
		line, err := c.ReadLine()
		if err != nil {
			break
		}
		commands, reply = append(commands, line), "250 OK"
		switch line[:4] {
		case "EHLO":
			reply = "250-hello\r\n250 AUTH PLAIN"
		case "AUTH":
			reply = "235 welcome"
		case "DATA":
			_ = c.PrintfLine("354 go on")
			data, _ = c.ReadDotBytes()
		case "QUIT":
			reply = "221 bye"
		}
	}
	return commands, data
}

func TestMailCarriesAnyScriptAndNoExtraHeader(t *testing.T) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	to := settings.Notify{Email: settings.Email{Server: l.Addr().String(), From: "Bench <bench@example.org>",
		To: []string{"a@example.org", "b@example.org"}, User: "bench", PasswordFile: secretFile(t)}}
	text := "Энцефалан no. 7\r\nBcc: c@example.org: pass"
	sent := make(chan error, 1)
	go func() {
		sent <- Send(t.Context(), to, Messages(to, Announcement{Text: text, At: time.Now(), Run: store.Run{ID: "run-1"}})[0])
	}()
	commands, data := receiveMail(l)
	if err := <-sent; err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"AUTH PLAIN " + base64.StdEncoding.EncodeToString([]byte("\x00bench\x00sesame")), "MAIL FROM:<bench@example.org>", "RCPT TO:<b@example.org>"} {
		if !slices.Contains(commands, want) {
			t.Errorf("%q is not among %q", want, commands)
		}
	}
	m, err := mail.ReadMessage(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	subject, _ := new(mime.WordDecoder).DecodeHeader(m.Header.Get("Subject"))
	body, _ := io.ReadAll(quotedprintable.NewReader(m.Body))
	if subject != "[eegbench] Энцефалан no. 7 Bcc: c@example.org: pass" || m.Header.Get("Bcc") != "" || !bytes.Contains(body, []byte("run-1")) {
		t.Errorf("subject %q of:\n%s", subject, data)
	}
}
