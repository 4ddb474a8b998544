package trace

import (
	"errors"
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace/internal/cycle"
	"github.com/eegbench/eegbench/trace/internal/robust"
)

// Sine is the reading of a sine wave.
type Sine struct {
	// Amplitude is peak to peak, with noise averaged out.
	Amplitude Estimate
	// Period is the mean period. It is zero where no cycles can be told
	// apart: in a solid band, or on a flat line.
	Period Estimate
}

// MeasureSine reads a sine wave in its steady part. A solid band is read by its
// envelope, and a flat line gives an amplitude near zero.
func MeasureSine(t Trace) (Sine, error) {
	s, err := prepare(t)
	if err != nil {
		return Sine{}, err
	}
	sine, err := s.sine()
	if hidden := float64(t.Accuracy.Hidden); err == nil && sine.Amplitude.Value < 4 {
		if hidden > 0.25 {
			return Sine{}, errors.New("the line is broad all along the page, and may be a band or a worn pen; scan it together with some bare baseline")
		}
		sine.Amplitude.U = math.Hypot(sine.Amplitude.U, hidden/2)
	}
	return sine, err
}

func (s samples) sine() (Sine, error) {
	spectrum := cycle.Analyse(s.mid)
	tone := spectrum.Strongest(math.Inf(1))
	thickness, slow := s.thickness(), tone.Height
	// Where strokes run together, the wave shows only as a ripple.
	dense := robust.Rank(thickness, 0.75) > tone.Height
	if dense {
		tone = spectrum.Strongest(4.5 * s.pen)
		// Strokes so far apart would leave gaps: they are closer, and beat with the pixels.
		if tone.Period > 1.8*s.pen && tone.Height < robust.Rank(thickness, 0.75)/50 {
			tone.Clear = false
		}
	}
	if tone.Clear && (!dense || tone.Period > 1.15*s.pen) {
		if lock, ok := s.follow(tone.Period); ok {
			sine, err := s.wave(lock)
			// A ripple of noise on a solid band is no wave, and nor is a harmonic.
			if height := sine.Amplitude.Value; !dense || errors.Is(err, errClipped) || err == nil && height > 0.9*robust.Rank(thickness, 0.5) && !(height > 3 && s.tipToTip(height).Mean > height+0.2) {
				return sine, err
			}
		}
	}
	if dense {
		return s.band(thickness, tone)
	}
	// Drift is no wave either, but a large one may hide one that is too slow.
	if s.onPaper() && spectrum.Sigma > 0.8 || spectrum.Sigma > 20*s.roughness(s.pen+4)+s.grain*4 {
		return Sine{}, errors.New("no steady sine wave: the trace has another shape, or less than one and a half cycles")
	}
	return Sine{Amplitude: s.height(slow, math.Hypot(slow/2, float64(s.Accuracy.Pen)))}, nil
}

// thickness returns how far the tip ranged across the paper, in steps of 1 mm.
func (s samples) thickness() []float64 {
	if !s.onPaper() {
		return []float64{0}
	}
	extent := make([]float64, len(s.mid))
	for i := range extent {
		// Unlike High less Low, the ink may come out a little thinner than the pen.
		if extent[i] = s.high[i] - s.low[i]; len(s.Ink) == len(extent) {
			extent[i] = float64(s.Ink[i]) - float64(s.Pen)
		}
	}
	width := math.Min(1/float64(s.Step), float64(len(extent))/4)
	var means []float64
	for at := 0.0; at+width <= float64(len(extent)); at += width {
		mean, _ := robust.Window(extent, at-0.5, at+width-0.5)
		means = append(means, mean)
	}
	return robust.Known(means)
}

// band reads a wave whose strokes leave no paper between them.
func (s samples) band(thickness []float64, ripple cycle.Tone) (Sine, error) {
	if steady := robust.Rank(thickness, 0.85); steady > 0.2 {
		thickness = slices.DeleteFunc(thickness, func(v float64) bool { return v < steady/2 })
	}
	sum := robust.Summarize(thickness, s.grain)
	if sum.Sigma > 0.15+0.1*sum.Mean {
		return Sine{}, errors.New("no steady sine wave: the ink is solid, and of uneven height")
	}
	// The edges are rows of round tips, whose mean lies below their tops.
	pen := float64(s.Pen)
	period, doubt := math.Min(pen, math.Max(2.5*float64(s.Step), 0.25)), 0.6
	if ripple.Clear {
		period, doubt = ripple.Period*float64(s.Step), 0.25
	}
	q := math.Min(period/pen, 1)
	scallops := pen * (1 - (math.Sqrt(1-q*q)+math.Asin(q)/q)/2)
	height := math.Max(sum.Mean, 0)
	scallops = math.Min(scallops, 0.4*height)
	u := sum.Sigma / math.Sqrt(float64(sum.N)) * robust.Student(float64(sum.N-1))
	// Fast strokes are thinner than the pen, and may leave deep gaps after all.
	if tips := s.tipToTip(height); tips.Mean > height+scallops+0.12 && height > 3 {
		u = math.Hypot(tips.Sigma/math.Sqrt(float64(tips.N)), s.grain/4)
		return Sine{Amplitude: s.height(tips.Mean+s.wornTips(), math.Hypot(u, float64(s.Accuracy.Pen)))}, nil
	}
	return Sine{Amplitude: s.height(height+scallops, math.Hypot(math.Hypot(u, doubt*scallops), float64(s.Accuracy.Pen)))}, nil
}

