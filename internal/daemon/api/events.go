package api

import (
	"context"
	"errors"
	"time"

	"github.com/danielgtaylor/huma/v2/sse"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/store"
)

const (
	// HeartbeatPeriod is the longest that a live stream of events stays silent.
	HeartbeatPeriod = 3 * time.Second
	// eventGap bounds the rate of events, however fast a run goes.
	eventGap = 50 * time.Millisecond
)

type heartbeat struct {
	At time.Time `json:"at"`
}

func (s *server) eventRoutes() {
	op := operation(store.Operator, "GET", "/events", "follow-events", "Follow every open run, as server-sent events")
	sse.Register(s.api, op, map[string]any{"run": daemon.Run{}, "heartbeat": heartbeat{}}, func(ctx context.Context, _ *struct{}, send sse.Sender) {
		watcher := s.Daemon.Watch()
		defer watcher.Close()
		beat := time.NewTicker(HeartbeatPeriod)
		defer beat.Stop()
		for err := send.Data(heartbeat{time.Now()}); err == nil; {
			select {
			case <-watcher.Ready:
				for _, r := range watcher.Take() {
					err = errors.Join(err, send.Data(r))
				}
				time.Sleep(eventGap)
			case now := <-beat.C:
				// A stream ends with its session. A password is too dear to check again.
				if _, _, basic := request(ctx).BasicAuth(); !basic {
					_, err = s.identify(request(ctx))
				}
				if err == nil {
					err = send.Data(heartbeat{now})
				}
			case <-ctx.Done():
				return
			case <-s.Stopping:
				return
			}
		}
	})
}
