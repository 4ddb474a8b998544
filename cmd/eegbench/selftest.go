package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/selftest"
)

func (a *app) selftestCommand() *cobra.Command {
	var flags requestFlags
	var out string
	c := &cobra.Command{
		Use:   "selftest --config BENCH [--device DEVICE]",
		Short: "Check the instruments, the wiring, the scanner and the disk before a run",
		Long: "Check that each instrument is the expected one and in calibration, that the generators agree with\n" +
			"the meter, that every relay joins what the bench file says, and that the scanner and the disk are\n" +
			"ready. With a device, the disk must hold that suite. The exit status is 3 if a check fails.",
		Example: "  eegbench selftest --config bench.yaml --device device.yaml --kind initial --out runs",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			request, err := flags.load()
			if err != nil {
				return err
			}
			failed := false
			err = selftest.Run(c.Context(), request, out, func(f selftest.Finding) {
				mark, text := "ok", f.Text
				if f.Err != nil {
					mark, text, failed = "FAIL", strings.ReplaceAll(f.Err.Error(), "\n", "\n"+strings.Repeat(" ", 28)), true
				}
				fmt.Fprintf(a.stdout, "%-4s  %-21s %s\n", mark, f.Name, text)
			})
			if err == nil && failed {
				return exitError{exitIncomplete, errors.New("the bench is not ready")}
			}
			return err
		},
	}
	flags.registerOptional(c)
	cobra.CheckErr(c.MarkFlagRequired("config"))
	c.Flags().StringVar(&out, "out", ".", "the `folder` in which runs will be kept")
	return c
}
