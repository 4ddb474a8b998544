package bench

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/procedures"
)

func TestEveryWayOutLeavesTheBenchSafeAndResumes(t *testing.T) {
	plan := mustPlan(t, testOrder(r89("5.3.10", "5.3.6", "5.4")))
	whole, total := newSpy(t, plan), 0
	whole.before = func() error { total++; return nil }
	if err := whole.record(t.Context(), plan); err != nil || whole.unsafe() != "" {
		t.Fatal(err, whole.unsafe())
	}
	broken := errors.New("link dropped")
	random := rand.New(rand.NewPCG(2, 2))
	for trial := range 90 {
		ctx, cancel := context.WithCancel(t.Context())
		s, left := newSpy(t, plan), 10+random.IntN(total-20)
		s.before = func() error {
			if left--; left != 0 {
				return nil
			}
			switch trial % 3 {
			case 0:
				panic(broken)
			case 1:
				cancel()
			}
			return broken
		}
		err := func() (err error) {
			defer func() {
				if cause := recover(); cause != nil {
					err = cause.(error)
				}
			}()
			return s.record(ctx, plan)
		}()
		cancel()
		if !errors.Is(err, broken) || s.unsafe() != "" {
			t.Fatalf("trial %d: %v; unsafe: %q", trial, err, s.unsafe())
		}
		if err := s.record(t.Context(), plan); err != nil {
			t.Fatal(err)
		}
		h := replay(s.entries)
		for _, step := range plan.Steps {
			if n := len(h.takes[step.Key]); n != 1 {
				t.Fatalf("trial %d: %s was committed %d times", trial, step.Key, n)
			}
		}
	}
}

// A 300 mV step at 1 µV/mm is 300 m high, and takes ln(300 000/0.5) = 13.3 time
// constants to fall under 0.5 mm.
func TestTheOffsetSettlesWithThePaperStopped(t *testing.T) {
	plan := mustPlan(t, testOrder(r89("5.3.1")))
	s := newSpy(t, plan)
	if err := s.record(t.Context(), plan); err != nil {
		t.Fatal(err)
	}
	takes, switches := replay(s.entries).order, 0
	for i := 1; i < len(takes); i++ {
		if step := plan.Steps[i]; step.Route.Offset != plan.Steps[i-1].Route.Offset {
			switches++
			before := takes[i-1].Feeds
			// The meter's 7 s come before the switch.
			if stopped := takes[i].Feeds[0].From.Sub(before[len(before)-1].To) - 7*time.Second; step.Panel.Sensitivity != 1 || stopped < 13300*time.Millisecond {
				t.Errorf("%s: the paper stood for %v", step.Key, stopped)
			}
		}
	}
	if switches != 2 {
		t.Errorf("the offset was switched %d times, want 2", switches)
	}
}

func TestWithNobodyThereTheRunDoesWhatItCan(t *testing.T) {
	plan := mustPlan(t, testOrder(r89("5.1", "5.3.2", "5.3.6"), ControlCalibrator))
	s := newSpy(t, plan)
	s.answer = func(p Prompt, _ *Answer) error {
		if slices.ContainsFunc(p.Settings, func(s Setting) bool { return s.Value != 0 }) {
			return ErrUnanswered
		}
		return nil
	}
	if err := s.record(t.Context(), plan); !errors.Is(err, ErrNeedsPerson) || s.unsafe() != "" {
		t.Fatal(err, s.unsafe())
	}
	// The calibrator may have been left half turned, so nothing more is drawn.
	if done := len(replay(s.entries).takes); done != 0 {
		t.Errorf("%d segments were drawn with a knob in an unknown position", done)
	}

	plan = mustPlan(t, testOrder(r89("5.1", "5.3.2")))
	s = newSpy(t, plan)
	s.answer = func(Prompt, *Answer) error { return ErrUnanswered }
	err := s.record(t.Context(), plan)
	if h := replay(s.entries); !errors.Is(err, ErrNeedsPerson) || len(plan.due(h)) != 0 || len(s.prompts) != 1 {
		t.Fatalf("%v, with %d segments due after %d prompts", err, len(plan.due(h)), len(s.prompts))
	}
	if first := replay(s.entries).order[0].Code.From; first.Sub(time.Unix(0, 0)) < plan.WarmUp() {
		t.Errorf("recording began at %v, before the warm-up had passed", first)
	}
	s.answer = nil
	if err := s.record(t.Context(), plan); err != nil || len(replay(s.entries).order) != len(plan.Steps) {
		t.Fatalf("in the morning: %v", err)
	}
}

