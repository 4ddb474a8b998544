package edf

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/eegbench/eegbench/internal/needs"
	_ "github.com/eegbench/eegbench/internal/needs/seeded"
	"github.com/eegbench/eegbench/trace"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6f, want %.6f ± %g", what, got, want, tolerance)
	}
}

func twoLeads() Header {
	return Header{RecordDuration: 1, Start: time.Date(2024, 2, 29, 23, 59, 58, 0, time.UTC), Signals: []Signal{
		{Label: "EEG Fp1-Ref", Unit: "µV", PhysicalMin: -500.5, PhysicalMax: 500.5, Samples: 20},
		{Label: "EEG T7-Ref", Unit: "mV", PhysicalMin: 1, PhysicalMax: -1, Samples: 10},
	}}
}

// ramp is the test voltage: 10 µV for each second of recorded samples.
func ramp(t float64) float64 { return 10 * t }

// write writes records of the ramp, calling before ahead of each.
func write(t testing.TB, h Header, records int, before func(w *Writer, record int) []Annotation) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "a.edf"))
	must(t, err)
	defer file.Close()
	w, err := NewWriter(file, h)
	must(t, err)
	for r := range records {
		var notes []Annotation
		if before != nil {
			notes = before(w, r)
		}
		samples := make([][]float64, len(h.Signals))
		for i, s := range h.Signals {
			for j := range s.Samples {
				at := (float64(r) + float64(j)/float64(s.Samples)) * float64(h.RecordDuration)
				samples[i] = append(samples[i], ramp(at)/microvoltsPer(s.Unit))
			}
		}
		must(t, w.WriteRecord(samples, notes...))
	}
	must(t, w.Close())
	return file.Name()
}

