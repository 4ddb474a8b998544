package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/selftest"
)

func (a *app) checkCommand() *cobra.Command {
	var flags requestFlags
	c := &cobra.Command{
		Use:   "check [--config BENCH] [--device DEVICE] [--variant FILE]",
		Short: "Report every problem in a bench file, a device profile or a variant",
		Long: "Report every problem in the files given, each with its file, line and remedy. With both a\n" +
			"bench and a device, the suite is also planned. No instrument is touched.",
		Example: "  eegbench check --config bench.yaml --device device.yaml --kind initial",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			if flags.bench+flags.device+flags.variant == "" {
				return errors.New("name a file with --config, --device or --variant")
			}
			request, err := flags.load()
			if err == nil && request.Config != nil && request.Device != nil {
				_, err = job.Preview(request)
			}
			if err != nil {
				return err
			}
			if request.Config != nil {
				for _, f := range selftest.Calibrations(request.Config, time.Now()) {
					if f.Err != nil {
						fmt.Fprintf(a.stdout, "note: %s: %v\n", f.Name, f.Err)
					}
				}
			}
			_, err = fmt.Fprintln(a.stdout, "No problems found.")
			return err
		},
	}
	flags.registerOptional(c)
	return c
}
