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

// TestTheHeaviestLinesMayBeMeant gives the pitch of either kind of heavy line, on
// a paper whose tenth lines are darker than its fifth.
func TestTheHeaviestLinesMayBeMeant(t *testing.T) {
	for _, c := range []struct{ tenth, dpi, ruling, perMM float64 }{
		{3, 254, 5, 10}, {3, 254, 10, 10},
		{2, 508, 5, 10}, // with one kind only, it is the resolution that is wrong
	} {
		l := &ladder{pitch: 10}
		for i := range 60 {
			l.rules = append(l.rules, rule{index: i, mass: []float64{c.tenth, 1, 1, 1, 1, 2, 1, 1, 1, 1}[i%10]})
		}
		l.findHeavy()
		s := survey{x: direction{ladder: l}}
		if x, _, _, err := s.scales(Scale{DPIX: c.dpi, DPIY: c.dpi, Ruling: c.ruling}); err != nil || !near(x.perMM, c.perMM, 1e-9) {
			t.Errorf("%+v: got %g pixels a millimetre, %v", c, x.perMM, err)
		}
	}
}
