package emulate

import (
	"cmp"
	"math"

	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/internal/scpiserver"
)

var (
	initIgnored = scpiserver.Fault{Code: -213, Message: "Init ignored"}
	outOfMemory = scpiserver.Fault{Code: -225, Message: "Out of memory"}
	staleData   = scpiserver.Fault{Code: -230, Message: "Data stale"}
	notRS232    = scpiserver.Fault{Code: 514, Message: "Command allowed only with RS-232"}
	noMemory    = scpiserver.Fault{Code: 531, Message: "Insufficient memory"}
	inLocal     = scpiserver.Fault{Code: 550, Message: "Command not allowed in local"}
)

// common adds what all the meters share. allowed fails a measurement that the
// meter would refuse, and configured follows each CONF.
func (m *Meter) common(allowed func(*call), configured func()) {
	p := m.parser
	initiate := func(c *call) {
		if allowed(c); m.count > m.model.memory {
			c.Fail(noMemory)
		}
		if c.OK() {
			m.measure(c.Context)
		}
	}
	read := func(c *call) string {
		initiate(c)
		return m.report()
	}
	for f, name := range [...]string{dcVolts: "VOLTage[:DC]", acVolts: "VOLTage:AC", resistance: "RESistance"} {
		configure := func(c *call) {
			m.configure(function(f))
			if configured(); c.More() {
				m.setRange(c)
			}
		}
		p.Do("CONFigure:"+name, configure)
		p.Handle("MEASure:"+name+"?", func(c *call) string { configure(c); return read(c) })
		// A setting for another function is taken, and does not show.
		own := func(set func(*call)) func(*call) {
			return func(c *call) {
				if m.function == function(f) {
					set(c)
				}
			}
		}
		p.Setting("[SENSe:]"+name+":RANGe[:UPPer]", own(m.setRange), func(*call) string { return reading(cmp.Or(m.fullScale, 10)) })
		if function(f) != acVolts {
			p.Setting("[SENSe:]"+name+":NPLCycles", own(m.setCycles), func(*call) string { return reading(m.cycles) })
		}
	}
	p.Setting("TRIGger:DELay", func(c *call) {
		if delay := c.Within(0, 3600); c.Done() {
			m.delay = delay
		}
	}, func(*call) string { return reading(m.delay) })
	p.Setting("SAMPle:COUNt", func(c *call) {
		if count := c.Within(1, 50000); c.Done() {
			m.count = int(count)
		}
	}, func(*call) string { return reading(float64(m.count)) })
	p.Do("INITiate[:IMMediate]", initiate)
	p.Handle("READ?", read)
	p.Handle("FETCh?", func(c *call) string {
		if m.readings == nil {
			c.Fail(staleData)
		}
		return m.report()
	})
}

func (m *Meter) setRange(c *call) {
	scales := fullScales[m.function]
	switch x := c.Number(scales[0], scales[len(scales)-1]); {
	case !c.OK():
	case math.IsNaN(x):
		m.fullScale = 0
	case math.Abs(x) > scales[len(scales)-1]:
		c.Fail(scpiserver.OutOfRange)
	default:
		m.fullScale = m.rangeFor(x, 1)
	}
}

func (m *Meter) setCycles(c *call) {
	if cycles := c.Within(0.02, 100); c.Done() {
		m.cycles = cycles
	}
}

func (m *Meter) filterSetting(pattern string) {
	m.parser.Setting(pattern, func(c *call) {
		lowest := c.Within(3, 300e3)
		for _, filter := range []float64{3, 20, 200} {
			if c.Done() && filter <= lowest {
				m.filter = filter
			}
		}
	}, func(*call) string { return reading(m.filter) })
}

// toggle adds a setting that is on or off.
func (m *Meter) toggle(pattern string, state *bool) {
	m.parser.Setting(pattern, func(c *call) {
		if on := c.Bool(); c.Done() {
			*state = on
		}
	}, func(*call) string { return flag(*state) })
}

// The 34401A has no ABORt: only a device clear ends a measurement.
func speak34401(m *Meter, identity string) {
	m.rs232, m.description = true, connect.Description{Framing: "8N2"}
	p, remote := m.speakSCPI(identity, "\r\n", func() { m.configure(dcVolts) }), false
	m.common(func(c *call) {
		if m.via == overRS232 && !remote {
			c.Fail(inLocal)
		}
	}, func() {})
	for pattern, state := range map[string]bool{"SYSTem:REMote": true, "SYSTem:LOCal": false} {
		p.Do(pattern, func(c *call) {
			if remote = state; m.via == overBus {
				c.Fail(notRS232)
			}
		})
	}
	m.filterSetting("[SENSe:]DETector:BANDwidth")
	m.toggle("[SENSe:]ZERO:AUTO", &m.autoZero)
	m.toggle("INPut:IMPedance:AUTO", new(bool))
}

func speak34461(m *Meter, identity string) {
	p := m.speakSCPI(identity, "\n", func() { m.configure(dcVolts) })
	m.common(func(*call) {}, func() {})
	p.Do("ABORt", func(*call) {})
	m.filterSetting("[SENSe:]VOLTage:AC:BANDwidth")
	m.toggle("[SENSe:]VOLTage[:DC]:ZERO:AUTO", &m.autoZero)
	m.toggle("[SENSe:]VOLTage[:DC]:IMPedance:AUTO", new(bool))
}

// The Keithley 2000 measures all the time from power-on, and keeps a burst in
// its buffer until told to forget it.
func speak2000(m *Meter, identity string) {
	m.rs232 = true
	continuous, buffered := true, false
	p := m.speakSCPI(identity, "\r", func() { m.configure(dcVolts); continuous = false })
	p.NoError = `0,"No error"`
	m.common(func(c *call) {
		if continuous {
			c.Fail(initIgnored)
		} else if buffered && m.count > 1 {
			c.Fail(outOfMemory)
		}
		buffered = buffered || c.OK() && m.count > 1
	}, func() { continuous = false })
	p.Do("ABORt", func(*call) {})
	p.Do("TRACe:CLEar", func(*call) { buffered = false })
	p.Do("FORMat[:DATA]", func(c *call) { c.Word("ASCii") })
	p.Do("FORMat:ELEMents", func(c *call) { c.Word("READing") })
	m.filterSetting("[SENSe:]VOLTage:AC:DETector:BANDwidth")
	m.toggle("INITiate:CONTinuous", &continuous)
	m.toggle("SYSTem:AZERo:STATe", &m.autoZero)
	m.toggle("[SENSe:]VOLTage[:DC]:AVERage:STATe", new(bool))
}
