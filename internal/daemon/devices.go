package daemon

import (
	"context"
	"slices"
	"time"

	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

// DefaultNotice is how many days before its certificate expires a device is due.
const DefaultNotice = 60

// Standing says whether a device may be used.
type Standing string

// The standings.
const (
	Valid   Standing = "valid"
	Due     Standing = "due"
	Expired Standing = "expired"
	// Unfit is a device that failed after its last certificate, if it had one.
	Unfit       Standing = "unfit"
	Uncertified Standing = "uncertified"
)

// DeviceStatus is a device and its standing.
type DeviceStatus struct {
	store.Device
	Standing Standing        `json:"standing" enum:"valid,due,expired,unfit,uncertified"`
	Due      bool            `json:"due" doc:"It is due, expired or unfit"`
	Document *store.Document `json:"document,omitempty" doc:"The document that its standing rests on"`
}

// History is all that is known of a device.
type History struct {
	Device    DeviceStatus     `json:"device"`
	Runs      []Run            `json:"runs" doc:"Newest first"`
	Documents []store.Document `json:"documents" doc:"Oldest first"`
}

// Devices lists the devices, those with the earliest expiry first. One is due
// if its certificate expires within the given number of days.
func (d *Daemon) Devices(ctx context.Context, days int) ([]DeviceStatus, error) {
	histories, err := d.histories(ctx, "", days)
	devices := make([]DeviceStatus, len(histories))
	for i, h := range histories {
		devices[i] = h.Device
	}
	slices.SortStableFunc(devices, func(a, b DeviceStatus) int { return a.expires().Compare(b.expires()) })
	return devices, err
}

func (s DeviceStatus) expires() time.Time {
	if s.Document == nil {
		return time.Time{}
	}
	return s.Document.Expires
}

// History returns one device's.
func (d *Daemon) History(ctx context.Context, id string) (History, error) {
	histories, err := d.histories(ctx, id, DefaultNotice)
	if err != nil {
		return History{}, err
	}
	if len(histories) != 1 {
		return History{}, refuse(store.ErrNotFound, "there is no device %q", id)
	}
	return histories[0], nil
}

// histories returns one device's history or, with an empty id, all.
func (d *Daemon) histories(ctx context.Context, id string, days int) ([]History, error) {
	runs, err := d.List(ctx, store.Filter{Device: id})
	if err != nil {
		return nil, err
	}
	documents, err := d.opt.Store.Documents(ctx, "")
	if err != nil {
		return nil, err
	}
	var histories []History
	ofDevice, ofRun := map[string]int{}, map[string]int{}
	for _, r := range runs {
		i, known := ofDevice[r.Device.ID]
		if !known {
			i = len(histories)
			histories = append(histories, History{Device: DeviceStatus{Device: r.Device}, Documents: []store.Document{}})
		}
		ofDevice[r.Device.ID], ofRun[r.ID] = i, i
		histories[i].Runs = append(histories[i].Runs, r)
	}
	for _, document := range documents {
		if i, known := ofRun[document.Run]; known {
			histories[i].Documents = append(histories[i].Documents, document)
		}
	}
	for i := range histories {
		histories[i].judge(time.Now(), days)
	}
	return histories, nil
}

// judge sets the standing from the last run that failed or was certified.
func (h *History) judge(now time.Time, days int) {
	s := &h.Device
	s.Standing = Uncertified
	for _, r := range slices.SortedStableFunc(slices.Values(h.Runs), func(a, b Run) int { return b.Started.Compare(a.Started) }) {
		if i := slices.IndexFunc(h.Documents, func(d store.Document) bool { return d.Run == r.ID && d.AmendedBy == "" }); i >= 0 {
			s.Document = &h.Documents[i]
		}
		// A certificate's last day is a calendar date, kept as midnight UTC.
		today := time.Date(now.Year(), now.Month(), now.Day(), 0, 0, 0, 0, time.UTC)
		switch {
		case r.Verdict == procedures.Fail:
			s.Standing = Unfit
		case s.Document == nil:
			continue
		case s.Document.Expires.Before(today):
			s.Standing = Expired
		case s.Document.Expires.After(today.AddDate(0, 0, days)):
			s.Standing = Valid
		default:
			s.Standing = Due
		}
		s.Due = s.Standing != Valid
		return
	}
}
