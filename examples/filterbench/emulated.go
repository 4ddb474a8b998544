package main

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/emulate"
)

// lowPass is what the meter sees of a first-order filter at 100 Hz. It models
// only the rms, which is all that the meter reads of a sine from 10 Hz up.
type lowPass struct {
	generator *emulate.Generator
	relays    *emulate.Switch
}

func (p lowPass) RMS() instruments.Volts {
	switch source, closed := p.generator.Output(1), p.relays.Closed(); {
	case slices.Contains(closed, input):
		return source.RMS()
	case slices.Contains(closed, output):
		return source.RMS() / instruments.Volts(math.Hypot(1, float64(source.Frequency)/100))
	}
	return 0
}

func (lowPass) Volts(time.Time) instruments.Volts { return 0 }
func (lowPass) Ohms() instruments.Ohms            { return instruments.Ohms(math.Inf(1)) }

// hasty is a clock that lets the meter skip its settling time.
type hasty struct{ instruments.SystemClock }

func (hasty) Sleep(context.Context, time.Duration) error { return nil }

// emulateBench serves three instruments on loopback until the program ends.
func emulateBench() (resources []string, err error) {
	generator, err1 := emulate.NewGenerator("DG1062Z", emulate.Config{})
	relays, err2 := emulate.NewSwitch("2700", emulate.Config{})
	meter, err3 := emulate.NewMeter("34461A", emulate.Config{Probe: lowPass{generator, relays}, Clock: hasty{}})
	if err := errors.Join(err1, err2, err3); err != nil {
		return nil, err
	}
	for _, instrument := range []emulate.Instrument{generator, relays, meter} {
		server, err := emulate.ServeTCP(instrument, "127.0.0.1:0")
		if err != nil {
			return nil, err
		}
		resources = append(resources, server.Description().Resource)
	}
	return resources, nil
}
