package generators

import (
	"context"
	"encoding/binary"

	"github.com/eegbench/eegbench/instruments"
)

func keysight33500() *Family {
	f := standard("SOUR{n}:", "OUTP{n}", "ARB")
	f.Name, f.Models = "keysight-33500b", models(`335\d\d[AB]`)
	f.oneOutput, f.noArbitrary = models(`335(09|11|19|21).`), models(`335(09|10|19|20)B`)
	f.limits = instruments.Limits{
		Outputs: 2, MinAmplitude: 0.002, MaxAmplitude: 20, MinFrequency: 1e-6, MaxFrequency: 20e6,
		MaxSamples: 1_000_000, TimeBase: 3e-6,
	}
	f.compound = true
	// The load cannot be changed while voltage limits are on, nor without
	// complaint while the unit is dBm.
	f.prepare = append(under("SOUR{n}:",
		"VOLT:LIM:STAT OFF", "TRAC OFF", "FREQ:COUP OFF", "VOLT:COUP OFF", "COMB:FEED NONE",
		"AM:STAT OFF", "FM:STAT OFF", "PM:STAT OFF", "FSK:STAT OFF", "BPSK:STAT OFF", "SUM:STAT OFF", "BURS:STAT OFF",
		"FREQ:MODE CW", "SWE:HTIM 0", "SWE:RTIM 0", "VOLT:RANG:AUTO ON", "VOLT:UNIT VPP", "FREQ 1000"),
		"OUTP{n}:POL NORM", "OUTP{n}:MODE NORM", "TRIG{n}:SOUR IMM")
	f.arbitraryFrequency = header("SOUR{n}:FUNC:ARB:FREQ")
	f.upload = func(ctx context.Context, g *Generator, output int, samples []float64) ([]step, error) {
		const name = "UPLOAD"
		command := expand("FORM:BORD NORM;:SOUR{n}:DATA:VOL:CLE;:SOUR{n}:DATA:ARB:DAC {v},", output, name)
		err := g.conn.WriteBlock(ctx, command, codes(samples, -32767, 32767, binary.BigEndian))
		return []step{word(header("SOUR{n}:FUNC:ARB"), "waveform", name), points("SOUR{n}:DATA:ATTR:POIN? "+name, samples)}, err
	}
	return f
}

func keysight33220() *Family {
	f := standard("", "OUTP", "USER")
	f.Name, f.Models = "keysight-33220a", models(`33220A`)
	f.limits = instruments.Limits{
		Outputs: 1, MinAmplitude: 0.02, MaxAmplitude: 20, MinFrequency: 1e-6, MaxFrequency: 20e6,
		MaxSamples: 65536, TimeBase: 20e-6,
	}
	f.compound = true
	f.prepare = []string{
		"AM:STAT OFF", "FM:STAT OFF", "PM:STAT OFF", "FSK:STAT OFF", "BURS:STAT OFF",
		"VOLT:RANG:AUTO ON", "VOLT:UNIT VPP", "FREQ 1000", "OUTP:POL NORM", "TRIG:SOUR IMM",
	}
	f.upload = func(ctx context.Context, g *Generator, _ int, samples []float64) ([]step, error) {
		err := g.conn.WriteBlock(ctx, "FORM:BORD NORM;:DATA:DAC VOLATILE,", codes(samples, -8191, 8191, binary.BigEndian))
		return []step{word(header("FUNC:USER"), "waveform", "VOLATILE"), points("DATA:ATTR:POIN? VOLATILE", samples)}, err
	}
	return f
}
