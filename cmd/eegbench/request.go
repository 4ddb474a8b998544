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
	f.registerOptional(c)
	cobra.CheckErr(errors.Join(c.MarkFlagRequired("config"), c.MarkFlagRequired("device")))
	c.PreRunE = func(*cobra.Command, []string) error {
		if c.Flags().Changed("config") && c.Flags().Changed("device") && (f.bench == "" || f.device == "") {
			return errors.New("--config and --device each need a file's name")
		}
		return nil
	}
}

func (f *requestFlags) registerOptional(c *cobra.Command) {
	c.Flags().StringVar(&f.bench, "config", "", "the bench `file`")
	c.Flags().StringVar(&f.device, "device", "", "the device profile's `file`")
	f.suiteFlags.register(c)
}

// load reads the files that are named, and reports all their problems at once.
func (f *requestFlags) load() (job.Request, error) {
	r := job.Request{Selection: f.selection(), Files: map[string][]byte{}}
	var errs [3]error
	if f.bench != "" {
		r.Config, errs[0] = config.LoadBench(f.bench)
	}
	if f.device != "" {
		r.Device, errs[1] = config.LoadDevice(f.device)
	}
	if f.variant != "" {
		r.Variant, errs[2] = config.LoadVariant(f.variant)
	}
	err := errors.Join(errs[:]...)
	for name, path := range map[string]string{"bench.yaml": f.bench, "device.yaml": f.device, "variant.yaml": f.variant} {
		if err == nil && path != "" {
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
