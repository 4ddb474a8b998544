package configs_test

import (
	"io/fs"
	"slices"
	"testing"

	"github.com/eegbench/eegbench/configs"
	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/procedures"
)

func TestEveryExampleLoadsAndPlans(t *testing.T) {
	unused, _ := fs.Glob(configs.Files(), "*.yaml")
	for _, c := range []struct {
		kind, standard, variant string
		unattended              bool
	}{{"remote", "r89", "variant.yaml", true}, {"manual", "dlvn44", "", false}, {"digital", "encephalan", "", false}} {
		names := []string{"bench-" + c.kind + ".yaml", "device-" + c.kind + ".yaml", c.variant}
		unused = slices.DeleteFunc(unused, func(name string) bool { return slices.Contains(names, name) })
		r := job.Request{Selection: procedures.Selection{Standard: c.standard, Kind: "initial"}}
		var err error
		if r.Config, err = config.LoadBench(names[0]); err != nil {
			t.Fatal(err)
		}
		if r.Device, err = config.LoadDevice(names[1]); err != nil {
			t.Fatal(err)
		}
		if c.variant != "" {
			if r.Variant, err = config.LoadVariant(c.variant); err != nil {
				t.Fatal(err)
			}
		}
		plan, err := job.Preview(r)
		if err != nil {
			t.Fatalf("%s: %v", c.kind, err)
		}
		if visits := plan.Estimate.Visits; (visits == 1) != c.unattended {
			t.Errorf("%s: %d visits", c.kind, visits)
		}
		if (len(plan.Suite().Deviations) > 0) != (c.variant != "") {
			t.Errorf("%s: deviations %q", c.kind, plan.Suite().Deviations)
		}
	}
	if len(unused) > 0 {
		t.Errorf("no test loads %v", unused)
	}
}
