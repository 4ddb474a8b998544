package emulate

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"regexp"
	"strconv"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/scpiserver"
)

var (
	noWaveform     = scpiserver.Fault{Code: 785, Message: "Specified arb waveform does not exist"}
	waveformExists = scpiserver.Fault{Code: 786, Message: "Specified arb waveform already exists"}
	waveformName   = regexp.MustCompile(`^[A-Z]\w{0,11}$`)
)

// keysight adds what the 33220A and the 33500B share, and returns the byte order
// that is in force.
func (d dialect) keysight(identity string) func() binary.ByteOrder {
	p := d.speakSCPI(identity, "\n", d.reset)
	d.common("FUNCtion")
	d.hewlett()
	d.switches(d.source, "AM:STATe", "FM:STATe", "PM:STATe", "FSKey:STATe", "BURSt:STATe", "VOLTage:RANGe:AUTO")
	d.option("FORMat:BORDer", "NORMal", "SWAPped")
	p.Handle(d.source+"DATA:ATTRibute:POINts?", func(c *call) string {
		name := d.at(c).waveform
		if c.More() {
			name = c.Text()
		}
		if d.at(c).memory[name] == nil {
			c.Fail(noWaveform)
		}
		return fmt.Sprintf("%+d", len(d.at(c).memory[name]))
	})
	return func() binary.ByteOrder {
		if d.channels[0].options["FORMat:BORDer"] == "SWAP" {
			return binary.LittleEndian
		}
		return binary.BigEndian
	}
}

func (d dialect) selectWaveform(c *call) {
	name := c.Text()
	if d.at(c).memory[name] == nil {
		c.Fail(noWaveform)
	}
	if c.Done() {
		d.at(c).waveform = name
	}
}

func speak33500(g *Generator, identity string) {
	d := dialect{Generator: g, source: "[SOURce#:]", output: "OUTPut#", format: "%+.15E", infinity: "+9.900000000000000E+37", state: flag, arbitrary: "ARBitrary"}
	order, p, s := d.keysight(identity), g.parser, d.source
	d.sweepTimes(250e3, "SWEep:HTIMe", "SWEep:RTIMe")
	d.sweepMode()
	d.switches(s, "VOLTage:LIMit:STATe", "TRACk", "FREQuency:COUPle[:STATe]", "VOLTage:COUPle[:STATe]", "BPSK:STATe", "SUM:STATe")
	d.option(s+"COMBine:FEED", "NONE", "CH1", "CH2")
	d.option("OUTPut#:MODE", "NORMal", "GATed")
	d.option("TRIGger#:SOURce", "IMMediate", "EXTernal", "TIMer", "BUS")
	// A waveform has a pace of its own, which FREQ does not set.
	d.hertz(s+"FUNCtion:ARBitrary:FREQuency", func(ch *channel) *float64 { return &ch.waveformFrequency })
	g.ownPace = true
	p.Do(s+"DATA:VOLatile:CLEar", func(c *call) { clear(d.at(c).memory) })
	for pattern, fullScale := range map[string]float64{"DATA:ARBitrary:DAC": 32767, "DATA:ARBitrary": 1} {
		p.Do(s+pattern, func(c *call) {
			name := c.Text()
			if !waveformName.MatchString(name) || fullScale == 1 && c.IsBlock() {
				c.Fail(scpiserver.IllegalValue)
			} else if d.at(c).memory[name] != nil {
				c.Fail(waveformExists)
			}
			if samples := takeCodes(c, order(), -fullScale, fullScale, 8, 1_000_000); c.OK() {
				d.at(c).memory[name] = samples
			}
		})
	}
	p.Setting(s+"FUNCtion:ARBitrary", d.selectWaveform, func(c *call) string { return strconv.Quote(d.at(c).waveform) })
}

