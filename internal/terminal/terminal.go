// Package terminal shows a run's progress and puts its prompts to a person at
// a terminal.
package terminal

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/config"
)

// Terminal is a bench.Operator, and a writer whose lines do not garble the
// progress bar.
type Terminal struct {
	in  io.Reader
	out io.Writer
	// width is 0 where the output is a file, which gets lines and no bar.
	width int
	// Name signs the answers.
	Name string
	// Patience, unless 0, is how long each question waits.
	Patience time.Duration

	listen sync.Once
	lines  chan string

	mu    sync.Mutex
	bar   string
	stage string
	tenth int
}

// New returns a terminal of the given width in columns, or 0 for plain output.
func New(in io.Reader, out io.Writer, width int) *Terminal {
	return &Terminal{in: in, out: out, width: width, lines: make(chan string)}
}

func (t *Terminal) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.bar == "" {
		return t.out.Write(p)
	}
	_, err := fmt.Fprintf(t.out, "\r\x1b[K%s%s", p, t.bar)
	return len(p), err
}

// Clear takes the bar away.
func (t *Terminal) Clear() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.bar != "" {
		fmt.Fprint(t.out, "\r\x1b[K")
	}
	t.bar = ""
}

// Progress draws the bar, or in plain output prints a line at each tenth.
func (t *Terminal) Progress(p bench.Progress) {
	const cells = 20
	line, tenth := fmt.Sprintf("%-10s", p.Stage), 0
	if p.Total > 0 {
		tenth = 10 * p.Done / p.Total
		full := min(cells*p.Done/p.Total, cells)
		line += fmt.Sprintf(" [%s%s] %d/%d", strings.Repeat("#", full), strings.Repeat("-", cells-full), p.Done, p.Total)
	}
	if p.Left > 0 {
		line += ", " + Duration(p.Left) + " left"
	}
	line = strings.TrimSpace(line + "  " + p.Text)

	t.mu.Lock()
	defer t.mu.Unlock()
	switch runes := []rune(line); {
	case t.width > 0:
		t.bar = string(runes[:min(len(runes), t.width-1)])
		fmt.Fprint(t.out, "\r\x1b[K", t.bar)
	case p.Stage != t.stage || p.Total == 0 || tenth != t.tenth && p.Stage == "recording":
		fmt.Fprintln(t.out, line)
	}
	t.stage, t.tenth = p.Stage, tenth
}

// Duration words a time to the precision that a person plans with.
func Duration(d time.Duration) string {
	minutes := int(d.Round(time.Minute).Minutes())
	switch {
	case d < 90*time.Second:
		return fmt.Sprintf("%d s", int(d.Round(time.Second).Seconds()))
	case minutes < 60:
		return fmt.Sprintf("%d min", minutes)
	}
	return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
}

// Ask puts each field until its answer makes sense. The end of the input means
// that nobody is there.
func (t *Terminal) Ask(ctx context.Context, p bench.Prompt) (bench.Answer, error) {
	t.Clear()
	answer := bench.Answer{Values: map[string]float64{}, By: t.Name}
	fmt.Fprintf(t, "\n%s\n", p.Text)
	if len(p.Fields) == 0 {
		_, err := t.question(ctx, "Press Enter when done.")
		return answer, err
	}
	for _, f := range p.Fields {
		value, err := t.field(ctx, f)
		if err != nil {
			return bench.Answer{}, err
		}
		answer.Values[f.Key] = value
	}
	return answer, nil
}

func (t *Terminal) field(ctx context.Context, f bench.Field) (float64, error) {
	hint := "yes/no"
	if f.Number {
		hint = f.Unit
	}
	for {
		text, err := t.question(ctx, fmt.Sprintf("%s [%s]:", f.Text, hint))
		if err != nil {
			return 0, err
		}
		value, yes := 0.0, false
		if f.Number {
			value, err = config.ParseNumber(strings.TrimSuffix(text, f.Unit))
		} else if yes, err = config.ParseSwitch(text); yes {
			value = 1
		}
		if err == nil {
			return value, nil
		}
		fmt.Fprintf(t, "  %v\n", err)
	}
}

func (t *Terminal) question(ctx context.Context, text string) (string, error) {
	t.listen.Do(func() {
		go func() {
			defer close(t.lines)
			for lines := bufio.NewScanner(t.in); lines.Scan(); {
				t.lines <- strings.TrimSpace(lines.Text())
			}
		}()
	})
	if t.width > 0 {
		t.discardTypeAhead()
	}
	fmt.Fprintf(t, "  %s ", text)
	var expired <-chan time.Time
	if t.Patience > 0 {
		expired = time.After(t.Patience)
	}
	select {
	case line, open := <-t.lines:
		if open {
			return line, nil
		}
	case <-expired:
	case <-ctx.Done():
		return "", ctx.Err()
	}
	fmt.Fprintln(t, "(no answer)")
	return "", bench.ErrUnanswered
}

// discardTypeAhead keeps a stray Enter from confirming a setting not yet made.
func (t *Terminal) discardTypeAhead() {
	for {
		select {
		case _, open := <-t.lines:
			if !open {
				return
			}
		case <-time.After(20 * time.Millisecond):
			return
		}
	}
}
