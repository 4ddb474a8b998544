package generators

import (
	"context"
	"encoding/binary"
	"math"
	"regexp"

	"github.com/eegbench/eegbench/instruments"
)

// Family is the generators that share a command set.
type Family struct {
	// Name is the driver's name.
	Name string
	// Models matches the model field of *IDN?.
	Models *regexp.Regexp

	// limits holds what the least model of the family can do with a sine and
	// with a square. Reading back catches whatever else a model refuses.
	limits                 instruments.Limits
	oneOutput, noArbitrary *regexp.Regexp

	// compound says that a message may hold several commands, and errorQueue
	// that SYST:ERR? means something.
	compound, errorQueue bool
	// prepare leaves an output a plain, upright, continuous wave.
	prepare []string

	load, unit, output, shape     setting
	frequency, arbitraryFrequency setting
	amplitude, offset, duty       setting
	highZ                         string
	shapes                        map[instruments.Shape]string

	sweep, start, stop, sweepTime, spacing, direction setting
	sweepOn, sweepOff, linear                         string
	// sweepFirst says that a sweep takes settings only once it is on.
	sweepFirst bool

	// upload sends a waveform, and returns the steps that select and check it.
	upload func(ctx context.Context, g *Generator, output int, samples []float64) ([]step, error)
	// oneMemory says that the outputs share the uploaded waveform.
	oneMemory bool
}

// Families lists every family that has a driver.
var Families = []*Family{
	keysight33500(), keysight33220(), rigolDG1000Z(),
	siglent("siglent-sdg1000x", `SDG1\d\d\dX`, 16384, 25e-6),
	siglent("siglent-sdg2000x", `SDG2\d\d\dX`, 1<<20, 5e-6),
	tektronix("tektronix-afg3000", `AFG3\d\d\d[BC]?`, 0.02),
	tektronix("tektronix-afg31000", `AFG31\d\d\d`, 0.002),
}

func models(pattern string) *regexp.Regexp { return regexp.MustCompile(`(?i)^(` + pattern + `)$`) }

// standard is the command set that most makers took from the 33120A. source and
// output are the headers' first words.
func standard(source, output, arbitrary string) *Family {
	return &Family{
		errorQueue: true,
		load:       header(output + ":LOAD"),
		highZ:      "INF",
		output:     header(output),
		unit:       header(source + "VOLT:UNIT"),
		shape:      header(source + "FUNC"),
		shapes: map[instruments.Shape]string{
			instruments.Sine: "SIN", instruments.Square: "SQU", instruments.DC: "DC", instruments.Arbitrary: arbitrary,
		},
		frequency: header(source + "FREQ"),
		amplitude: header(source + "VOLT"),
		offset:    header(source + "VOLT:OFFS"),
		duty:      header(source + "FUNC:SQU:DCYC"),
		sweep:     header(source + "SWE:STAT"),
		start:     header(source + "FREQ:STAR"),
		stop:      header(source + "FREQ:STOP"),
		sweepTime: header(source + "SWE:TIME"),
		spacing:   header(source + "SWE:SPAC"),
		sweepOn:   "ON", sweepOff: "OFF", linear: "LIN",
	}
}

// under puts a prefix before each command.
func under(prefix string, commands ...string) []string {
	for i := range commands {
		commands[i] = prefix + commands[i]
	}
	return commands
}

// codes turns samples into 16-bit words, with -1 as low and +1 as high.
func codes(samples []float64, low, high float64, order binary.AppendByteOrder) []byte {
	data := make([]byte, 0, 2*len(samples))
	for _, x := range samples {
		data = order.AppendUint16(data, uint16(int32(math.Round(low+(x+1)/2*(high-low)))))
	}
	return data
}

// points checks the length of an uploaded waveform.
func points(query string, samples []float64) step {
	return number(setting{query: query}, "waveform's length", float64(len(samples)), 0, 0)
}
