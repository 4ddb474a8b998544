package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/eegbench/eegbench/internal/edf"
	"github.com/eegbench/eegbench/trace"
)

// A signal is read for at most this long and this many samples, which bounds
// the memory whatever the file's length.
const (
	longestExcerpt trace.Seconds = 600
	excerptSamples               = 1 << 17
)

// recorderFlags are the flags that say which part of a recorder's file to read.
type recorderFlags struct{ from, seconds trace.Seconds }

func (r *recorderFlags) add(flags *pflag.FlagSet) {
	flags.Float64Var((*float64)(&r.from), "from", -1, "in an EDF or BDF file, the second at which to start (default: where the longest unbroken stretch does)")
	flags.Lookup("from").DefValue = "0"
	flags.Float64Var((*float64)(&r.seconds), "seconds", float64(longestExcerpt), "in an EDF or BDF file, the most seconds to read")
}

// measure reads each signal of a file. The error is edf.ErrFormat if it is no
// recorder's file.
func (r *recorderFlags) measure(path, shape string) ([]paperReading, error) {
	file, err := edf.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if !(r.seconds > 0) {
		return nil, fmt.Errorf("--seconds %g: give a time above 0", r.seconds)
	}
	stretch := slices.MaxFunc(file.Stretches, func(a, b edf.Stretch) int { return cmp.Compare(a.Duration, b.Duration) })
	var from trace.Seconds
	if r.from != -1 {
		i := slices.IndexFunc(file.Stretches, func(s edf.Stretch) bool { return r.from >= s.Onset && r.from < s.Onset+s.Duration })
		if i < 0 {
			return nil, fmt.Errorf("--from %g: %s has no samples at that time", r.from, path)
		}
		stretch, from = file.Stretches[i], r.from-file.Stretches[i].Onset
	}
	readings := make([]paperReading, len(file.Signals))
	for i, signal := range file.Signals {
		length := min(r.seconds, stretch.Duration-from, file.RecordDuration*excerptSamples/trace.Seconds(signal.Samples))
		traces, err := file.Read(stretch, []int{i}, from, from+length)
		if err != nil {
			return nil, err
		}
		reading := &readings[i]
		reading.channel, reading.signal = i+1, &signalExcerpt{signal.Label, stretch.Onset + from, stretch.Onset + from + length}
		if traces[0].Unreadable != "" {
			reading.err = errors.New(traces[0].Unreadable)
			continue
		}
		reading.values, reading.err = recorderShapes[shape](traces[0])
	}
	return readings, nil
}

// signalExcerpt names the part of a file that a reading comes from.
type signalExcerpt struct {
	label    string
	from, to trace.Seconds
}

// frequencyOf returns the frequency of a period in seconds.
func frequencyOf(period trace.Estimate) paperValue {
	if period.Value == 0 {
		return paperValue{"frequency_hz", period, "no cycles can be told apart"}
	}
	f := 1 / period.Value
	return paperValue{"frequency_hz", trace.Estimate{Value: f, U: period.U * f * f}, ""}
}

// recorderShapes has the same keys as paperShapes.
var recorderShapes = map[string]func(trace.Trace) ([]paperValue, error){
	"sine": func(t trace.Trace) ([]paperValue, error) {
		m, err := trace.MeasureSine(t)
		return []paperValue{{"amplitude_uv", m.Amplitude, ""}, frequencyOf(m.Period)}, err
	},
	"square": func(t trace.Trace) ([]paperValue, error) {
		m, err := unclippedSquare(t)
		return []paperValue{{"amplitude_uv", m.Amplitude, m.NoPlateau}, frequencyOf(m.Period), {"overshoot_pct", m.Overshoot, m.NoOvershoot}}, err
	},
	"flat": func(t trace.Trace) ([]paperValue, error) {
		m, err := trace.MeasureFlat(t)
		m.Level.Value, m.Slope.Value = -m.Level.Value, -m.Slope.Value // the trace is negative up
		return []paperValue{{"level_uv", m.Level, ""}, {"slope_uv_per_100s", m.Slope, m.NoSlope}}, err
	},
	"decay": func(t trace.Trace) ([]paperValue, error) {
		m, err := trace.MeasureDecay(t)
		return []paperValue{{"decay_s", m.Length, ""}}, err
	},
	"pulses": func(t trace.Trace) ([]paperValue, error) {
		m, err := trace.MeasurePulses(t)
		return []paperValue{{"hysteresis_uv", m.Hysteresis, ""}}, err
	},
	"eeg7": func(t trace.Trace) ([]paperValue, error) {
		m, err := trace.MeasureHarmonics(t, 0, []int{1, 4, 8, 20}, 0)
		values := []paperValue{{"amplitude_uv", m.Amplitude, ""}, frequencyOf(m.Period)}
		for _, band := range m.Bands {
			values = append(values, paperValue{"powers_uv2", band.Power, ""})
		}
		return values, err
	},
}
