package emulate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/internal/scpiserver"
)

// switchModel is a mainframe, with the cards that it has unless told otherwise,
// or a board, which has none.
type switchModel struct {
	name  string
	cards []string
	speak func(*Switch) error
}

var switchModels = []switchModel{
	{"34970A", []string{"34903A", "34904A", "34904A"}, speak34970},
	{"DAQ970A", []string{"DAQM903A", "DAQM904A", "DAQM904A"}, speakDAQ970},
	{"2700", []string{"7705", "7705"}, speak2700},
	{"7001", []string{"7013", "7012"}, speak7001},
	{"numato", nil, speakNumato},
	{"modbus", nil, speakModbus},
}

// Switch is an emulated switch.
type Switch struct {
	core
	relays []instruments.Relay
	// closed is the state while a message runs, and shown the published one.
	closed, shown []bool
}

// NewSwitch returns a switch, one of Models, with every relay open.
func NewSwitch(model string, c Config) (*Switch, error) {
	i, err := findModel(connect.ClassSwitch, model)
	if err != nil {
		return nil, err
	}
	m, s := switchModels[i], new(Switch)
	if len(c.Cards) > len(m.cards) {
		return nil, fmt.Errorf("the %s has %d slots, not %d", m.name, len(m.cards), len(c.Cards))
	}
	if c.Cards == nil {
		c.Cards = m.cards
	}
	s.init(c)
	if err := m.speak(s); err != nil {
		return nil, fmt.Errorf("%s: %w", m.name, err)
	}
	s.closed, s.shown = make([]bool, len(s.relays)), make([]bool, len(s.relays))
	s.publish = func() bool {
		changed := !slices.Equal(s.shown, s.closed)
		copy(s.shown, s.closed)
		return changed
	}
	return s, nil
}

// Relays names every relay.
func (s *Switch) Relays() []instruments.Relay { return slices.Clone(s.relays) }

// Closed names the relays that are closed.
func (s *Switch) Closed() (closed []instruments.Relay) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, is := range s.shown {
		if is {
			closed = append(closed, s.relays[i])
		}
	}
	return closed
}

// card is a plug-in card. format names a relay from its slot, its row if the
// card has several, and its column.
type card struct {
	rows, columns int
	format        string
}

// plugIn names the relays of the configured cards.
func (s *Switch) plugIn(known map[string]card) error {
	for i, name := range s.config.Cards {
		c, ok := known[strings.ToUpper(name)]
		if !ok && name != "" {
			return fmt.Errorf("card %q is not emulated", name)
		}
		for n := range c.rows * c.columns {
			relay := fmt.Sprintf(c.format, i+1, n/c.columns+1, n%c.columns+1)
			s.relays = append(s.relays, instruments.Relay(relay))
		}
	}
	return nil
}

// channels takes a channel list. A range passes over names that do not exist,
// but any other such name fails the whole command.
func (s *Switch) channels(c *call, unknown scpiserver.Fault) (list []int) {
	text := strings.ReplaceAll(c.Text(), " ", "")
	if !strings.HasPrefix(text, "(@") || !strings.HasSuffix(text, ")") {
		c.Fail(scpiserver.DataType)
		return nil
	}
	for item := range strings.SplitSeq(text[2:len(text)-1], ",") {
		from, to, _ := strings.Cut(item, ":")
		first, last := slices.Index(s.relays, instruments.Relay(from)), slices.Index(s.relays, instruments.Relay(cmp.Or(to, from)))
		if first < 0 || last < first {
			c.Fail(unknown)
		}
		for i := first; i <= last; i++ {
			list = append(list, i)
		}
	}
	if !c.Done() {
		return nil
	}
	return list
}

func (s *Switch) mover(closed bool, unknown scpiserver.Fault) func(*call) {
	return func(c *call) {
		for _, i := range s.channels(c, unknown) {
			s.closed[i] = closed
		}
	}
}

func (s *Switch) teller(closed bool, unknown scpiserver.Fault) scpiserver.Handler {
	return func(c *call) string {
		var flags []string
		for _, i := range s.channels(c, unknown) {
			flags = append(flags, flag(s.closed[i] == closed))
		}
		return strings.Join(flags, ",")
	}
}

func (s *Switch) listClosed(c *call) string {
	var names []string
	for i, is := range s.closed {
		if is && c.Done() {
			names = append(names, string(s.relays[i]))
		}
	}
	return "(@" + strings.Join(names, ",") + ")"
}

