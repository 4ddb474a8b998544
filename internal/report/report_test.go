package report

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/procedures"
)

// written writes a result's files, and returns a reader of them and the folder.
func written(t *testing.T, r *bench.Result, o Options) (func(name string) string, string) {
	t.Helper()
	dir := t.TempDir()
	if err := Write(dir, r, o); err != nil {
		t.Fatal(err)
	}
	return func(name string) string {
		t.Helper()
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}, dir
}

// pdfPages returns each page's text as an independent reader finds it.
func pdfPages(t *testing.T, pdf string) []string {
	t.Helper()
	needs.Tool(t, "pdftotext")
	cmd := exec.Command("pdftotext", "-raw", "-", "-")
	var complaints bytes.Buffer
	cmd.Stdin, cmd.Stderr = strings.NewReader(pdf), &complaints
	out, err := cmd.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("pdftotext: %v %s", err, &complaints)
	}
	pages := strings.Split(strings.TrimSuffix(string(out), "\f"), "\f")
	for i, text := range pages {
		pages[i] = strings.Join(strings.Fields(text), " ")
	}
	return pages
}

func contains(t *testing.T, where, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(strings.ReplaceAll(text, "\u00a0", " "), want) {
			t.Errorf("%s lacks %q", where, want)
		}
	}
}

// troubled returns a result that has something of everything.
func troubled(t *testing.T) *bench.Result {
	r := passed(t, "r89", "subsequent", penRecorder(8))
	spoil(r, "drift", channel(3))
	points := r.Procedures[2].Points
	points[0].Readings, points[0].Place, points[0].Verdict, points[0].Reason = nil, nil, procedures.Incomplete, "no ink"
	points[1].Ruler = &bench.RulerEntry{By: "the supervisor", Reason: "a blot", At: r.Finished}
	points[2].Coarse, points[3].Bounds = true, []string{"<", "", ""}
	r.Procedures[2].Verdict = procedures.Incomplete
	r.Problems, r.Deviations = []string{"page 7 is lost after pages/0006-" + strings.Repeat("ab", 32) + ".png"}, []string{"humidity is widened"}
	r.Retakes = []bench.Retake{{Segment: "5.3.1 first", Attempt: 1, Reason: "paper jam"}}
	return r
}

func TestReportHoldsWhatClause6Demands(t *testing.T) {
	r := troubled(t)
	r.Simulated = true
	read, _ := written(t, r, Options{})
	everywhere := []string{"EEG-8", "007", "Example Instruments", "JP", "Example Hospital", "Example Laboratory", "night shift", "2025-03-21",
		"OIML R 89:1990", "34401A", "C-102", "19 … 21 °C", "eegbench 1.0.0", "simple acceptance", "Repeatability", "page 7 is lost",
		"humidity is widened", "paper jam", "a blot", "no ink", "exceeds a third of the limit (points: 1)", "U₁ is 5 µV"}
	contains(t, "report.html", read("report.html"), everywhere...)
	pages := pdfPages(t, read("report.pdf"))
	contains(t, "report.pdf", strings.Join(pages, " "), everywhere...)
	contains(t, "page 1", pages[0], "FAIL: the instrument", "007", "5.3.13 Baseline drift 3 1.250 mm 0.030 ≤ 1 mm Fail", "Reviewed by")
	for i, text := range pages {
		contains(t, "page "+strconv.Itoa(i+1), text, fmt.Sprintf("Page %d of %d", i+1, len(pages)), "SPECIMEN")
	}
	all := strings.Join(pages, " ")
	for _, q := range where(allPoints(r), measured) {
		contains(t, "the tables", all, english.reading(q, 0)+" "+english.reading(q, 1)+" "+english.reading(q, 2))
	}
}

func TestEachLanguageIsSet(t *testing.T) {
	r := passed(t, "r89", "subsequent", penRecorder(8))
	r.Procedures = r.Procedures[len(r.Procedures)-2:]
	for code, wanted := range map[string][]string{
		"FR_ca": {"Rapport de vérification", "Dérive de la ligne de base", "21/03/2025", "99,2"},
		"vi":    {"Báo cáo kiểm định", "Độ trôi của đường nền"},
		"ru":    {"Отчёт о поверке", "Дрейф нулевой линии", "21.03.2025", "≤ 1 мм"},
	} {
		read, _ := written(t, r, Options{Language: code})
		contains(t, code, read("report.html"), wanted...)
		text := strings.Join(pdfPages(t, read("report.pdf")), " ")
		contains(t, code, text, wanted...)
		if strings.Contains(text, "[U+") || strings.Contains(text, "SPECIMEN") {
			t.Errorf("%s has a missing glyph, or is marked as a specimen", code)
		}
	}
	r.Standard = "isiri13125"
	read, dir := written(t, r, Options{})
	contains(t, "fa", read("report.html"), `lang="fa" dir="rtl"`, "گزارش تصدیق", "۱۴۰۴/۰۱/۰۱")
	contains(t, "en", read("report.en.html"), "Verification report")
	if err := Write(dir, r, Options{Language: "en"}); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(dir, "report.en.pdf")); err == nil {
		t.Error("an earlier evaluation's report was left")
	}
	if err := Write(dir, r, Options{Language: "de"}); err == nil || !strings.Contains(err.Error(), "use en, fr") {
		t.Errorf("German: %v", err)
	}
}

