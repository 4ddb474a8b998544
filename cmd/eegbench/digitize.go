package main

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

func (a *app) digitizeCommand() *cobra.Command {
	var flags pageFlags
	var overlay string
	var envelope bool
	cmd := &cobra.Command{
		Use:   "digitize FILE",
		Short: "Turn a scanned chart into the paths of its pens, as CSV",
		Long: `Turn a scanned chart into the paths of its pens' tips, in millimetres.

x runs from the paper's left edge and y upward from its bottom edge. Channel 1 is
at the top, and a marker pen is channel 0. y is empty where there is no usable ink.`,
		Example: `  eegbench digitize page.jpg --channels 8 > page.csv
  eegbench digitize strip.png --channels 1 --ruling 5 --overlay followed.png`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			decode := (*pagefile.File).Grey
			if overlay != "" {
				decode = (*pagefile.File).Page
			}
			page, sheet, err := flags.digitize(args[0], decode)
			if err != nil {
				return err
			}
			a.log.Info().Msgf("%.1f × %.1f mm, skew %.2f°, scale from %s", sheet.Length, sheet.Height, sheet.Skew, sheet.Scale)
			if overlay != "" {
				if err := writePNG(overlay, scanner.Overlay(page, sheet)); err != nil {
					return fmt.Errorf("--overlay: %w", err)
				}
			}
			traces, read := sheet.Traces, false
			if sheet.Marker != nil {
				traces = append(traces, *sheet.Marker)
			}
			for _, t := range traces {
				if t.Unreadable != "" {
					a.log.Warn().Msgf("channel %d: %s", t.Channel, t.Unreadable)
				}
				read = read || t.Unreadable == ""
			}
			if err := writeTraces(a.stdout, traces, envelope); err != nil || read {
				return err
			}
			return exitError{exitIncomplete, fmt.Errorf("%s: no trace was found", args[0])}
		},
	}
	flags.add(cmd.Flags())
	cmd.Flags().StringVar(&overlay, "overlay", "", "write a PNG of the upright page with the followed traces on it")
	cmd.Flags().BoolVar(&envelope, "envelope", false, "add the columns low_mm and high_mm: the tip's extremes, as in a solid band")
	return cmd
}

func writeTraces(w io.Writer, traces []trace.Trace, envelope bool) error {
	out := bufio.NewWriter(w)
	header := "channel,x_mm,y_mm"
	if envelope {
		header += ",low_mm,high_mm"
	}
	fmt.Fprintln(out, header)
	for _, t := range traces {
		columns := [][]float32{t.Y}
		if envelope {
			columns = append(columns, t.Low, t.High)
		}
		for i := range t.Y {
			fmt.Fprintf(out, "%d,%.3f", t.Channel, t.X(i))
			for _, c := range columns {
				if fmt.Fprint(out, ","); !math.IsNaN(float64(c[i])) {
					fmt.Fprintf(out, "%.3f", c[i])
				}
			}
			fmt.Fprintln(out)
		}
	}
	return out.Flush()
}

func writePNG(path string, img image.Image) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	return errors.Join(encoder.Encode(file, img), file.Close())
}
