package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
	"github.com/eegbench/eegbench/procedures"
)

// report composes the verification report.
func (p page) report(pictures album) *doc.Document {
	d := p.document(p.T("Verification report"), p.r.Run)
	d.Blocks = slices.Concat(p.cover(), []doc.Block{doc.NewPage{}}, p.particulars(), p.remarks(), p.budgets(), p.plots(), p.pictures(pictures), p.readings(),
		[]doc.Block{doc.Text{Style: doc.Subtitle, Text: "— " + p.T("End of report") + " —"}})
	return d
}

// cover is the first page: the verdict, the device, and each worst channel.
func (p page) cover() []doc.Block {
	blocks := append(p.letterhead(p.T("Verification report"), p.T("No. {1}", p.r.Run)),
		doc.Text{Style: doc.Banner, Tone: tone(p.r.Verdict), Text: p.conclusion()})
	blocks = append(blocks, p.warningBlocks(doc.Note)...)
	return append(blocks, p.identity(), p.summary(p.r.Procedures), p.legend(allPoints(p.r)),
		doc.Signatures{{Role: p.T("Verified by"), Name: p.r.Operator}, {Role: p.T("Reviewed by")}})
}

func (p page) conclusion() string {
	switch {
	case p.r.Verdict == procedures.Fail:
		return p.T("FAIL: the instrument does not meet the requirements")
	case p.r.Verdict != procedures.Pass:
		return p.T("INCOMPLETE: no conclusion can be drawn")
	case len(p.r.Only) > 0:
		return p.T("PASS in the clauses tested only")
	}
	return p.T("PASS: the instrument meets the requirements")
}

// warnings lists what a reader must know before relying on the verdict.
func (p page) warnings() []string {
	var list []string
	if p.r.Simulated {
		list = append(list, p.T("The instrument and the bench were simulated. This document attests nothing."))
	}
	if len(p.r.Only) > 0 {
		list = append(list, p.T("Only these clauses were tested: {1}. This is not a complete verification.", strings.Join(p.r.Only, ", ")))
	}
	if lapsed := lapsedReferences(p.r); len(lapsed) > 0 {
		list = append(list, p.T("References without a valid calibration: {1}.", strings.Join(p.phrases(lapsed), ", ")))
	}
	if slices.ContainsFunc(p.r.Conditions, func(c bench.ConditionResult) bool { return !conditionHolds(c) }) {
		list = append(list, p.T("The ambient conditions left their allowed range."))
	}
	if len(p.r.Deviations) > 0 {
		list = append(list, p.T("The laboratory's procedure deviates from the regulation; the report lists how."))
	}
	if len(p.r.Problems) > 0 {
		list = append(list, p.T("Problems were found with the record or the bench; the report lists them."))
	}
	return list
}

func (p page) particulars() []doc.Block {
	conditions := doc.Table{
		Columns: columns(60, -40, -40, -40),
		Head:    []doc.Row{row(p.T("Ambient condition"), p.T("Observed"), p.T("Allowed"), p.T("Result"))},
	}
	for _, c := range p.r.Conditions {
		verdict := procedures.Fail
		if conditionHolds(c) {
			verdict = procedures.Pass
		}
		line := row(p.condition(c.Name), p.span(c.Min, c.Max, c.Unit), p.span(c.Lower, c.Upper, c.Unit))
		conditions.Rows = append(conditions.Rows, doc.Row{Cells: append(line.Cells, p.verdictCell(verdict))})
	}
	if len(conditions.Rows) == 0 {
		conditions.Rows = []doc.Row{{Cells: []doc.Cell{{Text: p.T("not recorded"), Span: 4, Tone: doc.Doubtful}}}}
	}
	return []doc.Block{
		heading(p.T("Conditions and equipment")),
		fields(2, p.T("Started"), p.Time(p.r.Started), p.T("Finished"), p.Time(p.r.Finished),
			p.T("Warm-up"), p.withUnit(p.plain(math.Floor(float64(p.r.WarmUp)/60)), "min"), p.T("Software"), p.software()),
		conditions, p.references(p.r.References),
		note(p.T("The results relate only to the instrument identified, as it was on the date of verification. This document may be reproduced only in full.")),
	}
}

