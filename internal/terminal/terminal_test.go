package terminal

import (
	"errors"
	"io"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/eegbench/eegbench/bench"
)

var prompt = bench.Prompt{Text: "Conditions", Fields: []bench.Field{
	{Key: "t", Text: "temperature", Number: true, Unit: "°C"}, {Key: "a", Text: "cables"}, {Key: "b", Text: "manual"},
}}

func TestAnswersAreAskedForUntilTheyMakeSense(t *testing.T) {
	var out strings.Builder
	got, err := New(strings.NewReader("warm\n21,5 °C\n\nYes\nn\n"), &out, 0).Ask(t.Context(), prompt)
	if want := map[string]float64{"t": 21.5, "a": 1, "b": 0}; err != nil || !maps.Equal(got.Values, want) {
		t.Fatal(got, err)
	}
	if text := out.String(); !strings.Contains(text, "not a number") || !strings.Contains(text, "neither yes nor no") {
		t.Error(text)
	}
}

func TestNobodyThereIsNoYes(t *testing.T) {
	silent, w := io.Pipe()
	defer w.Close()
	for _, in := range []io.Reader{strings.NewReader(""), silent} {
		term := New(in, io.Discard, 0)
		term.Patience = time.Millisecond
		if _, err := term.Ask(t.Context(), bench.Prompt{Text: "Set the speed."}); !errors.Is(err, bench.ErrUnanswered) {
			t.Error(err)
		}
	}
}

func TestALogLineGoesAboveTheBar(t *testing.T) {
	var out strings.Builder
	term := New(nil, &out, 80)
	term.Progress(bench.Progress{Stage: "recording", Done: 1, Total: 4, Text: "5.3.2", Left: 100 * time.Minute})
	_, _ = io.WriteString(term, "a line\n")
	const bar = "recording  [#####---------------] 1/4, 1 h 40 min left  5.3.2"
	if want := "\r\x1b[K" + bar + "\r\x1b[Ka line\n" + bar; out.String() != want {
		t.Errorf("got %q", out.String())
	}
}
