package emulate

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
)

// generatorModel is what a model can do into an open circuit, and its dialect.
type generatorModel struct {
	name, identity             string
	outputs                    int
	minAmplitude, maxFrequency float64
	// load is the load setting after a reset.
	load  float64
	speak func(g *Generator, identity string)
}

var highZ = math.Inf(1)

var generatorModels = []generatorModel{
	{"33522B", "Agilent Technologies,33522B,%s,4.00-1.19-2.00-58-00", 2, 0.002, 30e6, 50, speak33500},
	{"33220A", "Agilent Technologies,33220A,%s,2.07-2.02-22-2", 1, 0.02, 20e6, 50, speak33220},
	{"DG1062Z", "Rigol Technologies,DG1062Z,%s,03.01.12  ", 2, 0.002, 60e6, highZ, speakRigol},
	{"SDG2042X", "Siglent Technologies,SDG2042X,%s,2.01.01.23R7", 2, 0.002, 40e6, highZ, speakSiglent},
	{"SDG1032X", "Siglent Technologies,SDG1032X,%s,1.01.01.33R1", 2, 0.002, 30e6, highZ, speakSiglent},
	{"AFG3022C", "TEKTRONIX,AFG3022C,%s,SCPI:99.0 FV:1.0.2", 2, 0.02, 25e6, 50, speakTektronix},
	{"AFG31022", "TEKTRONIX,AFG31022,%s,SCPI:99.0 FV:1.5.2", 2, 0.002, 25e6, 50, speakTektronix},
}

// maxPeak is the highest voltage across an open circuit.
const maxPeak = 10

// Generator is an emulated function generator.
type Generator struct {
	core
	model    generatorModel
	channels []channel
	// errs holds each output's relative error of gain and its offset in volts.
	errs     [][2]float64
	timeBase float64
	// ownPace says that a waveform plays at its waveformFrequency.
	ownPace bool
	outputs []Output
}

// channel is an output's settings. Its levels are those across an open circuit:
// the load setting only rescales the numbers that go in and out.
type channel struct {
	shape                        instruments.Shape
	frequency, amplitude, offset float64
	load, duty                   float64
	on, rms                      bool

	sweep, downward        bool
	start, stop, sweepTime float64

	// waveform names the selected one of memory.
	waveform          string
	waveformFrequency float64
	memory            map[string][]float64
	// options holds settings that are kept but do not shape the output.
	options map[string]string
}

// NewGenerator returns a generator, one of Models, as it is at power-on.
func NewGenerator(model string, c Config) (*Generator, error) {
	i, err := findModel(connect.ClassGenerator, model)
	if err != nil {
		return nil, err
	}
	g := &Generator{model: generatorModels[i]}
	g.init(c)
	g.channels, g.outputs = make([]channel, g.model.outputs), make([]Output, g.model.outputs)
	g.timeBase = 1 + g.spread(1e-6)
	for range g.channels {
		g.errs = append(g.errs, [2]float64{g.spread(0.006), g.spread(0.0005)})
	}
	g.reset()
	g.model.speak(g, fmt.Sprintf(g.model.identity, cmp.Or(c.Serial, "EMULATED")))
	g.publish = g.publishOutputs
	g.publish()
	return g, nil
}

// Outputs returns how many outputs there are.
func (g *Generator) Outputs() int { return len(g.channels) }

// Output returns the true state of an output, counted from 1. One that does not
// exist is off. Its Samples must not be changed.
func (g *Generator) Output(n int) Output {
	g.mu.Lock()
	defer g.mu.Unlock()
	if n < 1 || n > len(g.outputs) {
		return Output{}
	}
	return g.outputs[n-1]
}

func (g *Generator) reset() {
	for i := range g.channels {
		g.channels[i] = channel{
			shape: instruments.Sine, frequency: 1000, amplitude: 0.2, load: g.model.load, duty: 50,
			start: 100, stop: 1000, sweepTime: 1, waveformFrequency: 160,
			memory: map[string][]float64{}, options: map[string]string{},
		}
	}
}

func (g *Generator) publishOutputs() (changed bool) {
	for i := range g.channels {
		ch, gain := &g.channels[i], 1+g.errs[i][0]
		if g.config.StuckAt50Ohms {
			gain *= 2 * ch.scale()
		}
		o := Output{On: ch.on, Signal: instruments.Signal{Shape: ch.shape, Offset: instruments.Volts(ch.offset*gain + g.errs[i][1])}}
		if ch.shape != instruments.DC {
			o.Frequency, o.Amplitude = instruments.Hertz(ch.frequency*g.timeBase), instruments.Volts(ch.amplitude*gain)
		}
		if ch.shape == instruments.Arbitrary {
			if o.Samples = ch.memory[ch.waveform]; g.ownPace {
				o.Frequency = instruments.Hertz(ch.waveformFrequency * g.timeBase)
			}
		}
		if ch.sweep && ch.shape != instruments.DC {
			o.Frequency, o.SweepTo = instruments.Hertz(ch.start*g.timeBase), instruments.Hertz(ch.stop*g.timeBase)
			if o.SweepTime = seconds(ch.sweepTime); ch.downward {
				o.Frequency, o.SweepTo = o.SweepTo, o.Frequency
			}
		}
		if old := g.outputs[i]; !o.same(old) {
			o.Since = g.config.Clock.Now()
			_, o.Phase = math.Modf(old.cycles(o.Since))
			g.outputs[i], changed = o, true
		}
	}
	return changed
}

// scale is the part of the open-circuit voltage that the assumed load would get.
func (ch *channel) scale() float64 { return 1 / (1 + 50/ch.load) }

// clamp stores x, or the nearest bound, and reports whether x was within them.
func clamp(to *float64, x, least, most float64) bool {
	if math.IsNaN(x) {
		return true
	}
	*to = min(max(x, least), most)
	return math.Abs(*to-x) <= 1e-9*math.Abs(*to)
}

func fourDigits(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 3, 64), 64)
	return rounded
}

// setAmplitude takes volts peak to peak across the assumed load.
func (g *Generator) setAmplitude(ch *channel, v float64) bool {
	most := 2 * (maxPeak - math.Abs(ch.offset))
	if ch.shape == instruments.DC {
		most = 2 * maxPeak
	}
	v /= ch.scale()
	ok := clamp(&ch.amplitude, v, g.model.minAmplitude, most)
	ch.amplitude = min(fourDigits(ch.amplitude), most)
	return ok
}

func (ch *channel) maxOffset() float64 {
	if ch.shape == instruments.DC {
		return maxPeak
	}
	return maxPeak - ch.amplitude/2
}

func (ch *channel) setOffset(v float64) bool {
	return clamp(&ch.offset, v/ch.scale(), -ch.maxOffset(), ch.maxOffset())
}

// setShape reports whether the other settings could stay as they were.
func (ch *channel) setShape(s instruments.Shape) bool {
	ch.shape = s
	kept := ch.setOffset(ch.offset * ch.scale())
	if s == instruments.DC && ch.sweep {
		ch.sweep, kept = false, false
	}
	return kept
}

func (g *Generator) setHertz(to *float64, f float64) bool {
	return clamp(to, math.Round(f*1e6)/1e6, 1e-6, g.model.maxFrequency)
}
