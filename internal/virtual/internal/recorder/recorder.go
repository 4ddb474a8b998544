package recorder

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// Recorder is a recorder that is switched on. It is not safe for concurrent use.
type Recorder struct {
	model  Model
	truth  Truth
	panel  map[Control]float64
	amps   []*amplifier
	output output
	// steps counts from the moment of switching on.
	steps int64
	// drifted is the time for which the zeros have drifted while a record was
	// made. They are set again whenever a control is moved.
	drifted float64
	mean    []float64
}

// output is what makes the record: pens, or a converter.
type output interface {
	// changed is called after a control was set.
	changed(c Control)
	// record takes a block of every amplifier's output.
	record(signals [][]float64)
	// deliver hands over all that has been recorded.
	deliver()
}

func newRecorder(m Model, t Truth, seed uint64) *Recorder {
	r := &Recorder{model: m, truth: t, panel: map[Control]float64{}}
	for i, c := range t.Channels {
		r.amps = append(r.amps, newAmplifier(c, rand.New(rand.NewPCG(seed, uint64(i)))))
	}
	return r
}

// switchOn leaves the panel as it would be for a routine EEG.
func (r *Recorder) switchOn(o output) *Recorder {
	r.output = o
	r.move(Sensitivity, 10, 0)
	r.move(Speed, 30, 0)
	r.move(TimeConstant, 0.3, 0)
	r.move(LowPass, 70, 0)
	return r
}

// Set moves a control, for one channel or, with 0, for all.
func (r *Recorder) Set(c Control, value float64, channel int) error {
	switch err := r.model.check(c, value); {
	case err != nil:
		return err
	case channel < 0 || channel > len(r.amps):
		return fmt.Errorf("the recorder has no channel %d", channel)
	case channel != 0 && c != Sensitivity:
		return fmt.Errorf("%s cannot be set for one channel", c)
	}
	if c == Sensitivity || r.panel[c] != value {
		r.move(c, value, channel)
	}
	return nil
}

func (r *Recorder) move(c Control, value float64, channel int) {
	r.panel[c], r.drifted = value, 0
	for i, a := range r.amps {
		switch {
		case c == Sensitivity && (channel == 0 || channel == i+1):
			a.sensitivity = value
		case c == TimeConstant:
			a.coupling.tune(value * factor(a.TimeConstant))
		case c == LowPass && !r.model.Digital:
			a.setLowPass(value)
		}
	}
	r.output.changed(c)
}

// Position returns where a control stands.
func (r *Recorder) Position(c Control) float64 { return r.panel[c] }

// Run records a block of steps. inputs holds the voltage between the two inputs
// of each channel, and is overwritten; common is that of input 2 against ground.
func (r *Recorder) Run(inputs [][]float64, common []float64) {
	if len(r.mean) < len(common) {
		r.mean = make([]float64, len(common))
	}
	shared := r.mean[:len(common)]
	clear(shared)
	if r.panel[Calibrator] != 0 || r.panel[Ohmmeter] != 0 {
		r.calibrate(inputs, shared)
	} else {
		r.couple(inputs, common, shared)
	}
	for i, a := range r.amps {
		a.run(inputs[i])
	}
	r.output.record(inputs)
	r.steps += int64(len(common))
	if r.panel[Paper] != 0 || r.model.Digital {
		r.drifted += float64(len(common)) * Step
	}
}

// couple turns volts into µV and adds what leaks into each channel. Crosstalk
// comes from the difference to the others, so a signal on all has none.
func (r *Recorder) couple(inputs [][]float64, common, sum []float64) {
	for _, in := range inputs {
		for k, v := range in[:len(sum)] {
			sum[k] += v
		}
	}
	n := float64(len(inputs))
	for i, a := range r.amps {
		leak := a.fromOthers / max(n-1, 1)
		own, others, both := 1e6*(1-leak*n), 1e6*leak, 1e6*a.fromCommon
		in := inputs[i][:len(sum)]
		for k, v := range in {
			in[k] = own*v + others*sum[k] + both*common[k]
		}
	}
}

// calibrate puts the built-in calibrator, which may be at 0, in place of the inputs.
func (r *Recorder) calibrate(inputs [][]float64, wave []float64) {
	for k := range wave {
		_, phase := math.Modf(float64(r.steps+int64(k)) * Step * r.model.CalibratorHz)
		if wave[k] = math.Copysign(1, 0.5-phase); r.model.Digital {
			wave[k] = math.Sin(2 * math.Pi * phase)
		}
	}
	for i, a := range r.amps {
		peak := r.panel[Calibrator] / 2 * factor(a.Calibrator)
		for k, w := range wave {
			inputs[i][k] = peak * w
		}
	}
}

// Skip lets time pass unrecorded, if nobody could tell, and returns how many of
// the coming steps it passed over. It leaves enough for the filters to settle.
func (r *Recorder) Skip(steps int64) int64 {
	settle := 1.0
	for _, a := range r.amps {
		settle = max(settle, 25*r.panel[TimeConstant]*factor(a.TimeConstant))
	}
	skip := steps - int64(settle/Step)
	const night = 3600 / Step
	if skip <= 0 || r.panel[Paper] != 0 || r.model.Digital && skip < night {
		return 0
	}
	if r.model.Digital {
		r.output.deliver()
	}
	r.steps += skip
	return skip
}

// Shown returns what the ohmmeter shows for a channel, in kΩ, given the true
// resistance at each input, counted from 0.
func (r *Recorder) Shown(channel int, ohms func(input int) float64) (float64, error) {
	const fullScale = 999.99
	switch {
	case channel < 1 || channel > len(r.amps):
		return 0, fmt.Errorf("the recorder has no channel %d", channel)
	case r.panel[Ohmmeter] == 0:
		return 0, fmt.Errorf("the recorder is not in its resistance mode")
	}
	return min(math.Round(ohms(channel-1)*factor(r.amps[channel-1].Ohmmeter))/1000, fullScale), nil
}

// Deliver tears off the paper and closes the file, if there is one.
func (r *Recorder) Deliver() { r.output.deliver() }
