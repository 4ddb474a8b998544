package code

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/eegbench/eegbench/internal/needs"
	_ "github.com/eegbench/eegbench/internal/needs/seeded"
	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

func book(t testing.TB, run Tag, takes int, speed procedures.Speed, band procedures.Band) []Code {
	t.Helper()
	codes := make([]Code, takes)
	for i := range codes {
		var err error
		if codes[i], err = New(run, i, speed, band); err != nil {
			t.Fatal(err)
		}
	}
	return codes
}

func trials(quick, full int) int {
	if needs.Full() {
		return full
	}
	return quick
}

func TestWordsParseBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		run, take := Tag(rapid.Uint16().Draw(t, "run")), rapid.IntRange(0, MaxTake).Draw(t, "take")
		w := spell(run, take)
		if gotRun, gotTake, ok := parse(w); !ok || gotRun != run || gotTake != take {
			t.Fatalf("parse(%v) = %d, %d, %v", w, gotRun, gotTake, ok)
		}
		for i := 1; i < Length; i++ {
			if step := w[i] - w[i-1]; max(step, -step) < leastStep {
				t.Fatalf("tones %d and %d of %v are too close", i-1, i, w)
			}
		}
	})
}

func TestTakesOfOneRunAreFarApart(t *testing.T) {
	var words []word
	for take := range MaxTake + 1 {
		words = append(words, spell(TagOf("a run"), take))
	}
	for i, a := range words {
		for j, b := range words[:i] {
			differ := 0
			for k := range a {
				if a[k] != b[k] {
					differ++
				}
			}
			if differ < 3 {
				t.Fatalf("takes %d and %d differ in %d tones", i, j, differ)
			}
		}
	}
}

func TestEncode(t *testing.T) {
	for _, c := range []struct {
		speed    procedures.Speed
		band     procedures.Band
		pilot    trace.Hertz
		duration trace.Seconds
	}{{15, wide, 7.5, 7.29}, {30, narrow, 14, 4.95}, {240, wide, 14, 4.95}, {60, procedures.Band{LowPass: 10}, 10, 6.03}} {
		tones, err := Encode(7, MaxTake, c.speed, c.band)
		if err != nil {
			t.Fatal(err)
		}
		var duration trace.Seconds
		for _, tone := range tones {
			duration += tone.Duration
			if tone.Frequency > c.pilot || tone.Frequency < 0.4*c.pilot-1e-9 {
				t.Errorf("%v mm/s: a tone of %v Hz", c.speed, tone.Frequency)
			}
		}
		if tones[0].Frequency != c.pilot || math.Abs(float64(duration-c.duration)) > 1e-9 {
			t.Errorf("%v mm/s: pilot %v Hz and %v s, want %v Hz and %v s", c.speed, tones[0].Frequency, duration, c.pilot, c.duration)
		}
	}
	for _, c := range []struct {
		take  int
		speed procedures.Speed
	}{{-1, 30}, {MaxTake + 1, 30}, {1, 0}, {1, procedures.Speed(math.NaN())}} {
		if _, err := Encode(7, c.take, c.speed, wide); err == nil {
			t.Errorf("take %d at %v mm/s was accepted", c.take, c.speed)
		}
	}
}

// Paper that is already drawn must stay readable.
func TestFormatIsFixed(t *testing.T) {
	// Take 18 of run 0 is the polynomial 1 + x, so the steps are 5 to 12.
	if got, want := spell(0, 18), (word{21, 4, 10, 17, 3, 12, 0, 11, 1}); got != want {
		t.Errorf("levels %v, want %v", got, want)
	}
	// The SHA-256 of "abc" begins with ba78.
	if got := TagOf("abc"); got != 0xba78 {
		t.Errorf("tag %04x, want ba78", got)
	}
}

