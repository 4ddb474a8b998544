package report

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
	"github.com/eegbench/eegbench/procedures"
)

// encephalanTrials are the rows Б4.2.1 to Б4.2.5 of Table Г.1, in the order of
// the checklist's first items.
var encephalanTrials = [...]string{
	"Первоначальный запуск и настройка ПО",
	"Опробование каналов съема",
	"Опробование измерителя подэлектродных сопротивлений",
	"Опробование канала положения тела",
	"Проверка считывания данных со съемного CF накопителя",
}

// encephalanParameters are the rows of Table Г.2. The form omits Б4.3.2, which
// is added because it can fail a recorder.
var encephalanParameters = [...]struct{ clause, id, unit, name, allowed string }{
	{"Б4.3.1", "calibration-signal", "%", "Относительная погрешность установки амплитуды калибровочного сигнала, %", "±5"},
	{"Б4.3.2", "shape", "", "Идентичность формы сигнала", none},
	{"Б4.3.3", "eeg7-voltage", "µV", "Погрешность измерения напряжения, мкВ", "±(0,05U + 1)"},
	{"Б4.3.4", "eeg7-intervals", "ms", "Погрешность измерения интервалов времени, мс", "±(0,01t + 4)"},
	{"Б4.3.5", "spectrum", "%", "Погрешность оценки спектрального состава сигнала по АЗМ гармоник, %", "±15"},
	{"Б4.3.5", "spectrum", "Hz", "Погрешность оценки спектрального состава сигнала по ЗДЧ гармоник, Гц", "±(0,015f + 0,25)"},
}

const encephalanNotDone = "Не проводилось"

// encephalanProtocol fills in the protocol of the method's annex Г.
func (p page) encephalanProtocol() *doc.Document {
	r := p.r
	fitness := map[procedures.Verdict]string{procedures.Pass: "годен", procedures.Fail: "не годен"}[r.Verdict]
	if fitness == "" || r.Verdict == procedures.Pass && len(r.Only) > 0 {
		fitness = "поверка не завершена"
	}
	d := p.document("Протокол поверки", r.Run)
	d.Blocks = slices.Concat(p.letterhead("ПРОТОКОЛ № "+r.Run, "поверки электроэнцефалографа-регистратора "+r.Device.Model), p.warningBlocks(doc.Note), []doc.Block{
		fields(2, "Заводской номер", r.Device.Serial, "Изготовитель", join(", ", r.Device.Maker, r.Device.Country),
			"Принадлежит", cmp.Or(r.Device.Owner, blank), "Вид поверки", p.kind(r.Selection),
			"Место поверки", cmp.Or(r.Laboratory.Address, blank), "Дата поверки", p.Date(r.Finished)),
		doc.Text{Style: doc.Subheading, Text: "Г1 Опробование (таблица Г.1)"},
		p.encephalanOperations(),
		doc.Text{Style: doc.Subheading, Text: "Г2 Метрологические параметры (таблица Г.2)"},
		p.encephalanErrors(),
		doc.Text{Text: "Г2.2 Уровень внутренних шумов, приведенных ко входу, в полосе до 70 Гц для каналов ЭЭГ (п. Б4.3.6):"},
	}, p.encephalanNoise(), []doc.Block{
		p.legend(allPoints(r)),
		doc.Text{Style: doc.Banner, Tone: tone(r.Verdict), Text: "Электроэнцефалограф-регистратор " + r.Device.Model + ": " + fitness},
		doc.Signatures{{Role: "Поверитель", Name: r.Operator}},
	})
	return d
}

func (p page) encephalanOperations() doc.Table {
	t := doc.Table{Look: doc.Form, Columns: columns(30, 115, 35), Head: []doc.Row{row("Пункт методики", "Наименование операции", "Результат")}}
	add := func(clause, name string, verdict procedures.Verdict) {
		result := doc.Cell{Text: encephalanNotDone, Tone: doc.Muted}
		if verdict != "" {
			result = p.verdictCell(verdict)
		}
		t.Rows = append(t.Rows, doc.Row{Cells: append(row(clause, name).Cells, result)})
	}
	inspection, _ := p.clause("examination")
	trial, _ := p.clause("functional-test")
	add("Б4.1", "Внешний осмотр", inspection.Verdict)
	add("Б4.2", "Опробование", trial.Verdict)
	for i := range max(len(encephalanTrials), len(trial.Points)) {
		var item bench.PointResult
		if i < len(trial.Points) {
			item = trial.Points[i]
		}
		if i < len(encephalanTrials) {
			add("Б4.2."+strconv.Itoa(i+1), encephalanTrials[i], item.Verdict)
		} else {
			add("", p.Phrase(item.Label), item.Verdict)
		}
	}
	return t
}

func (p page) encephalanErrors() doc.Table {
	t := doc.Table{Look: doc.Form, Columns: columns(17, 66, 25, 14, 58), Head: []doc.Row{
		{Cells: []doc.Cell{{Text: "Пункт методики"}, {Text: "Поверяемый параметр"}, {Text: "Погрешность измерения"},
			{Text: "Наихудшее значение измеренной погрешности", Span: 2}}},
		row("", "", "", "канал", "значение"),
	}}
	for _, parameter := range encephalanParameters {
		c, _ := p.clause(parameter.id)
		line := row(parameter.clause, parameter.name, parameter.allowed)
		worst, _, ok := Worst(where(c.Points, func(q bench.PointResult) bool { return q.Unit == parameter.unit }))
		if ok {
			line.Cells = append(line.Cells, doc.Cell{Text: channelName(p.r, worst.Channel)},
				doc.Cell{Text: p.againstLimit(worst) + "\n" + p.Phrase(worst.Label), Tone: alarm(worst.Verdict)})
		} else {
			line.Cells = append(line.Cells, doc.Cell{Text: encephalanNotDone, Span: 2, Tone: doc.Muted})
		}
		t.Rows = append(t.Rows, line)
	}
	return t
}

func (p page) encephalanNoise() []doc.Block {
	c, _ := p.clause("noise")
	var blocks []doc.Block
	for _, group := range groupBy(where(c.Points, limited), quantityOf) {
		worst, _, _ := Worst(group)
		blocks = append(blocks, doc.Text{Style: doc.Bullet, Tone: alarm(worst.Verdict),
			Text: p.pointName(bench.ProcedureResult{}, worst) + ": " + p.againstLimit(worst)})
	}
	if blocks == nil {
		return []doc.Block{doc.Text{Style: doc.Bullet, Tone: doc.Muted, Text: encephalanNotDone}}
	}
	return blocks
}

// againstLimit writes a point's worst reading, its limit, and any verdict but pass.
func (p page) againstLimit(q bench.PointResult) string {
	text := p.value(q) + signs(q) + " (" + p.limit(q) + ")"
	if q.Verdict != procedures.Pass {
		text += " — " + p.verdict(q.Verdict)
	}
	return text
}
