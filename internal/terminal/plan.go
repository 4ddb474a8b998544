package terminal

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/eegbench/eegbench/bench"
)

// PrintPlan lists a plan's segments, and then what the run will cost.
func PrintPlan(w io.Writer, p *bench.Plan) error {
	suite, e := p.Suite(), p.Estimate
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	scope := p.Selection.Kind + " verification"
	if len(p.Selection.Only) > 0 {
		scope = "only " + strings.Join(p.Selection.Only, ", ")
	}
	fmt.Fprintf(table, "%s, %s\n%s, serial %s, %d channels\n\n", suite.Title, scope, p.Device.Nameplate.Model, p.Device.Nameplate.Serial, p.Device.Channels)

	start := e.Duration
	for _, s := range p.Steps {
		start -= s.Duration
	}
	fmt.Fprintln(table, "#\tAt\tSegment\tTime\tPaper\tNeeds")
	for i, s := range p.Steps {
		needs := ""
		if s.Attended {
			needs = "operator"
		}
		fmt.Fprintf(table, "%d\t%d:%02d\t%s\t%s\t%.2f m\t%s\n", i+1, start/time.Hour, start%time.Hour/time.Minute, s.Key, Duration(s.Duration), s.Length/1000, needs)
		start += s.Duration
	}

	fmt.Fprintln(table)
	for _, procedure := range suite.Procedures {
		if procedure.NotApplicable != "" {
			fmt.Fprintf(table, "%s does not apply: %s\n", procedure.Clause, procedure.NotApplicable)
		}
		for _, a := range procedure.Adaptations {
			fmt.Fprintf(table, "%s is adapted: %s\n", procedure.Clause, a)
		}
	}
	leave := "after " + Duration(e.Leave)
	if e.Duration-e.Leave < time.Minute {
		leave = "only at the end, " + leave
	}
	fmt.Fprintf(table, "Segments:\t%d\n", len(p.Steps))
	fmt.Fprintf(table, "Duration:\t%s, and up to %s more if the recorder is cold\n", Duration(e.Duration), Duration(p.WarmUp()))
	fmt.Fprintf(table, "Paper:\t%.1f m, about %d pages\n", e.Paper/1000, e.Pages)
	fmt.Fprintf(table, "Operator visits:\t%d, and one afterwards to hand over the record\n", e.Visits)
	fmt.Fprintf(table, "Operator can leave:\t%s\n", leave)
	return table.Flush()
}
