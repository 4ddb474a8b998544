package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/procedures"
)

// A switch reports the state that it was told, not what its contacts join, and
// several wrong connections would flatter the recorder: a shorted Z2, a missing
// offset, an open common-mode path. So before recording, the meter looks at
// every route from the signal bus.

// Proof is one reading that shows a route to be wired as the bench file says.
type Proof struct {
	Route string `json:"route"`
	// Unit is "Ω" or "V". An open circuit reads as 1 GΩ.
	Unit  string  `json:"unit"`
	Value float64 `json:"value"`
	Lower float64 `json:"lower"`
	Upper float64 `json:"upper"`
}

const (
	openCircuit = 1e9
	// contactOhms allows for leads, contacts and the divider's 10 Ω.
	contactOhms = 40
	// partTolerance is R 89's 5 % for resistors, and a little for the meter.
	partTolerance = 0.06
	// provingVolts is applied with both signs, which cancels thermal voltages.
	provingVolts instruments.Volts = 4
)

// prover collects proofs. After an instrument's error it does nothing more.
type prover struct {
	*fixture
	proofs []Proof
	faults []error
	err    error
}

// Prove checks every route of a bench's wiring, and both generators, against
// the meter. It leaves the bench in its safe state. The error wraps ErrWiring
// if a reading is wrong.
func Prove(ctx context.Context, c *Config, rig *Rig) (proofs []Proof, err error) {
	f := newFixture(c, rig)
	defer func() { err = errors.Join(err, f.makeSafe(ctx, nil)) }()
	return f.prove(ctx)
}

func (f *fixture) prove(ctx context.Context) ([]Proof, error) {
	p := &prover{fixture: f}
	grounds := f.config.Wiring.grounds(0)
	with := func(routes ...string) []string { return slices.Concat(routes, grounds) }
	wire := lead(procedures.Divider, "", "")

	// A relay that never opens shows where the way is left open at its stage.
	p.open(ctx, "the open bus", with(meterBus))
	p.open(ctx, "the open meter routes", with(loadShort))
	for i, stage := range []string{"path", "series", "offset"} {
		p.open(ctx, "the open "+stage+" routes", with(slices.Concat(wire[:i], wire[i+1:], []string{meterBus})...))
	}
	p.resistor(ctx, seriesRoute(""), with(wire...), "", 0)
	p.resistor(ctx, seriesRoute(procedures.Z1), with(lead(procedures.Divider, procedures.Z1, "")...), "", 4700)
	p.resistor(ctx, seriesRoute(procedures.Z2), with(lead(procedures.Divider, procedures.Z2, "")...), "r7", 620e3)
	p.resistor(ctx, pathRoute(procedures.Differentiator), with(lead(procedures.Differentiator, "", "")...), "", 100e3)
	p.resistor(ctx, loadShort, with(loadShort), "", 0)
	for _, r := range []struct {
		load procedures.Load
		ohms float64
	}{{procedures.R8, 5e3}, {procedures.R9, 1e3}, {procedures.R10, 5e3}, {procedures.R11, 20e3}, {procedures.R12, 50e3}} {
		p.resistor(ctx, loadRoute(r.load), with(loadRoute(r.load)), string(r.load), r.ohms)
	}
	for n := 1; n <= f.config.Wiring.Inputs; n++ {
		signal, ground, skin := inputRoute(n, procedures.Signal), inputRoute(n, procedures.Grounded), inputRoute(n, procedures.Skin)
		p.resistor(ctx, signal+" and "+ground, with(signal), "", 0)
		p.resistor(ctx, signal+" and "+skin, append(f.config.Wiring.grounds(n), signal, skin), "", 4700)
	}

	p.level(ctx, offsetRoute(""), with(wire...), -0.001, 0.001)
	p.level(ctx, offsetRoute(procedures.Plus), with(lead(procedures.Divider, "", procedures.Plus)...), 0.275, 0.325)
	p.level(ctx, offsetRoute(procedures.Minus), with(lead(procedures.Divider, "", procedures.Minus)...), -0.325, -0.275)

	p.generator(ctx, f.g2, with())
	swing := p.generator(ctx, f.g1, with())
	p.path(ctx, procedures.Divider, grounds, swing/f.config.Divider.Ratio)
	p.path(ctx, procedures.CommonMode, grounds, swing)
	// The differentiator has the common-mode path's resistance, but passes no DC.
	p.path(ctx, procedures.Differentiator, grounds, 0)

	if p.err == nil && len(p.faults) > 0 {
		p.err = errors.Join(p.faults...)
	}
	return p.proofs, p.err
}

// routed sets the fixture, and reports whether to go on.
func (p *prover) routed(ctx context.Context, routes ...string) bool {
	if p.err == nil {
		p.err = p.route(ctx, routes)
	}
	return p.err == nil
}

