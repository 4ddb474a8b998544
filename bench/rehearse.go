package bench

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/trace"
)

// What the estimate allows for things that it cannot know.
const (
	commandTime = 20 * time.Millisecond
	promptTime  = 15 * time.Second
	fieldTime   = 10 * time.Second
	// oneVisit is the longest wait between two prompts that keeps a person at
	// the bench.
	oneVisit = 5 * time.Second
)

// rehearse runs the plan against an understudy, so that the estimate comes from
// the very code that will record.
func (p *Plan) rehearse() error {
	u := &understudy{plan: p, step: -1}
	rig := &Rig{G1: u, G2: u, Meter: u, Switches: map[string]instruments.Switch{}, Clock: u}
	if p.Config.Recorder != nil {
		rig.Recorder = stubLine{u}
	}
	for name := range p.Config.Switches {
		rig.Switches[name] = &stubSwitch{u, map[instruments.Relay]bool{}}
	}
	r := newRunner(p, rig, u, u, u.progress)
	r.rehearsal, r.panel.rehearsal = true, true
	if err := r.run(context.Background()); err != nil {
		return err
	}
	p.Estimate.Duration = u.elapsed
	for i := range p.Steps {
		s := &p.Steps[i]
		for _, t := range r.history.takes[s.Key] {
			s.Length += trace.Millimetres(float64(t.fed(u.Now())) * float64(s.Panel.Speed))
		}
		p.Estimate.Paper += s.Length
	}
	if page := p.Device.Paper.Page; page > 0 {
		p.Estimate.Pages = int(math.Ceil(float64(p.Estimate.Paper / page)))
	}
	return nil
}

// understudy stands in for the instruments, the clock, the operator and the
// journal. It only counts time.
type understudy struct {
	plan    *Plan
	entries []Entry
	elapsed time.Duration
	// step is the one under way, and began at stepStart.
	step      int
	stepStart time.Duration
}

func (u *understudy) progress(p Progress) {
	if p.Stage != "recording" {
		return
	}
	if u.step >= 0 {
		u.plan.Steps[u.step].Duration = u.elapsed - u.stepStart
	}
	if u.step, u.stepStart = p.Done, u.elapsed; u.step == len(u.plan.Steps) {
		u.step = -1
	}
}

func (u *understudy) Ask(_ context.Context, p Prompt) (Answer, error) {
	e := &u.plan.Estimate
	// The operator stays from the conditions to the checklists.
	if e.Visits == 0 || p.Kind != PromptChecklist && u.elapsed-e.Leave > oneVisit {
		e.Visits++
	}
	u.elapsed += promptTime + time.Duration(len(p.Fields))*fieldTime
	e.Leave = u.elapsed
	if u.step >= 0 {
		u.plan.Steps[u.step].Attended = true
	}
	answer := Answer{Values: map[string]float64{}}
	for _, f := range p.Fields {
		answer.Values[f.Key] = 1
	}
	if p.Kind == PromptConditions {
		answer.Values[poweredKey] = u.plan.WarmUp().Minutes()
		for _, c := range u.plan.suite.Conditions {
			answer.Values[c.Name] = c.Lower
		}
	}
	return answer, nil
}

func (u *understudy) spend(d time.Duration) error {
	u.elapsed += d
	return nil
}

func (u *understudy) Now() time.Time                                 { return time.Unix(0, 0).Add(u.elapsed) }
func (u *understudy) Sleep(_ context.Context, d time.Duration) error { return u.spend(d) }
func (u *understudy) Entries() []Entry                               { return slices.Clip(u.entries) }

func (u *understudy) Append(e Entry) error {
	u.entries = append(u.entries, e)
	return nil
}

func (u *understudy) Identity() instruments.Identity { return instruments.Identity{} }
func (u *understudy) Halt(context.Context) error     { return nil }

func (u *understudy) Limits() instruments.Limits {
	return instruments.Limits{MaxAmplitude: instruments.Volts(math.Inf(1)), MaxSamples: math.MaxInt}
}

func (u *understudy) Apply(context.Context, int, instruments.Signal) error {
	return u.spend(10 * commandTime)
}

func (u *understudy) SetFrequency(context.Context, int, instruments.Hertz) error {
	return u.spend(commandTime)
}

func (u *understudy) SetOffset(context.Context, int, instruments.Volts) error {
	return u.spend(commandTime)
}

func (u *understudy) Enable(context.Context, int, bool) error { return u.spend(commandTime) }

// Amplitude allows for a meter's slow AC filter, or for sampling a few cycles.
func (u *understudy) Amplitude(_ context.Context, s instruments.Signal) (instruments.Measurement[instruments.Volts], error) {
	return instruments.Measurement[instruments.Volts]{Value: s.Amplitude}, u.spend(duration(trace.Seconds(max(7, 2/s.Frequency))))
}

func (u *understudy) Level(context.Context) (instruments.Measurement[instruments.Volts], error) {
	return instruments.Measurement[instruments.Volts]{}, u.spend(time.Second)
}

func (u *understudy) Resistance(context.Context) (instruments.Measurement[instruments.Ohms], error) {
	return instruments.Measurement[instruments.Ohms]{}, u.spend(time.Second)
}

type stubSwitch struct {
	*understudy
	made map[instruments.Relay]bool
}

func (s *stubSwitch) Make(_ context.Context, relays ...instruments.Relay) error {
	return s.move(relays, true)
}

func (s *stubSwitch) Break(_ context.Context, relays ...instruments.Relay) error {
	return s.move(relays, false)
}

func (s *stubSwitch) move(relays []instruments.Relay, made bool) error {
	for _, r := range relays {
		s.made[r] = made
	}
	return s.spend(3 * commandTime)
}

func (s *stubSwitch) Made(_ context.Context, relays ...instruments.Relay) ([]bool, error) {
	made := make([]bool, len(relays))
	for i, r := range relays {
		made[i] = s.made[r]
	}
	return made, s.spend(commandTime)
}

type stubLine struct{ u *understudy }

func (l stubLine) Close() error                       { return nil }
func (l stubLine) Send(context.Context, string) error { return l.u.spend(commandTime) }

func (l stubLine) Ask(context.Context, string) (string, error) { return "", l.u.spend(commandTime) }
