// Command speed times 'eegbench measure' as a whole process against a program
// that only decodes the same JPEG, on a page and on one ten times as long. Run
// it from the module's folder:
//
//	go run ./internal/speed [-runs N] [PAGE.jpg]...
//
// Each PAGE is timed too, and must hold eight sine waves.
package main

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"text/tabwriter"
	"time"

	"github.com/eegbench/eegbench/internal/virtual/paper"
)

func main() {
	runs := flag.Int("runs", 9, "times to run each program; the medians are printed")
	length := flag.Float64("draw", 0, "only draw a page of this many mm into the file named")
	flag.Parse()
	var err error
	if *length > 0 {
		err = draw(flag.Arg(0), *length)
	} else {
		err = compare(max(*runs, 1), flag.Args())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "speed:", err)
		os.Exit(1)
	}
}

func compare(runs int, pages []string) error {
	dir, err := os.MkdirTemp("", "speed")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if _, err := once("go", "build", "-o", dir, "./cmd/eegbench", "./internal/speed/decode"); err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	for _, length := range []int{100, 1000} {
		// A child's peak memory starts from its parent's, so another process draws.
		path := filepath.Join(dir, fmt.Sprintf("%d-mm.jpg", length))
		if _, err := once(self, "-draw", strconv.Itoa(length), path); err != nil {
			return err
		}
		pages = append(pages, path)
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "PAGE\tDECODE\tMEASURE\tRATIO\tCPU RATIO\tPAGES/S\tPEAK MEMORY")
	for _, page := range pages {
		var decodes, measures []cost
		for range runs {
			d, errDecode := once(filepath.Join(dir, "decode"), page)
			m, errMeasure := once(filepath.Join(dir, "eegbench"), "measure", page, "--shape", "sine", "--channels", "8", "--json")
			if err := errors.Join(errDecode, errMeasure); err != nil {
				return err
			}
			decodes, measures = append(decodes, d), append(measures, m)
		}
		d, m := typical(decodes), typical(measures)
		fmt.Fprintf(table, "%s\t%.0f ms\t%.0f ms\t%.2f\t%.2f\t%.1f\t%.0f MiB\n",
			filepath.Base(page), 1000*d.wall, 1000*m.wall, m.wall/d.wall, m.cpu/d.cpu, 1/m.wall, m.peak)
	}
	return table.Flush()
}

// cost is in seconds and MiB.
type cost struct{ wall, cpu, peak float64 }

func once(program string, args ...string) (cost, error) {
	cmd := exec.Command(program, args...)
	start := time.Now()
	if out, err := cmd.CombinedOutput(); err != nil {
		return cost{}, fmt.Errorf("%s: %w: %s", cmd, err, out)
	}
	state := cmd.ProcessState
	return cost{time.Since(start).Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), peakMiB(state)}, nil
}

func typical(costs []cost) cost {
	var wall, cpu, peak []float64
	for _, c := range costs {
		wall, cpu, peak = append(wall, c.wall), append(cpu, c.cpu), append(peak, c.peak)
	}
	middle := func(v []float64) float64 { return slices.Sorted(slices.Values(v))[len(v)/2] }
	return cost{middle(wall), middle(cpu), middle(peak)}
}

// draw writes a 300 dpi scan of eight sine waves of 20 mm.
func draw(path string, length float64) error {
	sheet := paper.NewSheet(length, 8, paper.NoMarker)
	for pen := range sheet.Pens {
		sheet.Draw(pen, 30, func(t float64) float64 { return 10 * math.Sin(2*math.Pi*10*t) })
	}
	look := paper.DefaultLook()
	look.DPI = 300
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(paper.Render(sheet, look, 1).Encode(file), file.Close())
}
