package setup

import (
	"fmt"
	"strings"
)

// fixtureRelays is the number of relays besides the three for each input.
const fixtureRelays = 20

// rack is a suggested relay for every contact of the fixture.
type rack struct {
	// Units lists the switches, and Cards says what each must hold.
	Units []unit
	Cards string
	// Fixture holds the relays in the order of the bench file's routes.
	Fixture []string
	// Inputs holds the signal, ground and Z1 relays of each channel.
	Inputs [][3]string
}

type unit struct {
	Name string
	// Lines are the unit's keys in the bench file, after its driver.
	Lines []string
}

func newRack(driver string, channels int) rack {
	var r rack
	var lines func(n int) []string
	// relay places contact i of the fixture's list: its unit, from 0, and name.
	var relay func(i int) (int, string)
	serial := func(link string, more ...string) func(int) []string {
		return func(n int) []string {
			return append([]string{fmt.Sprintf("resource: ASRL/dev/serial/by-id/usb-switch-%d::INSTR", n), "link: " + link}, more...)
		}
	}
	switch {
	case strings.Contains(driver, "970"):
		r.Cards = "a 20-relay actuator card in the first slot, then a 4 x 8 matrix card for each 8 inputs"
		lines, relay = serial("{baud: 57600, framing: 8N1, flow: xon-xoff}"), matrixRelay
		if strings.Contains(driver, "daq") {
			lines = func(n int) []string { return []string{fmt.Sprintf("resource: TCPIP0::192.0.2.%d::5025::SOCKET", 20+n)} }
		}
	case strings.Contains(driver, "2700"):
		r.Cards, lines = "two cards of 40 independent relays", serial("{baud: 9600, framing: 8N1}")
		relay = func(i int) (int, string) { return i / 80, fmt.Sprintf("%d%02d", i%80/40+1, i%40+1) }
	case strings.Contains(driver, "7001"):
		r.Cards = "two cards of 40 independent relays"
		lines = func(n int) []string {
			return []string{fmt.Sprintf("resource: PRLGX-ASRL/dev/serial/by-id/usb-gpib-%d::7::INSTR", n)}
		}
		relay = func(i int) (int, string) { return i / 80, fmt.Sprintf("%d!%d", i%80/40+1, i%40+1) }
	default:
		r.Cards, lines = "32 relays, counted from 0", serial("{baud: 9600, framing: 8N1}", "relays: 32")
		relay = func(i int) (int, string) { return i / 32, fmt.Sprint(i % 32) }
	}

	last, _ := relay(fixtureRelays + 3*channels - 1)
	for n := 1; n <= last+1; n++ {
		r.Units = append(r.Units, unit{fmt.Sprint("k", n), lines(n)})
	}
	name := func(i int) string {
		n, name := relay(i)
		if last == 0 {
			return name
		}
		return r.Units[n].Name + "/" + name
	}
	for i := range fixtureRelays {
		r.Fixture = append(r.Fixture, name(i))
	}
	for i := fixtureRelays; len(r.Inputs) < channels; i += 3 {
		r.Inputs = append(r.Inputs, [3]string{name(i), name(i + 1), name(i + 2)})
	}
	return r
}

// matrixRelay numbers a matrix card's crossing by slot, row and column.
func matrixRelay(i int) (int, string) {
	if i < fixtureRelays {
		return 0, fmt.Sprint(101 + i)
	}
	input, row := (i-fixtureRelays)/3, (i-fixtureRelays)%3
	card := 1 + input/8
	return card / 3, fmt.Sprintf("%d%d%d", card%3+1, row+1, input%8+1)
}
