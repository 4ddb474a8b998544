package acceptance

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/internal/virtual/paper"
	"github.com/eegbench/eegbench/procedures"
)

// stackOptions gives lossless grey scans, whose pixels can be turned exactly,
// and delays every command by up to 250 ms.
func stackOptions(seed uint64) virtual.Options {
	look := paper.DefaultLook()
	look.Grey, look.Format = true, paper.PNG
	return virtual.Options{Seed: seed, Look: &look, Jitter: 250 * time.Millisecond, TCPOnly: true}
}

// stackOf returns the content of a run's pages, in the order of scanning.
func stackOf(t *testing.T, r *trial) [][]byte {
	t.Helper()
	files, err := job.ScanFiles([]string{filepath.Join(r.Dir, "pages")})
	if err != nil {
		t.Fatal(err)
	}
	stack := make([][]byte, len(files))
	for i, file := range files {
		if stack[i], err = os.ReadFile(file); err != nil {
			t.Fatal(err)
		}
	}
	return stack
}

// evaluateStack judges a run by these pages, named 1.png, 2.png and so on, in
// place of its own.
func evaluateStack(t *testing.T, r *trial, stack [][]byte) *bench.Result {
	t.Helper()
	e, err := bench.NewEvaluator(r.Plan)
	if err != nil {
		t.Fatal(err)
	}
	defer e.Close()
	dir := t.TempDir()
	for i, page := range stack {
		name := fmt.Sprint(i+1, ".png")
		if err := os.WriteFile(filepath.Join(dir, name), page, 0o600); err != nil {
			t.Fatal(err)
		}
		e.AddPages(filepath.Join(dir, name), name)
	}
	result, err := e.Evaluate(t.Context(), r.Entries(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// turnedPage returns a grey PNG turned clockwise, with its resolution kept.
func turnedPage(t *testing.T, page []byte, quarters int) []byte {
	t.Helper()
	decoded, err := png.Decode(bytes.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	img := decoded.(*image.Gray)
	for range quarters {
		w, h := img.Rect.Dx(), img.Rect.Dy()
		turned := image.NewGray(image.Rect(0, 0, h, w))
		for y := range h {
			for x := range w {
				turned.Pix[x*turned.Stride+h-1-y] = img.Pix[y*img.Stride+x]
			}
		}
		img = turned
	}
	var out bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.NoCompression}).Encode(&out, img); err != nil {
		t.Fatal(err)
	}
	// The pHYs chunk has 21 bytes, and may follow the signature and IHDR.
	const header, length = 33, 21
	at := bytes.Index(page, []byte("pHYs")) - 4
	return slices.Concat(out.Bytes()[:header], page[at:at+length], out.Bytes()[header:])
}

// pointsOf returns all points of a result, without the names of their pages.
func pointsOf(r *bench.Result) []bench.PointResult {
	var points []bench.PointResult
	for _, p := range r.Procedures {
		points = append(points, p.Points...)
	}
	for i := range points {
		points[i].Place = nil
	}
	return points
}

// wantIncomplete checks that some points are incomplete, that all others have
// kept their readings, and that the problems have each of the given words.
func wantIncomplete(t *testing.T, got, whole *bench.Result, words ...string) {
	t.Helper()
	wantVerdict(t, got, procedures.Incomplete)
	kept, want := 0, pointsOf(whole)
	for i, p := range pointsOf(got) {
		if p.Verdict == procedures.Incomplete {
			if len(p.Readings) > 0 || p.Reason == "" {
				t.Errorf("%q channel %d is incomplete with readings %v and reason %q", p.Label, p.Channel, p.Readings, p.Reason)
			}
			continue
		}
		kept++
		if !slices.EqualFunc(p.Readings, want[i].Readings, func(a, b float64) bool { return math.Abs(a-b) <= p.Uncertainty }) {
			t.Errorf("%q channel %d reads %v, want %v", p.Label, p.Channel, p.Readings, want[i].Readings)
		}
	}
	if kept < len(want)/2 {
		t.Errorf("only %d of %d points are left", kept, len(want))
	}
	for _, word := range words {
		if !strings.Contains(strings.Join(got.Problems, "\n"), word) {
			t.Errorf("problems %q lack %q", got.Problems, word)
		}
	}
}

func TestPagesInAnyState(t *testing.T) {
	selection := only("5.3.2")
	if needs.Full() {
		// The noise takes nine pages without a code.
		selection = only("5.3.2", "5.3.14")
	}
	run := newTrial(t, stackOptions(3), selection)
	whole := run.execute(t)
	wantVerdict(t, whole, procedures.Pass)
	if len(whole.Problems) > 0 || len(whole.Retakes) > 0 {
		t.Errorf("250 ms of jitter gave problems %q and retakes %v", whole.Problems, whole.Retakes)
	}
	stack := stackOf(t, run)

	t.Run("turned, shuffled and repeated", func(t *testing.T) {
		var mixed [][]byte
		for i, page := range stack {
			mixed = append(mixed, turnedPage(t, page, i%4))
		}
		mixed = append(mixed, stack[0], stack[1])
		rand.New(rand.NewPCG(1, 2)).Shuffle(len(mixed), func(i, j int) { mixed[i], mixed[j] = mixed[j], mixed[i] })
		got := evaluateStack(t, run, mixed)
		wantVerdict(t, got, procedures.Pass)
		if len(got.Problems) > 0 || !reflect.DeepEqual(pointsOf(got), pointsOf(whole)) {
			t.Errorf("the result differs; problems: %q", got.Problems)
		}
	})

	t.Run("lost", func(t *testing.T) {
		got := evaluateStack(t, run, slices.Delete(slices.Clone(stack), 2, 3))
		wantIncomplete(t, got, whole, "a page is missing between 2.png and 3.png", "5.3.2")
	})

	t.Run("from another run", func(t *testing.T) {
		// The same recorder and the same points: only the codes differ.
		other := newTrial(t, stackOptions(3), only("5.3.2"))
		other.execute(t)
		swapped := slices.Clone(stack)
		swapped[0] = stackOf(t, other)[0]
		wantIncomplete(t, evaluateStack(t, run, swapped), whole, "1.png is from another run")
	})
}
