package trace

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/eegbench/eegbench/trace/internal/harmonic"
)

// Harmonics is the reading of a periodic signal's spectrum.
type Harmonics struct {
	// Period is that of the fundamental.
	Period Estimate
	// Amplitude is peak to peak, of the sum of the harmonics that were asked for.
	Amplitude Estimate
	// Bands has one entry for each order that was asked for.
	Bands []HarmonicBand
}

// HarmonicBand is the band around one harmonic. It reaches midway to the
// neighbouring orders that were asked for.
type HarmonicBand struct {
	Order int
	// Power is the mean square of the harmonic, and of all else in the band that
	// stands out of the noise, hum excepted. It is in mm², so µV² for a file.
	Power Estimate
	// Frequency is that of the band's strongest tone, hum excepted. It is in
	// cycles a millimetre, so Hz for a file.
	Frequency Estimate
}

// MeasureHarmonics reads the harmonics of the given orders, which must rise,
// from two periods or more.
//
// The true period may be up to 30 % from the nominal one. If that is 0, it is
// found from the orders, and three quarters of them must be present. hum is the
// mains period on this trace; 0 stands for both 50 and 60 Hz in a file, and for
// none on paper. Hum within two cycles a record of a harmonic cannot be told
// from it.
func MeasureHarmonics(t Trace, period Millimetres, orders []int, hum Millimetres) (Harmonics, error) {
	if len(orders) == 0 || orders[0] < 1 || !slices.IsSorted(orders) || len(slices.Compact(slices.Clone(orders))) < len(orders) {
		return Harmonics{}, fmt.Errorf("the harmonics %v are not positive and rising", orders)
	}
	record, err := lockHarmonics(t, period, orders, hum)
	if err != nil {
		return Harmonics{}, err
	}
	fit, err := record.Fit(orders)
	if err != nil {
		return Harmonics{}, err
	}
	if period == 0 && !mostlyPresent(fit.Series) {
		return Harmonics{}, fmt.Errorf("it holds no periodic signal with the harmonics %v", orders)
	}
	amplitude := shapeRange(fit.Series.Sample(128 * orders[len(orders)-1]))
	u, _ := fit.Series.Noise()
	h := Harmonics{
		Period:    lockedPeriod(t, record),
		Amplitude: Estimate{amplitude, math.Hypot(2*u, math.Sqrt2*float64(t.Accuracy.Edge)), amplitude * t.Accuracy.ScaleY},
	}
	for i := range orders {
		h.Bands = append(h.Bands, readHarmonicBand(t, record, fit, i))
	}
	return h, nil
}

// lockHarmonics finds a trace's fundamental, and on paper follows its wander.
func lockHarmonics(t Trace, period Millimetres, orders []int, hum Millimetres) (*harmonic.Record, error) {
	if t.Unreadable != "" {
		return nil, errors.New(t.Unreadable)
	}
	if !(t.Step > 0 && period >= 0 && hum >= 0) {
		return nil, errors.New("the trace has no samples, or a period is negative")
	}
	var nominal float64
	if period > 0 {
		nominal = float64(t.Step / period)
	}
	var mains []float64
	if hum > 0 {
		mains = []float64{float64(t.Step / hum)}
	} else if t.Pen == 0 {
		mains = []float64{50 * float64(t.Step), 60 * float64(t.Step)}
	}
	record, err := harmonic.Lock(t.Y, nominal, orders, mains)
	if err == nil && t.Pen > 0 {
		err = record.Follow(orders)
	}
	return record, err
}

func lockedPeriod(t Trace, record *harmonic.Record) Estimate {
	period := float64(t.Step) / record.Frequency
	return Estimate{period, period * record.U / record.Frequency, period * t.Accuracy.ScaleX}
}

func mostlyPresent(series harmonic.Series) bool {
	least, present := 0.01*math.Sqrt(series.Power()), 0
	for _, term := range series {
		if term.Amplitude() > max(6*term.U, least) {
			present++
		}
	}
	return 4*present >= 3*len(series)
}

func readHarmonicBand(t Trace, record *harmonic.Record, fit harmonic.Fit, i int) HarmonicBand {
	term := fit.Series[i]
	order := float64(term.Order)
	below := order / 2
	if i > 0 {
		below = (order - float64(fit.Series[i-1].Order)) / 2
	}
	above := below
	if i+1 < len(fit.Series) {
		above = (float64(fit.Series[i+1].Order) - order) / 2
	}
	f := order * record.Frequency
	other, otherPower := fit.Rest.Survey((order-below)*record.Frequency, (order+above)*record.Frequency, record.NearHum)

	amplitude, u := term.Amplitude(), term.U
	if t.Pen > 0 {
		u = math.Hypot(u, float64(t.Accuracy.Edge))
	}
	if record.NearHum(f) {
		// A beat left beside the harmonic shows hum that has partly merged with it.
		_, beat := fit.Rest.Survey(f-3*record.Resolution(), f+3*record.Resolution(), nil)
		u = math.Hypot(u, math.Sqrt(2*beat))
	}
	power := max(0, amplitude*amplitude/2-term.U*term.U) + otherPower
	uf := order * record.U
	if other.Amplitude > amplitude {
		f, uf = other.Frequency, record.Resolution()/4
	}
	step := float64(t.Step)
	return HarmonicBand{
		Order:     term.Order,
		Power:     Estimate{power, u * math.Hypot(amplitude, u), 2 * power * t.Accuracy.ScaleY},
		Frequency: Estimate{f / step, uf / step, f / step * t.Accuracy.ScaleX},
	}
}
