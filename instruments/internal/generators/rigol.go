package generators

import (
	"context"
	"encoding/binary"

	"github.com/eegbench/eegbench/instruments"
)

func rigolDG1000Z() *Family {
	f := standard(":SOUR{n}:", ":OUTP{n}", "USER")
	f.Name, f.Models = "rigol-dg1000z", models(`DG10\d\dZ`)
	f.limits = instruments.Limits{
		Outputs: 2, MinAmplitude: 0.002, MaxAmplitude: 20, MinFrequency: 1e-6, MaxFrequency: 10e6,
		// A longer waveform would switch the output to a pace set by its sample rate.
		MaxSamples: 8192, TimeBase: 5e-6,
	}
	f.prepare = append(under(":SOUR{n}:",
		"MOD:STAT OFF", "BURS:STAT OFF", "SUM:STAT OFF", "HARM:STAT OFF",
		"SWE:HTIM 0", "SWE:RTIM 0", "SWE:TRIG:SOUR INT", "FREQ 1000"),
		":COUP OFF", ":OUTP{n}:POL NORM", ":OUTP{n}:MODE NORM")
	f.upload = func(ctx context.Context, g *Generator, output int, samples []float64) ([]step, error) {
		command := expand(":SOUR{n}:DATA:DAC16 VOLATILE,END,", output, "")
		err := g.conn.WriteBlock(ctx, command, codes(samples, 0, 0x3FFF, binary.LittleEndian))
		return []step{word(header(":SOUR{n}:FUNC:ARB:MODE"), "waveform's mode", "FREQ")}, err
	}
	return f
}
