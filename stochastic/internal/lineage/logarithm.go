package lineage

import "math"

// logTable holds 1 / c and log c for the middle c of each of 256 equal parts of [1, 2).
var logTable = func() (table [256]struct{ inverse, log float64 }) {
	for i := range table {
		table[i].inverse = 1 / (1 + (float64(i)+0.5)/256)
		table[i].log = -math.Log(table[i].inverse)
	}
	return table
}()

// logarithm is math.Log for a normal positive number, to an absolute error of about 2^-52, in a fraction of the time.
// With x = 2^e c (1 + r) and |r| < 2^-9, it is e log 2 + log c + five terms of the series of log(1 + r) (Tang 1990).
func logarithm(x float64) float64 {
	bits := math.Float64bits(x)
	c := &logTable[uint8(bits>>44)]
	r := math.Float64frombits(bits&(1<<52-1)|1023<<52)*c.inverse - 1
	rr := r * r
	return float64(int64(bits>>52)-1023)*math.Ln2 + c.log + (r + rr*((r*(1.0/3)-0.5)+rr*(r*0.2-0.25)))
}
