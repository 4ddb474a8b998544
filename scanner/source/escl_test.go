package source

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/eegbench/eegbench/scanner/source/internal/escl"
)

// quirks are the ways in which a network scanner departs from the protocol.
type quirks struct {
	model, server string
	// location is the form of a job's address.
	location string
	// stalls is how often a page is denied, with stallStatus, before it comes.
	stalls, stallStatus int
	// busy is how many requests for a job or for the capabilities get 503.
	busy int
	// terse leaves the jobs and the feeder out of the status.
	terse bool
	// perJob, unless 0, ends a job after so many sheets.
	perJob int
	// jamAt, hangAt and cutAt name the sheet that goes wrong, once.
	jamAt, hangAt, cutAt int
}

// networkScanner is an eSCL device whose sheet n is a page n pixels wide.
type networkScanner struct {
	quirks
	mu sync.Mutex
	// next and last are the sheets in the feeder.
	next, last         int
	jammed, open       bool
	jobs, sent, denied int
	ticket             struct {
		Height                                    int `xml:"ScanRegions>ScanRegion>Height"`
		InputSource, ColorMode, DocumentFormatExt string
		XResolution                               int
	}
}

const capabilitiesForm = `<?xml version="1.0" encoding="ISO-8859-1"?>
<scan:ScannerCapabilities xmlns:scan="http://schemas.hp.com/imaging/escl/2011/05/03" xmlns:pwg="http://www.pwg.org/schemas/2010/12/sm">
<pwg:MakeAndModel>%[1]s</pwg:MakeAndModel>
<scan:Platen><scan:PlatenInputCaps><scan:MaxWidth>2550</scan:MaxWidth><scan:MaxHeight>3508</scan:MaxHeight></scan:PlatenInputCaps></scan:Platen>
<scan:Adf><scan:AdfSimplexInputCaps><scan:MaxWidth>2550</scan:MaxWidth><scan:MaxHeight>36000</scan:MaxHeight>
<scan:SettingProfiles><scan:SettingProfile>
<scan:ColorModes><scan:ColorMode>Grayscale8</scan:ColorMode><scan:ColorMode>RGB24</scan:ColorMode></scan:ColorModes>
<scan:DocumentFormats><pwg:DocumentFormat>application/pdf</pwg:DocumentFormat><scan:DocumentFormatExt>image/png</scan:DocumentFormatExt></scan:DocumentFormats>
<scan:SupportedResolutions><scan:DiscreteResolutions>
<scan:DiscreteResolution><scan:XResolution>200</scan:XResolution></scan:DiscreteResolution>
<scan:DiscreteResolution><scan:XResolution>300</scan:XResolution></scan:DiscreteResolution>
</scan:DiscreteResolutions></scan:SupportedResolutions>
</scan:SettingProfile></scan:SettingProfiles></scan:AdfSimplexInputCaps></scan:Adf></scan:ScannerCapabilities>`

func (d *networkScanner) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	d.mu.Lock()
	defer d.mu.Unlock()
	w.Header().Set("Server", d.server)
	job := fmt.Sprint("/eSCL/ScanJobs/", d.jobs)
	switch request := r.Method + " " + r.URL.Path; {
	case strings.HasPrefix(d.model, "EPSON") && !strings.Contains(r.Host, ":"),
		d.server != "" && r.Method == http.MethodPost && r.Host != "localhost":
		w.WriteHeader(http.StatusBadRequest)
	case request == "GET /eSCL/ScannerStatus":
		d.status(w, job)
	case d.busy > 0:
		d.busy--
		w.WriteHeader(http.StatusServiceUnavailable)
	case request == "GET /eSCL/ScannerCapabilities":
		fmt.Fprintf(w, capabilitiesForm, d.model)
	case request == "POST /eSCL/ScanJobs":
		if xml.NewDecoder(r.Body).Decode(&d.ticket) != nil || d.open || d.jammed {
			w.WriteHeader(http.StatusConflict)
			return
		}
		d.jobs, d.sent, d.open = d.jobs+1, 0, true
		w.Header().Set("Location", fmt.Sprintf(cmp.Or(d.location, "http://"+r.Host+"/eSCL/ScanJobs/%d"), d.jobs))
		w.WriteHeader(http.StatusCreated)
	case request == "GET "+job+"/NextDocument" && d.working():
		d.page(w, r)
	case request == "DELETE "+job:
		d.open = false
	default:
		http.NotFound(w, r)
	}
}

