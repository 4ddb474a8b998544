package switches

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/scpi"
)

// Family is the SCPI mainframes that share a command set.
type Family struct {
	// Name is the driver's name.
	Name string
	// Models matches the model field of *IDN?.
	Models *regexp.Regexp

	// syntax is the form of a relay's name, and example shows it.
	syntax  *regexp.Regexp
	example string
	// close, open and state take a channel list.
	close, open, state string
	openAll            string
	// A mainframe either names the card in a slot, or lists its closed relays.
	cardType, listClosed string
}

// Families lists every family that has a driver.
var Families = []*Family{
	keysight("keysight-34970a", `3497[02]A`, "SYST:CTYP? %d00"),
	keysight("keysight-daq970a", `DAQ97[03]A`, "SYST:CTYP? %d"),
	{
		Name: "keithley-2700", Models: regexp.MustCompile(`(?i)^(MODEL )?27(00|01|50)$`),
		syntax: regexp.MustCompile(`^[1-5]\d\d$`), example: "101",
		// Plain ROUT:CLOS would pick one channel to measure and open the rest.
		close: "ROUT:MULT:CLOS", open: "ROUT:MULT:OPEN", state: "ROUT:MULT:CLOS:STAT?",
		openAll: "ROUT:OPEN:ALL", listClosed: "ROUT:MULT:CLOS?",
	},
	{
		Name: "keithley-7001", Models: regexp.MustCompile(`(?i)^(MODEL )?700[12]$`),
		syntax: regexp.MustCompile(`^\d\d?(!\d\d?){1,2}$`), example: "1!5 or 1!2!9",
		close: "ROUT:CLOS", open: "ROUT:OPEN", state: "ROUT:CLOS?",
		openAll: "ROUT:OPEN ALL", listClosed: "ROUT:CLOS:STAT?",
	},
}

func keysight(name, models, cardType string) *Family {
	return &Family{
		Name: name, Models: regexp.MustCompile(`(?i)^` + models + `$`),
		syntax: regexp.MustCompile(`^[1-3]\d\d$`), example: "101, or 234 for row 3 and column 4 of a matrix in slot 2",
		close: "ROUT:CLOS", open: "ROUT:OPEN", state: "ROUT:CLOS?", openAll: "SYST:CPON ALL", cardType: cardType,
	}
}

// cardRelays lists the relays of a Keysight card, or none if it is unknown.
func cardRelays(slot int, card string) (relays []instruments.Relay) {
	count := map[string]int{"901A": 20, "902A": 16, "903A": 20, "904A": 48, "908A": 40}[card[max(len(card)-4, 0):]]
	for n := 1; n <= count; n++ {
		if matrix := count == 48; !matrix || n > 10 && n%10 >= 1 && n%10 <= 8 {
			relays = append(relays, instruments.Relay(fmt.Sprint(slot*100+n)))
		}
	}
	return relays
}

// perList keeps a command within the 128 characters that a 34970A takes on
// RS-232 without flow control.
const perList = 12

type mainframe struct {
	*scpi.Conn
	family *Family
	// cards holds each slot's card, "0" for none, once it has been asked for.
	cards map[int]string
}

// NewMainframe returns the driver of an identified mainframe. It sends nothing.
func NewMainframe(conn *scpi.Conn, f *Family, id instruments.Identity, clock instruments.Clock) *Switch {
	return &Switch{device: &mainframe{conn, f, map[int]string{}}, identity: id, clock: clock, settle: 10 * time.Millisecond}
}

func (m *mainframe) wrap(err error) error { return m.Errorf("%w", err) }

func (m *mainframe) card(ctx context.Context, slot int) (string, error) {
	if card, known := m.cards[slot]; known {
		return card, nil
	}
	reply, err := m.Query(ctx, fmt.Sprintf(m.family.cardType, slot))
	if err != nil {
		return "", err
	}
	fields := strings.Split(reply, ",")
	if len(fields) < 2 {
		return "", fmt.Errorf("%q does not name the card in slot %d", reply, slot)
	}
	m.cards[slot] = strings.TrimSpace(fields[1])
	return m.cards[slot], nil
}

func (m *mainframe) check(ctx context.Context, r instruments.Relay) error {
	if !m.family.syntax.MatchString(string(r)) {
		return fmt.Errorf("%q is not a relay's name; write for example %s", r, m.family.example)
	}
	if m.family.cardType == "" {
		return nil
	}
	slot := int(r[0] - '0')
	card, err := m.card(ctx, slot)
	if err != nil {
		return err
	}
	if card == "0" {
		return fmt.Errorf("there is no relay %s: slot %d is empty", r, slot)
	}
	if relays := cardRelays(slot, card); relays != nil && !slices.Contains(relays, r) {
		return fmt.Errorf("there is no relay %s on the %s in slot %d", r, card, slot)
	}
	return nil
}

func channelList(relays []instruments.Relay) string {
	names := make([]string, len(relays))
	for i, r := range relays {
		names[i] = string(r)
	}
	return " (@" + strings.Join(names, ",") + ")"
}

// command sends a command, and waits until it is done or refused.
func (m *mainframe) command(ctx context.Context, text string) error {
	if err := m.Write(ctx, "*CLS;:"+text); err != nil {
		return err
	}
	if err := m.Wait(ctx, 0); err != nil {
		return err
	}
	if err := m.Errors(ctx); err != nil {
		return fmt.Errorf("%w (after %s)", err, text)
	}
	return nil
}

func (m *mainframe) set(ctx context.Context, closed bool, relays []instruments.Relay) error {
	verb := m.family.open
	if closed {
		verb = m.family.close
	}
	for batch := range slices.Chunk(relays, perList) {
		if err := m.command(ctx, verb+channelList(batch)); err != nil {
			return err
		}
	}
	return nil
}

func (m *mainframe) read(ctx context.Context, relays []instruments.Relay) (states []bool, err error) {
	for batch := range slices.Chunk(relays, perList) {
		query := m.family.state + channelList(batch)
		reply, err := m.Query(ctx, query)
		if errors.Is(err, instruments.ErrTimeout) {
			// A query for a relay that does not exist gets no reply.
			if refusal, ok := errors.AsType[*scpi.Error](m.Errors(ctx)); ok {
				err = fmt.Errorf("%s: %w", query, refusal)
			}
		}
		if err != nil {
			return nil, err
		}
		flags, err := scpi.ParseNumbers(reply)
		if err != nil || len(flags) != len(batch) || slices.ContainsFunc(flags, func(x float64) bool { return x != 0 && x != 1 }) {
			return nil, fmt.Errorf("%s was answered by %q", query, reply)
		}
		for _, flag := range flags {
			states = append(states, flag == 1)
		}
	}
	return states, nil
}

func (m *mainframe) release(ctx context.Context) (relays []instruments.Relay, err error) {
	if err := m.command(ctx, m.family.openAll); err != nil {
		return nil, err
	}
	if m.family.listClosed != "" {
		reply, err := m.Query(ctx, m.family.listClosed)
		if err == nil && strings.Trim(reply, "(@) ") != "" {
			err = fmt.Errorf("relays %s did not open", reply)
		}
		return nil, err
	}
	for slot := 1; slot <= 3; slot++ {
		card, err := m.card(ctx, slot)
		if err != nil {
			return nil, err
		}
		relays = append(relays, cardRelays(slot, card)...)
	}
	return relays, nil
}
