package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/virtual/paper"
)

func TestChartCommands(t *testing.T) {
	dir := t.TempDir()
	page, overlay, calibration := filepath.Join(dir, "page.jpg"), filepath.Join(dir, "overlay.png"), filepath.Join(dir, "scanner.json")
	sheet := paper.NewSheet(70, 2, paper.NoMarker)
	sheet.Draw(1, 30, func(t float64) float64 { return 8 * math.Sin(2*math.Pi*10*t) })
	var file bytes.Buffer
	if err := paper.Render(sheet, paper.DefaultLook(), 1).Encode(&file); errors.Join(err, os.WriteFile(page, file.Bytes(), 0o600)) != nil {
		t.Fatal("the page could not be written")
	}
	call := func(want int, args ...string) string {
		t.Helper()
		var stdout, stderr bytes.Buffer
		if got := run(t.Context(), args, nil, &stdout, &stderr); got != want {
			t.Fatalf("%v: status %d, want %d: %s", args, got, want, &stderr)
		}
		return stdout.String()
	}

	call(exitUsage, "calibrate-scanner", page, "--out", calibration)
	call(exitUsage, "calibrate-scanner", page, "--pitch", "5", "--uncertainty", "0.01", "--out", page)
	call(0, "calibrate-scanner", page, "--pitch", "5.05", "--uncertainty", "0.01", "--out", calibration)
	for want, flags := range map[float64][]string{16: nil, 16.16: {"--calibration", calibration}} {
		var got struct {
			Traces []struct {
				Unreadable string
				Amplitude  float64 `json:"amplitude_mm"`
				U          map[string]float64
			}
		}
		out := call(0, append([]string{"measure", page, "--shape", "sine", "--channels", "2", "--json"}, flags...)...)
		if json.Unmarshal([]byte(out), &got) != nil || len(got.Traces) != 2 || got.Traces[0].Unreadable != "no ink" ||
			math.Abs(got.Traces[1].Amplitude-want) > got.Traces[1].U["amplitude_mm"] || math.Abs(got.Traces[1].Amplitude-want) > 0.1 || !(got.Traces[1].U["period_mm"] > 0) {
			t.Errorf("want a dead pen and %g mm, got %s", want, out)
		}
	}
	if out := call(exitIncomplete, "measure", page, "--shape", "flat", "--channels", "2"); !strings.Contains(out, "not a flat line") {
		t.Errorf("no reason in %q", out)
	}
	for _, shape := range []string{"sine", "square"} {
		if out := call(exitIncomplete, "measure", page, "--shape", shape, "--channels", "2", "--travel", "16"); !strings.Contains(out, "clipped") || strings.Contains(out, "±") {
			t.Errorf("a %s from stop to stop: got %q", shape, out)
		}
	}
	call(exitUsage, "measure", page, "--shape", "sine", "--travel", "-3")
	call(exitUsage, "measure", page, "--shape", "triangle")
	call(exitUsage, "digitize", page, "--page", "2")

	if out := call(0, "digitize", page, "--channels", "2", "--overlay", overlay); !strings.HasPrefix(out, "channel,x_mm,y_mm\n2,0.06") {
		t.Errorf("the CSV starts %.40q", out)
	}
	picture, _ := os.ReadFile(overlay)
	if size, err := png.DecodeConfig(bytes.NewReader(picture)); err != nil || math.Abs(float64(size.Width)-70*200/25.4) > 2 {
		t.Errorf("the overlay is %d wide (%v)", size.Width, err)
	}
}
