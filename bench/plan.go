package bench

import (
	"encoding/json"
	"fmt"
	"reflect"
	"time"

	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/trace"
)

// PlanFormat is the version of a plan's JSON, and of the journal that goes with it.
const PlanFormat = 1

// Order is all that a run is made from.
type Order struct {
	// Run identifies the run, and gives the tag that its codes carry.
	Run       string               `json:"run"`
	Operator  string               `json:"operator,omitempty"`
	Software  string               `json:"software"`
	Selection procedures.Selection `json:"selection"`
	Variant   *procedures.Variant  `json:"variant,omitempty"`
	Config    Config               `json:"bench"`
	Device    Device               `json:"device"`
}

// Plan is an order with its segments in sequence. Make one with NewPlan or
// ParsePlan.
type Plan struct {
	Format int `json:"format"`
	Order
	Steps    []Step   `json:"steps"`
	Estimate Estimate `json:"estimate"`

	suite *procedures.Suite
}

// Step is a segment in its place in a plan.
type Step struct {
	procedures.Segment
	// Paper is set if the segment is drawn or printed.
	Paper bool `json:"paper"`
	// Duration and Length estimate its time and paper, settling included.
	Duration time.Duration     `json:"duration_ns"`
	Length   trace.Millimetres `json:"length_mm"`
	// Attended is set if the step needs a person.
	Attended bool `json:"attended,omitempty"`
}

// Estimate says what a run will cost, for a recorder that is already warm.
type Estimate struct {
	Duration time.Duration     `json:"duration_ns"`
	Paper    trace.Millimetres `json:"paper_mm"`
	Pages    int               `json:"pages"`
	// Visits counts the times that a person is needed before the scanning.
	Visits int `json:"visits"`
	// Leave is the time from the start until the last of those visits ends.
	Leave time.Duration `json:"leave_ns"`
}

// NewPlan orders a suite's segments, and rehearses them with nothing connected.
// That gives the estimate, and shows any missing route or violated interlock.
func NewPlan(o Order) (*Plan, error) {
	p := &Plan{Format: PlanFormat, Order: o}
	steps, err := p.build()
	if err != nil {
		return nil, err
	}
	if inputs := o.Config.Wiring.Inputs; inputs < o.Device.Channels {
		return nil, fmt.Errorf("routes.inputs: the bench has %d inputs, and the device has %d channels", inputs, o.Device.Channels)
	}
	p.Selection = p.suite.Selection
	p.Steps = order(steps, &p.Device)
	if err := p.rehearse(); err != nil {
		return nil, err
	}
	return p, nil
}

// ParsePlan reads a plan's JSON.
func ParsePlan(data []byte) (*Plan, error) {
	p := &Plan{}
	if err := json.Unmarshal(data, p); err != nil {
		return nil, fmt.Errorf("not a plan: %w", err)
	}
	if p.Format != PlanFormat {
		return nil, fmt.Errorf("the plan has format %d, and this version reads format %d", p.Format, PlanFormat)
	}
	built, err := p.build()
	if err != nil {
		return nil, err
	}
	// Waveforms are not stored, since the standard or the variant gives them.
	for _, b := range built {
		for i := range p.Steps {
			if p.Steps[i].Key == b.Key {
				p.Steps[i].Stimulus.Samples = b.Stimulus.Samples
			}
		}
	}
	return p, nil
}

// build makes the suite, and returns each of its segments once.
func (p *Plan) build() ([]Step, error) {
	var err error
	if p.suite, err = procedures.Build(p.Selection, p.Device.Device, p.Config.Site, p.Variant); err != nil {
		return nil, err
	}
	printed := map[string]bool{}
	for _, procedure := range p.suite.Procedures {
		for _, point := range procedure.Points {
			for _, key := range point.Segments {
				printed[key] = printed[key] || point.Printout
			}
		}
	}
	var steps []Step
	seen := map[string]procedures.Segment{}
	for _, procedure := range p.suite.Procedures {
		for _, s := range procedure.Segments {
			if first, ok := seen[s.Key]; !ok {
				seen[s.Key] = s
				steps = append(steps, Step{Segment: s, Paper: !s.Panel.Ohmmeter && (!p.Device.Digital || printed[s.Key])})
			} else if !reflect.DeepEqual(first, s) {
				return nil, fmt.Errorf("two different segments are both called %q", s.Key)
			}
		}
	}
	return steps, nil
}

// Suite returns the standard as it applies to the plan's device.
func (p *Plan) Suite() *procedures.Suite { return p.suite }

// WarmUp returns how long the recorder must have been on before recording.
func (p *Plan) WarmUp() time.Duration { return max(p.Device.WarmUp, p.suite.WarmUp) }

// ScannerOptions returns how the run's pages are to be digitized.
func (p *Plan) ScannerOptions() scanner.Options {
	paper := p.Device.Paper
	return scanner.Options{
		Channels: p.Device.Channels, Arm: paper.Arm, Ruling: paper.Ruling, Travel: paper.Travel,
		MarkerPen: paper.MarkerPen, Calibration: p.Config.Scanner,
	}
}
