package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func (a *app) demoCommand() *cobra.Command {
	var files requestFlags
	var sim simFlags
	var out string
	c := &cobra.Command{
		Use:   "demo",
		Short: "Verify a simulated recorder on a virtual bench",
		Long: "Verify a simulated recorder on a virtual bench, inside one process. The drivers, the\n" +
			"digitizer and the procedures are those of a real run. The same flags give the same readings.",
		Example: "  eegbench demo --only 5.3.2\n" +
			"  eegbench demo --only 5.3.2 --fault gain=6@3\n" +
			"  eegbench demo --standard encephalan --out my-run",
		Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			dir, err := os.MkdirTemp("", "eegbench-demo-")
			if err != nil {
				return err
			}
			defer os.RemoveAll(dir)
			virtual, err := sim.start(c, dir, files.standard)
			if err != nil {
				return err
			}
			defer virtual.Close()
			files.bench, files.device = virtual.BenchFile, virtual.DeviceFile
			request, err := files.load()
			if err != nil {
				return err
			}
			request.ID, request.Operator = demoID(c.Flags()), "simulator"
			if out == "" {
				out = filepath.Join("out", time.Now().Format("demo-20060102-150405"))
			}
			return a.start(c.Context(), out, request)
		},
	}
	files.suiteFlags.register(c)
	sim.register(c)
	c.Flags().StringVar(&out, "out", "", "the `folder` for the run's evidence and reports (default out/demo-DATE-TIME)")
	return c
}

// demoID names a demo after its flags. The codes on the paper follow from the
// name, so that a demo can be repeated exactly.
func demoID(flags *pflag.FlagSet) string {
	hash := sha256.New()
	flags.VisitAll(func(f *pflag.Flag) {
		if !slices.Contains([]string{"out", "log-level", "log-json"}, f.Name) {
			fmt.Fprintln(hash, f.Name, f.Value)
		}
	})
	return fmt.Sprintf("demo-%x", hash.Sum(nil)[:4])
}
