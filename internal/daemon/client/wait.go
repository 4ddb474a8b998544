package client

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"net/http"
	"net/url"
	"time"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/api"
)

// RunPath returns the path of a run, under the API's prefix.
func RunPath(id string) string { return "/runs/" + url.PathEscape(id) }

// Persist calls f until it succeeds or is refused, and so rides out a restart
// of the daemon. It gives up once the daemon has been away for longer than
// outage. f calls heard whenever the daemon answers; lost is told once of each
// outage.
func Persist(ctx context.Context, outage time.Duration, lost func(error), f func(heard func()) error) error {
	var since time.Time
	for {
		err := f(func() { since = time.Time{} })
		_, refused := errors.AsType[Refusal](err)
		_, local := errors.AsType[*fs.PathError](err)
		switch {
		case err != nil && ctx.Err() != nil:
			return context.Cause(ctx)
		case err == nil || refused || local:
			return err
		case since.IsZero():
			since = time.Now()
			lost(err)
		case time.Since(since) > outage:
			return err
		}
		if err := pause(ctx); err != nil {
			return err
		}
	}
}

// Follow passes each state of a run to until, and returns the one for which that
// is true. It fails if the daemon goes away or falls silent.
func (c *Client) Follow(ctx context.Context, id string, until func(daemon.Run) bool) (daemon.Run, error) {
	const silence = 10 * api.HeartbeatPeriod
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	watchdog := time.AfterFunc(silence, cancel)
	defer watchdog.Stop()
	events, err := c.do(ctx, http.MethodGet, "/events", nil, "")
	if err != nil {
		return daemon.Run{}, err
	}
	defer events.Close()
	lines := bufio.NewReader(events)
	// The first heartbeat shows that no later change will be missed.
	for first := true; ; {
		line, err := lines.ReadBytes('\n')
		if err != nil {
			return daemon.Run{}, errors.New("the connection to the daemon was lost")
		}
		watchdog.Reset(silence)
		data, isData := bytes.CutPrefix(line, []byte("data: "))
		var r daemon.Run
		switch {
		case !isData:
			continue
		case first:
			first = false
			r, err = Get[daemon.Run](ctx, c, RunPath(id))
		default:
			err = json.Unmarshal(data, &r)
		}
		if err != nil || r.ID == id && until(r) {
			return r, err
		}
	}
}
