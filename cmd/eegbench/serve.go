package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/daemon/server"
	"github.com/eegbench/eegbench/internal/virtual"
)

func (a *app) serveCommand() *cobra.Command {
	var o server.Options
	var demo bool
	var faults []string
	var pace time.Duration
	c := &cobra.Command{
		Use:   "serve --config BENCH",
		Short: "Run the daemon: queues, the web console and the API",
		Long: "Run the daemon for one or more benches, and print the console's address. SIGTERM or Ctrl-C\n" +
			"leaves the benches safe, and their runs resume at the next start.",
		Example: "  eegbench serve --demo\n  eegbench serve --config bench-1.yaml --config bench-2.yaml",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) (err error) {
			o.Log = a.log
			o.Ready = func(url string) { fmt.Fprintln(a.stdout, "Console:", url) }
			if !demo {
				return server.Serve(c.Context(), o)
			}
			simulation := virtual.Options{Seed: 1}
			if simulation.Faults, err = virtual.ParseFaults(faults); err != nil {
				return err
			}
			return server.Demo(c.Context(), o, simulation, pace)
		},
	}
	f := c.Flags()
	f.StringArrayVar(&o.BenchFiles, "config", nil, "a bench `file`; repeat it for more benches")
	f.StringVar(&o.Listen, "listen", "", "`HOST:PORT`, in place of daemon.listen")
	f.BoolVar(&demo, "demo", false, "serve a simulated bench, with no set-up")
	f.StringArrayVar(&faults, "fault", nil, "give the demo's recorder a fault: `NAME=VALUE[@CHANNEL]`")
	f.DurationVar(&pace, "pace", 400*time.Millisecond, "the least time that a segment takes in the demo")
	c.MarkFlagsOneRequired("config", "demo")
	for _, flag := range []string{"demo", "fault", "pace"} {
		c.MarkFlagsMutuallyExclusive("config", flag)
	}
	return c
}
