package main

import (
	"bytes"
	"errors"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/needs"
)

func TestScanNumbersPagesAndStopsAtTrouble(t *testing.T) {
	dir := t.TempDir()
	example, err := os.ReadFile(filepath.Join(needs.Root(t), "configs", "bench-remote.yaml"))
	example = regexp.MustCompile(`(?m)^scans:.*\n(?:[ #].*\n)*`).ReplaceAll(example, nil)
	var page bytes.Buffer
	benchPath, in, out := filepath.Join(dir, "bench.yaml"), filepath.Join(dir, "in"), filepath.Join(dir, "out")
	if err := errors.Join(err, png.Encode(&page, image.NewGray(image.Rect(0, 0, 4, 4))),
		os.WriteFile(benchPath, append(example, "\nscans: {folder: in}\n"...), 0o666)); err != nil {
		t.Fatal(err)
	}
	scan := func(out, keys string) (int, string) {
		var said bytes.Buffer
		return run(t.Context(), []string{"scan", "--config", benchPath, "--out", out}, strings.NewReader(keys), &said, &said), said.String()
	}
	if status, said := scan(out, "\n"); status != exitIncomplete || strings.Count(said, "create or mount") != 2 {
		t.Errorf("without the folder: status %d, %s", status, said)
	}
	for _, name := range []string{"0001-a.png", "0002-a.png"} {
		if err := errors.Join(os.MkdirAll(in, 0o777), os.WriteFile(filepath.Join(in, "a.png"), page.Bytes(), 0o666)); err != nil {
			t.Fatal(err)
		}
		status, said := scan(out, "")
		if stored, _ := os.ReadFile(strings.TrimSpace(said)); status != 0 || said != filepath.Join(out, name)+"\n" || !bytes.Equal(stored, page.Bytes()) {
			t.Errorf("status %d, %s", status, said)
		}
	}
	if status, said := scan(in, ""); status != exitUsage {
		t.Errorf("into the watched folder: status %d, %s", status, said)
	}
}
