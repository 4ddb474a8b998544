package bench

import (
	"time"

	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// Device is the profile of a recorder under test.
type Device struct {
	procedures.Device
	Nameplate Nameplate     `json:"nameplate"`
	WarmUp    time.Duration `json:"warm_up_ns"`
	Paper     Paper         `json:"paper"`
	// Controls says how each control is worked. One not listed needs a person.
	Controls map[ControlName]Control `json:"controls,omitempty"`
	// OhmmeterQuery, unless empty, reads the ohmmeter in kΩ over the
	// recorder's link. {channel} stands for the channel.
	OhmmeterQuery string `json:"ohmmeter_query,omitempty"`
}

// Nameplate identifies a recorder and its owner (OIML R 89, 6.1).
type Nameplate struct {
	Model   string `json:"model"`
	Serial  string `json:"serial"`
	Maker   string `json:"maker"`
	Country string `json:"country,omitempty"`
	Owner   string `json:"owner,omitempty"`
}

// Paper describes the chart.
type Paper struct {
	// Page is the length from one fold to the next.
	Page trace.Millimetres `json:"page_mm"`
	// Ruling, unless 0, is the pitch of the heavy lines, which gives the scale.
	Ruling trace.Millimetres `json:"ruling_mm,omitempty"`
	// Arm, unless 0, is the length of a curvilinear pen.
	Arm trace.Millimetres `json:"arm_mm,omitempty"`
	// Travel, unless 0, is the distance between a pen's two stops.
	Travel trace.Millimetres `json:"travel_mm,omitempty"`
	// MarkerPen is "top" or "bottom", and empty if there is none.
	MarkerPen string `json:"marker_pen,omitempty"`
}

// ControlName names one of the recorder's controls.
type ControlName string

// The controls, with the unit of their values.
const (
	ControlSensitivity  ControlName = "sensitivity"   // µV/mm
	ControlSpeed        ControlName = "speed"         // mm/s
	ControlTimeConstant ControlName = "time-constant" // s
	ControlLowPass      ControlName = "low-pass"      // Hz
	ControlCalibrator   ControlName = "calibrator"    // µV, 0 for off
	ControlOhmmeter     ControlName = "ohmmeter"      // 1 for on, 0 for off
	ControlPaper        ControlName = "paper"         // 1 for on, 0 for off
)

// Setting is a position of a control, for one channel or, with 0, for all.
type Setting struct {
	Control ControlName `json:"control"`
	Value   float64     `json:"value"`
	Channel int         `json:"channel,omitempty"`
}

// Control says how a control is worked from afar: by a command over the
// recorder's link, or by relay lines.
type Control struct {
	// Command is a template in which {value} stands for the position.
	Command string `json:"command,omitempty"`
	// ChannelCommand sets the channel {channel} alone. Without it, a person
	// makes such settings.
	ChannelCommand string `json:"channel_command,omitempty"`
	// Reply, unless empty, is the line that acknowledges each command.
	Reply string `json:"reply,omitempty"`
	// Positions gives single positions their own command or relays.
	Positions []Position `json:"positions,omitempty"`
}

// Position is how one position of a control is reached. The relays of the
// control's other positions are released first.
type Position struct {
	Value   float64   `json:"value"`
	Command string    `json:"command,omitempty"`
	Relays  []Contact `json:"relays,omitempty"`
}

// Contact is a relay of one of the bench's switches.
type Contact struct {
	Switch string `json:"switch"`
	Relay  string `json:"relay"`
}

func (c Contact) String() string { return c.Switch + "/" + c.Relay }
