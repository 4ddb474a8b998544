package config

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/bench"
)

func (d *document) wiring(f *benchFile) bench.Wiring {
	w := bench.Wiring{Routes: map[string][]bench.Contact{}, Inputs: len(f.Routes.Inputs)}
	groups := map[string]map[string][]string{
		"source": f.Routes.Source, "path": f.Routes.Path, "series": f.Routes.Series,
		"offset": f.Routes.Offset, "load": f.Routes.Load, "meter": f.Routes.Meter,
	}
	for i, input := range f.Routes.Inputs {
		groups["inputs."+strconv.Itoa(i+1)] = input
	}
	switches := slices.Sorted(maps.Keys(f.Switches))
	known := map[string][]string{}
	user := map[bench.Contact]string{}
	for _, name := range bench.RouteNames(w.Inputs) {
		dot := strings.LastIndex(name, ".")
		group, leaf, key := name[:dot], name[dot+1:], "routes."+name
		known[group] = append(known[group], leaf)
		if len(groups[group][leaf]) == 0 {
			d.report(key, missing+"; name the relay that makes this connection")
		}
		w.Routes[name] = d.contacts(key, groups[group][leaf], switches)
		for _, c := range w.Routes[name] {
			if user[c] != "" {
				d.report(key, "relay %s is already used by %s; each route needs its own", c, user[c])
			}
			user[c] = key
		}
	}
	for _, group := range slices.Sorted(maps.Keys(groups)) {
		for _, leaf := range slices.Sorted(maps.Keys(groups[group])) {
			if !slices.Contains(known[group], leaf) {
				d.report("routes."+group+"."+leaf, "unknown key; %s", advise(leaf, known[group]))
			}
		}
	}
	for i, set := range f.Interlocks {
		key := "interlocks." + strconv.Itoa(i+1)
		if len(set) < 2 {
			d.report(key, "needs two relays or more, as in `- [101, 102]`")
		}
		w.Interlocks = append(w.Interlocks, d.contacts(key, set, switches))
	}
	return w
}

// contacts reads relays written as "k1/101", or as "101" where there is only
// one switch. With no switches listed, a bare relay's switch is left open.
func (d *document) contacts(key string, relays, switches []string) []bench.Contact {
	var contacts []bench.Contact
	for _, text := range relays {
		c := bench.Contact{Relay: strings.TrimSpace(text)}
		if name, relay, named := strings.Cut(text, "/"); named {
			c = bench.Contact{Switch: canonical(name), Relay: strings.TrimSpace(relay)}
		} else if len(switches) == 1 {
			c.Switch = switches[0]
		}
		switch {
		case c.Relay == "" || strings.ContainsAny(c.Relay, " ,;\n"):
			d.report(key, "%q is not one relay; write several like [105, 106]", text)
		case len(switches) == 0:
		case c.Switch == "":
			d.report(key, "the bench has several switches, so write the relay like %s/%s", switches[0], c.Relay)
		case !slices.Contains(switches, c.Switch):
			d.report(key, "there is no switch %q; %s", c.Switch, advise(c.Switch, switches))
		}
		contacts = append(contacts, c)
	}
	return contacts
}
