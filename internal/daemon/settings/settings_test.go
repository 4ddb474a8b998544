package settings

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestValidateNamesEachKey(t *testing.T) {
	if err := (Settings{}).Validate(); err != nil {
		t.Fatalf("the zero value is refused: %v", err)
	}
	for key, s := range map[string]Settings{
		"daemon.listen: \"8089\"":     {Listen: "8089"},
		"daemon.listen: :8089 is bey": {Listen: ":8089"},
		"daemon.tls:":                 {TLS: TLS{Key: "key.pem"}},
		"daemon.hosts:":               {Hosts: []string{"https://bench.example"}},
		"daemon.prompt-timeout:":      {PromptTimeout: -1},
		"daemon.notify.webhook:":      {Notify: Notify{Webhook: "example.org/hook"}},
		"daemon.notify.email.server:": {Notify: Notify{Email: Email{To: []string{"a@example.org"}}}},
		"daemon.notify.email.to:":     {Notify: Notify{Email: Email{To: []string{"nobody"}}}},
	} {
		if err := s.Validate(); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%+v: got %v, want %q", s, err, key)
		}
	}
}

func TestResolveCountsFromTheBenchFile(t *testing.T) {
	dir := t.TempDir()
	s, err := Settings{Devices: "profiles"}.Resolve(filepath.Join(dir, "room-2.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	if s.Data != filepath.Join(dir, "room-2-data") || s.Devices != filepath.Join(dir, "profiles") || s.TLS.Key != "" {
		t.Errorf("got %+v", s)
	}
}
