package procedures

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/eegbench/eegbench/trace"
)

// Standard describes a standard that Build knows.
type Standard struct {
	// ID is the name for Selection.Standard.
	ID string
	// Title cites the standard, and Scope says what it is for.
	Title, Scope string
}

// standard is a profile: which procedures apply, under which clause numbers.
type standard struct {
	Standard
	validMonths int
	warmUp      time.Duration
	repeats     int
	// partTolerance is that of the resistors R4 to R12, relative.
	partTolerance float64
	conditions    func(Site) []Condition
	clauses       []clause
	// ownWaveform is set if a variant may bring its own test signal.
	ownWaveform bool
	// notes returns what a report must state for a device and a kind.
	notes func(d Device, kind string) []string
	// admit, unless nil, refuses what is outside the standard's scope.
	admit func(Device, Site) error
}

// clause gives a method its number in a standard.
type clause struct {
	number string
	method method
	when   occasion
}

// occasion says which kinds of verification include a clause.
type occasion bool

const (
	always      occasion = true
	initialOnly occasion = false // and after repair
)

// method is a procedure before it has met a device.
type method struct {
	id, title string
	// table, unless nil, holds the test points, which a variant may replace.
	table []Row
	build func(*builder)
}

// and returns the method with one more step in its building.
func (m method) and(step func(*builder)) method {
	build := m.build
	m.build = func(b *builder) {
		build(b)
		step(b)
	}
	return m
}

// readAs returns the method with one more interpretation.
func (m method) readAs(interpretation string) method {
	return m.and(func(b *builder) { b.interpret(interpretation) })
}

var standards = []*standard{&r89, &dlvn44, &isiri13125, &encephalan}

// Standards lists the standards that Build knows.
func Standards() []Standard {
	var list []Standard
	for _, s := range standards {
		list = append(list, s.Standard)
	}
	return list
}

// Build applies a standard to a device. The variant may be nil. The suite's
// Selection is sel in its canonical spelling.
func Build(sel Selection, d Device, site Site, variant *Variant) (*Suite, error) {
	std, sel, err := resolve(sel)
	if err != nil {
		return nil, err
	}
	if err := d.check(); err != nil {
		return nil, fmt.Errorf("device profile: %w", err)
	}
	if err := site.check(); err != nil {
		return nil, fmt.Errorf("bench: %w", err)
	}
	if std.admit != nil {
		if err := std.admit(d, site); err != nil {
			return nil, fmt.Errorf("%s: %w", std.Title, err)
		}
	}
	suite := &Suite{
		Selection: sel, Title: std.Title, ValidMonths: std.validMonths, WarmUp: std.warmUp,
		Conditions: std.conditions(site), Notes: std.notes(d, sel.Kind),
	}
	if variant == nil {
		variant = &Variant{}
	}
	if err := variant.applyToSuite(std, suite); err != nil {
		return nil, fmt.Errorf("variant: %w", err)
	}
	// Every clause is built, whether chosen or not, so that a variant is checked
	// whole and a shared segment has the same key in every selection.
	var segments []Segment
	turns := map[string]func(trace.Trace) (trace.Turns, error){}
	for _, c := range std.clauses {
		b := &builder{
			Procedure: Procedure{ID: c.method.id, Clause: c.number, Title: c.method.title},
			device:    d, site: site, repeats: std.repeats, table: c.method.table,
			partTolerance: std.partTolerance, waveform: variant.Waveform, known: &segments, turns: turns,
		}
		deviations, err := variant.build(std, c, b)
		if err != nil {
			return nil, fmt.Errorf("variant: clause %s: %w", c.number, err)
		}
		if !sel.includes(c) {
			continue
		}
		if b.err != nil {
			return nil, fmt.Errorf("%s, clause %s: %w", std.Title, c.number, b.err)
		}
		suite.Procedures = append(suite.Procedures, b.Procedure)
		suite.Deviations = append(suite.Deviations, deviations...)
	}
	return suite, nil
}

func (sel Selection) includes(c clause) bool {
	if len(sel.Only) > 0 {
		return slices.Contains(sel.Only, c.number)
	}
	return c.when == always || sel.Kind != "subsequent"
}

// resolve finds the standard and spells the selection as the standard does.
func resolve(sel Selection) (*standard, Selection, error) {
	std, err := findStandard(sel.Standard)
	if err != nil {
		return nil, sel, err
	}
	canonical := Selection{Standard: std.ID, Kind: fold(sel.Kind)}
	switch canonical.Kind {
	case "initial", "subsequent", "repair":
	case "periodic":
		canonical.Kind = "subsequent"
	default:
		return nil, sel, fmt.Errorf("unknown kind of verification %q: use initial, subsequent (or periodic) or repair", sel.Kind)
	}
	chosen := map[string]bool{}
	for _, name := range sel.Only {
		c, err := std.findClause(name)
		if err != nil {
			return nil, sel, err
		}
		chosen[c.number] = true
	}
	for _, c := range std.clauses {
		if chosen[c.number] {
			canonical.Only = append(canonical.Only, c.number)
		}
	}
	return std, canonical, nil
}

func findStandard(id string) (*standard, error) {
	var ids []string
	for _, s := range standards {
		if s.ID == fold(id) {
			return s, nil
		}
		ids = append(ids, s.ID)
	}
	return nil, fmt.Errorf("unknown standard %q: use %s", id, strings.Join(ids, ", "))
}

// findClause finds a clause by its number or by its procedure's ID.
func (s *standard) findClause(name string) (clause, error) {
	// The Encephalan method numbers its clauses with a Cyrillic letter.
	want := strings.NewReplacer("б", "b", "в", "b").Replace(fold(name))
	var numbers []string
	for _, c := range s.clauses {
		if want == fold(c.number) || want == c.method.id {
			return c, nil
		}
		numbers = append(numbers, c.number)
	}
	return clause{}, fmt.Errorf("%s has no clause %q: use %s", s.Title, name, strings.Join(numbers, ", "))
}

func fold(s string) string { return strings.ToLower(strings.TrimSpace(s)) }
