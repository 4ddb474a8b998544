package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

func penRecorder(channels int) procedures.Device {
	return procedures.Device{
		Channels: channels, Sensitivities: []procedures.Sensitivity{1, 2, 5, 10, 20, 50, 100, 200}, Speeds: []procedures.Speed{15, 30, 60},
		TimeConstants: []trace.Seconds{0.1, 0.3, 1}, LowPasses: []trace.Hertz{15, 30, 70, 200}, WorkingBand: procedures.Band{TimeConstant: 1, LowPass: 200},
		Calibrator: []trace.Microvolts{2, 5, 10, 20, 50, 100, 200, 500, 1000}, CalibratorShape: procedures.Square, CalibratorFrequency: 1, Marker: 1, Ohmmeter: true,
	}
}

func digitalRecorder(channels int) procedures.Device {
	d := penRecorder(channels)
	d.Digital, d.Prints, d.Marker = true, true, 0
	d.Speeds, d.TimeConstants = []procedures.Speed{15, 30, 60, 120, 240}, []trace.Seconds{0.3, 1, 3, 10}
	d.CalibratorShape, d.CalibratorFrequency = procedures.Sine, 5
	d.Leads = []string{"Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2", "F7", "F8", "T3", "T4", "T5", "T6", "Fz", "Cz", "Pz"}[:channels]
	return d
}

// passed returns the result of a real suite, with made-up readings that pass.
func passed(t testing.TB, standard, kind string, device procedures.Device) *bench.Result {
	t.Helper()
	suite, err := procedures.Build(procedures.Selection{Standard: standard, Kind: kind}, device, procedures.Site{Mains: 50, MainsVolts: 220}, nil)
	if err != nil {
		t.Fatal(err)
	}
	start := time.Date(2025, 3, 20, 19, 5, 0, 0, time.FixedZone("", 7*3600))
	due := time.Date(2025, 11, 30, 0, 0, 0, 0, time.UTC)
	r := &bench.Result{
		Format: bench.ResultFormat, Verdict: procedures.Pass, Run: "2025-0042", Started: start, Finished: start.Add(6 * time.Hour),
		Operator: "night shift", Software: "1.0.0", Selection: suite.Selection, Title: suite.Title, ValidMonths: suite.ValidMonths,
		Rule: procedures.SimpleAcceptance, Channels: device.Channels, Leads: device.Leads, WarmUp: 1800, Notes: suite.Notes,
		Device:     bench.Nameplate{Model: "EEG-8", Serial: "007", Maker: "Example Instruments", Country: "JP", Owner: "Example Hospital"},
		Laboratory: bench.Laboratory{Name: "Example Laboratory", Address: "1 Example Street", Country: "VN", Accreditation: "EX-0001"},
		References: []bench.Reference{
			{Name: "g1", Model: "33522B", Serial: "G-1", Traceable: true, Calibration: bench.Calibration{Certificate: "C-101", Due: due}},
			{Name: "meter", Model: "34401A", Serial: "M-1", Traceable: true, Calibration: bench.Calibration{Certificate: "C-102", Due: due}},
			{Name: "divider", Traceable: true, Calibration: bench.Calibration{Certificate: "C-103", Due: due}},
			{Name: "matrix", Model: "34970A"},
		},
	}
	for _, c := range suite.Conditions {
		step := (c.Upper - c.Lower) / 10
		r.Conditions = append(r.Conditions, bench.ConditionResult{Condition: c, Min: c.Lower + 4*step, Max: c.Lower + 6*step})
	}
	random := rand.New(rand.NewPCG(1, 2))
	for n, c := range suite.Procedures {
		result := bench.ProcedureResult{ID: c.ID, Clause: c.Clause, Title: c.Title, Verdict: procedures.Pass,
			Adaptations: c.Adaptations, Interpretations: c.Interpretations}
		if c.NotApplicable != "" {
			result.Verdict, result.Reason = procedures.NotApplicable, c.NotApplicable
		}
		for i, p := range c.Points {
			q := madeUp(p, random)
			if !isItem(q) {
				q.Place = &bench.Place{File: fmt.Sprintf("pages/%02d%02d.png", n, i/(2*device.Channels)), Channel: p.Channel, From: 10, To: 40}
			}
			result.Points = append(result.Points, q)
		}
		r.Procedures = append(r.Procedures, result)
	}
	return r
}

func madeUp(p procedures.Point, random *rand.Rand) bench.PointResult {
	q := bench.PointResult{Label: p.Label, Channel: p.Channel, Unit: p.Unit, Lower: p.Lower, Upper: p.Upper, Curve: p.Curve, At: p.At, Verdict: procedures.Pass}
	if p.Unit == yesNo {
		q.Readings = []float64{1}
		return q
	}
	centre, room := 0.3, 0.3
	switch lower, upper := limits(q); {
	case p.Lower != nil && p.Upper != nil:
		centre, room = (lower+upper)/2, (upper-lower)/2
	case p.Upper != nil:
		centre, room = upper/2, upper/2
	case p.Lower != nil:
		centre, room = lower*2, lower
	case p.Curve == "response":
		centre, room = 80, 10
	}
	u := room / 40
	q.Budget = procedures.Budget{Meter: u / 5, Divider: u / 3, ScannerScale: u / 2, Reading: u}
	q.Uncertainty = 2 * q.Budget.Combined()
	centre += room * (random.Float64() - 0.5)
	for range p.Repeats {
		q.Readings = append(q.Readings, centre+u*math.Tanh(random.NormFloat64()))
	}
	return q
}

// spoil fails every measured point of one procedure on the channels chosen.
func spoil(r *bench.Result, id string, chosen func(channel int) bool) {
	for i := range r.Procedures {
		c := &r.Procedures[i]
		for j := range c.Points {
			if q := &c.Points[j]; c.ID == id && chosen(q.Channel) && measured(*q) && q.Upper != nil {
				q.Readings[len(q.Readings)-1] = *q.Upper * 1.25
				q.Verdict, c.Verdict, r.Verdict = procedures.Fail, procedures.Fail, procedures.Fail
			}
		}
	}
}

func channel(n int) func(int) bool { return func(c int) bool { return c == n } }