func content(t testing.TB, path string) []byte {
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

func open(t testing.TB, path string) *File {
	t.Helper()
	f, err := Open(path)
	must(t, err)
	t.Cleanup(func() { f.Close() })
	return f
}

func parse(data []byte) (*File, error) { return read(bytes.NewReader(data), int64(len(data))) }

func wantRamp(t testing.TB, traces []trace.Trace, recorded float64) {
	t.Helper()
	for _, tr := range traces {
		if tr.Unreadable != "" {
			t.Fatal(tr.Unreadable)
		}
		for i, y := range tr.Y {
			near(t, "a sample", -float64(y), ramp(recorded+float64(tr.X(i))), 0.016)
		}
	}
}

func TestAnyWindowReadsBackWhatWasWritten(t *testing.T) {
	for _, bdf := range []bool{false, true} {
		h := twoLeads()
		h.BDF, h.RecordDuration = bdf, 0.5
		recordings, err := open(t, write(t, h, 12, nil)).Recordings([]string{"T3", "1"})
		must(t, err)
		rapid.Check(t, func(rt *rapid.T) {
			from, to := rapid.IntRange(-40, 300).Draw(rt, "from"), rapid.IntRange(-40, 300).Draw(rt, "to")
			traces, err := recordings[0].Read(trace.Seconds(from)/40, trace.Seconds(to)/40)
			must(t, err)
			if want := max(0, min(to, 240)-max(from, 0)); len(traces[1].Y) != want || traces[0].Step != 0.05 || traces[1].Channel != 2 {
				rt.Fatalf("%d samples, want %d; step %g", len(traces[1].Y), want, traces[0].Step)
			}
			wantRamp(t, traces, 0)
		})
	}
}

func TestARecordLargerThanTheWindow(t *testing.T) {
	h := twoLeads()
	h.BDF, h.Signals[0].Samples = true, windowSize
	f := open(t, write(t, h, 2, nil))
	traces, err := f.Read(f.Stretches[0], []int{0, 1}, 0.25, 2)
	must(t, err)
	near(t, "the length", float64(traces[0].End()), 2, 1e-9)
	wantRamp(t, traces, 0)
}

func TestGapsFractionalStartAndAnnotations(t *testing.T) {
	h := twoLeads()
	h.Discontinuous, h.Start = true, h.Start.Add(375*time.Millisecond)
	notes := []Annotation{{Onset: 1.5, Duration: 0.25, Text: "Калибровка 50 µV"}, {Onset: 1.75, Text: "điện não"}}
	data := content(t, write(t, h, 5, func(w *Writer, record int) []Annotation {
		if record == 3 {
			must(t, w.Skip(7.25))
			return notes
		}
		return nil
	}))
	// A gap is found even where the header denies it.
	for _, data := range [][]byte{data, bytes.Replace(data, []byte("EDF+D"), []byte("EDF+C"), 1)} {
		f, err := parse(data)
		must(t, err)
		if want := []Stretch{{0, 3, 0, 3}, {10.25, 2, 3, 2}}; !slices.Equal(f.Stretches, want) || !f.Start.Equal(h.Start) {
			t.Fatalf("stretches %v from %v", f.Stretches, f.Start)
		}
		if got, err := f.Annotations(); err != nil || !slices.Equal(got, notes) {
			t.Errorf("annotations %v, %v", got, err)
		}
		recordings, err := f.Recordings(nil)
		must(t, err)
		traces, err := recordings[1].Read(0, recordings[1].Duration())
		must(t, err)
		wantRamp(t, traces, 3)
		if len(traces[0].Y) != 40 || recordings[0].Name() == recordings[1].Name() {
			t.Errorf("%q has %d samples", recordings[1].Name(), len(traces[0].Y))
		}
	}
}

// The offsets of fields in a file of two signals and annotations.
const (
	firstUnit    = 256 + 3*96
	firstMinimum = 256 + 3*104
	firstSamples = 256 + 3*216
)

func patched(data []byte, offset int, text string) []byte {
	data = slices.Clone(data)
	copy(data[offset:], text+strings.Repeat(" ", max(0, 8-len(text))))
	return data
}

func TestToleratedDepartures(t *testing.T) {
	data := content(t, write(t, twoLeads(), 4, nil))
	for name, data := range map[string][]byte{
		"unknown count":        patched(data, countOffset, "-1"),
		"unclosed last record": append(patched(data, countOffset, "-1"), 1, 2, 3),
		"decimal commas":       patched(patched(data, 244, "1,0"), firstMinimum, "-500,5"),
		"padding":              append(slices.Clone(data), 0x1a),
		"no date":              patched(data, 168, ""),
		"Latin-1 unit":         patched(data, firstUnit, "\xb5V"),
		"UTF-8 unit":           patched(data, firstUnit, "μV"),
		"Windows-1251 unit":    patched(data, firstUnit, "\xec\xea\xc2"),
		"NUL-padded unit":      patched(data, firstUnit, "uV\x00\x00"),
	} {
		t.Run(name, func(t *testing.T) {
			f, err := parse(data)
			must(t, err)
			traces, err := f.Read(f.Stretches[0], []int{0, 1}, 0, 100)
			must(t, err)
			near(t, "the length", float64(traces[0].End()), 4, 1e-9)
			wantRamp(t, traces, 0)
		})
	}
}

func TestDamageIsNamed(t *testing.T) {
	h := twoLeads()
	h.Discontinuous = true
	data := content(t, write(t, h, 4, nil))
	for cause, data := range map[string][]byte{
		"not an EDF":                  []byte("GIF89a"),
		"truncated within its header": data[:300],
		"3 of its 4 records":          data[:len(data)-1],
		"no record":                   patched(data[:1024], countOffset, "-1"),
		"follow the 2 records":        patched(data, countOffset, "2"),
		`number of records is "many"`: patched(data, countOffset, "many"),
		"lasts 0 s":                   patched(data, 244, "0"),
		"do not suit 3 signals":       patched(data, 184, "768"),
		`(EEG Fp1-Ref) is "NaN"`:      patched(data, firstMinimum, "NaN"),
		"has 0 samples":               patched(data, firstSamples, "0"),
		"0 of its 4 records":          patched(data, firstSamples, "99999999"),
		`unit "mmHg"`:                 patched(data, firstUnit, "mmHg"),
		"states no unit":              patched(data, firstUnit, ""),
		"empty physical range":        patched(data, firstMinimum, "500.5"),
		"record 3 starts at 1 s":      bytes.Replace(data, []byte("+2\x14"), []byte("+1\x14"), 1),
		"record 3 does not say":       bytes.Replace(data, []byte("+2\x14"), []byte("??\x14"), 1),
	} {
		f, err := parse(data)
		if err == nil {
			_, err = f.Recordings([]string{"Fp1"})
		}
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
	if _, err := parse(nil); !errors.Is(err, ErrFormat) {
		t.Errorf("an empty file gives %v", err)
	}
}

func TestASaturatedSignalIsNoQuietOne(t *testing.T) {
	h := twoLeads()
	h.Signals[0].PhysicalMax = 15
	f := open(t, write(t, h, 4, nil))
	traces, err := f.Read(f.Stretches[0], []int{0, 1}, 2, 4)
	must(t, err)
	if !strings.Contains(traces[0].Unreadable, "saturated") || traces[1].Unreadable != "" {
		t.Errorf("got %q and %q", traces[0].Unreadable, traces[1].Unreadable)
	}
}

func TestMatch(t *testing.T) {
	for _, c := range []struct{ labels, leads, want string }{
		{"EEG Fp1-Ref|FP2|eeg f3-LE|C3..|EEG_O1:A1|EEGCz", "cz|Fp1|fp2|F3|C3|O1", "[5 0 1 2 3 4]"},
		{"T7|EEG P8-Ref|T4|M1", "T3|T6|T8|A1", "[0 1 2 3]"},
		{"Fp1|T7|Pz", "21|13|1", "[2 1 0]"},
		{"EEG 1|13|21-24", "Pz|T7|Fp₁", "[2 1 0]"},
		{"1|Fp1", "EEG Fp1", "[1]"},
		{"С3-А1|О2-А2", "C3|O2-A2", "[0 1]"},
		{"Fp1-F3|Fp1-A1|A1-A2", "Fp1|FP1 - F3|A1-A2", "[1 0 2]"},
		{"EEG Fp1|X7", "Fp1-A1|x7", "[0 1]"},
		{"F1|F2|F1", "#3|F2", "[2 1]"},
		{"F1|F2|F1", "F1", `"#1" or "#3"`},
		{"Fp1-A1|Fp1-A2", "Fp1", "may be"},
		{"Fp1-F3|Fp10", "Fp1", "no signal is the lead"},
		{"A1-Ref", "A1-A2", "no signal is the lead"},
		{"T7", "T3|T7", "the same signal"},
		{"T7", "#2", "not from #1 to #1"},
	} {
		var f File
		for label := range strings.SplitSeq(c.labels, "|") {
			f.Signals = append(f.Signals, Signal{Label: label})
		}
		if got := fmt.Sprint(f.Match(strings.Split(c.leads, "|"))); !strings.Contains(got, c.want) {
			t.Errorf("%s in %s: got %s, want %s", c.leads, c.labels, got, c.want)
		}
	}
}

func TestPublicFiles(t *testing.T) {
	for name, c := range map[string]struct {
		signals      int
		duration     float64
		rates, first []float64
	}{
		"test_generator.edf":                     {11, 600, []float64{200, 200}, nil},
		"test_generator.bdf":                     {5, 30, []float64{1000, 800, 500, 975, 999}, []float64{31.4106}},
		"test_generator_datarec_generator_2.bdf": {5, 30, []float64{500, 400, 250, 487.5, 499.5}, nil},
		"test_uneven_samp.edf":                   {2, 110, []float64{100, 12.8}, nil},
		"duplicate_channel_labels.edf":           {3, 10, nil, []float64{44.6, 25.6, 17.2}},
		"test.bdf":                               {73, 1, []float64{2048}, []float64{14660.5823}},
		"test_edf_stim_channel.edf":              {25, 9.59375, nil, []float64{175940.6563}},
	} {
		t.Run(name, func(t *testing.T) {
			f := open(t, needs.Shared(t, "edf/"+name))
			all, err := f.Match(nil)
			must(t, err)
			traces, err := f.Read(f.Stretches[0], all, 0, 1)
			must(t, err)
			near(t, "the number of signals", float64(len(traces)), float64(c.signals), 0)
			near(t, "the duration", float64(f.Stretches[0].Duration), c.duration, 1e-9)
			for i, rate := range c.rates {
				near(t, "a rate", 1/float64(traces[i].Step), rate, 1e-9)
			}
			for i, first := range c.first {
				near(t, "a first sample", -float64(traces[i].Y[0]), first, 1e-4+1e-7*first)
			}
			switch name {
			case "test_generator.edf":
				zero, _, _ := f.Signals[4].scale()
				near(t, "digital zero", zero, 0.0153, 5e-5)
			case "test.bdf":
				f.Signals[72].Unit = "uV"
				status, err := f.Read(f.Stretches[0], []int{72}, 0, 1)
				must(t, err)
				zero, step, _ := f.Signals[72].scale()
				near(t, "the status", (-float64(status[0].Y[0])-zero)/step, -6815744, 0.5)
			}
		})
	}
}

func TestBiosigReadsWhatWeWrite(t *testing.T) {
	tool := needs.Tool(t, "save2gdf")
	for _, bdf := range []bool{false, true} {
		h := twoLeads()
		h.BDF, h.Signals[1].Samples = bdf, 20
		path := write(t, h, 3, func(_ *Writer, record int) []Annotation {
			return []Annotation{{Onset: trace.Seconds(record), Text: "mark" + strconv.Itoa(record)}}
		})
		described, err := exec.CommandContext(t.Context(), tool, "-JSON", path).Output()
		must(t, err)
		for _, want := range []string{"EEG T7-Ref", `"uV"`, "2024-02-29 23:59:5", "mark2"} {
			if !bytes.Contains(described, []byte(want)) {
				t.Errorf("%q is missing from %s", want, described)
			}
		}
		must(t, exec.CommandContext(t.Context(), tool, "-CSV", path, path+".csv").Run())
		rows := strings.Split(strings.TrimSpace(string(content(t, path+".csv"))), "\n")[1:]
		near(t, "the number of samples", float64(len(rows)), 60, 0)
		for i, row := range rows {
			var microvolts, millivolts float64
			_, err := fmt.Sscanf(row, "%g,%g", &microvolts, &millivolts)
			must(t, err)
			near(t, "Fp1", microvolts, ramp(float64(i)/20), 0.016)
			near(t, "T7", 1000*millivolts, ramp(float64(i)/20), 0.016)
		}
	}
}

func TestWriterRefusesWhatItCannotStore(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "a.edf"))
	must(t, err)
	defer file.Close()
	third, flat := twoLeads(), twoLeads()
	third.RecordDuration, flat.Signals[0].PhysicalMax = 1.0/3, -500.5
	for _, h := range []Header{{RecordDuration: 1}, third, flat} {
		if _, err := NewWriter(file, h); err == nil {
			t.Errorf("%+v was accepted", h)
		}
	}
	w, err := NewWriter(file, twoLeads())
	must(t, err)
	record := [][]float64{make([]float64, 20), make([]float64, 10)}
	for i, err := range []error{
		w.WriteRecord(record[:1]), w.WriteRecord([][]float64{record[1], record[0]}), w.Skip(1),
		w.WriteRecord(record, Annotation{Text: strings.Repeat("x", noteRoom)}),
	} {
		if err == nil {
			t.Errorf("case %d was accepted", i)
		}
	}
}