func TestWarmUpCountsTheTimeAlreadyOn(t *testing.T) {
	plan := mustPlan(t, testOrder(r89("5.3.2")))
	for _, c := range []struct{ powered, least, most float64 }{{0, 600, 601}, {4, 600, 601}, {30, 1800, 1900}} {
		s := newSpy(t, plan)
		s.answer = func(_ Prompt, a *Answer) error { a.Values[poweredKey] = c.powered; return nil }
		if err := s.record(t.Context(), plan); err != nil {
			t.Fatal(err)
		}
		e := s.entries[slices.IndexFunc(s.entries, func(e Entry) bool { return e.WarmUp != nil })]
		if got := float64(*e.WarmUp); got < c.least || got > c.most {
			t.Errorf("on for %v min: recorded %v s of warm-up", c.powered, got)
		}
	}
}

func TestAnInterlockRefusesThePlan(t *testing.T) {
	o := testOrder(r89("5.3.1"))
	o.Config.Wiring.Interlocks = [][]Contact{{{"k", sourceG2}, {"k", "offset.plus"}}}
	if _, err := NewPlan(o); err == nil || !strings.Contains(err.Error(), "k/source.g2 k/offset.plus") {
		t.Fatal(err)
	}
	o.Selection = r89("5.3.2")
	mustPlan(t, o)
}

func TestARelayThatMovesByItselfStopsTheRun(t *testing.T) {
	plan := mustPlan(t, testOrder(r89("5.3.2")))
	s := newSpy(t, plan)
	s.before = func() error {
		if len(replay(s.entries).order) == 2 && s.paper {
			s.relays.made["load.r9"] = true
		}
		return nil
	}
	err := s.record(t.Context(), plan)
	if err == nil || !strings.Contains(err.Error(), "k/load.r9 moved by itself") || len(replay(s.entries).takes) != 1 {
		t.Fatal(err)
	}
}

func TestOnlyIncompletePointsOfLiveChannelsAreRetaken(t *testing.T) {
	plan := mustPlan(t, testOrder(r89("5.3.2")))
	s := newSpy(t, plan)
	if err := s.record(t.Context(), plan); err != nil {
		t.Fatal(err)
	}
	result := &Result{Procedures: make([]ProcedureResult, 1)}
	for _, p := range plan.suite.Procedures[0].Points {
		r := PointResult{Label: p.Label, Channel: p.Channel, Readings: []float64{0}, Verdict: procedures.Pass}
		switch {
		case p.Channel == 8, p.Channel == 2 && p.Label == "5 µV/mm":
			r.Readings, r.Verdict = nil, procedures.Incomplete
		case p.Label == "10 µV/mm":
			r.Verdict = procedures.Fail
		}
		result.Procedures[0].Points = append(result.Procedures[0].Points, r)
	}
	retakes := plan.Retakes(result, s.entries)
	if len(retakes) != 1 || retakes[0].Segment != "5.3.2 5 µV/mm" {
		t.Fatalf("got %+v", retakes)
	}
	s.entries = append(s.entries, Entry{Retake: &retakes[0]})
	if err := s.record(t.Context(), plan); err != nil || len(replay(s.entries).order) != len(plan.Steps)+1 {
		t.Fatal(err)
	}
	if again := plan.Retakes(result, s.entries); len(again) != 0 {
		t.Errorf("past the bound: %+v", again)
	}
}
