package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

func (a *app) calibrateScannerCommand() *cobra.Command {
	var pitch, percent, dpi float64
	var reference, out string
	cmd := &cobra.Command{
		Use:   "calibrate-scanner FILE...",
		Short: "Measure a scanner's scale from its scan of a certified scale or grid",
		Long: `Measure the scale of each axis of a scanner, and store it with its uncertainty.

One scan of a grid gives both axes. A scale gives the axis that it lies along, so
scan it once each way. An axis that was not measured keeps what the file held.
Name the file in the bench file, or give it to measure and digitize as --calibration.`,
		Example: `  eegbench calibrate-scanner grid.png --pitch 5.0002 --uncertainty 0.01 --reference "grid 12, certificate L-345"
  eegbench calibrate-scanner across.tif along.tif --pitch 1 --uncertainty 0.02 --out scanner.json`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if pitch == 0 || percent == 0 {
				return errors.New("give --pitch and --uncertainty, from the certificate of the scale or grid")
			}
			var all scanner.Calibration
			for _, path := range args {
				page, err := readPage(path, 1, (*pagefile.File).Grey)
				if err != nil {
					return err
				}
				if dpi != 0 {
					page.DPIX, page.DPIY = dpi, dpi
				}
				c, err := scanner.Calibrate(page, scanner.Graduation{Pitch: trace.Millimetres(pitch), U: percent / 200})
				if err != nil {
					return fmt.Errorf("%s: %w", path, err)
				}
				all = scanner.Calibration{X: cmp.Or(c.X, all.X), Y: cmp.Or(c.Y, all.Y), DPI: c.DPI}
			}
			all.Reference, all.Date = reference, time.Now().UTC().Truncate(time.Second)
			if err := storeCalibration(out, &all); err != nil {
				return err
			}
			for i, axis := range []*scanner.AxisScale{all.X, all.Y} {
				result := "not measured; scan the scale along this axis too"
				if axis != nil {
					result = fmt.Sprintf("true length = %.5f × nominal, ± %.3f %% (k = 2)", axis.Factor, 200*axis.U)
				}
				fmt.Fprintf(a.stdout, "%c: %s\n", "xy"[i], result)
			}
			fmt.Fprintln(a.stdout, "Stored in", out)
			return nil
		},
	}
	f := cmd.Flags()
	f.Float64Var(&pitch, "pitch", 0, "certified distance between the lines in mm, or between every 2nd, 5th or 10th")
	f.Float64Var(&percent, "uncertainty", 0, "expanded uncertainty (k = 2) of the pitch, in per cent")
	f.StringVar(&reference, "reference", "", "name and certificate of the scale or grid")
	f.Float64Var(&dpi, "dpi", 0, "resolution that was set, if the file states none")
	f.StringVar(&out, "out", "scanner.json", "file to store the calibration in")
	return cmd
}

// storeCalibration writes c, after filling a missing axis from what path holds.
// The result is as old as its older axis.
func storeCalibration(path string, c *scanner.Calibration) error {
	old, err := scanner.ReadCalibration(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("--out: %s exists and is no calibration; remove it or choose another name", path)
	}
	if err == nil && math.Abs(old.DPI-c.DPI) < 1 && (c.X == nil && old.X != nil || c.Y == nil && old.Y != nil) {
		c.X, c.Y, c.Date = cmp.Or(c.X, old.X), cmp.Or(c.Y, old.Y), old.Date
		if !strings.Contains(c.Reference, old.Reference) {
			c.Reference = strings.TrimSuffix(old.Reference+"; "+c.Reference, "; ")
		}
	}
	data, err := json.MarshalIndent(c, "", "  ")
	if err == nil {
		err = os.WriteFile(path+".part", append(data, '\n'), 0o644)
	}
	if err == nil {
		err = os.Rename(path+".part", path)
	}
	return err
}
