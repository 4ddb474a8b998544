package meters

import (
	"math"
	"sort"
)

// estimator gives the swing of sorted samples, its standard uncertainty, and
// whether they are of the expected shape. noise bounds the noise of a sample,
// and loss is what the aperture may take off a sine.
type estimator func(sorted []float64, noise, loss float64) (swing, uncertainty float64, ok bool)

// plateaus measures a square by the medians of its two levels, which the samples
// that straddle an edge do not move.
func plateaus(sorted []float64, noise, _ float64) (swing, uncertainty float64, ok bool) {
	n := len(sorted)
	if spread := sorted[n-1] - sorted[0]; spread <= 4*noise {
		return sorted[3*n/4] - sorted[n/4], max(spread/2, standard(noise)), true
	}
	split := sort.SearchFloat64s(sorted, (sorted[0]+sorted[n-1])/2)
	low, high := sorted[:split], sorted[split:]
	swing = high[len(high)/2] - low[len(low)/2]
	var variance float64
	for _, level := range [][]float64{low, high} {
		// The quartiles give the scatter, and show whether the level is flat.
		scatter := level[3*len(level)/4] - level[len(level)/4]
		if len(level) < n/6 || scatter > 0.01*swing+2*noise {
			return 0, 0, false
		}
		// A median is one of the readings, so it keeps their resolution.
		variance += scatter*scatter/4 + noise*noise/12
	}
	return swing, math.Sqrt(variance), sorted[n-1]-sorted[0] < 1.05*swing+4*noise
}

// crests measures a swept sine by its highest and lowest samples. A sine lingers
// at its crests, so of some hundred samples several lie close to each.
func crests(sorted []float64, noise, loss float64) (swing, uncertainty float64, ok bool) {
	n := len(sorted)
	swing = sorted[n-2] - sorted[1]
	// How fast the samples fall away shows both the noise and the gap to the crest.
	fall := math.Hypot(sorted[n-1]-sorted[n-6], sorted[5]-sorted[0])
	_, deviation := meanAndDeviation(sorted)
	ok = math.Abs(math.Sqrt(8)*deviation-swing) < 0.15*swing+4*noise
	// The crests were met at some frequency of the sweep, so with some of the loss.
	return swing * (1 + loss/4), math.Hypot(math.Hypot(fall, noise), swing*loss/2), ok
}

func meanAndDeviation(x []float64) (mean, deviation float64) {
	for _, v := range x {
		mean += v / float64(len(x))
	}
	for _, v := range x {
		deviation += (v - mean) * (v - mean) / float64(len(x))
	}
	return mean, math.Sqrt(deviation)
}
