package locate

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/trace"
)

const (
	tapeRate  = 256
	tapeLeads = 6
)

// tape is a recording in memory. Its first lead is dead.
type tape struct {
	name string
	y    []float32
	// broken, unless 0, is the time from which it cannot be read.
	broken trace.Seconds
	began  time.Time
}

func (r *tape) Began() time.Time { return r.began }

func (r *tape) Name() string { return r.name }

func (r *tape) Duration() trace.Seconds { return trace.Seconds(len(r.y)) / tapeRate }

func (r *tape) Read(from, to trace.Seconds) ([]trace.Trace, error) {
	if r.broken > 0 && to > r.broken {
		return nil, errors.New("the disk failed")
	}
	traces := make([]trace.Trace, tapeLeads)
	for i := range traces {
		traces[i] = trace.Trace{Channel: i + 1, Step: 1.0 / tapeRate, Y: r.y}.Slice(trace.Millimetres(from), trace.Millimetres(to))
	}
	traces[0].Y = make([]float32, len(traces[0].Y))
	return traces, nil
}

// record draws takes 37 s apart, so that codes fall on the ends of chunks. The
// body of take n is a level of 100 + n µV. The recorder's clock runs 2 % fast.
func record(t *testing.T, run code.Tag, n int) (*tape, []Take) {
	const fast = 1.02
	rng := rand.New(rand.NewPCG(1, uint64(run)))
	r := &tape{name: "a.edf"}
	hold := func(until float64, y func() float64) {
		for float64(len(r.y)) < until*tapeRate*fast {
			r.y = append(r.y, float32(y()+0.25*rng.NormFloat64()))
		}
	}
	zero := func() float64 { return 0 }
	var takes []Take
	for i := range n {
		sensitivity := []procedures.Sensitivity{1, 10, 100}[i%3]
		speed := []procedures.Speed{15, 240}[i%2]
		tones, err := code.Encode(run, i, speed, testBand)
		if err != nil {
			t.Fatal(err)
		}
		start, phase := 5+37*float64(i), 0.0
		hold(start+0.25*rng.Float64(), zero)
		for j, tone := range tones {
			hold(start+float64(j+1)*float64(tone.Duration)+0.25*rng.Float64(), func() float64 {
				phase += 2 * math.Pi * float64(tone.Frequency) / tapeRate / fast
				return float64(code.Height) / 2 * float64(sensitivity) * math.Sin(phase)
			})
		}
		hold(start+20-guard, zero)
		hold(start+30+guard, func() float64 { return 100 + float64(i) })
		at := trace.Seconds(1000 + start)
		takes = append(takes, Take{
			Number: i, Name: "take " + string(rune('a'+i)), Speed: speed, Band: testBand,
			Sensitivities: slices.Repeat([]procedures.Sensitivity{sensitivity}, tapeLeads),
			Clock:         Timing{CodeStart: at, BodyStart: at + 20, BodyEnd: at + 30},
		})
	}
	return r, takes
}

