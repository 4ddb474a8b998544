// Package selftest checks a bench before a night's run.
package selftest

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/scanner/source"
)

// Finding is the outcome of one check: a description, or what is wrong.
type Finding struct {
	Name, Text string
	Err        error
}

// Run makes every check that it can, and reports each as it ends. The request's
// device may be nil. The error is about the request, not about the bench.
func Run(ctx context.Context, r job.Request, out string, report func(Finding)) error {
	pages := usualPages
	if r.Device != nil {
		plan, err := job.Preview(r)
		if err != nil {
			return err
		}
		pages, r.Device = plan.Estimate.Pages, &plan.Device
	}
	if r.Config.Simulator != "" {
		report(Finding{Name: "bench", Text: "simulated"})
	}
	// The calibrations must outlast the night.
	for _, f := range Calibrations(r.Config, time.Now().Add(24*time.Hour)) {
		report(f)
	}
	if err := instruments(ctx, r, report); err != nil {
		report(Finding{Name: "instruments", Err: err})
	}
	report(scans(ctx, r.Config.Scans))
	report(disk(out, pages))
	return nil
}

// Calibrations checks that each reference's calibration holds at a time.
func Calibrations(c *bench.Config, at time.Time) []Finding {
	var findings []Finding
	for _, r := range []struct {
		name string
		bench.Calibration
	}{{"g1", c.G1.Calibration}, {"g2", c.G2.Calibration}, {"meter", c.Meter.Calibration}, {"divider", c.Divider.Calibration}} {
		f := Finding{Name: r.name + " calibration", Text: fmt.Sprintf("%s, until %s", r.Certificate, r.Due.Format(time.DateOnly))}
		switch {
		case r.Certificate == "":
			f.Err = errors.New("none is given, so no certificate can be issued; add `calibration` in the bench file")
		case !r.Holds(at):
			f.Err = fmt.Errorf("%s ends on %s, so no certificate can be issued; have it calibrated", r.Certificate, r.Due.Format(time.DateOnly))
		}
		findings = append(findings, f)
	}
	return findings
}

func instruments(ctx context.Context, r job.Request, report func(Finding)) error {
	release, err := job.Lock(r.Config)
	if err != nil {
		return err
	}
	defer release()
	around, err := job.Surround(ctx, r.Config, job.Hooks{})
	if err != nil {
		return err
	}
	defer around.Close()
	rig, err := bench.Connect(ctx, r.Config, around.Clock, nil)
	defer func() { _ = rig.Close() }()
	for _, ref := range rig.References(r.Config) {
		if ref.Model != "" {
			report(Finding{Name: ref.Name, Text: strings.TrimSuffix(ref.Model+", serial "+ref.Serial, ", serial ")})
		}
	}
	unsafe := bench.MakeSafe(ctx, r.Config, r.Device, rig)
	if err != nil {
		return err
	}
	report(Finding{"safe state", "outputs off, offset off, inputs grounded", unsafe})
	proofs, err := bench.Prove(ctx, r.Config, rig)
	report(Finding{"wiring", fmt.Sprintf("%d readings show every route as the bench file has it", len(proofs)), err})
	text, err := bench.Compare(ctx, r.Config, rig)
	report(Finding{"generators", text, err})
	return nil
}

func scans(ctx context.Context, c *source.Config) Finding {
	f := Finding{Name: "scanner", Text: "none is set; scans are added with `eegbench evaluate --scans` or in the console"}
	if c == nil {
		return f
	}
	s, err := source.New(*c)
	if err == nil {
		f.Text, err = s.Check(ctx)
	}
	f.Err = err
	return f
}
