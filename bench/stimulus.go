package bench

import (
	"context"
	"fmt"
	"math"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// signal returns the generator's output and the signal for a segment, or a nil
// output if it needs none.
func (r *runner) signal(s Step) (*output, instruments.Signal, error) {
	st := s.Stimulus
	volts := instruments.Volts(float64(st.Amplitude) / 1e6 * r.ratio(s))
	signal := instruments.Signal{Frequency: instruments.Hertz(st.Frequency), Amplitude: volts, Samples: st.Samples}
	if st.SweepTo != 0 {
		signal.SweepTo, signal.SweepTime = instruments.Hertz(st.SweepTo), duration(s.Stretch)
	}
	o := r.g1
	switch st.Shape {
	case procedures.Sine:
		signal.Shape = instruments.Sine
	case procedures.Arbitrary:
		signal.Shape = instruments.Arbitrary
	case procedures.Square:
		o, signal.Shape = r.g2, instruments.Square
	case procedures.Pulse:
		return r.g2, instruments.Signal{Shape: instruments.DC, Offset: volts}, nil
	default:
		return nil, signal, nil
	}
	// 2000 µV behind a divider of 10 001 is just past a generator's 20 V. The
	// meter's reading counts, so coming within 1 % is enough.
	limits := o.Limits()
	signal.Amplitude = min(max(volts, limits.MinAmplitude), limits.MaxAmplitude)
	switch {
	case math.Abs(float64(signal.Amplitude/volts)-1) > 0.01:
		return nil, signal, fmt.Errorf("%w: %s would have to give %.4g V, and spans %.4g to %.4g V; use another divider",
			ErrWiring, o.name, volts, limits.MinAmplitude, limits.MaxAmplitude)
	case signal.Shape == instruments.Arbitrary && limits.MaxSamples < len(st.Samples):
		return nil, signal, fmt.Errorf("%w: the waveform has %d samples, and %s holds %d", ErrWiring, len(st.Samples), o.name, limits.MaxSamples)
	}
	return o, signal, nil
}

func (r *runner) ratio(s Step) float64 {
	if s.Route.Path == procedures.CommonMode {
		return 1
	}
	return r.config.Divider.Ratio
}

// measure returns the applied voltage: the meter's reading over the divider's ratio.
func (r *runner) measure(ctx context.Context, s Step, o *output, signal instruments.Signal) (*procedures.Applied, error) {
	var read instruments.Measurement[instruments.Volts]
	var err error
	set := signal.Amplitude
	if signal.Shape == instruments.DC {
		set = signal.Offset
		read, err = r.swing(ctx, o, 0, set)
	} else {
		read, err = r.rig.Meter.Amplitude(ctx, signal)
	}
	if err != nil {
		return nil, err
	}
	if err := r.agree(o, set, read); err != nil {
		return nil, err
	}
	applied := &procedures.Applied{
		Amplitude: trace.Microvolts(float64(read.Value) / r.ratio(s) * 1e6),
		Meter:     math.Abs(float64(read.Uncertainty / read.Value)),
		TimeBase:  o.Limits().TimeBase / math.Sqrt(3),
	}
	if s.Route.Path != procedures.CommonMode {
		applied.Divider = r.config.Divider.Uncertainty
	}
	return applied, nil
}
