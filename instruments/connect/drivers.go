package connect

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/generators"
	"github.com/eegbench/eegbench/instruments/internal/meters"
	"github.com/eegbench/eegbench/instruments/internal/switches"
)

// The drivers of boards that do not answer *IDN?, and so must be named.
const (
	numato = "numato"
	modbus = "modbus"
)

type driver struct {
	name   string
	models *regexp.Regexp
}

// drivers lists a class's drivers, the SCPI families first and in their order.
func drivers(class Class) (list []driver) {
	switch class {
	case ClassGenerator:
		for _, f := range generators.Families {
			list = append(list, driver{f.Name, f.Models})
		}
	case ClassSwitch:
		for _, f := range switches.Families {
			list = append(list, driver{f.Name, f.Models})
		}
		list = append(list, driver{name: numato}, driver{name: modbus})
	case ClassMeter:
		for _, f := range meters.Families {
			list = append(list, driver{f.Name, f.Models})
		}
	}
	return list
}

// Drivers lists the names of a class's drivers. A description may leave out the
// maker, and use any letter case.
func Drivers(class Class) (names []string) {
	for _, d := range drivers(class) {
		names = append(names, d.name)
	}
	return names
}

// calls reports whether a driver goes by a name.
func calls(driver, name string) bool {
	_, short, _ := strings.Cut(driver, "-")
	return name != "" && (strings.EqualFold(name, driver) || strings.EqualFold(name, short))
}

// findDriver returns a driver's full name and its place, or "" and -1.
func findDriver(class Class, name string) (string, int) {
	for i, d := range drivers(class) {
		if calls(d.name, name) {
			return d.name, i
		}
	}
	return "", -1
}

// recognise returns the driver made for a model and its place, or "" and -1.
func recognise(class Class, model string) (string, int) {
	for i, d := range drivers(class) {
		if d.models != nil && d.models.MatchString(model) {
			return d.name, i
		}
	}
	return "", -1
}

// choose returns the place of the driver for an instrument. A named driver may
// be used on a model that no driver knows, but not on another driver's.
func (d Description) choose(class Class, id instruments.Identity) (int, error) {
	own, i := recognise(class, id.Model)
	if err := d.expect(id, own); err != nil || d.Commands != nil {
		return 0, err
	}
	for _, other := range []Class{ClassGenerator, ClassSwitch, ClassMeter} {
		if name, _ := recognise(other, id.Model); name != "" && other != class {
			return 0, fmt.Errorf("%w: the %s is a %s, not a %s", instruments.ErrWrongInstrument, id.Model, other, class)
		}
	}
	named, j := findDriver(class, d.Driver)
	switch {
	case own == "" && named == "":
		return 0, fmt.Errorf("no driver knows the %s %s; if it has the commands of one of %s, name that driver",
			id.Vendor, id.Model, strings.Join(Drivers(class), ", "))
	case own == "":
		return j, nil
	case named != "" && named != own:
		return 0, fmt.Errorf("%w: the %s needs driver %s, not %s", instruments.ErrWrongInstrument, id.Model, own, named)
	}
	return i, nil
}

// expect checks an identity. The model may be given as its family, by the name
// of its own driver.
func (d Description) expect(id instruments.Identity, driver string) error {
	bare := func(model string) string { return strings.TrimPrefix(strings.ToUpper(model), "MODEL ") }
	if d.Model != "" && bare(d.Model) != bare(id.Model) && !calls(driver, d.Model) {
		return fmt.Errorf("%w: expected model %s, found %s", instruments.ErrWrongInstrument, d.Model, id.Model)
	}
	if told := id.Serial != "" && id.Serial != "0"; told && d.Serial != "" && !strings.EqualFold(d.Serial, id.Serial) {
		return fmt.Errorf("%w: expected serial number %s, found %s", instruments.ErrWrongInstrument, d.Serial, id.Serial)
	}
	return nil
}

// Validate reports everything that is wrong with d as a description of an
// instrument of the class, joined by errors.Join. It touches nothing.
func Validate(class Class, d Description) error {
	errs := []error{d.wire(Options{}).Validate()}
	problem := func(format string, args ...any) { errs = append(errs, fmt.Errorf(format, args...)) }
	name, _ := findDriver(class, d.Driver)
	switch {
	case class == ClassLine && d.Driver != "":
		problem("driver %q: a line takes no driver", d.Driver)
	case class != ClassLine && drivers(class) == nil:
		problem("class %q: use generator, switch, meter or line", class)
	case d.Driver != "" && name == "":
		problem("driver %q: use one of %s", d.Driver, strings.Join(Drivers(class), ", "))
	}
	switch {
	case d.Commands == nil:
	case class != ClassSwitch || d.Driver != "":
		problem("commands describe a switch that has no driver")
	default:
		errs = append(errs, switches.Commands(*d.Commands).Validate())
	}
	if d.Unit != 0 && (name != modbus || d.Unit < 1 || d.Unit > 255) {
		problem("unit %d: only driver modbus takes a unit, from 1 to 255", d.Unit)
	}
	if most := map[string]int{numato: 64, modbus: 255}[name]; d.Relays < 0 || d.Relays > most {
		problem("relays %d: driver numato takes up to 64, modbus up to 255, and no other takes any", d.Relays)
	}
	if name == modbus && strings.EqualFold(d.Flow, "xon-xoff") {
		problem("flow xon-xoff would corrupt Modbus frames; use none")
	}
	return errors.Join(errs...)
}