func locateIn(t *testing.T, takes []Take, tapes ...*tape) *Index {
	t.Helper()
	r := newTestReel(t, scanner.Options{})
	for _, tape := range tapes {
		r.AddRecording(tape, tape.name)
	}
	x, err := r.Locate(t.Context(), takes)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func TestTakesAreFoundInRecordings(t *testing.T) {
	whole, takes := record(t, testRun, 20)
	cut := 226 * tapeRate
	x := locateIn(t, takes, &tape{name: "b.edf", y: whole.y[cut:]}, &tape{name: "a.edf", y: whole.y[:cut]})
	if len(x.Problems) > 0 {
		t.Errorf("problems: %q", x.Problems)
	}
	for i, take := range takes {
		b, err := x.File(take.Number)
		if err != nil {
			t.Fatalf("%s: %v", take.Name, err)
		}
		tr, sensitivity := b.Traces[3], float64(take.Sensitivities[3])
		for _, y := range tr.Y {
			if math.Abs(float64(y)*sensitivity-100-float64(i)) > 1.5 {
				t.Fatalf("%s shows %v mm at %v µV/mm", take.Name, y, sensitivity)
			}
		}
		if length := 10 * float64(take.Speed) * b.Speed; math.Abs(b.Speed-1.02) > 0.003 || math.Abs(float64(tr.End())/length-1) > 0.001 || tr.Start < 0 {
			t.Errorf("%s: speed %.4f, from %v to %v mm", take.Name, b.Speed, tr.Start, tr.End())
		}
		if b.Heights[0] != 0 || math.Abs(float64(b.Heights[3]/code.Height)-1) > 0.05 {
			t.Errorf("%s: the code's heights are %v", take.Name, b.Heights)
		}
	}
	b, _ := x.File(0)
	if got := b.Place(30, 60); got.File != "a.edf" || math.Abs(got.From-27.6) > 0.2 || math.Abs(got.To-got.From-2) > 1e-9 {
		t.Errorf("place %+v, want 2 s from 27.6 s of a.edf", got)
	}
}

func TestATakeGoesOnIntoAFileThatFollowsWithNoGap(t *testing.T) {
	whole, takes := record(t, testRun, 3)
	want, err := locateIn(t, takes, whole).File(1)
	if err != nil {
		t.Fatal(err)
	}
	for gap, joined := range map[int]bool{0: true, 1: false} {
		piece := func(from, to, late int) *tape {
			return &tape{name: "f", y: whole.y[from*tapeRate : min(to*tapeRate, len(whole.y))], began: time.Unix(int64(1e9+from+late), 0)}
		}
		got, err := locateIn(t, takes, piece(68, 999, gap), piece(0, 60, 0), piece(60, 68, 0)).File(1)
		if (err == nil) != joined {
			t.Fatalf("a gap of %d s: %v", gap, err)
		}
		if joined && (!slices.Equal(got.Traces[1].Y, want.Traces[1].Y) || got.Traces[1].Start < 0 || got.Traces[1].Start >= got.Traces[1].Step) {
			t.Errorf("%d samples from %v, want %d from %v", len(got.Traces[1].Y), got.Traces[1].Start, len(want.Traces[1].Y), want.Traces[1].Start)
		}
	}
}

func TestFaultsOfRecordingsAreNamed(t *testing.T) {
	whole, takes := record(t, testRun, 6)
	other, _ := record(t, testRun+1, 6)
	seconds := func(from, to int) []float32 { return whole.y[from*tapeRate : min(to*tapeRate, len(whole.y))] }
	for _, c := range []struct {
		name            string
		tapes           []*tape
		take            int
		reason, problem string
	}{
		{"no file", nil, 0, "no file of the recorder", ""},
		{"lost file", []*tape{{name: "a.edf", y: seconds(0, 78)}}, 2, "in none of the recorder's files", "lack take c; take d"},
		{"cut body", []*tape{{name: "a.edf", y: seconds(0, 68)}, {name: "b.edf", y: seconds(68, 999)}}, 1, "a.edf ends before the take does", ""},
		{"paused", []*tape{{name: "a.edf", y: slices.Concat(seconds(0, 55), seconds(75, 999))}}, 1, "the next code comes too soon", ""},
		{"other run", []*tape{other}, 0, "in none of the recorder's files", "a.edf is from another run"},
		{"damaged", []*tape{{name: "a.edf", y: whole.y, broken: 150}}, 5, "in none of the recorder's files", "a.edf cannot be read beyond 120 s: the disk failed"},
	} {
		t.Run(c.name, func(t *testing.T) {
			x := locateIn(t, takes, c.tapes...)
			if b, err := x.File(c.take); b != nil || err == nil || !strings.Contains(err.Error(), c.reason) {
				t.Errorf("error %v, want %q", err, c.reason)
			}
			if got := strings.Join(x.Problems, "\n"); !strings.Contains(got, c.problem) || c.problem == "" && got != "" {
				t.Errorf("problems %q, want %q", got, c.problem)
			}
		})
	}
}
