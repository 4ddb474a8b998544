package bench

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/eegbench/eegbench/procedures"
)

// Wiring maps the fixture's logical routes to relays.
type Wiring struct {
	// Routes is keyed by the names that RouteNames lists.
	Routes map[string][]Contact `json:"routes"`
	// Inputs is the number of channels that the fixture serves.
	Inputs int `json:"inputs"`
	// Interlocks lists sets of relays that must never all be closed together.
	Interlocks [][]Contact `json:"interlocks,omitempty"`
}

const (
	sourceG1    = "source.g1"
	sourceG2    = "source.g2"
	meterSource = "meter.source"
	meterBus    = "meter.bus"
	loadShort   = "load.short"
)

// RouteNames lists the routes that a fixture with so many inputs must have.
func RouteNames(inputs int) []string {
	names := []string{
		sourceG1, sourceG2,
		pathRoute(procedures.Divider), pathRoute(procedures.Differentiator), pathRoute(procedures.CommonMode),
		seriesRoute(""), seriesRoute(procedures.Z1), seriesRoute(procedures.Z2),
		offsetRoute(""), offsetRoute(procedures.Plus), offsetRoute(procedures.Minus),
		loadRoute(procedures.R8), loadShort,
		loadRoute(procedures.R9), loadRoute(procedures.R10), loadRoute(procedures.R11), loadRoute(procedures.R12),
		meterSource, meterBus,
	}
	for n := 1; n <= inputs; n++ {
		names = append(names, inputRoute(n, procedures.Signal), inputRoute(n, procedures.Grounded), inputRoute(n, procedures.Skin))
	}
	return names
}

func pathRoute(p procedures.Path) string     { return "path." + string(p) }
func loadRoute(l procedures.Load) string     { return "load." + string(l) }
func seriesRoute(s procedures.Series) string { return "series." + orNone(string(s)) }
func offsetRoute(o procedures.Offset) string { return "offset." + orNone(string(o)) }

func inputRoute(channel int, in procedures.Input) string {
	return "inputs." + strconv.Itoa(channel) + "." + string(in)
}

func orNone(s string) string {
	if s == "" {
		return "none"
	}
	return s
}

// lead returns the routes from the source to the signal bus.
func lead(p procedures.Path, s procedures.Series, o procedures.Offset) []string {
	return []string{pathRoute(p), seriesRoute(s), offsetRoute(o)}
}

// routesFor returns the routes that set the fixture to r for a device with so
// many channels. source is the generator's route, if one drives it.
func (w Wiring) routesFor(r procedures.Route, source string, channels int) []string {
	var names []string
	if source != "" {
		names = append(names, source, meterSource)
	}
	if r.Path != "" {
		names = append(names, lead(r.Path, r.Series, r.Offset)...)
	}
	if r.Load != "" {
		names = append(names, loadRoute(r.Load))
	}
	if r.Load == procedures.R8 {
		names = append(names, loadShort)
	}
	for n := 1; n <= w.Inputs; n++ {
		in := r.Inputs
		switch {
		case n > channels:
			in = procedures.Grounded
		case n == r.Solo:
			in = r.SoloInput
		}
		names = append(names, inputRoute(n, in))
	}
	return names
}

// grounds returns the routes that ground every input but the one given.
func (w Wiring) grounds(except int) []string {
	var names []string
	for n := 1; n <= w.Inputs; n++ {
		if n != except {
			names = append(names, inputRoute(n, procedures.Grounded))
		}
	}
	return names
}

// contacts returns the relays that the routes close.
func (w Wiring) contacts(routes []string) ([]Contact, error) {
	var closed []Contact
	for _, name := range routes {
		relays := w.Routes[name]
		if len(relays) == 0 {
			return nil, fmt.Errorf("the bench file has no route routes.%s", name)
		}
		closed = append(closed, relays...)
	}
	return closed, nil
}

// all returns every relay of the fixture, in a fixed order.
func (w Wiring) all() []Contact {
	var all []Contact
	for _, name := range slices.Sorted(maps.Keys(w.Routes)) {
		all = append(all, w.Routes[name]...)
	}
	return all
}
