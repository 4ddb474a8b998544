package generators

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/internal/ieee488"
	"github.com/eegbench/eegbench/instruments/scpi"
)

// setting is how one value is set and read. In set and query, {n} stands for the
// output and {v} for the value. Its zero value is a setting that a family lacks.
type setting struct {
	set, query string
	// field, if given, picks the value out of the query's reply.
	field func(reply string) string
}

// header is a setting of ordinary SCPI.
func header(h string) setting { return setting{set: h + " {v}", query: h + "?"} }

func expand(template string, output int, value string) string {
	return strings.ReplaceAll(strings.ReplaceAll(template, "{n}", strconv.Itoa(output)), "{v}", value)
}

// step is a value for a setting, and the test of what is read back.
type step struct {
	setting
	name, value string
	agrees      func(reply string) bool
}

// unread is a step on the way, which a later one may undo.
func unread(s setting, value string) step { return step{setting: s, value: value} }

func word(s setting, name, value string) step {
	return step{s, name, value, func(reply string) bool {
		reply = strings.ToUpper(strings.Trim(reply, `" `))
		if x, err := scpi.ParseNumber(reply); err == nil {
			reply = map[float64]string{0: "OFF", 1: "ON", math.Inf(1): "INF"}[x]
		}
		return strings.HasPrefix(reply, strings.ToUpper(value))
	}}
}

func number(s setting, name string, value, relative, absolute float64) step {
	return step{s, name, scpi.FormatNumber(value), func(reply string) bool {
		x, err := scpi.ParseNumber(strings.TrimRight(reply, "HZVSzvs%"))
		return err == nil && math.Abs(x-value) <= relative*math.Abs(value)+absolute
	}}
}

// hertz allows for replies of seven digits and for steps of 1 µHz.
func hertz(s setting, name string, f instruments.Hertz) step {
	return number(s, name, float64(f), 1e-6, 1e-6)
}

// joined makes one message of several commands, each from the root.
func joined(commands []string) string {
	return strings.ReplaceAll(strings.Join(commands, ";:"), ";:*", ";*")
}

// perMessage is how many commands the family takes in one message.
func (f *Family) perMessage() int {
	if f.compound {
		return 8
	}
	return 1
}

// send sets the steps' values.
func (g *Generator) send(ctx context.Context, output int, steps []step) error {
	var commands []string
	for _, s := range steps {
		if s.set != "" {
			commands = append(commands, expand(s.set, output, s.value))
		}
	}
	for batch := range slices.Chunk(commands, g.family.perMessage()) {
		if err := g.conn.Write(ctx, joined(batch)); err != nil {
			return err
		}
	}
	return nil
}

// verify reads the steps' values back.
func (g *Generator) verify(ctx context.Context, output int, steps []step) error {
	steps = slices.DeleteFunc(slices.Clone(steps), func(s step) bool { return s.query == "" || s.agrees == nil })
	var queries []string
	for _, s := range steps {
		if q := expand(s.query, output, ""); !slices.Contains(queries, q) {
			queries = append(queries, q)
		}
	}
	var replies []string
	for batch := range slices.Chunk(queries, g.family.perMessage()) {
		reply, err := g.conn.Query(ctx, joined(batch))
		if err != nil {
			return err
		}
		parts := ieee488.Split(reply, ';')
		if len(parts) != len(batch) {
			return fmt.Errorf("%s was answered by %q", joined(batch), reply)
		}
		replies = append(replies, parts...)
	}
	for _, s := range steps {
		if err := s.judge(output, replies[slices.Index(queries, expand(s.query, output, ""))]); err != nil {
			return err
		}
	}
	return nil
}

// setAndVerify does one step in the fewest exchanges.
func (g *Generator) setAndVerify(ctx context.Context, output int, s step) error {
	message := expand(s.query, output, "")
	if g.family.compound {
		message = joined([]string{expand(s.set, output, s.value), message})
	} else if err := g.send(ctx, output, []step{s}); err != nil {
		return err
	}
	reply, err := g.conn.Query(ctx, message)
	if err != nil {
		return err
	}
	return s.judge(output, reply)
}

func (s step) judge(output int, reply string) error {
	if s.field != nil {
		reply = s.field(reply)
	}
	if s.agrees(reply) {
		return nil
	}
	return fmt.Errorf("output %d: the %s was set to %s but reads back as %q; the generator cannot give this signal, or was changed", output, s.name, s.value, reply)
}
