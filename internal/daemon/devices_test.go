package daemon

import (
	"testing"
	"time"

	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

func TestCertificateHoldsThroughItsLastLocalDay(t *testing.T) {
	east := time.FixedZone("east", 7*3600)
	for now, want := range map[time.Time]Standing{
		time.Date(2030, 5, 30, 23, 59, 0, 0, east): Valid,
		time.Date(2030, 5, 31, 0, 1, 0, 0, east):   Due,
		time.Date(2030, 6, 30, 23, 59, 0, 0, east): Due,
		time.Date(2030, 7, 1, 0, 1, 0, 0, east):    Expired,
	} {
		h := History{
			Runs: []Run{
				{Run: store.Run{ID: "later", Verdict: procedures.Incomplete, Started: now}},
				{Run: store.Run{ID: "certified", Verdict: procedures.Pass, Started: now.AddDate(-1, 0, 0)}},
				{Run: store.Run{ID: "earlier", Verdict: procedures.Fail, Started: now.AddDate(-2, 0, 0)}},
			},
			Documents: []store.Document{{Run: "certified", Expires: time.Date(2030, 6, 30, 0, 0, 0, 0, time.UTC)}},
		}
		if h.judge(now, 30); h.Device.Standing != want || h.Device.Due != (want != Valid) {
			t.Errorf("%v: %+v, want %s", now, h.Device, want)
		}
	}
}
