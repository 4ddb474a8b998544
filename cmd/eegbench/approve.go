package main

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/client"
	"github.com/eegbench/eegbench/internal/store"
)

func (a *app) approveCommand() *cobra.Command {
	var approval daemon.Approval
	c := &cobra.Command{
		Use:   "approve --config BENCH ID --user SUPERVISOR",
		Short: "Issue a run's certificate or notice of unfitness, and print its number",
		Example: "  eegbench approve --config bench.yaml 20300131-k7f3qa --user supervisor\n" +
			"  eegbench approve --config bench.yaml 20300131-k7f3qa --user supervisor --amends 2030-0007 --reason 'owner misspelt' --owner 'City Hospital'",
		Args: cobra.ExactArgs(1),
	}
	f := c.Flags()
	f.StringVar(&approval.Language, "language", "", "en, fr, vi, ru or fa (default: that of the report)")
	f.StringVar(&approval.Amends, "amends", "", "replace the document with this `number`")
	f.StringVar(&approval.Reason, "reason", "", "why it is amended")
	f.StringVar(&approval.Owner, "owner", "", "in an amendment, the owner's corrected `name`")
	return a.calling(c, func(ctx context.Context, d *client.Client, args []string) error {
		document, err := client.Post[store.Document](ctx, d, client.RunPath(args[0])+"/documents", approval)
		if err == nil {
			a.log.Info().Str("kind", string(document.Kind)).Msg("issued; `eegbench document` fetches it")
			fmt.Fprintln(a.stdout, document.Number)
		}
		return err
	})
}

func (a *app) documentCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "document --config BENCH NUMBER --out FILE",
		Short:   "Fetch a certificate or a notice, as it was issued",
		Example: "  eegbench document --config bench.yaml 2030-0007 --out certificate.pdf",
		Args:    cobra.ExactArgs(1),
	}
	out := outFlag(c, "a new `file`, whose name ends in .pdf or .html")
	return a.calling(c, func(ctx context.Context, d *client.Client, args []string) error {
		format := strings.ToLower(strings.TrimPrefix(filepath.Ext(*out), "."))
		if format != "pdf" && format != "html" {
			return fmt.Errorf("--out %s: end the name in .pdf or .html", *out)
		}
		return a.save(ctx, d, "/documents/"+url.PathEscape(args[0])+"/"+format, *out)
	})
}

func (a *app) dueCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "due --config BENCH",
		Short:   "List the devices whose certificate runs out, has run out, or that are unfit",
		Example: "  eegbench due --config bench.yaml --days 90",
		Args:    cobra.NoArgs,
	}
	days := c.Flags().Int("days", daemon.DefaultNotice, "how far ahead to look")
	all := c.Flags().Bool("all", false, "list the other devices too")
	path := func([]string) string { return fmt.Sprintf("/devices?days=%d&due=%t", *days, !*all) }
	return listing(a, c, path, func(devices []daemon.DeviceStatus) error {
		return client.Table(a.stdout, "DEVICE\tOWNER\tSTANDING\tDOCUMENT\tVALID UNTIL", devices, func(d daemon.DeviceStatus) []string {
			cells := []string{d.String(), d.Owner, string(d.Standing), "", ""}
			if d.Simulated {
				cells[0] += " (simulated)"
			}
			if d.Document != nil {
				cells[3] = d.Document.Number
				if !d.Document.Expires.IsZero() {
					cells[4] = d.Document.Expires.Format(time.DateOnly)
				}
			}
			return cells
		})
	})
}

func (a *app) rulerCommand() *cobra.Command {
	var reading daemon.RulerReading
	c := &cobra.Command{
		Use:   "ruler --config BENCH ID READING... --user SUPERVISOR",
		Short: "Enter a supervisor's ruler readings for a point that the scan did not give",
		Long: "Enter a supervisor's ruler readings for a point that the scan did not give: one for each repeat, in the\n" +
			"point's unit. The report marks the point. Put -- before negative readings.",
		Example: "  eegbench ruler --config bench.yaml --user supervisor --clause 5.3.2 --label '10 µV/mm' --channel 3 \\\n" +
			"    --uncertainty 1 --reason 'ink blot' -- 20300131-k7f3qa 0.5 -0.5 0",
		Args: cobra.MinimumNArgs(2),
	}
	f := c.Flags()
	f.StringVar(&reading.Clause, "clause", "", "the point's clause")
	f.StringVar(&reading.Label, "label", "", "the point's label, as in the report")
	f.IntVar(&reading.Channel, "channel", 0, "the point's channel; 0 is the whole device")
	f.Float64Var(&reading.Uncertainty, "uncertainty", 0, "of one reading, expanded with k = 2")
	f.StringVar(&reading.Reason, "reason", "", "why the scan could not be read")
	cobra.CheckErr(errors.Join(c.MarkFlagRequired("clause"), c.MarkFlagRequired("label"), c.MarkFlagRequired("uncertainty"), c.MarkFlagRequired("reason")))
	return a.calling(c, func(ctx context.Context, d *client.Client, args []string) error {
		for _, text := range args[1:] {
			value, err := config.ParseNumber(text)
			if err != nil {
				return err
			}
			reading.Readings = append(reading.Readings, value)
		}
		return a.describe(client.Post[daemon.Run](ctx, d, client.RunPath(args[0])+"/ruler", reading))
	})
}
