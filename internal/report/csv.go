package report

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/eegbench/eegbench/bench"
)

const csvHeader = "run,simulated,model,serial,standard,clause,procedure,label,channel,lead,reading,bound,value,unit,lower,upper," +
	"uncertainty,u_meter,u_divider,u_fixture,u_time_base,u_scanner_scale,u_reading,u_repeatability,coarse,verdict,reason," +
	"ruler_by,ruler_reason,file,page,from,to"

// resultsCSV has a row for each reading, and one for a point or a clause that
// has none. A byte-order mark tells spreadsheets that it is UTF-8.
func resultsCSV(r *bench.Result) []byte {
	out := bytes.NewBufferString("\ufeff" + csvHeader + "\n")
	w := csv.NewWriter(out)
	for _, c := range r.Procedures {
		points := c.Points
		if len(points) == 0 {
			points = []bench.PointResult{{Verdict: c.Verdict, Reason: c.Reason}}
		}
		for _, q := range points {
			for i := range max(len(q.Readings), 1) {
				_ = w.Write(csvRow(r, c, q, i)) // It writes to memory.
			}
		}
	}
	w.Flush()
	return out.Bytes()
}

func csvRow(r *bench.Result, c bench.ProcedureResult, q bench.PointResult, i int) []string {
	var lead, number, value string
	if q.Channel >= 1 && q.Channel <= len(r.Leads) {
		lead = r.Leads[q.Channel-1]
	}
	if i < len(q.Readings) {
		number, value = strconv.Itoa(i+1), exact(q.Readings[i])
	}
	fields := []string{inert(r.Run), strconv.FormatBool(r.Simulated), inert(r.Device.Model), inert(r.Device.Serial), inert(r.Standard),
		inert(c.Clause), inert(c.ID), inert(q.Label), strconv.Itoa(q.Channel), inert(lead), number, inert(bound(q, i)), value, inert(q.Unit)}
	for _, limit := range []*float64{q.Lower, q.Upper} {
		if limit == nil {
			fields = append(fields, "")
		} else {
			fields = append(fields, exact(*limit))
		}
	}
	for _, u := range append([]float64{q.Uncertainty}, budgetTerms(q.Budget)...) {
		if measured(q) {
			fields = append(fields, exact(figures(u, 4)))
		} else {
			fields = append(fields, "")
		}
	}
	ruler, place := make([]string, 2), make([]string, 4)
	if q.Ruler != nil {
		ruler = []string{inert(q.Ruler.By), inert(q.Ruler.Reason)}
	}
	if at := q.Place; at != nil {
		place = []string{inert(at.File), strconv.Itoa(at.Page + 1), exact(figures(at.From, 8)), exact(figures(at.To, 8))}
	}
	return slices.Concat(fields, []string{strconv.FormatBool(q.Coarse), inert(string(q.Verdict)), inert(q.Reason)}, ruler, place)
}

func exact(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// inert puts an apostrophe before anything that a spreadsheet would take for a
// formula: at the start, and after the semicolons, tabs and line breaks at
// which some spreadsheets split a field.
func inert(s string) string {
	var out strings.Builder
	start := true
	for _, r := range s {
		if start && strings.ContainsRune("=+-@＝＋－＠", r) {
			out.WriteByte('\'')
		}
		out.WriteRune(r)
		start = strings.ContainsRune(";\t\r\n", r) || start && (r == '"' || unicode.IsSpace(r) || !unicode.IsGraphic(r))
	}
	return out.String()
}
