package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/edf"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

func (a *app) measureCommand() *cobra.Command {
	var flags pageFlags
	var recorder recorderFlags
	var shape string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "measure FILE",
		Short: "Measure the traces of a scanned chart or of a recorder's file",
		Long: `Measure each trace of a scanned chart, or of an EDF or BDF file, as a run does.

Every value has its expanded uncertainty (k = 2). What cannot be read gets a reason
and no number. The exit status is 3 if no trace can be read.`,
		Example: `  eegbench measure page.jpg --shape sine --channels 8
  eegbench measure page.tif --shape square --channels 16 --arm 120 --ruling 5 --json
  eegbench measure export.edf --shape eeg7 --from 120 --seconds 60`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			read, ok := paperShapes[shape]
			if !ok {
				return fmt.Errorf("--shape %q: use sine, square, flat, decay, pulses or eeg7", shape)
			}
			readings, err := recorder.measure(args[0], shape)
			if errors.Is(err, edf.ErrFormat) {
				readings, err = measurePaper(&flags, args[0], read)
			}
			if err != nil {
				return err
			}
			print := printPaperTable
			if asJSON {
				print = printPaperJSON
			}
			if err := print(a.stdout, readings); err != nil || slices.ContainsFunc(readings, func(r paperReading) bool { return r.err == nil }) {
				return err
			}
			return exitError{exitIncomplete, fmt.Errorf("%s: no trace can be read as %s", args[0], shape)}
		},
	}
	flags.add(cmd.Flags())
	recorder.add(cmd.Flags())
	cmd.Flags().StringVar(&shape, "shape", "", "what was recorded: sine, square, flat, decay, pulses or eeg7")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func measurePaper(flags *pageFlags, path string, read func(trace.Trace) ([]paperValue, error)) ([]paperReading, error) {
	_, sheet, err := flags.digitize(path, (*pagefile.File).Grey)
	if err != nil {
		return nil, err
	}
	readings := make([]paperReading, len(sheet.Traces))
	for i, t := range sheet.Traces {
		readings[i].channel = t.Channel
		readings[i].values, readings[i].err = read(t)
	}
	return readings, nil
}

// paperValue is one quantity of a trace, or the reason why it is left out.
// Values of the same name form a list.
type paperValue struct {
	name string
	trace.Estimate
	omitted string
}

type paperReading struct {
	channel int
	values  []paperValue
	err     error
	// signal is nil on paper.
	signal *signalExcerpt
}

var paperShapes = map[string]func(trace.Trace) ([]paperValue, error){
	"sine": func(t trace.Trace) ([]paperValue, error) {
		m, err := trace.MeasureSine(t)
		period := paperValue{"period_mm", m.Period, ""}
		if m.Period.Value == 0 {
			period.omitted = "no cycles can be told apart"
		}
		return []paperValue{{"amplitude_mm", m.Amplitude, ""}, period}, err
	},
	"square": func(t trace.Trace) ([]paperValue, error) {
		m, err := unclippedSquare(t)
		return []paperValue{{"amplitude_mm", m.Amplitude, m.NoPlateau}, {"period_mm", m.Period, ""}, {"overshoot_pct", m.Overshoot, m.NoOvershoot}}, err
	},
	"flat": func(t trace.Trace) ([]paperValue, error) {
		m, err := trace.MeasureFlat(t)
		return []paperValue{{"line_width_mm", m.LineWidth, ""}, {"slope_mm_per_100mm", m.Slope, m.NoSlope}}, err
	},
	"decay": func(t trace.Trace) ([]paperValue, error) {
		m, err := trace.MeasureDecay(t)
		return []paperValue{{"decay_mm", m.Length, ""}}, err
	},
	"pulses": func(t trace.Trace) ([]paperValue, error) {
		m, err := trace.MeasurePulses(t)
		return []paperValue{{"hysteresis_mm", m.Hysteresis, ""}}, err
	},
	"eeg7": func(t trace.Trace) ([]paperValue, error) {
		if t.Unreadable != "" {
			return nil, errors.New(t.Unreadable)
		}
		m, err := trace.MeasureHarmonics(t, 0, []int{1, 4, 8, 20}, 0)
		return []paperValue{{"period_mm", m.Period, ""}}, err
	},
}

// unclippedSquare gives no number at all for a clipped wave.
func unclippedSquare(t trace.Trace) (trace.Square, error) {
	m, err := trace.MeasureSquare(t)
	if m.Clipped {
		err = errors.New(m.NoOvershoot)
	}
	return m, err
}

// numbers is written as a list, or as a bare number if there is only one.
type numbers []float64

func (n numbers) MarshalJSON() ([]byte, error) {
	if len(n) == 1 {
		return json.Marshal(n[0])
	}
	return json.Marshal([]float64(n))
}

func printPaperJSON(w io.Writer, readings []paperReading) error {
	var traces []map[string]any
	for _, r := range readings {
		fields := map[string]any{"channel": r.channel}
		traces = append(traces, fields)
		if s := r.signal; s != nil {
			fields["label"], fields["from_s"], fields["to_s"] = s.label, s.from, s.to
		}
		if r.err != nil {
			fields["unreadable"] = r.err.Error()
			continue
		}
		values, u, omitted := map[string]numbers{}, map[string]numbers{}, map[string]string{}
		fields["u"] = u
		for _, v := range r.values {
			if v.omitted != "" {
				omitted[v.name], fields["omitted"] = v.omitted, omitted
				continue
			}
			values[v.name], u[v.name] = append(values[v.name], math.Round(v.Value*1e5)/1e5), append(u[v.name], math.Ceil(v.Expanded()*1e5)/1e5)
			fields[v.name] = values[v.name]
		}
	}
	return json.NewEncoder(w).Encode(map[string]any{"traces": traces})
}

func printPaperTable(w io.Writer, readings []paperReading) error {
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	for _, r := range readings {
		cells := []string{fmt.Sprint("channel ", r.channel)}
		if s := r.signal; s != nil {
			cells = append(cells, fmt.Sprintf("%q, %.6g to %.6g s", s.label, s.from, s.to))
		}
		if r.err != nil {
			cells, r.values = append(cells, "unreadable: "+r.err.Error()), nil
		}
		for _, v := range r.values {
			if v.omitted != "" {
				cells = append(cells, fmt.Sprintf("no %s: %s", v.name, v.omitted))
				continue
			}
			// Two digits of uncertainty, and the value to match.
			digits := int(min(max(1-math.Floor(math.Log10(v.Expanded())), 0), 5))
			cells = append(cells, fmt.Sprintf("%s %.*f ± %.*f", v.name, digits, v.Value, digits, v.Expanded()))
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	return table.Flush()
}
