package emulate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
)

// Probe is what lies across a meter's terminals.
type Probe interface {
	// Volts is the voltage at a time, which is never in the clock's future.
	Volts(at time.Time) instruments.Volts
	// RMS is the root mean square of the AC part, now.
	RMS() instruments.Volts
	// Ohms is the resistance now, and +Inf if the circuit is open.
	Ohms() instruments.Ohms
}

type openCircuit struct{}

func (openCircuit) Volts(time.Time) instruments.Volts { return 0 }
func (openCircuit) RMS() instruments.Volts            { return 0 }
func (openCircuit) Ohms() instruments.Ohms            { return instruments.Ohms(math.Inf(1)) }

type meterModel struct {
	name, identity, serial string
	// memory is how many readings it holds.
	memory int
	// overhead is the time that it adds to each reading, in seconds.
	overhead float64
	speak    func(m *Meter, identity string)
}

var meterModels = []meterModel{
	{"34401A", "HEWLETT-PACKARD,34401A,%s,11-5-2", "0", 512, 0.00113, speak34401},
	{"34461A", "Keysight Technologies,34461A,%s,A.02.17-02.40-02.17-00.52-04-01", "EMULATED", 10000, 0.00061, speak34461},
	{"2000", "KEITHLEY INSTRUMENTS INC.,MODEL 2000,%s,A17  /A02  ", "EMULATED", 1024, 0.00237, speak2000},
}

// function is what a meter measures.
type function int

const (
	dcVolts function = iota
	acVolts
	resistance
)

// fullScales lists each function's ranges, which read up to 120 %.
var fullScales = [...][]float64{
	dcVolts:    {0.1, 1, 10, 100, 1000},
	acVolts:    {0.1, 1, 10, 100, 750},
	resistance: {100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8},
}

// mains is the frequency by which a meter times its aperture.
const mains = 50

// Meter is an emulated multimeter.
type Meter struct {
	core
	model meterModel
	setup
	// gain is each function's relative error, and zero its error in parts of
	// the range.
	gain, zero [3]float64
	leads      float64
	readings   []float64
}

// setup is the settings that CONF resets.
type setup struct {
	function function
	// fullScale is 0 while the meter chooses the range.
	fullScale, cycles, delay, filter float64
	count                            int
	autoZero                         bool
}

// NewMeter returns a multimeter, one of Models, as it is at power-on.
func NewMeter(model string, c Config) (*Meter, error) {
	i, err := findModel(connect.ClassMeter, model)
	if err != nil {
		return nil, err
	}
	if c.Probe == nil {
		c.Probe = openCircuit{}
	}
	m := &Meter{model: meterModels[i]}
	m.init(c)
	m.gain = [3]float64{m.spread(25e-6), m.spread(500e-6), m.spread(80e-6)}
	m.zero = [3]float64{m.spread(4e-6), m.spread(200e-6), m.spread(8e-6)}
	m.leads = math.Abs(m.spread(0.15))
	m.configure(dcVolts)
	m.model.speak(m, fmt.Sprintf(m.model.identity, cmp.Or(c.Serial, m.model.serial)))
	return m, nil
}

func (m *Meter) configure(f function) {
	m.setup, m.readings = setup{function: f, cycles: 10, filter: 20, count: 1, autoZero: true}, nil
}

// rangeFor returns the least range that holds x times reach, or else the highest.
func (m *Meter) rangeFor(x, reach float64) (fullScale float64) {
	for _, fullScale = range fullScales[m.function] {
		if math.Abs(x) <= reach*fullScale {
			break
		}
	}
	return fullScale
}

// measure spends the time that the readings take, and then looks back at it. It
// leaves no readings if it is interrupted.
func (m *Meter) measure(ctx context.Context) {
	aperture := max(m.cycles/mains, 1e-4)
	interval := m.delay + aperture + m.model.overhead
	if m.function == acVolts {
		interval = m.delay + map[float64]float64{3: 7, 20: 1, 200: 0.12}[m.filter]
	} else if m.autoZero {
		interval += aperture
	}
	start := m.config.Clock.Now()
	if m.readings = nil; m.config.Clock.Sleep(ctx, seconds(interval*float64(m.count))) != nil {
		return
	}
	probe := m.config.Probe
	for k := range m.count {
		var x float64
		switch m.function {
		case acVolts:
			x = float64(probe.RMS())
		case resistance:
			x = float64(probe.Ohms()) + m.leads
		case dcVolts:
			points := min(max(4*math.Ceil(m.cycles), 4), 40)
			for p := 0.5; p < points; p++ {
				x += float64(probe.Volts(start.Add(seconds(float64(k)*interval+m.delay+aperture*p/points)))) / points
			}
		}
		m.readings = append(m.readings, m.convert(x))
	}
}

// convert gives a true value the errors, the noise and the digits of a reading.
func (m *Meter) convert(x float64) float64 {
	fullScale := cmp.Or(m.fullScale, m.rangeFor(x, 1.2))
	if math.Abs(x) > 1.2*fullScale {
		return math.Copysign(9.9e37, x)
	}
	digit, noise := 1e-6*fullScale, 0.5e-6*fullScale
	if m.function == dcVolts && m.cycles < 1 {
		digit, noise = 1e-4*fullScale, 3e-5*fullScale+6e-6
	}
	x = x*(1+m.gain[m.function]) + m.zero[m.function]*fullScale + m.noise(noise)
	if m.function == acVolts {
		x = math.Abs(x)
	}
	return math.Round(x/digit) * digit
}

func (m *Meter) report() string {
	texts := make([]string, len(m.readings))
	for i, x := range m.readings {
		texts[i] = reading(x)
	}
	return strings.Join(texts, ",")
}

func reading(x float64) string { return fmt.Sprintf("%+.8E", x) }
