package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/client"
	"github.com/eegbench/eegbench/internal/store"
)

func (a *app) listCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "list --config BENCH",
		Short:   "List the daemon's runs, newest first",
		Example: "  eegbench list --config bench.yaml --limit 10",
		Args:    cobra.NoArgs,
	}
	limit := c.Flags().Int("limit", 50, "list at most this many")
	return listing(a, c, func([]string) string { return fmt.Sprint("/runs?limit=", *limit) }, func(runs []daemon.Run) error {
		return client.Table(a.stdout, "ID\tSUBMITTED\tBENCH\tDEVICE\tSUITE\tSTATE", runs, func(r daemon.Run) []string {
			return []string{r.ID, client.When(r.Submitted), r.Bench, r.Device.String(), client.Suite(r), client.Standing(r)}
		})
	})
}

func (a *app) statusCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "status --config BENCH [ID]",
		Short:   "Say how a run stands, or every bench and its queue",
		Example: "  eegbench status --config bench.yaml\n  eegbench status --config bench.yaml 20300131-k7f3qa --json",
		Args:    cobra.MaximumNArgs(1),
	}
	asJSON := c.Flags().Bool("json", false, "print JSON")
	return a.calling(c, func(ctx context.Context, d *client.Client, args []string) error {
		path := "/benches"
		if len(args) > 0 {
			path = client.RunPath(args[0])
		}
		switch {
		case *asJSON:
			answer, err := client.Get[json.RawMessage](ctx, d, path)
			if err == nil {
				fmt.Fprintf(a.stdout, "%s\n", answer)
			}
			return err
		case len(args) > 0:
			return a.describe(client.Get[daemon.Run](ctx, d, path))
		}
		benches, err := client.Get[[]daemon.BenchStatus](ctx, d, path)
		for _, b := range benches {
			fmt.Fprintf(a.stdout, "bench %s, open runs: %d\n", b.Name, len(b.Runs))
			if b.Fault != "" {
				fmt.Fprintln(a.stdout, "FAULT:", b.Fault)
			}
			for _, r := range b.Runs {
				client.Describe(a.stdout, r)
			}
		}
		return err
	})
}

func (a *app) describe(r daemon.Run, err error) error {
	if err == nil {
		client.Describe(a.stdout, r)
	}
	return err
}

// control is the action of pause, resume or cancel.
func (a *app) control(verb string) daemonAction {
	return func(ctx context.Context, d *client.Client, args []string) error {
		return a.describe(client.Post[daemon.Run](ctx, d, client.RunPath(args[0])+"/"+verb, nil))
	}
}

func (a *app) controlCommand(verb, short string) *cobra.Command {
	return a.calling(&cobra.Command{
		Use:     verb + " --config BENCH ID",
		Short:   short,
		Example: "  eegbench " + verb + " --config bench.yaml 20300131-k7f3qa",
		Args:    cobra.ExactArgs(1),
	}, a.control(verb))
}

func (a *app) pauseCommand() *cobra.Command {
	return a.controlCommand("pause", "Stop a run of the daemon until it is resumed, leaving the bench safe")
}

func (a *app) cancelCommand() *cobra.Command {
	return a.controlCommand("cancel", "End a run of the daemon with no verdict, leaving the bench safe")
}

// resumeInDaemonToo has resume take the id of a daemon's run, if given --config.
func (a *app) resumeInDaemonToo(c *cobra.Command) *cobra.Command {
	c.Use += " | --config BENCH ID"
	c.Long += "\nWith --config, put one of the daemon's runs back in its queue."
	c.Example += "\n  eegbench resume --config bench.yaml 20300131-k7f3qa"
	benchFile := c.Flags().String("config", "", "the bench `file` of the daemon that has the run")
	inForeground := c.RunE
	inDaemon := a.calling(c, a.control("resume")).RunE
	c.RunE = func(c *cobra.Command, args []string) error {
		if *benchFile != "" {
			return inDaemon(c, args)
		}
		return inForeground(c, args)
	}
	return c
}

func (a *app) auditCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "audit --config BENCH [ID]",
		Short:   "Print who did what, newest first: to one run, or in all",
		Example: "  eegbench audit --config bench.yaml 20300131-k7f3qa",
		Args:    cobra.MaximumNArgs(1),
	}
	limit := c.Flags().Int("limit", 200, "print at most this many entries")
	path := func(args []string) string {
		return "/audit?" + url.Values{"run": args, "limit": {fmt.Sprint(*limit)}}.Encode()
	}
	return listing(a, c, path, func(entries []store.Entry) error {
		return client.Table(a.stdout, "TIME\tWHO\tACTION\tRUN\tDETAIL", entries, func(e store.Entry) []string {
			return []string{client.When(e.At), e.Actor, e.Action, e.Run, e.Detail}
		})
	})
}
