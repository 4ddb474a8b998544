package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/client"
	"github.com/eegbench/eegbench/internal/job"
)

func (a *app) scansCommand() *cobra.Command {
	const example = "  eegbench scans add --config bench.yaml 20300131-k7f3qa scans/"
	add := &cobra.Command{
		Use:     "add --config BENCH ID PATH...",
		Short:   "Add scans or recorder files, or folders of them, and have the run evaluated",
		Example: example,
		Args:    cobra.MinimumNArgs(2),
	}
	more := add.Flags().Bool("more", false, "more are to come, so do not evaluate yet")
	c := &cobra.Command{Use: "scans", Short: "Hand scans to a run of the daemon", Example: example, Args: cobra.NoArgs, RunE: needsSubcommand}
	c.AddCommand(a.calling(add, func(ctx context.Context, d *client.Client, args []string) error {
		files, err := job.ScanFiles(args[1:])
		var r daemon.Run
		for i, file := range files {
			if r, err = d.AddScan(ctx, args[0], file, *more || i < len(files)-1); err != nil {
				return fmt.Errorf("%s: %w (the %d files before it are stored)", file, err, i)
			}
		}
		return a.describe(r, err)
	}))
	return c
}

func needsSubcommand(c *cobra.Command, _ []string) error {
	return fmt.Errorf("say what to do; see '%s --help'", c.CommandPath())
}

// outFlag gives c a required --out.
func outFlag(c *cobra.Command, usage string) *string {
	out := c.Flags().String("out", "", usage)
	cobra.CheckErr(c.MarkFlagRequired("out"))
	return out
}

// save downloads to a file that must be new, and prints its name.
func (a *app) save(ctx context.Context, d *client.Client, path, file string) error {
	if _, err := os.Lstat(file); err == nil {
		return fmt.Errorf("%s exists; choose a new name", file)
	}
	if err := d.Download(ctx, path, file); err != nil {
		return err
	}
	_, err := fmt.Fprintln(a.stdout, file)
	return err
}

func (a *app) exportCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "export --config BENCH ID --out DIR",
		Short:   "Copy a run's evidence and reports from the daemon",
		Example: "  eegbench export --config bench.yaml 20300131-k7f3qa --out runs/0417\n  eegbench export --config bench.yaml 20300131-k7f3qa --out 0417.zip",
		Args:    cobra.ExactArgs(1),
	}
	out := outFlag(c, "a new `folder`, or a file whose name ends in .zip")
	return a.calling(c, func(ctx context.Context, d *client.Client, args []string) error {
		if strings.EqualFold(filepath.Ext(*out), ".zip") {
			return a.save(ctx, d, client.RunPath(args[0])+"/export", *out)
		}
		if err := client.CheckOut(*out, args[0]); err != nil {
			return err
		}
		if err := d.Export(ctx, args[0], *out); err != nil {
			return err
		}
		_, err := fmt.Fprintln(a.stdout, *out)
		return err
	})
}

func (a *app) backupCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "backup --config BENCH --out FILE",
		Short:   "Back up the daemon's database and every run, while it works",
		Long:    "Back up the daemon's database and every run, while it works. To restore, stop the daemon\nand unzip the file into an empty data folder.",
		Example: "  eegbench backup --config bench.yaml --out backup.zip",
		Args:    cobra.NoArgs,
	}
	out := outFlag(c, "the zip `file` to make")
	return a.calling(c, func(ctx context.Context, d *client.Client, _ []string) error { return a.save(ctx, d, "/backup", *out) })
}
