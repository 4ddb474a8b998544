package report

import (
	"bytes"
	"cmp"
	_ "embed"
	"encoding/xml"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/procedures"
)

// calibrationCertificate states a result as a Digital Calibration Certificate
// (PTB, schema 3.1.2), in English.
func calibrationCertificate(r *bench.Result) []byte {
	p := page{r, english}
	results := []element{node("dcc:measurementResult", named("Verification"),
		node("dcc:usedMethods", node("dcc:usedMethod", named(r.Title), leaf("dcc:norm", r.Title))),
		dccEquipment(r), dccConditions(r),
		node("dcc:results", node("dcc:result", named("Verdict"), node("dcc:data", content("dcc:text", p.conclusion())))))}
	for _, c := range r.Procedures {
		results = append(results, dccClause(r, c))
	}
	out := bytes.NewBufferString(xml.Header)
	node(`dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" schemaVersion="3.1.2"`,
		dccAdministration(p), node("dcc:measurementResults", results...)).write(out, 0)
	return out.Bytes()
}

func content(tag string, texts ...string) element {
	e := node(tag)
	for _, text := range texts {
		e.children = append(e.children, leaf("dcc:content", text))
	}
	return e
}

func named(name string) element { return content("dcc:name", name) }

func identification(issuer, name, value string) element {
	return node("dcc:identification", leaf("dcc:issuer", issuer), leaf("dcc:value", value), named(name))
}

func location(texts ...string) element {
	return node("dcc:location", content("dcc:further", join(", ", texts...)))
}

//go:embed countries.txt
var countries string

// countryCode returns the ISO 3166 code for a country's code or name, and else
// ZZ, the code that is customary for an unknown one.
func countryCode(country string) string {
	country = strings.TrimSpace(country)
	for line := range strings.Lines(countries) {
		code, name, ok := strings.Cut(strings.TrimSpace(line), "\t")
		if ok && (strings.EqualFold(country, code) || strings.EqualFold(country, name)) {
			return code
		}
	}
	return "ZZ"
}

// conformity states a verdict. The schema has no word for an undecided one.
func conformity(v procedures.Verdict) element {
	return when(v == procedures.Pass || v == procedures.Fail, leaf("dcc:conformity", string(v)))
}

func dccAdministration(p page) element {
	r, lab := p.r, p.r.Laboratory
	statements := []element{node(`dcc:statement refType="basic_conformity"`, leaf("dcc:norm", r.Title),
		content("dcc:declaration", p.conclusion(), p.rule(r.Rule)), conformity(r.Verdict))}
	for _, text := range slices.Concat(p.warnings(), r.Problems, r.Deviations, r.Notes) {
		statements = append(statements, node("dcc:statement", content("dcc:declaration", text)))
	}
	id := r.Run
	if r.Simulated {
		id = "SPECIMEN " + id
	}
	return node("dcc:administrativeData",
		node("dcc:dccSoftware", node("dcc:software", named("eegbench"), leaf("dcc:release", r.Software))),
		node("dcc:coreData", leaf("dcc:countryCodeISO3166_1", countryCode(lab.Country)),
			leaf("dcc:usedLangCodeISO639_1", "en"), leaf("dcc:mandatoryLangCodeISO639_1", "en"), leaf("dcc:uniqueIdentifier", id),
			leaf("dcc:beginPerformanceDate", r.Started.Format(time.DateOnly)), leaf("dcc:endPerformanceDate", r.Finished.Format(time.DateOnly)),
			leaf("dcc:performanceLocation", "laboratory")),
		node("dcc:items", node("dcc:item", named("Electroencephalograph"),
			node("dcc:manufacturer", named(r.Device.Maker), when(r.Device.Country != "", location(r.Device.Country))),
			leaf("dcc:model", r.Device.Model), node("dcc:identifications", identification("manufacturer", "Serial number", r.Device.Serial)))),
		node("dcc:calibrationLaboratory", when(lab.Accreditation != "", leaf("dcc:calibrationLaboratoryCode", lab.Accreditation)),
			node("dcc:contact", named(lab.Name), leaf("dcc:eMail", ""), location(lab.Address, lab.Country))),
		node("dcc:respPersons", node("dcc:respPerson", node("dcc:person", named(r.Operator)), leaf("dcc:role", "verifier"))),
		node("dcc:customer", named(r.Device.Owner), leaf("dcc:eMail", ""), location()),
		node("dcc:statements", statements...))
}

func dccEquipment(r *bench.Result) element {
	var list []element
	for _, ref := range r.References {
		list = append(list, node("dcc:measuringEquipment", named(ref.Name), leaf("dcc:model", ref.Model),
			node("dcc:identifications", identification("manufacturer", "Serial number", ref.Serial),
				when(ref.Certificate != "", identification("other", "Calibration certificate", ref.Certificate)),
				when(!ref.Due.IsZero(), identification("other", "Calibration valid until", ref.Due.Format(time.DateOnly))))))
	}
	return when(len(list) > 0, node("dcc:measuringEquipments", list...))
}

