package circuit

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// What drives the network in one step: the two generators, the charges of the
// two capacitors, and the constant sources.
const (
	byG1 = iota
	byG2
	byC1
	byC2
	byDC
	drives
)

// gains gives a voltage as a sum over the drives.
type gains [drives]float64

func (g *gains) of(v1, v2 float64, c Charge) float64 {
	return g[byG1]*v1 + g[byG2]*v2 + g[byC1]*c[0] + g[byC2]*c[1] + g[byDC]
}

// Charge is the voltages across C1 and across the capacitor of Z2.
type Charge [2]float64

// Network is the fixture in one state, solved for steps of one length.
type Network struct {
	step          float64
	inputs        []gains
	common, meter gains
	next          [2]gains
	// still is the inverse of the conductance matrix at DC.
	still   *mat.Dense
	meterDC float64
}

// conductances is the matrix of nodal analysis.
type conductances struct{ *mat.Dense }

func (c conductances) add(a, b int, siemens float64) {
	for _, e := range [][3]int{{a, a, 1}, {b, b, 1}, {a, b, -1}, {b, a, -1}} {
		if e[0] != ground && e[1] != ground {
			c.Set(e[0], e[1], c.At(e[0], e[1])+float64(e[2])*siemens)
		}
	}
}

func (c conductances) inverse() *mat.Dense {
	var inverse mat.Dense
	// Every node leaks to ground, so the only error is a warning that
	// contacts and insulation differ by many orders of magnitude.
	_ = inverse.Inverse(c.Dense)
	return &inverse
}

// Solve analyses the fixture in a state, for steps of so many seconds.
func (f Fixture) Solve(s State, step float64) *Network {
	parts, nodes := f.netlist(s)
	g := conductances{mat.NewDense(nodes, nodes, nil)}
	currents := mat.NewDense(nodes, drives, nil)
	push := func(drive, from, to int, amperes float64) {
		if from != ground {
			currents.Set(from, drive, currents.At(from, drive)-amperes)
		}
		if to != ground {
			currents.Set(to, drive, currents.At(to, drive)+amperes)
		}
	}
	for node := range nodes {
		g.add(node, ground, 1/insulation)
	}
	for _, b := range parts {
		g.add(b.from, b.to, 1/b.ohms)
		push(byDC, b.from, b.to, b.volts/b.ohms)
	}
	bare := g.inverse()
	for i, in := range f.Inputs {
		node := fixedNodes + i
		g.add(node, ref, 1/in.Differential)
		g.add(node, ground, 1/in.Common)
		// An input that is joined to nothing is taken to rest at 0 V.
		if bare.At(node, node) < 10*r7 {
			push(byDC, ground, node, in.Current)
		}
	}
	for i, on := range s.On {
		if on {
			push(byG1+i, ground, g1+i, 1.0/generatorOhms)
		}
	}
	n := &Network{step: step, still: g.inverse()}
	n.meterDC = mat.Dot(n.still.RowView(meter), currents.ColView(byDC))

	// In a backward Euler step a capacitor is a conductance and a source.
	g.add(div, diff, c1/step)
	push(byC1, diff, div, c1/step)
	if s.Closed["series.z2"] {
		g.add(p, q, c2/step)
		push(byC2, q, p, c2/step)
	}
	var volts mat.Dense
	volts.Mul(g.inverse(), currents)
	between := func(a, b int) (v gains) {
		for d := range v {
			if v[d] = volts.At(a, d); b != ground {
				v[d] -= volts.At(b, d)
			}
		}
		return v
	}
	for i := range f.Inputs {
		n.inputs = append(n.inputs, between(fixedNodes+i, ref))
	}
	n.common, n.meter, n.next[0] = between(ref, ground), between(meter, ground), between(div, diff)
	if s.Closed["series.z2"] {
		n.next[1] = between(p, q)
	}
	return n
}

// Run takes a step for each pair of generator voltages. It writes the voltage
// between the two inputs of each channel, and that of input 2 against ground.
func (n *Network) Run(c *Charge, v1, v2 []float64, inputs [][]float64, common []float64) {
	const block = 64
	var before [block]Charge
	for from := 0; from < len(v1); from += block {
		a := v1[from:min(from+block, len(v1))]
		b := v2[from:][:len(a)]
		for k := range a {
			before[k] = *c
			common[from+k] = n.common.of(a[k], b[k], *c)
			n.advance(c, a[k], b[k])
		}
		for i, in := range inputs {
			g, out := n.inputs[i], in[from:][:len(a)]
			for k := range a {
				out[k] = g.of(a[k], b[k], before[k])
			}
		}
	}
}

func (n *Network) advance(c *Charge, v1, v2 float64) {
	*c = Charge{n.next[0].of(v1, v2, *c), n.next[1].of(v1, v2, *c)}
	for i, v := range c {
		if math.Abs(v) < 1e-30 { // subnormal numbers are slow
			c[i] = 0
		}
	}
}

// InputOhms returns the resistance from a channel's input 1, counted from 0, to
// its input 2.
func (n *Network) InputOhms(channel int) float64 {
	in := fixedNodes + channel
	return n.still.At(in, in) + n.still.At(ref, ref) - 2*n.still.At(in, ref)
}
