package virtual

import (
	"fmt"
	"slices"
	"strings"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/internal/virtual/internal/circuit"
	"github.com/eegbench/eegbench/internal/virtual/internal/recorder"
)

// relay is one relay of one of the switches, which count from 0.
type relay struct {
	unit int
	name instruments.Relay
}

func switchName(unit int) string { return fmt.Sprint("k", unit+1) }

func (r relay) String() string { return switchName(r.unit) + "/" + string(r.name) }

// position is one position of one of the recorder's controls.
type position struct {
	control recorder.Control
	value   float64
}

// harness is the wiring from the switches to the fixture and to the panel.
type harness struct {
	// contacts lists the fixture's: the actuators, then each input's rows.
	contacts []circuit.Contact
	// drawn is the wiring as the bench file has it.
	drawn map[circuit.Contact]relay
	lines map[position]relay
	// The defects: a contact that follows another's relay, or none.
	swapped map[circuit.Contact]circuit.Contact
	jammed  map[circuit.Contact]bool
}

func newHarness(channels int, miswiring []string) (*harness, error) {
	h := &harness{
		contacts: circuit.Actuators(), drawn: map[circuit.Contact]relay{}, lines: map[position]relay{},
		swapped: map[circuit.Contact]circuit.Contact{}, jammed: map[circuit.Contact]bool{},
	}
	for n := 1; n <= channels; n++ {
		for _, row := range circuit.Rows {
			h.contacts = append(h.contacts, circuit.InputContact(n, row))
		}
	}
	for _, text := range miswiring {
		left, right, _ := strings.Cut(strings.ToLower(text), "=")
		a, b := circuit.Contact(left), circuit.Contact(right)
		switch known := slices.Contains(h.contacts, a); {
		case known && (b == "open" || b == "stuck"):
			h.jammed[a] = b == "stuck"
		case known && slices.Contains(h.contacts, b):
			h.swapped[a], h.swapped[b] = h.follows(b), h.follows(a)
		default:
			return nil, fmt.Errorf("miswiring %q: write ROUTE=open, ROUTE=stuck or ROUTE=ROUTE, with routes such as series.z1 or inputs.3.signal", text)
		}
	}
	return h, nil
}

// follows returns the contact whose relay really works c.
func (h *harness) follows(c circuit.Contact) circuit.Contact {
	if other, ok := h.swapped[c]; ok {
		return other
	}
	return c
}

// closed returns the fixture's contacts that are really closed.
func (h *harness) closed(made map[relay]bool) map[circuit.Contact]bool {
	closed := map[circuit.Contact]bool{}
	for _, c := range h.contacts {
		state, jammed := h.jammed[c]
		if jammed && state || !jammed && made[h.drawn[h.follows(c)]] {
			closed[c] = true
		}
	}
	return closed
}

// workPanel moves each control whose line has just closed. With no line closed
// a knob stays where it is, while paper, calibrator and ohmmeter go off.
func (h *harness) workPanel(r *recorder.Recorder, before, made map[relay]bool) {
	for p, line := range h.lines {
		if before[line] && !made[line] && r.Position(p.control) == p.value {
			_ = r.Set(p.control, 0, 0) // a knob has no such position
		}
	}
	for p, line := range h.lines {
		if made[line] && !before[line] {
			_ = r.Set(p.control, p.value, 0) // only positions that exist have lines
		}
	}
}
