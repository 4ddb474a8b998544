package config

import (
	"time"

	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/internal/daemon/settings"
	"github.com/eegbench/eegbench/trace"
)

// benchFile is the layout of a bench file. Its tags also make the JSON Schema.
type benchFile struct {
	Name       string `json:"name" doc:"what the bench is called"`
	Laboratory struct {
		Name          string `json:"name" required:"true" doc:"the laboratory's name"`
		Address       string `json:"address"`
		Country       string `json:"country"`
		Accreditation string `json:"accreditation" doc:"the accreditation's body and number"`
	} `json:"laboratory" required:"true" doc:"the body responsible for the verification, with its name"`
	Mains struct {
		Frequency trace.Hertz `json:"frequency" required:"true" doc:"50 Hz or 60 Hz"`
		Voltage   volts       `json:"voltage" required:"true" doc:"the nominal voltage, such as 230 V"`
	} `json:"mains" required:"true" doc:"the supply's nominal frequency and voltage"`
	Generators struct {
		G1 generatorEntry `json:"g1" required:"true" doc:"the generator of sines and codes"`
		G2 generatorEntry `json:"g2" required:"true" doc:"the generator of squares; it may be another output of g1"`
	} `json:"generators" required:"true" doc:"g1 and g2"`
	Meter    InstrumentEntry        `json:"meter" required:"true" doc:"the reference multimeter"`
	Switches map[string]switchEntry `json:"switches" required:"true" doc:"each relay switch, under a name of your choice"`
	Recorder *LineEntry             `json:"recorder" doc:"the link that works the recorder's controls"`
	Sensor   *struct {
		LineEntry
		Queries map[string]string `json:"queries" required:"true" doc:"a query for each condition that it reads, such as temperature"`
	} `json:"sensor" doc:"a sensor of ambient conditions"`
	Divider struct {
		Ratio       ratio            `json:"ratio" required:"true" doc:"the calibrated ratio, such as 10001"`
		Uncertainty percent          `json:"uncertainty" required:"true" doc:"the ratio's expanded uncertainty (k = 2), such as 0.05 %"`
		Calibration calibrationEntry `json:"calibration"`
	} `json:"divider" required:"true" doc:"the divider D1, with its ratio and uncertainty"`
	Parts map[string]struct {
		Value       ohms    `json:"value" required:"true" doc:"the calibrated resistance, such as 4.99 kΩ"`
		Uncertainty percent `json:"uncertainty" required:"true" doc:"its expanded uncertainty (k = 2), such as 0.1 %"`
	} `json:"parts" doc:"calibrated resistors of the fixture, r7 to r12"`
	Routes     routesEntry       `json:"routes" required:"true" doc:"the relays that each logical route closes"`
	Interlocks [][]string        `json:"interlocks" doc:"sets of relays that must never all be closed together"`
	Scans      *scansEntry       `json:"scans" doc:"where pages and recorder files arrive"`
	Rule       word              `json:"decision-rule" doc:"simple (the default) or guard-band"`
	Retakes    *int              `json:"retakes" doc:"how often an unreadable segment is recorded again; 1 by default"`
	Language   word              `json:"language" doc:"of reports: en, fr, vi, ru or fa"`
	SigningKey string            `json:"signing-key" doc:"the file of the laboratory's private key, from eegbench keygen"`
	Simulator  string            `json:"simulator" doc:"written by eegbench sim; marks every run as simulated"`
	Daemon     settings.Settings `json:"daemon" doc:"settings of eegbench serve"`
}

// LineEntry is a link to a device. Reflection can fill it in where it is
// embedded only because it is exported.
type LineEntry struct {
	Resource string `json:"resource" required:"true" doc:"a VISA resource string, such as TCPIP0::192.0.2.10::5025::SOCKET"`
	Link     struct {
		Baud       int           `json:"baud"`
		Framing    string        `json:"framing" doc:"data bits, parity and stop bits, such as 8N2"`
		Flow       word          `json:"flow" doc:"none, xon-xoff or dsr"`
		Backend    word          `json:"backend" doc:"the serial library: bugst or tarm"`
		Pacing     time.Duration `json:"pacing" doc:"the least time between messages"`
		Terminator word          `json:"terminator" doc:"lf, cr, crlf or none"`
		Timeout    time.Duration `json:"timeout"`
		Unit       int           `json:"unit" doc:"a Modbus board's address"`
	} `json:"link"`
}

// InstrumentEntry is a link to an instrument, and what should answer.
type InstrumentEntry struct {
	LineEntry
	Driver      word             `json:"driver" doc:"chosen from the answer to *IDN? if left out"`
	Model       string           `json:"model" doc:"the run stops if another model answers"`
	Serial      string           `json:"serial" doc:"the run stops if another serial number answers"`
	Calibration calibrationEntry `json:"calibration"`
}

type generatorEntry struct {
	InstrumentEntry
	Output int `json:"output" doc:"the generator's channel; 1 by default"`
}

type switchEntry struct {
	InstrumentEntry
	Relays   int               `json:"relays" doc:"how many relays a Numato or Modbus board has"`
	Commands *connect.Commands `json:"commands" doc:"the command set of a switch that has no driver"`
}

type calibrationEntry struct {
	Certificate string    `json:"certificate" required:"true" doc:"the certificate's number"`
	Due         time.Time `json:"due" required:"true" doc:"the last day on which it holds, such as 2030-12-31"`
}

type routesEntry struct {
	Source map[string][]string   `json:"source" doc:"g1 and g2"`
	Path   map[string][]string   `json:"path" doc:"divider, differentiator and common-mode"`
	Series map[string][]string   `json:"series" doc:"none, z1 and z2"`
	Offset map[string][]string   `json:"offset" doc:"none, plus and minus"`
	Load   map[string][]string   `json:"load" doc:"r8, short and r9 to r12"`
	Meter  map[string][]string   `json:"meter" doc:"source and bus"`
	Inputs []map[string][]string `json:"inputs" required:"true" doc:"signal, ground and z1 for each channel"`
}

type scansEntry struct {
	Folder      string            `json:"folder" doc:"a watched folder"`
	SANE        string            `json:"sane" doc:"a device as scanimage -L names it"`
	Options     []string          `json:"options" doc:"further SANE options, as name=value"`
	ESCL        string            `json:"escl" doc:"a network scanner's host or eSCL address"`
	DPI         int               `json:"dpi"`
	Mode        word              `json:"mode" doc:"colour or grey"`
	Input       word              `json:"input" doc:"feeder or flatbed"`
	PageWidth   trace.Millimetres `json:"page-width"`
	PageLength  trace.Millimetres `json:"page-length"`
	Timeout     trace.Seconds     `json:"timeout"`
	Calibration string            `json:"calibration" doc:"the file that eegbench calibrate-scanner wrote"`
}
