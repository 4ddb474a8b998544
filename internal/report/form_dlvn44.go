package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
	"github.com/eegbench/eegbench/procedures"
)

// dlvnRows are the procedures of the form's 17 rows, clauses 7.3.1 to 7.3.17.
var dlvnRows = [...]string{
	"voltage", "sensitivity", "time-intervals", "speed", "hysteresis", "calibrator", "overshoot", "time-constant",
	"frequency-response", "input-impedance", "common-mode", "baseline-width", "drift", "noise", "crosstalk",
	"electrode-resistance", "patient-current",
}

// dlvnRecord fills in the record of ĐLVN 44:2017.
func (p page) dlvnRecord() *doc.Document {
	r := p.r
	var equipment []string
	for _, ref := range r.References {
		equipment = append(equipment, join(", ", p.Phrase(ref.Name), ref.Model, ref.Serial, ref.Certificate))
	}
	d := p.document("Biên bản kiểm định", r.Run)
	d.Blocks = slices.Concat(p.letterhead("BIÊN BẢN KIỂM ĐỊNH", "Số: "+r.Run), p.warningBlocks(doc.Note), []doc.Block{
		fields(2, "Tên phương tiện đo", "Phương tiện đo điện não", "Đặc trưng kỹ thuật", strconv.Itoa(r.Channels)+" kênh",
			"Kiểu", r.Device.Model, "Số", r.Device.Serial,
			"Cơ sở sản xuất", join(", ", r.Device.Maker, r.Device.Country), "Năm sản xuất", blank,
			"Nơi sử dụng", cmp.Or(r.Device.Owner, blank), "Phương pháp thực hiện", r.Title+", "+p.kind(r.Selection),
			"Người thực hiện", cmp.Or(r.Operator, blank), "Ngày thực hiện", p.Date(r.Finished)),
		fields(1, "Chuẩn, thiết bị chính được sử dụng", strings.Join(equipment, "\n"), "Điều kiện môi trường", p.conditionsInShort()),
		heading("KẾT QUẢ"),
		p.dlvnCheck("1  Kiểm tra bên ngoài", "examination"),
		p.dlvnCheck("2  Kiểm tra kỹ thuật", "functional-test"),
		doc.Text{Style: doc.Subheading, Text: "3  Kiểm tra đo lường:"},
		p.dlvnTable(),
		note("Mỗi dòng ghi điểm đo có kết quả xấu nhất; toàn bộ số đọc có trong báo cáo kiểm định. TB: giá trị trung bình, chỉ để tham khảo."),
		p.legend(allPoints(r)),
		doc.Text{Style: doc.Subheading, Tone: tone(r.Verdict), Text: "4  Kết luận: " + p.conclusion()},
		doc.Signatures{{Role: "Người soát lại"}, {Role: "Người thực hiện", Name: r.Operator}},
	})
	return d
}

const dlvnNotDone = "Không thực hiện"

func (p page) dlvnCheck(name, id string) doc.Text {
	outcome := dlvnNotDone
	c, done := p.clause(id)
	if done {
		outcome = p.verdict(c.Verdict)
	}
	return doc.Text{Style: doc.Subheading, Tone: alarm(c.Verdict), Text: name + ": " + outcome}
}

func (p page) dlvnTable() doc.Table {
	t := doc.Table{Look: doc.Form, Head: []doc.Row{
		{Cells: []doc.Cell{{Text: "Tên phép kiểm định"}, {Text: "Kết quả kiểm định", Span: 4}, {Text: "Chỉ tiêu kỹ thuật yêu cầu"}, {Text: "Kết luận", Span: 2}}},
		row("", "Lần 1", "Lần 2", "Lần 3", "TB", "", "Đạt", "K. đạt"),
	}, Columns: []doc.Column{{Width: 66}}}
	for _, width := range []float64{16, 16, 16, 16, 28, 10, 12} {
		t.Columns = append(t.Columns, doc.Column{Width: width, Align: doc.Centre})
	}
	for i, id := range dlvnRows {
		name := fmt.Sprintf("%d. %s", i+1, p.Title(id, id))
		c, done := p.clause(id)
		worst, _, _ := Worst(c.Points)
		if !done || len(worst.Readings) == 0 {
			why := doc.Cell{Text: dlvnNotDone, Span: 7, Tone: doc.Muted}
			if done {
				why.Text, why.Tone = join(": ", p.verdict(c.Verdict), p.Phrase(cmp.Or(c.Reason, worst.Reason))), tone(c.Verdict)
			}
			t.Rows = append(t.Rows, doc.Row{Cells: []doc.Cell{{Text: name}, why}})
			continue
		}
		line := row(name + "\n(" + p.pointName(bench.ProcedureResult{}, worst) + ")" + signs(worst))
		for _, n := range dlvnReadings(worst) {
			line.Cells = append(line.Cells, doc.Cell{Text: p.reading(worst, n), Tone: alarm(worst.Verdict)})
		}
		line.Cells = append(line.Cells, doc.Cell{Text: p.mean(worst)}, doc.Cell{Text: p.limit(worst)})
		tick := doc.Cell{Text: "X", Bold: true, Tone: tone(c.Verdict)}
		switch c.Verdict {
		case procedures.Pass:
			line.Cells = append(line.Cells, tick, doc.Cell{})
		case procedures.Fail:
			line.Cells = append(line.Cells, doc.Cell{}, tick)
		default:
			line.Cells = append(line.Cells, doc.Cell{Text: p.verdict(c.Verdict), Span: 2, Tone: tone(c.Verdict)})
		}
		t.Rows = append(t.Rows, line)
	}
	return t
}

// dlvnReadings picks the readings for the form's three columns. Of more than
// three, the worst is always among them.
func dlvnReadings(q bench.PointResult) [3]int { return [3]int{0, 1, max(2, worstReading(q))} }

// mean writes the mean of a point's readings, which is a bound if any is.
func (w wording) mean(q bench.PointResult) string {
	bounds := strings.Join(q.Bounds, "")
	if q.Unit == yesNo || strings.Contains(bounds, "<") && strings.Contains(bounds, ">") {
		return none
	}
	var sum float64
	for _, v := range q.Readings {
		sum += v
	}
	q.Readings, q.Bounds = []float64{sum / float64(len(q.Readings))}, []string{bounds[:min(len(bounds), 1)]}
	return w.reading(q, 0)
}
