// Package code writes and reads the marks that tell which ink belongs to which
// take. A code is a row of sine tones of one height, drawn by the recorder's
// own pens while only the generator's frequency changes.
//
// The first tone is a pilot. Each of the others steps away from the one before
// it by one of 17 amounts, and these eight steps are a Reed-Solomon word that
// holds the take's number and the run's tag. See docs/chart-codes.md.
package code

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/eegbench/eegbench/procedures"
	"github.com/eegbench/eegbench/trace"
)

const (
	// Height is the usual size of a code, peak to peak. See HeightAt.
	Height trace.Millimetres = 8
	// Rest is the bare baseline that a code needs before and after it.
	Rest trace.Seconds = 0.4
	// Jitter is how late each change of tone may come.
	Jitter trace.Seconds = 0.25
	// MaxTake is the highest take number that a code can carry.
	MaxTake = 2047
	// Length is the number of tones in a code.
	Length = 1 + symbols
)

const (
	// The pilot is the highest tone. It is slow enough for any pen, and leaves
	// paper between the strokes even at half the nominal speed.
	fastestPilot   trace.Hertz       = 14
	shortestPeriod trace.Millimetres = 2
	// pilotCycles is how long a tone lasts, in periods of the pilot, when
	// jitter has shortened it most.
	pilotCycles = 4.2
	// lowestTone is the frequency of level 0, relative to the pilot's.
	lowestTone = 0.4
	// levelStep is the distance between two levels, relative to the pilot.
	levelStep = (1 - lowestTone) / (levels - 1)
)

// HeightAt returns the size at which a code is to be drawn. It is greater at the
// finest sensitivities, where a failing recorder draws millimetres of noise.
func HeightAt(s procedures.Sensitivity) trace.Millimetres {
	if s <= 2 {
		return 18
	}
	return Height
}

// Tag tells one run's codes from another's.
type Tag uint16

// TagOf derives a run's tag from its identifier.
func TagOf(run string) Tag {
	sum := sha256.Sum256([]byte(run))
	return Tag(binary.BigEndian.Uint16(sum[:]))
}

// Tone is one part of a code.
type Tone struct {
	Frequency trace.Hertz
	Duration  trace.Seconds
}

// Code is the mark of one take, at that take's paper speed and filter band.
type Code struct {
	take   int
	levels word
	speed  procedures.Speed
	band   procedures.Band
	pilot  trace.Hertz
	slot   trace.Seconds
}

// New returns the code of a take, numbered from 0 to MaxTake.
func New(run Tag, take int, speed procedures.Speed, band procedures.Band) (Code, error) {
	if take < 0 || take > MaxTake {
		return Code{}, fmt.Errorf("a chart code cannot carry take %d, only 0 to %d; start a new run", take, MaxTake)
	}
	if !(speed > 0) || math.IsInf(float64(speed), 0) {
		return Code{}, fmt.Errorf("a chart code cannot be drawn at %g mm/s; check the device's speeds", speed)
	}
	pilot := min(fastestPilot, trace.Hertz(float64(speed)/float64(shortestPeriod)))
	if band.LowPass > 0 {
		pilot = min(pilot, band.LowPass)
	}
	// Whole milliseconds, so that a time.Duration holds them exactly.
	slot := trace.Seconds(math.Round(1000*(float64(Jitter)+pilotCycles/float64(pilot))) / 1000)
	return Code{take: take, levels: spell(run, take), speed: speed, band: band, pilot: pilot, slot: slot}, nil
}

// Encode returns the tones of a take's code. Time each change from the start
// of the first tone, so that delays do not add up. The phase need not be
// continuous.
func Encode(run Tag, take int, speed procedures.Speed, band procedures.Band) ([]Tone, error) {
	c, err := New(run, take, speed, band)
	if err != nil {
		return nil, err
	}
	return c.Tones(), nil
}

// Tones returns what the generator is to play.
func (c Code) Tones() []Tone {
	tones := make([]Tone, Length)
	for i := range tones {
		tones[i] = Tone{Frequency: c.frequency(i), Duration: c.slot}
	}
	return tones
}

// Take returns the number that the code carries.
func (c Code) Take() int { return c.take }

// Duration returns the time that the code takes. It depends only on the speed
// and the band.
func (c Code) Duration() trace.Seconds { return Length * c.slot }

// frequency returns that of tone i, in whole millihertz, which every generator
// can be set to.
func (c Code) frequency(i int) trace.Hertz {
	return trace.Hertz(math.Round(1000*float64(c.pilot)*(lowestTone+levelStep*float64(c.levels[i]))) / 1000)
}
