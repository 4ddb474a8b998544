package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/eegbench/eegbench/internal/evidence"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/report"
	"github.com/spf13/cobra"
)

func (a *app) reportCommand() *cobra.Command {
	var language, out string
	c := &cobra.Command{
		Use:   "report DIR [--language CODE] [--out DIR]",
		Short: "Write a run's report again, in any language",
		Long: `Write a run's report again from its stored result, which must match the manifest.
The run's folder is sealed, so the files go beside it: to DIR-CODE, unless --out says where.`,
		Example: "  eegbench report runs/0417 --language fr",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if err := report.CheckLanguage(language); err != nil {
				return err
			}
			dir, err := filepath.Abs(args[0])
			if err != nil {
				return err
			}
			return a.writeReport(dir, cmp.Or(out, dir+"-"+cmp.Or(language, "report")), language)
		},
	}
	c.Flags().StringVar(&language, "language", "", "en, fr, vi, ru or fa (default: the standard's own)")
	c.Flags().StringVar(&out, "out", "", "the `DIR` to write to")
	_ = c.RegisterFlagCompletionFunc("language", cobra.FixedCompletions(report.Languages(), cobra.ShellCompDirectiveNoFileComp))
	return c
}

func (a *app) writeReport(dir, out, language string) error {
	j, err := job.Open(dir)
	if err != nil {
		return err
	}
	result, err := job.ReadResult(dir)
	if err != nil {
		return fmt.Errorf("%w; run 'eegbench evaluate' first", err)
	}
	checked, err := evidence.Verify(dir, nil)
	if err != nil {
		return err
	}
	for _, f := range checked.Findings {
		// The result names what was found before it was stored.
		if !f.Earlier && f.Change != evidence.Added {
			return exitError{exitFailed, fmt.Errorf("%s, so the stored result cannot be relied on; see 'eegbench verify'", f)}
		}
	}
	if out, err = filepath.Abs(out); err != nil {
		return err
	}
	_, err = os.Stat(filepath.Join(out, job.PlanFile))
	if within, _ := filepath.Rel(dir, out); err == nil || filepath.IsLocal(within) {
		return fmt.Errorf("--out %s is in a run's folder, whose seal the files would break; choose another", out)
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	if err := report.Write(out, result, report.Options{Language: language, Picture: j.Pictures().Picture}); err != nil {
		return err
	}
	fmt.Fprintf(a.stdout, "%s\n%s\n", filepath.Join(out, "report.html"), filepath.Join(out, "report.pdf"))
	return nil
}
