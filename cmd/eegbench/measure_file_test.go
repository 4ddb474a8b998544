package main

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/edf"
	"github.com/eegbench/eegbench/internal/needs"
)

type signalReading struct {
	Channel           int
	Label, Unreadable string
	From              float64   `json:"from_s"`
	Amplitude         float64   `json:"amplitude_uv"`
	Frequency         float64   `json:"frequency_hz"`
	Powers            []float64 `json:"powers_uv2"`
	U                 struct {
		Amplitude float64   `json:"amplitude_uv"`
		Powers    []float64 `json:"powers_uv2"`
	}
}

func measureSignals(t testing.TB, args ...string) []signalReading {
	t.Helper()
	var stdout, stderr bytes.Buffer
	var out struct{ Traces []signalReading }
	status := run(t.Context(), append([]string{"measure", "--json"}, args...), nil, &stdout, &stderr)
	if err := json.Unmarshal(stdout.Bytes(), &out); status != 0 || err != nil {
		t.Fatalf("status %d, %v: %s", status, err, &stderr)
	}
	return out.Traces
}

// writeExport writes signals at 256 Hz in the given units, with a gap of 100 s
// before record gapAt unless that is 0.
func writeExport(t testing.TB, units []string, seconds, gapAt int, value func(signal int, at float64) float64) string {
	t.Helper()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "export.edf"))
	check(err)
	defer file.Close()
	header := edf.Header{RecordDuration: 1, Discontinuous: gapAt > 0}
	var record [][]float64
	for _, unit := range units {
		header.Signals = append(header.Signals, edf.Signal{Label: "in " + unit, Unit: unit, PhysicalMin: -2000, PhysicalMax: 2000, Samples: 256})
		record = append(record, make([]float64, 256))
	}
	w, err := edf.NewWriter(file, header)
	check(err)
	for second := range seconds {
		for signal, samples := range record {
			for i := range samples {
				samples[i] = value(signal, float64(second)+float64(i)/256)
			}
		}
		if second > 0 && second == gapAt {
			check(w.Skip(100))
		}
		check(w.WriteRecord(record))
	}
	check(w.Close())
	return file.Name()
}

func TestMeasureFindsEachEEG7Mode(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	hertz, scales := []float64{0.25, 0.5, 1, 3}, []float64{1, 1.5, 3, 0.5}
	path := writeExport(t, []string{"uV", "uV", "uV", "uV", "degC"}, 57, 0, func(signal int, at float64) float64 {
		a := 2 * math.Pi * (0.37 + 1.007*hertz[signal%4]*at)
		u := 12.5*math.Sin(a) + 10*math.Sin(4*a) + 12.5*math.Sin(8*a) + 5*math.Sin(20*a)
		return scales[signal%4]*u + 1500 + 100*math.Sin(2*math.Pi*50.02*at) + 0.2*rng.NormFloat64()
	})
	readings := measureSignals(t, path, "--shape", "eeg7")
	for mode, r := range readings[:4] {
		square := scales[mode] * scales[mode]
		if !slices.EqualFunc(r.Powers, []float64{78.125, 50, 78.125, 12.5}, func(got, want float64) bool { return math.Abs(got/want/square-1) < 0.01 }) ||
			len(r.U.Powers) != 4 || math.Abs(r.Frequency/hertz[mode]-1.007) > 1e-4 || math.Abs(r.Amplitude-61.44*scales[mode]) > 0.1 {
			t.Errorf("mode %d: %+v", mode+1, r)
		}
	}
	if r := readings[4]; r.Channel != 5 || r.Powers != nil || !strings.Contains(r.Unreadable, `"degC"`) {
		t.Errorf("a temperature gives %+v", r)
	}
}

func TestMeasureChoosesAStretch(t *testing.T) {
	path := writeExport(t, []string{"mV"}, 15, 5, func(_ int, at float64) float64 { return math.Floor(1+min(at, 5)/5) * 50 * math.Sin(2*math.Pi*20*at) })
	for _, c := range []struct {
		flags           []string
		from, amplitude float64
	}{{nil, 105, 200e3}, {[]string{"--from", "1", "--seconds", "3"}, 1, 100e3}} {
		if r := measureSignals(t, append(c.flags, path, "--shape", "sine")...)[0]; r.From != c.from || math.Abs(r.Amplitude/c.amplitude-1) > 1e-3 {
			t.Errorf("%v: %+v", c.flags, r)
		}
	}
	var out bytes.Buffer
	if status := run(t.Context(), []string{"measure", path, "--shape", "sine", "--from", "50"}, nil, &out, &out); status != exitUsage || !strings.Contains(out.String(), "no samples") {
		t.Errorf("in the gap: status %d, %s", status, &out)
	}
}

func TestMeasurePublicExports(t *testing.T) {
	for _, c := range []struct {
		file      string
		channel   int
		amplitude float64
		hertz     []float64
	}{
		{"test_generator.edf", 5, 200, []float64{1, 8, 8.1777, 8.5, 15, 17, 50}},
		{"test_generator.bdf", 1, 2000, []float64{5}},
		{"test_generator_datarec_generator_2.bdf", 1, 2000, []float64{2.5}},
		{"test_uneven_samp.edf", 1, 10e6, []float64{3}},
	} {
		readings := measureSignals(t, needs.Shared(t, "edf/"+c.file), "--shape", "sine")
		for i, hertz := range c.hertz {
			if r := readings[c.channel-1+i]; math.Abs(r.Amplitude/c.amplitude-1) > 1e-3 || math.Abs(r.Frequency-hertz) > 1e-4 || r.U.Amplitude <= 0 {
				t.Errorf("%s: %+v", c.file, r)
			}
		}
	}
}

// BenchmarkMeasureDay measures a 24-hour file of 32 channels, most of it a hole,
// and reports the memory that the process took from the system.
func BenchmarkMeasureDay(b *testing.B) {
	path := writeExport(b, slices.Repeat([]string{"uV"}, 32), 600, 0, func(_ int, at float64) float64 { return 100 * math.Sin(63*at) })
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	const header, countField = 34 * 256, 236
	info, err := file.Stat()
	if err == nil {
		_, err = file.WriteAt([]byte("86400"), countField)
	}
	if err != nil || file.Truncate(header+(info.Size()-header)*144) != nil {
		b.Fatal("the file cannot be lengthened:", err)
	}
	for b.Loop() {
		measureSignals(b, path, "--shape", "sine")
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/(1<<20), "peak-MiB")
}
