package virtual

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/internal/virtual/internal/circuit"
	"github.com/eegbench/eegbench/internal/virtual/internal/recorder"
)

// links says where each instrument is served.
type links struct {
	generators [2]connect.Description
	outputs    [2]int
	meter      connect.Description
	switches   []connect.Description
	// recorder has no resource unless the panel takes commands.
	recorder connect.Description
}

func (b *Bench) serveInstruments(h *harness) (err error) {
	if err := b.serveGenerators(); err != nil {
		return err
	}
	if err := b.serveSwitches(h); err != nil {
		return err
	}
	config := b.config("M", 1)
	config.Probe = b.world
	meter, err := emulate.NewMeter(b.options.Meter, config)
	if err != nil {
		return err
	}
	if b.links.meter, err = b.serve(meter, true); err != nil || b.options.Panel != PanelSerial {
		return err
	}
	b.links.recorder, err = b.serve(emulate.NewLine(b.world.obey), true)
	return err
}

// config returns what every instrument shares, for number n of its kind.
func (b *Bench) config(kind string, n int) emulate.Config {
	return emulate.Config{
		Serial: fmt.Sprintf("SIM%s%04d", kind, n), Clock: b.world, OnCommand: b.world.command,
		Seed: b.options.Seed<<16 | uint64(kind[0])<<8 | uint64(n),
	}
}

// serve puts an instrument on a pseudo-terminal, if it is to be serial and the
// system has them, and otherwise on loopback.
func (b *Bench) serve(i emulate.Instrument, serial bool) (connect.Description, error) {
	var server *emulate.Server
	var err error
	if serial && !b.options.TCPOnly {
		server, err = emulate.ServePTY(i)
	}
	if server == nil || err != nil {
		if server, err = emulate.ServeTCP(i, "127.0.0.1:0"); err != nil {
			return connect.Description{}, err
		}
	}
	b.servers, b.closers = append(b.servers, server), append(b.closers, server)
	return server.Description(), nil
}

// serveGenerators serves G1 and G2: one instrument if it has two outputs.
func (b *Bench) serveGenerators() error {
	for first := 0; first < 2; {
		var g *emulate.Generator
		var outputs int
		config, base := b.config("G", first+1), first
		config.StuckAt50Ohms = b.options.StuckAt50Ohms
		config.OnChange = func() {
			for n := range outputs {
				b.world.setOutput(base+n, g.Output(n+1))
			}
		}
		g, err := emulate.NewGenerator(b.options.Generator, config)
		if err != nil {
			return err
		}
		outputs = min(g.Outputs(), 2-first)
		config.OnChange()
		link, err := b.serve(g, false)
		if err != nil {
			return err
		}
		for n := range outputs {
			b.links.generators[first], b.links.outputs[first] = link, n+1
			first++
		}
	}
	return nil
}

// rack builds as many switches as the wiring needs.
type rack struct {
	*Bench
	harness *harness
	units   []*emulate.Switch
	// spare holds the unused relays of the last switch.
	spare []instruments.Relay
	// made is guarded by the world's lock.
	made map[relay]bool
}

func (b *Bench) serveSwitches(h *harness) error {
	r := &rack{Bench: b, harness: h}
	if err := r.wireFixture(); err != nil {
		return err
	}
	if b.options.Panel == PanelRelays {
		r.spare = nil
		for _, c := range recorder.Controls {
			for _, value := range b.model.Positions[c] {
				line, err := r.take()
				if err != nil {
					return err
				}
				h.lines[position{c, value}] = line
			}
		}
	}
	r.changed()
	for _, unit := range r.units {
		link, err := b.serve(unit, true)
		if err != nil {
			return err
		}
		b.links.switches = append(b.links.switches, link)
	}
	return nil
}

// wireFixture gives each contact a relay. A 34970A is wired as the example
// bench is: an actuator card, then three rows of a matrix card for 8 inputs.
func (r *rack) wireFixture() (err error) {
	h := r.harness
	if !strings.EqualFold(r.options.Switch, "34970A") {
		for _, c := range h.contacts {
			if h.drawn[c], err = r.take(); err != nil {
				return err
			}
		}
		return nil
	}
	for i, c := range circuit.Actuators() {
		h.drawn[c] = relay{0, instruments.Relay(strconv.Itoa(101 + i))}
	}
	cards := []string{"34903A"}
	for i := range r.options.Channels {
		card := 1 + i/circuit.CardInputs
		if card == len(cards) {
			cards = append(cards, "34904A")
		}
		for row, name := range circuit.Rows {
			number := 100*(card%3+1) + 10*(row+1) + i%circuit.CardInputs + 1
			h.drawn[circuit.InputContact(i+1, name)] = relay{card / 3, instruments.Relay(strconv.Itoa(number))}
		}
	}
	for slots := range slices.Chunk(cards, 3) {
		if _, err := r.add(slots); err != nil {
			return err
		}
	}
	return nil
}

// take returns a free relay, from a new switch if need be.
func (r *rack) take() (relay, error) {
	if len(r.spare) == 0 {
		var cards []string
		if strings.EqualFold(r.options.Switch, "34970A") {
			cards = []string{"34903A", "34903A"}
		}
		unit, err := r.add(cards)
		if err != nil {
			return relay{}, err
		}
		r.spare = unit.Relays()
	}
	name := r.spare[0]
	r.spare = r.spare[1:]
	return relay{len(r.units) - 1, name}, nil
}

func (r *rack) add(cards []string) (*emulate.Switch, error) {
	config := r.config("K", len(r.units)+1)
	config.Cards, config.Relays, config.OnChange = cards, 32, r.changed
	unit, err := emulate.NewSwitch(r.options.Switch, config)
	if err == nil {
		r.units = append(r.units, unit)
	}
	return unit, err
}

// changed passes the relays' state on to the fixture and the panel.
func (r *rack) changed() {
	made := map[relay]bool{}
	for i, unit := range r.units {
		for _, name := range unit.Closed() {
			made[relay{i, name}] = true
		}
	}
	closed, w := r.harness.closed(made), r.world
	w.do(func() {
		if !maps.Equal(closed, w.closed) {
			w.closed, w.solved = closed, nil
		}
		r.harness.workPanel(w.recorder, r.made, made)
		r.made = made
	})
}
