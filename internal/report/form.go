package report

import (
	"slices"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
	"github.com/eegbench/eegbench/internal/report/internal/lang"
)

// blank is a form's field that is left to be filled in by hand.
const blank = "……………………………"

// nationalForm returns the record that the standard prescribes, which is always
// in the standard's own language, or nil.
func nationalForm(r *bench.Result) *doc.Document {
	switch r.Standard {
	case "dlvn44":
		return page{r, wording{lang.Vietnamese}}.dlvnRecord()
	case "encephalan":
		return page{r, wording{lang.Russian}}.encephalanProtocol()
	}
	return nil
}

// clause returns the result of the procedure with the given ID, if it was run.
func (p page) clause(id string) (bench.ProcedureResult, bool) {
	i := slices.IndexFunc(p.r.Procedures, func(c bench.ProcedureResult) bool { return c.ID == id })
	if i < 0 {
		return bench.ProcedureResult{}, false
	}
	return p.r.Procedures[i], true
}

// warningBlocks sets the warnings in the given style.
func (p page) warningBlocks(style doc.Style) []doc.Block {
	var blocks []doc.Block
	for _, warning := range p.warnings() {
		blocks = append(blocks, doc.Text{Style: style, Tone: doc.Bad, Text: warning})
	}
	return blocks
}