func (s *Switch) openAll() { clear(s.closed) }

func speak34970(s *Switch) error {
	s.rs232 = true
	s.description = connect.Description{Baud: 57600, Flow: "xon-xoff"}
	return s.keysight("HEWLETT-PACKARD", "34970A,"+cmp.Or(s.config.Serial, "0")+",13-2-2", "34", 100)
}

func speakDAQ970(s *Switch) error {
	return s.keysight("Keysight Technologies", "DAQ970A,"+cmp.Or(s.config.Serial, "EMULATED")+",A.03.01-01.00-03.01-00.02-02.00-03-03", "DAQM", 1)
}

// keysight makes a mainframe whose cards' names have a prefix, and whose slots
// are numbered in steps.
func (s *Switch) keysight(vendor, identity, prefix string, step int) error {
	p := s.speakSCPI(vendor+","+identity, "\r\n", s.openAll)
	unknown := scpiserver.Fault{Code: 112, Message: "Channel list: channel number out of range"}
	p.Setting("ROUTe:CLOSe", s.mover(true, unknown), s.teller(true, unknown))
	p.Setting("ROUTe:OPEN", s.mover(false, unknown), s.teller(false, unknown))
	p.Handle("ROUTe:DONE?", func(*call) string { return "1" })
	slots := []string{fmt.Sprint(step), fmt.Sprint(2 * step), fmt.Sprint(3 * step)}
	p.Do("SYSTem:CPON", func(c *call) {
		slot := c.Word(append(slots[:3:3], "ALL")...)
		for i, r := range s.relays {
			if c.Done() && (slot == "ALL" || r[0] == slot[0]) {
				s.closed[i] = false
			}
		}
	})
	p.Handle("SYSTem:CTYPe?", func(c *call) string {
		if i := slices.Index(slots, c.Word(slots...)); i >= 0 && i < len(s.config.Cards) && s.config.Cards[i] != "" {
			return vendor + "," + strings.ToUpper(s.config.Cards[i]) + ",0,1.0"
		}
		return vendor + ",0,0,0"
	})
	return s.plugIn(map[string]card{prefix + "903A": {1, 20, "%[1]d%02[3]d"}, prefix + "904A": {4, 8, "%d%d%d"}})
}

func (s *Switch) keithley(model string, reset func()) *scpiserver.Parser {
	p := s.speakSCPI("KEITHLEY INSTRUMENTS INC.,MODEL "+model+","+cmp.Or(s.config.Serial, "EMULATED")+",B09  /A02  ", "\r", reset)
	p.NoError = `0,"No error"`
	return p
}

func speak2700(s *Switch) error {
	s.rs232 = true
	p, unknown := s.keithley("2700", s.openAll), scpiserver.OutOfRange
	p.Setting("ROUTe:MULTiple:CLOSe", s.mover(true, unknown), s.listClosed)
	p.Do("ROUTe:MULTiple:OPEN", s.mover(false, unknown))
	p.Handle("ROUTe:MULTiple:CLOSe:STATe?", s.teller(true, unknown))
	p.Do("ROUTe:OPEN:ALL", func(*call) { s.openAll() })
	// ROUT:CLOS takes only a measurement channel, and these cards have none.
	p.Do("ROUTe:CLOSe", func(c *call) { c.Fail(unknown) })
	return s.plugIn(map[string]card{"7705": {1, 40, "%[1]d%02[3]d"}, "7709": {1, 48, "%[1]d%02[3]d"}})
}

func speak7001(s *Switch) error {
	// *RST leaves the relays as they are.
	p, unknown := s.keithley("7001", func() {}), scpiserver.OutOfRange
	p.Setting("[ROUTe:]CLOSe", s.mover(true, unknown), s.teller(true, unknown))
	p.Handle("[ROUTe:]CLOSe:STATe?", s.listClosed)
	p.Setting("[ROUTe:]OPEN", func(c *call) {
		if c.Skip("ALL") {
			s.openAll()
		} else {
			s.mover(false, unknown)(c)
		}
	}, s.teller(false, unknown))
	return s.plugIn(map[string]card{"7013": {1, 20, "%[1]d!%[3]d"}, "7012": {4, 10, "%d!%d!%d"}})
}
