package scanner_test

import (
	"encoding/json"
	"image"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/eegbench/eegbench/internal/virtual/paper"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/scanner/pagefile"
	"github.com/eegbench/eegbench/trace"
)

func TestCalibrationCorrectsAFeeder(t *testing.T) {
	look := paper.DefaultLook()
	look.DPI, look.Skew, look.Defects.Stretch = 300, 1.5, 0.012
	c, err := scanner.Calibrate(scan(t, paper.NewSheet(100, 3, paper.NoMarker), look, 1), scanner.Graduation{Pitch: 5, U: 0.0001})
	if err != nil {
		t.Fatal(err)
	}
	for axis, want := range map[*scanner.AxisScale]float64{c.X: 1 / 1.012, c.Y: 1} {
		if axis == nil || math.Abs(axis.Factor-want) > 2*axis.U || axis.U > 0.0005 {
			t.Fatalf("got %+v, want a factor of %.5f", axis, want)
		}
	}
	path := filepath.Join(t.TempDir(), "scanner.json")
	data, _ := json.Marshal(c)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	if c, err = scanner.ReadCalibration(path); err != nil {
		t.Fatal(err)
	}
	look.Rulings = paper.Plain
	sine, err := trace.MeasureSine(digitize(t, scan(t, sines(2, paper.NoMarker), look, 2), scanner.Options{Channels: 2, Calibration: c}).Traces[0])
	if p := sine.Period; err != nil || math.Abs(p.Value-3) > p.Expanded() || math.Abs(p.Scale-p.Value*c.X.U) > 1e-9 {
		t.Errorf("got a period of %+v (%v), want 3 with the calibration's uncertainty", p, err)
	}
}

func TestCalibrationFromAScale(t *testing.T) {
	// A scale that lies down the image, 0.6° askew, in a scanner that is 0.4 % long.
	const perMM, skew = 300 / 25.4 * 1.004, 0.01
	img := image.NewGray(image.Rect(0, 0, 300, 1400))
	for i := range img.Pix {
		x, y := float64(i%300)/perMM, float64(i/300)/perMM
		along, across := (y+skew*x)/math.Hypot(1, skew)-5, x-skew*y-8
		tick, ink := math.Round(along), 0.0
		if tick >= 0 && tick <= 100 && across > 0 && (across < 3.5 || across < 6 && int(tick)%5 == 0) {
			ink = math.Exp(-70 * (along - tick) * (along - tick))
		}
		img.Pix[i] = uint8(230 - 190*ink)
	}
	page := pagefile.Page{Image: img, DPIX: 300, DPIY: 300}
	c, err := scanner.Calibrate(page, scanner.Graduation{Pitch: 10, U: 0.0001})
	if err != nil || c.X != nil || math.Abs(c.Y.Factor-1/1.004) > 0.0001 {
		t.Fatalf("got %+v, %v", c, err)
	}
	if _, err := scanner.Calibrate(page, scanner.Graduation{Pitch: 1.27, U: 0.0001}); err == nil {
		t.Error("a wrong pitch was accepted")
	}
}

func TestBadCalibrationFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "scanner.json")
	for _, text := range []string{"", "{}", `{"x": {"factor": 0, "u": 0.001}}`, `{"y": {"factor": 1}}`} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := scanner.ReadCalibration(path); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