func dccConditions(r *bench.Result) element {
	var list []element
	for _, c := range r.Conditions {
		list = append(list, node("dcc:influenceCondition", named(english.condition(c.Name)),
			node("dcc:data", single("dcc:quantity", "Minimum", c.Min, c.Unit), single("dcc:quantity", "Maximum", c.Max, c.Unit))))
	}
	return when(len(list) > 0, node("dcc:influenceConditions", list...))
}

func single(tag, name string, v float64, unit string) element {
	return node(tag, named(name), node("si:real", leaf("si:value", exact(v)), leaf("si:unit", siUnit(unit))))
}

// siUnit writes a unit as the D-SI does. Ratios, counts and answers have "one".
func siUnit(unit string) string {
	return cmp.Or(map[string]string{
		"%": `\percent`, "mm": `\milli\metre`, "s": `\second`, "ms": `\milli\second`, "Hz": `\hertz`,
		"V": `\volt`, "mV": `\milli\volt`, "µV": `\micro\volt`, "µV²": `\micro\volt\tothe{2}`, "µA": `\micro\ampere`,
		"kΩ": `\kilo\ohm`, "MΩ": `\mega\ohm`, "°C": `\degreecelsius`, "kPa": `\kilo\pascal`,
	}[unit], `\one`)
}

func dccClause(r *bench.Result, c bench.ProcedureResult) element {
	results := []element{node("dcc:result", named("Verdict"), node("dcc:data", content("dcc:text", join(": ", string(c.Verdict), c.Reason))))}
	for _, group := range groupBy(c.Points, quantityOf) {
		data := []element{dccReadings(where(group, func(q bench.PointResult) bool { return len(q.Readings) > 0 }))}
		for _, q := range group {
			var ruler, coarse string
			if q.Ruler != nil {
				ruler = "read with a ruler by " + q.Ruler.By + ": " + q.Ruler.Reason
			}
			if q.Coarse {
				coarse = "the uncertainty exceeds a third of the limit"
			}
			if remark := join("; ", q.Reason, ruler, coarse); remark != "" || len(q.Readings) == 0 {
				data = append(data, content("dcc:text", join(": ", "Channel "+channelName(r, q.Channel), string(q.Verdict), remark)))
			}
		}
		results = append(results, node("dcc:result", named(group[0].Label), node("dcc:data", data...)))
	}
	remarks := slices.Concat(c.Adaptations, c.Interpretations)
	return node("dcc:measurementResult", named(c.Clause+" "+c.Title), when(len(remarks) > 0, content("dcc:description", remarks...)),
		node("dcc:results", results...),
		node("dcc:measurementMetaData", node(`dcc:metaData refType="basic_conformity"`, leaf("dcc:norm", r.Title), leaf("dcc:reference", c.Clause), conformity(c.Verdict))))
}

// dccReadings lists the readings of one quantity beside their channels. Each
// reading carries its point's verdict, with noPass for an incomplete point.
func dccReadings(points []bench.PointResult) element {
	if len(points) == 0 {
		return element{}
	}
	var channels, kinds, values, uncertainties, verdicts []string
	for _, q := range points {
		verdict := string(q.Verdict)
		if conformity(q.Verdict).tag == "" {
			verdict = "noPass"
		}
		for i, v := range q.Readings {
			channels, values = append(channels, strconv.Itoa(q.Channel)), append(values, exact(v))
			kinds = append(kinds, cmp.Or(map[string]string{">": "greaterThan", "<": "lessThan"}[bound(q, i)], "value"))
			uncertainties, verdicts = append(uncertainties, exact(figures(q.Uncertainty, 4))), append(verdicts, verdict)
		}
	}
	all := func(tag string, items []string) element { return leaf(tag, strings.Join(items, " ")) }
	q := points[0]
	lower, upper := limits(q)
	return node("dcc:list",
		node("dcc:quantity", named("Channel"), node("si:realListXMLList", all("si:valueXMLList", channels), leaf("si:unitXMLList", `\one`))),
		node(`dcc:quantity refType="basic_measuredValue"`, named(join(" in ", "Reading", q.Unit)),
			node("si:realListXMLList", when(slices.ContainsFunc(kinds, func(k string) bool { return k != "value" }), all("si:labelXMLList", kinds)),
				all("si:valueXMLList", values), leaf("si:unitXMLList", siUnit(q.Unit)),
				when(q.Unit != yesNo, node("si:expandedUncXMLList", all("si:uncertaintyXMLList", uncertainties),
					leaf("si:coverageFactorXMLList", "2"), leaf("si:coverageProbabilityXMLList", "0.95")))),
			when(limited(q), node("dcc:measurementMetaData", node(`dcc:metaData refType="basic_conformity"`, all("dcc:conformityXMLList", verdicts),
				node("dcc:data",
					when(q.Lower != nil, single(`dcc:quantity refType="basic_toleranceLimitLower"`, "Lower limit", lower, q.Unit)),
					when(q.Upper != nil, single(`dcc:quantity refType="basic_toleranceLimitUpper"`, "Upper limit", upper, q.Unit))))))))
}
