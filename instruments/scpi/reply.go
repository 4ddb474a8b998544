package scpi

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/instruments"
)

// Error is an entry of an instrument's error queue.
type Error struct {
	Code    int
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("error %+d, %s", e.Code, e.Message) }

func parseError(reply string) (*Error, error) {
	code, message, _ := strings.Cut(reply, ",")
	n, err := strconv.Atoi(strings.TrimSpace(code))
	if err != nil {
		return nil, fmt.Errorf("%q is not an entry of an error queue", brief(reply))
	}
	return &Error{Code: n, Message: strings.Trim(message, `" `)}, nil
}

// ParseNumber reads a decimal number, the same in every locale. SCPI's 9.9E37,
// which stands for an overload or for infinity, gives an infinity of its sign,
// and 9.91E37 gives NaN.
func ParseNumber(s string) (float64, error) {
	s = strings.TrimSpace(s)
	switch strings.ToUpper(s) {
	case "INF", "INFINITY":
		return math.Inf(1), nil
	case "NINF", "NINFINITY":
		return math.Inf(-1), nil
	}
	x, err := strconv.ParseFloat(s, 64)
	switch {
	case err != nil || strings.ContainsAny(s, "xXnN_"):
		return 0, fmt.Errorf("%q is not a number", brief(s))
	case math.Abs(x/9.91e37-1) < 1e-4:
		return math.NaN(), nil
	case math.Abs(x) > 9e37:
		return math.Copysign(math.Inf(1), x), nil
	}
	return x, nil
}

// ParseNumbers reads a list of numbers with commas between them.
func ParseNumbers(s string) ([]float64, error) {
	numbers := make([]float64, 0, strings.Count(s, ",")+1)
	for field := range strings.SplitSeq(s, ",") {
		x, err := ParseNumber(field)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

// FormatNumber writes a number with 12 significant digits, however small it is.
func FormatNumber(x float64) string { return strconv.FormatFloat(x, 'G', 12, 64) }

func isOne(reply string) bool { return reply == "1" || reply == "+1" }

var nameSyntax = regexp.MustCompile(`^[A-Za-z][ -~]{2,}$`)

// isName reports whether a line could be an answer to *IDN?.
func isName(line string) bool { return nameSyntax.MatchString(line) }

// parseIdentity reads an answer to *IDN?. One that is not of the standard's four
// fields is all taken for the model.
func parseIdentity(reply string) (id instruments.Identity, standard bool) {
	f := strings.SplitN(reply, ",", 4)
	if len(f) < 4 || !isName(reply) {
		return instruments.Identity{Model: reply}, false
	}
	for i := range f {
		f[i] = strings.TrimSpace(f[i])
	}
	return instruments.Identity{Vendor: f[0], Model: f[1], Serial: f[2], Firmware: f[3]}, true
}
