package config

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/internal/daemon/settings"
	"github.com/eegbench/eegbench/internal/evidence"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/source"
)

// LoadBench reads and validates a bench file. It touches no instrument. The
// error joins a Problem for everything that is wrong.
func LoadBench(path string) (*bench.Config, error) {
	c, _, err := loadBench(path)
	return c, err
}

// LoadDaemon returns the daemon section of a valid bench file.
func LoadDaemon(path string) (settings.Settings, error) {
	_, s, err := loadBench(path)
	return s, err
}

func loadBench(path string) (*bench.Config, settings.Settings, error) {
	data, err := ReadFile(path)
	if err != nil {
		return nil, settings.Settings{}, err
	}
	f, d, err := decode[benchFile](path, data)
	if err != nil {
		return nil, settings.Settings{}, err
	}
	c := &bench.Config{
		Name:       cmp.Or(f.Name, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))),
		Laboratory: bench.Laboratory(f.Laboratory),
		Site:       d.site(f),
		Divider:    d.divider(f),
		Rule:       procedures.Rule(d.choice("decision-rule", f.Rule, string(procedures.SimpleAcceptance), string(procedures.GuardBand))),
		Retakes:    1,
		Simulator:  f.Simulator,
	}
	d.instruments(f, c)
	c.Wiring = d.wiring(f)
	d.scans(f.Scans, c)
	if f.Retakes != nil {
		if c.Retakes = *f.Retakes; c.Retakes < 0 || c.Retakes > 5 {
			d.report("retakes", "must be from 0 to 5")
		}
	}
	if f.Language != "" {
		c.Language = d.choice("language", f.Language, "en", "fr", "vi", "ru", "fa")
	}
	if f.SigningKey != "" {
		c.SigningKey = d.path(f.SigningKey)
		if err := evidence.CheckKey(c.SigningKey); err != nil {
			d.report("signing-key", "%v", err)
		}
	}
	d.adopt(f.Daemon.Validate(), "")
	if err := d.err(); err != nil {
		return nil, settings.Settings{}, err
	}
	return c, f.Daemon, nil
}

// choice returns a keyword, or the first choice if none is given.
func (d *document) choice(key string, w word, choices ...string) string {
	if w != "" && !slices.Contains(choices, string(w)) {
		d.report(key, "%q is unknown; %s", w, advise(string(w), choices))
	}
	return cmp.Or(string(w), choices[0])
}

// path makes a path absolute, counting from the file's folder.
func (d *document) path(p string) string {
	if !filepath.IsAbs(p) {
		p = filepath.Join(filepath.Dir(d.name), p)
	}
	if abs, err := filepath.Abs(p); err == nil {
		return abs
	}
	return p
}

func (d *document) site(f *benchFile) procedures.Site {
	site := procedures.Site{Mains: f.Mains.Frequency, MainsVolts: float64(f.Mains.Voltage)}
	if site.Mains != 50 && site.Mains != 60 {
		d.report("mains.frequency", "must be 50 Hz or 60 Hz")
	}
	if site.MainsVolts < 90 || site.MainsVolts > 260 {
		d.report("mains.voltage", "must be from 90 V to 260 V")
	}
	nominal := map[string]ohms{"r7": 620e3, "r8": 5e3, "r9": 1e3, "r10": 5e3, "r11": 20e3, "r12": 50e3}
	for _, name := range slices.Sorted(maps.Keys(f.Parts)) {
		part, key := f.Parts[name], "parts."+name
		switch want := nominal[name]; {
		case want == 0:
			d.report(key, "unknown part; use r7 to r12")
		case part.Value < 0.95*want || part.Value > 1.05*want:
			d.report(key+".value", "%g Ω is not within 5 %% of %g Ω (OIML R 89, table 2); check its unit", part.Value, want)
		case part.Uncertainty <= 0:
			d.report(key+".uncertainty", "must be above 0")
		}
		if site.Parts == nil {
			site.Parts = map[string]procedures.Part{}
		}
		site.Parts[name] = procedures.Part{Ohms: float64(part.Value), Uncertainty: float64(part.Value) * part.Uncertainty.standard()}
	}
	return site
}

