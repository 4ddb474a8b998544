package generators

import (
	"context"
	"encoding/binary"
	"strings"

	"github.com/eegbench/eegbench/instruments"
)

// siglent is not SCPI: a command takes pairs of key and value, a query returns
// them all, and a bad value is clamped with nothing in the error queue.
func siglent(name, pattern string, maxSamples int, timeBase float64) *Family {
	return &Family{
		Name: name, Models: models(pattern),
		limits: instruments.Limits{
			Outputs: 2, MinAmplitude: 0.002, MaxAmplitude: 20, MinFrequency: 1e-6, MaxFrequency: 10e6,
			MaxSamples: maxSamples, TimeBase: timeBase,
		},
		prepare: under("C{n}:", "MDWV STATE,OFF", "BTWV STATE,OFF", "HARM HARMSTATE,OFF", "CMBN OFF", "INVT OFF", "OUTP PLRT,NOR", "BSWV FRQ,1000"),
		load:    pair("OUTP", "LOAD"), highZ: "HZ",
		output: setting{set: "C{n}:OUTP {v}", query: "C{n}:OUTP?", field: func(reply string) string { return fields(reply)[0] }},
		shape:  pair("BSWV", "WVTP"),
		shapes: map[instruments.Shape]string{
			instruments.Sine: "SINE", instruments.Square: "SQUARE", instruments.DC: "DC", instruments.Arbitrary: "ARB",
		},
		frequency: pair("BSWV", "FRQ"), amplitude: pair("BSWV", "AMP"), offset: pair("BSWV", "OFST"), duty: pair("BSWV", "DUTY"),
		sweep: pair("SWWV", "STATE"), start: pair("SWWV", "START"), stop: pair("SWWV", "STOP"),
		sweepTime: pair("SWWV", "TIME"), spacing: pair("SWWV", "SWMD"), direction: pair("SWWV", "DIR"),
		sweepOn: "ON", sweepOff: "OFF", linear: "LINE", sweepFirst: true,
		upload: uploadSiglent,
	}
}

// fields cuts a reply at its commas, without the header that may precede it.
func fields(reply string) []string {
	if _, rest, headed := strings.Cut(reply, " "); headed {
		reply = rest
	}
	return strings.Split(reply, ",")
}

// pair is the setting of one key. Which keys a reply has depends on the shape.
func pair(command, key string) setting {
	return setting{set: "C{n}:" + command + " " + key + ",{v}", query: "C{n}:" + command + "?", field: func(reply string) string {
		f := fields(reply)
		for i := range len(f) - 1 {
			if strings.TrimSpace(f[i]) == key {
				return f[i+1]
			}
		}
		return ""
	}}
}

func uploadSiglent(ctx context.Context, g *Generator, output int, samples []float64) ([]step, error) {
	name := expand("upload{n}", output, "")
	data := codes(samples, -32767, 32767, binary.LittleEndian)
	if g.socket {
		avoidLineFeeds(data)
	}
	err := g.conn.WriteBytes(ctx, expand("C{n}:WVDT WVNM,{v},WAVEDATA,", output, name), data)
	return []step{word(pair("ARWV", "NAME"), "waveform", name), unread(pair("SRATE", "MODE"), "DDS")}, err
}

// avoidLineFeeds moves each little-endian word that holds a line feed to the
// nearest that does not, by 0.2 % of the full swing at most. The data has no
// header, so on a raw socket such a byte could end the message.
func avoidLineFeeds(data []byte) {
	for i := 0; i < len(data); i += 2 {
		switch {
		case data[i+1] == '\n' && data[i] < 0x80:
			data[i], data[i+1] = 0xFF, '\n'-1
		case data[i+1] == '\n':
			data[i], data[i+1] = 0, '\n'+1
		case data[i] == '\n':
			data[i]++
		}
	}
}