func TestFind(t *testing.T) {
	tall := float64(HeightAt(1) / Height)
	one, eight := []float64{0, 1, 0}, []float64{1, 1, -1, 0, 1, 1, 1, 1}
	for _, c := range []struct {
		name string
		band procedures.Band
		pens pens
		// knob multiplies the speed, and missed is the share that may be lost.
		knob, missed float64
	}{
		{"clean", wide, pens{gains: one}, 1, 0},
		{"phase jumps", wide, pens{gains: one, jumps: true}, 1, 0},
		{"narrow band and hysteresis", narrow, pens{gains: []float64{-1}, hysteresis: 1, noise: 0.1}, 1, 0},
		{"half size and speed", narrow, pens{gains: []float64{0.5}, noise: 0.1}, 0.5, 0},
		{"double size and speed", wide, pens{gains: []float64{2}, noise: 3}, 2, 0},
		{"wobble", wide, pens{gains: one, wobble: 0.01, noise: 1}, 1, 0},
		{"4 mm of noise", wide, pens{gains: eight, noise: 4}, 1, 0},
		{"4 mm of noise on the only pen", wide, pens{gains: []float64{tall}, noise: 4}, 1, 0},
		{"6 mm of noise in the code's band", wide, pens{gains: slices.Repeat([]float64{tall}, 8), hum: 6}, 1, 0.04},
		{"4 mm of noise in the code's band on the only pen", wide, pens{gains: []float64{tall}, hum: 4}, 1, 0.1},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(1, 2))
			speeds := []procedures.Speed{15, 30, 15, 30, 60, 120, 15, 30, 240}
			n, missed := trials(30, 500), 0
			for i := range n {
				speed := speeds[i%len(speeds)]
				codes := book(t, Tag(rng.Uint32()), 500, speed, c.band)
				want := codes[rng.IntN(len(codes))]
				p := c.pens
				p.step, p.pace = 0.085, float64(speed)*c.knob*(0.85+0.3*rng.Float64())
				// Every other trial has only the least and the greatest delay.
				p.late = func(int) float64 { return rng.Float64() }
				if i%2 == 1 {
					p.late = func(int) float64 { return float64(rng.IntN(2)) }
				}
				traces := p.draw(want, rng)
				found := Find(Listen(traces, OnPaper), codes)
				if len(found) == 0 {
					missed++
					continue
				}
				m := found[0]
				if len(found) > 1 || m.Code != want {
					t.Fatalf("trial %d: %d codes, the first of take %d, want take %d", i, len(found), m.Code.Take(), want.Take())
				}
				if late := float64(m.Start)/p.pace - leadIn; late < -0.08 || late > 0.33 || math.Abs(m.Pace/p.pace-1) > 0.01+p.hum/400 {
					t.Errorf("trial %d: starts %.2f s late, at %.4f of the true pace", i, late, m.Pace/p.pace)
				}
				for ch, gain := range p.gains {
					height := math.Abs(gain) * float64(Height)
					if got := float64(m.Height(traces[ch])); math.Abs(got-height) > 0.15*height+p.hysteresis+p.hum/3 {
						t.Errorf("trial %d: channel %d is %.2f mm high, want %.2f", i, ch+1, got, height)
					}
				}
			}
			t.Logf("%s: %d of %d missed", c.name, missed, n)
			if float64(missed) > math.Ceil(c.missed*float64(n)) {
				t.Errorf("%d of %d codes were missed", missed, n)
			}
		})
	}
}

