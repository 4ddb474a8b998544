package procedures

import (
	"errors"
	"fmt"
	"maps"
	"slices"
)

// check refuses a profile that would leave a clause without a meaning.
func (d Device) check() error {
	if d.Channels < 1 {
		return errors.New("it has no channels")
	}
	if len(d.Leads) > 0 && len(d.Leads) != d.Channels {
		return fmt.Errorf("it names %d leads for %d channels", len(d.Leads), d.Channels)
	}
	if s := d.CalibratorShape; s != "" && s != Square && s != Sine {
		return fmt.Errorf("the calibrator's shape is %q: use square or sine", s)
	}
	return errors.Join(
		positive("sensitivities", d.Sensitivities, true),
		positive("speeds", d.Speeds, true),
		positive("time constants", d.TimeConstants, true),
		positive("low-pass filters", d.LowPasses, true),
		positive("calibrator voltages", d.Calibrator, false),
		among("time constant", d.WorkingBand.TimeConstant, d.TimeConstants),
		among("low-pass filter", d.WorkingBand.LowPass, d.LowPasses),
		notNegative("calibrator's frequency", float64(d.CalibratorFrequency)),
		notNegative("time marker's interval", float64(d.Marker)),
	)
}

func (s Site) check() error {
	if s.Mains != 50 && s.Mains != 60 {
		return fmt.Errorf("the mains frequency is %g Hz: use 50 or 60", s.Mains)
	}
	if !(s.MainsVolts > 0) || !finite(s.MainsVolts) {
		return fmt.Errorf("the mains voltage is %g V: give the supply's nominal voltage", s.MainsVolts)
	}
	for _, name := range slices.Sorted(maps.Keys(s.Parts)) {
		if p := s.Parts[name]; !(p.Ohms > 0 && p.Uncertainty >= 0 && finite(p.Ohms+p.Uncertainty)) {
			return fmt.Errorf("part %s is %g ± %g Ω: give a positive resistance and its uncertainty", name, p.Ohms, p.Uncertainty)
		}
	}
	return nil
}

func positive[T ~float64](name string, list []T, required bool) error {
	if required && len(list) == 0 {
		return fmt.Errorf("it lists no %s: give every position of the switch", name)
	}
	for _, v := range list {
		if v <= 0 || !finite(float64(v)) {
			return fmt.Errorf("its %s include %g: each must be above 0", name, float64(v))
		}
	}
	return nil
}

func among[T ~float64](name string, v T, list []T) error {
	if len(list) > 0 && !slices.Contains(list, v) {
		return fmt.Errorf("the working band's %s, %g, is not among the positions %v", name, float64(v), list)
	}
	return nil
}

func notNegative(name string, v float64) error {
	if v < 0 || !finite(v) {
		return fmt.Errorf("the %s is %g: it must be above 0, or left out", name, v)
	}
	return nil
}
