package main

import (
	"encoding/json"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/terminal"
)

func (a *app) planCommand() *cobra.Command {
	var flags requestFlags
	var asJSON bool
	c := &cobra.Command{
		Use:     "plan --config BENCH --device DEVICE",
		Short:   "Print a suite's segments, duration, paper and operator visits",
		Long:    "Print a suite's segments, duration, paper and operator visits. No instrument is touched.",
		Example: "  eegbench plan --config bench.yaml --device device.yaml --kind initial",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			request, err := flags.load()
			if err != nil {
				return err
			}
			plan, err := job.Preview(request)
			if err != nil {
				return err
			}
			if asJSON {
				return json.NewEncoder(a.stdout).Encode(plan)
			}
			return terminal.PrintPlan(a.stdout, plan)
		},
	}
	flags.register(c)
	c.Flags().BoolVar(&asJSON, "json", false, "print the plan as JSON")
	return c
}
