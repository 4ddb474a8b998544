package bench

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/eegbench/eegbench/instruments"
)

// relayBoard moves the relays of all switches. Contacts break before they
// make, no interlock is ever violated, and each state is read back.
type relayBoard struct {
	switches   map[string]instruments.Switch
	interlocks [][]Contact
	// made holds the relays whose state is known.
	made map[Contact]bool
}

func newRelayBoard(switches map[string]instruments.Switch, interlocks [][]Contact) *relayBoard {
	return &relayBoard{switches: switches, interlocks: interlocks, made: map[Contact]bool{}}
}

// set closes the relays in closed and opens the rest of group.
func (b *relayBoard) set(ctx context.Context, group, closed []Contact) error {
	want := map[Contact]bool{}
	var toBreak, toMake []Contact
	for _, c := range group {
		if _, seen := want[c]; seen {
			continue
		}
		want[c] = slices.Contains(closed, c)
		switch made, known := b.made[c]; {
		case known && made == want[c]:
		case want[c]:
			toMake = append(toMake, c)
		default:
			toBreak = append(toBreak, c)
		}
	}
	if len(toBreak)+len(toMake) == 0 {
		return nil
	}
	if err := b.permit(want); err != nil {
		return err
	}
	for _, c := range slices.Concat(toBreak, toMake) {
		delete(b.made, c)
	}
	if err := b.each(toBreak, func(name string, r []instruments.Relay) error { return b.switches[name].Break(ctx, r...) }); err != nil {
		return err
	}
	if err := b.each(toMake, func(name string, r []instruments.Relay) error { return b.switches[name].Make(ctx, r...) }); err != nil {
		return err
	}
	maps.Copy(b.made, want)
	return nil
}

// permit refuses a change that would complete an interlocked set.
func (b *relayBoard) permit(want map[Contact]bool) error {
	open := func(c Contact) bool {
		if closed, changes := want[c]; changes {
			return !closed
		}
		return !b.made[c]
	}
	for _, set := range b.interlocks {
		if len(set) > 0 && !slices.ContainsFunc(set, open) {
			return fmt.Errorf("interlocks: the relays %v would be closed together", set)
		}
	}
	return nil
}

// confirm reads back every relay whose state is known, which shows a switch
// that was reset or that another controller moved.
func (b *relayBoard) confirm(ctx context.Context, group []Contact) error {
	return b.each(group, func(name string, relays []instruments.Relay) error {
		made, err := b.switches[name].Made(ctx, relays...)
		if err != nil {
			return err
		}
		for i, r := range relays {
			c := Contact{name, string(r)}
			if want, known := b.made[c]; known && made[i] != want {
				return fmt.Errorf("relay %s moved by itself; check that the switch kept its power and that nothing else controls it", c)
			}
		}
		return nil
	})
}

// each calls do for every switch that has some of the contacts, even after an
// error, so that one lost switch does not leave the others as they were.
func (b *relayBoard) each(contacts []Contact, do func(name string, relays []instruments.Relay) error) error {
	bySwitch := map[string][]instruments.Relay{}
	for _, c := range contacts {
		bySwitch[c.Switch] = append(bySwitch[c.Switch], instruments.Relay(c.Relay))
	}
	var errs []error
	for _, name := range slices.Sorted(maps.Keys(bySwitch)) {
		if b.switches[name] == nil {
			errs = append(errs, fmt.Errorf("switch %s is not connected", name))
		} else if err := do(name, bySwitch[name]); err != nil {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}
