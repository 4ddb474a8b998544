package connect

import (
	"time"

	"github.com/eegbench/eegbench/instruments"
)

// Class is a kind of instrument.
type Class string

// The classes. A line is any device that takes lines of text.
const (
	ClassGenerator Class = "generator"
	ClassSwitch    Class = "switch"
	ClassMeter     Class = "meter"
	ClassLine      Class = "line"
)

// Description says where an instrument is and what it should be. Only Resource
// is required.
type Description struct {
	// Resource is a VISA resource string, in any letter case.
	Resource string `json:"resource"`
	// Driver is one of Drivers. If empty, it is chosen from the answer to *IDN?.
	Driver string `json:"driver,omitempty"`
	// Model and Serial, if given, must match the instrument's identity. Some,
	// such as the 34401A, tell no serial number, and theirs goes unchecked.
	Model  string `json:"model,omitempty"`
	Serial string `json:"serial,omitempty"`

	// Baud is a serial link's rate: 9600 unless given.
	Baud int `json:"baud,omitempty"`
	// Framing is data bits, parity and stop bits: "8N1" unless given.
	Framing string `json:"framing,omitempty"`
	// Flow is "none" (the default), "xon-xoff" or "dsr".
	Flow string `json:"flow,omitempty"`
	// Backend is the serial library: "bugst" (the default) or "tarm".
	Backend string `json:"backend,omitempty"`
	// Pacing is the least time between one message and the next.
	Pacing time.Duration `json:"pacing,omitempty"`
	// Terminator ends each command: "lf" (the default), "cr", "crlf" or "none".
	Terminator string `json:"terminator,omitempty"`
	// Timeout bounds the wait for an ordinary reply: 5 s unless given.
	Timeout time.Duration `json:"timeout,omitempty"`

	// Unit is a Modbus board's address: 1 unless given.
	Unit int `json:"unit,omitempty"`
	// Relays is how many relays a Numato or Modbus board has: 8 unless given.
	Relays int `json:"relays,omitempty"`
	// Commands describes a switch that has no driver.
	Commands *Commands `json:"commands,omitempty"`
}

// Commands is the command set of a switch that takes lines of text. In each
// template, {relay} stands for a relay's name.
type Commands struct {
	// Make and Break close and open one relay. Both are required.
	Make  string `json:"make"`
	Break string `json:"break"`
	// Query asks for one relay's state. It is required.
	Query string `json:"query"`
	// Closed and Open are the replies to Query, in any letter case: "1" and
	// "0" unless given. They may hold {relay}.
	Closed string `json:"closed,omitempty"`
	Open   string `json:"open,omitempty"`
	// Relays names every relay, so that Halt can release them and read them
	// back. It is required.
	Relays []instruments.Relay `json:"relays"`
	// BreakAll, if given, opens every relay at once.
	BreakAll string `json:"break_all,omitempty"`
	// Acknowledge, if given, is the reply to each command that is no query.
	Acknowledge string `json:"acknowledge,omitempty"`
	// Identify, if given, is a query that names the device, such as *IDN?.
	Identify string `json:"identify,omitempty"`
	// Settle is how long the contacts take to move.
	Settle time.Duration `json:"settle,omitempty"`
}
