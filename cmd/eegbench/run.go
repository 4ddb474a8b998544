package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/report"
	"github.com/eegbench/eegbench/procedures"
)

func (a *app) runCommand() *cobra.Command {
	var flags requestFlags
	var out string
	c := &cobra.Command{
		Use:   "run --config BENCH --device DEVICE --out DIR",
		Short: "Verify a recorder, in the foreground",
		Long: "Verify a recorder, in the foreground. Ctrl-C leaves the bench in its safe state,\n" +
			"and `eegbench resume DIR` goes on from there.",
		Example: "  eegbench run --config bench.yaml --device device.yaml --kind initial --out runs/0417",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			request, err := flags.load()
			if err != nil {
				return err
			}
			request.Operator = a.operator()
			return withNextStep(out, a.start(c.Context(), out, request))
		},
	}
	flags.register(c)
	c.Flags().StringVar(&out, "out", "", "the `folder` for the run's evidence and reports")
	cobra.CheckErr(c.MarkFlagRequired("out"))
	a.operatorFlags(c)
	return c
}

func (a *app) resumeCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "resume DIR",
		Short:   "Go on with a run that stopped",
		Long:    "Go on with a run that stopped, on the bench that its plan names. The same recorder must be connected.",
		Example: "  eegbench resume runs/0417",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			j, err := job.Open(args[0])
			if err != nil {
				return err
			}
			release, err := job.Lock(&j.Plan.Config)
			if err != nil {
				return exitError{exitIncomplete, err}
			}
			defer release()
			a.log.Info().Str("operator", a.operator()).Msg("resuming")
			return withNextStep(j.Dir, a.execute(c.Context(), j))
		},
	}
	a.operatorFlags(c)
	return c
}

func (a *app) operatorFlags(c *cobra.Command) {
	c.Flags().StringVar(&a.terminal.Name, "operator", "", "the `name` that reports give as the operator's (default: your user name)")
	c.Flags().DurationVar(&a.terminal.Patience, "prompt-timeout", 30*time.Minute, "how long a question waits before the run goes on without a person; 0 for ever")
}

// operator returns the name of the person at the terminal.
func (a *app) operator() string {
	if a.terminal.Name == "" {
		a.terminal.Name = userName()
	}
	return a.terminal.Name
}

// start makes a run in dir and executes it.
func (a *app) start(ctx context.Context, dir string, request job.Request) error {
	release, err := job.Lock(request.Config)
	if err != nil {
		return exitError{exitIncomplete, err}
	}
	defer release()
	j, err := job.Create(dir, request)
	if errors.Is(err, job.ErrExists) {
		return fmt.Errorf("%w; choose another folder, or use `eegbench resume` to go on with it", err)
	} else if err != nil {
		return err
	}
	return a.execute(ctx, j)
}

func (a *app) hooks() job.Hooks {
	return job.Hooks{Operator: a.terminal, Progress: a.terminal.Progress, Log: a.log}
}

// execute runs a job to its end. One that stops short is still evaluated, so
// that its folder says what was found and what is missing.
func (a *app) execute(ctx context.Context, j *job.Job) error {
	defer a.terminal.Clear()
	a.log.Info().Str("run", j.Plan.Run).Int("segments", len(j.Plan.Steps)).Int("pages", j.Plan.Estimate.Pages).Msg("starting")
	result, stopped := j.Execute(ctx, a.hooks())
	if stopped == nil {
		return a.verdict(j.Dir, result)
	}
	if ctx.Err() != nil {
		stopped = fmt.Errorf("interrupted: %w", stopped)
	} else if !errors.Is(stopped, job.ErrLocked) {
		if result, err := j.Evaluate(ctx, a.hooks()); result == nil {
			stopped = errors.Join(stopped, err)
		} else if err := a.show(j.Dir, result); err != nil {
			return err
		}
	}
	return exitError{exitIncomplete, stopped}
}

// withNextStep tells how to go on with a run that stopped short.
func withNextStep(dir string, err error) error {
	exit, ok := errors.AsType[exitError](err)
	switch {
	case !ok || exit.err == nil || errors.Is(err, job.ErrLocked):
		return err
	case errors.Is(err, job.ErrAwaitingScans):
		return fmt.Errorf("%w\nadd them with `eegbench evaluate %s --scans FOLDER`", err, dir)
	}
	return fmt.Errorf("%w\nnothing is lost: `eegbench resume %s` goes on", err, dir)
}

// show prints a stored result's table and the path of its report.
func (a *app) show(dir string, r *bench.Result) error {
	a.terminal.Clear()
	if err := report.Table(a.stdout, r); err != nil {
		return err
	}
	_, err := fmt.Fprintln(a.stdout, "Report:", filepath.Join(dir, "report.html"))
	return err
}

// verdict shows a stored result, and returns its exit status.
func (a *app) verdict(dir string, r *bench.Result) error {
	if err := a.show(dir, r); err != nil {
		return err
	}
	return verdictStatus(r.Verdict)
}

func verdictStatus(v procedures.Verdict) error {
	switch v {
	case procedures.Pass:
		return nil
	case procedures.Fail:
		return exitError{status: exitFailed}
	}
	return exitError{status: exitIncomplete}
}