func TestNationalForms(t *testing.T) {
	r := passed(t, "dlvn44", "subsequent", penRecorder(8))
	spoil(r, "drift", channel(2))
	drift, _ := page{r: r}.clause("drift")
	copy(where(drift.Points, failed)[0].Readings, []float64{0.5, 0.8, 1.25})
	read, _ := written(t, r, Options{Language: "en"})
	contains(t, "the record", strings.Join(pdfPages(t, read("form.pdf")), " "), "BIÊN BẢN KIỂM ĐỊNH", "1. Sai số tương đối đo điện áp",
		"kênh 2) 0,500 0,800 1,250 0,850 ≤ 1 mm X", "17. Dòng điện qua bệnh nhân Không thực hiện", "KHÔNG ĐẠT", "Người soát lại")
	for i, c := range passed(t, "dlvn44", "initial", penRecorder(8)).Procedures[2:] {
		if c.ID != dlvnRows[i] || c.Clause != "7.3."+strconv.Itoa(i+1) {
			t.Errorf("row %d is %s, but clause %s is %s", i+1, dlvnRows[i], c.Clause, c.ID)
		}
	}

	r = passed(t, "encephalan", "initial", digitalRecorder(8))
	spoil(r, "calibration-signal", channel(4))
	read, _ = written(t, r, Options{Language: "ru"})
	text := strings.Join(pdfPages(t, read("form.pdf")), " ")
	contains(t, "the protocol", text, "ПРОТОКОЛ № 2025-0042", "4 F4 6,25 % (±5 %) — Не соотв.", "не годен", "≤ 2,5 мкВ", "Поверитель")
	if strings.Contains(text, encephalanNotDone) {
		t.Error("a row of the protocol found no result")
	}
	for i, word := range []string{"software", "calibration signal", "kΩ", "body positions", "memory card"} {
		contains(t, encephalanTrials[i], r.Procedures[1].Points[i].Label, word)
	}
}

const hostile = "=1+1;@A1 </style><script>alert(\"&\")</script> \x00\x1b[2J 病😀 Đặng Иван بیمار"

func TestTypedTextStaysText(t *testing.T) {
	r := troubled(t)
	r.Procedures = r.Procedures[2:3]
	r.Run, r.Operator, r.Laboratory.Name, r.Laboratory.Country = hostile, hostile, hostile, hostile
	r.Device = bench.Nameplate{Model: hostile, Serial: hostile, Owner: strings.Repeat("long", 3000) + "END"}
	r.Procedures[0].Points[1].Ruler.Reason, r.Problems[0] = hostile, hostile
	read, _ := written(t, r, Options{})

	if html := read("report.html"); strings.Contains(html, "<script") || strings.Count(html, "</style") != 1 || strings.Contains(html, "\x1b") {
		t.Error("typed text became markup")
	} else {
		contains(t, "report.html", html, "&lt;script&gt;", "病😀 Đặng Иван بیمار")
	}
	var texts []string
	for decoder := xml.NewDecoder(strings.NewReader(read("dcc.xml"))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
	if !slices.Contains(texts, strings.NewReplacer("\x00", "\ufffd", "\x1b", "\ufffd").Replace(hostile)) {
		t.Error("dcc.xml lost typed text")
	}
	if got := table(t, read("results.csv"))[0]["serial"]; got != "'=1+1;'@A1"+strings.TrimPrefix(hostile, "=1+1;@A1") {
		t.Errorf("results.csv has the serial number %q", got)
	}
	var terminal strings.Builder
	if err := Table(&terminal, r); err != nil || strings.Contains(terminal.String(), "\x1b") {
		t.Errorf("the table passes control codes on, or failed: %v", err)
	}
	all := strings.Join(pdfPages(t, read("report.pdf")), " ")
	contains(t, "report.pdf", all, "[U+75C5][U+1F600]", "Đặng Иван", "<script>", "END", "font lacks")
}

func TestInert(t *testing.T) {
	for text, want := range map[string]string{
		"007": "007", "a-b": "a-b", "10 µV, +300 mV": "10 µV, +300 mV", "-2+3": "'-2+3", " =A1": " '=A1",
		"\t@x": "\t'@x", "a\n+b": "a\n'+b", "＝A1": "'＝A1", `a;"=1`: `a;"'=1`,
	} {
		if got := inert(text); got != want {
			t.Errorf("inert(%q) = %q, want %q", text, got, want)
		}
	}
}

func table(t *testing.T, text string) []map[string]string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\ufeff"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var rows []map[string]string
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestCSVHasEveryReadingExactly(t *testing.T) {
	r := troubled(t)
	rows := table(t, string(resultsCSV(r)))
	for _, q := range allPoints(r) {
		if len(q.Readings) == 0 {
			if rows[0]["value"] != "" || rows[0]["reason"] != "no ink" {
				t.Errorf("a point without readings has the row %v", rows[0])
			}
			rows = rows[1:]
		}
		for i, want := range q.Readings {
			got, _ := strconv.ParseFloat(rows[0]["value"], 64)
			if got != want || rows[0]["label"] != q.Label || rows[0]["verdict"] != string(q.Verdict) || rows[0]["bound"] != bound(q, i) {
				t.Fatalf("%v is not reading %d of %+v", rows[0], i+1, q)
			}
			rows = rows[1:]
		}
	}
	if len(rows) != 0 {
		t.Errorf("%d rows too many", len(rows))
	}
}

func TestDCCIsValid(t *testing.T) {
	schema := needs.Shared(t, "dcc/dcc.xsd")
	needs.Tool(t, "xmllint")
	typed := troubled(t)
	typed.Simulated, typed.Laboratory.Country, typed.Device.Owner = true, "Việt Nam", hostile
	for name, r := range map[string]*bench.Result{
		"troubled": typed, "empty": {}, "digital": passed(t, "dlvn44", "initial", digitalRecorder(8)),
		"pens": passed(t, "r89", "initial", penRecorder(8)), "encephalan": passed(t, "encephalan", "initial", digitalRecorder(8)),
	} {
		cmd := exec.Command("xmllint", "--nonet", "--noout", "--schema", schema, "-")
		cmd.Stdin = bytes.NewReader(calibrationCertificate(r))
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%.2000s", name, err, out)
		}
		for _, q := range allPoints(r) {
			if q.Unit != "" && q.Unit != yesNo && siUnit(q.Unit) == `\one` {
				t.Fatalf("the unit %q has no D-SI form", q.Unit)
			}
		}
	}
	contains(t, "dcc.xml", string(calibrationCertificate(typed)), "SPECIMEN 2025-0042", "<dcc:conformity>fail<", "lessThan value value", ">VN<")
}

