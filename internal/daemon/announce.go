package daemon

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/eegbench/eegbench/internal/daemon/notify"
	"github.com/eegbench/eegbench/internal/store"
)

// stale is the age at which an undelivered announcement is given up.
const stale = 72 * time.Hour

// letter is a message in the outbox.
type letter struct {
	store.Message
	failures int
	due      time.Time
}

// announce returns the messages that tell of an event on a run's bench.
func (d *Daemon) announce(r store.Run, event notify.Event, text string) []store.Message {
	s := d.station(r.Bench)
	if s == nil {
		return nil
	}
	a := notify.Announcement{Event: event, Text: s.Name + ": " + text, URL: d.opt.URL, At: time.Now(), Run: r}
	if r.ID != "" {
		a.Text, a.URL = fmt.Sprintf("%s on %s", r.Device, a.Text), a.URL+"/#/runs/"+r.ID
	}
	if r.Device.Simulated {
		a.Text = "Simulated " + a.Text
	}
	return notify.Messages(s.Settings.Notify, a)
}

func (d *Daemon) post(messages []store.Message) {
	for _, m := range messages {
		d.outbox = append(d.outbox, &letter{Message: m})
		d.nudge()
	}
}

// send starts to deliver the oldest message that is due. Each channel keeps its
// order, so that a stale "needs a person" never follows "finished".
func (d *Daemon) send(ctx context.Context, now time.Time) {
	for i, l := range d.outbox {
		s := d.station(l.Bench)
		behind := slices.ContainsFunc(d.outbox[:i], func(o *letter) bool { return o.Bench == l.Bench && o.Channel == l.Channel })
		if d.sending || s == nil || behind || now.Before(l.due) {
			continue
		}
		d.sending = true
		d.work.Go(func() {
			err := notify.Send(ctx, s.Settings.Notify, l.Message)
			d.mu.Lock()
			defer d.mu.Unlock()
			defer d.nudge()
			d.sending = false
			if err != nil {
				l.failures++
				l.due = time.Now().Add(backOff(s.Settings.Retry, l.failures))
				d.opt.Log.Warn().Err(err).Str("channel", l.Channel).Msg("an announcement was not delivered")
			}
			if err == nil || time.Since(l.Created) > stale {
				d.outbox = slices.DeleteFunc(d.outbox, func(o *letter) bool { return o == l })
				d.record(store.Change{Sent: l.ID})
			}
		})
	}
}
