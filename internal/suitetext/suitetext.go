// Package suitetext prints what a standard will apply, for a person to hold
// beside its text.
package suitetext

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

// width is the column at which prose is wrapped.
const width = 100

// Example returns a device that has every setting which a standard asks for, and
// a site that suits every standard.
func Example(standard string) (procedures.Device, procedures.Site) {
	d := procedures.Device{
		Channels:      8,
		Sensitivities: []procedures.Sensitivity{1, 2, 5, 10, 20, 50, 100, 200},
		Speeds:        []procedures.Speed{15, 30, 60},
		TimeConstants: []trace.Seconds{0.1, 0.3, 1},
		LowPasses:     []trace.Hertz{15, 35, 70, 150},
		WorkingBand:   procedures.Band{TimeConstant: 1, LowPass: 150},
		Calibrator:    []trace.Microvolts{2, 5, 10, 20, 50, 100, 200, 500, 1000},
		Marker:        1,
		Ohmmeter:      true,
	}
	if strings.EqualFold(strings.TrimSpace(standard), "encephalan") {
		d.Channels, d.Digital, d.Prints, d.Marker = 19, true, true, 0
		d.Speeds = append(d.Speeds, 120, 240)
		d.TimeConstants, d.LowPasses = []trace.Seconds{0.3, 1, 3, 10}, []trace.Hertz{15, 30, 70, 150}
		d.Calibrator, d.CalibratorShape, d.CalibratorFrequency = []trace.Microvolts{50}, procedures.Sine, 5
	}
	return d, procedures.Site{Mains: 50, MainsVolts: 220}
}

// List writes a line for each standard.
func List(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "ID\tSTANDARD\tFOR")
	for _, s := range procedures.Standards() {
		fmt.Fprintf(table, "%s\t%s\t%s\n", s.ID, s.Title, s.Scope)
	}
	return table.Flush()
}

// Write writes a suite: its conditions, and each clause's points and limits.
// device says in words what the suite was built for.
func Write(w io.Writer, s *procedures.Suite, device string) error {
	var out strings.Builder
	fmt.Fprintf(&out, "%s, %s verification, for %s\n", s.Title, s.Selection.Kind, device)
	fmt.Fprintf(&out, "Valid for %d months. Warm-up: as the maker specifies", s.ValidMonths)
	if s.WarmUp > 0 {
		fmt.Fprintf(&out, ", and at least %g min", s.WarmUp.Minutes())
	}
	out.WriteString(".\n\nConditions\n")
	for _, c := range s.Conditions {
		fmt.Fprintf(&out, "  %-16s %s to %s %s\n", c.Name, number(c.Lower), number(c.Upper), c.Unit)
	}
	for _, p := range s.Procedures {
		fmt.Fprintf(&out, "\n%s  %s\n", p.Clause, p.Title)
		writeProcedure(&out, p)
	}
	for _, list := range []struct {
		title string
		texts []string
	}{{"Deviations from the standard", s.Deviations}, {"Notes", s.Notes}} {
		if len(list.texts) > 0 {
			fmt.Fprintf(&out, "\n%s\n", list.title)
			wrap(&out, "- ", list.texts...)
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func writeProcedure(out *strings.Builder, p procedures.Procedure) {
	if p.NotApplicable != "" {
		wrap(out, "Not applicable: ", p.NotApplicable)
		return
	}
	for _, item := range p.Checklist {
		wrap(out, "[ ] ", item.Text)
	}
	if p.Halts {
		wrap(out, "", "A failure here ends the verification.")
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	var listed []string
	for _, point := range p.Points {
		if len(point.Segments) == 0 || slices.Contains(listed, point.Label) {
			continue
		}
		if listed = append(listed, point.Label); len(listed) == 1 {
			fmt.Fprintln(table, "  POINT\tLIMIT\tREADINGS\tRECORD")
		}
		i := slices.IndexFunc(p.Segments, func(s procedures.Segment) bool { return s.Key == point.Segments[0] })
		fmt.Fprintf(table, "  %s\t%s\t%d\t%s\n", point.Label, point.Limits(), point.Repeats, setUp(p.Segments[i]))
	}
	_ = table.Flush() // a strings.Builder does not fail
	wrap(out, "Adapted: ", p.Adaptations...)
	wrap(out, "Our reading: ", p.Interpretations...)
}

// setUp describes a segment in one line.
func setUp(s procedures.Segment) string {
	if s.Panel.Ohmmeter {
		return strings.ToUpper(string(s.Route.Load)) + " on each channel in turn; the display is read"
	}
	parts := []string{signal(s)}
	if s.Route.Path != "" && s.Route.Path != procedures.Divider {
		parts = append(parts, string(s.Route.Path))
	}
	if s.Route.Series != "" {
		parts = append(parts, "through "+strings.ToUpper(string(s.Route.Series)))
	}
	if s.Route.Solo != 0 {
		parts = append(parts, "each channel in turn")
	}
	sensitivity := number(s.Panel.Sensitivity)
	if s.Panel.SoloSensitivity != 0 {
		sensitivity = number(s.Panel.SoloSensitivity) + " and " + sensitivity
	}
	return fmt.Sprintf("%s; %s µV/mm, %s mm/s, %s s/%s Hz; %s s", strings.Join(parts, ", "),
		sensitivity, number(s.Panel.Speed), number(s.Panel.Band.TimeConstant), number(s.Panel.Band.LowPass), number(s.Stretch))
}

func signal(s procedures.Segment) string {
	stimulus := s.Stimulus
	switch {
	case s.Panel.Calibrator != 0:
		return "calibrator " + number(s.Panel.Calibrator) + " µV"
	case stimulus.Shape == procedures.Opening:
		return "switch across R8 opens"
	case stimulus.Shape == "" && s.Route.Inputs == procedures.Skin:
		return "inputs on Z1"
	case stimulus.Shape == "":
		return "inputs grounded"
	}
	text := fmt.Sprintf("%s %s µV", stimulus.Shape, number(stimulus.Amplitude))
	switch {
	case stimulus.SweepTo != 0:
		text += fmt.Sprintf(" %s-%s Hz", number(stimulus.Frequency), number(stimulus.SweepTo))
	case stimulus.Frequency != 0:
		text += fmt.Sprintf(" %s Hz", number(stimulus.Frequency))
	}
	return text
}

// wrap writes each text as an indented paragraph that begins with lead.
func wrap(out *strings.Builder, lead string, texts ...string) {
	for _, text := range texts {
		line, empty := "  "+lead, true
		for word := range strings.FieldsSeq(text) {
			switch {
			case empty:
			case len([]rune(line+word)) >= width:
				out.WriteString(line + "\n")
				line = "      "
			default:
				line += " "
			}
			line, empty = line+word, false
		}
		out.WriteString(line + "\n")
	}
}

func number[T ~float64](v T) string { return strconv.FormatFloat(float64(v), 'g', 6, 64) }
