package scpiserver

import (
	"context"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/instruments/internal/ieee488"
)

// Call is one command being run. Its methods take the arguments in order; one
// that finds a bad argument queues the fault, and OK is then false.
type Call struct {
	// Context ends at a device clear.
	Context context.Context
	// N is the number in the header, and 1 if there is none.
	N int

	parser     *Parser
	arguments  []string
	fault      Fault
	indefinite bool
}

// OK reports whether the command has met no fault.
func (c *Call) OK() bool { return c.fault.Code == 0 }

// Fail queues the command's first fault.
func (c *Call) Fail(f Fault) {
	if c.OK() {
		c.fault = f
		c.parser.Queue(f)
	}
}

// More reports whether arguments are left.
func (c *Call) More() bool { return c.OK() && len(c.arguments) > 0 }

// Done reports whether all went well and no argument is left over.
func (c *Call) Done() bool {
	if c.More() {
		c.Fail(NotAllowed)
	}
	return c.OK()
}

func (c *Call) next() string {
	if len(c.arguments) == 0 {
		c.Fail(Missing)
		return ""
	}
	a := c.arguments[0]
	c.arguments = c.arguments[1:]
	return strings.TrimLeftFunc(a, isSpace)
}

// Text takes an argument, in capitals and without quotes.
func (c *Call) Text() string {
	return strings.ToUpper(strings.Trim(strings.TrimFunc(c.next(), isSpace), `"'`))
}

// Word takes one of the choices, written as in Handle, and returns its short form.
func (c *Call) Word(choices ...string) string {
	text := c.Text()
	for _, choice := range choices {
		if compile(choice).MatchString(text) {
			return longForm.ReplaceAllString(choice, "")
		}
	}
	c.Fail(IllegalValue)
	return ""
}

// Bool takes ON, OFF, 1 or 0.
func (c *Call) Bool() bool {
	w := c.Word("ON", "OFF", "1", "0")
	return w == "ON" || w == "1"
}

var numberSyntax = regexp.MustCompile(`^([-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?) *([UMK]?)(HZ|VPP|V|S|OHM)?$`)

// Number takes a number, with or without a unit. MIN and MAX give the bounds,
// which are not enforced; INF gives +Inf, and DEF and AUTO give NaN.
func (c *Call) Number(least, most float64) float64 {
	text := c.Text()
	switch text {
	case "MIN", "MINIMUM":
		return least
	case "MAX", "MAXIMUM":
		return most
	case "INF", "INFINITY":
		return math.Inf(1)
	case "DEF", "DEFAULT", "AUTO":
		return math.NaN()
	}
	m := numberSyntax.FindStringSubmatch(text)
	if m == nil || m[2] != "" && m[3] == "" {
		c.Fail(DataType)
		return 0
	}
	x, _ := strconv.ParseFloat(m[1], 64)
	if m[2] == "M" && (m[3] == "HZ" || m[3] == "OHM") {
		return x * 1e6
	}
	return x * map[string]float64{"": 1, "U": 1e-6, "M": 1e-3, "K": 1e3}[m[2]]
}

// Within takes a number that must lie within the bounds.
func (c *Call) Within(least, most float64) float64 {
	x := c.Number(least, most)
	if !(x >= least && x <= most) {
		c.Fail(OutOfRange)
	}
	return x
}

// IsBlock reports whether the next argument is a block.
func (c *Call) IsBlock() bool {
	return c.More() && strings.HasPrefix(strings.TrimLeftFunc(c.arguments[0], isSpace), "#")
}

// Block takes a definite-length block.
func (c *Call) Block() []byte {
	b := []byte(c.next())
	header, size, err := ieee488.BlockHeader(b)
	if err != nil || len(b) < header+size || strings.TrimFunc(string(b[header+size:]), isSpace) != "" {
		c.Fail(InvalidBlock)
		return nil
	}
	return b[header : header+size]
}

// Skip takes the next argument if it is that word.
func (c *Call) Skip(word string) bool {
	is := c.More() && strings.EqualFold(strings.TrimFunc(c.arguments[0], isSpace), word)
	if is {
		c.next()
	}
	return is
}
