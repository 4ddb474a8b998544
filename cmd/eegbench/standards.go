package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/suitetext"
	"github.com/eegbench/eegbench/procedures"
)

func (a *app) standardsCommand() *cobra.Command {
	var sel procedures.Selection
	var benchFile, deviceFile, variantFile string
	c := &cobra.Command{
		Use:   "standards [ID]",
		Short: "List the standards, or print the points and limits that one applies",
		Example: `  eegbench standards
  eegbench standards dlvn44 --kind periodic
  eegbench standards r89 --only 5.3.9 --device device.yaml
  eegbench standards r89 --variant our-method.yaml`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) == 0 {
				if slices.ContainsFunc([]string{"kind", "only", "device", "config", "variant"}, c.Flags().Changed) {
					return errors.New("name a standard for these flags to apply to, as in 'eegbench standards r89'")
				}
				return suitetext.List(a.stdout)
			}
			sel.Standard = args[0]
			device, site := suitetext.Example(sel.Standard)
			name := fmt.Sprintf("an example device of %d channels", device.Channels)
			if deviceFile != "" {
				profile, err := config.LoadDevice(deviceFile)
				if err != nil {
					return err
				}
				device, name = profile.Device, profile.Nameplate.Model
			}
			if benchFile != "" {
				bench, err := config.LoadBench(benchFile)
				if err != nil {
					return err
				}
				site = bench.Site
			}
			var variant *procedures.Variant
			if variantFile != "" {
				var err error
				if variant, err = config.LoadVariant(variantFile); err != nil {
					return err
				}
			}
			name += fmt.Sprintf(", on %g V, %g Hz", site.MainsVolts, site.Mains)
			suite, err := procedures.Build(sel, device, site, variant)
			if err != nil {
				return err
			}
			return suitetext.Write(a.stdout, suite, name)
		},
	}
	for _, s := range procedures.Standards() {
		c.ValidArgs = append(c.ValidArgs, s.ID+"\t"+s.Title)
	}
	c.Flags().StringVar(&sel.Kind, "kind", "initial", "initial, subsequent (or periodic) or repair")
	c.Flags().StringSliceVar(&sel.Only, "only", nil, "print only these `clauses`")
	c.Flags().StringVar(&deviceFile, "device", "", "adapt the points to the device profile in this `file`")
	c.Flags().StringVar(&benchFile, "config", "", "take the mains supply from this bench `file`")
	c.Flags().StringVar(&variantFile, "variant", "", "apply the laboratory's variant in this `file`")
	return c
}
