package trace

import (
	"errors"
	"math"

	"github.com/eegbench/eegbench/trace/internal/robust"
)

// Friction flattens a crest too, and such a pen must still be read. A stop is told
// from it by three signs: it may cut one side only, it flattens the way up to a
// crest as well as the way down, and it halts a pen without slowing it first.

const atItsLimit = ", as when a pen or an amplifier meets its limit"

var (
	errClipped      = errors.New("the wave is clipped: its crests are flat" + atItsLimit)
	errDecayClipped = errors.New("the step is clipped: it stays level before it decays" + atItsLimit)
)

const (
	plateausClipped = "the wave is clipped: a plateau is dead level" + atItsLimit
	tipsClipped     = "the overshoot is clipped" + atItsLimit
)

// leastClipped is the height, in mm, under which no wave reaches a pen's stops.
const leastClipped = 4

// saturated reports whether a file's signal stays at an end of its range. A range
// may be fitted to the signal, so touching it is no sign.
func (t Trace) saturated() bool {
	held, inside := 0, 0
	// A round crest may fill three samples too, but comes to them step by step.
	sudden := 20 * float64(t.Accuracy.Edge)
	for i := 4; i < len(t.Y) && t.Floor < t.Ceiling; i++ {
		if y := t.Y[i]; y > t.Floor && y < t.Ceiling {
			inside++
		} else if y == t.Y[i-1] && y == t.Y[i-2] && math.Abs(float64(t.Y[i-3]-t.Y[i-4])) > sudden {
			held++
		}
	}
	// An ideal square wave may fill its range, and then never lies inside it.
	return held > 0 && 50*inside > len(t.Y)
}

// atLimits returns an error if the trace has met limits that its source states.
func (s samples) atLimits() error {
	if s.fillsTravel() {
		return errors.New("the trace is clipped: it reaches both of the pen's stops")
	}
	if s.saturated() {
		return errors.New("the signal is clipped: it stays at the end of the file's range")
	}
	return nil
}

// fillsTravel reports whether the pen went from stop to stop. A blot or a note may
// reach as far, but not again and again, and it may reach further.
func (s samples) fillsTravel() bool {
	if s.Travel == 0 {
		return false
	}
	top, bottom := robust.Rank(s.high, 0.99), robust.Rank(s.low, 0.01)
	visits, side := 0, 0
	for i := range s.mid {
		if side != 1 && math.Abs(s.high[i]-top) < 0.2 {
			visits, side = visits+1, 1
		} else if side != -1 && math.Abs(s.low[i]-bottom) < 0.2 {
			visits, side = visits+1, -1
		}
	}
	room := float64(s.Travel) - (top - bottom)
	return room < 0.3 && room > -0.5 && visits >= 3
}
