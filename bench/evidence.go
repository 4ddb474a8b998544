package bench

import (
	"errors"
	"fmt"
	"slices"

	"github.com/eegbench/eegbench/bench/internal/locate"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// keptSamples bounds the traces that one shelf holds in memory.
const keptSamples = 4 << 20

// shelf keeps the bodies that were last read, since the points of a procedure
// come back to the same few.
type shelf struct {
	index *locate.Index
	kept  []shelved
}

type shelved struct {
	take  int
	paper bool
	body  *locate.Body
	err   error
}

func (s *shelf) body(take int, paper bool) (*locate.Body, error) {
	if i := slices.IndexFunc(s.kept, func(k shelved) bool { return k.take == take && k.paper == paper }); i >= 0 {
		k := s.kept[i]
		s.kept = append(slices.Delete(s.kept, i, i+1), k)
		return k.body, k.err
	}
	for len(s.kept) > 1 && s.samples() > keptSamples {
		s.kept = slices.Delete(s.kept, 0, 1)
	}
	k := shelved{take: take, paper: paper}
	if paper {
		k.body, k.err = s.index.Paper(take)
	} else {
		k.body, k.err = s.index.File(take)
	}
	s.kept = append(s.kept, k)
	return k.body, k.err
}

func (s *shelf) samples() int {
	n := 0
	for _, k := range s.kept {
		if k.body != nil {
			for _, t := range k.body.Traces {
				n += len(t.Y)
			}
		}
	}
	return n
}

var errNotRecorded = errors.New("not recorded")

// evidence is what one point sees of one attempt at its segments.
type evidence struct {
	steps   map[string]Step
	history *history
	shelf   *shelf
	paper   bool
	// attempt counts from 0. A segment with fewer takes gives its last.
	attempt int
	// doubt is set once a record was read whose size suggests a wrong knob.
	doubt string
	// places holds where each repeat was read, in the point's telling segment.
	places  map[int]*Place
	telling string
}

func (e *evidence) take(key string) (*Take, error) {
	takes := e.history.takes[key]
	if len(takes) == 0 {
		return nil, errNotRecorded
	}
	return takes[min(e.attempt, len(takes)-1)], nil
}

func (e *evidence) Stretch(key string, channel, repeat int) (trace.Trace, error) {
	t, err := e.take(key)
	if err != nil {
		return trace.Trace{}, err
	}
	body, err := e.shelf.body(t.Number, e.paper)
	if err != nil {
		return trace.Trace{}, err
	}
	s := e.steps[key]
	var whole trace.Trace
	switch {
	case repeat < 0 || repeat >= s.Stretches:
		return whole, fmt.Errorf("%s has only %d stretches", key, s.Stretches)
	case channel == 0 && body.Marker != nil:
		whole = *body.Marker
	case channel < 1 || channel > len(body.Traces):
		return whole, errors.New("the record has no such pen")
	default:
		whole = body.Traces[channel-1]
	}
	length := trace.Millimetres(float64(s.Stretch) * float64(s.Panel.Speed) * body.Speed)
	from, to := trace.Millimetres(repeat)*length, trace.Millimetres(repeat+1)*length
	if key == e.telling && e.places[repeat] == nil {
		at := body.Place(from, to)
		e.places[repeat] = &Place{File: at.File, Page: at.Page, Turn: at.Turn, Channel: channel, From: at.From, To: at.To}
	}
	if whole.Unreadable != "" {
		return whole, errors.New(whole.Unreadable)
	}
	if doubt := wrongKnob(s, t, body, channel); doubt != "" {
		e.doubt = doubt
	}
	return whole.Slice(from, to), nil
}

// wrongKnob compares a take's code with the size at which it was drawn. A code
// of the right size also proves that a channel which shows nothing was alive.
func wrongKnob(s Step, t *Take, body *locate.Body, channel int) string {
	const least, most = 0.7, 1.4
	if body.Speed < least || body.Speed > most {
		return fmt.Sprintf("the record is %.2g times its expected length: was the speed at %g mm/s?", body.Speed, s.Panel.Speed)
	}
	if channel == 0 || s.sensitivity(channel) != finest(s.Panel) {
		return ""
	}
	size := float64(body.Heights[channel-1]) / (float64(t.CodeAmplitude) / float64(finest(s.Panel)))
	if !(size >= least && size <= most) {
		return fmt.Sprintf("the record is %.2g times its expected height: was the sensitivity at %g µV/mm?", size, finest(s.Panel))
	}
	return ""
}

func (s Step) sensitivity(channel int) procedures.Sensitivity {
	if channel == s.Route.Solo && s.Panel.SoloSensitivity != 0 {
		return s.Panel.SoloSensitivity
	}
	return s.Panel.Sensitivity
}

func (e *evidence) Applied(key string) (procedures.Applied, error) {
	t, err := e.take(key)
	if err != nil {
		return procedures.Applied{}, err
	}
	if t.Applied == nil {
		return procedures.Applied{}, errors.New("the meter did not read the stimulus")
	}
	return *t.Applied, nil
}

func (e *evidence) Shown(key string, repeat int) (float64, error) {
	t, err := e.take(key)
	if err != nil {
		return 0, err
	}
	if repeat < 0 || repeat >= len(t.Shown) {
		return 0, errors.New("the display was not read")
	}
	return t.Shown[repeat], nil
}

func (e *evidence) Confirmed(key string) (bool, error) {
	yes, answered := e.history.confirmed[key]
	if !answered {
		return false, errors.New("not answered")
	}
	return yes, nil
}
