package procedures

import (
	"fmt"

	"github.com/eegbench/eegbench/trace"
)

// length returns a length that measure finds in the segment's stretch, in mm.
func (r *record) length(s Segment, measure func(trace.Trace) (trace.Estimate, error)) float64 {
	return r.input(func() (input, error) {
		t, err := r.evidence.Stretch(s.Key, r.channel, r.repeat)
		if err != nil {
			return input{}, err
		}
		e, err := measure(t)
		return input{e.Value, Budget{Reading: e.U, ScannerScale: e.Scale}}, err
	})
}

// applied returns the stimulus as the reference meter found it, in µV.
func (r *record) applied(s Segment) float64 {
	return r.input(func() (input, error) {
		a, err := r.evidence.Applied(s.Key)
		if err != nil {
			return input{}, err
		}
		u := float64(a.Amplitude)
		if !(u > 0) {
			return input{}, fmt.Errorf("the reference meter found no stimulus (%g µV)", u)
		}
		return input{u, Budget{Meter: u * a.Meter, Divider: u * a.Divider}}, nil
	})
}

func sineHeight(t trace.Trace) (trace.Estimate, error) {
	sine, err := trace.MeasureSine(t)
	return sine.Amplitude, err
}
