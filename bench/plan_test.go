package bench

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"
)

func TestPlansOfRandomPanelsAndClauses(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 40 {
		manual := slices.DeleteFunc(slices.Clone(allControls), func(ControlName) bool { return random.IntN(3) > 0 })
		clauses := []string{"5.3.2"}
		for n := 1; n <= 16; n++ {
			if random.IntN(4) == 0 && n != 2 {
				clauses = append(clauses, fmt.Sprint("5.3.", n))
			}
		}
		p := mustPlan(t, testOrder(r89(clauses...), manual...))

		count := map[string]int{}
		left := map[string]bool{}
		var last string
		var sum time.Duration
		for _, s := range p.Steps {
			count[s.Key]++
			sum += s.Duration
			if s.Paper && float64(s.Length) < float64(s.Stretches)*float64(s.Stretch)*float64(s.Panel.Speed) {
				t.Errorf("trial %d: %s has only %v mm", trial, s.Key, s.Length)
			}
			if panel := fmt.Sprint(p.Device.manual(p.Device.settings(s))); panel != last {
				if left[panel] {
					t.Fatalf("trial %d: the operator sets %s twice", trial, panel)
				}
				left[last], last = true, panel
			}
		}
		for _, procedure := range p.suite.Procedures {
			for _, point := range procedure.Points {
				for _, key := range point.Segments {
					if count[key] != 1 {
						t.Fatalf("trial %d: %q is planned %d times", trial, key, count[key])
					}
				}
			}
		}
		if e := p.Estimate; e.Leave > e.Duration || sum > e.Duration || len(manual) == 0 && e.Visits != 1 {
			t.Errorf("trial %d, manual %v: %+v", trial, manual, e)
		}
	}
}

func TestTheOperatorLeavesBeforeTheDrift(t *testing.T) {
	p := mustPlan(t, testOrder(r89("5.3.2", "5.3.13", "5.3.3"), ControlSensitivity, ControlSpeed))
	// Three stretches of 10 min at 15 mm/s are 27 m.
	if last := p.Steps[len(p.Steps)-1]; last.Length < 27000 || last.Length > 27300 || p.Estimate.Duration-p.Estimate.Leave < 30*time.Minute {
		t.Errorf("the last step is %s, of %v mm; %+v", last.Key, last.Length, p.Estimate)
	}
}

func TestAPlanReadsBack(t *testing.T) {
	p := mustPlan(t, testOrder(r89()))
	data, err := json.Marshal(p)
	if err != nil {
		t.Fatal(err)
	}
	again, err := ParsePlan(data)
	if err != nil || !reflect.DeepEqual(again.Steps, p.Steps) || !reflect.DeepEqual(again.Order, p.Order) {
		t.Fatalf("the plan changed: %v", err)
	}
	if _, err := ParsePlan([]byte(`{"format": 2}`)); err == nil {
		t.Error("a later format was accepted")
	}
}

func TestOneChannelsSensitivityIsPutBack(t *testing.T) {
	p := mustPlan(t, testOrder(r89("5.3.15"), ControlSensitivity))
	s := newSpy(t, p)
	knobs := make([]float64, 9)
	s.answer = func(prompt Prompt, _ *Answer) error {
		for _, set := range prompt.Settings {
			for channel := range knobs {
				if set.Channel == 0 || set.Channel == channel {
					knobs[channel] = set.Value
				}
			}
		}
		return nil
	}
	checked := 0
	s.before = func() error {
		if begun := replay(s.entries).order; s.paper {
			step := p.Steps[len(begun)-1]
			for channel := 1; channel <= 8; channel++ {
				if checked++; knobs[channel] != float64(step.sensitivity(channel)) {
					t.Fatalf("%s: the knobs are at %v", step.Key, knobs[1:])
				}
			}
		}
		return nil
	}
	if err := s.record(t.Context(), p); err != nil || checked == 0 {
		t.Fatal(err, checked)
	}
}
