package edf

import (
	"fmt"
	"strings"
)

// microvoltsPer returns the µV in one of a unit, or 0 if it is no voltage.
func microvoltsPer(unit string) float64 {
	switch strings.ToLower(unit) {
	case "nv":
		return 1e-3
	// The last two are мкВ in Windows-1251 and μV in Shift JIS, read as Latin-1.
	case "uv", "µv", "μv", "uvolt", "uvolts", "microv", "microvol", "mcv", "мкв", "ìêâ", "\u0083êv":
		return 1
	case "mv", "mvolt", "mvolts", "milliv", "millivol", "мв", "ìâ":
		return 1e3
	case "v", "volt", "volts", "в":
		return 1e6
	}
	return 0
}

// scale returns the µV of digital zero and of one digital step.
func (s Signal) scale() (zero, step float64, err error) {
	factor := microvoltsPer(s.Unit)
	switch {
	case s.Unit == "":
		return 0, 0, fmt.Errorf("signal %q states no unit, so its voltage is unknown; export it in uV", s.Label)
	case factor == 0:
		return 0, 0, fmt.Errorf("signal %q is in the unit %q, which is not a known unit of voltage (nV, uV, mV, V)", s.Label, s.Unit)
	case s.DigitalMin >= s.DigitalMax:
		return 0, 0, fmt.Errorf("signal %q has the empty digital range %d to %d; the header is damaged", s.Label, s.DigitalMin, s.DigitalMax)
	case s.PhysicalMin == s.PhysicalMax:
		return 0, 0, fmt.Errorf("signal %q has the empty physical range %g to %g; the header is damaged", s.Label, s.PhysicalMin, s.PhysicalMax)
	}
	return factor * (s.PhysicalMin - float64(s.DigitalMin)*s.step()), factor * s.step(), nil
}
