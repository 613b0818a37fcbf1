package expr

import (
	"slices"
	"unsafe"
)

// Models are mostly sums of products, and an instruction costs more to dispatch than to compute. So for [Program.Run],
// a product and the sum that takes it in become one instruction with the same result: c + a*b, or c - a*b.
const (
	opAddProduct = OpIf + 1 + iota
	opSubProduct
)

// fuse makes the fused form of the body, without the products that nothing reads any more.
func (p *Program) fuse() {
	products := map[int32]instruction{}
	for _, in := range p.body {
		s := in
		left, leftIsProduct := products[in.a]
		right, rightIsProduct := products[in.b]
		switch {
		case in.op == OpMul:
			products[in.to] = in
		case in.op == OpSub && rightIsProduct:
			s = instruction{opSubProduct, in.to, right.a, right.b, in.a}
		case in.op == OpAdd && rightIsProduct:
			s = instruction{opAddProduct, in.to, right.a, right.b, in.a}
		case in.op == OpAdd && leftIsProduct:
			s = instruction{opAddProduct, in.to, left.a, left.b, in.b}
		}
		p.fused = append(p.fused, s)
	}
	read := make([]bool, len(p.initial))
	for _, register := range p.Outputs {
		read[register] = true
	}
	for _, s := range p.fused {
		read[s.a] = true
		read[s.b] = true
		read[s.c] = true
	}
	p.fused = slices.DeleteFunc(p.fused, func(s instruction) bool { return !read[s.to] })
}

// runFused is the hot loop of a fit. The registers are all of the program's, so no index needs a check.
func runFused(code []instruction, registers []float64) {
	first := unsafe.Pointer(unsafe.SliceData(registers))
	at := func(register int32) *float64 { return (*float64)(unsafe.Add(first, 8*int(register))) }
	for len(code) > 0 {
		// The inner loop makes no call, so its variables stay in the processor's registers.
		i := 0
	arithmetic:
		for ; i < len(code); i++ {
			s := &code[i]
			a, b := *at(s.a), *at(s.b)
			// A chain of comparisons, commonest first, predicts better than the jump table of a switch.
			switch op := s.op; { //nolint:staticcheck // see above
			case op == opAddProduct:
				*at(s.to) = *at(s.c) + float64(a*b) // the conversion keeps the rounding of the product
			case op == opSubProduct:
				*at(s.to) = *at(s.c) - float64(a*b)
			case op == OpMul:
				*at(s.to) = a * b
			case op == OpAdd:
				*at(s.to) = a + b
			case op == OpSub:
				*at(s.to) = a - b
			case op == OpDiv:
				*at(s.to) = a / b
			case op == OpNeg:
				*at(s.to) = -a
			default:
				break arithmetic
			}
		}
		if i == len(code) {
			return
		}
		s := code[i]
		*at(s.to) = s.compute(*at(s.a), *at(s.b), *at(s.c))
		code = code[i+1:]
	}
}
