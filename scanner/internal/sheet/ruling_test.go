package sheet

import "testing"

// TestADisplacedLineIsNoSlip moves single lines, as ink beside them does, and then
// all lines from one on, as a feeder does.
func TestADisplacedLineIsNoSlip(t *testing.T) {
	ladderOf := func(off func(i int) float64) *ladder {
		l := &ladder{}
		for i := range 60 {
			l.rules = append(l.rules, rule{curve: curve{a: 8*float64(i) + off(i)}})
		}
		if !l.number() {
			t.Fatal("no ladder")
		}
		return l
	}
	// The lines after the displaced one lie a little the other way.
	inked := ladderOf(func(i int) float64 {
		if i == 40 {
			return 1.8
		}
		return -0.4 * float64(min(i/41, 1))
	})
	if !inked.sound() || len(inked.rules) != 60 {
		t.Errorf("one displaced line: %d lines kept, unevenness %g", len(inked.rules), inked.uneven)
	}
	if slipped := ladderOf(func(i int) float64 { return 3.5 * float64(min(i/40, 1)) }); slipped.sound() {
		t.Error("a slip of nearly half a pitch went unnoticed")
	}
}
