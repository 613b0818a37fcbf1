package random

import "math"

// poisson draws one variate. From a mean of 10 on, it is algorithm PTRS of Hörmann (1993), "The transformed
// rejection method for generating Poisson random variables", and works as [Stream.reject] does.
func (s *Stream) poisson(mean float64) int64 {
	if mean < 10 { // count the points of a unit Poisson process
		k := int64(-1)
		for ; mean > 0; mean += math.Log(s.Float64()) {
			k++
		}
		return max(k, 0)
	}
	b := 0.931 + 2.53*math.Sqrt(mean)
	a := -0.059 + 0.02483*b
	squeeze := 0.9277 - 3.6224/(b-2)
	for {
		u := s.Float64() - 0.5
		v := s.Float64()
		edge := 0.5 - math.Abs(u)
		k := math.Floor((2*a/edge+b)*u + mean + 0.43)
		if edge >= 0.07 && v <= squeeze {
			return int64(k)
		}
		if k < 0 || edge < 0.013 && v > edge {
			continue
		}
		v *= (1.1239 + 1.1328/(b-3.4)) / (a/(edge*edge) + b)
		// This is v <= P(k), with Stirling's formula for k!.
		if math.Log(v*math.Sqrt(2*math.Pi*(k+1))) <= k*math.Log(mean/(k+1))+(k+1-mean)-stirlingError(k) {
			return int64(k)
		}
	}
}
