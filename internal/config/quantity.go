package config

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// unit says how a quantity may be written.
type unit struct {
	// example shows the unit in which a bare number is taken.
	example string
	// symbols holds each spelling in lower case, and its size in that unit.
	symbols map[string]float64
	// prefixes lists the SI prefixes that make sense.
	prefixes string
}

var (
	plainUnit       = unit{example: "10"}
	ratioUnit       = unit{"10001", map[string]float64{"": 1, ":1": 1}, "k"}
	hertzUnit       = unit{"50 Hz", map[string]float64{"hz": 1, "hertz": 1, "гц": 1}, "k"}
	voltUnit        = unit{"230 V", map[string]float64{"v": 1, "vac": 1, "volt": 1, "volts": 1}, ""}
	microvoltUnit   = unit{"50 µV", map[string]float64{"v": 1e6, "vpp": 1e6}, "µm"}
	sensitivityUnit = unit{"10 µV/mm", map[string]float64{"v/mm": 1e6, "v/cm": 1e5}, "µm"}
	speedUnit       = unit{"30 mm/s", map[string]float64{"mm/s": 1, "mm/sec": 1, "cm/s": 10}, ""}
	lengthUnit      = unit{"300 mm", map[string]float64{"mm": 1, "cm": 10, "m": 1000, "in": 25.4}, ""}
	ohmUnit         = unit{"4.7 kΩ", map[string]float64{"": 1, "ω": 1, "ohm": 1, "ohms": 1, "r": 1}, "kM"}
	percentUnit     = unit{"0.05 %", map[string]float64{"%": 1, "ppm": 1e-4}, ""}
	secondUnit      = unit{"0.3 s", map[string]float64{
		"ms": 1e-3, "s": 1, "sec": 1, "second": 1, "seconds": 1, "m": 60, "min": 60, "mins": 60, "minute": 60, "minutes": 60,
		"h": 3600, "hr": 3600, "hour": 3600, "hours": 3600, "d": 86400, "day": 86400, "days": 86400,
	}, ""}
)

// parse reads a number, with or without its unit.
func (u unit) parse(text string) (float64, error) {
	digits, suffix := splitNumber(strings.TrimSpace(text))
	// An engineer's 4k7.
	if len(suffix) > 1 && strings.ContainsAny(suffix[:1], "kKMrR") && u.symbols[""] != 0 && allDigits(suffix[1:]) && allDigits(digits) {
		digits, suffix = digits+"."+suffix[1:], suffix[:1]
	}
	value, err := parseNumber(digits)
	if digits == "" {
		err = fmt.Errorf("%q is not a number; write it like %s", text, u.example)
	}
	if err != nil || suffix == "" {
		return value, err
	}
	suffix = strings.NewReplacer(" ", "", "μ", "µ", "\u039c", "µ").Replace(suffix)
	if size, ok := u.symbols[strings.ToLower(suffix)]; ok {
		return scaled(value, size)
	}
	prefix := []rune(suffix)[0]
	size, ok := u.symbols[strings.ToLower(suffix[len(string(prefix)):])]
	switch {
	case !ok:
	case strings.ContainsRune("µuU", prefix) && strings.Contains(u.prefixes, "µ"):
		return scaled(value, size*1e-6)
	case strings.ContainsRune("kK", prefix) && strings.Contains(u.prefixes, "k"):
		return scaled(value, size*1e3)
	case prefix == 'm' && strings.Contains(u.prefixes, "m"):
		return scaled(value, size*1e-3)
	case prefix == 'M' && strings.Contains(u.prefixes, "M"):
		return scaled(value, size*1e6)
	case prefix == 'm' || prefix == 'M':
		return 0, fmt.Errorf("%q could be milli or mega; write it like %s", text, u.example)
	}
	return 0, fmt.Errorf("%q has a unit that does not fit here; write it like %s", text, u.example)
}

// scaled multiplies without binary dust, so that 300 ms equals 0.3 s.
func scaled(value, size float64) (float64, error) {
	v, err := strconv.ParseFloat(strconv.FormatFloat(value*size, 'g', 14, 64), 64)
	if err != nil || math.IsInf(v, 0) {
		return 0, fmt.Errorf("%g is too large", value)
	}
	return v, nil
}

func splitNumber(text string) (digits, suffix string) {
	runes := []rune(text)
	digit := func(i int) bool { return i < len(runes) && runes[i] >= '0' && runes[i] <= '9' }
	n := 0
scan:
	for ; n < len(runes); n++ {
		switch r := runes[n]; {
		case digit(n), n == 0 && strings.ContainsRune("+-−", r), r == '.' || r == ',':
		case strings.ContainsRune(" _'’", r) && n > 0 && digit(n+1):
		case (r == 'e' || r == 'E') && n > 0 && digit(n+1):
		case (r == 'e' || r == 'E') && n > 0 && digit(n+2) && strings.ContainsRune("+-", runes[n+1]):
			n++
		default:
			break scan
		}
	}
	return string(runes[:n]), strings.TrimSpace(string(runes[n:]))
}

func allDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// parseNumber takes a decimal point or comma, and thousands set apart by
// spaces. A comma that could be either is refused.
func parseNumber(text string) (float64, error) {
	s := strings.NewReplacer("−", "-", "_", " ", "'", " ", "’", " ").Replace(text)
	if strings.Contains(s, " ") {
		if ok, _ := regexp.MatchString(`^[+-]?\d{1,3}( \d{3})+([.,]\d+)?$`, s); !ok {
			return 0, fmt.Errorf("%q looks like several numbers; put one here, or a list in brackets", text)
		}
		s = strings.Replace(strings.ReplaceAll(s, " ", ""), ",", ".", 1)
	}
	if strings.Contains(s, ",") {
		if grouped, _ := regexp.MatchString(`^[+-]?[1-9]\d{0,2},\d{3}$`, s); grouped {
			return 0, fmt.Errorf("%q is ambiguous; write %s or %s", text, strings.ReplaceAll(s, ",", ""), strings.ReplaceAll(s, ",", "."))
		}
		if grouped, _ := regexp.MatchString(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`, s); grouped {
			s = strings.ReplaceAll(s, ",", "")
		}
		s = strings.Replace(s, ",", ".", 1)
	}
	v, err := strconv.ParseFloat(s, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return v, nil
}

// ParseNumber reads a bare number as a person types it.
func ParseNumber(text string) (float64, error) { return plainUnit.parse(text) }

func parseInteger(text string) (int, error) {
	v, err := plainUnit.parse(text)
	if err == nil && (v != math.Trunc(v) || math.Abs(v) > math.MaxInt32) {
		err = fmt.Errorf("%q is not a whole number of a sensible size", text)
	}
	return int(v), err
}

func parseDuration(text string) (time.Duration, error) {
	if d, err := time.ParseDuration(strings.ToLower(text)); err == nil {
		return d, nil
	}
	seconds, err := secondUnit.parse(text)
	if _, suffix := splitNumber(text); err == nil && suffix == "" && seconds != 0 {
		err = fmt.Errorf("%q has no unit; write %s s or %s min", text, text, text)
	}
	if err == nil && math.Abs(seconds) > 1e9 {
		err = fmt.Errorf("%q is too long", text)
	}
	return time.Duration(seconds * float64(time.Second)), err
}

// ParseSwitch reads yes or no in its usual spellings.
func ParseSwitch(text string) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "true", "yes", "y", "on", "1":
		return true, nil
	case "false", "no", "n", "off", "0":
		return false, nil
	}
	return false, fmt.Errorf("%q is neither yes nor no", text)
}
