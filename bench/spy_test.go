package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// testOrder is an 8-channel bench whose relays are named after their routes,
// and a recorder on which a person works the controls listed.
func testOrder(sel procedures.Selection, manual ...ControlName) Order {
	o := Order{Run: "test", Selection: sel}
	o.Config = Config{
		Site: procedures.Site{Mains: 50, MainsVolts: 230}, Divider: Divider{Ratio: 10001, Uncertainty: 0.001},
		G1: Instrument{Output: 1}, G2: Instrument{Output: 2}, Switches: map[string]Instrument{"k": {}},
		Recorder: &connect.Description{}, Wiring: Wiring{Inputs: 8, Routes: map[string][]Contact{}}, Retakes: 1,
	}
	for _, name := range RouteNames(8) {
		o.Config.Wiring.Routes[name] = []Contact{{"k", name}}
	}
	o.Device = Device{WarmUp: 10 * time.Minute, Paper: Paper{Page: 300}, OhmmeterQuery: "OHM?", Controls: map[ControlName]Control{}}
	o.Device.Device = procedures.Device{
		Channels: 8, Sensitivities: []procedures.Sensitivity{1, 5, 10, 20, 50, 100, 200}, Speeds: []procedures.Speed{15, 30, 60},
		TimeConstants: []trace.Seconds{0.3, 1}, LowPasses: []trace.Hertz{15, 150}, WorkingBand: procedures.Band{TimeConstant: 1, LowPass: 150},
		Calibrator: []trace.Microvolts{50, 100}, CalibratorShape: procedures.Square, CalibratorFrequency: 1, Ohmmeter: true,
	}
	for _, name := range allControls {
		if !slices.Contains(manual, name) {
			o.Device.Controls[name] = Control{Command: string(name) + " {value}", ChannelCommand: string(name) + " {value} on {channel}"}
		}
	}
	return o
}

var allControls = []ControlName{
	ControlSensitivity, ControlSpeed, ControlTimeConstant, ControlLowPass, ControlCalibrator, ControlOhmmeter, ControlPaper,
}

func r89(clauses ...string) procedures.Selection {
	return procedures.Selection{Standard: "r89", Kind: "initial", Only: clauses}
}

func mustPlan(t testing.TB, o Order) *Plan {
	t.Helper()
	p, err := NewPlan(o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// spy is a rig that knows its own state and objects to unsafe switching.
type spy struct {
	*understudy
	t       testing.TB
	relays  *stubSwitch
	on      map[int]bool
	paper   bool
	prompts []Prompt
	// before is called ahead of each command, whose error it gives.
	before func() error
	// answer, unless nil, may change or refuse an answer.
	answer func(Prompt, *Answer) error
}

func newSpy(t testing.TB, p *Plan) *spy {
	scratch := *p
	u := &understudy{plan: &scratch, step: -1}
	return &spy{understudy: u, t: t, relays: &stubSwitch{u, map[instruments.Relay]bool{}}, on: map[int]bool{}, before: func() error { return nil }}
}

func (s *spy) record(ctx context.Context, p *Plan) error {
	rig := &Rig{G1: s, G2: s, Meter: s, Recorder: spyLine{s}, Switches: map[string]instruments.Switch{"k": s}, Clock: s}
	r := newRunner(p, rig, s, s, nil)
	r.rehearsal = true
	return r.run(ctx)
}

func (s *spy) command(ctx context.Context) error { return errors.Join(s.before(), ctx.Err()) }

func (s *spy) Enable(ctx context.Context, output int, on bool) error {
	err := s.command(ctx)
	// A command that fails may have acted all the same.
	s.on[output] = on || err != nil && s.on[output]
	return err
}

func (s *spy) move(ctx context.Context, relays []instruments.Relay, made bool) error {
	if err := s.command(ctx); err != nil {
		return err
	}
	if s.on[1] || s.on[2] {
		s.t.Errorf("relays %v moved with an output on", relays)
	}
	_ = s.relays.move(relays, made)
	for _, pair := range [][2]instruments.Relay{{sourceG1, sourceG2}, {"offset.plus", "offset.minus"}, {"offset.none", "offset.plus"}, {meterBus, meterSource}} {
		if s.relays.made[pair[0]] && s.relays.made[pair[1]] {
			s.t.Errorf("%v are closed together", pair)
		}
	}
	return nil
}

func (s *spy) Make(ctx context.Context, r ...instruments.Relay) error  { return s.move(ctx, r, true) }
func (s *spy) Break(ctx context.Context, r ...instruments.Relay) error { return s.move(ctx, r, false) }

func (s *spy) Made(ctx context.Context, r ...instruments.Relay) ([]bool, error) {
	return s.relays.Made(ctx, r...)
}

func (s *spy) Ask(ctx context.Context, p Prompt) (Answer, error) {
	s.prompts = append(s.prompts, p)
	a, err := s.understudy.Ask(ctx, p)
	if s.answer != nil {
		err = s.answer(p, &a)
	}
	return a, err
}

// unsafe says how the bench differs from its safe state.
func (s *spy) unsafe() string {
	if s.on[1] || s.on[2] || s.paper {
		return fmt.Sprintf("outputs %v, paper %v", s.on, s.paper)
	}
	for _, name := range RouteNames(8) {
		if ground := slices.Contains(Wiring{Inputs: 8}.grounds(0), name); s.relays.made[instruments.Relay(name)] != ground {
			return "relay " + name
		}
	}
	return ""
}

type spyLine struct{ *spy }

func (l spyLine) Close() error { return nil }

func (l spyLine) Send(ctx context.Context, command string) error {
	err := l.command(ctx)
	l.paper = command == "paper 1" || l.paper && (command != "paper 0" || err != nil)
	return err
}

func (l spyLine) Ask(ctx context.Context, _ string) (string, error) { return "5", l.command(ctx) }
