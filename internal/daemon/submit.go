package daemon

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

// The names under which a run keeps the files that it was made from.
const (
	benchFile   = "bench.yaml"
	deviceFile  = "device.yaml"
	variantFile = "variant.yaml"
)

// Order asks for a run. It gives the device's profile in one of three ways.
type Order struct {
	Bench string `json:"bench,omitempty" doc:"May be left out if there is only one"`
	procedures.Selection
	ProfileName string `json:"profile_name,omitempty" doc:"One of the bench's profiles"`
	Like        string `json:"like,omitempty" doc:"An earlier run, whose profile is used again"`
	// A profile holds what is sent to the recorder and to relays, and a variant
	// sets limits. Neither is an operator's to write.
	Profile *Upload   `json:"profile,omitempty" doc:"A profile's file. Supervisors only"`
	Variant *Upload   `json:"variant,omitempty" doc:"A variant's file. Supervisors only"`
	Serial  string    `json:"serial,omitempty" maxLength:"100" doc:"Replaces the profile's"`
	Owner   string    `json:"owner,omitempty" maxLength:"300" doc:"Replaces the profile's"`
	StartAt time.Time `json:"start_at,omitzero" required:"false" doc:"The run does not begin before this"`
}

// Upload is the content of a file. Its name serves only in messages.
type Upload struct {
	Name    string `json:"name" maxLength:"300"`
	Content []byte `json:"content"`
}

// Estimate says what an order would cost.
type Estimate struct {
	Title      string   `json:"title"`
	Clauses    []string `json:"clauses"`
	Segments   int      `json:"segments"`
	Duration   float64  `json:"duration_s"`
	Paper      float64  `json:"paper_m"`
	Visits     int      `json:"visits"`
	LeaveAfter float64  `json:"leave_after_s"`
}

// Preview plans an order, and queues nothing.
func (d *Daemon) Preview(ctx context.Context, who access.Caller, o Order) (Estimate, error) {
	request, _, err := d.request(ctx, who, o)
	if err != nil {
		return Estimate{}, err
	}
	plan, err := job.Preview(request)
	if err != nil {
		return Estimate{}, invalid(err)
	}
	cost := plan.Estimate
	e := Estimate{Title: plan.Suite().Title, Segments: len(plan.Steps), Duration: cost.Duration.Seconds(),
		Paper: float64(cost.Paper) / 1000, Visits: cost.Visits, LeaveAfter: cost.Leave.Seconds()}
	for _, p := range plan.Suite().Procedures {
		e.Clauses = append(e.Clauses, p.Clause+" "+p.Title)
	}
	return e, nil
}

// Submit queues a run.
func (d *Daemon) Submit(ctx context.Context, who access.Caller, o Order) (Run, error) {
	request, s, err := d.request(ctx, who, o)
	if err != nil {
		return Run{}, err
	}
	dir := d.dir(request.ID)
	if err := os.MkdirAll(filepath.Dir(dir), 0o750); err != nil {
		return Run{}, err
	}
	// Making the folder claims the id.
	if err := os.Mkdir(dir, 0o750); err != nil {
		return Run{}, err
	}
	plan, err := d.opt.Engine.Create(dir, request)
	if err != nil {
		return Run{}, errors.Join(invalid(err), os.RemoveAll(dir))
	}
	r := &run{Run: store.Run{
		ID: request.ID, Bench: s.Name, Device: store.Identify(request.Device.Nameplate, s.Config.Simulator != ""),
		Selection: plan.Selection, Operator: who.Name, State: store.Queued, Submitted: time.Now(), StartAt: o.StartAt,
	}}
	detail := strings.TrimSpace(fmt.Sprintf("%s on %s: %s %s %s", r.Device, s.Name, r.Standard, r.Kind, strings.Join(r.Only, ",")))

	d.mu.Lock()
	defer d.mu.Unlock()
	if err := d.commit(store.Change{Run: &r.Run, Entry: entry(who.Name, "submit", r.ID, detail)}); err != nil {
		return Run{}, errors.Join(err, os.RemoveAll(dir))
	}
	d.runs = append(d.runs, r)
	d.publish(r)
	d.nudge()
	return r.view(), nil
}