func TestPicturesAreCappedAndReproducible(t *testing.T) {
	r := passed(t, "r89", "subsequent", penRecorder(8))
	spoil(r, "voltage", func(int) bool { return true })
	spoil(r, "drift", func(c int) bool { return c < 3 })
	var asked []bench.PointResult
	o := Options{Picture: func(q bench.PointResult) (image.Image, error) {
		if asked = append(asked, q); q.Label == "balanced" || q.Label == "unbalanced" {
			return nil, errors.New("the page is gone")
		}
		img := image.NewGray(image.Rect(0, 0, 40, 20))
		img.Pix[len(asked)] = 255
		return img, nil
	}}
	read, _ := written(t, r, o)
	drifts := where(asked, func(q bench.PointResult) bool { return q.Label == "drift" })
	if len(asked) != 7+mostFailures || len(drifts) != 2 {
		t.Errorf("%d pictures, %d of them of drift", len(asked), len(drifts))
	}
	if !slices.IsSortedFunc(asked, func(a, b bench.PointResult) int { return strings.Compare(a.Place.File, b.Place.File) }) {
		t.Error("pictures were not asked for page by page")
	}
	contains(t, "report.html", read("report.html"), "Failures pictured: 62 of 434", "the page is gone")
	asked = nil
	again, _ := written(t, r, o)
	for _, name := range []string{"report.pdf", "report.html", "results.csv", "dcc.xml"} {
		if read(name) != again(name) {
			t.Errorf("%s differs from one writing to the next", name)
		}
	}
}

func TestTable(t *testing.T) {
	r := troubled(t)
	r.Simulated, r.Only = true, []string{"5.3.1", "5.3.13"}
	var out strings.Builder
	if err := Table(&out, r); err != nil {
		t.Fatal(err)
	}
	contains(t, out.String(), strings.Join(strings.Fields(out.String()), " "), "5.3.13 FAIL 3 1.250 mm ≤ 1 mm Baseline drift",
		"5.3.1 incomplete: 1 of 440 points, on channel 1", "no ink", "- page 7 is lost after pages/0006-ababab….png", "partial verification", "Verdict: FAIL, for the chosen clauses only (SIMULATED")
}

func TestAnEmptyResultIsStillReported(t *testing.T) {
	for _, standard := range []string{"", "dlvn44", "encephalan"} {
		read, _ := written(t, &bench.Result{Selection: procedures.Selection{Standard: standard}}, Options{Language: "en"})
		contains(t, "report.html", read("report.html"), "INCOMPLETE")
	}
}

// BenchmarkWrite writes an initial suite on 32 channels with 1728 failures,
// without pictures.
func BenchmarkWrite(b *testing.B) {
	r := passed(b, "r89", "initial", penRecorder(32))
	spoil(r, "voltage", func(int) bool { return true })
	dir := b.TempDir()
	for b.Loop() {
		if err := Write(dir, r, Options{}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(len(allPoints(r))), "points")
}
