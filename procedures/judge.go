package procedures

import (
	"fmt"
	"math"
)

// coverageFactor expands a standard uncertainty to about 95 % (JCGM 100, 6.3).
const coverageFactor = 2

// Judgement is the outcome of one point.
type Judgement struct {
	Verdict Verdict
	// Uncertainty is that of one reading, expanded with k = 2.
	Uncertainty float64
	// Budget holds the standard uncertainties that make up Uncertainty.
	Budget Budget
	// Coarse is set if the uncertainty exceeds a third of the limit.
	Coarse bool
	// Worst indexes the reading nearest to its limit, or furthest past it. It
	// is 0 if there are no readings.
	Worst int
	// Reason says why the readings do not settle the point, or what a failure
	// suggests. It may be empty.
	Reason string
}

// Combined returns the combined standard uncertainty.
func (b Budget) Combined() float64 {
	sum := 0.0
	for _, u := range b.terms() {
		sum += *u * *u
	}
	return math.Sqrt(sum)
}

func (b *Budget) terms() [7]*float64 {
	return [...]*float64{&b.Meter, &b.Divider, &b.Fixture, &b.TimeBase, &b.ScannerScale, &b.Reading, &b.Repeatability}
}

// Combine returns the verdict of a whole from those of its parts: Fail if any
// fails, else Incomplete if any is, else Pass. Parts that do not apply are left
// out, and if all are such, so is the whole. With no part at all, nothing was
// verified and the whole is Incomplete.
func Combine(verdicts ...Verdict) Verdict {
	if len(verdicts) == 0 {
		return Incomplete
	}
	whole := NotApplicable
	for _, v := range verdicts {
		switch {
		case v == Fail:
			return Fail
		case v == NotApplicable:
		case v != Pass:
			whole = Incomplete
		case whole == NotApplicable:
			whole = Pass
		}
	}
	return whole
}

// Judge holds every reading of a point to its limits; a mean decides nothing.
// Fewer readings than p.Repeats can fail but cannot pass. An empty rule is
// SimpleAcceptance.
func Judge(p Point, readings []Reading, rule Rule) Judgement {
	if len(readings) == 0 {
		return Judgement{Verdict: Incomplete}
	}
	j := Judgement{Budget: pooledBudget(readings)}
	j.Uncertainty = coverageFactor * j.Budget.Combined()
	j.Coarse = j.Uncertainty > p.tolerance()/3

	guard := 0.0
	switch rule {
	case "", SimpleAcceptance:
	case GuardBand:
		guard = j.Uncertainty
	default:
		j.Verdict, j.Reason = Incomplete, fmt.Sprintf("unknown decision rule %q", rule)
		return j
	}

	j.Verdict = Pass
	if len(readings) < p.Repeats {
		j.Verdict = Incomplete
	}
	failed, least := false, math.Inf(1)
	for i, r := range readings {
		verdict, reason := p.judgeReading(r, guard)
		j.Verdict = Combine(j.Verdict, verdict)
		fails, margin := verdict == Fail, p.margin(r.Value)
		if fails && !failed || fails == failed && margin < least {
			failed, least, j.Worst = fails, margin, i
			if fails {
				j.Reason = reason
			}
		}
		if verdict == Incomplete && !failed {
			j.Reason = reason
		}
	}
	return j
}

// judgeReading returns the verdict of one reading, and any reason for it.
func (p Point) judgeReading(r Reading, guard float64) (Verdict, string) {
	if !finite(r.Value) || !finite(r.Budget.Combined()) {
		return Incomplete, "a reading is not a number"
	}
	// The quantity lies in [low, high]: one value, or all beyond a bound.
	low, high := r.Value, r.Value
	switch r.Bound {
	case ">":
		high = math.Inf(1)
	case "<":
		low = math.Inf(-1)
	}
	lower, upper := p.limits()
	switch {
	case high < lower || low > upper:
		return Fail, r.Hint
	case r.Doubt != "":
		return Incomplete, r.Doubt
	case low >= lower+guard && high <= upper-guard:
		return Pass, ""
	case r.Bound != "":
		return Incomplete, fmt.Sprintf("the record shows only that the value is %s %.4g, which does not settle the limit", r.Bound, r.Value)
	}
	return Fail, "within the limit, but by less than the uncertainty (guard band)"
}

// limits returns the limits, with an infinity for one that is absent.
func (p Point) limits() (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	if p.Lower != nil {
		lower = *p.Lower
	}
	if p.Upper != nil {
		upper = *p.Upper
	}
	return lower, upper
}

// margin returns how far v is inside the limits, and is negative outside.
func (p Point) margin(v float64) float64 {
	lower, upper := p.limits()
	return min(v-lower, upper-v)
}

// tolerance returns the size of the limit: half the span of two limits, the
// magnitude of a single one, and infinity if there is none.
func (p Point) tolerance() float64 {
	lower, upper := p.limits()
	if p.Lower != nil && p.Upper != nil {
		return (upper - lower) / 2
	}
	return min(math.Abs(lower), math.Abs(upper))
}

// pooledBudget returns the budget of one reading: the root mean square of each
// term, and as repeatability the part of the readings' scatter that the reading
// term does not explain already. Adding all of it would count that part twice.
func pooledBudget(readings []Reading) Budget {
	var pooled Budget
	var values []float64
	used := 0.0
	for _, r := range readings {
		if !finite(r.Value) || !finite(r.Budget.Combined()) {
			continue
		}
		used++
		for i, u := range r.Budget.terms() {
			*pooled.terms()[i] += *u * *u
		}
		if r.Bound == "" {
			values = append(values, r.Value)
		}
	}
	if used == 0 {
		return Budget{}
	}
	pooled.Repeatability += max(0, used*variance(values)-pooled.Reading)
	for _, u := range pooled.terms() {
		*u = math.Sqrt(*u / used)
	}
	return pooled
}

// variance returns the sample variance, and 0 for fewer than two values.
func variance(values []float64) float64 {
	n := float64(len(values))
	if n < 2 {
		return 0
	}
	mean, sum := 0.0, 0.0
	for _, v := range values {
		mean += v / n
	}
	for _, v := range values {
		sum += (v - mean) * (v - mean)
	}
	return sum / (n - 1)
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// Limits writes the point's limits for a person: "±5 %", "≥ 1 MΩ".
func (p Point) Limits() string { return limitText(p.Lower, p.Upper, p.Unit) }