func (d *networkScanner) working() bool {
	return d.open && !d.jammed && d.next <= d.last && (d.perJob == 0 || d.sent < d.perJob)
}

func (d *networkScanner) status(w http.ResponseWriter, job string) {
	feeder, state := "Loaded", "Completed"
	switch {
	case d.jammed, d.next > d.last && strings.Contains(d.model, "3345"):
		feeder = "Jam"
	case d.next > d.last, d.next == d.last && d.open: // the last sheet leaves before its image is ready
		feeder = "Empty"
	}
	if d.working() {
		state = "Processing"
	}
	details := fmt.Sprintf("<AdfState>ScannerAdf%s</AdfState><Jobs><JobInfo><JobUri>%s</JobUri><JobState>%s</JobState></JobInfo></Jobs>", feeder, job, state)
	if d.terse {
		details = ""
	}
	fmt.Fprintf(w, "<ScannerStatus><State>Idle</State>%s</ScannerStatus>", details)
}

func (d *networkScanner) page(w http.ResponseWriter, r *http.Request) {
	if d.denied < d.stalls {
		d.denied++
		w.WriteHeader(d.stallStatus)
		return
	}
	w.Header().Set("Content-Type", "image/png")
	switch page := pngPage(d.next); d.next {
	case d.jamAt:
		d.jamAt, d.jammed = 0, true
		w.WriteHeader(http.StatusInternalServerError)
	case d.hangAt:
		d.hangAt = 0
		d.mu.Unlock()
		<-r.Context().Done()
		d.mu.Lock()
	case d.cutAt:
		d.cutAt = 0
		_, _ = w.Write(page[:40])
	default:
		d.next, d.sent, d.denied = d.next+1, d.sent+1, 0
		_, _ = w.Write(page)
	}
}

// change works on the device as its operator would.
func (d *networkScanner) change(f func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	f()
}

func esclSource(t *testing.T, q quirks, c Config) (*scanner, *networkScanner) {
	device := &networkScanner{quirks: q, next: 1, last: 4}
	server := httptest.NewServer(device)
	t.Cleanup(server.Close)
	c.ESCL = strings.TrimPrefix(server.URL, "http://") + c.ESCL
	must(t, c.Validate())
	settings := c.settings()
	settings.Pause = time.Millisecond
	driver, err := escl.New(c.ESCL, settings)
	must(t, err)
	return newScanner("scanner "+c.ESCL, driver, settings, ""), device
}

func (b *inbox) wantSheets(t *testing.T, n int) {
	t.Helper()
	if len(b.contents) != n {
		t.Fatalf("%d sheets, want %d", len(b.contents), n)
	}
	for i, content := range b.contents {
		if !bytes.Equal(content, pngPage(i+1)) || !strings.HasSuffix(b.names[i], ".png") {
			t.Errorf("file %s is not sheet %d", b.names[i], i+1)
		}
	}
}

