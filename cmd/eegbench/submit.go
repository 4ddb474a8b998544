package main

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/client"
)

func (a *app) submitCommand() *cobra.Command {
	var flags requestFlags
	var order daemon.Order
	var start string
	c := &cobra.Command{
		Use:     "submit --config BENCH --device DEVICE",
		Short:   "Queue a run in the daemon, and print its id",
		Example: "  eegbench submit --config bench.yaml --device device.yaml --kind initial --at 22:00",
		Args:    cobra.NoArgs,
	}
	flags.register(c)
	c.Flags().StringVar(&start, "at", "", "do not begin before this `time`: 22:00, or '2030-01-31 22:00'")
	c.Flags().StringVar(&order.Serial, "serial", "", "the serial `number`, in place of the profile's")
	c.Flags().StringVar(&order.Owner, "owner", "", "the owner's `name`, in place of the profile's")
	return a.calling(c, func(ctx context.Context, d *client.Client, _ []string) error {
		request, err := flags.load()
		if err != nil {
			return err
		}
		if start != "" {
			if order.StartAt, err = client.ParseStart(start, time.Now()); err != nil {
				return err
			}
		}
		order.Selection = request.Selection
		order.Profile = &daemon.Upload{Name: flags.device, Content: request.Files["device.yaml"]}
		if flags.variant != "" {
			// The files that a variant names are read here, since the daemon reads none.
			order.Variant = &daemon.Upload{Name: flags.variant}
			if order.Variant.Content, err = json.Marshal(request.Variant); err != nil {
				return err
			}
		}
		if order.Bench, err = d.Bench(ctx, request.Config.Name); err != nil {
			return err
		}
		r, err := client.Post[daemon.Run](ctx, d, "/runs", order)
		if err == nil {
			fmt.Fprintln(a.stdout, r.ID)
		}
		return err
	})
}
