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

	"github.com/eegbench/eegbench/trace"
)

func (a *app) measureCommand() *cobra.Command {
	var flags pageFlags
	var shape string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "measure FILE",
		Short: "Measure the traces of a scanned chart or of a recorder's file",
		Long: `Measure each trace of a scanned chart, or of an EDF or BDF file, as a run does.

Every value has its expanded uncertainty (k = 2). What cannot be read gets a reason
and no number. The exit status is 3 if no trace can be read.`,
		Example: `  eegbench measure page.jpg --shape sine --channels 8
  eegbench measure page.tif --shape square --channels 16 --arm 120 --ruling 5 --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			read, ok := paperShapes[shape]
			if !ok {
				return fmt.Errorf("--shape %q: use sine, square, flat, decay, pulses or eeg7", shape)
			}
			_, sheet, err := flags.digitize(args[0])
			if err != nil {
				return err
			}
			readings := make([]paperReading, len(sheet.Traces))
			for i, t := range sheet.Traces {
				readings[i].channel = t.Channel
				readings[i].values, readings[i].err = read(t)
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
	cmd.Flags().StringVar(&shape, "shape", "", "what was recorded: sine, square, flat, decay, pulses or eeg7")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

// paperValue is one quantity of a trace, or the reason why it is left out.
type paperValue struct {
	name string
	trace.Estimate
	omitted string
}

type paperReading struct {
	channel int
	values  []paperValue
	err     error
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
		m, err := trace.MeasureSquare(t)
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

func printPaperJSON(w io.Writer, readings []paperReading) error {
	var traces []map[string]any
	for _, r := range readings {
		fields := map[string]any{"channel": r.channel}
		traces = append(traces, fields)
		if r.err != nil {
			fields["unreadable"] = r.err.Error()
			continue
		}
		u, omitted := map[string]float64{}, map[string]string{}
		fields["u"] = u
		for _, v := range r.values {
			if v.omitted != "" {
				omitted[v.name], fields["omitted"] = v.omitted, omitted
				continue
			}
			fields[v.name], u[v.name] = math.Round(v.Value*1e5)/1e5, math.Ceil(v.Expanded()*1e5)/1e5
		}
	}
	return json.NewEncoder(w).Encode(map[string]any{"traces": traces})
}

func printPaperTable(w io.Writer, readings []paperReading) error {
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	for _, r := range readings {
		cells := []string{fmt.Sprint("channel ", r.channel)}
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
