package main

import (
	"errors"
	"os/user"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/job"
)

// requestFlags name the files and the suite that make up a run.
type requestFlags struct {
	suiteFlags
	bench, device string
}

func (f *requestFlags) register(c *cobra.Command) {
	c.Flags().StringVar(&f.bench, "config", "", "the bench `file`")
	c.Flags().StringVar(&f.device, "device", "", "the device profile's `file`")
	cobra.CheckErr(errors.Join(c.MarkFlagRequired("config"), c.MarkFlagRequired("device")))
	f.suiteFlags.register(c)
}

// load reads the files, and reports the problems of all of them at once.
func (f *requestFlags) load() (job.Request, error) {
	r := job.Request{Selection: f.selection(), Files: map[string][]byte{}}
	var benchErr, deviceErr, variantErr error
	r.Config, benchErr = config.LoadBench(f.bench)
	r.Device, deviceErr = config.LoadDevice(f.device)
	paths := map[string]string{"bench.yaml": f.bench, "device.yaml": f.device}
	if f.variant != "" {
		r.Variant, variantErr = config.LoadVariant(f.variant)
		paths["variant.yaml"] = f.variant
	}
	err := errors.Join(benchErr, deviceErr, variantErr)
	for name, path := range paths {
		if err == nil {
			r.Files[name], err = config.ReadFile(path)
		}
	}
	return r, err
}

// userName is the name of whoever runs the command.
func userName() string {
	if u, err := user.Current(); err == nil {
		return u.Username
	}
	return ""
}
