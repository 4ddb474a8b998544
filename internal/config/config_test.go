package config

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/procedures"
)

func example(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("..", "..", "configs", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// edit replaces pairs of texts, each of which must be there.
func edit(t *testing.T, text string, pairs ...string) string {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(text, pairs[i]) {
			t.Fatalf("the example has no %q", pairs[i])
		}
		text = strings.Replace(text, pairs[i], pairs[i+1], 1)
	}
	return text
}

func wantErrors(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error; want %q", parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the error lacks %q:\n%v", part, err)
		}
	}
}

func TestBenchFileValues(t *testing.T) {
	dir := t.TempDir()
	c, err := LoadBench(write(t, dir, "b.yaml", example(t, "bench-remote.yaml")+"parts:\n  R10: {value: '4,99 kΩ', uncertainty: 0.1 %}\n"))
	if err != nil {
		t.Fatal(err)
	}
	got := []any{c.Divider.Ratio, c.Divider.Uncertainty, c.G2.Output, c.Meter.Framing, c.Wiring.Inputs, c.Wiring.Routes["path.common-mode"], c.Site.Parts["r10"].Ohms, c.Scans.Folder, c.Rule}
	want := []any{10001.0, 0.00025, 2, "8N2", 8, []bench.Contact{{Switch: "k1", Relay: "105"}, {Switch: "k1", Relay: "106"}}, 4990.0, filepath.Join(dir, "scans"), procedures.SimpleAcceptance}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}

func TestEveryProblemIsReportedWithItsLine(t *testing.T) {
	text := edit(t, example(t, "bench-remote.yaml"),
		"frequency: 50 Hz", "frequncy: 50 Hz", "z2: 109}", "}", "ratio: 10001", "ratio: 10,001",
		"plus: 111", "plus: 110", "due: 2030-12-31", "due: 01/02/2030", "flow: xon-xoff", "flow: magic")
	line := func(part string) string {
		n, _ := json.Marshal(1 + strings.Count(text[:strings.Index(text, part)], "\n"))
		return "b.yaml:" + string(n) + ": "
	}
	_, err := LoadBench(write(t, t.TempDir(), "b.yaml", text))
	wantErrors(t, err,
		line("frequncy")+`mains.frequncy: unknown key; did you mean "frequency"?`,
		line("series:")+"routes.series.z2: is missing",
		line("ratio:")+`divider.ratio: "10,001" is ambiguous`,
		line("offset:")+"routes.offset.plus: relay k1/110 is already used by routes.offset.none",
		line("01/02")+"generators.g1.calibration.due",
		line("magic")+"switches.k1.link.flow")
}