func (d *Daemon) request(ctx context.Context, who access.Caller, o Order) (job.Request, *station, error) {
	s, err := d.named(o.Bench)
	if err != nil {
		return job.Request{}, nil, err
	}
	if (o.Profile != nil || o.Variant != nil) && who.Role != store.Supervisor {
		return job.Request{}, nil, refuse(ErrForbidden, "only a supervisor may send a profile or a variant; choose one of the bench's profiles")
	}
	if o.StartAt.After(time.Now().AddDate(100, 0, 0)) || o.StartAt.UTC().Year() < 1 {
		return job.Request{}, nil, refuse(ErrInvalid, "the start time is in the year %d; check it", o.StartAt.Year())
	}
	profile, err := d.profile(ctx, s, &o)
	if err != nil {
		return job.Request{}, nil, err
	}
	device, err := config.ParseDevice(profile.Name, profile.Content)
	if err != nil {
		return job.Request{}, nil, invalid(err)
	}
	plate := &device.Nameplate
	plate.Serial, plate.Owner = cmp.Or(strings.TrimSpace(o.Serial), plate.Serial), cmp.Or(strings.TrimSpace(o.Owner), plate.Owner)
	request := job.Request{
		ID:     time.Now().Format("20060102-") + strings.ToLower(rand.Text()[:6]),
		Config: s.Config, Device: device, Selection: o.Selection, Operator: who.Name,
		Files: map[string][]byte{benchFile: s.File, deviceFile: profile.Content},
	}
	if o.Variant != nil {
		request.Files[variantFile] = o.Variant.Content
		request.Variant, err = config.ParseVariant(o.Variant.Name, o.Variant.Content)
	}
	return request, s, invalid(err)
}

func (d *Daemon) named(name string) (*station, error) {
	if s := d.station(name); s != nil {
		return s, nil
	}
	var names []string
	for _, s := range d.stations {
		names = append(names, s.Name)
	}
	return nil, refuse(store.ErrNotFound, "there is no bench %q; choose from %s", name, strings.Join(names, ", "))
}

// profile finds an order's profile. With that of an earlier run, it also gives
// the order that run's serial number and owner, unless it has its own.
func (d *Daemon) profile(ctx context.Context, s *station, o *Order) (Upload, error) {
	switch {
	case o.Profile != nil && o.ProfileName == "" && o.Like == "":
		return *o.Profile, nil
	case o.Profile == nil && o.ProfileName != "" && o.Like == "":
		for _, p := range s.profiles() {
			if p.Name == o.ProfileName {
				return Upload{p.Name, p.content}, nil
			}
		}
		return Upload{}, refuse(ErrInvalid, "bench %s has no valid profile called %q", s.Name, o.ProfileName)
	case o.Profile == nil && o.ProfileName == "" && o.Like != "":
		earlier, err := d.Get(ctx, o.Like)
		if err != nil {
			return Upload{}, err
		}
		// Its relay lines and commands were approved for that bench alone.
		if earlier.Bench != s.Name {
			return Upload{}, refuse(ErrInvalid, "run %s was on bench %s; choose one of the profiles of %s", earlier.ID, earlier.Bench, s.Name)
		}
		o.Serial, o.Owner = cmp.Or(o.Serial, earlier.Device.Serial), cmp.Or(o.Owner, earlier.Device.Owner)
		content, err := os.ReadFile(filepath.Join(d.dir(earlier.ID), "config", deviceFile))
		return Upload{deviceFile, content}, err
	}
	return Upload{}, refuse(ErrInvalid, "give exactly one of profile, profile_name and like")
}

// Profile is a device profile in a bench's folder.
type Profile struct {
	Name      string          `json:"name"`
	Nameplate bench.Nameplate `json:"nameplate"`
	Channels  int             `json:"channels"`

	content []byte
}

// Profiles lists the profiles that a bench offers.
func (d *Daemon) Profiles(benchName string) ([]Profile, error) {
	s, err := d.named(benchName)
	if err != nil {
		return nil, err
	}
	return s.profiles(), nil
}

// profiles passes over files that are not profiles, such as the bench file.
func (s *station) profiles() []Profile {
	profiles := []Profile{}
	entries, _ := os.ReadDir(s.Settings.Devices)
	for _, e := range entries {
		if ext := strings.ToLower(filepath.Ext(e.Name())); ext != ".yaml" && ext != ".yml" {
			continue
		}
		content, _ := config.ReadFile(filepath.Join(s.Settings.Devices, e.Name()))
		if device, err := config.ParseDevice(e.Name(), content); err == nil {
			profiles = append(profiles, Profile{e.Name(), device.Nameplate, device.Channels, content})
		}
	}
	return profiles
}
