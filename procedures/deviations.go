package procedures

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// mostRepeats keeps a slip of the finger from filling the room with paper.
const mostRepeats = 100

// applyToSuite makes and lists the variant's changes that are not to one clause.
func (v *Variant) applyToSuite(std *standard, suite *Suite) error {
	deviate := func(format string, args ...any) {
		suite.Deviations = append(suite.Deviations, fmt.Sprintf(format, args...))
	}
	if v.Standard != "" && fold(v.Standard) != std.ID {
		return fmt.Errorf("it is a variant of %q, and the standard chosen is %s", v.Standard, std.ID)
	}
	if v.Name != "" {
		suite.Notes = append(suite.Notes, fmt.Sprintf("The laboratory's variant “%s” was applied.", v.Name))
	}
	if err := checkRepeats(v.Repeats); err != nil {
		return err
	}
	if v.Repeats != nil && *v.Repeats != std.repeats {
		deviate("Readings of each point: %d instead of %d.", *v.Repeats, std.repeats)
	}
	if v.ValidMonths != nil && *v.ValidMonths != suite.ValidMonths {
		if *v.ValidMonths < 1 || *v.ValidMonths > 1200 {
			return fmt.Errorf("valid-months is %d: use 1 to 1200", *v.ValidMonths)
		}
		deviate("Validity: %d months instead of %d.", *v.ValidMonths, suite.ValidMonths)
		suite.ValidMonths = *v.ValidMonths
	}
	for _, name := range slices.Sorted(maps.Keys(v.Conditions)) {
		old, now, err := changeCondition(suite.Conditions, name, v.Conditions[name])
		if err != nil {
			return err
		}
		if now != old {
			deviate("Condition %s: %s instead of %s.", old.Name, limitText(&now.Lower, &now.Upper, now.Unit), limitText(&old.Lower, &old.Upper, old.Unit))
		}
	}
	seen := map[string]bool{}
	for _, change := range v.Clauses {
		c, err := std.findClause(change.Clause)
		if err != nil {
			return err
		}
		if seen[c.number] {
			return fmt.Errorf("clause %s is listed twice: join the entries", c.number)
		}
		seen[c.number] = true
	}
	if v.Waveform != nil {
		if !std.ownWaveform {
			return fmt.Errorf("%s uses no test waveform: leave it out", std.Title)
		}
		if _, err := newTestSignal(v.Waveform); err != nil {
			return fmt.Errorf("waveform: %w", err)
		}
		deviate("The laboratory's own waveform (%d samples) and table replace the EEG-7 signal.", len(v.Waveform.Samples))
	}
	return nil
}

func changeCondition(conditions []Condition, name string, to Range) (old, now Condition, err error) {
	var names []string
	for i, c := range conditions {
		if names = append(names, c.Name); c.Name != fold(name) {
			continue
		}
		now = c
		if to.Lower != nil {
			now.Lower = *to.Lower
		}
		if to.Upper != nil {
			now.Upper = *to.Upper
		}
		if !(now.Lower < now.Upper) || !finite(now.Upper-now.Lower) {
			return c, c, fmt.Errorf("condition %s would run from %g to %g: the lower end must be below the upper", name, now.Lower, now.Upper)
		}
		conditions[i] = now
		return c, now, nil
	}
	return old, now, fmt.Errorf("unknown condition %q: use %s", name, strings.Join(names, ", "))
}

func checkRepeats(n *int) error {
	if n != nil && (*n < 1 || *n > mostRepeats) {
		return fmt.Errorf("repeats is %d: use 1 to %d", *n, mostRepeats)
	}
	return nil
}

// build builds a clause as the variant has it, and lists the deviations.
func (v *Variant) build(std *standard, c clause, b *builder) ([]string, error) {
	var change ClauseVariant
	for _, candidate := range v.Clauses {
		if found, _ := std.findClause(candidate.Clause); found.number == c.number {
			change = candidate
		}
	}
	var deviations []string
	if v.Repeats != nil {
		b.repeats = *v.Repeats
	}
	if err := checkRepeats(change.Repeats); err != nil {
		return nil, err
	}
	if change.Repeats != nil && *change.Repeats != b.repeats {
		b.repeats = *change.Repeats
		deviations = append(deviations, fmt.Sprintf("readings of each point: %d instead of %d.", b.repeats, std.repeats))
	}
	if change.Points != nil {
		if err := checkTable(change.Points, c.method.table); err != nil {
			return nil, err
		}
		b.table = change.Points
		if rows := rowsOnlyIn(c.method.table, b.table); rows != "" {
			deviations = append(deviations, "points left out: "+rows+".")
		}
		if rows := rowsOnlyIn(b.table, c.method.table); rows != "" {
			deviations = append(deviations, "points added: "+rows+".")
		}
	}
	c.method.build(b)
	if len(b.Checklist) > 0 && (change.Repeats != nil || change.Limits != nil) {
		return nil, errors.New("it is a checklist, and has no limits or repeats to change")
	}
	if b.NotApplicable == "" && b.err == nil {
		changed, err := changeLimits(b.Points, change.Limits)
		if err != nil {
			return nil, err
		}
		deviations = append(deviations, changed...)
		if !slices.ContainsFunc(b.Points, func(p Point) bool { return p.Lower != nil || p.Upper != nil }) {
			return nil, errors.New("no point with a limit is left")
		}
	}
	for i, text := range deviations {
		deviations[i] = c.number + ": " + text
	}
	return deviations, nil
}