// tipToTip sums up the distance between the extremes in steps of 1 mm, where
// that is more than half the height given.
func (s samples) tipToTip(height float64) robust.Summary {
	var spans []float64
	for at, width := 1.0, 1/float64(s.Step); at+width < float64(len(s.mid)); at += width {
		if span := s.extreme(1, at, at+width) - s.extreme(-1, at, at+width); span > height/2 {
			spans = append(spans, span)
		}
	}
	return robust.Summarize(spans, s.grain)
}

// gentleCrest returns the level of a crest, from a sixth of a period around it.
// Each sample is raised by as much as a sine falls away from there.
func (s samples) gentleCrest(lock cycle.Lock, at, sign float64) float64 {
	first, last := int(math.Ceil(at-lock.Period/12)), int(math.Floor(at+lock.Period/12))
	if first < -(last-first)/4 || last >= len(s.mid)+(last-first)/4 {
		return math.NaN()
	}
	half, k, r := sign*lock.Height(at)/2, 2*math.Pi/(lock.Period*float64(s.Step)), float64(s.Pen)/2
	var levels []float64
	for i := max(first, 0); i <= min(last, len(s.mid)-1); i++ {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) - at) / lock.Period)
		// On a curved slope, the middle of the ink lies a little inside the path.
		slope := half * k * sin
		inside := half * k * k * cos * r * r / 2 * slope * slope / (1 + slope*slope)
		levels = append(levels, s.mid[i]+half*(1-cos)+inside)
	}
	if levels = robust.Known(levels); 3*len(levels) <= last-first {
		return math.NaN()
	}
	return robust.Summarize(levels, 2*s.grain).Mean
}

// crestSign tells crests, at even half cycles, from troughs.
func crestSign(half float64) float64 { return 1 - 2*math.Abs(math.Mod(half, 2)) }

// wave reads a sine whose cycles can be told apart.
func (s samples) wave(lock cycle.Lock) (Sine, error) {
	sine := Sine{Period: s.length(lock.Period, lock.U)}
	fundamental := robust.Summarize(lock.Heights(), s.grain)
	// A crest is sharp if the pen's line runs together inside it, or nearly.
	k := 2 * math.Pi / sine.Period.Value
	sharp := fundamental.Mean/2*k*k*float64(s.Pen)/2 > 0.33 || lock.Period < 4.5*s.pen
	if !s.onPaper() || !sharp && lock.Period < 12 {
		// Samples need not fall on the crests, but some come within half a step.
		if reached := robust.Rank(s.high, 1) - robust.Rank(s.low, 0); !s.onPaper() && fundamental.Mean*math.Cos(math.Pi/lock.Period) > 1.03*reached {
			return Sine{}, errClipped
		}
		u := fundamental.Sigma / math.Sqrt(float64(fundamental.N)) * robust.Student(float64(fundamental.N-1))
		sine.Amplitude = s.height(fundamental.Mean, u)
		return sine, nil
	}
	from, to := lock.Steady()
	first := math.Ceil(2 * lock.Cycles(from))
	var crests []float64
	for half := first; half <= 2*lock.Cycles(to); half++ {
		at := lock.Place(half / 2)
		if sharp {
			// Where the ripple is weak its phase is poor, but any whole period holds one crest.
			reach := math.Max(lock.Period/4, math.Min(lock.Period/2, 2*s.pen))
			crests = append(crests, s.extreme(crestSign(half), at-reach, at+reach))
			continue
		}
		crests = append(crests, s.gentleCrest(lock, at, crestSign(half)))
	}
	height, u, n := s.swing(crests, crestSign(first), s.roughness(math.Min(lock.Period/50, 8)))
	if n < 2 || 3*n < len(crests) {
		return Sine{}, errors.New("the wave's crests are missing: they leave the page or run into other ink")
	}
	if u > 0.1+0.03*height {
		return Sine{}, errors.New("no steady sine wave: its crests are of uneven height")
	}
	if sharp {
		// The narrower the crest is beside the pen, the more of it is a bare tip.
		worn := s.wornTips() / (1 + 8/(height*k*k*float64(s.Pen)))
		height, u = height+worn, math.Hypot(math.Hypot(u, worn/2), float64(s.Accuracy.Pen))
	}
	if sharp && fundamental.Mean > height/20 && s.sharpClipped(lock.Period, height) || !sharp && s.gentleClipped(lock, first, len(crests), height) {
		return Sine{}, errClipped
	}
	sine.Amplitude = s.height(height, u)
	return sine, nil
}
