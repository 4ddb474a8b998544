package acceptance

import (
	"fmt"
	"math"
	"slices"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/procedures"
)

// coverage counts, for each procedure, the readings whose stated interval holds
// the simulator's true value. Bounds are counted apart, since they have no width.
type coverage struct {
	rows []*coverageRow
}

type coverageRow struct {
	name, unit         string
	held               int
	bounds, boundsHeld int
	// widths and errors hold each reading's U and its distance from the truth.
	widths, errors []float64
}

func (c *coverage) add(truth virtual.Truth, suite *procedures.Suite, result *bench.Result) {
	for i, p := range suite.Procedures {
		for k, point := range p.Points {
			value, known := trueValue(truth, p, point)
			if !known {
				continue
			}
			name := p.ID
			if truth.Channels[0].Friction == 0 && !point.Printout {
				name += " (file)"
			}
			got := result.Procedures[i].Points[k]
			c.row(name, got.Unit).add(got, value)
		}
	}
}

func (c *coverage) row(name, unit string) *coverageRow {
	i := slices.IndexFunc(c.rows, func(r *coverageRow) bool { return r.name == name })
	if i < 0 {
		i, c.rows = len(c.rows), append(c.rows, &coverageRow{name: name, unit: unit})
	}
	return c.rows[i]
}

func (r *coverageRow) add(point bench.PointResult, truth float64) {
	for i, reading := range point.Readings {
		if point.Bounds != nil && point.Bounds[i] != "" {
			if r.bounds++; (truth > reading) == (point.Bounds[i] == ">") {
				r.boundsHeld++
			}
			continue
		}
		r.widths, r.errors = append(r.widths, point.Uncertainty), append(r.errors, math.Abs(reading-truth))
		if math.Abs(reading-truth) <= point.Uncertainty {
			r.held++
		}
	}
}

func (c *coverage) totals() (held, all int) {
	for _, r := range c.rows {
		held, all = held+r.held, all+len(r.widths)
	}
	return held, all
}

func (c *coverage) String() string {
	quantile := func(values []float64, q float64) float64 {
		if len(values) == 0 {
			return math.NaN()
		}
		return slices.Sorted(slices.Values(values))[int(q*float64(len(values)-1)+0.5)]
	}
	text := "| Procedure | Readings | Held | Median U | 95 % of errors within | Bounds that hold |\n"
	for _, r := range c.rows {
		text += fmt.Sprintf("| %s | %d | %.0f %% | %.2g %s | %.2g %[5]s | %[7]d of %d |\n", r.name, len(r.widths),
			100*float64(r.held)/float64(len(r.widths)), quantile(r.widths, 0.5), r.unit, quantile(r.errors, 0.95), r.boundsHeld, r.bounds)
	}
	held, all := c.totals()
	return text + fmt.Sprintf("In all, %d of %d are held: %.1f %%.", held, all, 100*float64(held)/float64(all))
}
