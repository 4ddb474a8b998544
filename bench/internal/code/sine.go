package code

import "math"

// sineFit is a sine and a constant, fitted to samples by least squares.
type sineFit struct {
	// omega is in radians a sample, and u is its relative standard uncertainty.
	omega, u float64
	// height is peak to peak.
	height float64
	// purity is the share of the variance that the sine explains.
	purity float64
}

// fitSine fits a sine to y, and improves its frequency from omega by the given
// number of Gauss-Newton steps.
func fitSine(y []float32, omega float64, steps int) sineFit {
	n := float64(len(y))
	var mean, variance float64
	for _, v := range y {
		mean += float64(v) / n
	}
	for _, v := range y {
		variance += (float64(v) - mean) * (float64(v) - mean)
	}
	var fit sineFit
	var a, b float64
	for step := 0; step <= steps; step++ {
		// The terms are 1, cos, sin and, once a and b are known, the derivative
		// with respect to omega. The last column holds the samples.
		terms := min(3+step, 4)
		var m [4][5]float64
		t := -(n - 1) / 2
		sin, cos := math.Sincos(omega * t)
		turnSin, turnCos := math.Sincos(omega)
		for _, v := range y {
			row := [5]float64{1, cos, sin, t * (b*cos - a*sin), float64(v) - mean}
			for i := range terms {
				for j := i; j < len(row); j++ {
					m[i][j] += row[i] * row[j]
				}
			}
			t, sin, cos = t+1, sin*turnCos+cos*turnSin, cos*turnCos-sin*turnSin
		}
		explained := 0.0
		for i := range terms {
			explained += m[i][4] * m[i][4] / m[i][i]
			for k := i + 1; k < terms; k++ {
				for j := k; j < len(m[k]); j++ {
					m[k][j] -= m[i][k] / m[i][i] * m[i][j]
				}
			}
		}
		var x [4]float64
		for i := terms - 1; i >= 0; i-- {
			x[i] = m[i][4]
			for j := i + 1; j < terms; j++ {
				x[i] -= m[i][j] * x[j]
			}
			x[i] /= m[i][i]
		}
		a, b, omega = x[1], x[2], omega+x[3]
		// A recorder's noise is not white, and at worst lies near the tone itself.
		noise := max(3, 2*math.Pi/omega) * max(variance-explained, 0) / max(n-4, 1)
		fit = sineFit{omega: omega, u: math.Sqrt(noise/m[3][3]) / omega, height: 2 * math.Hypot(a, b), purity: min(explained/variance, 1)}
	}
	return fit
}
