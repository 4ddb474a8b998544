package virtual

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/eegbench/eegbench/internal/virtual/internal/recorder"
	"github.com/eegbench/eegbench/internal/virtual/paper"
)

// Fault sets one true property of the recorder, on one channel or on all.
type Fault = recorder.Fault

// Truth holds the true properties of a simulated recorder.
type Truth = recorder.Truth

// ParseFault reads NAME=VALUE or NAME=VALUE@CHANNEL, such as "gain=6@3".
func ParseFault(text string) (Fault, error) { return recorder.ParseFault(text) }

// ParseFaults reads several faults.
func ParseFaults(texts []string) ([]Fault, error) {
	faults := make([]Fault, len(texts))
	for i, text := range texts {
		var err error
		if faults[i], err = ParseFault(text); err != nil {
			return nil, err
		}
	}
	return faults, nil
}

// FaultNames lists the faults.
func FaultNames() []string { return recorder.FaultNames() }

// Panel says how the recorder's controls are worked.
type Panel string

// The kinds of panel.
const (
	// PanelSerial takes commands over a serial link.
	PanelSerial Panel = "serial"
	// PanelRelays has a relay line for each position. A person sets single
	// channels and reads the ohmmeter.
	PanelRelays Panel = "relays"
	// PanelManual is worked by a person, the paper feed too.
	PanelManual Panel = "manual"
)

// Options describes a virtual bench. Only Dir is required.
type Options struct {
	// Dir gets device.yaml, bench.yaml and the folder scans.
	Dir string
	// Seed varies the healthy recorder, the instruments, the noise and the scans.
	Seed uint64
	// Standard "encephalan" implies Digital, and a divider of 20 000.
	Standard string

	// Channels is from 8 to 32, and 8 unless given. The digital recorder has 19.
	Channels int
	Digital  bool
	Faults   []Fault
	// DeadPens lists channels whose pen leaves no ink.
	DeadPens []int
	// Arm, unless 0, makes the pens curvilinear, with this length in mm.
	Arm float64
	// Panel is PanelSerial for the pen recorder and PanelManual for the digital
	// one, unless given.
	Panel Panel
	// FileLength is the longest file that the digital recorder writes: 45 min
	// unless given. After a ninth of it, a new file starts at the next change
	// of settings.
	FileLength time.Duration

	// Look is that of the scans: paper.DefaultLook unless given.
	Look *paper.Look

	// The instruments' models, from emulate.Models: "33522B", "34970A" and
	// "34401A" unless given.
	Generator, Switch, Meter string
	// TCPOnly serves nothing on pseudo-terminals.
	TCPOnly bool
	// Jitter, unless 0, is the longest that a command may take to act after a wait.
	Jitter time.Duration

	// Miswiring lists defects of the fixture: "ROUTE=open" for a relay that
	// never closes, "ROUTE=stuck" for one that never opens, and "ROUTE=ROUTE"
	// for two whose wires are swapped. Routes are named as in "series.z1" or
	// "inputs.3.signal"; the common-mode changeover is "path.reference".
	Miswiring []string
	// StuckAt50Ohms makes the generators put out twice what they claim.
	StuckAt50Ohms bool
	// Denied lists the keys of checklist items that the operator answers with no.
	Denied []string
	// Conditions replaces what the operator reads, by key, such as "temperature".
	Conditions map[string]float64
}

// complete checks the options and fills in the defaults.
func (o *Options) complete() error {
	o.Standard = strings.ToLower(o.Standard)
	o.Digital = o.Digital || o.Standard == "encephalan"
	channels, panel := 8, PanelSerial
	if o.Digital {
		channels, panel = len(recorder.Leads), PanelManual
	}
	o.Channels, o.Panel = cmp.Or(o.Channels, channels), cmp.Or(o.Panel, panel)
	o.Generator, o.Switch, o.Meter = cmp.Or(o.Generator, "33522B"), cmp.Or(o.Switch, "34970A"), cmp.Or(o.Meter, "34401A")
	o.FileLength = cmp.Or(o.FileLength, 45*time.Minute)
	if o.Look == nil {
		o.Look = new(paper.DefaultLook())
	}
	switch {
	case o.Dir == "":
		return errors.New("the virtual bench needs a folder for its files")
	case !slices.Contains([]string{"", "r89", "dlvn44", "isiri13125", "encephalan"}, o.Standard):
		return fmt.Errorf("unknown standard %q: use r89, dlvn44, isiri13125 or encephalan", o.Standard)
	case o.Digital && o.Channels != channels:
		return fmt.Errorf("the digital recorder has %d channels, not %d", channels, o.Channels)
	case o.Channels < 8 || o.Channels > 32:
		return fmt.Errorf("the simulated recorder has 8 to 32 channels, not %d", o.Channels)
	case o.Digital && (len(o.DeadPens) > 0 || o.Arm != 0):
		return errors.New("the digital recorder has no pens, so none can be dead or curvilinear")
	case slices.ContainsFunc(o.DeadPens, func(n int) bool { return n < 1 || n > o.Channels }):
		return fmt.Errorf("dead pens %v: the recorder has channels 1 to %d", o.DeadPens, o.Channels)
	case o.Arm != 0 && !(o.Arm >= 50 && o.Arm <= 1000):
		return fmt.Errorf("a pen's arm is 50 to 1000 mm long, not %g", o.Arm)
	case !slices.Contains([]Panel{PanelSerial, PanelRelays, PanelManual}, o.Panel):
		return fmt.Errorf("unknown panel %q: use serial, relays or manual", o.Panel)
	case !(o.Look.DPI >= 50 && o.Look.DPI <= 1200):
		return fmt.Errorf("the scanner has 50 to 1200 dpi, not %g", o.Look.DPI)
	case o.Look.Format != paper.JPEG && o.Look.Format != paper.PNG:
		return fmt.Errorf("unknown image format %q: use jpg or png", o.Look.Format)
	case !slices.Contains([]paper.Rulings{paper.Grid, paper.Cross, paper.Plain}, o.Look.Rulings):
		return fmt.Errorf("unknown paper %q: use grid, cross or plain", o.Look.Rulings)
	case o.Jitter < 0 || o.FileLength < time.Second:
		return errors.New("the jitter cannot be negative, nor a file shorter than a second")
	}
	return nil
}

// ratio returns the divider's.
func (o *Options) ratio() float64 {
	if o.Standard == "encephalan" {
		return 20000
	}
	return 10001
}