func TestDeviceProblems(t *testing.T) {
	for _, c := range [][3]string{
		{"[0.1 s, 0.3 s, 1 s]", "[0,1 s, 0,3 s, 1 s]", "could be one value or two"},
		{"low-pass: 150 Hz}", "low-pass: 100 Hz}", "working-band.low-pass: 100 Hz is not among"},
		{"{time-constant: 1 s,", "{time-constant: 0,3,", "a comma cuts the value"},
		{"channels: 8", "channels: 7", "from 8 to 32"},
		{"channels: 8", "channels: 8\nChannels: 9", "is also on line"},
		{"warm-up: 15 min", "warm-up: 15", "has no unit"},
		{"SPEED {value}", "SPEED", "controls.speed.command: lacks {value}"},
		{"      - {value: off, command: STOP}\n", "", "controls.paper: is missing a command, or positions for [0]"},
		{"  page:", "\tpage:", "indented with a tab"},
		{"Example Hospital", "H\xf4pital", "legacy code page"},
		{"channels: 8", "channels: 8\n---\nx: 1", "one document"},
		{"speeds: [15, 30, 60]", "speeds: [15, 30, 30]", "listed twice"},
	} {
		_, err := ParseDevice("d.yaml", []byte(edit(t, example(t, "device-remote.yaml"), c[0], c[1])))
		wantErrors(t, err, "d.yaml", c[2])
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	plain := example(t, "device-remote.yaml")
	want, err := ParseDevice("d", []byte(plain))
	if err != nil {
		t.Fatal(err)
	}
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(strings.ReplaceAll(plain, "\n", "\r\n"))
		return text
	}
	for name, text := range map[string]string{
		"BOM": "\ufeff" + plain, "CRLF": strings.ReplaceAll(plain, "\n", "\r\n"), "CR": strings.ReplaceAll(plain, "\n", "\r"),
		"UTF-16LE": utf16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16 unmarked": utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"letter case":     edit(t, plain, "warm-up:", "WARM_UP:", "working-band:", "WorkingBand:", "shape: square", "Shape: SQUARE", "  speed:", "  Speed:"),
		"units":           edit(t, plain, "[15, 30, 60]", "[6 cm/s, 15 mm/s, 30]", "0.3 s", "300 ms", "1000]", "1 mV]", "15 min", "900\u00a0s"),
	} {
		if got, err := ParseDevice("d", []byte(text)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestSerialNumbersStayText(t *testing.T) {
	for _, serial := range []string{"007", "1e5", "0x1F", "no", "1.10", "2020-01-01", "1_000"} {
		d, err := ParseDevice("d", []byte(edit(t, example(t, "device-remote.yaml"), `"000001"`, serial)))
		if err != nil || d.Nameplate.Serial != serial {
			t.Errorf("%s became %+v, %v", serial, d, err)
		}
	}
}

func TestFit(t *testing.T) {
	c, err := LoadBench(filepath.Join("..", "..", "configs", "bench-remote.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	fit := func(pairs ...string) (bench.Device, error) {
		d, err := ParseDevice("d", []byte(edit(t, example(t, "device-remote.yaml"), pairs...)))
		if err != nil {
			t.Fatal(err)
		}
		return Fit(c, *d)
	}
	d, err := fit("command: RUN", "relays: 301")
	if got := d.Controls[bench.ControlPaper].Positions[0].Relays; err != nil || !reflect.DeepEqual(got, []bench.Contact{{Switch: "k1", Relay: "301"}}) {
		t.Errorf("got %v, %v", got, err)
	}
	_, err = fit("command: RUN", "relays: 111", "channels: 8", "channels: 16")
	wantErrors(t, err, "routes.offset.plus", "routes.inputs lists 8")
	c.Recorder = nil
	_, err = fit()
	wantErrors(t, err, "`recorder` link")
}

func TestWaveformAndTableFiles(t *testing.T) {
	load := func(waveform, table string) (*procedures.Variant, error) {
		dir := t.TempDir()
		write(t, dir, "w.csv", waveform)
		write(t, dir, "t.csv", table)
		return LoadVariant(write(t, dir, "v.yaml", "waveform-file: w.csv\ntable-file: t.csv\n"))
	}
	const table = "quantity,from,to,nominal\nvoltage,0,1,36.5\ninterval,0,4,\n"
	want := &procedures.Waveform{
		Samples:  []float64{0, 12.5, -3.25},
		Voltages: []procedures.Span{{From: 0, To: 1, Nominal: 36.5}}, Intervals: []procedures.Span{{From: 0, To: 4}},
	}
	for _, c := range [][2]string{
		{"0\n12.5\n-3.25\n", table},
		{"0\n12,5\n-3,25", "\ufeffOur table\r\n\r\nFrom;To;Quantity;Nominal\r\n0;1;Voltage;36,5 µV\r\n0;4;INTERVAL\r\n;;;\r\n"},
		{"t (s),u (µV)\n0,0\n0.5,12.5\n1,-3.25\n", table},
		{"sep=;\nU [mV];n\n0;1\n0,0125;2\n-0,00325;3\n", table},
		{"t;u (uV);note\n0;0;\n1;12,500;top\n2;-3,250;\n", table},
		{"# one period\n0\t0\n1\t12.5 uV\n2\t-3.25\n", table},
	} {
		v, err := load(c[0], c[1])
		if err != nil || !reflect.DeepEqual(v.Waveform, want) {
			t.Fatalf("%q: got %+v, %v", c, v, err)
		}
		whole, _ := json.Marshal(v)
		if again, err := ParseVariant("v", whole); err != nil || !reflect.DeepEqual(again, v) {
			t.Errorf("%s reads back as %+v, %v", whole, again, err)
		}
	}
	for waveform, cause := range map[string]string{
		"0,5\n1,5\n2,5\n": "decimal commas", "0,0.5\n1,1.5\n3,2.5\n": "w.csv:3: breaks the even rise", "1\nabc\n2\n": "w.csv:2", "": "no numbers",
		"u\n#N/A\n1\n2\n": "w.csv:2", "NaN\n1\n2\n": "w.csv:1",
	} {
		_, err := load(waveform, table)
		wantErrors(t, err, cause)
	}
	_, err := ParseVariant("v", []byte("waveform-file: /etc/passwd"))
	wantErrors(t, err, "cannot name files")
}

func FuzzDevice(f *testing.F) {
	f.Add([]byte(example(f, "device-remote.yaml")))
	f.Add([]byte(example(f, "device-digital.yaml")))
	f.Add([]byte("a: &a [*a]\nspeeds: &s [*s, ~, {}]\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if d, err := ParseDevice("d", data); (d == nil) == (err == nil) {
			t.Fatalf("got %v and %v", d, err)
		}
	})
}
