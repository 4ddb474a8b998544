package scanner_test

import (
	"encoding/json"
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

func digitizeFile(t *testing.T, path string, o scanner.Options) *scanner.Sheet {
	t.Helper()
	file, err := pagefile.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	page, err := file.Page(0)
	if err != nil {
		t.Fatal(err)
	}
	sheet, err := scanner.Digitize(page, o)
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	return sheet
}

// TestIndependentCharts reads pages from another model of pen and scanner.
func TestIndependentCharts(t *testing.T) {
	quantities := map[string]string{
		"amplitude_mm": "amplitude", "period_mm": "period", "overshoot_pct": "overshoot", "line_width_mm": "width",
		"slope_mm_per_100mm": "slope", "decay_mm": "decay", "hysteresis_mm": "hysteresis",
	}
	for _, set := range []string{"drawn", "formats"} {
		t.Run(set, func(t *testing.T) {
			dir := needs.Shared(t, "charts/"+set)
			var pages []struct {
				File   string
				Flags  []string
				Traces []map[string]any
			}
			data, err := os.ReadFile(filepath.Join(dir, "truth.json"))
			if err == nil {
				err = json.Unmarshal(data, &pages)
			}
			if err != nil {
				t.Fatal(err)
			}
			var all score
			for _, page := range pages {
				shape, o := chartFlags(t, page.Flags)
				read := signals[slices.IndexFunc(signals, func(s signal) bool { return s.name == shape })].read
				sheet := digitizeFile(t, filepath.Join(dir, page.File), o)
				for _, want := range page.Traces {
					got, err := read(sheet.Traces[int(want["channel"].(float64))-1])
					if want["unreadable"] == true && err == nil {
						t.Errorf("%s: the dead pen %v was read", page.File, want["channel"])
					}
					for field, quantity := range quantities {
						value, ok := want[field].(float64)
						if !ok {
							continue
						}
						all.total++
						if e, ok := got[quantity]; ok && err == nil {
							all.add(math.Abs(e.Value-value)/target(quantity, value), e.Expanded()/target(quantity, value))
						}
					}
				}
			}
			t.Log(&all)
			if all.met*100 < all.total*95 || all.covered*100 < all.total*90 || all.squares > 0.25*float64(all.read) || slices.Max(all.widths) > 4 || all.gross > 0 {
				t.Error("want 95 % on target, 90 % within an uncertainty of at most 4 targets, an rms error under half a target, and none gross")
			}
		})
	}
}

func chartFlags(t *testing.T, args []string) (shape string, o scanner.Options) {
	t.Helper()
	f := flag.NewFlagSet("", flag.ContinueOnError)
	f.StringVar(&shape, "shape", "", "")
	f.IntVar(&o.Channels, "channels", 0, "")
	f.IntVar(&o.Rotate, "rotate", 0, "")
	f.Float64Var(&o.DPI, "dpi", 0, "")
	f.Float64Var((*float64)(&o.Arm), "arm", 0, "")
	f.Float64Var((*float64)(&o.Ruling), "ruling", 0, "")
	if err := f.Parse(args); err != nil {
		t.Fatal(err)
	}
	return shape, o
}

// TestRealScans follows stylus ECG strips. They have no true signal, so only
// their lengths and two calibration pulses are known.
func TestRealScans(t *testing.T) {
	ruled := scanner.Options{Channels: 1, Ruling: 5}
	for _, c := range []struct {
		file                    string
		options                 scanner.Options
		length, pulseAt, height trace.Millimetres
	}{
		{"03-ohsu-orange-grid.png", ruled, 78, 0, 0},
		{"07-ohsu-stylus-cal.jpeg", ruled, 75, 41.1, 9.8},
		{"08-ohsu-stylus-cal2.png", ruled, 71, 47.2, 9.7},
		{"09-ohsu-dark-grid.png", ruled, 58, 0, 0},
		{"11-ohsu-red-grid.png", ruled, 62, 0, 0},
		{"12-ohsu-long-strip.png", scanner.Options{Channels: 1, DPI: 600}, 250, 0, 0},
	} {
		pen := digitizeFile(t, needs.Shared(t, "charts/real/"+c.file), c.options).Traces[0]
		level := func(at, reach trace.Millimetres) float64 {
			y := slices.DeleteFunc(slices.Clone(pen.Slice(at-reach, at+reach).Y), func(y float32) bool { return math.IsNaN(float64(y)) })
			if slices.Sort(y); len(y) == 0 {
				return math.NaN()
			}
			return float64(y[len(y)/2])
		}
		var followed trace.Millimetres
		for x := trace.Millimetres(0.5); x < pen.End(); x++ {
			if !math.IsNaN(level(x, 0.5)) {
				followed++
			}
		}
		if followed < 0.9*c.length || followed > 1.1*c.length {
			t.Errorf("%s: followed %g mm of about %g", c.file, followed, c.length)
		}
		if height := level(c.pulseAt, 0.35) - level(c.pulseAt-1.9, 0.35); c.height > 0 && !(math.Abs(height-float64(c.height)) < 0.5) {
			t.Errorf("%s: the calibration pulse is %.2f mm, want %g", c.file, height, c.height)
		}
	}
}