// columns returns a row's values, with the names and units of Row's fields.
func (r Row) columns() [4]column {
	return [...]column{
		{"sensitivity", "µV/mm", float64(r.Sensitivity)}, {"amplitude", "µV", float64(r.Amplitude)},
		{"speed", "mm/s", float64(r.Speed)}, {"frequency", "Hz", float64(r.Frequency)},
	}
}

type column struct {
	name, unit string
	value      float64
}

// checkTable demands that rows fill just the columns that the standard's do.
func checkTable(rows, standard []Row) error {
	if standard == nil {
		return errors.New("it has no table of points to replace")
	}
	if len(rows) == 0 {
		return errors.New("its list of points is empty: give at least one, or leave the list out")
	}
	for i, row := range rows {
		for k, c := range row.columns() {
			switch used := standard[0].columns()[k].value != 0; {
			case used && (c.value <= 0 || !finite(c.value)):
				return fmt.Errorf("point %d needs its %s, above 0 (in %s)", i+1, c.name, c.unit)
			case !used && c.value != 0:
				return fmt.Errorf("point %d gives the %s, which this clause's table does not have", i+1, c.name)
			}
		}
	}
	return nil
}

// rowsOnlyIn lists the rows of a that b lacks.
func rowsOnlyIn(a, b []Row) string {
	var texts []string
	for _, row := range a {
		if slices.Contains(b, row) {
			continue
		}
		var parts []string
		for _, c := range row.columns() {
			if c.value != 0 {
				parts = append(parts, number(c.value)+" "+c.unit)
			}
		}
		texts = append(texts, strings.Join(parts, ", "))
	}
	return strings.Join(texts, "; ")
}

// changeLimits applies limits to points, and describes what differs in the end.
func changeLimits(points []Point, limits []Limit) ([]string, error) {
	before := slices.Clone(points)
	for _, limit := range limits {
		if err := limit.apply(points); err != nil {
			return nil, err
		}
	}
	var changes []string
	labels := map[string][]string{}
	for i, p := range points {
		was, now := limitText(before[i].Lower, before[i].Upper, p.Unit), limitText(p.Lower, p.Upper, p.Unit)
		if p.Lower != nil && p.Upper != nil && *p.Lower > *p.Upper {
			return nil, fmt.Errorf("the limits of %q would be %s: the lower must be below the upper", p.Label, now)
		}
		change := now + " instead of " + was
		if was == now || slices.Contains(labels[change], p.Label) {
			continue
		}
		if labels[change] == nil {
			changes = append(changes, change)
		}
		labels[change] = append(labels[change], p.Label)
	}
	for i, change := range changes {
		changes[i] = fmt.Sprintf("limit %s, for %s.", change, strings.Join(labels[change], "; "))
	}
	return changes, nil
}

func (l Limit) apply(points []Point) error {
	if l.Lower == nil && l.Upper == nil {
		return errors.New("a limit gives neither lower nor upper")
	}
	if l.Lower != nil && !finite(*l.Lower) || l.Upper != nil && !finite(*l.Upper) {
		return errors.New("a limit is not a finite number")
	}
	picked, units := false, map[string]bool{}
	var labels []string
	for i := range points {
		p := &points[i]
		if !slices.Contains(labels, p.Label) {
			labels = append(labels, p.Label)
		}
		if !l.picks(*p) {
			continue
		}
		picked, units[p.Unit] = true, true
		if l.Lower != nil {
			p.Lower = new(*l.Lower)
		}
		if l.Upper != nil {
			p.Upper = new(*l.Upper)
		}
	}
	switch {
	case !picked:
		return fmt.Errorf("the limit for %q fits no point; the labels are: %s", l.Label, strings.Join(labels, "; "))
	case len(units) > 1:
		return fmt.Errorf("the limit for %q fits points in different units (%s): narrow its label", l.Label, strings.Join(slices.Sorted(maps.Keys(units)), ", "))
	}
	return nil
}

func (l Limit) picks(p Point) bool {
	if strings.TrimSpace(l.Label) == "" {
		return (l.Lower == nil || p.Lower != nil) && (l.Upper == nil || p.Upper != nil)
	}
	// Keyboards have several ways to write µ and Ω, and spaces do not count.
	spelling := strings.NewReplacer("\u00b5", "u", "\u03bc", "u", "ω", "ohm", " ", "")
	parts := func(label string) []string { return strings.Split(spelling.Replace(fold(label)), ",") }
	have := parts(p.Label)
	return !slices.ContainsFunc(parts(l.Label), func(part string) bool { return !slices.Contains(have, part) })
}

// limitText writes limits for a person, with enough figures to show any change.
func limitText(lower, upper *float64, unit string) string {
	var text string
	switch {
	case lower == nil && upper == nil:
		return "none"
	case lower == nil:
		text = fmt.Sprintf("≤ %.10g", rounded(*upper, 6))
	case upper == nil:
		text = fmt.Sprintf("≥ %.10g", rounded(*lower, 6))
	case *lower == *upper:
		text = fmt.Sprintf("%.10g", rounded(*upper, 6))
	case *lower == -*upper && *upper > 0:
		text = fmt.Sprintf("±%.10g", rounded(*upper, 6))
	default:
		text = fmt.Sprintf("%.10g to %.10g", rounded(*lower, 6), rounded(*upper, 6))
	}
	return strings.TrimSpace(text + " " + unit)
}
