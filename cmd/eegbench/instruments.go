package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/link"
	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/job"
)

func (a *app) instrumentsCommand() *cobra.Command {
	var benchFile string
	list := &cobra.Command{
		Use:   "list",
		Short: "Show the serial ports and the drivers, and identify a bench's instruments",
		Long: `Show this computer's serial ports and the drivers. With --config, also ask each of
the bench's instruments who it is, which changes no setting. The exit status is 3
if one does not answer, or is not the one that the bench file expects.`,
		Example: "  eegbench instruments list\n  eegbench instruments list --config bench.yaml",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			if benchFile == "" {
				return a.listPortsAndDrivers()
			}
			b, err := config.LoadBench(benchFile)
			if err != nil {
				return err
			}
			if err := a.listPortsAndDrivers(); err != nil {
				return err
			}
			return a.identifyBench(c.Context(), b)
		},
	}
	list.Flags().StringVar(&benchFile, "config", "", "the bench file whose instruments are to be identified")
	c := &cobra.Command{
		Use:     "instruments",
		Short:   "Look at ports and instruments",
		Example: list.Example,
		Args:    cobra.NoArgs,
		RunE:    func(c *cobra.Command, _ []string) error { return c.Help() },
	}
	c.AddCommand(list)
	return c
}

func (a *app) listPortsAndDrivers() error {
	ports, err := link.SerialPorts()
	if err != nil {
		return exitError{exitIncomplete, fmt.Errorf("listing the serial ports: %w", err)}
	}
	// A name under by-id stays with its adapter when the numbers change.
	lasting, _ := filepath.Glob("/dev/serial/by-id/*")
	fmt.Fprintln(a.stdout, "Serial ports:")
	for _, port := range ports {
		fmt.Fprintf(a.stdout, "  ASRL%s::INSTR\n", port)
		for _, name := range lasting {
			if target, _ := filepath.EvalSymlinks(name); target == port {
				fmt.Fprintf(a.stdout, "    better: ASRL%s::INSTR\n", name)
			}
		}
	}
	if len(ports) == 0 {
		fmt.Fprintln(a.stdout, "  none")
	}
	fmt.Fprintln(a.stdout, "\nDrivers:")
	for _, class := range []connect.Class{connect.ClassGenerator, connect.ClassSwitch, connect.ClassMeter} {
		fmt.Fprintf(a.stdout, "  %-10s %s\n", class, strings.Join(connect.Drivers(class), ", "))
	}
	return nil
}

// identifier opens an instrument only to ask who it is.
type identifier func(context.Context, connect.Description) (instruments.Identity, error)

func identifyWith[T interface {
	instruments.Instrument
	io.Closer
}](open func(context.Context, connect.Description, connect.Options) (T, error)) identifier {
	return func(ctx context.Context, d connect.Description) (instruments.Identity, error) {
		i, err := open(ctx, d, connect.Options{})
		if err != nil {
			return instruments.Identity{}, err
		}
		return i.Identity(), i.Close()
	}
}

func (a *app) identifyBench(ctx context.Context, b *bench.Config) (failure error) {
	// A question in the middle of a run would disturb it.
	release, err := job.Lock(b)
	if err != nil {
		return exitError{exitIncomplete, err}
	}
	defer release()
	fmt.Fprintln(a.stdout, "\nInstruments:")
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	defer table.Flush()
	row := func(name string, i bench.Instrument, identify identifier) {
		id, err := identify(ctx, i.Description)
		found := fmt.Sprintf("%s, serial %s, firmware %s", strings.TrimSpace(id.Vendor+" "+id.Model), cmp.Or(id.Serial, "unknown"), cmp.Or(id.Firmware, "unknown"))
		if err != nil {
			found, failure = "error: "+strings.TrimPrefix(oneLine(err), i.Resource+": "), exitError{status: exitIncomplete}
		}
		fmt.Fprintf(table, "  %s\t%s\t%s\n", name, i.Resource, printable(found))
	}
	row("G1", b.G1, identifyWith(connect.OpenGenerator))
	row("G2", b.G2, identifyWith(connect.OpenGenerator))
	row("meter", b.Meter, identifyWith(connect.OpenMeter))
	for _, name := range slices.Sorted(maps.Keys(b.Switches)) {
		row(name, b.Switches[name], identifyWith(connect.OpenSwitch))
	}
	return failure
}