func TestOtherCodesAreNeverTaken(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	const run = 1234
	expected := book(t, run, MaxTake+1, 30, wide)
	n, unnamed := trials(100, 1000), 0
	for i := range n {
		other := Label{Run: run + 1 + Tag(rng.IntN(math.MaxUint16)), Take: rng.IntN(MaxTake + 1)}
		c, _ := New(other.Run, other.Take, 30, wide)
		p := pens{pace: 30, step: 0.085, gains: []float64{1}, noise: float64(i % 5), late: func(int) float64 { return rng.Float64() }}
		traces := p.draw(c, rng)
		heard := Listen(traces, OnPaper)
		if found := Find(heard, expected); len(found) > 0 {
			t.Errorf("%+v was read as take %d", other, found[0].Code.Take())
		}
		// Decode declines a tone that jitter left between two levels.
		if got := Decode(heard); p.noise == 0 && len(got) == 0 {
			unnamed++
		} else if p.noise == 0 && !slices.Equal(got, []Label{other}) {
			t.Errorf("%+v was decoded as %+v", other, got)
		}
		traces = p.draw(expected[other.Take], rng)
		slices.Reverse(traces[0].Y)
		if found := Find(Listen(traces, OnPaper), expected); len(found) > 0 {
			t.Errorf("take %d upside down was read as take %d", other.Take, found[0].Code.Take())
		}
	}
	if clean := n / 5; 100*unnamed > clean {
		t.Errorf("%d of %d clean codes of other runs could not be named", unnamed, clean)
	}
}

func TestFindInAFile(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	codes := book(t, 9, 100, 30, wide)
	for _, rate := range []float64{100, 256, 1000} {
		p := pens{pace: 1, step: 1 / rate, gains: []float64{50}, noise: 2, late: func(int) float64 { return rng.Float64() }}
		found := Find(Listen(p.draw(codes[42], rng), Range{Shortest: 0.05, Longest: 0.5, Lowest: 2}), codes)
		if len(found) != 1 || found[0].Code.Take() != 42 || math.Abs(found[0].Pace-1) > 1e-3 {
			t.Errorf("%v samples a second: found %+v", rate, found)
		}
	}
}

func TestACutCodeIsFoundInTheJoinedTones(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	codes := book(t, 9, 100, 30, wide)
	for cut := trace.Millimetres(31); cut < 185; cut += 1.7 {
		want := codes[rng.IntN(len(codes))]
		whole := pens{pace: 30, step: 0.085, gains: []float64{1}, noise: 0.2, late: func(int) float64 { return rng.Float64() }}.draw(want, rng)[0]
		left, right := whole.Slice(0, cut-0.3), whole.Slice(cut+0.3, whole.End())
		right.Start -= cut
		heard := Join(Listen([]trace.Trace{left}, OnPaper), Listen([]trace.Trace{right}, OnPaper), cut)
		if found := Find(heard, codes); len(found) != 1 || found[0].Code != want {
			t.Errorf("cut at %.1f mm: %d codes found", cut, len(found))
		}
	}
}

func FuzzDecode(f *testing.F) {
	codes := book(f, 9, 20, 15, wide)
	drawn := pens{pace: 15, step: 0.25, gains: []float64{1}, late: func(int) float64 { return 0 }}.draw(codes[3], rand.New(rand.NewPCG(1, 1)))
	seed, _ := binary.Append(nil, binary.LittleEndian, drawn[0].Y)
	f.Add(seed, 0.25)
	f.Add(seed[:400], 1e-9)
	f.Add([]byte{0, 0, 0xc0, 0x7f, 0, 0, 0x80, 0x7f}, 0.0)
	f.Fuzz(func(t *testing.T, data []byte, step float64) {
		tr := trace.Trace{Step: trace.Millimetres(step)}
		for ; len(data) >= 4; data = data[4:] {
			tr.Y = append(tr.Y, math.Float32frombits(binary.LittleEndian.Uint32(data)))
		}
		heard := Listen([]trace.Trace{tr}, OnPaper)
		for _, h := range heard {
			if !(h.From < h.To && h.Period > 0 && h.U > 0) {
				t.Fatalf("heard %+v", h)
			}
		}
		for _, m := range Find(heard, codes) {
			if height := m.Height(tr); !(m.Pace > 0 && m.Start < m.End() && height >= 0) {
				t.Fatalf("found %+v, %v high", m, height)
			}
		}
		for _, label := range Decode(heard) {
			if label.Take < 0 || label.Take > MaxTake {
				t.Fatalf("decoded %+v", label)
			}
		}
	})
}
