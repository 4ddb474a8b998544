// Package notify announces what became of a run, by webhook and by e-mail.
package notify

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"time"

	"github.com/eegbench/eegbench/internal/daemon/settings"
	"github.com/eegbench/eegbench/internal/store"
)

// Event is the occasion of an announcement.
type Event string

// The events.
const (
	// Finished tells of a verdict, whichever it is.
	Finished Event = "finished"
	// Fault tells of a run stopped by the bench, the disk or the room.
	Fault       Event = "fault"
	NeedsPerson Event = "needs-person"
)

const (
	channelWebhook = "webhook"
	channelEmail   = "email"
	timeout        = 20 * time.Second
)

// Announcement is the body of a webhook.
type Announcement struct {
	Event Event `json:"event"`
	// Text is one line for a person. Chat services show a field of this name.
	Text string    `json:"text"`
	URL  string    `json:"url,omitempty"`
	At   time.Time `json:"at"`
	Run  store.Run `json:"run"`
}

// Messages returns a message for each channel that is set up.
func Messages(to settings.Notify, a Announcement) []store.Message {
	body, _ := json.Marshal(a) // It holds only text, integers and times of today.
	var messages []store.Message
	add := func(channel string) {
		messages = append(messages, store.Message{ID: rand.Text(), Bench: a.Run.Bench, Channel: channel, Created: a.At, Body: body})
	}
	if to.Webhook != "" {
		add(channelWebhook)
	}
	if to.Email.Server != "" {
		add(channelEmail)
	}
	return messages
}

// Send makes one attempt to deliver a message. One whose channel is no longer
// set up counts as delivered.
func Send(ctx context.Context, to settings.Notify, m store.Message) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	switch {
	case m.Channel == channelWebhook && to.Webhook != "":
		return post(ctx, to, m.Body)
	case m.Channel == channelEmail && to.Email.Server != "":
		var a Announcement
		if err := json.Unmarshal(m.Body, &a); err != nil {
			return err
		}
		return sendMail(ctx, to.Email, a)
	}
	return nil
}

func post(ctx context.Context, to settings.Notify, body []byte) error {
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, to.Webhook, bytes.NewReader(body))
	if err != nil {
		return err
	}
	req.Close = true
	req.Header.Set("Content-Type", "application/json")
	if to.WebhookSecretFile != "" {
		secret, err := readSecret(to.WebhookSecretFile)
		if err != nil {
			return err
		}
		mac := hmac.New(sha256.New, secret)
		mac.Write(body)
		req.Header.Set("X-Eegbench-Signature", fmt.Sprintf("sha256=%x", mac.Sum(nil)))
	}
	// Following a redirect would turn the POST into a GET, and lose the body.
	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	resp, err := client.Do(req)
	if e, ok := errors.AsType[*url.Error](err); ok {
		// A webhook's path is often its secret, so it stays out of the log.
		return fmt.Errorf("%s: %w", req.URL.Host, e.Err)
	} else if err != nil {
		return err
	}
	defer resp.Body.Close()
	if resp.StatusCode/100 != 2 {
		return fmt.Errorf("%s answered %s", req.URL.Host, resp.Status)
	}
	return nil
}

func readSecret(path string) ([]byte, error) {
	secret, err := os.ReadFile(path)
	return bytes.TrimSpace(secret), err
}
