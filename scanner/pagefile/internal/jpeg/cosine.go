package jpeg

import "math"

// scale holds what each coefficient of a block is multiplied by: its quantiser,
// and the factors that the fast cosine transform of Arai, Agui and Nakajima
// leaves out.
type scale [64]float32

func newScale(quantiser []byte) *scale {
	factor := func(u uint8) float64 {
		if u == 0 {
			return 1
		}
		return math.Sqrt2 * math.Cos(float64(u)*math.Pi/16)
	}
	var s scale
	for k, place := range unzigzag {
		s[place] = float32(float64(quantiser[k]) * factor(place/8) * factor(place%8) / 8)
	}
	return &s
}

// paint writes a block's pixels.
func (s *scale) paint(b *block, pix []uint8, stride int) {
	// Each pass transforms rows into columns, so two leave the block upright.
	var turned [64]float32
	for y := range 8 {
		in, k := (*[8]int16)(b[8*y:]), (*[8]float32)(s[8*y:])
		if in[0]|in[1]|in[2]|in[3]|in[4]|in[5]|in[6]|in[7] == 0 {
			continue
		}
		out := turned[y:][:57]
		out[0], out[8], out[16], out[24], out[32], out[40], out[48], out[56] = cosines(
			float32(in[0])*k[0], float32(in[1])*k[1], float32(in[2])*k[2], float32(in[3])*k[3],
			float32(in[4])*k[4], float32(in[5])*k[5], float32(in[6])*k[6], float32(in[7])*k[7])
	}
	pix = pix[:7*stride+8]
	for x := range 8 {
		in := (*[8]float32)(turned[8*x:])
		v0, v1, v2, v3, v4, v5, v6, v7 := cosines(in[0]+128.5, in[1], in[2], in[3], in[4], in[5], in[6], in[7])
		pix[x], pix[stride+x], pix[2*stride+x], pix[3*stride+x] = pixel(v0), pixel(v1), pixel(v2), pixel(v3)
		pix[4*stride+x], pix[5*stride+x], pix[6*stride+x], pix[7*stride+x] = pixel(v4), pixel(v5), pixel(v6), pixel(v7)
	}
}

func pixel(v float32) uint8 { return uint8(min(max(int32(v), 0), 255)) }

// cosines sums eight scaled cosines at eight places.
func cosines(f0, f1, f2, f3, f4, f5, f6, f7 float32) (v0, v1, v2, v3, v4, v5, v6, v7 float32) {
	const cos8, sin8 = 0.9238795325112867, 0.3826834323650898 // of π/8
	// The even cosines are alike on both sides of the middle, and the odd ones opposite.
	outer, inner := f0+f4, f0-f4
	a := f2 + f6
	b := (f2-f6)*math.Sqrt2 - a
	e0, e1, e2, e3 := outer+a, inner+b, inner-b, outer-a

	sum17, less17, sum53, less53 := f1+f7, f1-f7, f5+f3, f5-f3
	o0 := sum17 + sum53
	o1 := 2*cos8*less17 - 2*sin8*less53 - o0
	o2 := (sum17-sum53)*math.Sqrt2 - o1
	o3 := 2*sin8*less17 + 2*cos8*less53 - o2
	return e0 + o0, e1 + o1, e2 + o2, e3 + o3, e3 - o3, e2 - o2, e1 - o1, e0 - o0
}
