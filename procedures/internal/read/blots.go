package read

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace"
)

// The patches of solid ink that may be blots: so high, so short, and so few in a
// record.
const (
	lowestBlot                    = 0.75 // mm
	longestBlot trace.Millimetres = 5
	mostBlots                     = 6
)

// WithoutBlots returns a quiet trace with gaps in place of its short patches of
// solid ink. Such a patch is a blot on the line or a burst of fast noise, and the
// trace cannot tell which. Many of them are noise, and then all stay.
func WithoutBlots(t trace.Trace) trace.Trace {
	if t.Low == nil || t.High == nil {
		return t
	}
	clean := t
	clean.Y, clean.Low, clean.High = slices.Clone(t.Y), slices.Clone(t.Low), slices.Clone(t.High)
	blots, margin, gap := 0, count(t, t.Pen), float32(math.NaN())
	for from := 0; from < len(t.Y); from++ {
		to := from
		for to < len(t.Y) && t.High[to]-t.Low[to] > lowestBlot {
			to++
		}
		if to-from > count(t, 2.5*t.Pen) && to-from <= count(t, longestBlot) {
			blots++
			for i := max(from-margin, 0); i < min(to+margin, len(t.Y)); i++ {
				clean.Y[i], clean.Low[i], clean.High[i] = gap, gap, gap
			}
		}
		from = to
	}
	if blots > mostBlots {
		return t
	}
	return clean
}
