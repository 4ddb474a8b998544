package circuit

import "math"

// Source gives the open-circuit voltages of both generators at a time in seconds.
type Source func(t float64) (v1, v2 float64)

// memory is how long the capacitors take to forget, in seconds.
const memory = 1.0

// MeterGains returns how much of each generator's voltage reaches the meter.
// direct is false if a capacitor lies in the way, so that no such figure exists.
func (n *Network) MeterGains() (of [2]float64, direct bool) {
	return [2]float64{n.meter[byG1], n.meter[byG2]}, math.Abs(n.meter[byC1])+math.Abs(n.meter[byC2]) < 1e-5
}

// MeterVolts returns the voltage at the meter at time t, in the steady state.
func (n *Network) MeterVolts(source Source, t float64) (volts float64) {
	if _, direct := n.MeterGains(); direct {
		v1, v2 := source(t)
		return n.meter.of(v1, v2, Charge{})
	}
	n.watch(source, t, 1, func(v float64) { volts = v })
	return volts
}

// MeterRMS returns the AC voltage at the meter over the time before t.
func (n *Network) MeterRMS(source Source, t, duration float64) float64 {
	var count, mean, squares float64
	n.watch(source, t, int(math.Round(duration/n.step)), func(v float64) {
		count++
		d := v - mean
		mean += d / count
		squares += d * (v - mean)
	})
	return math.Sqrt(squares / count)
}

// watch reports the meter's voltage in the last steps before t.
func (n *Network) watch(source Source, t float64, steps int, see func(volts float64)) {
	var c Charge
	for k := steps + int(memory/n.step) - 1; k >= 0; k-- {
		v1, v2 := source(t - float64(k)*n.step)
		if k < steps {
			see(n.meter.of(v1, v2, c))
		}
		n.advance(&c, v1, v2)
	}
}

// MeterOhms returns what a two-wire ohmmeter reads. A DC source in the circuit
// falsifies the reading, as it adds to the voltage of the test current.
func (n *Network) MeterOhms() float64 {
	ohms := n.still.At(meter, meter)
	if ohms > 120e6 {
		return math.Inf(1)
	}
	current := 0.5e-6
	for _, r := range []struct{ top, amperes float64 }{{1.2e6, 5e-6}, {120e3, 10e-6}, {12e3, 100e-6}, {1.2e3, 1e-3}} {
		if ohms <= r.top {
			current = r.amperes
		}
	}
	return ohms + n.meterDC/current
}
