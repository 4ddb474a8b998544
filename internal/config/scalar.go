package config

import (
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// Quantities that only files need.
type (
	volts   float64
	ohms    float64
	ratio   float64
	percent float64
	// word is a keyword, read in any letter case.
	word string
)

var units = map[reflect.Type]unit{
	reflect.TypeFor[trace.Hertz]():            hertzUnit,
	reflect.TypeFor[trace.Seconds]():          secondUnit,
	reflect.TypeFor[trace.Microvolts]():       microvoltUnit,
	reflect.TypeFor[trace.Millimetres]():      lengthUnit,
	reflect.TypeFor[procedures.Sensitivity](): sensitivityUnit,
	reflect.TypeFor[procedures.Speed]():       speedUnit,
	reflect.TypeFor[volts]():                  voltUnit,
	reflect.TypeFor[ohms]():                   ohmUnit,
	reflect.TypeFor[ratio]():                  ratioUnit,
	reflect.TypeFor[percent]():                percentUnit,
}

var (
	dateType     = reflect.TypeFor[time.Time]()
	durationType = reflect.TypeFor[time.Duration]()
)

// scalar reads text as a value of type t. The type alone decides, so that a
// serial number such as 007 or 1e5 stays text.
func scalar(text string, t reflect.Type) (any, error) {
	switch t {
	case dateType:
		return parseDate(text)
	case durationType:
		return parseDuration(text)
	case reflect.TypeFor[word]():
		return strings.ToLower(strings.TrimSpace(text)), nil
	case reflect.TypeFor[percent]():
		if _, suffix := splitNumber(text); suffix == "" {
			return nil, fmt.Errorf("%q could be a fraction or a percentage; write it like %s", text, percentUnit.example)
		}
	}
	switch t.Kind() {
	case reflect.String:
		return text, nil
	case reflect.Bool:
		return ParseSwitch(text)
	case reflect.Float64:
		if u, ok := units[t]; ok {
			return u.parse(text)
		}
		return plainUnit.parse(text)
	}
	return parseInteger(text)
}
