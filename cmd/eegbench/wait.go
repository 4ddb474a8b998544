package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/client"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/store"
)

func (a *app) waitCommand() *cobra.Command {
	var out string
	var timeout, outage time.Duration
	c := &cobra.Command{
		Use:   "wait --config BENCH ID [--out DIR]",
		Short: "Wait for a run's verdict, and exit with its status",
		Long: "Wait for a run's verdict, through any restart of the daemon, and exit with its status. The status is 3\n" +
			"if the run is cancelled, or stops for a reason that only a person can mend.",
		Example: "  eegbench wait --config bench.yaml 20300131-k7f3qa --out runs/0417",
		Args:    cobra.ExactArgs(1),
	}
	c.Flags().StringVar(&out, "out", "", "copy the run's evidence and reports to this `folder`")
	c.Flags().DurationVar(&timeout, "timeout", 0, "give up after this long; the run goes on")
	c.Flags().DurationVar(&outage, "outage", 10*time.Minute, "give up if the daemon is away for this long")
	return a.calling(c, func(ctx context.Context, d *client.Client, args []string) error {
		id := args[0]
		if err := client.CheckOut(out, id); err != nil {
			return err
		}
		if timeout > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeoutCause(ctx, timeout, fmt.Errorf("run %s has not ended in %s", id, timeout))
			defer cancel()
		}
		defer a.terminal.Clear()
		var r daemon.Run
		lost := func(err error) { a.log.Warn().Err(err).Msg("waiting for the daemon") }
		err := client.Persist(ctx, outage, lost, func(heard func()) (err error) {
			if r, err = d.Follow(ctx, id, a.narrate(heard)); err == nil && out != "" {
				err = d.Export(ctx, id, out)
			}
			return err
		})
		if _, refused := errors.AsType[client.Refusal](err); refused {
			return err
		} else if err != nil {
			return exitError{exitIncomplete, err}
		}
		return a.outcome(r, out)
	})
}

// narrate returns a function that shows each state of a run, and reports whether
// the wait is over.
func (a *app) narrate(heard func()) func(daemon.Run) bool {
	var said string
	return func(r daemon.Run) bool {
		heard()
		if r.State.Final() || r.Stalled() {
			return true
		}
		if line := client.Outlook(r); line != said {
			said = line
			a.log.Info().Msg(line)
		}
		if r.Progress != nil {
			a.terminal.Progress(*r.Progress)
		}
		return false
	}
}

func (a *app) outcome(r daemon.Run, dir string) error {
	if r.State != store.Finished {
		return exitError{exitIncomplete, errors.New(client.Outlook(r))}
	}
	if dir == "" {
		a.terminal.Clear()
		fmt.Fprintln(a.stdout, client.Outlook(r))
		return verdictStatus(r.Verdict)
	}
	result, err := job.ReadResult(dir)
	if err != nil {
		return exitError{exitIncomplete, err}
	}
	return a.verdict(dir, result)
}