func (p *prover) note(proof Proof) {
	if p.err != nil || p.rehearsal {
		return
	}
	p.proofs = append(p.proofs, proof)
	if !(proof.Lower <= proof.Value && proof.Value <= proof.Upper) {
		read := fmt.Sprintf("%.4g %s", proof.Value, proof.Unit)
		if proof.Value == openCircuit {
			read = "an open circuit"
		}
		p.faults = append(p.faults, fmt.Errorf("%w: through %s the meter reads %s, not %.4g to %.4g %s; check the relays and the bench file's routes",
			ErrWiring, proof.Route, read, proof.Lower, proof.Upper, proof.Unit))
	}
}

// resistor expects a resistance: the calibrated one, if the bench file has it.
func (p *prover) resistor(ctx context.Context, name string, routes []string, part string, ohms float64) {
	tolerance := partTolerance * ohms
	if known, ok := p.config.Site.Parts[part]; ok {
		ohms, tolerance = known.Ohms, 0.01*known.Ohms+3*known.Uncertainty
	}
	p.ohms(ctx, name, append(routes, meterBus), ohms-tolerance-1, ohms+tolerance+contactOhms)
}

func (p *prover) open(ctx context.Context, name string, routes []string) {
	p.ohms(ctx, name, routes, 5e6, openCircuit)
}

func (p *prover) ohms(ctx context.Context, name string, routes []string, lower, upper float64) {
	if !p.routed(ctx, routes...) {
		return
	}
	var read instruments.Measurement[instruments.Ohms]
	read, p.err = p.rig.Meter.Resistance(ctx)
	p.note(Proof{name, "Ω", math.Min(float64(read.Value), openCircuit), lower, upper})
}

func (p *prover) level(ctx context.Context, name string, routes []string, lower, upper float64) {
	if !p.routed(ctx, append(routes, meterBus)...) {
		return
	}
	var read instruments.Measurement[instruments.Volts]
	read, p.err = p.rig.Meter.Level(ctx)
	p.note(Proof{name, "V", float64(read.Value), lower, upper})
}

// generator returns the swing that the meter finds at a generator's output,
// after finding none while its route is open.
func (p *prover) generator(ctx context.Context, o *output, routes []string) float64 {
	var read instruments.Measurement[instruments.Volts]
	if p.routed(ctx, append(routes, meterSource)...) {
		read, p.err = p.swing(ctx, o, -provingVolts, provingVolts)
		p.note(Proof{"the open " + o.route, "V", float64(read.Value), -0.01, 0.01})
	}
	if !p.routed(ctx, append(routes, o.route, meterSource)...) {
		return 0
	}
	if read, p.err = p.swing(ctx, o, -provingVolts, provingVolts); p.err != nil {
		return 0
	}
	if err := p.agree(o, 2*provingVolts, read); err != nil {
		p.faults = append(p.faults, err)
	} else if !p.rehearsal {
		p.proofs = append(p.proofs, Proof{o.route, "V", float64(read.Value), 0.97 * float64(2*provingVolts), 1.03 * float64(2*provingVolts)})
	}
	return float64(read.Value)
}

func (p *prover) path(ctx context.Context, path procedures.Path, grounds []string, volts float64) {
	if !p.routed(ctx, slices.Concat(lead(path, "", ""), grounds, []string{sourceG1, meterBus})...) {
		return
	}
	var read instruments.Measurement[instruments.Volts]
	read, p.err = p.swing(ctx, p.g1, -provingVolts, provingVolts)
	allowed := 0.01*volts + 3*float64(read.Uncertainty)
	if volts == 0 {
		allowed += float64(provingVolts) / p.config.Divider.Ratio
	}
	p.note(Proof{pathRoute(path), "V", float64(read.Value), volts - allowed, volts + allowed})
}

// swing returns how far the meter's reading moves between two DC levels.
func (f *fixture) swing(ctx context.Context, o *output, from, to instruments.Volts) (instruments.Measurement[instruments.Volts], error) {
	var ends [2]instruments.Measurement[instruments.Volts]
	for i, level := range []instruments.Volts{from, to} {
		err := o.start(ctx, instruments.Signal{Shape: instruments.DC, Offset: level})
		if err == nil {
			// Twenty time constants of the differentiator.
			err = f.rig.Clock.Sleep(ctx, 2*leastSettling)
		}
		if err == nil {
			ends[i], err = f.rig.Meter.Level(ctx)
		}
		if err != nil {
			return ends[i], err
		}
	}
	return instruments.Measurement[instruments.Volts]{
		Value:       ends[1].Value - ends[0].Value,
		Uncertainty: instruments.Volts(math.Hypot(float64(ends[0].Uncertainty), float64(ends[1].Uncertainty))),
	}, nil
}