func FuzzRead(f *testing.F) {
	h := twoLeads()
	f.Add(content(f, write(f, h, 2, nil)), "Fp1")
	h.BDF, h.Discontinuous = true, true
	f.Add(content(f, write(f, h, 2, nil)), "#2")
	f.Fuzz(func(t *testing.T, data []byte, lead string) {
		file, err := parse(data)
		if err != nil {
			return
		}
		_, _ = file.Annotations()
		recordings, _ := file.Recordings([]string{lead})
		for _, r := range recordings {
			if traces, err := r.Read(0, r.Duration()); err != nil || len(traces[0].Y) == 0 {
				t.Errorf("a file that opened cannot be read: %v", err)
			}
		}
	})
}

// BenchmarkDay reads all of a 24-hour file of 32 channels at 256 Hz, a minute at
// a time, and reports the memory that the process took from the system.
func BenchmarkDay(b *testing.B) {
	const day = 24 * 3600
	h := Header{RecordDuration: 1, Signals: slices.Repeat([]Signal{{Unit: "uV", PhysicalMin: -1000, PhysicalMax: 1000, Samples: 256}}, 32)}
	path := write(b, h, 1, nil)
	must(b, os.WriteFile(path, patched(content(b, path), countOffset, strconv.Itoa(day)), 0o666))
	size := int64(34*blockSize + day*(32*256*2+noteRoom))
	must(b, os.Truncate(path, size))
	b.SetBytes(size)
	for b.Loop() {
		recordings, err := open(b, path).Recordings(nil)
		must(b, err)
		for from := trace.Seconds(0); from < day; from += 60 {
			traces, err := recordings[0].Read(from, from+60)
			if must(b, err); len(traces[31].Y) != 60*256 {
				b.Fatalf("%d samples at %g s", len(traces[31].Y), from)
			}
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/(1<<20), "peak-MiB")
}