// remarks lists all that departs from a plain run of the standard's text.
func (p page) remarks() []doc.Block {
	var retakes, rulers []string
	for _, r := range p.r.Retakes {
		retakes = append(retakes, p.T("{1}, attempt {2}: {3}", r.Segment, strconv.Itoa(r.Attempt), p.Phrase(r.Reason)))
	}
	for _, c := range p.r.Procedures {
		for _, q := range where(c.Points, func(q bench.PointResult) bool { return q.Ruler != nil }) {
			rulers = append(rulers, p.T("{1}: entered by {2} on {3}. Reason: {4}", p.pointName(c, q), q.Ruler.By, p.Date(q.Ruler.At), q.Ruler.Reason))
		}
	}
	adaptations := p.byClause(func(c bench.ProcedureResult) []string { return c.Adaptations })
	interpretations := p.byClause(func(c bench.ProcedureResult) []string { return c.Interpretations })
	blocks := slices.Concat(
		list(p.T("Problems"), p.phrases(p.r.Problems)),
		list(p.T("Deviations from the regulation"), p.phrases(p.r.Deviations)),
		list(p.T("Ruler readings"), rulers),
		list(p.T("Retakes"), retakes),
		list(p.T("Adaptations to the instrument"), adaptations),
		list(p.T("Interpretations of the regulation"), interpretations),
		list(p.T("Notes"), p.phrases(p.r.Notes)))
	if len(p.r.Deviations)+len(retakes) == 0 {
		blocks = slices.Insert(blocks, 0, doc.Block(doc.Text{Text: p.T("There were no deviations from the regulation and no retakes.")}))
	}
	return append([]doc.Block{heading(p.T("Remarks"))}, blocks...)
}

// byClause lists each distinct text once, after the clauses that have it.
func (p page) byClause(of func(bench.ProcedureResult) []string) []string {
	var texts []string
	clauses := map[string][]string{}
	for _, c := range p.r.Procedures {
		for _, text := range of(c) {
			if clauses[text] == nil {
				texts = append(texts, text)
			}
			clauses[text] = append(clauses[text], c.Clause)
		}
	}
	for i, text := range texts {
		texts[i] = strings.Join(slices.Compact(clauses[text]), ", ") + ": " + p.Phrase(text)
	}
	return texts
}

func (p page) pointName(c bench.ProcedureResult, q bench.PointResult) string {
	channel := ""
	if q.Channel > 0 {
		channel = p.T("channel {1}", channelName(p.r, q.Channel))
	}
	return join(" · ", c.Clause, p.Phrase(q.Label), channel)
}

// budgetTerms returns a budget's standard uncertainties in the order shown.
func budgetTerms(b procedures.Budget) []float64 {
	return []float64{b.Meter, b.Divider, b.Fixture, b.TimeBase, b.ScannerScale, b.Reading, b.Repeatability}
}

// budgets shows the budget of each clause's worst point in each unit.
func (p page) budgets() []doc.Block {
	t := doc.Table{
		Look:    doc.Dense,
		Columns: columns(10, 41, -8, -10, -15.5, -14, -12.5, -13, -13.5, -12.5, -17.5, -12.5),
		Head: []doc.Row{row(p.T("Clause"), p.T("Point"), p.T("Ch."), p.T("Unit"), p.T("Meter"), p.T("Divider"), p.T("Fixture"), p.T("Time base"),
			p.T("Scanner scale"), p.T("Reading"), p.T("Repeatability"), "U (k = 2)")},
	}
	for _, c := range p.r.Procedures {
		uncertain := where(c.Points, func(q bench.PointResult) bool { return measured(q) && q.Uncertainty > 0 })
		for _, group := range groupBy(uncertain, unitOf) {
			q, _, _ := Worst(group)
			texts := []string{c.Clause, p.Phrase(q.Label), channelNumber(q.Channel), cmp.Or(p.Phrase(q.Unit), "1")}
			for _, u := range budgetTerms(q.Budget) {
				if u == 0 {
					texts = append(texts, none)
				} else {
					texts = append(texts, p.fixed(u, decimals(q.Uncertainty)+1))
				}
			}
			line := row(texts...)
			line.Cells = append(line.Cells, doc.Cell{Text: p.uncertainty(q) + signs(q), Bold: true})
			t.Rows = append(t.Rows, line)
		}
	}
	if len(t.Rows) == 0 {
		return nil
	}
	return []doc.Block{heading(p.T("Uncertainty budgets")),
		note(p.T("Standard uncertainties (JCGM 100) at each clause's worst point. U is twice their root sum of squares. The file results.csv has the budget of every point.")), t}
}