// standard turns an expanded percentage into a relative standard uncertainty.
func (p percent) standard() float64 { return float64(p) / 200 }

func (d *document) divider(f *benchFile) bench.Divider {
	if f.Divider.Ratio < 500 || f.Divider.Ratio > 200_000 {
		d.report("divider.ratio", "%g is not from 500 to 200000; write it like 10001, with no separator of thousands", f.Divider.Ratio)
	}
	if f.Divider.Uncertainty <= 0 || f.Divider.Uncertainty > 2 {
		d.report("divider.uncertainty", "must be above 0 %% and at most 2 %%")
	}
	return bench.Divider{Ratio: float64(f.Divider.Ratio), Uncertainty: f.Divider.Uncertainty.standard(), Calibration: bench.Calibration(f.Divider.Calibration)}
}

func (d *document) instruments(f *benchFile, c *bench.Config) {
	validate := func(key string, class connect.Class, description connect.Description) {
		d.adopt(connect.Validate(class, description), key, key+".link")
	}
	generator := func(key string, e generatorEntry) bench.Instrument {
		i := e.instrument()
		if i.Output = cmp.Or(e.Output, 1); i.Output < 1 || i.Output > 4 {
			d.report(key+".output", "must be from 1 to 4")
		}
		validate(key, connect.ClassGenerator, i.Description)
		return i
	}
	c.G1, c.G2 = generator("generators.g1", f.Generators.G1), generator("generators.g2", f.Generators.G2)
	c.Meter = f.Meter.instrument()
	validate("meter", connect.ClassMeter, c.Meter.Description)
	c.Switches = map[string]bench.Instrument{}
	for _, name := range slices.Sorted(maps.Keys(f.Switches)) {
		e := f.Switches[name]
		i := e.instrument()
		i.Relays, i.Commands = e.Relays, e.Commands
		c.Switches[name] = i
		validate("switches."+name, connect.ClassSwitch, i.Description)
	}
	if f.Recorder != nil {
		c.Recorder = new(f.Recorder.description())
		validate("recorder", connect.ClassLine, *c.Recorder)
	}
	if f.Sensor != nil {
		c.Sensor = &bench.Sensor{Description: f.Sensor.description(), Queries: f.Sensor.Queries}
		validate("sensor", connect.ClassLine, c.Sensor.Description)
		for _, name := range slices.Sorted(maps.Keys(f.Sensor.Queries)) {
			d.choice("sensor.queries."+name, word(name), "temperature", "pressure", "humidity", "mains-voltage", "mains-frequency")
		}
	}
}

func (e LineEntry) description() connect.Description {
	l := e.Link
	return connect.Description{
		Resource: strings.TrimSpace(e.Resource), Baud: l.Baud, Framing: strings.ToUpper(l.Framing), Flow: string(l.Flow),
		Backend: string(l.Backend), Pacing: l.Pacing, Terminator: string(l.Terminator), Timeout: l.Timeout, Unit: l.Unit,
	}
}

func (e InstrumentEntry) instrument() bench.Instrument {
	i := bench.Instrument{Description: e.description(), Calibration: bench.Calibration(e.Calibration)}
	i.Driver, i.Model, i.Serial = string(e.Driver), e.Model, e.Serial
	return i
}

func (d *document) scans(e *scansEntry, c *bench.Config) {
	if e == nil {
		return
	}
	if e.Calibration != "" {
		var err error
		if c.Scanner, err = scanner.ReadCalibration(d.path(e.Calibration)); err != nil {
			d.report("scans.calibration", "%v", err)
		}
		if e.Folder+e.SANE+e.ESCL == "" {
			return
		}
	}
	c.Scans = &source.Config{
		SANE: e.SANE, Options: e.Options, ESCL: e.ESCL, DPI: e.DPI, Mode: string(e.Mode), Input: string(e.Input),
		PageWidth: e.PageWidth, PageLength: e.PageLength, Timeout: e.Timeout,
	}
	if e.Folder != "" {
		c.Scans.Folder = d.path(e.Folder)
	}
	d.adopt(c.Scans.Validate(), "scans")
}