func speak33220(g *Generator, identity string) {
	d := dialect{Generator: g, source: "[SOURce:]", output: "OUTPut", format: "%+.13E", infinity: "+9.9000000000000E+37", state: flag, arbitrary: "USER"}
	order, p := d.keysight(identity), g.parser
	d.sweepTimes(500)
	d.option("TRIGger:SOURce", "IMMediate", "EXTernal", "BUS")
	for pattern, fullScale := range map[string]float64{"DATA:DAC": 8191, "DATA": 1} {
		p.Do(pattern, func(c *call) {
			name := c.Word("VOLATILE")
			if samples := takeCodes(c, order(), -fullScale, fullScale, 1, 65536); c.OK() {
				d.at(c).memory[name] = samples
			}
		})
	}
	p.Setting(d.source+"FUNCtion:USER", d.selectWaveform, func(c *call) string { return cmp.Or(d.at(c).waveform, "EXP_RISE") })
}

func speakRigol(g *Generator, identity string) {
	d := dialect{Generator: g, source: "[SOURce#:]", output: "OUTPut#", format: "%.6E", infinity: "9.900000E+37", state: onOff, arbitrary: "USER", silent: true}
	p, s := g.speakSCPI(identity, "\n", g.reset), d.source
	p.Single, p.NoError = true, `0,"No error"`
	d.common("FUNCtion[:SHAPe]")
	d.hewlett()
	d.load(":IMPedance")
	d.sweepTimes(500, "SWEep:HTIMe[:STOP]", "SWEep:RTIMe")
	d.switches(s, "MOD[:STATe]", "BURSt[:STATe]", "SUM[:STATe]", "HARMonic[:STATe]")
	d.switches("", "COUPling[:STATe]")
	d.option(s+"SWEep:TRIGger:SOURce", "INTernal", "EXTernal", "MANual")
	d.option(s+"FUNCtion:ARBitrary:MODE", "FREQ", "SRATE")
	d.option("OUTPut#:MODE", "NORMal", "GATed")
	var packets []float64
	p.Do(s+"[TRACe:]DATA:DAC16", func(c *call) {
		name, last := c.Word("VOLATILE"), c.Word("CON", "END") == "END"
		if packets = append(packets, takeCodes(c, binary.LittleEndian, 0, 0x3FFF, 8, 16384)...); c.OK() && !last {
			return
		}
		if ch := d.at(c); c.OK() {
			ch.waveform, ch.memory[name] = name, packets
			ch.setShape(instruments.Arbitrary)
		}
		packets = nil
	})
}

func speakTektronix(g *Generator, identity string) {
	d := dialect{Generator: g, source: "[SOURce#:]", output: "OUTPut#", format: "%.11E", infinity: "99.0E+36", state: flag, arbitrary: "EMEMory"}
	p, s := g.speakSCPI(identity, "\n", g.reset), d.source
	p.NoError = `0,"No error"`
	d.common("FUNCtion[:SHAPe]")
	d.load(":IMPedance")
	d.sweepTimes(300, "SWEep:HTIMe", "SWEep:RTIMe")
	d.sweepMode()
	d.switches(s, "FREQuency:CONCurrent[:STATe]", "VOLTage:CONCurrent[:STATe]", "AM:STATe", "FM:STATe", "PM:STATe", "FSKey:STATe", "BURSt[:STATe]")
	d.option(s+"SWEep:MODE", "AUTO", "MANual")
	// Both outputs play the one edit memory.
	store := func(c *call, name string, samples []float64) {
		for i := 0; i < len(g.channels) && c.Done(); i++ {
			g.channels[i].waveform, g.channels[i].memory[name] = name, samples
		}
	}
	p.Do("DATA:DEFine", func(c *call) {
		if name, n := c.Word("EMEMory"), c.Within(2, 131072); c.OK() {
			store(c, name, make([]float64, int(n)))
		}
	})
	p.Do("DATA[:DATA]", func(c *call) {
		name := c.Word("EMEMory")
		store(c, name, takeCodes(c, binary.BigEndian, 0, 16382, 2, 131072))
	})
	p.Handle("DATA:POINts?", func(c *call) string { return strconv.Itoa(len(g.channels[0].memory[c.Word("EMEMory")])) })
}
