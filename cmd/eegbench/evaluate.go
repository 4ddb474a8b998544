package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/job"
)

func (a *app) evaluateCommand() *cobra.Command {
	var scans []string
	c := &cobra.Command{
		Use:   "evaluate DIR [--scans PATH]...",
		Short: "Judge a recorded run from its folder, with no instrument",
		Long: "Judge a recorded run from its folder, with no instrument, and write its result and reports anew.\n" +
			"Scans and recorder files named with --scans are first copied into the folder.",
		Example: "  eegbench evaluate runs/0417 --scans ~/scans/this-morning",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			defer a.terminal.Clear()
			j, err := job.Open(args[0])
			if err != nil {
				return err
			}
			files, err := job.ScanFiles(scans)
			if err != nil {
				return fmt.Errorf("--scans: %w", err)
			}
			for _, file := range files {
				if err := j.AddScanFile(file); err != nil {
					return err
				}
			}
			result, err := j.Evaluate(c.Context(), a.hooks())
			if errors.Is(err, job.ErrAwaitingScans) {
				a.log.Warn().Msg("the run has no scans yet; add them with --scans")
			} else if err != nil {
				return exitError{exitIncomplete, err}
			}
			return a.verdict(j.Dir, result)
		},
	}
	c.Flags().StringArrayVar(&scans, "scans", nil, "a file, or a folder of files, to add to the run's pages")
	return c
}
