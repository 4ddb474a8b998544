package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/internal/virtual/paper"
)

// simFlags are the flags that describe a virtual bench.
type simFlags struct {
	options virtual.Options
	faults  []string
	look    paper.Look
	rough   bool
}

func (s *simFlags) register(c *cobra.Command) {
	s.look = paper.DefaultLook()
	f, o := c.Flags(), &s.options
	f.Uint64Var(&o.Seed, "seed", 1, "varies the healthy recorder, its noise and its scans")
	f.StringArrayVar(&s.faults, "fault", nil, "set a true property, as `NAME=VALUE[@CHANNEL]`: "+strings.Join(virtual.FaultNames(), ", "))
	f.IntVar(&o.Channels, "channels", 0, "number of pens, 8 to 32 (default 8)")
	f.BoolVar(&o.Digital, "digital", false, "simulate the 19-lead digital recorder")
	f.StringVar((*string)(&o.Panel), "panel", "", "how the controls are worked: serial, relays or manual (default serial; manual if digital)")
	f.IntSliceVar(&o.DeadPens, "dead-pen", nil, "`channel` whose pen leaves no ink")
	f.Float64Var(&o.Arm, "arm", 0, "make the pens curvilinear, with arms of this many `mm`")
	f.StringVar((*string)(&s.look.Rulings), "paper", string(s.look.Rulings), "rulings of the paper: grid, cross or plain")
	f.Float64Var(&s.look.DPI, "dpi", s.look.DPI, "resolution of the scans")
	f.StringVar((*string)(&s.look.Format), "format", string(s.look.Format), "format of the scans: jpg or png")
	f.BoolVar(&s.rough, "rough", false, "give the scans seeded colours, skew and defects")
	f.StringVar(&o.Generator, "generator", "33522B", "`model` of the generator")
	f.StringVar(&o.Switch, "switch", "34970A", "`model` of the switch")
	f.StringVar(&o.Meter, "meter", "34401A", "`model` of the meter")
	f.BoolVar(&o.TCPOnly, "tcp-only", false, "serve nothing on pseudo-terminals")
	f.DurationVar(&o.Jitter, "jitter", 0, "longest delay of a command, such as 250ms")
	f.StringArrayVar(&o.Miswiring, "miswire", nil, "a defect of the fixture, as `ROUTE=open|stuck|ROUTE`")
	f.BoolVar(&o.StuckAt50Ohms, "stuck-at-50-ohms", false, "have the generator put out twice what it claims")
	f.StringSliceVar(&o.Denied, "deny", nil, "`key` of a checklist item that the operator answers with no")
}

// start brings up the bench for a standard, with its files in dir.
func (s *simFlags) start(c *cobra.Command, dir, standard string) (*virtual.Bench, error) {
	o, look := s.options, s.look
	if s.rough {
		look = paper.RandomLook(o.Seed)
		look.Rulings, look.DPI, look.Format = s.look.Rulings, s.look.DPI, s.look.Format
	}
	o.Dir, o.Standard, o.Look = dir, standard, &look
	var err error
	if o.Faults, err = virtual.ParseFaults(s.faults); err != nil {
		return nil, err
	}
	return virtual.Start(c.Context(), o)
}

func (a *app) simCommand() *cobra.Command {
	var flags simFlags
	var dir, standard string
	c := &cobra.Command{
		Use:   "sim --dir DIR",
		Short: "Serve a virtual bench and recorder until interrupted",
		Long: `Serve a virtual bench and recorder until interrupted.

It writes DIR/device.yaml and then, once it is ready, DIR/bench.yaml. A run with
these files needs no person, takes little real time, and is marked as simulated.`,
		Example: `  eegbench sim --dir /tmp/bench --fault gain=6@3 &
  eegbench run --config /tmp/bench/bench.yaml --device /tmp/bench/device.yaml --only 5.3.2 --out run1

  eegbench sim --dir /tmp/digital --standard encephalan`,
		Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			b, err := flags.start(c, dir, standard)
			if err != nil {
				return err
			}
			fmt.Fprintf(a.stdout, "--config %s --device %s\n", b.BenchFile, b.DeviceFile)
			a.log.Info().Str("scans", b.Scans).Msg("the virtual bench is ready; Ctrl-C stops it")
			<-c.Context().Done()
			return b.Close()
		},
	}
	flags.register(c)
	c.Flags().StringVar(&dir, "dir", "", "`folder` for bench.yaml, device.yaml and the scans")
	c.Flags().StringVar(&standard, "standard", "r89", "the standard to suit: encephalan implies --digital and a divider of 20 000")
	cobra.CheckErr(c.MarkFlagRequired("dir"))
	return c
}
