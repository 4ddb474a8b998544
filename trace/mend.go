package trace

import (
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace/internal/cycle"
	"github.com/eegbench/eegbench/trace/internal/robust"
)

// follow locks on to a wave. One gap or one note beside the line moves the phase
// of a long cycle, and there are few of those on a page, so what differs from the
// other cycles is replaced by their usual course and the wave is followed again.
func (s samples) follow(period float64) (cycle.Lock, bool) {
	lock, ok := cycle.Follow(s.mid, period)
	if !ok || !s.onPaper() || lock.Period*float64(s.Step) < 8 || float64(len(s.mid)) < 2.5*lock.Period {
		return lock, ok
	}
	n := int(lock.Period)
	usual := usualCycle(s.mid, lock, n)
	course, misses := make([]float64, len(s.mid)), make([]float64, len(s.mid))
	for i, y := range s.mid {
		phase := lock.Cycles(float64(i))
		at := (phase - math.Floor(phase) + 1) * float64(n)
		course[i], _ = robust.Window(usual, at-0.5, at+0.5)
		// An edge may come a little early or late, and that is no miss.
		near := usual[int(at)-3 : int(at)+5]
		misses[i] = math.Max(math.Max(y-slices.Max(near), slices.Min(near)-y), 0)
	}
	limit := 0.5 + 4*robust.Rank(misses, 0.8)
	from, to := lock.Steady()
	mended, strays := slices.Clone(s.mid), 0
	for i, miss := range misses {
		if at := float64(i); !(miss < limit) && at > math.Max(from, 3) && at < math.Min(to, float64(len(misses)-4)) {
			mended[i], strays = course[i], strays+1
		}
	}
	if again, ok := cycle.Follow(mended, lock.Period); ok && strays > 0 && 6*strays < len(mended) {
		return again, true
	}
	return lock, true
}
