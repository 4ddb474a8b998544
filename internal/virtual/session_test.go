package virtual_test

import (
	"math"
	"path/filepath"
	"testing"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/edf"
	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/internal/virtual/paper"
	"github.com/eegbench/eegbench/internal/virtual/remote"
	"github.com/eegbench/eegbench/trace"
)

// session is a client that knows a virtual bench only from its files.
type session struct {
	*virtual.Bench
	t      *testing.T
	config *bench.Config
	device bench.Device
	client *remote.Client
	rig    *bench.Rig
}

func must[T any](v T, err error) func(t *testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		check(t, err)
		return v
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.5g, want %.5g ± %g", what, got, want, tolerance)
	}
}

func start(t *testing.T, o virtual.Options, faults ...string) *session {
	t.Helper()
	o.Dir, o.Faults = t.TempDir(), must(virtual.ParseFaults(faults))(t)
	if o.Look == nil {
		o.Look = new(paper.DefaultLook())
		o.Look.DPI = 50
	}
	s := &session{Bench: must(virtual.Start(t.Context(), o))(t), t: t}
	t.Cleanup(func() { check(t, s.Close()) })
	s.config = must(config.LoadBench(s.BenchFile))(t)
	s.device = must(config.Fit(s.config, *must(config.LoadDevice(s.DeviceFile))(t)))(t)
	s.client = must(remote.Dial(t.Context(), s.config.Simulator))(t)
	t.Cleanup(func() { s.client.Close() })
	s.rig = must(bench.Connect(t.Context(), s.config, s.client, nil))(t)
	t.Cleanup(func() { s.rig.Close() })
	return s
}

func (s *session) make(contacts ...bench.Contact) {
	s.t.Helper()
	for _, c := range contacts {
		check(s.t, s.rig.Switches[c.Switch].Make(s.t.Context(), relay(c.Relay)))
	}
}

func (s *session) route(names ...string) {
	s.t.Helper()
	for _, name := range names {
		s.make(s.config.Wiring.Routes[name]...)
	}
}

func (s *session) sleep(d time.Duration) {
	s.t.Helper()
	check(s.t, s.client.Sleep(s.t.Context(), d))
}

func (s *session) ask(p bench.Prompt) map[string]float64 {
	s.t.Helper()
	return must(s.client.Ask(s.t.Context(), p))(s.t).Values
}

func (s *session) set(c bench.ControlName, value float64) {
	s.t.Helper()
	s.ask(bench.Prompt{Kind: bench.PromptPanel, Settings: []bench.Setting{{Control: c, Value: value}}})
}

// scan returns the names of all files in the folder, hidden ones too.
func (s *session) scan() []string {
	s.t.Helper()
	s.ask(bench.Prompt{Kind: bench.PromptScan})
	return must(filepath.Glob(filepath.Join(s.Scans, "*")))(s.t)
}

// lastSecond returns the end of the digital recorder's newest file.
func (s *session) lastSecond() []trace.Trace {
	s.t.Helper()
	files := s.scan()
	f := must(edf.Open(files[len(files)-1]))(s.t)
	defer f.Close()
	r := must(f.Recordings(s.device.Leads))(s.t)[0]
	return must(r.Read(r.Duration()-1, r.Duration()))(s.t)
}

// size returns the peak-to-peak size of a sine from its mean square.
func size(t trace.Trace) float64 {
	var sum, squares float64
	for _, y := range t.Y {
		sum, squares = sum+float64(y), squares+float64(y*y)
	}
	n := float64(len(t.Y))
	return math.Sqrt(8 * (squares/n - sum*sum/n/n))
}
