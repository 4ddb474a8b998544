package report

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
	"github.com/eegbench/eegbench/internal/report/internal/lang"
	"github.com/eegbench/eegbench/procedures"
)

// none stands where there is nothing to show.
const none = "—"

// The signs that follow a value.
const (
	signFailed = "*"
	signCoarse = "†"
	signRuler  = "‡"
)

// wording writes values in one language.
type wording struct{ lang.Language }

var english = wording{lang.English}

// Phrase translates text that a result holds, and shortens the pages' names in it.
func (w wording) Phrase(text string) string { return w.Language.Phrase(shortNames(text)) }

var pageHash = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(pages/\d+-[0-9a-f]{6})[0-9a-f]{58}`) })

// shortNames cuts the hash in a page's name, whose number identifies it already.
func shortNames(text string) string {
	if !strings.Contains(text, "pages/") {
		return text
	}
	return pageHash().ReplaceAllString(text, "$1…")
}

// Value returns a point's reading nearest to its limit, with its unit, rounded
// as in the report.
func Value(p bench.PointResult) string { return english.value(p) }

// Limit returns a point's limits with their unit, such as "±5 %".
func Limit(p bench.PointResult) string { return english.limit(p) }

// decimals returns how many decimals show an uncertainty to two figures
// (JCGM 100, 7.2.6), but at most four.
func decimals(uncertainty float64) int {
	if !(uncertainty > 0) {
		return 0
	}
	return int(min(max(1-math.Floor(math.Log10(uncertainty)), 0), 4))
}

func (w wording) fixed(v float64, places int) string {
	s := strconv.FormatFloat(v, 'f', places, 64)
	if strings.Trim(s, "-0.") == "" {
		s = strings.TrimPrefix(s, "-")
	}
	return w.Number(s)
}

// figures rounds v to n significant figures.
func figures(v float64, n int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', n, 64), 64)
	return rounded
}

// plain writes a number that has no uncertainty to five figures.
func (w wording) plain(v float64) string { return w.fixed(figures(v, 5), -1) }

// uncertainty writes u rounded up, so that it is never understated.
func (w wording) uncertainty(p bench.PointResult) string {
	if !measured(p) {
		return ""
	}
	places := decimals(p.Uncertainty)
	scale := math.Pow(10, float64(places))
	return w.fixed(math.Ceil(p.Uncertainty*scale-1e-9)/scale, places)
}

// reading writes one reading to the place of its uncertainty, or further if it
// would otherwise seem to lie on the wrong side of a limit.
func (w wording) reading(p bench.PointResult, i int) string {
	if i >= len(p.Readings) {
		return none
	}
	v := p.Readings[i]
	if p.Unit == yesNo {
		if v > 0 {
			return w.T("yes")
		}
		return w.T("no")
	}
	if p.Uncertainty == 0 && figures(v, 5) == v {
		return bound(p, i) + w.plain(v)
	}
	places := decimals(p.Uncertainty)
	if p.Uncertainty == 0 {
		places = decimals(math.Abs(v) / 100)
	}
	lower, upper := limits(p)
	inside := func(v float64) bool { return v >= lower && v <= upper }
	for ; places < 17; places++ {
		if shown, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'f', places, 64), 64); inside(shown) == inside(v) {
			break
		}
	}
	return bound(p, i) + w.fixed(v, places)
}

func bound(p bench.PointResult, i int) string {
	if i < len(p.Bounds) {
		return p.Bounds[i]
	}
	return ""
}

func (w wording) withUnit(text, unit string) string {
	if unit == "" || unit == yesNo || unit == "1" || text == none {
		return text
	}
	return text + "\u00a0" + w.Phrase(unit)
}

func (w wording) value(p bench.PointResult) string {
	return w.withUnit(w.reading(p, worstReading(p)), p.Unit)
}

func (w wording) limit(p bench.PointResult) string {
	lower, upper := limits(p)
	switch {
	case !limited(p):
		return none
	case p.Unit == yesNo:
		return w.T("yes")
	case p.Lower == nil:
		return w.withUnit("≤\u00a0"+w.plain(upper), p.Unit)
	case p.Upper == nil:
		return w.withUnit("≥\u00a0"+w.plain(lower), p.Unit)
	case lower == -upper && upper != 0:
		return w.withUnit("±"+w.plain(upper), p.Unit)
	}
	return w.span(lower, upper, p.Unit)
}

func (w wording) span(from, to float64, unit string) string {
	if w.plain(from) == w.plain(to) {
		return w.withUnit(w.plain(from), unit)
	}
	return w.withUnit(w.plain(from)+"\u00a0…\u00a0"+w.plain(to), unit)
}

// signs returns the marks that follow a point's value or uncertainty. Each is
// set apart, or it would pass for a digit.
func signs(p bench.PointResult) (s string) {
	if p.Coarse {
		s += "\u00a0" + signCoarse
	}
	if p.Ruler != nil {
		s += "\u00a0" + signRuler
	}
	return s
}

func (w wording) verdict(v procedures.Verdict) string {
	switch v {
	case procedures.Pass:
		return w.T("Pass")
	case procedures.Fail:
		return w.T("Fail")
	case procedures.NotApplicable:
		return w.T("Not applicable")
	}
	return w.T("Incomplete")
}

func tone(v procedures.Verdict) doc.Tone {
	switch v {
	case procedures.Pass:
		return doc.Good
	case procedures.Fail:
		return doc.Bad
	case procedures.NotApplicable:
		return doc.Muted
	}
	return doc.Doubtful
}

// alarm is the tone of a value: plain unless something is wrong.
func alarm(v procedures.Verdict) doc.Tone {
	if v == procedures.Pass {
		return doc.Plain
	}
	return tone(v)
}

func (w wording) verdictCell(v procedures.Verdict) doc.Cell {
	return doc.Cell{Text: w.verdict(v), Tone: tone(v), Bold: true}
}

// kind names the kind of verification. Chosen clauses make up no kind.
func (w wording) kind(s procedures.Selection) string {
	if len(s.Only) > 0 {
		return w.T("partial")
	}
	switch s.Kind {
	case "initial":
		return w.T("initial")
	case "subsequent":
		return w.T("subsequent")
	case "repair":
		return w.T("after repair")
	}
	return s.Kind
}

func (w wording) condition(name string) string {
	switch name {
	case "temperature":
		return w.T("Temperature")
	case "pressure":
		return w.T("Atmospheric pressure")
	case "humidity":
		return w.T("Relative humidity")
	case "mains-voltage":
		return w.T("Mains voltage")
	case "mains-frequency":
		return w.T("Mains frequency")
	}
	return name
}

func (w wording) rule(rule procedures.Rule) string {
	if rule == procedures.GuardBand {
		return w.T("Decision rule: guard band w = U (ILAC G8). A point passes only if every reading lies inside its limits by at least its expanded uncertainty.")
	}
	return w.T("Decision rule: simple acceptance (ILAC G8). A point passes if every reading lies within its limits; a mean decides nothing.")
}

// channelName names a channel by its number, and by its lead if it has one.
func channelName(r *bench.Result, channel int) string {
	if channel >= 1 && channel <= len(r.Leads) {
		return channelNumber(channel) + " " + r.Leads[channel-1]
	}
	return channelNumber(channel)
}

func channelNumber(channel int) string {
	if channel < 1 {
		return none
	}
	return strconv.Itoa(channel)
}

// channelList writes the points' channels in short: "1–4, 7".
func channelList(points []bench.PointResult) string {
	var parts []string
	for i := 0; i < len(points); i++ {
		first := points[i].Channel
		for i+1 < len(points) && points[i+1].Channel == points[i].Channel+1 {
			i++
		}
		part := strconv.Itoa(first)
		if last := points[i].Channel; last != first {
			part += "–" + strconv.Itoa(last)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

// join joins the texts that are not empty.
func join(separator string, texts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(texts), func(s string) bool { return s == "" }), separator)
}
