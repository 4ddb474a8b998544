// Package circuit models the test fixture by nodal analysis of whichever
// contacts are closed. Voltages are in volts and resistances in ohms.
package circuit

import "fmt"

// Contact names a relay of the fixture by what it joins.
type Contact string

// Reference is the changeover that takes input 2 of every channel from ground
// to the source.
const Reference Contact = "path.reference"

// Rows are the three things that an input can be joined to.
var Rows = []string{"signal", "ground", "z1"}

// CardInputs is the number of inputs that share one resistor Z1 to ground.
const CardInputs = 8

// InputContact names the relay that joins a channel, from 1, to one of Rows.
func InputContact(channel int, row string) Contact {
	return Contact(fmt.Sprintf("inputs.%d.%s", channel, row))
}

// Input is one channel of the recorder, as the fixture sees it.
type Input struct {
	// Differential lies between input 1 and input 2, and Common between
	// input 1 and ground.
	Differential, Common float64
	// Current flows out of input 1, in amperes.
	Current float64
}

// Fixture is the circuit's parts.
type Fixture struct {
	// Ratio is the divider's.
	Ratio  float64
	Inputs []Input
}

// The nodes. Those of the inputs and of the cards' Z1 follow.
const (
	ground = iota - 1
	g1
	g2
	src
	div
	diff
	p
	q
	bus
	ref
	meter
	fixedNodes
)

const (
	contactOhms   = 0.1
	insulation    = 1e12
	generatorOhms = 50
	r2            = 10
	r6, c1        = 100e3, 0.5e-6
	z1            = 4.7e3
	r7, c2        = 620e3, 4.7e-9
	offsetVolts   = 0.3
	offsetOhms    = 40
)

// branch is what a closed contact adds: a resistance, and a source that raises
// the node to over the node from.
type branch struct {
	contact     Contact
	from, to    int
	ohms, volts float64
}

// branches lists the contacts in the order of the actuator card's relays.
var branches = []branch{
	{"source.g1", g1, src, 0, 0},
	{"source.g2", g2, src, 0, 0},
	{"path.divider", div, p, 0, 0},
	{"path.differentiator", diff, p, 0, 0},
	{"path.common-mode", src, p, 0, 0},
	{Reference, src, ref, 0, 0},
	{"series.none", p, q, 0, 0},
	{"series.z1", p, q, z1, 0},
	{"series.z2", p, q, r7, 0},
	{"offset.none", q, bus, 0, 0},
	{"offset.plus", q, bus, offsetOhms, offsetVolts},
	{"offset.minus", q, bus, offsetOhms, -offsetVolts},
	{"load.r8", bus, ground, 5e3, 0},
	{"load.short", bus, ground, 0, 0},
	{"load.r9", bus, ground, 1e3, 0},
	{"load.r10", bus, ground, 5e3, 0},
	{"load.r11", bus, ground, 20e3, 0},
	{"load.r12", bus, ground, 50e3, 0},
	{"meter.source", src, meter, 0, 0},
	{"meter.bus", bus, meter, 0, 0},
}

// Actuators returns every contact but those of the inputs.
func Actuators() []Contact {
	all := make([]Contact, len(branches))
	for i, b := range branches {
		all[i] = b.contact
	}
	return all
}

// Resistor returns the value of one of R7 to R12.
func Resistor(number int) float64 {
	for _, b := range branches {
		if b.contact == Contact(fmt.Sprint("load.r", number)) {
			return b.ohms
		}
	}
	return r7
}

// State is what can be switched.
type State struct {
	Closed map[Contact]bool
	// On says which generator outputs are on. One that is off is an open circuit.
	On [2]bool
}

// netlist returns the resistive parts of the fixture in a state, without the
// recorder, and the number of nodes.
func (f Fixture) netlist(s State) (parts []branch, nodes int) {
	parts = []branch{
		{from: src, to: div, ohms: r2 * (f.Ratio - 1)},
		{from: div, to: ground, ohms: r2},
		{from: diff, to: ground, ohms: r6},
	}
	for i, on := range s.On {
		if on {
			parts = append(parts, branch{from: g1 + i, to: ground, ohms: generatorOhms})
		}
	}
	if !s.Closed[Reference] {
		parts = append(parts, branch{from: ref, to: ground, ohms: contactOhms})
	}
	for _, b := range branches {
		if s.Closed[b.contact] {
			b.ohms += contactOhms
			parts = append(parts, b)
		}
	}
	for i := range f.Inputs {
		card := fixedNodes + len(f.Inputs) + i/CardInputs
		if i%CardInputs == 0 {
			parts = append(parts, branch{from: card, to: ground, ohms: z1})
		}
		for row, node := range []int{bus, ground, card} {
			if s.Closed[InputContact(i+1, Rows[row])] {
				parts = append(parts, branch{from: fixedNodes + i, to: node, ohms: contactOhms})
			}
		}
		nodes = card + 1
	}
	return parts, nodes
}