func TestESCLQuirksLoseNoPage(t *testing.T) {
	for name, q := range map[string]quirks{
		"none":              {},
		"busy":              {busy: 8, stalls: 25, stallStatus: 503},
		"Brother":           {stalls: 1, stallStatus: 404, terse: true},
		"Xerox B205, 404":   {stalls: 12, stallStatus: 404, location: "http://[::1/eSCL/ScanJobs/%d"},
		"Xerox B215, 410":   {model: "Xerox B215", stalls: 12, stallStatus: 410, terse: true},
		"WorkCentre 3345":   {model: "Xerox WorkCentre 3345"},
		"HP":                {server: "HP_Compact_Server"},
		"Epson":             {model: "EPSON ET-4850"},
		"another host":      {location: "https://127.0.0.1:0/eSCL/ScanJobs/%d/"},
		"relative location": {location: "ScanJobs/%d"},
		"short jobs":        {perJob: 1},
	} {
		t.Run(name, func(t *testing.T) {
			s, device := esclSource(t, q, Config{})
			var got inbox
			must(t, s.Fetch(t.Context(), got.deliver))
			got.wantSheets(t, 4)
			must(t, s.Fetch(t.Context(), got.deliver))
			must(t, s.Drain(t.Context(), got.deliver))
			wantError(t, s.Drain(t.Context(), got.deliver), ErrEmpty, "load the pages")
			device.change(func() { device.last = 6 })
			must(t, s.Drain(t.Context(), got.deliver))
			if got.wantSheets(t, 6); s.spool != "" {
				t.Errorf("%s is left behind", s.spool)
			}
		})
	}
}

func TestESCLGoesOnAfterTrouble(t *testing.T) {
	for kind, q := range map[error]quirks{ErrJammed: {jamAt: 3}, ErrHung: {hangAt: 3}, ErrLost: {cutAt: 3}} {
		s, device := esclSource(t, q, Config{Timeout: 3})
		var got inbox
		wantError(t, s.Drain(t.Context(), got.deliver), kind, "from sheet 3 on")
		got.wantSheets(t, 2)
		device.change(func() { device.jammed = false })
		must(t, s.Drain(t.Context(), got.deliver))
		got.wantSheets(t, 4)
	}
}

func TestAnInterruptedStackIsReportedLater(t *testing.T) {
	s, _ := esclSource(t, quirks{}, Config{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var got inbox
	wantError(t, s.Fetch(ctx, func(name string, content io.Reader) error {
		cancel()
		return got.deliver(name, content)
	}), context.Canceled)
	wantError(t, s.Drain(t.Context(), got.deliver), ErrLost, "interrupted", "from sheet 2 on")
	must(t, s.Drain(t.Context(), got.deliver))
	got.wantSheets(t, 4)
}

func TestESCLTicket(t *testing.T) {
	for want, c := range map[string]Config{
		"{30000 Feeder Grayscale8 image/png 200}": {DPI: 200, Mode: "grey", PageLength: 2540},
		"{3508 Platen RGB24  300}":                {Input: "flatbed"},
	} {
		s, device := esclSource(t, quirks{}, c)
		var got inbox
		must(t, s.Drain(t.Context(), got.deliver))
		device.change(func() {
			if ticket := fmt.Sprint(device.ticket); ticket != want {
				t.Errorf("the ticket is %s, want %s", ticket, want)
			}
		})
		if c.Input == "flatbed" {
			got.wantSheets(t, 1)
		}
	}
}

func TestESCLCheck(t *testing.T) {
	s, _ := esclSource(t, quirks{model: "Acme 9"}, Config{})
	if description, err := s.Check(t.Context()); err != nil || description != "Acme 9, feeder, 300 dpi" {
		t.Errorf("got %q, %v", description, err)
	}
	for words, c := range map[string]Config{
		"one of [200 300]": {DPI: 600}, "5000 mm at 3048 mm": {PageLength: 5000}, "status 404": {ESCL: "/elsewhere"},
	} {
		s, _ := esclSource(t, quirks{}, c)
		_, err := s.Check(t.Context())
		wantError(t, err, nil, words)
	}
	s, _ = esclSource(t, quirks{busy: 100}, Config{})
	_, err := s.Check(t.Context())
	wantError(t, err, ErrBusy, "other job")
}
