package bench

import "context"

// feed starts or stops the paper, and keeps account of when it ran. Paper that
// a person works is started once and left running, since a prompt at each start
// and stop would take longer than the settling that it saves.
func (r *runner) feed(ctx context.Context, s Step, on bool) error {
	if !s.Paper || !on && r.plan.Device.manualPaper() {
		return nil
	}
	return r.setPaper(ctx, on)
}

func (r *runner) setPaper(ctx context.Context, on bool) error {
	if on == r.feeding {
		return nil
	}
	setting := Setting{Control: ControlPaper}
	if on {
		setting.Value = 1
	}
	at, err := r.timed(func() error { return r.panel.set(ctx, setting) })
	if err != nil {
		return err
	}
	if r.plan.Device.manualPaper() {
		at = r.now()
	}
	if r.feeding = on; on {
		r.feeds = append(r.feeds, Span{From: at})
	} else {
		r.feeds[len(r.feeds)-1].To = at
	}
	return nil
}

// takeFeeds closes the account of the paper for the take that is ending. A
// digital recorder's printer stops, since most of its takes need none.
func (r *runner) takeFeeds(ctx context.Context) ([]Span, error) {
	if r.plan.Device.Digital {
		if err := r.setPaper(ctx, false); err != nil {
			return nil, err
		}
	}
	feeds := r.feeds
	r.feeds = nil
	if r.feeding {
		now := r.now()
		feeds[len(feeds)-1].To = now
		r.feeds = []Span{{From: now}}
	}
	return feeds, nil
}
