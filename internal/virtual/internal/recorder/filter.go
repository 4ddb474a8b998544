package recorder

import "math"

// highPass is a first-order filter. Its state is the voltage of its capacitor.
type highPass struct{ share, charge float64 }

func (f *highPass) tune(timeConstant float64) { f.share = Step / (2*timeConstant + Step) }

func (f *highPass) next(x float64) float64 {
	d := (x - f.charge) * f.share
	out := x - f.charge - d
	f.charge += 2 * d
	return out
}

// resonator is a second-order low-pass: a filter, or a pen on its spring. It is
// integrated by the trapezoidal rule, so its state survives a change of tuning.
type resonator struct {
	tuning
	velocity, position float64
}

type tuning struct{ g, damping, scale float64 }

func warp(hz float64) float64 { return math.Tan(math.Pi * hz * Step) }

func newTuning(hz, damping float64) tuning {
	g := warp(hz)
	return tuning{g, damping, 1 / (1 + g*(g+2*damping))}
}

// response returns the gain at a frequency.
func (t tuning) response(hz float64) float64 {
	r := warp(hz) / t.g
	return 1 / math.Hypot(1-r*r, 2*t.damping*r)
}

func (f *resonator) next(x float64) float64 {
	v := (f.velocity + f.g*(x-f.position)) * f.scale
	y := f.position + f.g*v
	f.velocity, f.position = 2*v-f.velocity, 2*y-f.position
	return y
}

// slip returns where a pen at y comes to rest when it is pulled to drive
// against a friction whose dead band is band.
func slip(y, drive, band float64) float64 {
	if d := drive - y; d > band/2 {
		return drive - band/2
	} else if d < -band/2 {
		return drive + band/2
	}
	return y
}

// firHalf is the delay of the digital filter, in samples of the converter.
const firHalf = 60

// kernel is the middle tap and one side of a linear-phase low-pass.
type kernel [firHalf + 1]float64

func newKernel(hz float64) *kernel {
	k := kernel{2 * math.Pi * hz / SampleRate}
	sum := k[0]
	for i := 1; i <= firHalf; i++ {
		k[i] = math.Sin(k[0]*float64(i)) / float64(i) * (1 + math.Cos(math.Pi*float64(i)/(firHalf+1))) / 2
		sum += 2 * k[i]
	}
	for i := range k {
		k[i] /= sum
	}
	return &k
}

func (k *kernel) response(hz float64) float64 {
	sum := k[0]
	for i := 1; i <= firHalf; i++ {
		sum += 2 * k[i] * math.Cos(2*math.Pi*hz/SampleRate*float64(i))
	}
	return sum
}

func (k *kernel) apply(x *[2*firHalf + 1]float64) float64 {
	even, odd := k[0]*x[firHalf], 0.0
	for i := 1; i < firHalf; i += 2 {
		odd += k[i] * (x[firHalf-i] + x[firHalf+i])
		even += k[i+1] * (x[firHalf-i-1] + x[firHalf+i+1])
	}
	return even + odd
}
