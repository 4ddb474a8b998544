package generators

import (
	"context"
	"encoding/binary"
	"fmt"

	"github.com/eegbench/eegbench/instruments"
)

func tektronix(name, pattern string, least instruments.Volts) *Family {
	f := standard("SOUR{n}:", "OUTP{n}", "EMEM")
	f.Name, f.Models, f.oneOutput = name, models(pattern), models(`AFG\d+1[BC]?`)
	f.limits = instruments.Limits{
		Outputs: 2, MinAmplitude: least, MaxAmplitude: 20, MinFrequency: 1e-6, MaxFrequency: 5e6,
		MaxSamples: 131072, TimeBase: 5e-6,
	}
	// Copying the edit memory would overwrite one of the user's own waveforms.
	f.compound, f.oneMemory = true, true
	f.prepare = append(under("SOUR{n}:",
		"FREQ:CONC OFF", "VOLT:CONC OFF", "AM:STAT OFF", "FM:STAT OFF", "PM:STAT OFF", "FSK:STAT OFF", "BURS:STAT OFF",
		"SWE:HTIM 0", "SWE:RTIM 0", "SWE:MODE AUTO", "FREQ:FIX 1000"),
		"OUTP{n}:POL NORM")
	f.load, f.output = header("OUTP{n}:IMP"), header("OUTP{n}:STAT")
	f.shape, f.frequency, f.amplitude = header("SOUR{n}:FUNC:SHAP"), header("SOUR{n}:FREQ:FIX"), header("SOUR{n}:VOLT:AMPL")
	f.amplitude.set += "VPP"
	f.duty = setting{} // A square is always symmetric.
	f.sweep, f.sweepOn, f.sweepOff = header("SOUR{n}:FREQ:MODE"), "SWE", "CW"
	f.upload = func(ctx context.Context, g *Generator, _ int, samples []float64) ([]step, error) {
		if err := g.conn.Write(ctx, fmt.Sprintf("DATA:DEF EMEM,%d", len(samples))); err != nil {
			return nil, err
		}
		err := g.conn.WriteBlock(ctx, "DATA:DATA EMEM,", codes(samples, 0, 16382, binary.BigEndian))
		return []step{points("DATA:POIN? EMEM", samples)}, err
	}
	return f
}
