// Package emulate has instruments that speak their real dialects and refuse what
// the real ones are documented to refuse, and serves them on TCP, VXI-11, a
// pseudo-terminal or behind a Prologix adapter.
//
// They hold the commands that the drivers use and their common neighbours, not
// the whole of each manual. None has been compared with real hardware.
package emulate

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/internal/ieee488"
	"github.com/eegbench/eegbench/instruments/internal/scpiserver"
	"github.com/eegbench/eegbench/instruments/internal/turn"
)

// Config adjusts an instrument. Its zero value is an ideal one in real time.
type Config struct {
	// Serial is the serial number.
	Serial string
	// Clock tells the time, and spends the time that measuring takes.
	Clock instruments.Clock
	// Seed draws noise, and errors within the specification. 0 gives none.
	Seed uint64
	// OnCommand is called before each message is run, and may spend time.
	OnCommand func(message string)
	// OnChange is called after a message has changed an output or a relay, and
	// before its reply. It may look at the instrument.
	OnChange func()

	// Probe is what a meter is connected to. Without one its input is open.
	Probe Probe
	// Cards names the card in each slot of a mainframe, with "" for none.
	Cards []string
	// Relays is how many a board has: 32 unless given.
	Relays int
	// StuckAt50Ohms is a generator's fault: it works out its levels for a 50 ohm
	// load whatever it reports, and so gives an open circuit double.
	StuckAt50Ohms bool
}

// Instrument is a *Generator, a *Switch, a *Meter or a *Line.
type Instrument interface{ base() *core }

// Models lists the models of a class that can be emulated.
func Models(class connect.Class) (names []string) {
	switch class {
	case connect.ClassGenerator:
		for _, m := range generatorModels {
			names = append(names, m.name)
		}
	case connect.ClassSwitch:
		for _, m := range switchModels {
			names = append(names, m.name)
		}
	case connect.ClassMeter:
		for _, m := range meterModels {
			names = append(names, m.name)
		}
	}
	return names
}

// findModel returns a model's place among those of its class.
func findModel(class connect.Class, model string) (int, error) {
	names := Models(class)
	i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, model) })
	if i < 0 {
		return 0, fmt.Errorf("no %s %q is emulated; use one of %s", class, model, strings.Join(names, ", "))
	}
	return i, nil
}

// transport is how a message reached an instrument.
type transport int

const (
	overSocket transport = iota
	overRS232
	overBus
)

// core is what all instruments share.
type core struct {
	config Config
	random *rand.Rand
	// description is what a client must know, but for the resource.
	description connect.Description
	// rs232 says that the real one has that port, where Ctrl-C is a device clear.
	rs232 bool
	// split returns the bounds of the first message of a stream, and where the
	// next begins, or zeros.
	split func(b []byte) (start, end, next int)
	// run carries out a message and returns the reply, if any.
	run func(ctx context.Context, message []byte) []byte
	// publish makes the state visible, and reports whether it has changed. It is
	// called with mu held.
	publish func() bool
	parser  *scpiserver.Parser

	// busy is held while a message runs, and guards all but what is published.
	busy turn.Lock
	via  transport
	mu   sync.Mutex
}

func (c *core) base() *core { return c }

func (c *core) init(config Config) {
	if config.Clock == nil {
		config.Clock = instruments.SystemClock{}
	}
	c.config, c.random = config, rand.New(rand.NewPCG(config.Seed, 0))
	c.publish = func() bool { return false }
}

// speakSCPI gives the instrument a parser. ending ends replies on RS-232.
func (c *core) speakSCPI(identity, ending string, reset func()) *scpiserver.Parser {
	c.parser = scpiserver.New(identity, reset)
	c.split = func(b []byte) (start, end, next int) {
		end = ieee488.Index(b, '\n')
		return 0, max(end, 0), end + 1
	}
	c.run = func(ctx context.Context, message []byte) []byte {
		reply, ok := c.parser.Run(ctx, string(message))
		if !ok {
			return nil
		}
		if c.via == overRS232 {
			return []byte(reply + ending)
		}
		return []byte(reply + "\n")
	}
	return c.parser
}

// request is a message that waits to be run.
type request struct {
	// ctx ends at a device clear.
	ctx     context.Context
	message []byte
	// interrupts says that the message came while a reply lay unread.
	interrupts bool
}

// execute runs a message. slow says that the instrument was measuring.
func (c *core) execute(r request, via transport) (reply []byte, slow bool) {
	_ = c.busy.Take(context.Background())
	defer c.busy.Release()
	if c.config.OnCommand != nil {
		c.config.OnCommand(string(r.message))
	}
	if c.via = via; r.interrupts && c.parser != nil {
		c.parser.Queue(scpiserver.Interrupted)
	}
	reply = c.run(r.ctx, r.message)
	c.mu.Lock()
	changed := c.publish()
	c.mu.Unlock()
	if changed && c.config.OnChange != nil {
		c.config.OnChange()
	}
	upper := strings.ToUpper(string(r.message[:min(len(r.message), 8)]))
	return reply, strings.HasPrefix(upper, "READ?") || strings.HasPrefix(upper, "FETC")
}

// spread draws an error within ±limit, and none without a seed.
func (c *core) spread(limit float64) float64 {
	if c.config.Seed == 0 {
		return 0
	}
	return limit * (2*c.random.Float64() - 1)
}

// noise draws from a normal distribution, and nothing without a seed.
func (c *core) noise(deviation float64) float64 {
	if c.config.Seed == 0 {
		return 0
	}
	return deviation * c.random.NormFloat64()
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

func flag(on bool) string {
	if on {
		return "1"
	}
	return "0"
}

func onOff(on bool) string {
	if on {
		return "ON"
	}
	return "OFF"
}
