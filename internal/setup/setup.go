// Package setup writes a first bench file and device profile.
package setup

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/internal/config"
)

//go:embed *.tmpl
var templates embed.FS

// Choice names a laboratory's instruments by their drivers, and its recorder.
type Choice struct {
	Generator, Switch, Meter string
	// Channels is the number of pens, or of a digital recorder's leads.
	Channels int
	// Panel is "manual" or "serial".
	Panel   string
	Digital bool
}

// leads are the electrodes of the 10-20 system, then further ones of the 10-10.
const leads = "Fp1 Fp2 F3 F4 C3 C4 P3 P4 O1 O2 F7 F8 T3 T4 T5 T6 Fz Cz Pz A1 A2 Fpz Oz FC1 FC2 FC5 FC6 CP1 CP2 CP5 CP6 POz"

// page is what the templates see.
type page struct {
	Choice
	// TwoOutputs is set if one generator serves as both G1 and G2.
	TwoOutputs bool
	Leads      string
	rack
}

// Write makes the files in dir, and returns their paths. It replaces no bench
// file or device profile.
func Write(dir string, c Choice) ([]string, error) {
	files, err := render(c)
	if err != nil {
		return nil, err
	}
	for _, name := range []string{"bench.yaml", "device.yaml"} {
		if _, err := os.Stat(filepath.Join(dir, name)); !errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%s exists, and would be lost; choose another folder with --dir", filepath.Join(dir, name))
		}
	}
	if err := os.MkdirAll(filepath.Join(dir, "scans"), 0o755); err != nil {
		return nil, err
	}
	var paths []string
	for _, name := range []string{"bench.yaml", "device.yaml", "bench.schema.json", "device.schema.json"} {
		paths = append(paths, filepath.Join(dir, name))
		if err := os.WriteFile(filepath.Join(dir, name), files[name], 0o644); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

func render(c Choice) (map[string][]byte, error) {
	var errs [3]error
	c.Generator, errs[0] = driver(connect.ClassGenerator, c.Generator)
	c.Switch, errs[1] = driver(connect.ClassSwitch, c.Switch)
	c.Meter, errs[2] = driver(connect.ClassMeter, c.Meter)
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	if c.Channels < 8 || c.Channels > 32 {
		return nil, fmt.Errorf("--channels must be from 8 to 32, not %d", c.Channels)
	}
	if c.Panel = strings.ToLower(c.Panel); c.Panel != "manual" && c.Panel != "serial" {
		return nil, fmt.Errorf("--panel %q: use manual or serial", c.Panel)
	}
	p := page{
		Choice: c, TwoOutputs: !strings.Contains(c.Generator, "33220"),
		Leads: strings.Join(strings.Fields(leads)[:c.Channels], ", "), rack: newRack(c.Switch, c.Channels),
	}
	parsed, err := template.ParseFS(templates, "*.tmpl")
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for _, kind := range []string{"bench", "device"} {
		var text bytes.Buffer
		if err := parsed.ExecuteTemplate(&text, kind+".yaml.tmpl", p); err != nil {
			return nil, err
		}
		files[kind+".yaml"] = text.Bytes()
		if files[kind+".schema.json"], err = config.Schema(kind); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// driver returns the full name of a driver, which may be given without its maker.
func driver(class connect.Class, name string) (string, error) {
	all := connect.Drivers(class)
	i := slices.IndexFunc(all, func(d string) bool { return strings.HasSuffix("-"+d, "-"+strings.ToLower(name)) })
	if i < 0 {
		return "", fmt.Errorf("--%s %q: use one of %s", class, name, strings.Join(all, ", "))
	}
	return all[i], nil
}
